"""Fits on every point, for the cases in which sums over records cannot stand in for them.

These are the models with a correction, where u∗ is not measured or more than z0 is free, and a
fitted u∗ on records with gaps.
"""

import numpy as np

from ..arrays import Array, Index, evenly_spaced
from ..physics.constants import KAPPA
from ..statistics.blocks import Blocks
from ..statistics.solver import Linearise, Quadratic, minimise
from .fit_on_sums import Solution
from .free_parameters import Space
from .options import MEASURED
from .prediction import Evaluator

_NUDGE = 1e-6
_SAMPLE = 400
_SCAN = np.linspace(-1.5, 1.5, 25)
"""The steps in ln z0 at which a sum of squares that may be ragged is tried."""


class _Run:
    """The residuals of one run of records. No point drops out as the parameters move."""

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

    def nears_a_pole(self, x: Array) -> bool:
        """Whether a very unstable record has κU/u∗ near 0, where a derived u∗ has a pole."""
        shape = self.evaluator.formula(self.space.values(x), np.full(self.counted.shape[1], KAPPA))
        return bool((self.counted & (shape < 0.5)).any())


class _Misfit:
    """The sum of squares of some runs of records, with the barrier that keeps the model defined."""

    def __init__(self, runs: list[_Run], space: Space) -> None:
        self.runs, self.space = runs, space
        self.points = sum(np.count_nonzero(run.counted) for run in runs)

    def by_record(self, x: Array) -> Quadratic:
        parts = zip(*(run.by_record(x) for run in self.runs), strict=True)
        return Quadratic(*map(np.concatenate, parts))

    def _barrier(self, x: Array) -> Quadratic:
        shapes = self.space.shape(np.vstack([x, x + _NUDGE * np.eye(x.size)]))
        over = self.space.overstep(shapes) * np.sqrt(self.points)
        return Quadratic.of(over[:, :1], ((over[:, 1:] - over[:, :1]) / _NUDGE).T[:, :, None])

    def _costs(self, x: Array) -> Array:
        return np.concatenate([(run.residuals(x) ** 2).sum(axis=0) for run in self.runs])

    def cost(self, x: Array) -> float:
        return float(self._costs(x).sum() + self._barrier(x).cost[0])

    def _forget(self) -> None:
        for run in self.runs:
            run.ustar = None

    def scan(self, x: Array, blocks: Blocks) -> tuple[Array, Array]:
        """Points along ln z0 through `x`, and the cost of each (point × weighting)."""
        points = x + _SCAN[:, None] * [p.key == "z0_m" for p in self.space.free]
        points = points[((points >= self.space.lower) & (points <= self.space.upper)).all(axis=1)]
        costs = []
        for point in points:
            self._forget()
            costs.append(blocks.sums(self._costs(point)) + self._barrier(point).cost)
        self._forget()
        return points, np.nan_to_num(costs, nan=np.inf)

    def descend(self, start: Array) -> Array:
        def linearise(x: Array, active: Index) -> Quadratic:
            parts = zip(self.by_record(x[0]), self._barrier(x[0]), strict=True)
            return Quadratic(*(data.sum(axis=0) + barrier for data, barrier in parts))

        if not self.points:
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
    """The refits are made in full. Under weights by record, the model is taken as linear."""
    candidate, model, pieces = evaluator.candidate, evaluator.model, blocks.runs(len(evaluator.z))
    runs = [_Run(evaluator.part(run), space) for _, run in pieces]
    everything = _Misfit(runs, space)
    if not everything.points:
        return Solution(np.full((len(blocks), len(space.free)), np.nan), np.zeros((0, 0)))
    counted = np.flatnonzero(np.concatenate([run.counted.any(axis=0) for run in runs]))
    few = evaluator.part(counted[evenly_spaced(counted.size, _SAMPLE)])
    sample = _Misfit([_Run(few, space)], space)
    costs = np.nan_to_num([sample.cost(point) for point in space.grid], nan=np.inf)
    best = everything.descend(sample.descend(space.grid[costs.argmin()]))
    points, ragged = None, False
    has_poles = model.uses_stability and candidate.source not in MEASURED
    if has_poles and "z0_m" not in space.fixed and any(run.nears_a_pole(best) for run in runs):
        best, points, scanned, ragged = _past_ridges(everything, best, blocks)

    by_record = everything.by_record(best)
    sums = Quadratic(*(np.moveaxis(blocks.sums(np.moveaxis(p, 0, -1)), -1, 0) for p in by_record))
    start = np.tile(best, (len(blocks), 1))
    x, state = minimise(_linearised(best, sums), start, space.lower, space.upper)
    if points is not None:
        # A descent cannot leave its valley, and a refit's deepest may be another one.
        beaten = (scanned.min(axis=0) < state.cost) | ragged
        x[beaten] = points[scanned.argmin(axis=0)[beaten]]
    x[0] = best
    for refit in range(1, blocks.refits):
        kept = [run for run, (fold, _) in zip(runs, pieces, strict=True) if fold != refit - 1]
        x[refit] = _Misfit(kept, space).descend(x[refit])
    return Solution(x, sums.curvature[0] / everything.points, ragged)
