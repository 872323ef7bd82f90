"""What an analysis hands over to be compared: its headline numbers, and how sure each is."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask
from ..statistics.bins import Bins
from ..statistics.intervals import Interval
from ..text import decimals, significant

Mix = Literal["direction", "stability", "season"]


@dataclass(frozen=True)
class Compared:
    """A quantity that groups are compared in."""

    key: str
    symbol: str
    """As it stands in a sentence or over a column."""
    unit: str
    margin: float
    """Two values within this of each other are alike. If `is_positive`, it is a factor."""
    is_positive: bool = False
    """Whether it is compared in its logarithm."""
    has_relative_margin: bool = False
    """Whether the margin is a share of the larger value, for what has no usual size."""
    places: int | None = None
    """Its decimal places. Without them it is written to two significant digits."""
    mixes: tuple[Mix, ...] = ("direction", "stability", "season")
    """What else can move it, so that groups with another mix of that may differ in it."""
    is_of_site: bool = True
    """Whether it should hold in any weather. A difference that the mix explains is then a doubt."""
    follows_heights: bool = False
    """Whether the same wind gives another value over another span of heights."""
    to_match: str = ""
    """How the user can have it of the same thing in all groups."""

    @property
    def has_log_axis(self) -> bool:
        """Whether it may span decades, as those do that have no fixed number of places."""
        return self.is_positive and self.places is None

    def scaled(self, value: float) -> float:
        """A value on the scale in which differences are taken."""
        if not self.is_positive:
            return value
        return float(np.log(value)) if value > 0 else np.nan

    def margin_at(self, *values: float) -> float:
        """The margin between these values, on the scale in which differences are taken."""
        if self.has_relative_margin:
            return self.margin * max(map(abs, values))
        return self.scaled(self.margin)

    def number(self, value: float) -> str:
        return significant(value, 2) if self.places is None else decimals(value, self.places)

    def with_unit(self, value: float) -> str:
        return f"{self.number(value)} {self.unit}".strip()


class Reading(NamedTuple):
    """One group's value of a quantity, as it is shown."""

    quantity: Compared
    value: float
    interval: Interval | None
    """The 95 % interval that the group's own analysis gives."""
    of: str = ""
    """What it is of, such as “at 80 m”. Only readings of the same thing are tested."""
    range: Interval | None = None
    """What to quote, if that is wider than the interval."""
    is_notable: bool = True
    """A quantity is shown only if it is notable in some group, as a d of 0 is not."""


@dataclass(frozen=True, eq=False)
class Measure:
    """A reading with what its test needs. Widths are on the quantity's scale: see `scaled`."""

    reading: Reading
    half_width: float | None
    """Of the jackknife's 95 % interval. None if the records come from too few days."""
    rows: Index
    """The records that it rests on, by their places in the dataset."""
    statistic: Callable[[Mask], float]
    """Its value from some of those records."""
    bias: float = 0.0
    """How far sensors and method may put it off for good."""
    method: Hashable = None
    """Its sensors and choices. The bias cancels between groups of one dataset that share them."""
    is_assumed: bool = False
    """Whether it is taken as given, as d = 0 is. Two such values are not tested."""


def half_width_of(quantity: Compared, interval: Interval | None) -> float | None:
    """Half of a jackknife's interval, on the quantity's scale."""
    if interval is None:
        return None
    low, high = interval
    half = (quantity.scaled(high) - quantity.scaled(low)) / 2
    return half if np.isfinite(half) else None


class GroupProfile(NamedTuple):
    """A group's mean speeds at `heights`, and the `law` of a model at `z`, if it has one."""

    heights: Array
    speed: Array
    ustar: float = np.nan
    """The mean of the measured u∗ in the same records."""
    z: Array = np.empty(0)
    law: Array = np.empty(0)
    model: str = ""


class Headlines(NamedTuple):
    """What one group's analysis shows beside the others. The most important measure is first."""

    measures: Sequence[Measure]
    drawn: GroupProfile | Bins
    answers: tuple[str, ...] = ()
    """Its answer in a word or two, such as the best model. Several are a tie."""
    untested: Sequence[Reading] = ()
