"""Sensors by name, and the correction of their clocks, which leaves the dataset as it was."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..dataset import Dataset, Levels
from ..errors import EmptySelectionError
from ..keeping import kept_with_dataset
from ..text import exact


class SensorKind(NamedTuple):
    name: str
    symbol: str
    quantities: tuple[str, ...]
    """All that shares its clock."""


SENSORS = {
    "ws": SensorKind("anemometer", "U", ("ws", "wd", "sigu", "sigwd")),
    "ustar": SensorKind("flux system", "u∗", ("ustar", "wt", "inverse_l", "sigw", "sigv", "sigT")),
    "T": SensorKind("thermometer", "T", ("T",)),
}
"""By the quantity that names a sensor."""

_NAME = re.compile(rf"({'|'.join(SENSORS)})_(\d+(?:\.\d+)?)m")


class Sensor(NamedTuple):
    quantity: str
    height: float

    def __str__(self) -> str:
        return f"{self.quantity}_{exact(self.height)}m"

    @property
    def label(self) -> str:
        return f"{SENSORS[self.quantity].name} at {self.height:g} m"

    @property
    def short_label(self) -> str:
        return f"{SENSORS[self.quantity].symbol} {self.height:g} m"

    @classmethod
    def named(cls, name: str) -> "Sensor":
        if not (match := _NAME.fullmatch(name)):
            raise ValueError("name a sensor as ws_10m, ustar_3m or T_2m")
        return cls(match[1], float(match[2]))


def shifted(dataset: Dataset, minutes: Mapping[str, float]) -> Dataset:
    """With some sensors' values moved later by so many minutes; earlier if negative."""
    return _latest_shifted(dataset, dict(minutes)) if minutes else dataset


def _shifted(dataset: Dataset, minutes: dict[str, float]) -> Dataset:
    quantities, time = dict(dataset.quantities), dataset.time
    for name, shift in minutes.items():
        sensor, keys = Sensor.named(name), (f"shift.{name}",)
        if time is None or sensor.height not in dataset[sensor.quantity]:
            lacking = "times" if time is None else sensor.label
            raise EmptySelectionError(f"Cannot shift {name}: the dataset has no {lacking}.", keys)
        wanted = time - np.timedelta64(round(shift * 60_000), "ms")
        source = np.searchsorted(time, wanted).clip(max=time.size - 1)
        exists = time[source] == wanted
        if not exists.any():
            raise EmptySelectionError(
                f"Cannot shift {name} by {shift:g} min: no record would meet another’s time.", keys
            )
        for quantity in SENSORS[sensor.quantity].quantities:
            if sensor.height in dataset[quantity]:
                levels = quantities[quantity]
                values = levels.values.copy()
                moved = np.where(exists, levels.at(sensor.height)[source], np.nan)
                values[levels.heights == sensor.height] = moved
                quantities[quantity] = Levels(levels.heights, values)
    return replace(dataset, quantities=quantities)


# Kept, so that what is kept with the corrected dataset is found again. Only one, as it is a copy.
_latest_shifted = kept_with_dataset(_shifted, most=1)
