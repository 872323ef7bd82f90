"""The speed at a height that was not measured, and how well that works here.

Each record's measured speed is carried to the height along a fitted model's shape.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Index, evenly_spaced, mean_of_present, ratio
from ..comparison.curves import Fitted, fitted_models
from ..comparison.models import MODELS
from ..comparison.prediction import Evaluator
from ..comparison.result import Comparison
from ..errors import EmptySelectionError
from ..selection.records import Records
from ..selection.surface import Surface
from ..statistics.intervals import FEWEST_DAYS, Interval, days_in
from ..text import percent
from ..trust import Reason
from .groups import Estimates, Groups

FAR, TOO_FAR = 1.5, 2.0
"""Times the top height. The wind industry asks for a mast of two thirds of the hub's height."""
_COVERED = 0.98
_RECORDS_DRAWN = 5000
_LARGE_ERROR, _GRAVE_ERROR = 0.05, 0.15
_UNSEEN_SHEAR, _UNSEEN_SHEAR_OF_A_DAY = 0.05, 0.15
"""How far the shear exponent beyond the anemometers strays from every model's, as towers and lidars
show when their upper levels are held back. A few days' mean profile is less regular than a month's.
"""


def nearest_in_log(heights: Array, z: float) -> float:
    return float(heights[np.abs(np.log(heights / z)).argmin()])


def _neighbours(heights: Array, z: Array) -> tuple[Index, Index]:
    """The rows of the heights next below and above; one and the same beyond the ends."""
    below = np.searchsorted(heights, z, "right") - 1
    return below.clip(0), np.searchsorted(heights, z).clip(max=heights.size - 1)


def carried(model: Fitted, records: Records, z: Array) -> Array:
    """Speeds at the heights `z` (× record): a measured one, times the model's ratio between the two
    heights. Between two anemometers both count, by their nearness in ln z. A calm stays a calm.
    """
    heights, ustar = records.heights, Evaluator(model.candidate, records).ustar(model.values)
    rows = np.concatenate(_neighbours(heights, z))
    evaluator = Evaluator(model.candidate, records, np.append(z, heights[rows]))
    there, here = np.split(evaluator.speed(model.values, ustar), [z.size])
    measured, distance = records.speed[rows], np.abs(np.log(np.tile(z, 2) / heights[rows]))[:, None]
    moved = measured * ratio(np.tile(there, (2, 1)), here)
    lower, upper = np.split(np.where((measured == 0) | (distance == 0), measured, moved), 2)
    down, up = np.split(distance, 2)
    blend = lower + np.nan_to_num(ratio(down, down + up)) * (upper - lower)
    return np.where(np.isnan(blend), np.fmax(lower, upper), blend)


def _coverage(speed: Array, records: Records, z: float) -> float:
    """Among the records with a wind at the nearest anemometer."""
    windy = records.speed[np.abs(np.log(records.heights / z)).argmin()] > 0
    return float(np.isfinite(speed[windy]).mean()) if windy.any() else 0.0


def _why_none(chosen: str, z: float, canopy_height: float | None) -> str:
    who = "No model gives a" if chosen == "best" else f"{MODELS[chosen].name} gives no"
    why = (
        "a model holds only above d + z₀ and up to a top of its own, such as the boundary "
        "layer’s, and needs a wind to carry there"
    )
    if chosen == "roughness-sublayer" and z < (canopy_height or 0):
        why = "inside the canopy it needs an anemometer there, or the frontal density λf"
    return f"{who} speed at {z:g} m: {why}."


def _contenders(
    comparison: Comparison, records: Records, z: float, chosen: str
) -> dict[str, Array]:
    """Each usable model's speeds at z, the chosen or best one first.

    A model with as many parameters as heights could bend anywhere beyond them. One that fails in
    some records, as Gryning's does above a shallow boundary layer, would give a mean of the rest.
    """
    models = fitted_models(comparison)
    if chosen != "best" and chosen not in models:
        raise EmptySelectionError(
            f"{MODELS[chosen].name} cannot run. {comparison.models[chosen].needs}",
            ("target-model",),
        )
    order = dict.fromkeys([*[chosen] * (chosen != "best"), *comparison.ranking.standings, *models])
    speeds = {key: carried(models[key], records, np.array([z]))[0] for key in order}
    covered = {key: _coverage(speed, records, z) for key, speed in speeds.items()}

    def is_sound(key: str) -> bool:
        free = sum(one.origin == "fitted" for one in comparison.models[key].estimates)
        return free < records.heights.size and covered[key] >= _COVERED

    usable = [key for key in order if key == chosen or is_sound(key)]
    usable = usable or sorted(order, key=lambda key: -covered[key])[:1]
    if not usable or not covered[usable[0]]:
        raise EmptySelectionError(
            _why_none(chosen, z, comparison.selection.canopy_height),
            ("target-height" if chosen == "best" else "target-model",),
        )
    return {key: speeds[key] for key in usable}


class Trial(NamedTuple):
    """One model's mean at the top, the measured one, and its errors as shares and in m/s."""

    predicted: float
    measured: float
    error: Estimates
    rmse: Estimates

    @property
    def worst(self) -> float:
        """The greatest error of the mean that its interval allows."""
        error, interval = self.error.at()
        return max(map(abs, interval or (error,)))


@dataclass(frozen=True, eq=False)
class TopCheck:
    """The top anemometer, predicted by models that never saw it. The best below it comes first."""

    top: float
    below: Array
    trials: dict[str, Trial]

    def to_dict(self) -> dict[str, Any]:
        def entry(trial: Trial) -> dict[str, Any]:
            return trial.error.entry("relative_error") | {
                "predicted_m_s": trial.predicted,
                "measured_m_s": trial.measured,
                "rmse_m_s": trial.rmse.at()[0],
                "rmse_interval": trial.rmse.at()[1],
            }

        models = {key: entry(trial) for key, trial in self.trials.items()}
        return {"height_m": self.top, "from_m": self.below, "models": models}


def top_check(
    comparison: Comparison, below: Records, top: float, observed: Array, chosen: str
) -> TopCheck:
    """`comparison` is of the records `below`, and `observed` their speeds at the top."""
    trials = {}
    for key, speed in _contenders(comparison, below, top, chosen).items():
        groups = Groups.whole(below.time, np.isfinite(speed + observed))
        pair = np.array([speed, observed])
        error = groups.means(pair, lambda mean: ratio(mean[0], mean[1]) - 1)
        rmse = groups.means((speed - observed) ** 2, lambda mean: np.sqrt(mean.clip(0))).within(0)
        predicted, measured = groups.means(pair).value[:, 0].tolist()
        trials[key] = Trial(predicted, measured, error, rmse)
    return TopCheck(top, comparison.heights, trials)


@dataclass(frozen=True, eq=False)
class Extrapolation:
    """`range` is how far the selected records' mean may be off for not having been measured.
    The interval of `mean` is how far other weather could move it.

    `sources` are the anemometers that it is carried from. `means` are each usable model's,
    and `curves` their mean speeds at the heights `z`.
    """

    height: float
    sources: Array
    heights: Array
    model: str
    mean: Estimates
    range: Interval
    coverage: float
    means: dict[str, float]
    trial: Trial | None
    observed: Array
    z: Array
    curves: dict[str, Array]

    @property
    def is_measured(self) -> bool:
        return self.height in self.sources

    def to_dict(self) -> dict[str, Any]:
        return self.mean.entry("mean_m_s") | {
            "height_m": self.height,
            "range_m_s": self.range,
            "from_m": self.sources,
            "model": self.model,
            "coverage": self.coverage,
            "by_model_m_s": self.means,
        }


def _range(
    means: list[float], sources: Array, height: float, exponent_error: float, days: int
) -> Interval:
    """The first mean, with so much error in the shear exponent, and the other means; all widened
    by what no check on the mast can show.
    """
    steps = np.abs(np.log(height / sources))
    step = steps.prod() / steps.sum() if sources.size == 2 else steps[0]
    ends = [*means, *(means[0] * np.exp(np.array([-1, 1]) * exponent_error * step))]
    margin = np.exp(step * (_UNSEEN_SHEAR if days >= FEWEST_DAYS else _UNSEEN_SHEAR_OF_A_DAY))
    return float(np.nanmin(ends) / margin), float(np.nanmax(ends) * margin)


def extrapolate(
    comparison: Comparison, records: Records, height: float, chosen: str, check: TopCheck | None
) -> Extrapolation:
    """`chosen` is a model's id, or "best"."""
    speeds = _contenders(comparison, records, height, chosen)
    model, speed = next(iter(speeds.items()))
    models, kept = fitted_models(comparison), records.take(np.isfinite(speed))
    mean = Groups.whole(records.time, np.isfinite(speed)).means(speed).within(0)
    means = {key: mean.at()[0] + float(mean_of_present(one - speed)) for key, one in speeds.items()}
    trial, exponent_error = None, 0.0
    if check:
        trial = check.trials.get(model) or next(iter(check.trials.values()))
        exponent_error = np.log1p(trial.worst) / np.log(check.top / check.below[-1])
    sources = records.heights[np.union1d(*_neighbours(records.heights, np.array([height])))]
    z = np.unique(np.geomspace(sources, height, 4))
    some = kept.take(evenly_spaced(len(kept), _RECORDS_DRAWN))

    def curve(key: str) -> Array:
        """The shape of a sample's mean, through the mean of all records at the height."""
        shape = mean_of_present(carried(models[key], some, z))
        return means[key] * ratio(shape, shape[np.abs(z - height).argmin()])

    return Extrapolation(
        height=height,
        sources=sources,
        heights=records.heights,
        model=model,
        mean=mean,
        range=_range([*means.values()], sources, height, exponent_error, days_in(kept.time)),
        coverage=_coverage(speed, records, height),
        means=means,
        trial=trial,
        observed=mean_of_present(kept.speed),
        z=z,
        curves={key: curve(key) for key in means},
    )


def doubts(found: Extrapolation, surface: Surface) -> Iterator[Reason]:
    """Why the speed may be further off than its range says."""
    if found.is_measured:
        return
    z, low, top = found.height, found.heights[0], found.heights[-1]
    if z > FAR * top:
        yield Reason(
            "poor" if z > TOO_FAR * top else "fair",
            f"{z:g} m is far above the measurements: {z / top:.1f} times the top height.",
            f"Ask for {FAR * top:g} m at most.",
            {"target-height": f"{FAR * top:g}"},
        )
    if z < low / FAR:
        yield Reason(
            "poor" if z < low / TOO_FAR else "fair",
            f"{z:g} m is far below the lowest anemometer, at {low:g} m, where the ground near the "
            "mast rules the wind.",
            "Measure nearer to that height.",
        )
    if surface.height and z <= surface.height:
        yield Reason(
            "poor",
            f"{z:g} m is inside the canopy of {surface.height:g} m, where the wind differs from "
            "spot to spot.",
            "Ask for a height above it.",
        )
    elif surface.has_canopy and not surface.height and z < min(low, surface.clear_from):
        text = f"{z:g} m may be inside a canopy: {surface.evidence}."
        yield Reason("fair", text, "State the canopy’s height.")
    if found.coverage < _COVERED:
        yield Reason(
            "poor" if found.coverage < 0.8 else "fair",
            f"{MODELS[found.model].name} is undefined at {z:g} m in {percent(1 - found.coverage)} "
            "of the records, and the mean is of the rest.",
            "Use the power law.",
            {"target-model": "power-law"},
        )
    if found.trial is None:
        yield Reason(
            "fair",
            f"The speed at {z:g} m could not be checked by leaving out the top anemometer.",
            "The check needs three heights.",
        )
    elif (error := abs(found.trial.error.at()[0])) > _LARGE_ERROR:
        yield Reason(
            "poor" if error > _GRAVE_ERROR else "fair",
            f"With the top anemometer left out, its mean is missed by {percent(error)}.",
            "Leave out heights inside a canopy, and sensors that the instrument checks suspect.",
        )
