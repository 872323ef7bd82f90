"""The mean speed at a height that was not measured, and the range in which it may lie."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array, Mask, evenly_spaced, mean_of_present, ratio
from ...comparison.curves import fitted_models
from ...comparison.result import Comparison
from ...selection.records import Records
from ...statistics.intervals import Interval, allows_interval
from ..groups import GroupEstimates, Groups
from ..seasons import Seasons, seasons_by_height
from .carrying import carried, coverage, neighbouring_rows, speeds_by_model
from .top_check import TopCheck, TopPrediction

UNSEEN_SHEAR = 0.05
"""How far the shear exponent beyond the anemometers strays from every model's, as towers and lidars
show when their upper levels are held back.
"""
UNSEEN_SHEAR_OF_FEW_DAYS = 0.15
"""The same for records of under five days, whose mean profile is less regular than a month's."""

_RECORDS_DRAWN = 5000
_CURVE_POINTS = 4


class SonicBasis(NamedTuple):
    """What carrying the speed from one sonic rests on. Heights are in metres."""

    flux_height: float
    d: float
    possible_d: float
    """The d of a canopy that would explain the drag, where none is stated or seen; else 0."""
    without_fluxes: float
    """The share of the records that lack u∗ or L, and get the others' mean ratio of speeds."""

    def to_dict(self) -> dict[str, float]:
        return {
            "flux_height_m": self.flux_height,
            "d_m": self.d,
            "share_without_fluxes": self.without_fluxes,
        }


@dataclass(frozen=True, eq=False)
class Extrapolation:
    """The speed in m/s at `height`, carried by `model` from the anemometers at `sources`."""

    height: float
    sources: Array
    heights: Array
    """Of all chosen anemometers."""
    model: str
    mean: GroupEstimates
    """Its interval is how far other weather could move the mean."""
    range: Interval
    """How far the selected records' mean may be off for not having been measured."""
    coverage: float
    """The share of the records in which the model gives a speed."""
    means: dict[str, float]
    """By each usable model."""
    check: TopPrediction | None
    """How well the model predicts the top anemometer; None if that could not be tried."""
    observed: Array
    """The mean speeds at `heights`."""
    z: Array
    curves: dict[str, Array]
    """Each usable model's mean speeds at the heights `z`."""
    seasons: Seasons
    stood_in: float = 0.0
    """The share of its records in which another anemometer stands in for one that was set aside."""
    sonic: SonicBasis | None = None
    """What it rests on, if it is carried from one sonic and not along a fitted profile."""

    @property
    def is_measured(self) -> bool:
        """Whether every record's speed is the measured one."""
        return self.height in self.sources and not self.stood_in

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.mean.entry("mean_m_s"),
            **self.seasons.to_dict(),
            "height_m": self.height,
            "range_m_s": self.range,
            "from_m": self.sources,
            "model": self.model,
            "coverage": self.coverage,
            "by_model_m_s": self.means,
            "stood_in_share": self.stood_in,
            "sonic": self.sonic.to_dict() if self.sonic else None,
        }


def _log_distance(sources: Array, height: float) -> float:
    """How far the speed is carried, in ln z.

    Between two anemometers at the distances a and b it is ab/(a + b), which is 0 at each of them.
    """
    distances = np.abs(np.log(height / sources))
    if sources.size == 2:
        return float(distances.prod() / distances.sum())
    return float(distances[0])


def _stood_in(records: Records, sources: Array) -> Mask:
    """The records in which a value was set aside at one of the heights `sources`."""
    if records.set_aside is None:
        return np.zeros(len(records), bool)
    return np.asarray(records.set_aside[np.isin(records.heights, sources)].any(axis=0))


def _mean_distance(records: Records, sources: Array, height: float) -> float:
    """How far the records' speeds are carried on average, in ln z."""
    usual = _log_distance(sources, height)
    stood_in = _stood_in(records, sources)
    if not stood_in.any():
        return usual
    steps = np.abs(np.log(height / records.heights))[:, None]
    nearest_sound = np.where(np.isfinite(records.speed), steps, np.inf).min(axis=0)
    return float(np.where(stood_in, nearest_sound, usual).mean())


def widened_range(
    mean: float, other_means: list[float], distance: float, seen_error: float, unseen_error: float
) -> Interval:
    """The range of a mean speed that was carried over a `distance` in ln z.

    An error ε in the shear exponent changes that speed by the factor exp(ε · distance). The range
    holds the mean with the error that the check has seen, either way, and the other models' means.
    It is then widened by the error that no check on the mast can see.
    """
    checked = mean * np.exp(np.array([-1, 1]) * seen_error * distance)
    candidates = [*checked, *other_means]
    margin = np.exp(unseen_error * distance)
    return float(np.nanmin(candidates) / margin), float(np.nanmax(candidates) * margin)


def extrapolate(
    comparison: Comparison, records: Records, height: float, chosen: str, check: TopCheck | None
) -> Extrapolation:
    """The selected records' speed at `height`. `chosen` is a model's id, or "best"."""
    speeds = speeds_by_model(comparison, records, height, chosen)
    model, speed = next(iter(speeds.items()))
    has_speed = np.isfinite(speed)
    kept = records.take(has_speed)
    mean = Groups.whole(records.time, has_speed).means(speed).within(0)
    # By differences record by record, so that a model's gaps do not move its mean.
    means = {key: mean.only + float(mean_of_present(one - speed)) for key, one in speeds.items()}

    prediction = None
    seen_error = 0.0
    if check:
        first = next(iter(check.predictions.values()))
        prediction = check.predictions.get(model, first)
        seen_error = np.log1p(prediction.worst_error) / np.log(check.top / check.below[-1])
    unseen_error = UNSEEN_SHEAR if allows_interval(kept.time) else UNSEEN_SHEAR_OF_FEW_DAYS
    below, above = neighbouring_rows(records.heights, np.array([height]))
    sources = records.heights[np.union1d(below, above)]
    distance = _mean_distance(kept, sources, height)

    models = fitted_models(comparison)
    z = np.unique(np.geomspace(sources, height, _CURVE_POINTS))
    sample = kept.take(evenly_spaced(len(kept), _RECORDS_DRAWN))

    def curve(key: str) -> Array:
        """The sample's mean speeds at z, scaled to pass through all records' mean at the height."""
        shape = mean_of_present(carried(models[key], sample, z))
        return means[key] * ratio(shape, shape[np.abs(z - height).argmin()])

    return Extrapolation(
        height=height,
        sources=sources,
        heights=records.heights,
        model=model,
        mean=mean,
        range=widened_range(mean.only, list(means.values()), distance, seen_error, unseen_error),
        coverage=coverage(speed, records, height),
        means=means,
        check=prediction,
        observed=mean_of_present(kept.speed),
        z=z,
        curves={key: curve(key) for key in means},
        seasons=seasons_by_height(records.time, speed[None], has_speed[None])[0],
        stood_in=float(_stood_in(kept, sources).mean()),
    )
