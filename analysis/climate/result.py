"""The parts of a wind climate that its verdict and its doubts are made from."""

from typing import NamedTuple

from ..statistics.intervals import Interval
from .jets import Jets
from .seasons import Seasons
from .shear import Shear, Speeds
from .target.extrapolation import Extrapolation
from .veer import Veer

DAYS_OF_A_YEAR = 330
"""Records from so many days hold every season. A month of outages is allowed for."""
_NOTICEABLE_BIAS = 0.02
"""Of a mean speed. The wind's power is then 6 % off, which matters however wide the interval."""
_NEGLIGIBLE_BIAS = 0.005
"""Of a mean speed. No cup is calibrated better."""


class HeadlineMean(NamedTuple):
    """The mean speed in m/s that the verdict gives, and the intervals that are `quoted` with it."""

    height: float
    mean: float
    records: int
    quoted: tuple[Interval, ...]
    seasons: Seasons

    @property
    def tolerance(self) -> float:
        """The greatest bias in m/s that stays inside what is quoted, and is not noticeable."""
        margins = [min(self.mean - low, high - self.mean) for low, high in self.quoted]
        return max(min([_NOTICEABLE_BIAS * self.mean, *margins]), _NEGLIGIBLE_BIAS * self.mean)

    @property
    def has_uneven_seasons(self) -> bool:
        """Whether the mean of the twelve monthly means is known, and differs from this one."""
        return abs(self.seasons.mean - self.mean) > self.tolerance


class Climate(NamedTuple):
    """A part that the data do not allow is None, and so is a target that was not asked for."""

    speeds: Speeds
    shear: Shear | None
    veer: Veer | None
    jets: Jets | None
    target: Extrapolation | None

    @property
    def headline(self) -> HeadlineMean:
        """The mean at the target height if there is one, and else at the top anemometer."""
        target = self.target
        if target is None:
            mean, interval = self.speeds.mean.at(-1, 0)
            return HeadlineMean(
                height=float(self.speeds.heights[-1]),
                mean=mean,
                records=self.speeds.mean.count_at(-1, 0),
                quoted=(interval,) if interval else (),
                seasons=self.speeds.seasons[-1],
            )
        mean, interval = target.mean.at()
        quoted = [interval] if interval else []
        if not target.is_measured:
            quoted.append(target.range)
        return HeadlineMean(
            target.height, mean, target.mean.count_at(), tuple(quoted), target.seasons
        )
