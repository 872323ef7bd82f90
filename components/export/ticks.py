"""The label, limits and ticks of an axis in print."""

import math

import matplotlib as mpl
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis as Ruler

from ..figure import Axis
from .lettering import lettered, width_in_inches, wrapped
from .marks import placed

_EMS_PER_LABEL = {"x": 3.6, "y": 2.6}
"""The length of axis that a tick label needs, with the gap to the next."""
_FEWEST_TICKS = 3
_MOST_TICKS = 8
_ROUND_STEPS = (1, 2, 5, 10)
_EVEN_TICKS_BELOW_DECADES = 0.9
"""A logarithmic axis this short may hold only one of the ticks at 1, 2 and 5."""
_PLAIN_LABELS = (2e-4, 5e4)
"""Labels outside this range are too long as decimals, and are written as powers of ten."""


def _log_ticks(ruler: Ruler, room: float) -> None:
    """`room` is the number of labels that fit along the axis with ease."""
    low, high = ruler.get_view_interval()
    decades = math.log10(high / low)
    is_short = decades < _EVEN_TICKS_BELOW_DECADES
    # Labels such as 1, 2 and 5 are short, so half as many again will fit.
    fits_three_per_decade = 3 * decades < 1.5 * room
    if is_short:
        count = max(int(room), _FEWEST_TICKS)
        ruler.set_major_locator(ticker.MaxNLocator(count, steps=_ROUND_STEPS))
    elif fits_three_per_decade:
        ruler.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    else:
        ruler.set_major_locator(ticker.LogLocator(numticks=max(int(1.6 * room), _FEWEST_TICKS)))
    least_plain, most_plain = _PLAIN_LABELS
    if is_short or (low > least_plain and high < most_plain):
        ruler.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}"))
    ruler.set_minor_formatter(ticker.NullFormatter())


def set_axis(axes: Axes, name: str, axis: Axis, inches: float) -> None:
    """Gives the axis `name`, x or y, its label, limits and ticks. `inches` is its length."""
    ruler: Ruler = getattr(axes, f"{name}axis")
    room = inches * 72 / mpl.rcParams["font.size"] / _EMS_PER_LABEL[name]
    label = wrapped(axis.title, lambda line: width_in_inches(line) < inches + 0.15)
    axes.set(**{f"{name}label": label})
    if axis.limits:
        axes.set(**{f"{name}lim": tuple(placed(axis.limits, axis))})
    if axis.ticks:
        low, high = ruler.get_view_interval()
        shown = {at: text for at, text in axis.ticks.items() if low <= at <= high}
        ruler.set_ticks(list(shown), [lettered(text, italic=False) for text in shown.values()])
    elif axis.time:
        locator = dates.AutoDateLocator(minticks=2, maxticks=max(int(room), 5))  # type: ignore[no-untyped-call]
        ruler.set_major_locator(locator)
        ruler.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    elif axis.log:
        _log_ticks(ruler, room)
    else:
        count = min(max(int(room), _FEWEST_TICKS), _MOST_TICKS)
        ruler.set_major_locator(ticker.MaxNLocator(count, steps=_ROUND_STEPS))
