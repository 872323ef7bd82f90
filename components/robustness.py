"""One figure of all the other choices."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..analysis.robustness import Robustness
from .figure import Axis, Figure, Panel, Series, Style, padded
from .styles import GUIDE, INK

_AGREES = Style("#0072b2")
_DISAGREES = Style("#d55e00", marker="diamond")


def robustness_figure(found: Robustness, axis: Axis, marks: Sequence[float]) -> Figure:
    """Return the result of each other choice, one to a row, under the result as shown.

    `marks` are values on `axis` at which guide lines are drawn.
    """
    labels = ["as shown", *(variation.label for variation, _ in found.trials)]
    headlines = [found.original, *(headline for _, headline in found.trials)]
    rows = -np.arange(len(labels), dtype=float)
    values = np.array([h.value for h in headlines])
    low, high = np.array([h.interval or (h.value, h.value) for h in headlines]).T
    agrees = np.array([h.agrees for h in headlines])
    is_other = rows < 0

    def markers(label: str, which: np.ndarray, style: Style) -> Series:
        return Series(
            "markers", label, values[which], rows[which], style, (low[which], high[which])
        )

    series = [
        Series("rule", "", marks, [], GUIDE),
        Series("rule", "", [found.original.value], [], Style(INK, width=1)),
        markers("As shown", ~is_other, Style(INK, marker="square")),
    ]
    if (is_other & agrees).any():
        series.append(markers("Agrees", is_other & agrees, _AGREES))
    if (is_other & ~agrees).any():
        series.append(markers("Disagrees", is_other & ~agrees, _DISAGREES))
    x = replace(axis, limits=padded(low, high, marks, log=axis.log))
    y = Axis(
        "Choice", limits=(rows[-1] - 0.7, 0.7), ticks=dict(zip(rows.tolist(), labels, strict=True))
    )
    note = str(found)
    if (high > low).any():
        note += " Bars are 95 % intervals."
    return Figure([Panel(x, y, series)], note)
