"""All the checks of one dataset, small enough to keep."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Mask, Times, evenly_spaced, plain
from ..dataset import Dataset
from ..errors import InputError
from ..selection.mast import Mast, mast_of
from ..selection.options import Selection
from ..selection.sensors import Sensor, shifted
from ..selection.surface import Surface
from ..selection.suspects import GRAVE, Disturbance, Suspects
from ..statistics.intervals import FEWEST_DAYS, days_in
from ..text import stamp
from .lag import late_sensors
from .neighbours import (
    BLOCK_HOURS,
    Ratios,
    by_sector,
    disturbances,
    medians_by,
    neighbour_ratios,
)
from .offsets import offset_sensors
from .stuck import stuck_sensors

_TIME_BLOCKS = 360
_DRAWN_POINTS = 2500


@dataclass(frozen=True, eq=False)
class Inspection:
    """Median ratios as inner height × sector and × block of time; the worst findings first.

    With two anemometers there are no ratios, and `lacks` says so.
    """

    lags: dict[Sensor, float]
    heights: Array
    disturbances: list[Disturbance]
    by_sector: Array
    time_edges: Times | None
    by_time: Array
    lacks: str = ""

    def to_dict(self) -> dict[str, Any]:
        return plain(
            {
                "disturbances": [
                    {
                        "height_m": one.height,
                        "excess": one.excess,
                        "records": one.records,
                        "stuck": one.stuck or None,
                        "sector": one.sector and str(one.sector),
                        "start": None if one.start is None else stamp(one.start),
                        "end": None if one.end is None else stamp(one.end),
                    }
                    for one in self.disturbances
                ],
                "lags_min": {str(sensor): minutes for sensor, minutes in self.lags.items()},
                "warnings": [self.lacks] if self.lacks else [],
            }
        )


def _ratios(mast: Mast, lags: dict[Sensor, float]) -> Ratios:
    """With the lags taken out, whose scatter would hide a wake."""
    in_step = shifted(mast.dataset, {str(sensor): -minutes for sensor, minutes in lags.items()})
    return neighbour_ratios(in_step, mast.heights)


def _weight(one: Disturbance) -> float:
    return -abs(one.excess) * np.sqrt(one.records)


def inspect_instruments(mast: Mast) -> Inspection:
    """On all records at the chosen heights: a filter must not hide the fault that it is for."""
    lags, nothing = late_sensors(mast.dataset, mast.heights), np.empty((0, 0))
    stuck = stuck_sensors(mast.dataset)
    try:
        ratios = _ratios(mast, lags)
    except InputError as error:
        return Inspection(lags, np.empty(0), stuck, nothing, None, nothing, str(error))
    found = [
        *offset_sensors(mast.dataset, mast.heights),
        *stuck,
        *sorted(disturbances(ratios), key=_weight),
    ]
    sectors = np.stack(
        [by_sector(*pair) for pair in zip(ratios.values, ratios.direction, strict=True)]
    )
    edges, in_time = None, nothing
    if (time := ratios.time) is not None:
        origin, shortest = time[0].astype("datetime64[D]"), np.timedelta64(BLOCK_HOURS, "h")
        length = shortest * (1 + (time[-1] - origin) // (shortest * _TIME_BLOCKS))
        block = (time - origin) // length
        edges = origin + np.arange(block[-1] + 2) * length
        in_time = np.stack([medians_by(row, block, block[-1] + 1, 1) for row in ratios.values])
    return Inspection(lags, ratios.heights, found, sectors, edges, in_time)


def suspects_of(dataset: Dataset, surface: Surface) -> Suspects:
    """What the checks hold against the anemometers that are clear of a canopy.

    Inside one the profile is no log law, and differs with every direction.
    """
    heights = mast_of(dataset, Selection()).heights
    heights = surface.clear(heights) if surface.clear(heights).size > 1 else heights
    # Over a day or two, weather that mixes downward passes for a lag.
    lags = late_sensors(dataset, heights) if days_in(dataset.time) >= FEWEST_DAYS else {}
    in_step = shifted(dataset, {str(sensor): -minutes for sensor, minutes in lags.items()})
    offsets, found = offset_sensors(in_step, heights), []
    # Without it, or its neighbours would take the blame for its changes.
    heights = np.setdiff1d(heights, [one.height for one in offsets])
    if heights.size >= 3:
        every = disturbances(neighbour_ratios(in_step, heights))
        found = [one for one in (_top_wake(one, heights) for one in every) if one.is_grave]
    return Suspects((*offsets, *stuck_sensors(dataset), *sorted(found, key=_weight)), lags)


def _top_wake(one: Disturbance, heights: Array) -> Disturbance:
    """A wake at the top anemometer shows as a sector in which the one below it reads high."""
    if not (one.sector and one.height == heights[-2] and one.excess >= GRAVE and heights.size > 3):
        return one
    weight = np.log(heights[-2] / heights[-3]) / np.log(heights[-1] / heights[-3])
    excess = max(-one.excess / (1 + one.excess) / weight, -0.75)
    return one._replace(height=float(heights[-1]), excess=float(excess))


class Readings(NamedTuple):
    """Some of one anemometer's ratios, and which of them lie in a finding about it."""

    ratio: Array
    direction: Array
    time: Times | None
    disturbed: Mask


def readings(mast: Mast, inspection: Inspection, height: float) -> Readings:
    ratios = _ratios(mast, inspection.lags)
    i = ratios.heights.tolist().index(height)
    rows = np.flatnonzero(np.isfinite(ratios.values[i]))
    rows = rows[evenly_spaced(rows.size, _DRAWN_POINTS)]
    direction, time = ratios.direction[i, rows], None if ratios.time is None else ratios.time[rows]
    disturbed = np.zeros(rows.size, bool)
    for one in (one for one in inspection.disturbances if one.concerns([height], None)):
        disturbed |= one.holds(direction, time)
    return Readings(ratios.values[i, rows], direction, time, disturbed)
