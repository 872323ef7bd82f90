"""The groups' mean profiles, or their φm against stability, in one panel."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...analysis.errors import InputError
from ...analysis.groups.heights import SCALES, HeightScale, Scale
from ...analysis.groups.measures import GroupProfile
from ...analysis.groups.result import SideBySide
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.similarity.options import SIDES, Against, Side
from ...analysis.statistics.bins import Bins
from ...analysis.text import listed
from ..figure import Axis, Panel, Series, Style, from_zero, padded
from ..similarity.relation import bin_series, parameter_axis
from ..styles import GUIDE, INK, MOST_BANDS
from .styles import style_of
from .values import labelled


class Drawn(NamedTuple):
    panel: Panel
    note: str


def _profile_note(profiles: Sequence[GroupProfile], *, over_ustar: bool) -> str:
    note = "Markers are observed means"
    note += ", over the mean u∗." if over_ustar else "."
    if any(one.model for one in profiles):
        return f"{note} Lines are each group’s best model."
    if any(one.z.size for one in profiles):
        return f"{note} Lines are each group’s log law, for the records behind its estimate."
    return note


def profiles_panel(
    found: SideBySide,
    scale: Scale,
    scales: Mapping[str, HeightScale],
    *,
    log: bool,
    over_ustar: bool,
) -> Drawn:
    """`scales` has each group's scale of height. One that lacks it is left out, and named."""
    drawn = {group: group.drawn for group in found.groups if isinstance(group.drawn, GroupProfile)}
    lacking = [group.label for group in drawn if group.label not in scales]
    drawn = {group: profile for group, profile in drawn.items() if group.label in scales}
    if not drawn:
        raise InputError(f"No group has what {SCALES[scale].label} needs.")
    over_ustar = over_ustar and all(profile.ustar > 0 for profile in drawn.values())
    markers, lines = [], []
    for group, profile in drawn.items():
        style, label = style_of(found, group), labelled(found, group)
        divisor = profile.ustar if over_ustar else 1.0
        heights = scales[group.label].of(profile.heights)
        if profile.z.size:
            z = scales[group.label].of(profile.z)
            lines.append(Series("line", label, profile.law / divisor, z, style))
            speeds = Series("markers", label, profile.speed / divisor, heights, style)
        else:
            speeds = Series("line-markers", label, profile.speed / divisor, heights, style)
        markers.append(speeds)
    x = [one.x for one in markers]
    y = [one.y for one in markers]
    y_limits = padded(*y, log=True, margin=0.08) if log else from_zero(*y)
    panel = Panel(
        Axis("U/u∗", limits=padded(*x, margin=0.1)) if over_ustar else _speed_axis(x),
        Axis(SCALES[scale].label, SCALES[scale].unit, log, y_limits),
        [*markers, *lines],
    )
    notes = [_profile_note(list(drawn.values()), over_ustar=over_ustar), SCALES[scale].note]
    if lacking:
        notes.append(f"Left out for lack of that scale: {listed(lacking)}.")
    return Drawn(panel, " ".join(filter(None, notes)))


def _speed_axis(speeds: Sequence[object]) -> Axis:
    return Axis("Wind speed U", "m/s", limits=padded(*map(np.asarray, speeds), margin=0.1))


def _function_lines(keys: Sequence[str], side: Side, against: Against, flip: int) -> list[Series]:
    """In grey and black, since the colours are the groups'."""
    lines = []
    for number, key in enumerate(keys if against != "ri" else ()):
        function = STABILITY_FUNCTIONS[key]
        zeta = SIDES[side] * np.geomspace(1e-5, 1e4, 181)
        zeta = zeta[zeta <= function.limit]
        phi = function.phi(zeta)
        x = flip * (zeta / phi if against == "rf" else zeta)
        style = Style(GUIDE.colour if number % 2 else INK, (2 + 3 * number, 2), width=1)
        lines.append(Series("line", function.name, x, phi, style))
    return lines


def phi_panel(
    found: SideBySide, side: Side, against: Against, functions: Sequence[str], *, log: bool
) -> Drawn:
    """Each group's medians of φm in the bins of its stability parameter."""
    drawn = {group: group.drawn for group in found.groups if isinstance(group.drawn, Bins)}
    drawn = {group: bins for group, bins in drawn.items() if bins.x.size}
    if not drawn:
        raise InputError("No group has records enough for a median of φₘ.")
    flip = SIDES[side] if log else 1
    with_band = len(drawn) < MOST_BANDS
    spans = [(bins.low, bins.high) if with_band else bins.y for bins in drawn.values()]
    y_limits = padded(*spans, [1.0], log=log, margin=0.08)
    floor = y_limits[0] if log and y_limits else -np.inf
    series = []
    for group, bins in drawn.items():
        label, style = labelled(found, group), style_of(found, group)
        series += bin_series(label, bins, style, flip, floor, with_band=with_band)
    x = flip * np.concatenate([bins.x for bins in drawn.values()])
    panel = Panel(
        parameter_axis(against, side, x, log=log),
        Axis("φₘ", log=log, limits=y_limits),
        [*series, *_function_lines(functions, side, against, flip)],
    )
    note = f"Medians of the {side} records in bins"
    return Drawn(
        panel, f"{note}, over their 15th to 85th percentiles." if with_band else f"{note}."
    )
