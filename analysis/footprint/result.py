"""Every record's footprint, and its reach by sector and stability."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..arrays import SPREAD, Array, Mask, Times, plain
from ..errors import InputError
from ..physics.directions import Compass
from ..physics.stability import CLASSES, NO_CLASS, StabilityClass, class_index
from ..selection.records import Records
from ..statistics.intervals import Interval, allows_interval, median_interval
from .conditions import Conditions
from .findings import D_ORIGINS, LIMIT_CLAUSES, Z0_ORIGINS, NeutralAirAssumed, RecordsOutsideLimit
from .limits import broken_limits, is_tolerated
from .models import MODELS, Air, LimitCode
from .source_area import SourceArea, source_area

FEWEST_RECORDS = 5
"""A sector or a class with fewer has no median."""
FEWEST_FOR_INTERVAL = 10
"""Two records for each block of the jackknife."""

STABILITIES = {
    "free-convection": StabilityClass("Convective", "−50 < L < 0 m"),
    **CLASSES,
    "extremely-stable": StabilityClass("Extremely stable", "0 < L < 10 m"),
}
"""Gryning's classes, and the records beyond each end of them."""

NEUTRAL_BEYOND_M = 500
"""The |L| beyond which air is neutral, as in Gryning's classes."""


class Distances(NamedTuple):
    """Each record's distances upwind in metres, which are NaN where the model has none.

    The footprint peaks at `x_peak`, and 50 and 80 % of the flux arise within `x_50` and `x_80`.
    """

    x_peak: Array
    x_50: Array
    x_80: Array


class MedianDistance(NamedTuple):
    """In metres, with its 95 % interval."""

    median: float
    interval: Interval | None


class Reach(NamedTuple):
    """The median distances of some records. `spread` is that of their own x_80, in metres."""

    records: int
    x_peak: MedianDistance
    x_50: MedianDistance
    x_80: MedianDistance
    spread: Interval | None

    def to_dict(self) -> dict[str, Any]:
        return plain(
            {
                "records": self.records,
                "x_peak_m": self.x_peak.median,
                "x_50_m": self.x_50.median,
                "x_80_m": self.x_80.median,
                "x_peak_interval_m": self.x_peak.interval,
                "x_50_interval_m": self.x_50.interval,
                "x_80_interval_m": self.x_80.interval,
                "x_80_spread_m": self.spread,
            }
        )


class SectorReach(NamedTuple):
    """The reach of all of a sector's records, and of its unstable, neutral and stable ones.

    A sector has too few records for finer classes. Without stability, `by_stability` is empty.
    """

    whole: Reach
    by_stability: dict[str, Reach]


@dataclass(frozen=True, eq=False)
class Footprints:
    """`broken` has the records that break each limit, and `used` those that the summaries take."""

    model: str
    conditions: Conditions
    compass: Compass
    time: Times | None
    direction: Array
    distances: Distances
    broken: dict[LimitCode, Mask]
    used: Mask

    @property
    def counts(self) -> dict[LimitCode, int]:
        """How many records break each limit, the commonest first. Unbroken limits are left out."""
        counts = {limit: int(hit.sum()) for limit, hit in self.broken.items() if hit.any()}
        commonest_first = sorted(counts, key=lambda limit: -counts[limit])
        return {limit: counts[limit] for limit in commonest_first}

    def commonest_exclusion(self) -> LimitCode:
        """The limit that leaves out the most records. At least one record must be left out."""
        return next(limit for limit in self.counts if not is_tolerated(limit))

    @property
    def flags(self) -> list[RecordsOutsideLimit]:
        return [
            RecordsOutsideLimit(limit, count, kept=is_tolerated(limit))
            for limit, count in self.counts.items()
        ]

    def reach(self, which: Mask, fewest: int = FEWEST_RECORDS) -> Reach:
        """The reach of the used records among `which`; NaN if they are fewer than `fewest`."""
        chosen = which & self.used
        count = int(chosen.sum())
        if count < fewest:
            missing = MedianDistance(math.nan, None)
            return Reach(count, x_peak=missing, x_50=missing, x_80=missing, spread=None)

        rows = np.flatnonzero(chosen)
        time = self._times_for_interval(chosen)

        def median_of(distances: Array) -> MedianDistance:
            own = distances[rows]
            return MedianDistance(float(np.median(own)), median_interval(own, time, positive=True))

        low, high = np.percentile(self.distances.x_80[rows], SPREAD).tolist()
        return Reach(
            count,
            x_peak=median_of(self.distances.x_peak),
            x_50=median_of(self.distances.x_50),
            x_80=median_of(self.distances.x_80),
            spread=(low, high),
        )

    def _times_for_interval(self, which: Mask) -> Times | None:
        """The times of some records; None if they are too few for an interval."""
        if self.time is None or which.sum() < FEWEST_FOR_INTERVAL:
            return None
        return self.time[which]

    @cached_property
    def whole(self) -> Reach:
        return self.reach(self.used, fewest=1)

    @property
    def has_stability(self) -> bool:
        return not self.conditions.assumes(NeutralAirAssumed)

    @cached_property
    def by_stability(self) -> dict[str, Reach]:
        """The reach in each of `STABILITIES`; empty without stability."""
        if not self.has_stability:
            return {}
        inverse_l = self.conditions.air.inverse_l
        index = class_index(inverse_l)
        members = {key: index == i for i, key in enumerate(CLASSES)}
        members["free-convection"] = (index == NO_CLASS) & (inverse_l < 0)
        members["extremely-stable"] = (index == NO_CLASS) & (inverse_l > 0)
        return {key: self.reach(members[key]) for key in STABILITIES}

    @cached_property
    def by_sector(self) -> list[SectorReach]:
        """The reach in each sector; empty if no record has a direction."""
        sector = self.compass.index(self.direction)
        if not (sector >= 0).any():
            return []
        classes = {}
        if self.has_stability:
            inverse_l = self.conditions.air.inverse_l
            classes = {
                "unstable": inverse_l <= -1 / NEUTRAL_BEYOND_M,
                "neutral": np.abs(inverse_l) < 1 / NEUTRAL_BEYOND_M,
                "stable": inverse_l >= 1 / NEUTRAL_BEYOND_M,
            }
        reaches = []
        for i in range(len(self.compass)):
            in_sector = sector == i
            by_class = {key: self.reach(in_sector & members) for key, members in classes.items()}
            reaches.append(SectorReach(self.reach(in_sector), by_class))
        return reaches

    def require_records(self) -> None:
        """Raises an InputError that names the commonest cause, if no record is used."""
        if not self.used.any():
            limit = self.commonest_exclusion()
            raise InputError(
                f"No record has a footprint: in {self.counts[limit]:,} of {self.used.size:,}, "
                f"{LIMIT_CLAUSES[limit]}. The sensor is at {self.conditions.height:g} m, and d is "
                f"{self.conditions.ground.d:.3g} m."
            )

    def require_sectors(self) -> None:
        """Raises an InputError unless there is a reach by sector."""
        self.require_records()
        if not self.by_sector:
            raise InputError(
                "The reach by sector needs the wind’s direction, and the records have none."
            )

    def typical(self) -> Air:
        """One record, with the median of each quantity over the used records."""
        self.require_records()
        medians = {}
        for name, values in self.conditions.air.take(self.used)._asdict().items():
            present = values[np.isfinite(values)]
            if present.size:
                medians[name] = np.median(present)
        return Air.of(**medians)

    def source_area(self) -> SourceArea:
        """The mean footprint of the used records that have a direction."""
        self.require_records()
        mapped = self.used & np.isfinite(self.direction)
        if not mapped.any():
            raise InputError("A source area needs the wind’s direction, and the records have none.")
        return source_area(
            MODELS[self.model],
            self.conditions.air.take(mapped),
            self.direction[mapped],
            intervals=allows_interval(self._times_for_interval(mapped)),
        )

    def to_dict(self) -> dict[str, Any]:
        ground = self.conditions.ground
        arcs = self.compass.arcs
        sectors = [
            {
                "direction_deg": self.compass.centres[i],
                "from_deg": arcs[i].start,
                "to_deg": arcs[i].end,
                **sector.whole.to_dict(),
                "stability": {key: one.to_dict() for key, one in sector.by_stability.items()},
            }
            for i, sector in enumerate(self.by_sector)
        ]
        return plain(
            {
                "model": self.model,
                **self.whole.to_dict(),
                "selected": self.used.size,
                "sensor_height_m": self.conditions.height,
                "d_m": ground.d,
                "d_from": D_ORIGINS[ground.d_origin],
                "z0_m": ground.z0,
                "z0_from": None if ground.z0_origin is None else Z0_ORIGINS[ground.z0_origin],
                "sectors": sectors,
                "stability": {key: one.to_dict() for key, one in self.by_stability.items()},
                "outside_limits": self.counts,
                "flags": [str(flag) for flag in self.flags],
                "stand_ins": [str(stand_in) for stand_in in self.conditions.stand_ins],
            }
        )


def footprints(
    model: str, conditions: Conditions, records: Records, compass: Compass
) -> Footprints:
    """Each record's footprint by one of `MODELS`, and the limits that it breaks."""
    footprint = MODELS[model].footprint(conditions.air)
    distances = Distances(footprint.peak, footprint.reach(0.5), footprint.reach(0.8))
    broken = broken_limits(MODELS[model], conditions.air)

    excluded = np.zeros(len(records), bool)
    for limit, breaks in broken.items():
        if not is_tolerated(limit):
            excluded |= breaks
    has_distances = np.isfinite(distances).all(axis=0)
    broken["incomplete"] = ~has_distances & ~excluded
    used = has_distances & ~excluded

    # A record that is left out must not also be counted as kept.
    for limit in broken:
        if is_tolerated(limit):
            broken[limit] = broken[limit] & used
    return Footprints(
        model, conditions, compass, records.time, records.direction, distances, broken, used
    )
