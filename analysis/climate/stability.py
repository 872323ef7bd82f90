"""Stability through the day, the Richardson number, and the profile method beside a sonic."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import SPREAD_AND_MEDIAN, Array, Index, Mask, evenly_spaced, percentiles, ratio
from ..errors import InputError
from ..physics.profile_method import Layer, estimated_fluxes, layer_of
from ..physics.stability import (
    CLASSES,
    NEEDS_STABILITY,
    NO_CLASS,
    class_index,
    richardson_of,
    stability_of,
)
from ..selection.mast import Mast
from ..selection.options import Selection
from ..selection.records import Records
from ..statistics.intervals import BLOCKS, FEWEST_DAYS, Interval, block_index, days_in, jackknife
from .groups import Estimates, Groups, by_hour, hour_of

KINDS = ("beyond-unstable", *CLASSES, "beyond-stable", "unknown")
"""The classes, what lies beyond them on each side, and the records without an L."""
CRITICAL_RI = 0.2
RI_EDGES = np.linspace(-0.5, 0.5, 21)
WINDY = 3.0
"""From this speed in m/s, at its lowest anemometer, the profile method is at its best."""

_DRAWN = 1500


@dataclass(frozen=True, eq=False)
class Stabilities:
    """Shares of the selected records, as kind × group. z/L is quoted at `height`."""

    source: str
    height: float
    estimated: bool
    whole: Estimates
    by_hour: Estimates | None

    def to_dict(self) -> dict[str, Any]:
        def entry(i: int) -> dict[str, Any]:
            share, interval = self.whole.at(i, 0)
            hours = None if self.by_hour is None else self.by_hour.value[i]
            return {"share": share, "interval": interval, "by_hour": hours}

        classes = {key: entry(i) for i, key in enumerate(KINDS)}
        return {"source": self.source, "estimated": self.estimated, "classes": classes}


def stabilities(mast: Mast, records: Records) -> Stabilities:
    if mast.stability is None or records.inverse_l is None:
        raise InputError(f"Stability needs {NEEDS_STABILITY}.")
    index, time, every = class_index(records.inverse_l), records.time, np.ones(len(records), bool)
    beyond = np.where(records.inverse_l < 0, 0, NO_CLASS + 1)
    kind = np.select([index < 0, index == NO_CLASS], [len(KINDS) - 1, beyond], index + 1)
    member = kind == np.arange(len(KINDS))[:, None]
    hourly = None if time is None else by_hour(time, every).means(member).within(0, 1)
    whole = Groups.whole(time, every).means(member).within(0, 1)
    return Stabilities(mast.stability.source, mast.stability.height, mast.estimated, whole, hourly)


@dataclass(frozen=True, eq=False)
class RichardsonNumbers:
    """`counts` are between RI_EDGES, the outer bins being open. `by_hour` has the 15th, 50th and
    85th percentiles, and `critical` is the share in which turbulence is expected to die.
    """

    layer: Layer
    median: float
    critical: Estimates
    counts: Index
    by_hour: Array | None

    def to_dict(self) -> dict[str, Any]:
        return self.critical.entry("critical_share") | {
            "speed_heights_m": self.layer.speed,
            "temperature_heights_m": self.layer.temperature,
            "median": self.median,
            "median_by_hour": None if self.by_hour is None else self.by_hour[1],
        }


def richardson_numbers(mast: Mast, records: Records) -> RichardsonNumbers:
    found = richardson_of(mast.dataset, mast.heights)
    ri = found.gradient[records.rows]
    if not (known := np.isfinite(ri)).any():
        raise InputError(f"No selected record has a Richardson number, which needs {found.layer}.")
    hourly = None
    if records.time is not None:
        hour = hour_of(records.time)
        hourly = np.hstack([percentiles(ri[None, hour == h], SPREAD_AND_MEDIAN) for h in range(24)])
    return RichardsonNumbers(
        found.layer,
        float(np.median(ri[known])),
        Groups.whole(records.time, known).means((ri >= CRITICAL_RI).astype(float)).within(0, 1),
        np.bincount(
            np.searchsorted(RI_EDGES[1:-1], ri[known], "right"), minlength=RI_EDGES.size - 1
        ),
        hourly,
    )


class Agreement(NamedTuple):
    """Of the `records` with a measured u∗ and the method's inputs, it `solved` so many.

    `ratio` is the median of the estimated u∗ over the measured one.
    """

    records: int
    solved: int
    ratio: float
    interval: Interval | None
    quartiles: tuple[float, float]
    r: float
    same_sign: float
    """The share in which both are stable, or both unstable."""


@dataclass(frozen=True, eq=False)
class BesideSonic:
    """`measured` and `estimated` are u∗, w′T′ and z/L (× some of the solved records)."""

    layer: Layer
    height: float
    agreements: dict[str, Agreement]
    measured: Array
    estimated: Array
    windy: Mask

    def to_dict(self) -> dict[str, Any]:
        return {
            "sonic_height_m": self.height,
            "speed_heights_m": self.layer.speed,
            "temperature_heights_m": self.layer.temperature,
            **{key: one._asdict() for key, one in self.agreements.items()},
        }


def _agreement(records: Records, offered: Mask, measured: Array, estimated: Array) -> Agreement:
    solved = offered & np.isfinite(estimated[0])
    theirs, ours = measured[:, solved], estimated[:, solved]
    ratios = ours[0] / theirs[0]
    low, median, high = percentiles(ratios[None], (25, 50, 75))[:, 0].tolist()
    interval, r = None, np.nan
    if records.time is not None and days_in(records.time[solved]) >= FEWEST_DAYS:
        block = block_index(ratios.size)
        refits = np.array([np.median(ratios[block != i]) for i in range(BLOCKS)])
        interval = jackknife(median, refits, positive=True)
    if ratios.size > 2 and np.ptp(ours[0]) and np.ptp(theirs[0]):
        r = float(np.corrcoef(ours[0], theirs[0])[0, 1])
    signs = ours[2] * theirs[2]
    same = float(ratio((signs > 0).sum(), np.isfinite(signs).sum()))
    return Agreement(int(offered.sum()), ratios.size, median, interval, (low, high), r, same)


def beside_sonic(mast: Mast, selection: Selection, records: Records) -> BesideSonic:
    """The profile method against the sonic at the flux height."""
    dataset, rows = mast.dataset, records.rows
    layer, sonics = layer_of(dataset, mast.heights, selection.canopy_height), dataset["ustar"]
    if not sonics:
        raise InputError("Comparing the profile method with a sonic needs a measured u∗.")
    height, fluxes = sonics.nearest(selection.flux_height or 0.0), estimated_fluxes(dataset, layer)
    nothing, heat = np.full(len(dataset), np.nan), dataset["wt"]
    stability = stability_of(dataset, height) if heat or dataset["inverse_l"] else None
    measured = np.array(
        [
            sonics.at(height),
            heat.at(heat.nearest(height)) if heat else nothing,
            height * stability.inverse_l if stability else nothing,
        ]
    )[:, rows]
    estimated = np.array([fluxes.ustar, fluxes.wt, height * fluxes.inverse_l])[:, rows]
    inputs = [dataset["ws"].at(z) for z in layer.speed] + [
        dataset["T"].at(z) for z in layer.temperature
    ]
    offered = np.isfinite(np.sum(inputs, axis=0)[rows]) & (measured[0] > 0)
    windy, solved = inputs[0][rows] >= WINDY, np.flatnonzero(offered & np.isfinite(estimated[0]))
    if not solved.size:
        raise InputError("No selected record has both a measured and an estimated u∗.")
    agreements = {
        "all": _agreement(records, offered, measured, estimated),
        "windy": _agreement(records, offered & windy, measured, estimated),
    }
    drawn = solved[evenly_spaced(solved.size, _DRAWN)]
    return BesideSonic(
        layer, height, agreements, measured[:, drawn], estimated[:, drawn], windy[drawn]
    )
