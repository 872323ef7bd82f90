"""Candidates beside the reference: profiles, errors by class, the scatter and the clock."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ...analysis.arrays import Array, evenly_spaced
from ...analysis.errors import InputError
from ...analysis.physics.directions import Compass
from ...analysis.physics.stability import CLASSES
from ...analysis.text import counted, decimals
from ...analysis.validation import classes
from ...analysis.validation.classes import SortedBy
from ...analysis.validation.findings import height_span, length_of_time, moved_by, named
from ...analysis.validation.result import Judged, ScoresOfClass, Validation
from ...analysis.validation.scores import Scored
from ...analysis.validation.shape import BothProfiles, shear_of_both
from ..climate.marks import HOUR_AXIS
from ..figure import (
    Axis,
    Figure,
    Panel,
    Series,
    Style,
    direction_axis,
    from_zero,
    height_axis,
    padded,
)
from ..styles import GUIDE, INK, OBSERVED
from .each import INTERVALS, at_heights, candidate_style, each, own_records

_REFERENCE = "Reference"
_POINTS_DRAWN = 4000
_FEWEST_DRAWN = 10
"""The scores of a class with fewer records are too erratic to draw. The table still has them."""
_SAME_MEAN = 0.005
"""The reference is drawn once, unless its means on two candidates' records differ by this share."""
_NO_ERROR = Series("rule", "", [], [0], GUIDE)
_CLASS_TICKS = ("VU", "U", "NU", "N", "NS", "S", "VS")


def _style(one: Judged) -> Style:
    return candidate_style(one.candidate.number)


def _label(one: Judged) -> str:
    """The candidate's name with no comma, since a link lists the hidden labels."""
    if one.name == _REFERENCE:
        return f"{one.name} (candidate)"
    return one.name.replace(",", "")


def _with_bars(
    label: str, style: Style, places: ArrayLike, scores: Sequence[Scored], along: Literal["x", "y"]
) -> Series:
    """Scores along one axis, at their places on the other, with their intervals as bars."""
    values = np.array([score.value for score in scores])
    ends = np.array([score.interval or (np.nan, np.nan) for score in scores]).reshape(-1, 2)
    x, y = (values, places) if along == "x" else (places, values)
    bars = ends[:, 0], ends[:, 1]
    return Series("line-markers" if scores[1:] else "markers", label, x, y, style, bars, along)


def _extent(series: Sequence[Series], *more: float) -> tuple[float, float] | None:
    """Limits that take in the scores of `_with_bars`, their bars, and some more values."""
    values = [one.x if one.along == "x" else one.y for one in series]
    bars = [end for one in series if one.spread for end in one.spread]
    return padded(*values, *bars, more)


def _is_alike(one: BothProfiles, other: BothProfiles) -> bool:
    """Whether the second's reference has a mean at each of the first's heights, and the same."""
    if not np.isin(one.heights, other.heights).all():
        return False
    theirs = other.reference[np.isin(other.heights, one.heights)]
    return bool(np.allclose(one.reference, theirs, rtol=_SAME_MEAN))


def _profile(label: str, speeds: Array, heights: Array, style: Style) -> Series:
    return Series("line-markers" if heights.size > 1 else "markers", label, speeds, heights, style)


def _mean_profiles(found: Validation) -> list[Series]:
    profiles = each(found, lambda one: one.profiles)
    _, fullest = max(profiles, key=lambda pair: pair[1].heights.size)
    black = replace(OBSERVED, width=1.2)
    series = [_profile(_REFERENCE, fullest.reference, fullest.heights, black)]
    if fullest.around:
        speeds, heights = fullest.around.values[:, 0], fullest.around.heights
        hollow = Style(INK, marker="open")
        series = [
            _profile(_REFERENCE, speeds, heights, black),
            _profile("Interpolated reference", fullest.reference, fullest.heights, hollow),
        ]
    series[0] = replace(series[0], remark=found.reference)
    for one, own in profiles:
        series.append(_profile(_label(one), own.candidate, own.heights, _style(one)))
        if not _is_alike(own, fullest):
            style = replace(_style(one), dash=(2, 2), marker="open", width=1)
            label = f"Reference on the records of {_label(one)}"
            series.append(_profile(label, own.reference, own.heights, style))
    return series


def profiles_figure(found: Validation) -> Figure:
    """Both sides' mean speeds, and beside them each candidate's bias."""
    profiles = _mean_profiles(found)
    biases = [
        _with_bars(
            _label(one), _style(one), list(one.speeds), [s.bias for s in one.speeds.values()], "x"
        )
        for one in found.judged
    ]
    top = max(np.asarray(one.y).max() for one in (*profiles, *biases))
    # With room above the top markers, where the figure's tools are.
    z = height_axis([1.08 * top], log=False)
    speed = Axis("Mean speed U", "m/s", limits=padded(*(one.x for one in profiles), margin=0.1))
    bias = Axis("Bias", "m/s", limits=_extent(biases, 0.0))
    panels = [
        Panel(speed, z, profiles),
        Panel(bias, z, [Series("rule", "", [0], [], GUIDE), *biases]),
    ]
    note = (
        "The profiles are of the records that both sides have at all heights. The bias is "
        f"candidate − reference, with {INTERVALS}.{own_records(found)}"
    )
    return Figure(panels, note)


def _scatter_panel(one: Judged, points: int, is_alone: bool) -> Panel:
    speed, scores = one.matched.speed, one.headline
    row = speed.nearest_row(one.height)
    present = np.flatnonzero(speed.present[row])
    drawn = present[evenly_spaced(present.size, points)]
    x, y = speed.reference[row, drawn], speed.candidate[row, drawn]
    limits = from_zero(x, y)
    ends = np.array(limits)
    series = [
        Series("cloud", _label(one), x, y, replace(_style(one), marker="circle")),
        Series("line", "1:1", ends, ends, replace(GUIDE, colour=INK)),
    ]
    subtitle = counted(scores.records, "record")
    if np.isfinite(scores.slope.value):
        fitted = scores.slope.value * ends + scores.intercept.value
        series.append(Series("line", "Least squares", ends, fitted, Style(INK, width=1.5)))
        sign = "−" if scores.intercept.value < 0 else "+"
        intercept = decimals(abs(scores.intercept.value), 2)
        subtitle = f"y = {decimals(scores.slope.value, 3)} x {sign} {intercept}"
    title = (
        f"{one.height:g} m" if is_alone else f"Candidate {one.candidate.number}, {one.height:g} m"
    )
    return Panel(
        Axis("Reference U", "m/s", limits=limits),
        Axis("Candidate U", "m/s", limits=limits),
        series,
        title,
        subtitle,
        square=True,
    )


def scatter_figure(found: Validation) -> Figure:
    points = _POINTS_DRAWN // len(found.judged)
    panels = [_scatter_panel(one, points, len(found.judged) == 1) for one in found.judged]
    note = f"At most {points:,} of a candidate’s records are drawn, and all are fitted."
    return Figure(panels, note + own_records(found))


def _class_axis(sorting: SortedBy, places: ArrayLike) -> Axis:
    if sorting == "sector":
        return replace(direction_axis(-15), label="Reference direction")
    if sorting == "hour":
        return HOUR_AXIS
    if sorting == "speed":
        return Axis("Reference U", "m/s", limits=from_zero(places))
    ticks = {float(place): text for place, text in enumerate(_CLASS_TICKS)}
    return Axis("Stability of the reference", limits=(-0.5, len(ticks) - 0.5), ticks=ticks)


_CLASS_NOTES: dict[SortedBy, str] = {
    "sector": "",
    "hour": "",
    "speed": " Sorting by the reference’s speed tilts the bias downward, the more the lower r is.",
    "stability": " Classes run from very unstable (VU) through neutral (N) to very stable (VS).",
}


def _drawn(rows: list[ScoresOfClass], sorting: SortedBy) -> list[ScoresOfClass]:
    if sorting == "stability":
        rows = [row for row in rows if row.place < len(CLASSES)]
    return sorted(
        (row for row in rows if row.speed.records >= _FEWEST_DRAWN), key=lambda row: row.place
    )


def class_figure(found: Validation, sorting: SortedBy, compass: Compass) -> Figure:
    """The bias, the RMSE and the direction's bias in each sector, hour, or class."""
    parts = each(found, lambda one: _drawn(one.scores_by(sorting, compass), sorting))
    bias, rmse, turned = [], [], []
    for one, rows in parts:
        places = [row.place for row in rows]
        drawn = _label(one), _style(one), places
        bias.append(_with_bars(*drawn, [row.speed.bias for row in rows], "y"))
        rmse.append(_with_bars(*drawn, [row.speed.rmse for row in rows], "y"))
        if any(row.direction.records for row in rows):
            turned.append(_with_bars(*drawn, [row.direction.bias for row in rows], "y"))
    places = [row.place for _, rows in parts for row in rows]
    if not places:
        raise InputError(f"No class has the {_FEWEST_DRAWN} records to be drawn. See the table.")
    x = _class_axis(sorting, places)
    panels = [
        Panel(x, Axis("Bias", "m/s", limits=_extent(bias, 0.0)), [_NO_ERROR, *bias]),
        Panel(x, Axis("RMSE", "m/s", limits=_extent(rmse, 0.0)), rmse),
    ]
    if turned:
        y = Axis("Direction bias", "°", limits=_extent(turned, 0.0))
        panels.append(Panel(x, y, [_NO_ERROR, *turned]))
    note = (
        f"Candidate − reference {at_heights([one for one, _ in parts])}, in classes of "
        f"{_FEWEST_DRAWN} records or more, with {INTERVALS}.{_CLASS_NOTES[sorting]}"
    )
    return Figure(panels, note + own_records(found))


def shear_figure(found: Validation) -> Figure:
    """The daily cycle of the shear exponent, in a panel for each candidate."""
    parts = each(found, lambda one: shear_of_both(one.matched, classes.by_hour(one.matched)))
    pairs = []
    for one, shear in parts:
        hours = [row.place for row in shear.classes]
        ours = [row.reference for row in shear.classes]
        theirs = [row.candidate for row in shear.classes]
        pairs.append(
            [
                _with_bars(_REFERENCE, replace(OBSERVED, width=1.2), hours, ours, "y"),
                _with_bars(_label(one), _style(one), hours, theirs, "y"),
            ]
        )
    y = Axis("Shear exponent α", limits=_extent([one for pair in pairs for one in pair]))
    panels = [
        Panel(HOUR_AXIS, y, pair, height_span(shear.heights).capitalize())
        for pair, (_, shear) in zip(pairs, parts, strict=True)
    ]
    return Figure(panels, f"α of each hour’s mean profile, with {INTERVALS}.")


def _clock_sentence(one: Judged) -> str:
    clock = one.clock
    if clock.lag:
        doubt = "" if clock.is_off else ", but that may be chance"
        return f"r peaks with {named(one.name)} {moved_by(clock.lag)}{doubt}."
    if clock.is_checked:
        return f"No shift is clearly better for {named(one.name)}."
    return f"The records cannot tell for {named(one.name)}."


def clock_figure(found: Validation) -> Figure:
    """r against the shift of each candidate's times."""
    judged = [one for one in found.judged if np.isfinite(one.clock.r).sum() > 1]
    if not judged:
        length = length_of_time(found.leader.matched.intervals.seconds)
        raise InputError(
            f"These records of {length} are too few, too long or too alike to check a clock by."
        )
    series = [Series("rule", "", [0], [], GUIDE)]
    for one in judged:
        clock, style = one.clock, _style(one)
        series.append(Series("line", _label(one), clock.shifts / 60, clock.r, style))
        series.append(Series("markers", _label(one), [clock.lag / 60], [clock.r_at_lag], style))
    x = Axis("Added to the candidate’s times", "h", limits=(-14.5, 14.5))
    y = Axis("Correlation r", limits=padded(*(one.y for one in series)))
    note = " ".join([f"Speeds {at_heights(judged)}.", *map(_clock_sentence, judged)])
    if any(one.candidate.shift for one in judged):
        note += " The shifts count from the one that is applied."
    return Figure([Panel(x, y, series)], note)
