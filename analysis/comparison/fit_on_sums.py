"""Fits from sums over blocks of records, at a cost that does not grow with the records.

Where all records share one shape, the sum of squares is a constant plus the squares of a few
residuals, one per height, which follow from those sums. A refit on other blocks only adds up other
sums.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, ratio, record_dot
from ..physics.constants import KAPPA
from ..statistics.blocks import Blocks
from ..statistics.solver import Quadratic, minimise
from .free_parameters import Space
from .options import MEASURED
from .prediction import Evaluator

Residuals = Callable[[Array, Index], Array]
"""From shapes (height × point) and the weighting that each belongs to, to height × point."""

_STARTS = 3


class Solution(NamedTuple):
    """A point for each weighting, NaN if it had no data; and the first one's curvature."""

    x: Array
    curvature: Array
    ragged: bool = False
    """Whether the sum of squares has rival minima along z0."""


def _shares(totals: Array) -> Array:
    """Each height's root weight, scaled so that a weighting's squares add up to 1."""
    return np.sqrt(ratio(totals, totals.sum(axis=0)))


def _usable_speed(evaluator: Evaluator, space: Space) -> Array:
    speed = evaluator.records.speed
    return speed if space.usable.all() else speed[space.usable]


def known_scale(evaluator: Evaluator) -> Array:
    """What each record's profile is scaled by, unless that is fitted: u∗/κ or a reference speed."""
    records, candidate = evaluator.records, evaluator.candidate
    if candidate.source in MEASURED:
        return evaluator.ustar({}) / KAPPA
    return np.asarray(records.speed[records.heights.tolist().index(candidate.reference_height)])


def scaled_shape(evaluator: Evaluator, space: Space, blocks: Blocks) -> Residuals:
    """U = s g(z) with s known: Σ(s g − U)² is Σs² (g − ΣsU/Σs²)² and a constant, per height."""
    speed, scale, candidate = (
        _usable_speed(evaluator, space),
        known_scale(evaluator),
        evaluator.candidate,
    )
    anchor = None
    if candidate.source == "reference":
        anchor = space.heights.tolist().index(candidate.reference_height)
    scale = np.where(np.isnan(scale), 0.0, scale)
    products = blocks.sums(speed, scale)
    # A gap shows in the sums, which spares a search for it.
    if np.isnan(products).any():
        missing = np.isnan(speed)
        products = blocks.sums(np.where(missing, 0.0, speed), scale)
        squares = blocks.sums(~missing, scale * scale)
    else:
        squares = np.tile(blocks.sums(scale, scale), (len(speed), 1))
    target, shares = np.nan_to_num(ratio(products, squares)), _shares(squares)

    def residuals(shape: Array, which: Index) -> Array:
        curve = shape if anchor is None else shape / shape[anchor]
        return shares[:, which] * (curve - target[:, which])

    return residuals


def free_scale(evaluator: Evaluator, space: Space, blocks: Blocks) -> Residuals:
    """U = s g(z) with s fitted to each complete profile.

    With C = ΣUUᵀ, its largest eigenvalue λ and the unit vector ĝ, the sum of squares is
    ĝᵀ(λI − C)ĝ and a constant.
    """
    speed = _usable_speed(evaluator, space)
    by_fold = [speed[:, fold] @ speed[:, fold].T for fold in blocks.folds]
    moments = np.tensordot(blocks.kept, by_fold, 1)
    eigenvalues, vectors = np.linalg.eigh(moments)
    largest = eigenvalues[:, -1:]
    roots = np.sqrt(ratio(largest - eigenvalues, largest))[:, :, None] * vectors.transpose(0, 2, 1)

    def residuals(shape: Array, which: Index) -> Array:
        unit = shape / np.sqrt((shape * shape).sum(axis=0))
        found = np.empty_like(unit)
        for weighting, root in enumerate(roots):
            own = np.flatnonzero(which == weighting)
            # A complex number is two real ones side by side, which spares a complex copy of root.
            found[:, own] = (root @ unit.take(own, axis=1).view(float)).view(unit.dtype)
        return found

    return residuals


def mean_length_scale(evaluator: Evaluator, space: Space, blocks: Blocks) -> Residuals:
    """The Rome papers' fit: to each height's mean of z0L = z exp(−κU/u∗), or to its logarithm."""
    z = space.heights[:, None]
    lengths = z * np.exp(-KAPPA * _usable_speed(evaluator, space) / evaluator.ustar({}))
    counts = blocks.sums(np.isfinite(lengths))
    mean = np.nan_to_num(ratio(blocks.sums(np.nan_to_num(lengths)), counts)).clip(1e-300)
    shares = _shares(np.sign(counts))

    def residuals(shape: Array, which: Index) -> Array:
        if space.model.length_fit == "logarithmic":
            return shares[:, which] * (np.log(z / mean[:, which]) - shape)
        return shares[:, which] * (z * np.exp(-shape) - mean[:, which]) / mean[:, which].max(axis=0)

    return residuals


def _promising(costs: Array, grid: Array) -> Index:
    """Each weighting's best points of the grid, and the best at each value of its coarsest axis.

    The best alone tend to share one valley, such as NM's α = 0, in which Lc has no effect.
    """
    order = np.argsort(costs, kind="stable")
    if grid.shape[1] == 1:
        return order[:, :_STARTS]
    axis = min(grid.T, key=lambda values: np.unique(values).size)
    firsts = (axis[order][:, :, None] == np.unique(axis)).argmax(axis=1)
    return np.hstack([order[:, :_STARTS], np.take_along_axis(order, firsts, axis=1)])


@np.errstate(all="ignore")
def search(residuals: Residuals, space: Space, blocks: Blocks) -> Solution:
    """The best of several descents, from the most promising points of the grid."""
    size = len(space.free)

    def penalised(shape: Array, which: Index) -> Array:
        return np.vstack([residuals(shape, which), space.overstep(shape)])

    def quadratic(function: Residuals, x: Array, which: Index) -> Quadratic:
        # A tiny imaginary step gives derivatives that are exact at any scale of a parameter.
        nudged = (x + 1e-40j * np.eye(size)[:, None]).reshape(-1, size)
        found = function(space.shape(nudged), np.tile(which, size)).reshape(-1, size, len(x))
        return Quadratic.of(found[:, 0].real, found.imag.swapaxes(0, 1) * 1e40)

    def descend(start: Array, which: Index, tolerance: float, steps: int) -> tuple[Array, Array]:
        x, state = minimise(
            lambda x, active: quadratic(penalised, x, which[active]),
            start,
            space.lower,
            space.upper,
            tolerance,
            steps,
        )
        return x, np.nan_to_num(state.cost, nan=np.inf)

    refits, shapes = np.arange(blocks.refits), space.shape(space.grid)
    tried = (residuals(shapes, np.full(len(space.grid), refit)) for refit in refits)
    costs = np.array([record_dot(one, one) for one in tried]) + (space.overstep(shapes) ** 2).sum(0)
    promising = _promising(costs, space.grid)
    x, cost = descend(space.grid[promising.ravel()], refits.repeat(promising.shape[1]), 1e-6, 25)
    leaders = cost.reshape(promising.shape).argmin(axis=1) + refits * promising.shape[1]
    weightings = np.arange(len(blocks))
    x, cost = descend(x[leaders[weightings % blocks.refits]], weightings, 1e-13, 300)
    x[np.isinf(cost)] = np.nan
    return Solution(x, quadratic(residuals, x[:1], refits[:1]).curvature[0])


def linear_in_log_z0(evaluator: Evaluator, space: Space, blocks: Blocks) -> Solution:
    """U = A + B ln z0 with a measured u∗, as for Gryning and Monin–Obukhov: a closed form."""
    by_record = np.empty((2, len(evaluator.records)))
    for _, run in blocks.runs(len(evaluator.z)):
        part = evaluator.part(run)
        ustar = part.ustar({})
        offset = part.formula(space.values(np.zeros(1)), ustar)
        slope = part.formula(space.values(np.ones(1)), ustar) - offset
        excess = part.records.speed - offset
        counted = np.isfinite(excess) & part.below_ceiling(ustar)
        counted[~space.usable] = False
        if not counted.all():
            slope[~counted] = excess[~counted] = 0.0
        by_record[:, run] = record_dot(slope, excess), record_dot(slope, slope)
    x = np.clip(ratio(*blocks.sums(by_record)), space.lower[0], space.highest_log_z0())
    return Solution(x[:, None], np.ones((1, 1)))
