"""φm by height, as each fitted model has it and as it was observed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Array
from ..physics.constants import KAPPA
from ..selection.records import Records
from ..statistics.blocks import runs
from .curves import Curve, Fitted, applied_to, fine_heights, measured_ustar, shared_records
from .models.model import Values
from .prediction import Evaluator

_LAYERS = 12
"""Where records differ in φm, its median is found in so many layers."""
_LOG_STEP = 1e-5


@dataclass(frozen=True, eq=False)
class MedianShear:
    """Median φm by height: each model's, and the observed between neighbouring heights."""

    records: int
    curves: dict[str, Curve]
    observed: Curve


@np.errstate(invalid="ignore")
def neutral_shear(evaluator: Evaluator, values: Values, z: Array) -> Array:
    """φm in neutral air, the slope of κU/u∗ against ln z; NaN where the model does not hold."""
    below = evaluator.neutral_shape(values, z * np.exp(-_LOG_STEP))
    above = evaluator.neutral_shape(values, z * np.exp(_LOG_STEP))
    return np.where(below > 0, (above - below) / (2 * _LOG_STEP), np.nan)


def _model_shear(fitted: Fitted, records: Records, ustar: Array, reach: Array) -> Curve:
    """One model's median φm, from the lowest height up to the highest of its `reach`."""
    candidate, values = fitted
    evaluator, bottom = Evaluator(candidate, records), records.heights[0]
    top = reach.max(initial=bottom)
    if candidate.model.has_ustar and evaluator.shares_shape:
        # u∗ cancels, and every record has the same φm.
        z = fine_heights(records.heights, top)
        return Curve(z, neutral_shear(evaluator, values, z))
    edges = np.geomspace(bottom, top, _LAYERS + 1)
    rises = np.empty((_LAYERS, len(records)))
    for piece in runs(slice(0, len(records)), edges.size):
        speed = Evaluator(candidate, records.take(piece), edges).speed(values, ustar[piece])
        rises[:, piece] = np.diff(speed, axis=0)
    return _phi(rises, edges, ustar if candidate.model.has_ustar else measured_ustar(records))


def _median(values: Array) -> float:
    """The median of the values that are present. It reorders them, and so saves NumPy's copy."""
    if not np.isfinite(values.sum()):
        values = values[np.isfinite(values)]
    if not values.size:
        return np.nan
    middle = values.size // 2
    values.partition(middle)
    if values.size % 2:
        return values[middle]
    return (values[:middle].max() + values[middle]) / 2


@np.errstate(all="ignore")
def _phi(rises: Iterable[Array], edges: Array, ustar: Array) -> Curve:
    """The median φm in each layer, from each record's rise in speed across it."""
    medians = np.array([_median(rise / ustar) for rise in rises])
    return Curve(np.sqrt(edges[1:] * edges[:-1]), KAPPA * medians / np.diff(np.log(edges)))


@np.errstate(invalid="ignore")
def median_shear(records: Records, models: Mapping[str, Fitted]) -> MedianShear:
    """φm = (κ z/u∗) dU/dz, with each model's own u∗. One that has none borrows the measured one."""
    applied = {key: applied_to(model, records) for key, model in models.items()}
    rows = shared_records(applied, np.ones(len(records), bool))
    if rows.size < len(records):
        records = records.take(rows)
    curves = {
        key: _model_shear(one.model, records, one.ustar[rows], records.heights[one.reach])
        for key, one in applied.items()
    }
    rises = (upper - lower for lower, upper in pairwise(records.speed))
    return MedianShear(rows.size, curves, _phi(rises, records.heights, measured_ustar(records)))
