"""Fits from sums over blocks of records, at a cost that does not grow with the records.

Where all records share one shape, the sum of squares is a constant plus the squares of a few
residuals, one per height, which follow from those sums. A refit on other blocks, or on resampled
ones, only weights the sums anew.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, ratio
from ..physics.constants import KAPPA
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


class Blocks(NamedTuple):
    """Runs of records that begin at `starts`, and how much each counts (weighting × block).

    The first `searched` weightings get a search of their own; the rest are resamples, which set
    out from the first one's answer.
    """

    starts: Index
    weights: Array
    searched: int

    def sums(self, values: Array) -> Array:
        """Each weighting's sum of `values` (row × record), as row × weighting."""
        return np.add.reduceat(values, self.starts, axis=-1) @ self.weights.T


def _shares(totals: Array) -> Array:
    """Each height's root weight, scaled so that a weighting's squares add up to 1."""
    return np.sqrt(ratio(totals, totals.sum(axis=0)))


def scaled_shape(evaluator: Evaluator, space: Space, blocks: Blocks) -> Residuals:
    """U = s g(z) with s known: Σ(s g − U)² is Σs² (g − ΣsU/Σs²)² and a constant, per height."""
    records, candidate = evaluator.records, evaluator.candidate
    speed = records.speed[space.usable]
    anchor = None
    if candidate.source in MEASURED:
        scale = evaluator.ustar({}) / KAPPA
    else:
        anchor = space.heights.tolist().index(candidate.reference_height)
        scale = speed[anchor]
    products = speed * scale
    missing, squared = np.isnan(products), scale * scale
    if missing.any():
        products[missing] = 0.0
        squares = blocks.sums(np.where(missing, 0.0, squared))
    else:
        squares = np.tile(blocks.sums(squared), (len(speed), 1))
    target, shares = np.nan_to_num(ratio(blocks.sums(products), squares)), _shares(squares)

    def residuals(shape: Array, which: Index) -> Array:
        curve = shape if anchor is None else shape / shape[anchor]
        return shares[:, which] * (curve - target[:, which])

    return residuals


def free_scale(evaluator: Evaluator, space: Space, blocks: Blocks) -> Residuals:
    """U = s g(z) with s fitted to each complete profile.

    With C = ΣUUᵀ, its largest eigenvalue λ and the unit vector ĝ, the sum of squares is
    ĝᵀ(λI − C)ĝ and a constant.
    """
    speed = evaluator.records.speed[space.usable]
    moments = np.stack([blocks.sums(speed * row) for row in speed]).transpose(2, 0, 1)
    eigenvalues, vectors = np.linalg.eigh(moments)
    largest = eigenvalues[:, -1:]
    roots = np.sqrt(ratio(largest - eigenvalues, largest))[:, :, None] * vectors.transpose(0, 2, 1)

    def residuals(shape: Array, which: Index) -> Array:
        unit = shape / np.sqrt((shape * shape).sum(axis=0))
        return np.einsum("bij,jb->ib", roots[which], unit)

    return residuals


def mean_length_scale(evaluator: Evaluator, space: Space, blocks: Blocks) -> Residuals:
    """The Rome papers' fit: to each height's mean of z0L = z exp(−κU/u∗), or to its logarithm."""
    z = space.heights[:, None]
    lengths = z * np.exp(-KAPPA * evaluator.records.speed[space.usable] / evaluator.ustar({}))
    counts = blocks.sums(np.isfinite(lengths).astype(float))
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

    def penalised(x: Array, which: Index) -> Array:
        shape = space.shape(x)
        return np.vstack([residuals(shape, which), space.overstep(shape)])

    def quadratic(function: Callable[[Array, Index], Array], x: Array, which: Index) -> Quadratic:
        # A tiny imaginary step gives derivatives that are exact at any scale of a parameter.
        nudged = (x + 1e-40j * np.eye(size)[:, None]).reshape(-1, size)
        found = function(nudged, np.tile(which, size)).reshape(-1, size, len(x))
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

    searched, points = np.arange(blocks.searched), len(space.grid)
    tried = penalised(np.tile(space.grid, (blocks.searched, 1)), searched.repeat(points))
    promising = _promising((tried**2).sum(axis=0).reshape(-1, points), space.grid)
    which = searched.repeat(promising.shape[1])
    x, cost = descend(space.grid[promising.ravel()], which, 1e-6, 25)
    leaders = cost.reshape(promising.shape).argmin(axis=1) + searched * promising.shape[1]
    x, cost = descend(x[leaders], searched, 1e-13, 300)
    resamples = np.arange(blocks.searched, len(blocks.weights))
    if resamples.size:
        more, more_cost = descend(np.tile(x[0], (resamples.size, 1)), resamples, 1e-7, 60)
        x, cost = np.vstack([x, more]), np.append(cost, more_cost)
    x[np.isinf(cost)] = np.nan
    first = quadratic(lambda x, which: residuals(space.shape(x), which), x[:1], searched[:1])
    return Solution(x, first.curvature[0])


def linear_in_log_z0(evaluator: Evaluator, space: Space, blocks: Blocks) -> Solution:
    """U = A + B ln z0 with a measured u∗, as for Gryning and Monin–Obukhov: a closed form."""
    ustar = evaluator.ustar({})
    offset = evaluator.formula(space.values(np.zeros(1)), ustar)
    slope = evaluator.formula(space.values(np.ones(1)), ustar) - offset
    excess = evaluator.records.speed - offset
    left_out = ~(np.isfinite(excess) & space.usable[:, None] & evaluator.below_ceiling(ustar))
    slope[left_out] = excess[left_out] = 0.0
    products, squares = (blocks.sums(np.einsum("hn,hn->n", slope, y)) for y in (excess, slope))
    x = np.clip(ratio(products, squares), space.lower[0], space.highest_log_z0())
    return Solution(x[:, None], np.ones((1, 1)))
