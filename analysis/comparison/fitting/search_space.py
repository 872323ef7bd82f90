"""The free parameters of one fit, as coordinates for the solver.

A *point* holds one coordinate for each free parameter: its value, or its logarithm.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...arrays import Array, Index
from ..models.model import Values
from ..models.parameters import CANOPY, Parameter
from ..prediction import Evaluator

EDGE = 1e-3
"""The least κU/u∗ that a fit may leave at a height: any lower, and it would soon be undefined."""

_BARRIER_SLOPE = 300
_BEST_STARTS = 3
_STEP = 1e-6


class Solution(NamedTuple):
    """The best point for each weighting of the records; NaN where that had no data."""

    x: Array
    curvature: Array
    """JᵀJ at the first of them, which shows whether the data determine the parameters."""
    ragged: bool = False
    """Whether the sum of squares has rival minima along z0."""


def _step(parameter: Parameter) -> float:
    """The step in its coordinate from which a derivative is taken. It suits small numbers too."""
    if parameter.logarithmic:
        return _STEP
    low, high = parameter.usual
    return _STEP * min(high - low, 1)


class SearchSpace:
    """The bounds, and a grid of starting points, for the parameters that are not `fixed`.

    `usable` marks the heights at which the model can hold, given the fixed parameters. A fit must
    keep it defined at all of those `heights`.
    """

    def __init__(self, evaluator: Evaluator, fixed: Mapping[str, float]) -> None:
        self._evaluator = evaluator
        self.model = evaluator.model
        self.fixed = fixed
        self.free = tuple(p for p in self.model.parameters if p.key not in fixed)

        every_height = evaluator.records.heights
        grid = self._grid(every_height)
        shapes = self._shape_at(every_height, grid)
        self.usable = np.asarray((np.isfinite(shapes) & (shapes > 0)).any(axis=1))
        self.heights = every_height[self.usable]

        span = self.heights if self.usable.any() else every_height
        if not self.usable.all():
            grid = self._grid(span)
            shapes = self.shape(grid)
        self.grid = grid[np.isfinite(shapes).all(axis=0)]
        bounds = np.reshape([p.bounds_between(*self._ends(span)) for p in self.free], (-1, 2))
        self.lower, self.upper = self._coordinates(bounds.T)
        self.steps = np.array([_step(parameter) for parameter in self.free])

    def _ends(self, heights: Array) -> tuple[float, float]:
        """The lowest and the highest height. A canopy's top counts as the lowest."""
        return self.fixed.get(CANOPY.key, heights[0]), heights[-1]

    def _grid(self, heights: Array) -> Array:
        starts = [p.starts_between(*self._ends(heights)) for p in self.free]
        if not starts:
            return np.empty((1, 0))
        points = np.stack(np.meshgrid(*starts, indexing="ij"), axis=-1, dtype=float)
        return self._coordinates(points.reshape(-1, len(starts)))

    def _coordinates(self, values: Array) -> Array:
        logarithmic = np.array([p.logarithmic for p in self.free], bool)
        return np.where(logarithmic, np.log(np.where(logarithmic, values, 1.0)), values)

    def values(self, x: Array) -> Values:
        """All the model's parameters at one point, or at many (point × coordinate)."""
        moved = {
            p.key: np.exp(x[..., i]) if p.logarithmic else x[..., i]
            for i, p in enumerate(self.free)
        }
        return {**self.fixed, **moved}

    def shape(self, x: Array) -> Array:
        """κU/u∗ in neutral air at the usable heights, as height × point."""
        return self._shape_at(self.heights, x)

    def _shape_at(self, heights: Array, x: Array) -> Array:
        shape = self._evaluator.neutral_shape(self.values(x), heights[:, None])
        if shape.shape[1] != len(x):
            # No free parameter acts in neutral air, so all points have the same shape.
            return np.tile(shape, len(x))
        return shape

    def overstep(self, shape: Array) -> Array:
        """Residuals that are 0 while the model stays defined, and rise steeply as it ceases to."""
        if not self.model.has_ustar:
            return np.zeros_like(shape)
        return np.where(shape.real < EDGE, _BARRIER_SLOPE * (shape - EDGE), 0)

    def promising(self, costs: Array) -> Index:
        """The points of the grid to descend from, given their costs (weighting × point).

        They are the few best, and the best at each value of the grid's coarsest axis. The best
        alone tend to share one valley, such as NM's α = 0, in which Lc has no effect.
        """
        order = np.argsort(costs, kind="stable")
        best = order[:, :_BEST_STARTS]
        if len(self.free) == 1:
            return best
        axis = min(self.grid.T, key=lambda values: np.unique(values).size)
        first_with_each_value = (axis[order][:, :, None] == np.unique(axis)).argmax(axis=1)
        return np.hstack([best, np.take_along_axis(order, first_with_each_value, axis=1)])
