"""The filters of a selection, each as a mask over all records, and the funnel that they make."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Mask, mean_of_present, ratio
from ..dataset import Dataset
from ..errors import EmptySelectionError
from ..findings import Finding
from ..keeping import kept_with_dataset
from ..options import Span
from ..physics.daylight import NoonJudged, is_day, noon_of
from ..physics.directions import Arc, equal_sectors, in_any, sector_index, veer
from ..physics.stability import CLASSES, class_index
from ..text import listed, significant
from .findings import ClockMoved, StabilityFilterOff
from .mast import Mast, require_heights
from .options import Selection
from .sensors import Sensor
from .spans import Period

_HINT_SECTORS = 12
_BY_TIME = frozenset(("dates", "exclude-dates", "months", "hours", "daylight"))


class Filter(NamedTuple):
    """`keys` are the options that set it; `lacks` is what the whole dataset lacks for it."""

    keys: tuple[str, ...]
    label: str
    passes: Mask
    lacks: str = ""


class Step(NamedTuple):
    """One row of the funnel: how many records are left after a filter."""

    keys: tuple[str, ...]
    label: str
    records: int

    def to_dict(self) -> dict[str, str | int]:
        return {"filter": self.label, "records": self.records}


@dataclass(frozen=True, eq=False)
class Filtered:
    mast: Mast
    selection: Selection
    filters: tuple[Filter, ...]
    findings: tuple[Finding, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        """The findings in words."""
        return tuple(map(str, self.findings))

    def passing(self, *, ignoring: str = "") -> Mask:
        """The records that pass every filter, or all but the one set by the option `ignoring`."""
        return np.logical_and.reduce([f.passes for f in self.filters if ignoring not in f.keys])

    def in_chosen_times(self) -> Mask:
        """The records that pass the filters by time, whatever their values."""
        passes = [one.passes for one in self.filters if _BY_TIME.intersection(one.keys)]
        return np.logical_and.reduce([np.ones(len(self.mast.dataset), bool), *passes])

    def funnel(self) -> tuple[Step, ...]:
        left = map(np.count_nonzero, accumulate((f.passes for f in self.filters), np.logical_and))
        steps = (Step(f.keys, f.label, int(n)) for f, n in zip(self.filters, left, strict=True))
        return (Step((), "in the dataset", len(self.mast.dataset)), *steps)

    def require_records(self) -> None:
        """Refuses an empty selection, naming the filter that emptied it and a way out."""
        before = np.ones(len(self.mast.dataset), bool)
        for step in self.filters:
            if not (before & step.passes).any():
                hint = (
                    f"The dataset has no {step.lacks}." if step.lacks else self._hint(step, before)
                )
                raise EmptySelectionError(
                    f"No record is left: the filter “{step.label}” removed the last "
                    f"{before.sum():,}. {hint}".strip(),
                    step.keys,
                )
            before &= step.passes

    def _hint(self, step: Filter, removed: Mask) -> str:
        mast = self.mast
        if "sector" in step.keys and np.isfinite(mast.direction[removed]).any():
            index = sector_index(mast.direction[removed], _HINT_SECTORS)
            commonest = equal_sectors(_HINT_SECTORS)[np.bincount(index[index >= 0]).argmax()]
            return f"Their commonest direction is {commonest.label}°."
        if "zeta" in step.keys and mast.stability:
            return _extent("z/L", mast.stability.zeta[removed], "")
        if "min-speed" in step.keys:
            return _extent("speed", limiting_speed(mast, self.selection)[removed], " m/s")
        if "dates" in step.keys and mast.dataset.starts is not None:
            first, last = mast.dataset.starts[removed][[0, -1]].astype("datetime64[D]")
            return f"They run from {first} to {last}."
        if not step.keys:
            return "Choose fewer heights, allow gaps, or take u∗ from the profiles."
        return ""


def _extent(name: str, values: Array, unit: str) -> str:
    if np.isnan(values).all():
        return f"None of them has a {name}."
    low, high = significant(np.nanmin(values)), significant(np.nanmax(values))
    if low == high:
        return f"The {name} there is {low}{unit}."
    return f"Their {name} runs from {low} to {high}{unit}."


def apply_filters(mast: Mast, selection: Selection, *, needs_ustar: bool) -> Filtered:
    """Every filter that is on. `needs_ustar` makes a measured u∗ part of a complete record."""
    found: list[Finding] = [
        ClockMoved(Sensor.named(name), minutes) for name, minutes in selection.shift.items()
    ]
    if mast.stability is None and (selection.zeta or selection.stability):
        found.append(StabilityFilterOff())
    if selection.daylight and selection.longitude is None and mast.dataset.time is not None:
        found.append(NoonJudged(noon_of(mast.dataset, None)))
    filters = (
        _complete(mast, selection, needs_ustar and mast.has_ustar),
        *_by_stability(mast, selection),
        *_by_direction(mast, selection),
        *_by_speed(mast, selection),
        *_by_shape(mast, selection),
        *_by_time(mast, selection),
    )
    return Filtered(mast, selection, filters, tuple(found))


@kept_with_dataset
def _has_speeds(dataset: Dataset, heights: Array, fewest_heights: int, allow_gaps: bool) -> Mask:
    """The records that have enough speeds at these heights."""
    levels = dataset["ws"]
    speeds = np.isfinite(levels.at_each(heights)).sum(axis=0)
    passes = speeds >= (min(2, heights.size) if allow_gaps else heights.size)
    if dataset.set_aside is not None:
        # A faulty sensor costs its own values, so it makes no gap of the others'.
        set_aside = dataset.set_aside[levels.rows(heights)].sum(axis=0)
        has_enough = speeds >= min(fewest_heights, heights.size)
        passes |= has_enough & (speeds + set_aside == heights.size)
    return passes


def _complete(mast: Mast, selection: Selection, with_ustar: bool) -> Filter:
    passes = _has_speeds(mast.dataset, mast.heights, mast.fewest_heights, selection.allow_gaps)
    label = "two speeds or more" if selection.allow_gaps else "complete"
    if with_ustar:
        return Filter((), f"{label}, with u∗", passes & np.isfinite(mast.ustar))
    return Filter((), label, passes)


def _between(name: str, span: Span, unit: str = "") -> str:
    low, high = (None if end is None else f"{end:g}".replace("-", "−") for end in span)
    if low and high:
        return f"{low} ≤ {name} ≤ {high}{unit}"
    if low:
        return f"{name} ≥ {low}{unit}"
    if high:
        return f"{name} ≤ {high}{unit}"
    return f"any {name}"


def _inside(values: Array, span: Span) -> Mask:
    low = -np.inf if span.low is None else span.low
    return (values >= low) & (values <= (np.inf if span.high is None else span.high))


def _by_stability(mast: Mast, selection: Selection) -> Iterator[Filter]:
    if mast.stability is None:
        return
    if selection.zeta:
        zeta = mast.stability.zeta
        name, values = ("|z/L|", np.abs(zeta)) if selection.abs_zeta else ("z/L", zeta)
        label = _between(name, selection.zeta)
        yield Filter(("zeta", "abs-zeta"), label, _inside(values, selection.zeta))
    if selection.stability:
        wanted = [list(CLASSES).index(key) for key in selection.stability]
        names = [CLASSES[key].name.lower() for key in selection.stability]
        label = listed(names, "or") if len(names) <= 2 else f"in {len(names)} stability classes"
        yield Filter(("stability",), label, np.isin(class_index(mast.stability.inverse_l), wanted))


def _arcs(arcs: tuple[Arc, ...], unit: str) -> str:
    return ", ".join(f"{arc.label}{unit}" for arc in arcs)


def _by_direction(mast: Mast, selection: Selection) -> Iterator[Filter]:
    direction, vanes = mast.direction, mast.dataset["wd"]
    lacks = "" if vanes else "wind direction"
    if kept := selection.sector:
        yield Filter(("sector",), f"from {_arcs(kept, '°')}", in_any(kept, direction), lacks)
    if excluded := selection.exclude_sector:
        passes = np.isfinite(direction) & ~in_any(excluded, direction)
        yield Filter(("exclude-sector",), f"not from {_arcs(excluded, '°')}", passes, lacks)
    if wake := selection.wake:
        every = np.vstack([direction, _chosen_vanes(mast)])
        passes = np.isfinite(every).all(axis=0) & ~in_any(wake, every).any(axis=0)
        yield Filter(("wake",), f"no height from {_arcs(wake, '°')}", passes, lacks)


def _chosen_vanes(mast: Mast) -> Array:
    """Directions at the chosen heights. A height without a speed is a gap and needs none."""
    vanes = mast.dataset["wd"]
    directions = vanes.values[vanes.rows(mast.heights)]
    is_gap = np.isnan(mast.speed[np.isin(mast.heights, vanes.heights)]) & np.isnan(directions)
    # Repeating another height's direction changes neither the veer nor what is in a wake.
    return np.where(is_gap, np.fmax.reduce(directions, initial=np.nan), directions)


def limiting_speed(mast: Mast, selection: Selection) -> Array:
    """The speed that the lower limit is tested on: each record's slowest, or that at one height."""
    return np.fmin.reduce(mast.dataset["ws"].at_each(_tested_heights(mast, selection)))


def _tested_heights(mast: Mast, selection: Selection) -> Array:
    if selection.speed_height is None:
        return mast.heights
    measured = mast.dataset["ws"].heights
    require_heights([selection.speed_height], measured, "wind speed", "speed-height")
    return np.array([selection.speed_height])


@kept_with_dataset
def _has_speeds_within(dataset: Dataset, heights: Array, span: Span) -> Mask:
    """The records whose speeds at these heights all lie within a span in m/s."""
    speeds = dataset["ws"].at_each(heights)
    return _inside(np.fmin.reduce(speeds), span) & _inside(np.fmax.reduce(speeds), span)


def _by_speed(mast: Mast, selection: Selection) -> Iterator[Filter]:
    span = Span(selection.min_speed, selection.max_speed)
    if span != (None, None):
        passes = _has_speeds_within(mast.dataset, _tested_heights(mast, selection), span)
        name = "U" if selection.speed_height is None else f"U({selection.speed_height:g} m)"
        yield Filter(("min-speed", "max-speed"), _between(name, span, " m/s"), passes)


def log_shape(heights: Array, speed: Array) -> Array:
    """R² of each record's speeds against ln z."""
    x = np.where(np.isnan(speed), np.nan, np.log(heights)[:, None])
    x = x - mean_of_present(x, 0)
    y = speed - mean_of_present(speed, 0)
    # Rounded, so that a perfect line passes a limit of 1.
    return ratio(np.nansum(x * y, 0) ** 2, np.nansum(x * x, 0) * np.nansum(y * y, 0)).round(12)


def _by_shape(mast: Mast, selection: Selection) -> Iterator[Filter]:
    if selection.max_veer is not None:
        directions = _chosen_vanes(mast)
        label = f"veer ≤ {selection.max_veer:g}°"
        if len(directions) < 2:
            nothing = np.zeros(len(mast.dataset), bool)
            yield Filter(("max-veer",), label, nothing, "direction at two of the chosen heights")
        else:
            yield Filter(("max-veer",), label, veer(directions) <= selection.max_veer)
    if selection.min_log_r2 is not None:
        falls = (mast.speed[1:] <= np.fmax.accumulate(mast.speed)[:-1]).any(axis=0)
        passes = ~falls & (log_shape(mast.heights, mast.speed) >= selection.min_log_r2)
        yield Filter(("min-log-r2",), f"log-shaped, R² ≥ {selection.min_log_r2:g}", passes)


def _by_time(mast: Mast, selection: Selection) -> Iterator[Filter]:
    time, lacks = mast.dataset.starts, ""
    if time is None:
        time, lacks = np.full(len(mast.dataset), "NaT", "datetime64[s]"), "times"

    def during(periods: tuple[Period, ...]) -> Mask:
        inside = np.zeros(time.size, bool)
        for period in periods:
            inside[period.among(time)] = True
        return inside

    known = ~np.isnat(time)
    if selection.dates:
        yield Filter(("dates",), "on the chosen dates", during(selection.dates), lacks)
    if selection.exclude_dates:
        passes = known & ~during(selection.exclude_dates)
        yield Filter(("exclude-dates",), "not on the excluded dates", passes, lacks)
    if selection.months:
        month = time.astype("datetime64[M]").astype(np.int64) % 12 + 1
        label = f"in month {listed(map(str, selection.months), 'or')}"
        yield Filter(("months",), label, known & np.isin(month, selection.months), lacks)
    if selection.hours:
        hour = (time - time.astype("datetime64[D]")) / np.timedelta64(1, "h")
        label = f"at {_arcs(selection.hours, ' h')} UTC"
        yield Filter(("hours",), label, in_any(selection.hours, hour, 24), lacks)
    if selection.daylight:
        passes = known
        if not lacks:
            by_day = is_day(mast.dataset, noon_of(mast.dataset, selection.longitude))
            passes = by_day if selection.daylight == "day" else ~by_day
        yield Filter(("daylight",), f"by {selection.daylight}", passes, lacks)
