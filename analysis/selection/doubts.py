"""The reasons to doubt a result that lie in its site, its sensors and its records."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, evenly_spaced
from ..options import written
from ..physics.directions import Arc, in_any
from ..physics.profile_method import can_estimate
from ..statistics.intervals import FEWEST_DAYS, days_in
from ..text import counted, exact, metres, percent, sentence
from ..trust import Reason
from .filters import Filtered
from .suggestion import FEWEST_RECORDS, exclusions
from .surface import Surface, mean_shape, windiest
from .suspects import Suspects, touched

FEW_DAYS = 14
"""Fewer days than this see only one or two kinds of weather."""
_FALL = 0.03


class Used(NamedTuple):
    """What a result rests on: records of the dataset, anemometers, and a measured u∗ or none."""

    rows: Index
    heights: Array
    flux_height: float | None


def of_surface(filtered: Filtered, used: Used, surface: Surface) -> Iterator[Reason]:
    """For a result that holds above a canopy only."""
    clear, level = surface.clear(filtered.mast.heights), surface.flux_height
    above = {"heights": written(tuple(clear.tolist()))} if clear.size > 1 else {}
    if used.flux_height in surface.sheltered:
        text = f"u∗ is from inside the canopy, at {used.flux_height:g} m: {surface.evidence}."
        if level is None or level in surface.sheltered:
            yield Reason("poor", text, "Measure the fluxes above the canopy")
        else:
            sets = {"flux-height": exact(level), **above}
            yield Reason(
                "poor", text, f"Take u∗ at {level:g} m, and the wind above the canopy", sets
            )
    elif (inside := used.heights[used.heights < surface.clear_from]).size:
        text = f"The wind at {metres(inside)} is not clear of the canopy: {surface.evidence}."
        way = ("Keep to the heights above it", above) if above else ("Measure higher up", {})
        yield Reason("fair" if clear.size else "poor", text, *way)


def of_fluxes(filtered: Filtered) -> Iterator[Reason]:
    mast = filtered.mast
    if mast.estimated:
        text = "u∗ and L are estimated from the profiles, not measured."
        if mast.dataset["ustar"]:
            yield Reason(
                "fair", text, "Use the measured ones", {"fluxes": None, "flux-height": None}
            )
        else:
            yield Reason("fair", text, "Add a sonic’s file")
    elif not mast.has_ustar:
        text = "There are no fluxes, so stability and roughness cannot be told apart for sure."
        if can_estimate(mast.dataset):
            yield Reason("fair", text, "Estimate them from the temperatures", {"fluxes": "profile"})
        else:
            yield Reason("fair", text, "Add a sonic’s file")
    elif mast.stability is None:
        text = "There is no heat flux, so the air is taken to be neutral."
        yield Reason("fair", text, "Add the heat flux or L")


def of_records(filtered: Filtered, used: Used) -> Iterator[Reason]:
    time, count = filtered.mast.dataset.time, used.rows.size
    if time is None:
        yield Reason("fair", "The records have no times, so there is no interval.", "Add times")
        return
    days, way = days_in(time[used.rows]), Reason("fair", "", "Add more days of records")
    before, after = (step.records for step in (filtered.funnel()[0], filtered.funnel()[-1]))
    cuts = [one for one in filtered.filters if one.keys]
    if cuts and after < before / 2:
        harshest = min(cuts, key=lambda one: one.passes.sum())
        way = Reason("fair", "", f"Drop “{harshest.label}”", dict.fromkeys(harshest.keys))
    if days < FEWEST_DAYS:
        text = f"The records used are from {counted(days, 'day')}, too few for an interval."
        yield Reason("poor", text, way.remedy, way.sets)
    elif days < FEW_DAYS:
        text = f"The records used are from only {days} days, so from few kinds of weather."
        yield Reason("fair", text, way.remedy, way.sets)
    elif count < FEWEST_RECORDS:
        yield Reason("fair", f"It rests on only {counted(count, 'record')}.", way.remedy, way.sets)


def _is_excluded(sector: Arc | None, excluded: tuple[Arc, ...]) -> bool:
    degrees = np.arange(360.0)
    return bool(sector and excluded and in_any(excluded, degrees[sector.holds(degrees)]).all())


def of_sensors(filtered: Filtered, used: Used, suspects: Suspects) -> Iterator[Reason]:
    mast, selection = filtered.mast, filtered.selection
    for sensor, minutes in suspects.lags.items():
        in_use = (
            sensor.height in used.heights
            if sensor.quantity == "ws"
            else sensor.height == used.flux_height
        )
        if in_use and str(sensor) not in selection.shift:
            text = f"The clock of the {sensor.label} is {abs(minutes):g} min off the others."
            yield Reason("fair", text, "Correct it", {f"shift.{sensor}": exact(-minutes)})
    shares = {
        one: float(touched(mast.dataset, one)[used.rows].mean())
        for one in suspects.at(used.heights, used.flux_height)
        # Another vane may put a few records of an excluded sector inside it after all.
        if used.rows.size and not _is_excluded(one.sector, selection.exclude_sector)
    }
    found = sorted(
        (one for one in shares if shares[one] >= 0.01),
        key=lambda one: -shares[one] * abs(one.excess),
    )
    if not found:
        yield from _falling(filtered, used)
        return
    worst = found[0]
    text = sentence(f"{worst}, which touches {percent(shares[worst])} of the records")
    others = mast.heights[mast.heights != worst.height]
    sets: dict[str, str | None] = {"heights": written(tuple(others.tolist()))}
    remedy = f"Leave out {worst.height:g} m"
    if worst.stuck == "ustar" or others.size < 2:
        sets, remedy = {}, "Check the sensor and its logger"
    if shares[worst] < 0.5:
        set_already = selection.to_query()
        sets = {
            key: ",".join(filter(None, (set_already.get(key), value)))
            for key, value, _ in exclusions([one for one in found if shares[one] < 0.5])
        }
        remedy = "Leave out those records"
    is_grave = shares[worst] * abs(worst.excess) > 0.1
    is_grave &= worst.stuck == "ustar" or used.heights.size < 6
    yield Reason("poor" if is_grave else "fair", text, remedy, sets)


def _falling(filtered: Filtered, used: Used) -> Iterator[Reason]:
    """A fault that the checks cannot place, as on a mast of few heights."""
    speeds, rows = filtered.mast.dataset["ws"], used.rows[evenly_spaced(used.rows.size, 3000)]
    if used.heights.size < 2 or rows.size < FEWEST_RECORDS:
        return
    speed = speeds.values[np.ix_(speeds.rows(used.heights), rows)]
    shape = mean_shape(speed[:, windiest(speed, 0.25)])
    steps = np.nan_to_num(np.diff(shape))
    if steps.min() < -_FALL:
        pair = used.heights[steps.argmin() :][:2]
        text = f"In strong winds the speed falls with height between {metres(pair)}."
        yield Reason("fair", text, "Look at the instrument checks", {"@": "/data", "tab": "checks"})
