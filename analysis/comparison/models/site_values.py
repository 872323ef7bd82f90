"""The values that a site supplies to a model, and those that follow from its parameters."""

import math
from collections.abc import Mapping

from ...arrays import Array
from ...buildings.terrain_classes import KINDS, class_lengths
from ...errors import InputError
from ...physics import profiles
from . import parameters
from .parameters import ATTENUATION, CANOPY, Z0, Term
from .settings import ModelSettings

_LARGEST_EXPONENT = 700
"""Beyond this, exp overflows."""


def canopy(heights: Array, settings: ModelSettings, height: float | None) -> dict[Term, float]:
    """The canopy's height, and its attenuation unless a height inside the canopy can fit that.

    The attenuation then follows from λf, and is NaN without it.
    """
    if not height:
        raise InputError("Needs the height of the trees or roofs: give a canopy height above 0.")
    if heights[-1] < height:
        raise InputError(f"Needs a height at or above the canopy’s top, {height:g} m.")
    if heights[0] < height:
        return {CANOPY: height}
    attenuation = profiles.cube_attenuation(settings.frontal_density or math.nan)
    return {CANOPY: height, ATTENUATION.term: attenuation}


def class_z0(
    kind: str, heights: Array, settings: ModelSettings, height: float | None
) -> dict[Term, float]:
    """The z0 of the terrain class of this `kind` that the user has chosen."""
    chosen = class_lengths(settings).get(kind)
    if chosen is None:
        raise InputError(f"Needs the site’s class: give {KINDS[kind].option}.")
    return {Z0.term: chosen.z0}


def generalised_log_law(values: Mapping[str, float]) -> dict[Term, float]:
    """α, β and z0 of κU/u∗ = α ln z + β, which is the same profile as z0(z) = a z^b."""
    alpha = 1 - values["b"]
    beta = -math.log(values["a"])
    z0 = math.nan
    if alpha > 0 and abs(beta / alpha) < _LARGEST_EXPONENT:
        z0 = math.exp(-beta / alpha)
    return {parameters.LOG_SLOPE: alpha, parameters.LOG_OFFSET: beta, Z0.term: z0}


def design_figures(values: Mapping[str, float]) -> dict[Term, float]:
    """The Eurocode's kr and zmin for a z0."""
    z0 = values[Z0.key]
    return {
        parameters.TERRAIN_FACTOR: profiles.terrain_factor(z0),
        parameters.LEAST_HEIGHT: float(profiles.least_height(z0)),
    }
