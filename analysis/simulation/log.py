"""What a simulated logger holds, beside the truth."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ..arrays import Array, Mask
from .air import TrueAir

LoggedKind = Literal["cup", "vane", "thermometer", "ustar", "wt", "L"]


@dataclass(frozen=True, eq=False)
class LoggedChannel:
    """One sensor's means in m/s, °, °C, K m/s or m, before the logger rounds them."""

    name: str
    kind: LoggedKind
    height: float
    values: Array
    step: float
    """To which the logger rounds the values."""
    spread: Array | None = None
    """The standard deviation within each record, if it is logged."""
    at_rest: float = 0.0
    """What it reads when it gives no signal. For a cup, this is its calibration's offset."""
    failed: Mask | None = None
    """The records in which it has failed, if it ever does."""

    def columns(self) -> dict[str, Array]:
        """Its columns of the logger's file."""
        rounded = self.step * np.round(self.values / self.step)
        columns = {self.name: rounded % 360 if self.kind == "vane" else rounded}
        if self.spread is not None:
            columns[f"{self.name}Std"] = self.spread.round(2)
        return columns


@dataclass(frozen=True, eq=False)
class SimulatedLog:
    """A campaign's channels, and the truth that they measured."""

    air: TrueAir
    channels: tuple[LoggedChannel, ...]
    is_logged: Mask
    """False for the records that are lost while the logger is off."""
    wind: dict[float, Array] = field(default_factory=dict)
    """By height, the speed in m/s that a perfect cup would read. It scatters about the air's."""

    def of_kind(self, *kinds: LoggedKind) -> list[LoggedChannel]:
        """The channels of these kinds, each kind from the ground up."""
        return [channel for channel in self.channels if channel.kind in kinds]

    def with_channels(self, changed: list[LoggedChannel]) -> "SimulatedLog":
        """The log with these channels in place of those of the same names."""
        by_name = {channel.name: channel for channel in (*self.channels, *changed)}
        return replace(self, channels=tuple(by_name.values()))

    @property
    def failures(self) -> dict[str, Mask]:
        """For each channel that fails, the records in which it does."""
        return {one.name: one.failed for one in self.channels if one.failed is not None}

    @property
    def is_untouched(self) -> Mask:
        """The logged records in which no sensor has failed."""
        return np.logical_and.reduce([self.is_logged, *(~one for one in self.failures.values())])

    def columns(self) -> dict[str, Array]:
        """The logger's file, but for its times. NaN is missing."""
        return {
            name: values[self.is_logged]
            for channel in self.channels
            for name, values in channel.columns().items()
        }
