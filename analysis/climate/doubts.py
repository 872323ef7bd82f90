"""The checks that lower the trust in a wind climate, or in a speed at another height."""

from collections.abc import Iterator

from ..findings import Doubt
from ..selection.doubts import Used, of_fluxes, of_surface
from ..selection.filters import Filtered
from ..selection.mast import Mast
from ..selection.records import Records
from ..selection.surface import Surface
from ..statistics.intervals import FEW_DAYS, days_in
from . import findings
from .carrying import ENOUGH_COVERAGE
from .extrapolation import Extrapolation
from .result import DAYS_OF_A_YEAR, Climate
from .rotor import Rotor

PLAUSIBLE_EXPONENT = (0.0, 0.8)
"""Of a mean profile: from well-mixed air over the sea to stable nights over a forest."""
MOST_INCOMPLETE = 0.25
"""With a greater share of the records left out for gaps, the rest may be of other weather."""

FAR = 1.5
"""A target is far from so many times the top height on, or so many times below the lowest.

The wind industry asks for a mast of two thirds of the hub's height.
"""
TOO_FAR = 2.0
"""The range's margins were chosen on levels up to twice the top height, and no further."""
POOR_COVERAGE = 0.8
"""The mean of a smaller share of the records says little about all of them."""
LARGE_ERROR = 0.05
"""Of the mean speed in the check. The wind's power goes as U³, and is then 16 % off."""
GRAVE_ERROR = 0.15
"""The wind's power is then off by half."""


def of_site(
    climate: Climate, filtered: Filtered, records: Records, surface: Surface
) -> Iterator[Doubt]:
    """Those of the other pages' doubts about the site that hold for a climate too."""
    # A mean speed holds inside a canopy too, unlike the shape of its profile.
    if climate.shear:
        yield from of_surface(filtered, Used(records.rows, records.heights, None), surface)
    if filtered.mast.estimated:
        yield from of_fluxes(filtered)


def of_climate(
    climate: Climate, filtered: Filtered, records: Records, surface: Surface
) -> Iterator[Doubt]:
    """Why the means, the shear, the veer or the stability may not be the site's."""
    yield from _of_stability(filtered.mast, surface)

    days = days_in(records.time)
    # Every page doubts fewer days than FEW_DAYS already.
    if FEW_DAYS <= days < DAYS_OF_A_YEAR:
        yield findings.PartOfYear(days, level="fair")

    incomplete = _incomplete_share(filtered)
    if incomplete > MOST_INCOMPLETE:
        yield findings.ManyIncompleteProfiles(incomplete, level="fair")

    if climate.shear:
        alpha = climate.shear.whole.only
        low, high = PLAUSIBLE_EXPONENT
        if not low <= alpha <= high:
            yield findings.UnusualShearExponent(alpha, PLAUSIBLE_EXPONENT, level="fair")

    # With a target height the verdict is about the speed there, and says nothing of the veer.
    if climate.veer and not climate.target:
        for offset in climate.veer.offsets:
            yield findings.MisalignedVanes(offset.lower, offset.upper, offset.angle, level="fair")


def _of_stability(mast: Mast, surface: Surface) -> Iterator[Doubt]:
    if mast.estimated or mast.flux_height is None or mast.flux_height not in surface.sheltered:
        return
    if mast.flux_height <= (surface.height or 0):
        return  # Every page doubts a sonic under a stated canopy.
    clear_height = None if surface.flux_height in surface.sheltered else surface.flux_height
    yield findings.ShelteredStability(mast.flux_height, clear_height, level="fair")


def _incomplete_share(filtered: Filtered) -> float:
    """Of the records with any speed, the share that lacks one at some chosen height."""
    completeness = filtered.filters[0]  # The filter on gaps always comes first.
    has_any_speed = (filtered.mast.speed >= 0).any(axis=0)
    return float(1 - completeness.passes.sum() / has_any_speed.sum())


def of_target(target: Extrapolation, rotor: Rotor | None, surface: Surface) -> Iterator[Doubt]:
    """Why the speed at the target height, or the rotor's, may be further off than its range."""
    if not target.is_measured:
        yield from _of_distance(target)
        yield from _of_canopy(target, surface)
        yield from _of_model(target)
    top = float(target.heights[-1])
    # A hub that is itself out of reach has been doubted above.
    if rotor and target.height <= FAR * top < rotor.heights[-1]:
        yield findings.RotorFarAbove(target.height + rotor.diameter / 2, top, level="fair")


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
