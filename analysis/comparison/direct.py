"""Fits on every point, for the cases in which sums over records cannot stand in for them.

These are Gryning or Monin–Obukhov without a measured u∗, Monin–Obukhov with d free, and a fitted
u∗ on records with gaps.
"""

import numpy as np

from ..arrays import Array, Index, evenly_spaced
from .options import MEASURED
from .prediction import Evaluator
from .reduced import Blocks, Solution
from .solver import Linearise, Quadratic, minimise
from .space import Space

_NUDGE = 1e-6
_SAMPLE = 400


class _Misfit:
    """The residuals of one set of records. No point drops out as the parameters move."""

    def __init__(self, evaluator: Evaluator, space: Space) -> None:
        self.evaluator, self.space = evaluator, space
        self.heights = space.usable[:, None]
        self.ustar: Array | None = None
        self.counted = np.isfinite(self._difference(space.grid[0])) & self.heights
        if evaluator.candidate.source in MEASURED:
            self.counted &= evaluator.below_ceiling(evaluator.ustar({}))
        self.ustar = None

    def _difference(self, x: Array) -> Array:
        values = self.space.values(x)
        self.ustar = self.evaluator.ustar(values, self.heights, self.ustar)
        return self.evaluator.formula(values, self.ustar) - self.evaluator.records.speed

    def residuals(self, x: Array) -> Array:
        return np.where(self.counted, self._difference(x), 0.0)

    def by_record(self, x: Array) -> Quadratic:
        """Each record's share of the cost and of its derivatives."""
        residuals = self.residuals(x)
        jacobian = [(self.residuals(x + h) - residuals) / _NUDGE for h in _NUDGE * np.eye(x.size)]
        return Quadratic.of(residuals, np.stack(jacobian))

    def _barrier(self, x: Array) -> Quadratic:
        shapes = self.space.shape(np.vstack([x, x + _NUDGE * np.eye(x.size)]))
        over = self.space.overstep(shapes) * np.sqrt(self.counted.sum())
        return Quadratic.of(over[:, :1], ((over[:, 1:] - over[:, :1]) / _NUDGE).T[:, :, None])

    def cost(self, x: Array) -> float:
        return float((self.residuals(x) ** 2).sum() + self._barrier(x).cost[0])

    def descend(self, start: Array) -> Array:
        def linearise(x: Array, active: Index) -> Quadratic:
            parts = zip(self.by_record(x[0]), self._barrier(x[0]), strict=True)
            return Quadratic(*(data.sum(axis=0) + barrier for data, barrier in parts))

        if not self.counted.any():
            return np.full_like(start, np.nan)
        return minimise(linearise, start[None], self.space.lower, self.space.upper, 1e-9, 60)[0][0]


def _linearised(centre: Array, sums: Quadratic) -> Linearise:
    """Each weighting's cost, with the model taken as linear in its parameters around `centre`."""

    def linearise(x: Array, active: Index) -> Quadratic:
        cost, gradient, curvature = (part[active] for part in sums)
        shift = x - centre
        bent = np.einsum("bpq,bq->bp", curvature, shift)
        return Quadratic(cost + (shift * (2 * gradient + bent)).sum(1), gradient + bent, curvature)

    return linearise


@np.errstate(all="ignore")
def fit_directly(evaluator: Evaluator, space: Space, blocks: Blocks) -> Solution:
    """Searched weightings, whose weights are 0 or 1, are refitted in full; resamples linearised."""
    candidate, records = evaluator.candidate, evaluator.records

    def misfit(which: Index) -> _Misfit:
        return _Misfit(Evaluator(candidate, records.take(which)), space)

    everything = _Misfit(evaluator, space)
    counted = np.flatnonzero(everything.counted.any(axis=0))
    if not counted.size:
        return Solution(np.full((len(blocks.weights), len(space.free)), np.nan), np.zeros((0, 0)))
    sample = misfit(counted[evenly_spaced(counted.size, _SAMPLE)])
    costs = np.nan_to_num([sample.cost(point) for point in space.grid], nan=np.inf)
    best = everything.descend(sample.descend(space.grid[costs.argmin()]))

    by_record = everything.by_record(best)
    sums = Quadratic(*(np.moveaxis(blocks.sums(np.moveaxis(p, 0, -1)), -1, 0) for p in by_record))
    start = np.tile(best, (len(blocks.weights), 1))
    x, _ = minimise(_linearised(best, sums), start, space.lower, space.upper)
    x[0] = best
    lengths = np.diff(blocks.starts, append=len(records))
    for i in range(1, blocks.searched):
        x[i] = misfit(np.flatnonzero(blocks.weights[i].repeat(lengths))).descend(x[i])
    return Solution(x, sums.curvature[0] / everything.counted.sum())
