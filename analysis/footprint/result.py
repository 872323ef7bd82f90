"""Every record's footprint, and its reach by sector and stability."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..arrays import SPREAD, Array, Mask, Times, plain
from ..errors import InputError
from ..physics.directions import Compass
from ..physics.stability import CLASSES, NO_CLASS, class_index
from ..selection.records import Records
from ..statistics.intervals import FEWEST_DAYS, Interval, days_in, median_interval
from ..text import counted
from .conditions import Conditions
from .models import LIMITS, MODELS, Air, Footprint, broken_limits
from .source_area import SourceArea, source_area

DISTANCES = ("x_peak", "x_50", "x_80")
FEWEST_RECORDS = 5
"""A sector or a class with fewer has no median."""
FEWEST_FOR_INTERVAL = 10

STABILITIES = {
    "free-convection": ("Convective", "−50 < L < 0 m"),
    **{key: (one.name, one.lengths) for key, one in CLASSES.items()},
    "extremely-stable": ("Extremely stable", "0 < L < 10 m"),
}
"""Gryning's classes, and the records beyond each end of them."""
SIDES = ("unstable", "neutral", "stable")
"""Parted at |L| = 500 m. A sector has too few records for finer classes."""

INCOMPLETE = "incomplete"
TEXTS = {INCOMPLETE: "L or the wind speed is missing"} | {k: v.text for k, v in LIMITS.items()}


class Reach(NamedTuple):
    """Medians of `DISTANCES` over some records with their intervals, and the spread of x_80."""

    records: int
    medians: Array
    intervals: tuple[Interval | None, ...]
    spread: Array

    def to_dict(self) -> dict[str, Any]:
        return plain(
            {
                "records": self.records,
                **{f"{name}_m": x for name, x in zip(DISTANCES, self.medians, strict=True)},
                **{f"{n}_interval_m": x for n, x in zip(DISTANCES, self.intervals, strict=True)},
                "x_80_spread_m": self.spread if np.isfinite(self.spread).all() else None,
            }
        )


def distances_of(footprints: Footprint) -> Array:
    return np.array([footprints.peak, footprints.reach(0.5), footprints.reach(0.8)])


@dataclass(frozen=True, eq=False)
class Footprints:
    """`distances` (`DISTANCES` × record) are NaN where the model has none.

    `broken` has the records that break each limit, and `used` those that the summaries take.
    """

    model: str
    conditions: Conditions
    compass: Compass
    time: Times | None
    direction: Array
    distances: Array
    broken: dict[str, Mask]
    used: Mask

    @property
    def counts(self) -> dict[str, int]:
        """How many records break each limit that any does, the commonest first."""
        counts = {key: int(hit.sum()) for key, hit in self.broken.items() if hit.any()}
        return dict(sorted(counts.items(), key=lambda item: -item[1]))

    @property
    def flags(self) -> list[str]:
        return [
            f"In {counted(count, 'record')} {TEXTS[key]}: "
            + ("kept, and less sure." if is_tolerated(key) else "left out.")
            for key, count in self.counts.items()
        ]

    def reach(self, which: Mask, fewest: int = FEWEST_RECORDS) -> Reach:
        rows = np.flatnonzero(which & self.used)
        if rows.size < fewest:
            return Reach(rows.size, np.full(3, np.nan), (None,) * 3, np.full(2, np.nan))
        found, time = self.distances[:, rows], self._times_for_interval(which & self.used)
        intervals = tuple(median_interval(one, time, positive=True) for one in found)
        return Reach(
            rows.size, np.median(found, axis=1), intervals, np.percentile(found[2], SPREAD)
        )

    def _times_for_interval(self, which: Mask) -> Times | None:
        return None if self.time is None or which.sum() < FEWEST_FOR_INTERVAL else self.time[which]

    @cached_property
    def whole(self) -> Reach:
        return self.reach(self.used, 1)

    @property
    def has_stability(self) -> bool:
        return "stability" not in self.conditions.stand_ins

    @cached_property
    def by_stability(self) -> dict[str, Reach]:
        inverse_l = self.conditions.air.inverse_l
        index = class_index(inverse_l)
        place = np.where(index == NO_CLASS, np.where(inverse_l < 0, 0, NO_CLASS + 1), index + 1)
        groups = enumerate(STABILITIES if self.has_stability else ())
        return {key: self.reach(place == i) for i, key in groups}

    @cached_property
    def by_sector(self) -> list[tuple[Reach, dict[str, Reach]]]:
        """For each sector, all its records and then each of `SIDES`. Empty without directions."""
        sector, inverse_l = self.compass.index(self.direction), self.conditions.air.inverse_l
        side = 1 + np.sign(inverse_l) * (np.abs(inverse_l) >= 1 / 500)
        sides = list(enumerate(SIDES if self.has_stability else ()))
        return [
            (
                self.reach(sector == i),
                {k: self.reach((sector == i) & (side == j)) for j, k in sides},
            )
            for i in range(len(self.compass) * bool((sector >= 0).any()))
        ]

    def require_records(self) -> None:
        if not self.used.any():
            cause = next(key for key in self.counts if not is_tolerated(key))
            raise InputError(
                f"No record has a footprint: in {self.counts[cause]:,} of {self.used.size:,}, "
                f"{TEXTS[cause]}. The sensor is at {self.conditions.height:g} m, and d is "
                f"{self.conditions.ground.d:.3g} m."
            )

    def typical(self) -> Air:
        """One case: the median of each quantity."""
        self.require_records()
        air = self.conditions.air.take(self.used)._asdict()
        present = {name: values[np.isfinite(values)] for name, values in air.items()}
        return Air.of(**{name: np.median(one) for name, one in present.items() if one.size})

    def source_area(self) -> SourceArea:
        self.require_records()
        mapped = self.used & np.isfinite(self.direction)
        if not mapped.any():
            raise InputError("A source area needs the wind’s direction, and the records have none.")
        enough = days_in(self._times_for_interval(mapped)) >= FEWEST_DAYS
        air = self.conditions.air.take(mapped)
        return source_area(MODELS[self.model], air, self.direction[mapped], intervals=enough)

    def to_dict(self) -> dict[str, Any]:
        ground, arcs, centres = self.conditions.ground, self.compass.arcs, self.compass.centres
        sectors = [
            {
                "direction_deg": centres[i],
                "from_deg": arcs[i].start,
                "to_deg": arcs[i].end,
                **reach.to_dict(),
                "stability": {key: one.to_dict() for key, one in sides.items()},
            }
            for i, (reach, sides) in enumerate(self.by_sector)
        ]
        return plain(
            {
                "model": self.model,
                **self.whole.to_dict(),
                "selected": self.used.size,
                "sensor_height_m": self.conditions.height,
                "d_m": ground.d,
                "d_from": ground.d_from,
                "z0_m": ground.z0,
                "z0_from": ground.z0_from or None,
                "sectors": sectors,
                "stability": {key: one.to_dict() for key, one in self.by_stability.items()},
                "outside_limits": self.counts,
                "flags": self.flags,
                "stand_ins": list(self.conditions.stand_ins.values()),
            }
        )


def is_tolerated(key: str) -> bool:
    return key in LIMITS and LIMITS[key].tolerated


def footprints(
    model: str, conditions: Conditions, records: Records, compass: Compass
) -> Footprints:
    distances = distances_of(MODELS[model].footprint(conditions.air))
    broken = broken_limits(MODELS[model], conditions.air)
    outside = np.logical_or.reduce([hit for key, hit in broken.items() if not is_tolerated(key)])
    broken[INCOMPLETE] = ~np.isfinite(distances).all(axis=0) & ~outside
    used = ~outside & ~broken[INCOMPLETE]
    broken = {key: hit & used if is_tolerated(key) else hit for key, hit in broken.items()}
    return Footprints(
        model, conditions, compass, records.time, records.direction, distances, broken, used
    )
