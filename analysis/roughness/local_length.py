"""The local length scale z0L(z) = z exp(−κ U(z)/u∗): the z0 that each height alone would give."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..arrays import SPREAD_AND_MEDIAN, Array, mean_of_present, percentiles, plain, ratio
from ..comparison.compare import compare
from ..comparison.options import CompareOptions
from ..comparison.prediction import Evaluator
from ..comparison.result import ModelResult
from ..physics.constants import KAPPA
from ..selection.filters import Filtered
from ..selection.mast import Mast
from ..selection.records import Records
from .options import RoughnessOptions

_FITS = CompareOptions(models=("nm", "z0-power", "log"), ustar="measured", fit_to="z0l")
_DRAWN_HEIGHTS = 80
_QUARTILES = (25, 50, 75)


class ByHeight(NamedTuple):
    """`spread` is the 15th, 50th and 85th percentile × height."""

    records: int
    mean: Array
    spread: Array


def _by_height(values: Array) -> ByHeight:
    return ByHeight(
        values.shape[1], mean_of_present(values), percentiles(values, SPREAD_AND_MEDIAN)
    )


class LengthLaw(NamedTuple):
    """A model's z0L at the heights `z`, and R² of its fit to the mean z0L."""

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
    laws: dict[str, LengthLaw]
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

        turbulence = None
        if self.turbulence:
            turbulence = {"heights_m": self.turbulence_heights, **statistics(self.turbulence)}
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
                        "flags": law.result.written_flags,
                    }
                    for key, law in self.laws.items()
                },
                "sigma_w_ratio": turbulence,
            }
        )


def _law(result: ModelResult, records: Records, mean: Array, z: Array) -> LengthLaw:
    evaluator = Evaluator(result.candidate, records)

    def length(z: Array) -> Array:
        return z * np.exp(-evaluator.neutral_shape(result.parameters, z))

    length_fit = result.candidate.model.length_fit
    if length_fit is None:
        return LengthLaw(result, length(z), np.nan)
    observed, fitted = mean, length(records.heights)
    if length_fit == "logarithmic":
        # It is a straight line through the logarithms, and is judged there.
        observed, fitted = np.log(np.maximum([observed, fitted], np.finfo(float).tiny))
    unexplained = np.nansum((observed - fitted) ** 2)
    total = np.nansum((observed - np.nanmean(observed)) ** 2)
    return LengthLaw(result, length(z), float(1 - ratio(unexplained, total)))


def _turbulence(mast: Mast, records: Records) -> ByHeight | None:
    sigma = mast.dataset["sigw"]
    if sigma.heights.size < 2 or mast.flux_height is None or mast.flux_height not in sigma:
        return None
    return _by_height(
        ratio(sigma.values[:, records.rows], sigma.at(mast.flux_height)[records.rows])
    )


def local_length(filtered: Filtered, records: Records, options: RoughnessOptions) -> LocalLength:
    """Over the `records` of `filtered`, which must have a measured u∗."""
    heights, ustar = records.heights, records.ustar
    lengths = heights[:, None] * np.exp(-KAPPA * records.speed / ustar)
    every = _by_height(lengths)
    edges = options.ustar_classes or np.percentile(ustar, _QUARTILES).round(2).tolist()
    classes = {}
    for low, high in pairwise([0.0, *sorted(set(edges)), np.inf]):
        inside = (ustar >= low) & (ustar < high)
        if inside.any():
            classes[low, high] = _by_height(lengths[:, inside])
    z = np.geomspace(heights[0], heights[-1], _DRAWN_HEIGHTS)
    fitted = compare(filtered, records, _FITS).running
    laws = {key: _law(result, records, every.mean, z) for key, result in fitted.items()}
    sigma_heights = filtered.mast.dataset["sigw"].heights
    turbulence = _turbulence(filtered.mast, records)
    return LocalLength(heights, every, classes, z, laws, sigma_heights, turbulence)
