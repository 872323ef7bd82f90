"""The stability classes and the Richardson number, through the day."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import SPREAD_AND_MEDIAN, Array, Index, percentiles
from ..errors import InputError
from ..physics.fluxes import CRITICAL_RI
from ..physics.profile_method import Layer
from ..physics.stability import CLASSES, NEEDS_STABILITY, NO_CLASS, class_index, richardson_of
from ..selection.mast import Mast
from ..selection.records import Records
from .groups import HOURS_IN_DAY, GroupEstimates, Groups, by_hour, hour_of

KINDS = ("beyond-unstable", *CLASSES, "beyond-stable", "unknown")
"""The classes, what lies beyond them on each side, and the records without an L."""
RI_EDGES = np.linspace(-0.5, 0.5, 21)
"""Of the histogram of Ri."""


@dataclass(frozen=True, eq=False)
class Stabilities:
    """Shares of the selected records in each of KINDS, as kind × group.

    z/L is quoted at `height`. L is `estimated` by the profile method, `from_richardson`, or else
    measured.
    """

    source: str
    height: float
    estimated: bool
    from_richardson: bool
    whole: GroupEstimates
    by_hour: GroupEstimates | None

    def share(self, kind: str) -> float:
        """The share of all selected records that are of one of KINDS."""
        return float(self.whole.value[KINDS.index(kind), 0])

    def to_dict(self) -> dict[str, Any]:
        classes = {}
        for i, kind in enumerate(KINDS):
            share, interval = self.whole.at(i, 0)
            hours = None if self.by_hour is None else self.by_hour.value[i]
            classes[kind] = {"share": share, "interval": interval, "by_hour": hours}
        return {"source": self.source, "estimated": self.estimated, "classes": classes}


def stabilities(mast: Mast, records: Records) -> Stabilities:
    """How often the selected records are in each stability class, in all and by hour."""
    if mast.stability is None or records.inverse_l is None:
        raise InputError(f"Stability needs {NEEDS_STABILITY}.")
    index = class_index(records.inverse_l)
    is_beyond = index == NO_CLASS
    masks = {key: index == i for i, key in enumerate(CLASSES)}
    masks["beyond-unstable"] = is_beyond & (records.inverse_l < 0)
    masks["beyond-stable"] = is_beyond & (records.inverse_l > 0)
    masks["unknown"] = index < 0
    is_of_kind = np.array([masks[kind] for kind in KINDS])

    every = np.ones(len(records), bool)
    hourly = None
    if records.time is not None:
        hourly = by_hour(records.time, every).means(is_of_kind).within(0, 1)
    return Stabilities(
        source=mast.stability.source,
        height=mast.stability.height,
        estimated=mast.has_estimated_l,
        from_richardson=mast.stability.from_richardson,
        whole=Groups.whole(records.time, every).means(is_of_kind).within(0, 1),
        by_hour=hourly,
    )


@dataclass(frozen=True, eq=False)
class RichardsonNumbers:
    """The gradient Richardson numbers of the selected records."""

    layer: Layer
    median: float
    critical: GroupEstimates
    """The share at or above CRITICAL_RI, in which turbulence is expected to die."""
    counts: Index
    """Between RI_EDGES. The two outer bins take in all that lies beyond them."""
    by_hour: Array | None
    """The 15th, 50th and 85th percentiles × hour."""

    def to_dict(self) -> dict[str, Any]:
        median_by_hour = None
        if self.by_hour is not None:
            _, median_by_hour, _ = self.by_hour
        return self.critical.entry("critical_share") | {
            "speed_heights_m": self.layer.speed,
            "temperature_heights_m": self.layer.temperature,
            "median": self.median,
            "median_by_hour": median_by_hour,
        }


def richardson_numbers(mast: Mast, records: Records) -> RichardsonNumbers:
    """The distribution of Ri over the selected records, and its course through the day."""
    found = richardson_of(mast.dataset, mast.heights)
    ri = found.gradient[records.rows]
    known = np.isfinite(ri)
    if not known.any():
        raise InputError(f"No selected record has a Richardson number, which needs {found.layer}.")
    hourly = None
    if records.time is not None:
        hour = hour_of(records.time)
        hourly = np.hstack(
            [percentiles(ri[None, hour == h], SPREAD_AND_MEDIAN) for h in range(HOURS_IN_DAY)]
        )
    bin_index = np.searchsorted(RI_EDGES[1:-1], ri[known], "right")
    return RichardsonNumbers(
        layer=found.layer,
        median=float(np.median(ri[known])),
        critical=Groups.whole(records.time, known).means(ri >= CRITICAL_RI).within(0, 1),
        counts=np.bincount(bin_index, minlength=RI_EDGES.size - 1),
        by_hour=hourly,
    )
