"""The general fit: least squares on every point, for any model and any source of u∗.

It searches the grid of starting points on a sample of the records, and descends from the best
minimum on all of them. Derivatives are finite differences, so a function needs no special form.
"""

import numpy as np

from ...arrays import Array, Index, Mask, evenly_spaced, record_dot
from ...physics.constants import KAPPA
from ...statistics.blocks import Blocks
from ...statistics.solver import Linearise, Quadratic, minimise
from ..models import Shortcut
from ..models.parameters import Z0, D
from ..prediction import Evaluator
from .search_space import SearchSpace, Solution

_SAMPLE_RECORDS = 400
_FEW_POINTS = 30_000
"""On a fifth of so many points, a call of a model costs about as much as its arithmetic."""
_TOLERANCE = 1e-9
_MOST_STEPS = 60
_ROUGH_TOLERANCE, _ROUGH_STEPS = 1e-4, 8
"""For the descents from many starting points, which only have to find the best valley."""

# In very unstable air κU/u∗ can near 0. A u∗ that is derived from the speeds has a pole there,
# and the sum of squares becomes ragged along z0.
_NEAR_POLE = 0.5
"""A κU/u∗ below this is near such a pole."""
_SCAN = np.linspace(-1.5, 1.5, 25)
"""The steps in ln z0 at which a sum of squares that may be ragged is tried."""
_MOST_SCANS = 3
_RIVAL_COST = 1.1
"""Another minimum with less than this multiple of the lowest cost is a rival."""
_POLE_COST = 2
"""A peak with more than this multiple is a pole, beside which a narrow valley may hide."""


class _Run:
    """The residuals of one run of records.

    The `counted` points are those at which the model has a value for any of the parameters
    `starts`. They stay the same as the parameters move, so a fit gains nothing by losing one.
    """

    def __init__(self, evaluator: Evaluator, space: SearchSpace, starts: Array) -> None:
        self.evaluator = evaluator
        self._space = space
        self._heights = space.usable[:, None]
        self._last_ustar: Array | None = None
        self.counted: Mask = np.zeros(evaluator.records.speed.shape, bool)
        possible = self._heights & np.isfinite(evaluator.records.speed)
        if not evaluator.candidate.derives_ustar:
            possible = possible & evaluator.below_top(evaluator.ustar({}))
        for x in starts:
            self.forget_ustar()
            self.counted |= possible & np.isfinite(self._speed(x))
            if np.array_equal(self.counted, possible):
                break
        self.forget_ustar()

    def forget_ustar(self) -> None:
        """The last u∗ is a good first guess for the next point only if that is near."""
        self._last_ustar = None

    def _speed(self, x: Array) -> Array:
        values = self._space.values(x)
        self._last_ustar = self.evaluator.ustar(values, self._heights, self._last_ustar)
        return self.evaluator.formula(values, self._last_ustar)

    def _residuals(self, x: Array) -> Array:
        return np.where(self.counted, self._speed(x) - self.evaluator.records.speed, 0.0)

    def costs(self, x: Array) -> Array:
        """Each record's sum of squares."""
        residuals = self._residuals(x)
        return record_dot(residuals, residuals)

    def by_record(self, x: Array) -> Quadratic:
        """Each record's share of the cost and of its derivatives."""
        residuals = self._residuals(x)
        free, steps = self._space.free, self._space.steps
        moved = x + np.diag(steps)
        jacobian = np.empty((len(free), *residuals.shape))
        # d goes last: it alone changes ζ, and the stability functions remember their last answer.
        for i in sorted(range(len(free)), key=lambda i: free[i].key == D.key):
            jacobian[i] = (self._residuals(moved[i]) - residuals) / steps[i]
        return Quadratic.of(residuals, jacobian)

    def nears_a_pole(self, x: Array) -> bool:
        at_kappa = np.full(len(self.evaluator.records), KAPPA)
        shape = self.evaluator.formula(self._space.values(x), at_kappa)
        return bool((self.counted & (shape < _NEAR_POLE)).any())


class _Misfit:
    """The sum of squares of some runs of records, with the barrier that keeps the model defined."""

    def __init__(self, runs: list[_Run], space: SearchSpace) -> None:
        self.runs = runs
        self.space = space
        self.points = sum(np.count_nonzero(run.counted) for run in runs)

    def forget_ustar(self) -> None:
        for run in self.runs:
            run.forget_ustar()

    def by_record(self, x: Array) -> Quadratic:
        parts = zip(*(run.by_record(x) for run in self.runs), strict=True)
        return Quadratic(*map(np.concatenate, parts))

    def _barrier(self, x: Array) -> Quadratic:
        steps = self.space.steps
        shapes = self.space.shape(np.vstack([x, x + np.diag(steps)]))
        overstep = self.space.overstep(shapes) * np.sqrt(self.points)
        here, moved = overstep[:, :1], overstep[:, 1:]
        return Quadratic.of(here, ((moved - here) / steps).T[:, :, None])

    def _barrier_costs(self, points: Array) -> Array:
        return self.points * (self.space.overstep(self.space.shape(points)) ** 2).sum(axis=0)

    def costs(self, points: Array, blocks: Blocks | None = None) -> Array:
        """The cost at each of some points; with `blocks`, under each of their weightings."""
        found = []
        for x, barrier in zip(points, self._barrier_costs(points), strict=True):
            self.forget_ustar()
            joined = np.concatenate([run.costs(x) for run in self.runs])
            found.append(barrier + (blocks.sums(joined) if blocks else joined.sum()))
        self.forget_ustar()
        return np.nan_to_num(found, nan=np.inf)

    def descend(
        self, start: Array, tolerance: float = _TOLERANCE, steps: int = _MOST_STEPS
    ) -> tuple[Array, float]:
        """The minimum that lies downhill from `start`, and its cost. NaN if there is no point."""

        def linearise(x: Array, active: Index) -> Quadratic:
            parts = zip(self.by_record(x[0]), self._barrier(x[0]), strict=True)
            return Quadratic(*(data.sum(axis=0) + barrier for data, barrier in parts))

        if not self.points:
            return np.full_like(start, np.nan), np.inf
        lower, upper = self.space.lower, self.space.upper
        x, state = minimise(linearise, start[None], lower, upper, tolerance, steps)
        return x[0], float(np.nan_to_num(state.cost[0], nan=np.inf))


def _sample(evaluator: Evaluator) -> Evaluator:
    """Some of the records that have speeds and every input, spread evenly."""
    records, candidate = evaluator.records, evaluator.candidate
    if candidate.derives_ustar:
        complete = evaluator.matched(np.ones((1, 1), bool)).any(axis=0)
    else:
        complete = np.isfinite(evaluator.ustar({})) & np.isfinite(records.speed).any(axis=0)
    if evaluator.model.uses_stability and records.inverse_l is not None:
        complete &= np.isfinite(records.inverse_l)
    rows = np.flatnonzero(complete)
    return evaluator.part(rows[evenly_spaced(rows.size, _SAMPLE_RECORDS)])


def _best_on_sample(evaluator: Evaluator, space: SearchSpace) -> Array:
    """The deepest minimum that descents from the most promising points of the grid find."""
    sample = _Misfit([_Run(_sample(evaluator), space, space.grid)], space)
    # In this order z0 changes fastest, so that most points have the ζ of the one before.
    order = np.lexsort(space.grid.T)
    costs = np.empty(len(order))
    costs[order] = sample.costs(space.grid[order])
    (starts,) = space.promising(costs[None])
    best = space.grid[starts[0]]
    # Along one parameter, the best point of the grid lies in the best valley.
    if len(space.free) > 1:
        lowest_cost = np.inf
        for start in dict.fromkeys(starts.tolist()):
            x, cost = sample.descend(space.grid[start], _ROUGH_TOLERANCE, _ROUGH_STEPS)
            sample.forget_ustar()
            if cost < (1 - _ROUGH_TOLERANCE) * lowest_cost:
                best, lowest_cost = x, cost
    x, cost = sample.descend(best)
    return x if np.isfinite(cost) else best


def _scan(misfit: _Misfit, through: Array, blocks: Blocks) -> tuple[Array, Array]:
    """Points along ln z0, and the cost of each (point × weighting)."""
    space = misfit.space
    along_z0 = np.array([parameter.key == Z0.key for parameter in space.free], float)
    points = through + _SCAN[:, None] * along_z0
    points = points[((points >= space.lower) & (points <= space.upper)).all(axis=1)]
    return points, misfit.costs(points, blocks)


def _past_ridges(misfit: _Misfit, best: Array, blocks: Blocks) -> tuple[Array, Array, Array]:
    """The deepest minimum that scans along z0 find, and the points and costs of the last scan."""
    points, costs = _scan(misfit, best, blocks)
    for _ in range(_MOST_SCANS):
        lowest = points[costs[:, 0].argmin()]
        if (lowest == best).all():
            break
        best, _ = misfit.descend(lowest)
        points, costs = _scan(misfit, best, blocks)
    return best, points, costs


def _is_ragged(costs: Array) -> bool:
    """Whether the costs along a scan have rival minima, or a pole."""
    relative = costs / costs.min()
    turns = np.diff(np.sign(np.diff(relative, prepend=np.inf, append=np.inf)))
    rivals = (turns > 0) & (relative < _RIVAL_COST)
    poles = (turns < 0) & (relative > _POLE_COST)
    return bool(rivals.sum() > 1 or poles.any())


def _may_have_poles(everything: _Misfit, evaluator: Evaluator, best: Array) -> bool:
    if not (evaluator.model.uses_stability and evaluator.candidate.derives_ustar):
        return False
    if all(parameter.key != Z0.key for parameter in everything.space.free):
        return False
    return any(run.nears_a_pole(best) for run in everything.runs)


def _linearised(centre: Array, sums: Quadratic) -> Linearise:
    """Each weighting's cost, with the model taken as linear in its parameters around `centre`."""

    def linearise(x: Array, active: Index) -> Quadratic:
        cost, gradient, curvature = (part[active] for part in sums)
        shift = x - centre
        bent = np.einsum("bpq,bq->bp", curvature, shift)
        return Quadratic(cost + (shift * (2 * gradient + bent)).sum(1), gradient + bent, curvature)

    return linearise


def _summed(by_record: Quadratic, blocks: Blocks) -> Quadratic:
    """The records' shares, added up under each weighting."""
    parts = (blocks.sums(np.moveaxis(part, 0, -1)) for part in by_record)
    return Quadratic(*(np.moveaxis(part, -1, 0) for part in parts))


def _can_be_one_run(evaluator: Evaluator) -> bool:
    """Whether the folds are quicker taken together than one by one, as a month's are.

    Where u∗ is found by iteration they stay apart, so that each refit starts from the last u∗.
    """
    is_proportional = Shortcut.PROPORTIONAL in evaluator.model.shortcuts
    iterates_ustar = evaluator.candidate.derives_ustar and not is_proportional
    return evaluator.records.speed.size <= _FEW_POINTS and not iterates_ustar


@np.errstate(all="ignore")
def fit_every_point(evaluator: Evaluator, space: SearchSpace, blocks: Blocks) -> Solution:
    """The best parameters under each weighting of the records.

    The fit to all records and the refits are made in full. Under weights by record, which only
    widen an interval, the model is taken as linear around the best fit.
    """
    start = _best_on_sample(evaluator, space)
    pieces = blocks.runs(len(evaluator.z))
    is_one_run = _can_be_one_run(evaluator)
    parts = [evaluator] if is_one_run else [evaluator.part(run) for _, run in pieces]
    runs = [_Run(part, space, start[None]) for part in parts]
    everything = _Misfit(runs, space)
    if not everything.points:
        return Solution(np.full((len(blocks), len(space.free)), np.nan), np.zeros((0, 0)))
    best, _ = everything.descend(start)
    is_scanned = _may_have_poles(everything, evaluator, best)
    if is_scanned:
        best, scan_points, scan_costs = _past_ridges(everything, best, blocks)
    ragged = is_scanned and _is_ragged(scan_costs[:, 0])

    sums = _summed(everything.by_record(best), blocks)
    starts = np.tile(best, (len(blocks), 1))
    x, state = minimise(_linearised(best, sums), starts, space.lower, space.upper)
    if is_scanned:
        # A descent cannot leave its valley, and a refit's deepest may be another one.
        beaten = (scan_costs.min(axis=0) < state.cost) | ragged
        x[beaten] = scan_points[scan_costs.argmin(axis=0)[beaten]]
    x[0] = best
    for absent in range(blocks.refits - 1):
        if is_one_run:
            rows = np.delete(np.arange(len(evaluator.records)), blocks.folds[absent])
            kept = [_Run(evaluator.part(rows), space, start[None])]
        else:
            kept = [run for run, (fold, _) in zip(runs, pieces, strict=True) if fold != absent]
        x[1 + absent], _ = _Misfit(kept, space).descend(x[1 + absent])
    return Solution(x, sums.curvature[0] / everything.points, ragged)
