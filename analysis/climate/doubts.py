"""The checks that lower the trust in a wind climate."""

from collections.abc import Iterator

import numpy as np

from ..checklist import Check, check
from ..findings import Doubt
from ..selection.doubts import Used, of_fluxes, of_surface
from ..selection.filters import Filtered
from ..selection.inputs.doubts import of_close_heights
from ..selection.log_layer import ProfileFalls, RecordsTooLong, no_log_layer
from ..selection.mast import Mast
from ..selection.records import Records
from ..selection.surface import Surface
from ..statistics.intervals import FEW_DAYS, days_in
from . import findings
from .result import DAYS_OF_A_YEAR, Climate
from .target.doubts import rests_on_model

PLAUSIBLE_EXPONENT = (0.0, 0.8)
"""Of a mean profile: from well-mixed air over the sea to stable nights over a forest."""
MOST_INCOMPLETE = 0.25
"""With a greater share of the records left out for gaps, the rest may be of other weather."""
SPELL_ANOMALY = 0.3
"""The mean wind of a lost week or winter month may differ from the rest by this share."""
MOSTLY = 0.5
"""From this share on, what holds for some records holds for most."""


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
    is_carried = target is not None and rests_on_model(target)
    has_profile = climate.speeds.heights.size > 1
    if not (is_carried or has_profile):
        return
    if is_carried:
        yield from of_close_heights(filtered.mast, "poor")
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


def checks(climate: Climate) -> Iterator[Check]:
    """What the doubts about a climate look at."""
    yield check("seasons", (np.isfinite(climate.headline.seasons.mean), "part-of-year"))
    if climate.target is None:
        yield check("vanes", (climate.veer, "one-vane"))
    elif not climate.target.is_measured:
        yield check("top-anemometer", (climate.target.check, "no-third-height"))


def _of_set_aside(climate: Climate, filtered: Filtered) -> Iterator[Doubt]:
    """Whether so much was set aside that the whole period's mean may differ from the headline's."""
    mast = filtered.mast
    if mast.set_aside is None:
        return
    # The other filters judge a record by its values, which a faulty one does not have.
    in_period = filtered.in_chosen_times()
    present = np.isfinite(mast.speed)
    has_any = np.asarray(present.any(axis=0))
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
    if mast.flux_height <= (surface.height or 0):
        return  # Every page doubts a sonic under a stated canopy.
    clear_height = None if surface.flux_height in surface.sheltered else surface.flux_height
    yield findings.ShelteredStability(mast.flux_height, clear_height, level="fair")


def _incomplete_share(filtered: Filtered) -> float:
    """Of the records with any speed, the share that lacks one at some chosen height."""
    completeness = filtered.filters[0]  # The filter on gaps always comes first.
    has_any_speed = (filtered.mast.speed >= 0).any(axis=0)
    return float(1 - completeness.passes.sum() / has_any_speed.sum())
