"""What the instrument checks hold against a mast's sensors, as the selection needs it."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Array, Mask, Times
from ..dataset import Dataset
from ..physics.directions import Arc
from ..text import percent
from .sensors import Sensor

GRAVE = 0.1
"""A finding counts against a result from this share on. Uneven terrain gives smaller ones."""
_NIGHT = np.timedelta64(12, "h")
"""A low jet can bend a profile for this long, but no longer."""
_BEYOND_WEATHER = 0.6
"""No weather changes one anemometer's speed against its neighbours' by this share."""
_STALLED = -0.8
"""An anemometer that reads this far below its neighbours has stalled."""


class Disturbance(NamedTuple):
    """A sensor's fault: in a `sector`, from `start` to `end`, or else throughout."""

    height: float
    excess: float
    """How far it reads above its neighbours: 0.1 is 10 % high."""
    records: int
    sector: Arc | None = None
    start: np.datetime64 | None = None
    end: np.datetime64 | None = None
    stuck: Literal["", "ws", "ustar"] = ""
    """The quantity that is stuck at one value, if that is the fault."""

    @property
    def sensor(self) -> str:
        return f"{'u∗' if self.stuck == 'ustar' else 'anemometer'} at {self.height:g} m"

    @property
    def fault(self) -> str:
        if self.stuck:
            return "is stuck at one value"
        if self.excess < _STALLED:
            return "stalls"
        return f"reads {percent(abs(self.excess))} {'high' if self.excess > 0 else 'low'}"

    def __str__(self) -> str:
        when = f"in winds from {self.sector.label}°" if self.sector else "throughout"
        if self.start is not None and self.end is not None:
            first, last = np.array([self.start, self.end - 1]).astype("datetime64[D]")
            when = f"on {first}" if first == last else f"from {first} to {last}"
        return f"the {self.sensor} {self.fault} {when}"

    def concerns(self, heights: Collection[float], flux_height: float | None) -> bool:
        """Whether it is about one of these anemometers, or about this u∗."""
        return self.height == flux_height if self.stuck == "ustar" else self.height in heights

    @property
    def is_grave(self) -> bool:
        """Whether it counts against a result.

        A period does if it lasts over 12 hours, or changes the speed by 60 % or more. A sector does
        only if it reads low, as in a wake: one that reads high is more often the terrain.
        """
        if self.start is not None and self.end is not None:
            return bool(self.end - self.start > _NIGHT) or abs(self.excess) >= _BEYOND_WEATHER
        return self.excess <= -GRAVE if self.sector else True

    def holds(self, direction: Array, time: Times | None) -> Mask:
        """Which records it touches."""
        if self.sector:
            return self.sector.holds(direction)
        if time is None or self.start is None or self.end is None:
            return np.ones(direction.size, bool)
        return (time >= self.start) & (time < self.end)


@dataclass(frozen=True)
class Suspects:
    """The grave findings, and the minutes by which some sensors' clocks are late."""

    disturbances: tuple[Disturbance, ...] = ()
    lags: dict[Sensor, float] = field(default_factory=dict)

    def at(self, heights: Array, flux_height: float | None = None) -> list[Disturbance]:
        return [one for one in self.disturbances if one.concerns(heights, flux_height)]


def touched(dataset: Dataset, one: Disturbance) -> Mask:
    """Which of a dataset's records a finding touches, by the vane that it was found with."""
    vanes = dataset["wd"]
    direction = vanes.at(vanes.nearest(one.height)) if vanes else np.full(len(dataset), np.nan)
    return one.holds(direction, dataset.time)
