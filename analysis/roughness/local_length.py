"""The local length scale z0L(z) = z exp(−κ U(z)/u∗): the z0 that each height alone would give."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..arrays import SPREAD_AND_MEDIAN, Array, mean_of_present, percentiles, plain, ratio
from ..comparison.compare import compare
from ..comparison.options import CompareOptions
from ..comparison.result import ModelResult
from ..dataset import Dataset
from ..errors import InputError
from ..physics import profiles
from ..physics.constants import KAPPA
from ..selection.mast import Mast
from ..selection.options import Selection
from ..selection.records import Records, select
from .options import RoughnessOptions

_FITS = CompareOptions(models=("nm", "z0-power", "log"), ustar="measured", fit_to="z0l")


class ByHeight(NamedTuple):
    """`spread` is the 15th, 50th and 85th percentile × height."""

    records: int
    mean: Array
    spread: Array


def _by_height(values: Array) -> ByHeight:
    return ByHeight(
        values.shape[1], mean_of_present(values), percentiles(values, SPREAD_AND_MEDIAN)
    )


class Law(NamedTuple):
    """A model's z0 at the heights `z`, and the share of the mean z0L's variance
    that it explains.
    """

    result: ModelResult
    z0: Array
    r2: float


@dataclass(frozen=True, eq=False)
class LocalLength:
    """`classes` are by their ends in u∗. `turbulence` is R(z) = σw(z)/σw(flux height)."""

    heights: Array
    every: ByHeight
    classes: dict[tuple[float, float], ByHeight]
    z: Array
    laws: dict[str, Law]
    turbulence_heights: Array
    turbulence: ByHeight | None

    def to_dict(self) -> dict[str, Any]:
        def statistics(found: ByHeight) -> dict[str, Any]:
            low, median, high = found.spread
            return {
                "records": found.records,
                "mean": found.mean,
                "median": median,
                "p15": low,
                "p85": high,
            }

        turbulence = self.turbulence and {
            "heights_m": self.turbulence_heights,
            **statistics(self.turbulence),
        }
        return plain(
            {
                "z0l_m": statistics(self.every),
                "by_ustar": [
                    {"ustar_m_s": ends, **statistics(c)} for ends, c in self.classes.items()
                ],
                "laws": {
                    key: {
                        "parameters": law.result.parameters,
                        "parameter_intervals": law.result.intervals,
                        "r2": law.r2,
                        "flags": [str(flag) for flag in law.result.flags],
                    }
                    for key, law in self.laws.items()
                },
                "sigma_w_ratio": turbulence,
            }
        )


def _law(key: str, result: ModelResult, heights: Array, mean: Array, z: Array) -> Law:
    p = result.parameters

    def z0(z: Array) -> Array:
        if key == "nm":
            return profiles.local_length_scale(z, p["alpha_m"], p["lc_m"], p["gamma_m"])
        return (
            profiles.power_length_scale(z, p["a"], p["b"])
            if key == "z0-power"
            else 0 * z + p["z0_m"]
        )

    # The power law is a straight line through the logarithms, and is judged there.
    observed, fitted = (
        np.log([mean.clip(1e-300), z0(heights)]) if key == "z0-power" else (mean, z0(heights))
    )
    r2 = 1 - ratio(
        np.nansum((observed - fitted) ** 2), np.nansum((observed - np.nanmean(observed)) ** 2)
    )
    return Law(result, z0(z), np.nan if key == "log" else float(r2))


def _turbulence(mast: Mast, records: Records) -> ByHeight | None:
    sigma = mast.dataset["sigw"]
    if sigma.heights.size < 2 or mast.flux_height is None or mast.flux_height not in sigma:
        return None
    return _by_height(
        ratio(sigma.values[:, records.rows], sigma.at(mast.flux_height)[records.rows])
    )


def local_length(dataset: Dataset, selection: Selection, options: RoughnessOptions) -> LocalLength:
    """Over the selected records that have a measured u∗."""
    if not dataset["ustar"] or selection.fluxes == "profile":
        raise InputError("The local length scale needs a measured u∗, and this view has none.")
    filtered, records = select(dataset, selection, needs_ustar=_FITS.needs_ustar)
    heights, ustar = records.heights, records.ustar
    lengths = heights[:, None] * np.exp(-KAPPA * records.speed / ustar)
    every, z = _by_height(lengths), np.geomspace(heights[0], heights[-1], 80)
    inner = options.ustar_classes or np.percentile(ustar, (25, 50, 75)).round(2).tolist()
    classes = {
        (low, high): _by_height(lengths[:, inside])
        for low, high in pairwise([0.0, *sorted(set(inner)), np.inf])
        if (inside := (ustar >= low) & (ustar < high)).any()
    }
    fitted = compare(dataset, selection, _FITS).running
    laws = {key: _law(key, result, heights, every.mean, z) for key, result in fitted.items()}
    turbulence = _turbulence(filtered.mast, records)
    return LocalLength(heights, every, classes, z, laws, dataset["sigw"].heights, turbulence)
