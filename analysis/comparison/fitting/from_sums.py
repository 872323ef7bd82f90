"""The quick fit of a model that declares SHARED_SHAPE, from sums over blocks of records.

Where all records share one shape, the sum of squares is a constant plus the squares of a few
residuals, one per height, which follow from those sums. So the cost of the search does not grow
with the records, and a refit on other blocks only adds up other sums.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ...arrays import Array, Index, Mask, ratio, record_dot
from ...physics.constants import KAPPA
from ...statistics.blocks import Blocks
from ...statistics.solver import Quadratic, minimise
from ..models import Shortcut
from ..prediction import Evaluator
from .search_space import SearchSpace, Solution

Residuals = Callable[[Array, Index], Array]
"""From shapes (height × point) and the weighting that each belongs to, to height × point."""

_COMPLEX_STEP = 1e-40
_ROUGH_TOLERANCE, _ROUGH_STEPS = 1e-6, 25
"""For the descents from many starting points, which only have to find the best valley."""
_FINE_TOLERANCE, _FINE_STEPS = 1e-13, 300
_LEAST_LENGTH = 1e-300
"""Stands for a mean z0L of 0, whose logarithm is taken."""


def _root_weights(totals: Array) -> Array:
    """Each height's root weight, scaled so that a weighting's squares add up to 1."""
    return np.sqrt(ratio(totals, totals.sum(axis=0)))


def _usable_speed(evaluator: Evaluator, space: SearchSpace) -> Array:
    speed = evaluator.records.speed
    return speed if space.usable.all() else speed[space.usable]


def known_scale(evaluator: Evaluator) -> Array:
    """What each record's profile is scaled by, unless that is fitted: u∗/κ or a reference speed."""
    records, candidate = evaluator.records, evaluator.candidate
    if candidate.source == "reference":
        return np.asarray(records.speed[records.heights.tolist().index(candidate.reference_height)])
    return evaluator.ustar({}) / KAPPA


def with_known_scale(evaluator: Evaluator, space: SearchSpace, blocks: Blocks) -> Residuals:
    """U = s g(z) with s known: Σ(s g − U)² is Σs² (g − ΣsU/Σs²)² and a constant, per height."""
    speed = _usable_speed(evaluator, space)
    scale = np.nan_to_num(known_scale(evaluator))
    reference_row = None
    if evaluator.candidate.source == "reference":
        reference_row = space.heights.tolist().index(evaluator.candidate.reference_height)
    products = blocks.sums(speed, scale)
    # A gap shows in the sums, which spares a search for it.
    if np.isnan(products).any():
        missing = np.isnan(speed)
        products = blocks.sums(np.where(missing, 0.0, speed), scale)
        squares = blocks.sums(~missing, scale * scale)
    else:
        squares = np.tile(blocks.sums(scale, scale), (len(speed), 1))
    target = np.nan_to_num(ratio(products, squares))
    weights = _root_weights(squares)

    def residuals(shape: Array, which: Index) -> Array:
        curve = shape if reference_row is None else shape / shape[reference_row]
        return weights[:, which] * (curve - target[:, which])

    return residuals


def _sets_of_heights(speed: Array) -> Iterator[tuple[Mask, Mask | None]]:
    """Each set of two or more heights that some records have, and which records have just those.

    None stands for all records.
    """
    present = np.isfinite(speed)
    whole = present.all(axis=0)
    if whole.all():
        yield present[:, 0], None
        return
    left = present.sum(axis=0) >= 2
    while left.any():
        heights = present[:, left.argmax()]
        own = (present == heights[:, None]).all(axis=0)
        left &= ~own
        yield heights, own


def with_fitted_scale(evaluator: Evaluator, space: SearchSpace, blocks: Blocks) -> Residuals:
    """U = s g(z) with s fitted to each profile.

    With C = ΣUUᵀ, its largest eigenvalue λ and the unit vector ĝ, the sum of squares is
    ĝᵀ(λI − C)ĝ and a constant. Profiles that lack the same heights share one such term, so this
    is quick only where they lack few different sets of them.
    """
    speed = _usable_speed(evaluator, space)
    terms = []
    for heights, own in _sets_of_heights(speed):
        part = speed if own is None else np.where(own, speed[heights], 0.0)
        by_fold = [part[:, fold] @ part[:, fold].T for fold in blocks.folds]
        eigenvalues, vectors = np.linalg.eigh(np.tensordot(blocks.kept, by_fold, 1))
        terms.append((heights, eigenvalues, vectors))
    total = sum(eigenvalues[:, -1:] for _, eigenvalues, _ in terms)
    roots = []
    for heights, eigenvalues, vectors in terms:
        scales = np.sqrt(ratio(eigenvalues[:, -1:] - eigenvalues, total))
        roots.append((heights, scales[:, :, None] * vectors.transpose(0, 2, 1)))

    def residuals(shape: Array, which: Index) -> Array:
        if not roots:
            return np.full_like(shape, np.nan)
        return np.vstack([_of_unit_shape(root, shape[heights], which) for heights, root in roots])

    return residuals


def _of_unit_shape(roots: Array, shape: Array, which: Index) -> Array:
    """The residuals of one term, given the root of its λI − C under each weighting."""
    unit = shape / np.sqrt((shape * shape).sum(axis=0))
    found = np.empty_like(unit)
    for weighting, root in enumerate(roots):
        own = np.flatnonzero(which == weighting)
        # A complex number is two real ones side by side, which spares a complex copy of root.
        found[:, own] = (root @ unit.take(own, axis=1).view(float)).view(unit.dtype)
    return found


def to_mean_length(evaluator: Evaluator, space: SearchSpace, blocks: Blocks) -> Residuals:
    """The Rome papers' fit: to each height's mean of z0L = z exp(−κU/u∗), or to its logarithm."""
    z = space.heights[:, None]
    lengths = z * np.exp(-KAPPA * _usable_speed(evaluator, space) / evaluator.ustar({}))
    counts = blocks.sums(np.isfinite(lengths))
    mean = np.nan_to_num(ratio(blocks.sums(np.nan_to_num(lengths)), counts)).clip(_LEAST_LENGTH)
    weights = _root_weights(np.sign(counts))

    def residuals(shape: Array, which: Index) -> Array:
        observed = mean[:, which]
        if space.model.length_fit == "logarithmic":
            return weights[:, which] * (np.log(z / observed) - shape)
        return weights[:, which] * (z * np.exp(-shape) - observed) / observed.max(axis=0)

    return residuals


def _quadratic(residuals: Residuals, space: SearchSpace, x: Array, which: Index) -> Quadratic:
    """The cost and its derivatives at some points (point × coordinate)."""
    count, size = x.shape
    directions = np.eye(size)[:, None]

    def at(points: Array) -> Array:
        """The residuals at set × point × coordinate, as set × residual × point."""
        found = residuals(space.shape(points.reshape(-1, size)), np.tile(which, len(points)))
        return found.reshape(-1, len(points), count).swapaxes(0, 1)

    if Shortcut.COMPLEX_STEPS in space.model.shortcuts:
        # A tiny imaginary step gives derivatives that are exact at any scale of a parameter.
        moved = at(x + 1j * _COMPLEX_STEP * directions)
        return Quadratic.of(moved[0].real, moved.imag / _COMPLEX_STEP)
    found = at(np.concatenate([x[None], x + space.steps * directions]))
    here, moved = found[0], found[1:]
    return Quadratic.of(here, (moved - here) / space.steps[:, None, None])


@np.errstate(all="ignore")
def search(residuals: Residuals, space: SearchSpace, blocks: Blocks) -> Solution:
    """The best of several descents, from the most promising points of the grid."""

    def with_barrier(shape: Array, which: Index) -> Array:
        return np.vstack([residuals(shape, which), space.overstep(shape)])

    def descend(start: Array, which: Index, tolerance: float, steps: int) -> tuple[Array, Array]:
        def linearise(x: Array, active: Index) -> Quadratic:
            return _quadratic(with_barrier, space, x, which[active])

        x, state = minimise(linearise, start, space.lower, space.upper, tolerance, steps)
        return x, np.nan_to_num(state.cost, nan=np.inf)

    refits = np.arange(blocks.refits)
    shapes = space.shape(space.grid)
    on_grid = (residuals(shapes, np.full(len(space.grid), refit)) for refit in refits)
    costs = np.array([record_dot(found, found) for found in on_grid])
    promising = space.promising(costs + (space.overstep(shapes) ** 2).sum(axis=0))

    starts_each = promising.shape[1]
    starts = space.grid[promising.ravel()]
    x, cost = descend(starts, refits.repeat(starts_each), _ROUGH_TOLERANCE, _ROUGH_STEPS)
    leaders = cost.reshape(promising.shape).argmin(axis=1) + refits * starts_each

    weightings = np.arange(len(blocks))
    starts = x[leaders[weightings % blocks.refits]]
    x, cost = descend(starts, weightings, _FINE_TOLERANCE, _FINE_STEPS)
    x[np.isinf(cost)] = np.nan
    return Solution(x, _quadratic(residuals, space, x[:1], refits[:1]).curvature[0])
