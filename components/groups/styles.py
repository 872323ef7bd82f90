"""Each group's colour and marker, which it keeps in every figure and table."""

from dataclasses import replace

import numpy as np

from ...analysis.groups.result import GroupResult, SideBySide
from ...analysis.groups.splitting import SEASONS
from ..figure import Style
from ..styles import nth_style

_MONTHS = (
    *("#26246b", "#2b6cb0", "#5fa8d3", "#44aa99", "#117733", "#999933"),
    *("#d9a21b", "#e8601c", "#a50026", "#882255", "#aa4499", "#6a3d9a"),
)
"""Around the year, from the blue of January through the green of May and the red of September."""
_SEASONS = dict(zip(SEASONS, ("#0072b2", "#009e73", "#e69f00", "#882255"), strict=True))
_DAYLIGHT = {"day": "#e69f00", "night": "#332288"}


def style_of(found: SideBySide, group: GroupResult) -> Style:
    """A month, a season, day and night have their own colours. Others go by their place."""
    style = replace(nth_style(found.groups.index(group)), dash=())
    if found.by == "month":
        month = int(np.datetime64(group.label, "M").astype(int))
        return replace(style, colour=_MONTHS[month % 12], marker=nth_style(month % 12).marker)
    if found.by == "season":
        return replace(style, colour=_SEASONS[group.label])
    if found.by == "day-night":
        return replace(style, colour=_DAYLIGHT[group.label])
    return style


def legend_label(group: GroupResult) -> str:
    """Its name in a figure, where a label must hold no comma."""
    return group.label.replace(", ", " – ").replace(",", "–")
