"""How well carrying the speed works on this mast: the top anemometer, predicted from the others."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array, ratio
from ...comparison.result import Comparison
from ...errors import InputError
from ...selection.records import Records
from ...text import metres
from ..groups import GroupEstimates, Groups
from .carrying import speeds_by_model


class TopPrediction(NamedTuple):
    """One model's mean speed at the top anemometer and the measured one, in m/s.

    `error` is that of the mean, as a share of it. `rmse` is that of single records, in m/s.
    """

    predicted: float
    measured: float
    error: GroupEstimates
    rmse: GroupEstimates

    @property
    def worst_error(self) -> float:
        """The greatest size of the mean's error that its interval allows, as a share."""
        error, interval = self.error.at()
        if interval is None:
            return abs(error)
        return max(abs(end) for end in interval)

    def to_dict(self) -> dict[str, Any]:
        rmse, rmse_interval = self.rmse.at()
        return self.error.entry("relative_error") | {
            "predicted_m_s": self.predicted,
            "measured_m_s": self.measured,
            "rmse_m_s": rmse,
            "rmse_interval": rmse_interval,
        }


@dataclass(frozen=True, eq=False)
class TopCheck:
    """The anemometer at `top`, predicted by models that were fitted to the heights `below` it.

    The model that would have been used comes first.
    """

    top: float
    below: Array
    predictions: dict[str, TopPrediction]

    def to_dict(self) -> dict[str, Any]:
        models = {key: prediction.to_dict() for key, prediction in self.predictions.items()}
        return {"height_m": self.top, "from_m": self.below, "models": models}


def split_off_top(heights: Array) -> tuple[tuple[float, ...], float]:
    """The heights that the models are fitted to, and the top one, which they must predict."""
    if heights.size < 3:
        raise InputError(
            f"Leaving out the top anemometer needs three heights, not only {metres(heights)}."
        )
    *lower, top = heights.tolist()
    return tuple(lower), top


class HeldBackTop(NamedTuple):
    """Records at the lower heights, and the `speed` in m/s that each had at the top `height`."""

    below: Records
    height: float
    speed: Array


def held_back_top(whole: Records, below: Records) -> HeldBackTop:
    """The records that are selected both with the top anemometer (`whole`) and without it."""
    top = float(whole.heights[-1])
    top_speed = whole.speed[-1]
    in_both = np.isin(below.rows, whole.rows[np.isfinite(top_speed)])
    if not in_both.any():
        raise InputError(f"No selected record has a speed at {top:g} m and two below it.")
    below = below.take(in_both)
    return HeldBackTop(below, top, top_speed[np.searchsorted(whole.rows, below.rows)])


def _relative_error(means: Array) -> Array:
    predicted, measured = means
    return ratio(predicted, measured) - 1


def _root(mean_square: Array) -> Array:
    # A refit is a difference of sums, which rounding can leave just below 0.
    return np.sqrt(mean_square.clip(0))


def check_top(held_back: HeldBackTop, comparison: Comparison, chosen: str) -> TopCheck:
    """Each usable model's errors at the top. `comparison` must be of the lower heights alone."""
    below = held_back.below
    predictions = {}
    for key, speed in speeds_by_model(comparison, below, held_back.height, chosen).items():
        groups = Groups.whole(below.time, np.isfinite(speed + held_back.speed))
        pair = np.array([speed, held_back.speed])
        predicted, measured = groups.means(pair).value[:, 0].tolist()
        predictions[key] = TopPrediction(
            predicted=predicted,
            measured=measured,
            error=groups.means(pair, of=_relative_error),
            rmse=groups.means((speed - held_back.speed) ** 2, of=_root).within(0),
        )
    return TopCheck(held_back.height, comparison.heights, predictions)
