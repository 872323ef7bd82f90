"""One estimate of a site's z0 and d, with its range and what it rests on."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from ..arrays import Index, plain
from ..physics.terrain import terrain_of
from ..statistics.intervals import (
    Interval,
)

Displacement = Literal["open", "given", "canopy", "fitted", "guessed", "unknown"]

DISPLACEMENTS: dict[Displacement, str] = {
    "open": "d = 0 on open ground",
    "given": "d as given",
    "canopy": "d = 0.7 of the canopy’s height",
    "fitted": "d where the heights agree best",
    "guessed": "d not determined, and taken as 7 z₀",
    "unknown": "d not determined, and taken as 0",
}
FEWEST_RECORDS = 20


class Basis(NamedTuple):
    """What an estimate uses. Without a `flux_height`, the shape of the profile alone."""

    heights: tuple[float, ...]
    flux_height: float | None
    displacement: Displacement
    d: float
    zeta_limit: float
    windiest: float
    """The share of the records, by speed, that is used."""
    psi: str
    by_day: bool = False
    """Whether only the half of the day with the least shear is used."""
    sublayer: float = 0.0
    """The height of the canopy whose roughness sublayer is allowed for, if any is."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """z0 and d are NaN where the data cannot tell; `lack` says why there is no z0."""

    basis: Basis
    rows: Index = field(default_factory=lambda: np.empty(0, np.intp))
    z0: float = np.nan
    d: float = np.nan
    z0_range: Interval | None = None
    d_range: Interval | None = None
    z0_interval: Interval | None = None
    spread: float = np.nan
    eased: bool = False
    """Whether the limits on wind and stability were eased to find records."""
    corrected: bool = False
    """Whether the stability is known."""
    lack: str = ""

    @property
    def records(self) -> int:
        return self.rows.size

    @property
    def method(self) -> str:
        how = "the log law through the mean profile of strong winds"
        how += " in the twelve hours of least shear" * self.basis.by_day
        if self.basis.flux_height is not None:
            how = f"sums of U and of u∗ at {self.basis.flux_height:g} m"
        return f"{how}, with {DISPLACEMENTS[self.basis.displacement]}"

    def to_dict(self) -> dict[str, Any]:
        terrain = None if self.lack else terrain_of(self.z0)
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
                "terrain": terrain and str(terrain),
                "davenport_class": terrain and terrain.number,
                "flags": [self.lack] if self.lack else [],
            }
        )
