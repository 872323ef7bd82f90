"""The turbulence intensity σu/U, by height and by wind speed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, percentiles, ratio
from ..dataset import Dataset
from ..errors import InputError
from ..selection.records import Records
from .groups import GroupEstimates, means_by_height

LEAST_SPEED = 3.0
"""In m/s. In a weaker wind σu/U grows without limit, and would rule a mean."""
STRONG_WIND = 10.0
"""Above this speed in m/s the air is near neutral, and the intensity is the surface's."""
FEWEST_IN_CLASS = 10
"""The 90th percentile of fewer records would be their greatest value."""
_FASTEST_CLASS = 60
"""In m/s. No mean wind at a mast is faster."""


@dataclass(frozen=True, eq=False)
class Intensities:
    """Intensities, as fractions, at the `heights` that have σu.

    `mean` (height × 1) and `median` are of the records with at least LEAST_SPEED. `by_speed` and
    `ninetieth`, the 90th percentile, are height × class, in classes of 1 m/s around `speeds`.
    A class of under FEWEST_IN_CLASS records has NaN, and so has a `strong_median` of so few.
    """

    heights: Array
    mean: GroupEstimates
    median: Array
    strong_median: Array
    speeds: Array
    by_speed: GroupEstimates
    ninetieth: Array

    def to_dict(self) -> dict[str, Any]:
        return {
            "records": max(self.mean.count_at(row, 0) for row in range(self.heights.size)),
            "least_speed_m_s": LEAST_SPEED,
            "strong_wind_m_s": STRONG_WIND,
            "by_height": {f"{z:g}": self._entry(row) for row, z in enumerate(self.heights)},
        }

    def _entry(self, row: int) -> dict[str, Any]:
        by_speed = {
            f"{speed:g}": self.by_speed.entry("mean", row, i) | {"p90": self.ninetieth[row, i]}
            for i, speed in enumerate(self.speeds)
            if np.isfinite(self.ninetieth[row, i])
        }
        return self.mean.entry("mean", row, 0) | {
            "median": self.median[row],
            "strong_wind_median": self.strong_median[row],
            "by_speed": by_speed,
        }


def _percentile(values: Array, level: float) -> float:
    return float(np.percentile(values, level)) if values.size >= FEWEST_IN_CLASS else np.nan


def turbulence(dataset: Dataset, records: Records) -> Intensities:
    """The selected records' σu/U, each height from its own records and classed by its own speed."""
    sigu = dataset["sigu"]
    has_sigu = np.isin(records.heights, sigu.heights)
    if not has_sigu.any():
        raise InputError(
            "The turbulence intensity needs the speed’s standard deviation σu at a chosen height."
        )
    heights = records.heights[has_sigu]
    speed = records.speed[has_sigu]
    intensity = ratio(sigu.at_each(heights).take(records.rows, axis=1), speed)
    # A σu of 0 is a sensor that stands still, or a logger's mark for no value.
    usable = intensity > 0
    windy = usable & (speed >= LEAST_SPEED)
    if not windy.any():
        raise InputError(f"No selected record has σu in a wind of {LEAST_SPEED:g} m/s or more.")

    # Class 0 is the calm, under 0.5 m/s, and is left out with the unusable records.
    classes = np.where(usable & (speed < _FASTEST_CLASS), speed + 0.5, 0).astype(np.intp)
    count = int(classes.max())
    by_height = [
        means_by_height(records.time, own - 1, count, series[None], own[None] > 0)
        for series, own in zip(intensity, classes, strict=True)
    ]
    by_speed = GroupEstimates(*(np.vstack(part) for part in zip(*by_height, strict=True)))
    is_thin = by_speed.records < FEWEST_IN_CLASS
    ninetieth = [
        [_percentile(series[own == number], 90) for number in range(1, count + 1)]
        for series, own in zip(intensity, classes, strict=True)
    ]
    strong = usable & (speed > STRONG_WIND)
    one_group = np.zeros(len(records), np.intp)
    return Intensities(
        heights=heights,
        mean=means_by_height(records.time, one_group, 1, intensity, windy).within(0),
        median=percentiles(np.where(windy, intensity, np.nan), [50])[0],
        strong_median=np.array(
            [_percentile(series[own], 50) for series, own in zip(intensity, strong, strict=True)]
        ),
        speeds=np.arange(1.0, count + 1),
        by_speed=GroupEstimates(
            value=np.where(is_thin, np.nan, by_speed.value),
            low=np.where(is_thin, np.nan, by_speed.low),
            high=np.where(is_thin, np.nan, by_speed.high),
            records=by_speed.records,
        ).within(0),
        ninetieth=np.array(ninetieth),
    )
