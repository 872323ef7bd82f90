"""Fits on every point, for the cases in which sums over records cannot stand in for them.

These are Gryning or Monin–Obukhov without a measured u∗, Monin–Obukhov with d free, and a fitted
u∗ on records with gaps.
"""

import numpy as np

from ..arrays import Array, Index, evenly_spaced
from ..physics.constants import KAPPA
from ..statistics.solver import Linearise, Quadratic, minimise
from .fit_on_sums import Blocks, Solution
from .free_parameters import Space
from .options import MEASURED
from .prediction import Evaluator

_NUDGE = 1e-6
_SAMPLE = 400
_SCAN = np.linspace(-1.5, 1.5, 25)
"""The steps in ln z0 at which a sum of squares that may be ragged is tried."""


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

    def may_be_ragged(self, x: Array) -> bool:
        """Whether a very unstable record has κU/u∗ near 0, where a derived u∗ has a pole."""
        evaluator = self.evaluator
        if evaluator.candidate.source in MEASURED or "z0_m" in self.space.fixed:
            return False
        shape = evaluator.formula(self.space.values(x), np.full(len(evaluator.records), KAPPA))
        return evaluator.model.correction is not None and bool((shape[self.counted] < 0.5).any())

    def scan(self, x: Array, blocks: Blocks) -> tuple[Array, Array]:
        """Points along ln z0 through `x`, and the cost of each (point × weighting)."""
        points = x + _SCAN[:, None] * [p.key == "z0_m" for p in self.space.free]
        points = points[((points >= self.space.lower) & (points <= self.space.upper)).all(axis=1)]
        costs = []
        for point in points:
            self.ustar = None
            by_record = (self.residuals(point) ** 2).sum(axis=0)
            costs.append(blocks.sums(by_record) + self._barrier(point).cost)
        self.ustar = None
        return points, np.nan_to_num(costs, nan=np.inf)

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


def _past_ridges(misfit: _Misfit, best: Array, blocks: Blocks) -> tuple[Array, Array, Array, bool]:
    """The deepest minimum that scans find, a scan around it, and whether it has rivals."""
    points, costs = misfit.scan(best, blocks)
    for _ in range(3):
        lowest = points[costs[:, 0].argmin()]
        if (lowest == best).all():
            break
        best = misfit.descend(lowest)
        points, costs = misfit.scan(best, blocks)
    cost = costs[:, 0] / costs[:, 0].min()
    turns = np.diff(np.sign(np.diff(cost, prepend=np.inf, append=np.inf)))
    # Beside a pole, a deeper valley may be too narrow for the scan to meet.
    rivals, poles = (turns > 0) & (cost < 1.1), (turns < 0) & (cost > 2)
    return best, points, costs, bool(rivals.sum() > 1 or poles.any())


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
    points, ragged = None, False
    if everything.may_be_ragged(best):
        best, points, scanned, ragged = _past_ridges(everything, best, blocks)

    by_record = everything.by_record(best)
    sums = Quadratic(*(np.moveaxis(blocks.sums(np.moveaxis(p, 0, -1)), -1, 0) for p in by_record))
    start = np.tile(best, (len(blocks.weights), 1))
    x, state = minimise(_linearised(best, sums), start, space.lower, space.upper)
    if points is not None:
        # A linearised resample cannot leave the valley, and would give an interval far too narrow.
        beaten = (scanned.min(axis=0) < state.cost) | ragged
        x[beaten] = points[scanned.argmin(axis=0)[beaten]]
    x[0] = best
    lengths = np.diff(blocks.starts, append=len(records))
    for i in range(1, blocks.searched):
        x[i] = misfit(np.flatnonzero(blocks.weights[i].repeat(lengths))).descend(x[i])
    return Solution(x, sums.curvature[0] / everything.counted.sum(), ragged)
