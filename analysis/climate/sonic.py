"""The fluxes of the profile method, beside those that a sonic measured."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask, Times, evenly_spaced, percentiles, ratio
from ..dataset import Dataset
from ..errors import InputError
from ..physics.profile_method import Layer, estimated_fluxes, layer_of
from ..physics.stability import stability_of
from ..selection.mast import Mast
from ..selection.options import Selection
from ..selection.records import Records
from ..statistics.intervals import Interval, median_interval

WINDY = 3.0
"""From this speed in m/s, at its lowest anemometer, the profile method is at its best."""

_FEWEST_TO_CORRELATE = 3
"""Two points always lie on a line."""
_DRAWN = 1500


class FluxSeries(NamedTuple):
    """u∗ in m/s, w′T′ in K m/s and z/L, one value per record."""

    ustar: Array
    wt: Array
    zeta: Array

    def take(self, which: Index | Mask) -> "FluxSeries":
        return FluxSeries(self.ustar[which], self.wt[which], self.zeta[which])


class Agreement(NamedTuple):
    """How well the method gives the sonic's u∗. The fields are the JSON's keys."""

    records: int
    """With a measured u∗ and all of the method's inputs."""
    solved: int
    """Those of them for which the method has a solution. The rest is of these."""
    ratio: float
    """The median of the estimated u∗ over the measured one."""
    interval: Interval | None
    quartiles: tuple[float, float]
    r: float
    same_sign: float
    """The share in which both are stable, or both unstable."""


@dataclass(frozen=True, eq=False)
class BesideSonic:
    """The method in `layer` against the sonic at `height`, for "all" records and the "windy" ones.

    `measured`, `estimated` and `windy` are of a sample of the solved records, to draw.
    """

    layer: Layer
    height: float
    agreements: dict[str, Agreement]
    measured: FluxSeries
    estimated: FluxSeries
    windy: Mask

    def to_dict(self) -> dict[str, Any]:
        return {
            "sonic_height_m": self.height,
            "speed_heights_m": self.layer.speed,
            "temperature_heights_m": self.layer.temperature,
            **{key: one._asdict() for key, one in self.agreements.items()},
        }


def _correlation(x: Array, y: Array) -> float:
    """Pearson's r; NaN for too few records, or if either series is constant."""
    if x.size < _FEWEST_TO_CORRELATE or np.ptp(x) == 0 or np.ptp(y) == 0:
        return np.nan
    return float(np.corrcoef(x, y)[0, 1])


def _agreement(
    measured: FluxSeries, estimated: FluxSeries, time: Times | None, offered: Mask
) -> Agreement:
    solved = offered & np.isfinite(estimated.ustar)
    measured = measured.take(solved)
    estimated = estimated.take(solved)
    ratios = estimated.ustar / measured.ustar
    low, median, high = percentiles(ratios[None], (25, 50, 75))[:, 0].tolist()
    signs = estimated.zeta * measured.zeta
    return Agreement(
        records=int(offered.sum()),
        solved=ratios.size,
        ratio=median,
        interval=median_interval(ratios, None if time is None else time[solved], positive=True),
        quartiles=(low, high),
        r=_correlation(estimated.ustar, measured.ustar),
        same_sign=float(ratio((signs > 0).sum(), np.isfinite(signs).sum())),
    )


def _measured(dataset: Dataset, height: float) -> FluxSeries:
    """The sonic's fluxes in all records; NaN for what the dataset lacks."""
    heat = dataset["wt"]
    missing = np.full(len(dataset), np.nan)
    # Otherwise L would come from the Richardson number, and so from the profiles again.
    has_measured_l = bool(heat or dataset["inverse_l"])
    stability = stability_of(dataset, height) if has_measured_l else None
    return FluxSeries(
        ustar=dataset["ustar"].at(height),
        wt=heat.at(heat.nearest(height)) if heat else missing,
        zeta=height * stability.inverse_l if stability else missing,
    )


def _has_all_inputs(dataset: Dataset, layer: Layer) -> Mask:
    speeds = [dataset["ws"].at(z) for z in layer.speed]
    temperatures = [dataset["T"].at(z) for z in layer.temperature]
    return np.isfinite(np.sum(speeds + temperatures, axis=0))


def beside_sonic(mast: Mast, selection: Selection, records: Records) -> BesideSonic:
    """The profile method against the sonic at the flux height, in the selected records."""
    dataset = mast.dataset
    layer = layer_of(dataset, mast.heights, selection.canopy_height)
    if not dataset["ustar"]:
        raise InputError("Comparing the profile method with a sonic needs a measured u∗.")
    height = dataset["ustar"].nearest(selection.flux_height or 0.0)
    fluxes = estimated_fluxes(dataset, layer)
    estimated = FluxSeries(fluxes.ustar, fluxes.wt, height * fluxes.inverse_l).take(records.rows)
    measured = _measured(dataset, height).take(records.rows)

    offered = _has_all_inputs(dataset, layer)[records.rows] & (measured.ustar > 0)
    solved = np.flatnonzero(offered & np.isfinite(estimated.ustar))
    if not solved.size:
        raise InputError("No selected record has both a measured and an estimated u∗.")
    windy = dataset["ws"].at(layer.speed[0])[records.rows] >= WINDY
    agreements = {
        "all": _agreement(measured, estimated, records.time, offered),
        "windy": _agreement(measured, estimated, records.time, offered & windy),
    }
    drawn = solved[evenly_spaced(solved.size, _DRAWN)]
    return BesideSonic(
        layer, height, agreements, measured.take(drawn), estimated.take(drawn), windy[drawn]
    )
