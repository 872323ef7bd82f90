"""The checks that lower the trust in a speed at another height."""

from collections.abc import Iterator

import numpy as np

from ...findings import Doubt
from ...physics.surface_layer import surface_layer_depth
from ...selection.surface import Surface
from . import findings
from .carrying import ENOUGH_COVERAGE
from .extrapolation import Extrapolation, SonicBasis
from .rotor import Rotor

FAR = 1.5
"""A target is far from so many times the top height on, or so many times below the lowest.

The wind industry asks for a mast of two thirds of the hub's height.
"""
TOO_FAR = 2.0
"""The range's margins were chosen on levels up to twice the top height, and no further."""
TOO_FAR_FROM_SONIC = 5.0
"""Unlike a fitted shape, similarity theory holds through the surface layer, as from 2 to 10 m."""
NOTICEABLE_D = 0.1
"""As a share of the sonic's height. A smaller d changes the shear by under a tenth."""
POOR_COVERAGE = 0.8
"""The mean of a smaller share of the records says little about all of them."""
LARGE_ERROR = 0.05
"""Of the mean speed in the check. The wind's power goes as U³, and is then 16 % off."""
GRAVE_ERROR = 0.15
"""The wind's power is then off by half."""
MANY_WITHOUT_FLUXES = 0.25
"""With a greater share of records that lack u∗ or L, the rest may be of other weather."""
MOST_WITHOUT_FLUXES = 0.5
"""The records with fluxes are then the exception."""


def of_target(target: Extrapolation, rotor: Rotor | None, surface: Surface) -> Iterator[Doubt]:
    """Why the speed at the target height, or the rotor's, may be further off than its range."""
    if rests_on_model(target):
        if target.sonic:
            yield from _of_sonic(target, target.sonic)
            yield from _of_canopy(target, surface)
        else:
            yield from _of_distance(target)
            yield from _of_canopy(target, surface)
            yield from _of_model(target)
    top = float(target.heights[-1])
    # A hub that is itself out of reach has been doubted above.
    if rotor and target.height <= FAR * top < rotor.heights[-1]:
        yield findings.RotorFarAbove(target.height + rotor.diameter / 2, top, level="fair")


def rests_on_model(target: Extrapolation) -> bool:
    """Whether more of the speeds are modelled than a few in a measured series."""
    return target.height not in target.sources or target.stood_in > 1 - ENOUGH_COVERAGE


def _of_sonic(target: Extrapolation, sonic: SonicBasis) -> Iterator[Doubt]:
    """Heights count from d here, since the sonic may stand just above a tall canopy."""
    source = float(target.heights[0])
    rise = (target.height - sonic.d) / (source - sonic.d)
    factor = max(rise, 1 / rise)
    if factor > FAR:
        is_aloft = target.height - sonic.d > surface_layer_depth()
        is_too_far = factor > (TOO_FAR if is_aloft else TOO_FAR_FROM_SONIC)
        step = FAR if rise > 1 else 1 / FAR
        # To 0.1 m, and towards the sonic, so that it is within reach.
        reach = source + np.trunc(10 * (step - 1) * (source - sonic.d)) / 10
        yield findings.FarFromSonic(
            target.height, source, float(reach), level="poor" if is_too_far else "fair"
        )
    yield findings.ShearNotMeasured(level="fair")
    if sonic.possible_d > NOTICEABLE_D * source:
        yield findings.CanopyMayDisplace(sonic.possible_d, level="fair")
    if sonic.without_fluxes > MANY_WITHOUT_FLUXES:
        is_most = sonic.without_fluxes > MOST_WITHOUT_FLUXES
        yield findings.ManyWithoutFluxes(sonic.without_fluxes, level="poor" if is_most else "fair")


def _of_distance(target: Extrapolation) -> Iterator[Doubt]:
    z = target.height
    lowest = float(target.heights[0])
    top = float(target.heights[-1])
    if z > FAR * top:
        is_too_far = z > TOO_FAR * top
        yield findings.TargetFarAbove(z, top, FAR * top, level="poor" if is_too_far else "fair")
    if z < lowest / FAR:
        is_too_far = z < lowest / TOO_FAR
        yield findings.TargetFarBelow(z, lowest, level="poor" if is_too_far else "fair")


def _of_canopy(target: Extrapolation, surface: Surface) -> Iterator[Doubt]:
    z = target.height
    if surface.height:
        if z <= surface.height:
            yield findings.TargetInCanopy(z, surface.height, level="poor")
    elif surface.has_canopy and z < min(target.heights[0], surface.clear_from):
        yield findings.TargetMayBeInCanopy(z, surface, level="fair")


def _of_model(target: Extrapolation) -> Iterator[Doubt]:
    if target.coverage < ENOUGH_COVERAGE:
        yield findings.UndefinedAtTarget(
            target.model,
            target.height,
            share=1 - target.coverage,
            level="poor" if target.coverage < POOR_COVERAGE else "fair",
        )
    if target.check is None:
        yield findings.TargetUnchecked(target.height, level="fair")
        return
    error = abs(target.check.error.only)
    if error > LARGE_ERROR:
        yield findings.TopAnemometerMissed(error, level="poor" if error > GRAVE_ERROR else "fair")
