"""Observed and modelled profiles, averaged over records, for the eye to compare."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import SPREAD, Array, Index, Mask, evenly_spaced, mean_of_present, percentiles, ratio
from ..physics.constants import KAPPA
from ..physics.stability import CLASSES, NO_CLASS, class_index
from ..selection.records import Records
from .prediction import Candidate, Evaluator
from .result import Comparison

_SAMPLE = 1500
_BETWEEN = 40


class Fitted(NamedTuple):
    candidate: Candidate
    values: dict[str, float]


def fitted_models(comparison: Comparison) -> dict[str, Fitted]:
    """The models that ran, with their parameters."""
    return {key: Fitted(r.candidate, r.parameters) for key, r in comparison.running.items()}


class Curve(NamedTuple):
    z: Array
    values: Array


@dataclass(frozen=True, eq=False)
class MeanProfile:
    """Means over `shown` of the `records`: those in which every model is defined.

    `mean_of_all` is the observed mean of all of them, and `scale` says what divides the speeds.
    """

    heights: Array
    records: int
    shown: int
    mean: Array
    spread: Array
    mean_of_all: Array
    curves: dict[str, Curve]
    scale: str


class _Run(NamedTuple):
    model: Fitted
    ustar: Array
    speed: Array


def _run(model: Fitted, records: Records) -> _Run:
    evaluator = Evaluator(model.candidate, records)
    ustar = evaluator.ustar(model.values)
    return _Run(model, ustar, evaluator.speed(model.values, ustar))


def _scale(records: Records, runs: Mapping[str, _Run]) -> tuple[Array | None, str]:
    """The u∗ of U/u∗: one for observations and models alike, so that they stay comparable."""
    if np.isfinite(records.ustar).any():
        return records.ustar, "the measured u∗"
    for run in runs.values():
        model = run.model.candidate.model
        if model.has_ustar:
            return np.where(run.ustar > 0, run.ustar, np.nan), f"the u∗ of {model.name}"
    return None, ""


def _reach(speed: Array) -> Mask:
    """The heights at which a model is defined in at least half of the records that it covers."""
    defined = np.isfinite(speed)
    return defined.sum(axis=1) >= max(defined.any(axis=0).sum() / 2, 1)


def _shared(runs: Mapping[str, _Run], among: Mask) -> Index:
    """The records in which every model is defined throughout its reach; failing any, all."""
    shared = among.copy()
    for run in runs.values():
        shared &= np.isfinite(run.speed[_reach(run.speed)]).all(axis=0)
    return np.flatnonzero(shared if shared.any() else among)


def mean_profile(records: Records, models: Mapping[str, Fitted], *, scaled: bool) -> MeanProfile:
    """Mean speeds, or mean U/u∗, over the same records for observations and all models.

    A mean over the points where a model happens to be defined would flatter or wrong it: Gryning's
    profile ends at zi, so its upper part would be that of the windiest records alone.
    """
    runs = {key: _run(model, records) for key, model in models.items()}
    divisor, scale = _scale(records, runs) if scaled else (None, "")
    divisor = np.ones(len(records)) if divisor is None else divisor
    rows = _shared(runs, np.isfinite(divisor))
    observed = (records.speed / divisor).take(rows, axis=1)
    sample = rows[evenly_spaced(rows.size, _SAMPLE)]
    gaps = np.where(np.isnan(observed), np.nan, 0.0)

    curves = {}
    for key, run in runs.items():
        means = mean_of_present(run.speed.take(rows, axis=1) / divisor[rows] + gaps)
        known = _reach(run.speed) & np.isfinite(means)
        if known.any():
            z = _fine_heights(records.heights, records.heights[known][-1])
            between = Evaluator(run.model.candidate, records.take(sample), z)
            shape = between.speed(run.model.values, run.ustar[sample]) / divisor[sample]
            curves[key] = _through(Curve(z, shape), Curve(records.heights[known], means[known]))
    return MeanProfile(
        heights=records.heights,
        records=len(records),
        shown=rows.size,
        mean=mean_of_present(observed),
        spread=percentiles(observed, SPREAD),
        mean_of_all=mean_of_present(records.speed / divisor),
        curves=curves,
        scale=scale,
    )


def _fine_heights(heights: Array, top: float, between: int = _BETWEEN) -> Array:
    """The heights up to `top`, and even steps in ln z where none of them is near."""
    own, steps = heights[heights <= top], np.geomspace(heights[0], top, between).round(6)
    gap = np.abs(np.log(steps[:, None] / own)).min(axis=1)
    return np.union1d(steps[gap > np.log(top / heights[0]) / (2 * between) + 1e-5], own)


def _through(sample: Curve, exact: Curve) -> Curve:
    """The sample's mean shape, scaled to pass through the exact means at the measured heights."""
    covered = np.isfinite(sample.values).mean(axis=1) >= 0.98
    shape = np.where(covered | np.isin(sample.z, exact.z), mean_of_present(sample.values), np.nan)
    factor = ratio(exact.values, shape[np.isin(sample.z, exact.z)])
    return Curve(sample.z, shape * np.interp(np.log(sample.z), np.log(exact.z), factor))


@dataclass(frozen=True, eq=False)
class ClassProfiles:
    """Mean U/u∗ in each stability class that has records.

    `against_theory` sets Gryning's profile beside Monin–Obukhov's with the same z0, as his paper
    does; it is empty if Gryning is not among the models.
    """

    models: dict[str, MeanProfile]
    against_theory: dict[str, MeanProfile]
    unclassed: int


def class_profiles(
    records: Records, models: Mapping[str, Fitted], *, scaled: bool
) -> ClassProfiles:
    """The fit to all records, seen class by class."""
    if records.inverse_l is None:
        return ClassProfiles({}, {}, 0)
    index = class_index(records.inverse_l)
    classes = {key: records.take(index == i) for i, key in enumerate(CLASSES) if (index == i).any()}
    against_theory = {}
    if gryning := models.get("gryning"):
        settings = gryning.candidate.settings.model_copy(update={"psi": "dyer"})
        theory = replace(gryning.candidate, id="most", settings=settings)
        pair = {"gryning": gryning, "most": Fitted(theory, gryning.values | {"d_m": 0.0})}
        against_theory = {k: mean_profile(part, pair, scaled=True) for k, part in classes.items()}
    return ClassProfiles(
        {key: mean_profile(part, models, scaled=scaled) for key, part in classes.items()},
        against_theory,
        int((index == NO_CLASS).sum()),
    )


@dataclass(frozen=True, eq=False)
class Shear:
    """Median φm by height: each model's, and the observed between neighbouring heights."""

    records: int
    curves: dict[str, Curve]
    observed: Curve


def _median_shear(fitted: Fitted, records: Records, ustar: Array, reach: Array) -> Curve:
    (candidate, values), model, step = fitted, fitted.candidate.model, 1e-5
    alike = model.has_ustar and not (model.correction or model.ceiling or candidate.by_sector)
    if alike:
        # u∗ cancels, and every record has the same φm.
        first = np.flatnonzero(ustar > 0)[:1]
        records, ustar = records.take(first), ustar[first]
    top = reach.max(initial=records.heights[0])
    z = _fine_heights(records.heights, top, _BETWEEN if alike else _BETWEEN // 3)
    own = ustar if model.has_ustar else records.ustar
    medians = []
    # One height at a time, so that memory stays that of a single series.
    for height in z:
        pair = Evaluator(candidate, records, height * np.exp([-step, step]))
        phi = ratio(KAPPA * np.diff(pair.speed(values, ustar), axis=0), 2 * step * own)
        medians.append(percentiles(phi, [50]).item())
    return Curve(z, np.array(medians))


def shear(records: Records, models: Mapping[str, Fitted]) -> Shear:
    """φm = (κ z/u∗) dU/dz, with each model's own u∗; the power law borrows the measured one."""
    runs = {key: _run(model, records) for key, model in models.items()}
    rows = _shared(runs, np.ones(len(records), bool))
    records, heights = records.take(rows), records.heights
    curves = {
        key: _median_shear(run.model, records, run.ustar[rows], heights[_reach(run.speed)])
        for key, run in runs.items()
    }
    slopes = np.diff(records.speed, axis=0) / np.diff(np.log(heights))[:, None]
    observed = percentiles(KAPPA * slopes / records.ustar, [50])[0]
    return Shear(rows.size, curves, Curve(np.sqrt(heights[1:] * heights[:-1]), observed))


def modelled_speeds(records: Records, models: Mapping[str, Fitted]) -> dict[str, Array]:
    """Each model's speeds, as height × record."""
    return {key: _run(model, records).speed for key, model in models.items()}


class Pairs(NamedTuple):
    """Some of a model's scored points, spread evenly over the records."""

    observed: Array
    modelled: Array


def sampled_pairs(records: Records, models: Mapping[str, Fitted], most: int) -> dict[str, Pairs]:
    """About `most` points of each model, to draw."""
    sample = records.take(evenly_spaced(len(records), max(most // records.heights.size, 1)))
    pairs = {}
    for key, speed in modelled_speeds(sample, models).items():
        scored = np.isfinite(speed + sample.speed)
        scored &= models[key].candidate.scored(records.heights)[:, None]
        pairs[key] = Pairs(sample.speed[scored], speed[scored])
    return pairs


@dataclass(frozen=True, eq=False)
class OneRecord:
    """The `number`th of `count` selected records, counted from 1."""

    number: int
    count: int
    record: Records
    profile: MeanProfile


def one_record(
    records: Records, models: Mapping[str, Fitted], number: int, *, scaled: bool
) -> OneRecord:
    """A number past the end gives the last record."""
    number = min(number, len(records))
    record = records.take(slice(number - 1, number))
    return OneRecord(number, len(records), record, mean_profile(record, models, scaled=scaled))
