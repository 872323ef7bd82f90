"""Every building method's z0 and d, by sector and against the plan density."""

from collections.abc import Iterable

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .morphometry import METHODS, Buildings, Roughness, roughness
from .wedges import Survey

_PLAN_DENSITIES = np.linspace(0.01, 0.9, 90)


def _lengths(answers: Iterable[Roughness]) -> Array:
    """z0 and d as 2 × answer."""
    return np.array([(answer.z0, answer.d) for answer in answers]).T


def method_lengths(choices: Buildings, survey: Survey | None, sectors: int) -> dict[str, Array]:
    """z0 and d in metres (2 × sector), for each method that has any.

    They come from a survey, or else from typed figures that hold in every sector.
    """
    found = {}
    for method in METHODS:
        if survey is None:
            lengths = _lengths([roughness(method, choices)] * sectors)
        else:
            lengths = _lengths(wedge.roughness(method, choices) for wedge in survey.sectors)
        if np.isfinite(lengths).any():
            found[method] = lengths
    return found


def density_curves(site: Buildings) -> tuple[Array, dict[str, Array]]:
    """λp, and each method's z0/H and d/H (2 × λp) for buildings otherwise like the site's.

    λf keeps its ratio to λp, so that the curves pass through the site.
    """
    if not site.mean_height or not site.plan_density:
        raise InputError(
            "Type the buildings’ mean height H and plan density λp, or upload buildings."
        )
    densities = np.union1d(_PLAN_DENSITIES, [site.plan_density])
    variants = []
    for plan in densities.tolist():
        figures = {"plan_density": plan}
        if site.frontal_density is not None:
            figures["frontal_density"] = site.frontal_density * plan / site.plan_density
        variants.append(site.model_copy(update=figures))

    curves = {}
    for method in METHODS:
        curve = _lengths(roughness(method, variant) for variant in variants) / site.mean_height
        if np.isfinite(curve).any():
            curves[method] = curve
    return densities, curves
