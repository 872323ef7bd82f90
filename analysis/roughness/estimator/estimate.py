"""One estimate of a site's z0 and d, with its range and what it rests on."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...arrays import Index, plain
from ...physics.surface_layer import D_OVER_H, Z0_OVER_H
from ...physics.terrain import VERY_SMOOTH_Z0, terrain_in_words, terrain_of
from ...statistics.intervals import Interval
from ..findings import NoZ0
from .basis import Basis, Displacement

_DISPLACEMENTS: dict[Displacement, str] = {
    "open": "d = 0 on open ground",
    "given": "d as given",
    "canopy": f"d = {D_OVER_H} of the canopy’s height",
    "fitted": "d where the heights agree best",
    "guessed": f"d not determined, and taken as {D_OVER_H / Z0_OVER_H:.0f} z₀",
    "unknown": "d not determined, and taken as 0",
}


@dataclass(frozen=True, eq=False)
class Estimate:
    """z0 and d in metres. They are NaN where the data cannot tell."""

    basis: Basis
    """Its `d` is the one that z0 was computed with, even where that is only a stand-in."""
    rows: Index = field(default_factory=lambda: np.empty(0, np.intp))
    """The records that are used, by their places in the dataset."""
    z0: float = np.nan
    d: float = np.nan
    """NaN where `basis.d` is only a stand-in."""
    z0_interval: Interval | None = None
    d_interval: Interval | None = None
    """The 95 % intervals, which hold the error of sampling alone. None with too few days."""
    z0_range: Interval | None = None
    d_range: Interval | None = None
    """What a user should quote: see `ranging.py`."""
    spread: float = np.nan
    """The standard deviation of ln z0 over the heights."""
    eased: bool = False
    """Whether the limits on wind and stability were eased to find records."""
    has_stability: bool = False
    """Whether L is known, so that the records could be chosen and corrected by it."""
    has_suspect_sensor: bool = False
    """Whether a sensor with a lasting fault had to be used, for lack of another."""
    is_sea: bool = False
    """Whether the user has stated that the surface is open water."""
    lack: NoZ0 | None = None
    """Why there is no z0."""

    @property
    def highest_d(self) -> float:
        """The upper end of d's range; 0 if it has none."""
        return max(self.d_range or [0])

    @property
    def records(self) -> int:
        return self.rows.size

    @property
    def method(self) -> str:
        """How it was found, in words."""
        if self.basis.flux_height is not None:
            how = f"sums of U and of u∗ at {self.basis.flux_height:g} m"
        else:
            how = "the log law through the mean profile of strong winds"
            if self.basis.least_sheared_hours:
                how += " in the twelve hours of least shear"
        displacement = _DISPLACEMENTS[self.basis.displacement]
        if self.basis.displacement == "open" and self.highest_d > 0:
            displacement = "d taken as 0"
        elif self.basis.displacement == "open" and (self.is_sea or self.z0 < VERY_SMOOTH_Z0):
            displacement = "d = 0"
        return f"{how}, with {displacement}"

    @property
    def terrain(self) -> str | None:
        """What such a z0 means on land. The sea has no class."""
        return None if self.lack or self.is_sea else terrain_in_words(self.z0)

    def to_dict(self) -> dict[str, Any]:
        return plain(
            {
                "z0_m": self.z0,
                "z0_range_m": self.z0_range,
                "z0_interval_m": self.z0_interval,
                "d_m": self.d,
                "d_range_m": self.d_range,
                "method": self.method,
                "records": self.records,
                "heights_m": self.basis.heights,
                "flux_height_m": self.basis.flux_height,
                "terrain": self.terrain,
                "davenport_class": terrain_of(self.z0).number if self.terrain else None,
                "flags": [str(self.lack)] if self.lack else [],
            }
        )
