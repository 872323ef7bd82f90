"""A selection split by time. Each part is the selection with one filter narrowed."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ..arrays import Mask, Times
from ..errors import EmptySelectionError
from ..findings import Changes
from ..options import written
from ..physics.daylight import is_day, noon_of
from ..selection.filters import Filtered
from ..selection.options import Selection
from ..selection.spans import Period

MOST_PARTS = 36
"""Three years of months. The pairs to test grow with the square of this."""
SEASONS = {"DJF": (12, 1, 2), "MAM": (3, 4, 5), "JJA": (6, 7, 8), "SON": (9, 10, 11)}


class Part(NamedTuple):
    label: str
    keeps: Changes
    """The filters that narrow the selection to it."""


def _within(selection: Selection, period: Period) -> Changes:
    """The filter for those of the selection's dates that lie in a period."""
    overlaps = [
        Period(max(period.start, chosen.start), min(period.end, chosen.end))
        for chosen in selection.dates
        if chosen.overlaps(period)
    ]
    return {"dates": ",".join(one.as_typed for one in overlaps or [period])}


def _days_of(time: Times) -> Times:
    """Each day of rising times, once. The calendar is slow, so it is asked only about these."""
    days = time.astype("datetime64[D]")
    return days[np.append(True, days[1:] != days[:-1])]


def _calendar(time: Times, selection: Selection, unit: str) -> Iterator[Part]:
    """Each month (M) or year (Y) that has a record."""
    for start in np.unique(_days_of(time).astype(f"datetime64[{unit}]")):
        yield Part(str(start), _within(selection, Period.between(start, start + 1)))


def _seasons(time: Times, selection: Selection) -> Iterator[Part]:
    present = np.unique(_days_of(time).astype("datetime64[M]")).astype(int) % 12 + 1
    for label, months in SEASONS.items():
        if np.isin(months, present).any():
            chosen = [one for one in months if not selection.months or one in selection.months]
            yield Part(label, {"months": written(tuple(chosen))})


def _around(time: Times, selection: Selection, day: str) -> Iterator[Part]:
    moment = datetime.fromisoformat(day)
    periods = {
        f"before {day}": Period(datetime.min, moment),
        f"from {day}": Period(moment, datetime.max),
    }
    for label, period in periods.items():
        if period.holds(time).any():
            yield Part(label, _within(selection, period))


def _day_and_night(filtered: Filtered, records: Mask) -> Iterator[Part]:
    dataset = filtered.mast.dataset
    by_day = is_day(dataset, noon_of(dataset, filtered.selection.longitude))[records]
    if by_day.any():
        yield Part("day", {"daylight": "day"})
    if not by_day.all():
        yield Part("night", {"daylight": "night"})


def _one_part_only(by: str, label: str, time: Times) -> str:
    first, last = time[[0, -1]].astype("datetime64[D]")
    if by == "day-night":
        cause, way_out = (
            f"all selected records are of the {label}",
            "Widen any filters, or compare in another way",
        )
    elif by in ("month", "season", "year"):
        cause = f"all selected records, from {first} to {last}, are in one {by}, {label}"
        way_out = "Split them at a date, or by day and night, or load a longer record"
    else:
        cause = f"the selected records run from {first} to {last}, so all are {label}"
        way_out = "Choose a date between those"
    return f"There is only one group: {cause}. {way_out}."


def _parts_among(filtered: Filtered, by: str, time: Times, records: Mask) -> list[Part]:
    if by in ("month", "year"):
        return list(_calendar(time[records], filtered.selection, by[0].upper()))
    if by == "season":
        return list(_seasons(time[records], filtered.selection))
    if by == "day-night":
        return list(_day_and_night(filtered, records))
    return list(_around(time[records], filtered.selection, by))


def parts(filtered: Filtered, by: str) -> list[Part]:
    """The parts that the dataset has within the chosen times, in order of time.

    One may have no selected record, and must then say so. Fewer than two with any, or too many,
    are an error. `by` is one of `options.SPLITS`, or a date. Months and dates are those of UTC.
    """
    filtered.require_records()
    time = filtered.mast.dataset.starts
    if time is None:
        raise EmptySelectionError(
            "The records have no times to split them by. Set another dataset beside them instead.",
            ("group-by",),
        )
    selected = filtered.passing()
    first, *others = _parts_among(filtered, by, time, selected)
    if not others:
        raise EmptySelectionError(_one_part_only(by, first.label, time[selected]), ("group-by",))
    found = _parts_among(filtered, by, time, filtered.in_chosen_times())
    if len(found) > MOST_PARTS:
        coarser = "season or by year" if by == "month" else "season"
        raise EmptySelectionError(
            f"There are too many groups: {len(found)} {by}s, and at most {MOST_PARTS} are "
            f"compared. Choose fewer dates, or compare by {coarser}.",
            ("group-by",),
        )
    return found
