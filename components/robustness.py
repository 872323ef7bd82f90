"""One figure of all the other choices."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..analysis.robustness import Robustness
from .figure import Axis, Figure, Panel, Series, Style, padded
from .styles import GUIDE, INK

_STYLES = {
    True: ("Agrees", Style("#0072b2")),
    False: ("Disagrees", Style("#d55e00", marker="diamond")),
}


def robustness_figure(found: Robustness, axis: Axis, marks: Sequence[float]) -> Figure:
    """A row for each choice, under the view's own."""
    labels = ["as shown", *(variation.label for variation, _ in found.trials)]
    headlines = [found.original, *(headline for _, headline in found.trials)]
    rows, values = -np.arange(len(labels), dtype=float), np.array([h.value for h in headlines])
    low, high = np.array([h.interval or (h.value, h.value) for h in headlines]).T
    agrees, other = np.array([h.agrees for h in headlines]), rows < 0

    def markers(label: str, which: np.ndarray, style: Style) -> Series:
        return Series(
            "markers", label, values[which], rows[which], style, (low[which], high[which])
        )

    series = [
        Series("rule", "", marks, [], GUIDE),
        Series("rule", "", values[:1], [], Style(INK, width=1)),
        markers("As shown", ~other, Style(INK, marker="square")),
    ]
    for agreeing, (label, style) in _STYLES.items():
        series += [
            markers(label, which, style) for which in [other & (agrees == agreeing)] if which.any()
        ]
    x = replace(axis, limits=padded(low, high, marks, log=axis.log))
    y = Axis(
        "Choice", limits=(rows[-1] - 0.7, 0.7), ticks=dict(zip(rows.tolist(), labels, strict=True))
    )
    bars = " Bars are 95 % intervals." * bool((high > low).any())
    return Figure([Panel(x, y, series)], f"{found}{bars}")
