"""The groups' headline numbers as a figure: a panel for each quantity."""

from dataclasses import replace

import numpy as np

from ...analysis.groups.measures import Compared, Reading
from ...analysis.groups.result import GroupResult, SideBySide
from ...analysis.statistics.intervals import Interval
from ...analysis.text import listed
from ..figure import Axis, Panel, Series, milliseconds, padded
from ..styles import GUIDE
from .styles import legend_label, style_of

_FEWEST_IN_TIME = 3
"""Fewer months than this are no course through time."""
_LETTERS_ALONG_AXIS = 24
"""So many letters of all the groups' names together fit under a narrow panel."""
_FARTHEST_BAR = 2.0
"""The axis ends at most so many times the values' own span, or the margin, beyond them."""


def runs_through_time(found: SideBySide) -> bool:
    return found.by == "month" and len(found.groups) >= _FEWEST_IN_TIME


def tick_names(found: SideBySide) -> list[str]:
    """The groups' names or their first words if they fit along an axis, and else their numbers."""
    labels = [group.label for group in found.groups]
    for names in (labels, [label.split()[0].rstrip(",:;") for label in labels]):
        fits = max(map(len, names)) * len(names) <= _LETTERS_ALONG_AXIS
        if fits and len(set(names)) == len(names):
            return names
    return [str(number) for number in range(1, len(labels) + 1)]


def labelled(found: SideBySide, group: GroupResult) -> str:
    """Its label in the legend: with its number, if the axes go by numbers."""
    name = tick_names(found)[found.groups.index(group)]
    if name in group.label.split()[0] or runs_through_time(found):
        return legend_label(group)
    return f"{name}: {legend_label(group)}"


def bar_of(found: SideBySide, reading: Reading) -> Interval | None:
    """The range to quote where the groups show ranges, and else the 95 % interval."""
    if reading.range and found.shows_ranges:
        return reading.range
    return reading.interval


def heading(found: SideBySide, quantity: Compared) -> str:
    """The quantity's name over a column or along an axis, with what all groups have it of."""
    name = quantity.symbol
    if name.startswith("the "):
        name = name.removeprefix("the ")
        name = name[0].upper() + name[1:]
    kinds = found.kinds_of(quantity)
    return f"{name} {kinds[0]}".strip() if len(kinds) == 1 else name


def _places(found: SideBySide) -> tuple[np.ndarray, Axis]:
    """Each group's place along the axis, and the axis."""
    if runs_through_time(found):
        months = np.array([group.label for group in found.groups], "datetime64[M]")
        starts, ends = np.asarray(milliseconds(months)), np.asarray(milliseconds(months + 1))
        return (starts + ends) / 2, Axis("Month", "UTC", limits=(starts[0], ends[-1]), time=True)
    count = len(found.groups)
    ticks = dict(enumerate(tick_names(found), 1))
    axis = Axis("Group", limits=(0.4, count + 0.6), ticks={float(x): n for x, n in ticks.items()})
    return np.arange(1.0, count + 1), axis


def _limits(quantity: Compared, values: list[float], bars: list[Interval]) -> Interval | None:
    """They take in the bars, unless one is so long that it would squeeze all the values."""
    scaled = np.array([quantity.scaled(value) for value in values])
    reach = _FARTHEST_BAR * np.fmax(np.ptp(scaled), 2 * quantity.margin_at(*values))
    ends = np.array([quantity.scaled(end) for bar in bars for end in bar])
    shown = np.append(scaled, ends.clip(scaled.min() - reach, scaled.max() + reach))
    if quantity.is_positive:
        shown = np.exp(shown)
    return padded(shown, log=quantity.has_log_axis, margin=0.08)


def _thread(found: SideBySide, quantity: Compared, places: np.ndarray) -> Series:
    """A line from month to month, which breaks where a month has no value."""
    readings = [group.reading(quantity) for group in found.groups]
    values = np.array([reading.value if reading else np.nan for reading in readings])
    months = np.array([group.label for group in found.groups], "datetime64[M]").astype(int)
    gaps = np.flatnonzero(np.diff(months) > 1) + 1
    x, y = np.insert(places, gaps, places[gaps]), np.insert(values, gaps, np.nan)
    return Series("line", "", x, y, replace(GUIDE, dash=()))


def values_panel(found: SideBySide, quantity: Compared) -> Panel:
    places, x_axis = _places(found)
    in_time = runs_through_time(found)
    series = [_thread(found, quantity, places)] if in_time else []
    values, bars = [], []
    for place, group in zip(places, found.groups, strict=True):
        reading = group.reading(quantity)
        if reading is None:
            continue
        style, bar = style_of(found, group), bar_of(found, reading)
        if group.trust.level == "poor":
            style = replace(style, marker="open")
        spread = ([bar[0]], [bar[1]]) if bar else None
        label = "" if in_time else labelled(found, group)
        series.append(Series("markers", label, [place], [reading.value], style, spread, "y"))
        values.append(reading.value)
        if bar:
            bars.append(bar)
    limits = _limits(quantity, values, bars)
    y_axis = Axis(heading(found, quantity), quantity.unit, quantity.has_log_axis, limits)
    return Panel(x_axis, y_axis, series)


def values_note(found: SideBySide) -> str:
    note = "Bars are 95 % intervals."
    if found.shows_ranges:
        note = "Bars are the ranges to quote, or else 95 % intervals."
    if any(group.readings and group.trust.level == "poor" for group in found.groups):
        note += " An open marker is a group whose trust is poor."
    for quantity in found.quantities:
        if len(found.kinds_of(quantity)) > 1:
            readings = {group.label: group.reading(quantity) for group in found.groups}
            kinds = [f"{one.of} for {label}" for label, one in readings.items() if one]
            note += f" {heading(found, quantity)}: {listed(kinds)}."
    return note
