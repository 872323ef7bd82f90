"""Observed and modelled profiles, averaged over records, for the eye to compare."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import SPREAD, Array, Index, Mask, evenly_spaced, mean_of_present, percentiles, ratio
from ..physics.constants import KAPPA
from ..physics.stability import CLASSES, NO_CLASS, class_index
from ..selection.records import Records
from ..statistics.blocks import runs
from .prediction import Candidate, Evaluator
from .result import Comparison

_SAMPLE = 1500
_BETWEEN = 40
_LAYERS = 12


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


class _Applied(NamedTuple):
    """A model's speeds are `shape`, a column if all records share it, times `scale`.

    Its `reach` is the heights at which it is defined in at least half of the records that it
    covers, and `whole` marks the records in which it is defined at all of those.
    """

    model: Fitted
    ustar: Array
    shape: Array
    scale: Array
    reach: Mask
    whole: Mask


def _applied(model: Fitted, records: Records) -> _Applied:
    evaluator, count = Evaluator(model.candidate, records), len(records)
    ustar, scale = np.empty((2, count))
    shape = np.empty((records.heights.size, 1 if evaluator.shares_shape else count))
    for piece in runs(slice(0, count), records.heights.size):
        part = evaluator.part(piece)
        ustar[piece] = part.ustar(model.values)
        own = slice(None) if evaluator.shares_shape else piece
        shape[:, own], scale[piece] = part.factors(model.values, ustar[piece])
    if evaluator.shares_shape:
        reach, whole = np.isfinite(shape[:, 0]), np.isfinite(scale)
        if reach.any() and whole.any():
            return _Applied(model, ustar, shape, scale, reach, whole)
    defined = np.isfinite(shape) & np.isfinite(scale)
    counts = np.array([np.count_nonzero(row) for row in defined])
    reach = counts >= max(np.count_nonzero(defined.any(axis=0)) / 2, 1)
    return _Applied(model, ustar, shape, scale, reach, np.asarray(defined[reach].all(axis=0)))


def _measured_ustar(records: Records) -> Array:
    """One that is estimated from the profiles would only give their own shear back."""
    return np.full(len(records), np.nan) if records.estimated else records.ustar


def _scale(records: Records, applied: Mapping[str, _Applied]) -> tuple[Array | None, str]:
    """The u∗ of U/u∗: one for observations and models alike, so that they stay comparable."""
    if np.isfinite(_measured_ustar(records)).any():
        return records.ustar, "the measured u∗"
    for one in applied.values():
        model = one.model.candidate.model
        if model.has_ustar:
            return np.where(one.ustar > 0, one.ustar, np.nan), f"the u∗ of {model.name}"
    return None, ""


def _shared(applied: Mapping[str, _Applied], among: Mask) -> Index:
    """The records in which every model is defined throughout its reach; failing any, all."""
    shared = among.copy()
    for one in applied.values():
        shared &= one.whole
    return np.flatnonzero(shared if shared.any() else among)


def _mean_speed(one: _Applied, rows: Index, divisor: Array, present: Mask | None) -> Array:
    """Over those `rows`, and at each height only where an observation is `present`."""
    scale = (one.scale / divisor)[rows]
    if one.shape.shape[1] == 1 and present is None:
        return one.shape[:, 0] * mean_of_present(scale)
    shapes = np.broadcast_to(one.shape, (len(one.shape), one.scale.size))
    speeds = (shape.take(rows) * scale for shape in shapes)
    if present is not None:
        speeds = (speed[seen] for speed, seen in zip(speeds, present, strict=True))
    return _means(speeds)


def _percentiles(rows: Iterable[Array], levels: Sequence[float]) -> Array:
    return np.hstack([percentiles(row[None], levels) for row in rows])


def _means(rows: Iterable[Array]) -> Array:
    """Height by height, which copies little, and skips the search for gaps where there is none."""
    return np.array(
        [
            total / row.size
            if row.size and np.isfinite(total := row.sum())
            else mean_of_present(row)
            for row in rows
        ]
    )


def mean_profile(records: Records, models: Mapping[str, Fitted], *, scaled: bool) -> MeanProfile:
    """Mean speeds, or mean U/u∗, over the same records for observations and all models.

    A mean over the points where a model happens to be defined would flatter or wrong it: Gryning's
    profile ends at zi, so its upper part would be that of the windiest records alone.
    """
    applied = {key: _applied(model, records) for key, model in models.items()}
    divisor, scale = _scale(records, applied) if scaled else (None, "")
    speed = records.speed if divisor is None else records.speed / divisor
    divisor = np.ones(len(records)) if divisor is None else divisor
    rows = _shared(applied, np.isfinite(divisor))
    observed = speed if rows.size == len(records) else speed.take(rows, axis=1)
    sample, present = rows[evenly_spaced(rows.size, _SAMPLE)], np.isfinite(observed)

    curves = {}
    for key, one in applied.items():
        means = _mean_speed(one, rows, divisor, None if present.all() else present)
        known = one.reach & np.isfinite(means)
        if known.any():
            z = _fine_heights(records.heights, records.heights[known][-1])
            few = sample
            if one.shape.shape[1] == 1 and (defined := rows[np.isfinite(one.scale[rows])]).size:
                few = defined[:1]
            between = Evaluator(one.model.candidate, records.take(few), z)
            shape = between.speed(one.model.values, one.ustar[few]) / divisor[few]
            curves[key] = _through(Curve(z, shape), Curve(records.heights[known], means[known]))
    return MeanProfile(
        heights=records.heights,
        records=len(records),
        shown=rows.size,
        mean=_means(observed),
        spread=_percentiles(observed, SPREAD),
        mean_of_all=_means(speed),
        curves=curves,
        scale=scale,
    )


def _fine_heights(heights: Array, top: float) -> Array:
    """The heights up to `top`, and even steps in ln z where none of them is near."""
    own, steps = heights[heights <= top], np.geomspace(heights[0], top, _BETWEEN).round(6)
    gap = np.abs(np.log(steps[:, None] / own)).min(axis=1)
    return np.union1d(steps[gap > np.log(top / heights[0]) / (2 * _BETWEEN) + 1e-5], own)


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
    candidate, values = fitted
    evaluator, bottom = Evaluator(candidate, records), records.heights[0]
    top = reach.max(initial=bottom)
    if candidate.model.has_ustar and evaluator.shares_shape:
        # u∗ cancels, and every record has the same φm.
        z, step = _fine_heights(records.heights, top), 1e-5
        below, above = (candidate.model.shape(z * np.exp(h), values) for h in (-step, step))
        return Curve(z, np.where(below > 0, (above - below) / (2 * step), np.nan))
    edges = np.geomspace(bottom, top, _LAYERS + 1)
    slopes = np.empty((_LAYERS, len(records)))
    for piece in runs(slice(0, len(records)), edges.size):
        speed = Evaluator(candidate, records.take(piece), edges).speed(values, ustar[piece])
        slopes[:, piece] = np.diff(speed, axis=0)
    return _phi(slopes, edges, ustar if candidate.model.has_ustar else _measured_ustar(records))


def _median(values: Array) -> float:
    """Of those present, which it reorders. One partition is a third of the work of NumPy's."""
    values = values if np.isfinite(values.sum()) else values[np.isfinite(values)]
    if not values.size:
        return np.nan
    values.partition(middle := values.size // 2)
    return (values[middle] + values[: middle + values.size % 2].max()) / 2


@np.errstate(all="ignore")
def _phi(rises: Iterable[Array], edges: Array, ustar: Array) -> Curve:
    """The median φm in each layer, from each record's rise in speed across it."""
    medians = np.array([_median(rise / ustar) for rise in rises])
    return Curve(np.sqrt(edges[1:] * edges[:-1]), KAPPA * medians / np.diff(np.log(edges)))


@np.errstate(invalid="ignore")
def shear(records: Records, models: Mapping[str, Fitted]) -> Shear:
    """φm = (κ z/u∗) dU/dz, with each model's own u∗; the power law borrows the measured one."""
    applied = {key: _applied(model, records) for key, model in models.items()}
    rows, heights = _shared(applied, np.ones(len(records), bool)), records.heights
    records = records if rows.size == len(records) else records.take(rows)
    curves = {
        key: _median_shear(one.model, records, one.ustar[rows], heights[one.reach])
        for key, one in applied.items()
    }
    rises = (upper - lower for lower, upper in pairwise(records.speed))
    return Shear(rows.size, curves, _phi(rises, heights, _measured_ustar(records)))


def modelled_speeds(
    records: Records, models: Mapping[str, Fitted], heights: Array | None = None
) -> dict[str, Array]:
    """Each model's speeds, as height × record, at the records' heights or at any others."""
    found = {}
    for key, (candidate, values) in models.items():
        whole, z = Evaluator(candidate, records), records.heights if heights is None else heights
        parts = map(whole.part, runs(slice(0, len(records)), max(z.size, records.heights.size)))
        found[key] = np.hstack(
            [Evaluator(candidate, p.records, z).speed(values, p.ustar(values)) for p in parts]
        )
    return found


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
    record = replace(records.take(slice(number - 1, number)), every_inverse_l=b"")
    return OneRecord(number, len(records), record, mean_profile(record, models, scaled=scaled))
