"""The checks that lower the trust in a wind climate, or in a speed at another height."""

from collections.abc import Iterator

import numpy as np

from ..findings import Doubt
from ..physics.surface_layer import surface_layer_depth
from ..selection.doubts import Used, of_fluxes, of_surface
from ..selection.filters import Filtered
from ..selection.log_layer import ProfileFalls, RecordsTooLong, no_log_layer
from ..selection.mast import Mast
from ..selection.records import Records
from ..selection.surface import Surface
from ..statistics.intervals import FEW_DAYS, days_in
from . import findings
from .carrying import ENOUGH_COVERAGE
from .extrapolation import Extrapolation, SonicBasis
from .result import DAYS_OF_A_YEAR, Climate
from .rotor import Rotor

PLAUSIBLE_EXPONENT = (0.0, 0.8)
"""Of a mean profile: from well-mixed air over the sea to stable nights over a forest."""
MOST_INCOMPLETE = 0.25
"""With a greater share of the records left out for gaps, the rest may be of other weather."""
SPELL_ANOMALY = 0.3
"""The mean wind of a lost week or winter month may differ from the rest by this share."""
_FILTERS_BY_TIME = frozenset(("dates", "exclude-dates", "months", "hours"))
MOSTLY = 0.5
"""From this share on, what holds for some records holds for most."""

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


def of_site(
    climate: Climate, filtered: Filtered, records: Records, surface: Surface
) -> Iterator[Doubt]:
    """Those of the other pages' doubts about the site that hold for a climate too."""
    # A mean speed holds inside a canopy too, unlike the shape of its profile.
    if climate.shear:
        yield from of_surface(filtered, Used(records.rows, records.heights, None), surface)
    target = climate.target
    is_from_sonic = False
    if target and target.sonic and not target.is_measured:
        is_from_sonic = True
        used = Used(records.rows, records.heights, target.sonic.flux_height)
        yield from of_surface(filtered, used, surface)
    if filtered.mast.estimated or is_from_sonic:
        yield from of_fluxes(filtered)
    yield from _of_log_layer(climate, filtered)


def _of_log_layer(climate: Climate, filtered: Filtered) -> Iterator[Doubt]:
    """A measured mean holds without a logarithmic layer. Shear, veer, jets and models may not."""
    target = climate.target
    is_carried = target is not None and _rests_on_model(target)
    has_profile = climate.speeds.heights.size > 1
    if not (is_carried or has_profile):
        return
    cause = no_log_layer(filtered)
    # A wind that falls with height is a climate like any other, and its exponent is doubted anyway.
    if cause is None or (isinstance(cause, ProfileFalls) and not is_carried):
        return
    if isinstance(cause, RecordsTooLong) and not (target and target.sonic):
        yield findings.DailyMeans(level="fair")
    else:
        yield cause


def of_climate(
    climate: Climate, filtered: Filtered, records: Records, surface: Surface
) -> Iterator[Doubt]:
    """Why the means, the shear, the veer or the stability may not be the site's."""
    yield from _of_stability(filtered.mast, surface)

    days = days_in(records.time)
    # Every page doubts fewer days than FEW_DAYS already.
    if FEW_DAYS <= days < DAYS_OF_A_YEAR:
        yield findings.PartOfYear(days, level="fair")
    headline = climate.headline
    seasons = headline.seasons
    if days >= DAYS_OF_A_YEAR and (seasons.missing or seasons.thin):
        yield findings.MonthsLacking(seasons.missing, seasons.thin, level="fair")
    if headline.has_uneven_seasons:
        yield findings.UnevenSeasons(headline.mean, seasons.mean, level="fair")
    yield from _of_set_aside(climate, filtered)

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


def _of_set_aside(climate: Climate, filtered: Filtered) -> Iterator[Doubt]:
    """Whether so much was set aside that the whole period's mean may differ from the headline's."""
    mast = filtered.mast
    if mast.set_aside is None:
        return
    # The other filters judge a record by its values, which a faulty one does not have.
    in_period = np.ones(len(mast.dataset), bool)
    for one in filtered.filters:
        if _FILTERS_BY_TIME.intersection(one.keys):
            in_period &= one.passes
    present = np.isfinite(mast.speed)
    has_any = present.any(axis=0)
    if climate.target:
        kept = has_any
        lost = mast.set_aside.any(axis=0) & ~has_any
    else:
        kept = present[-1]
        lost = mast.set_aside[-1]
    lost = lost & in_period
    share = float(lost.sum() / (lost | kept & in_period).sum())
    headline = climate.headline
    if share * SPELL_ANOMALY * headline.mean > headline.tolerance:
        yield findings.MuchSetAside(
            headline.height,
            share,
            can_be_carried=bool(has_any[lost].mean() > MOSTLY),
            level="poor" if share > MOSTLY else "fair",
        )


def _of_stability(mast: Mast, surface: Surface) -> Iterator[Doubt]:
    if mast.estimated or mast.flux_height is None or mast.flux_height not in surface.sheltered:
        return
    clear_height = None if surface.flux_height in surface.sheltered else surface.flux_height
    yield findings.ShelteredStability(mast.flux_height, clear_height, level="fair")


def _incomplete_share(filtered: Filtered) -> float:
    """Of the records with any speed, the share that lacks one at some chosen height."""
    completeness = filtered.filters[0]  # The filter on gaps always comes first.
    has_any_speed = (filtered.mast.speed >= 0).any(axis=0)
    return float(1 - completeness.passes.sum() / has_any_speed.sum())


def of_target(target: Extrapolation, rotor: Rotor | None, surface: Surface) -> Iterator[Doubt]:
    """Why the speed at the target height, or the rotor's, may be further off than its range."""
    if _rests_on_model(target):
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


def _rests_on_model(target: Extrapolation) -> bool:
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
    if sonic.without_fluxes > MOST_INCOMPLETE:
        is_most = sonic.without_fluxes > MOSTLY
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
