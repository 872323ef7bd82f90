"""The free parameters of one fit, as coordinates for the solver."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Array
from .models import Model, Values
from .parameters import CANOPY

EDGE = 1e-3
"""The least κU/u∗ that a fit may leave at a height: any lower, and it would soon be undefined."""


class Space:
    """Bounds and starting points for the parameters that are not `fixed`.

    `usable` are the heights at which the model can be defined, given the fixed ones. A fit must
    keep it defined at all of them.
    """

    def __init__(self, model: Model, fixed: Mapping[str, float], heights: Array) -> None:
        self.model, self.fixed = model, fixed
        self.free = tuple(p for p in model.parameters if p.key not in fixed)
        grid = self._grid(heights)
        with np.errstate(all="ignore"):
            shapes = model.shape(heights[:, None], self.values(grid))
        self.usable = np.asarray((np.isfinite(shapes) & (shapes > 0)).any(axis=1))
        self.heights = heights[self.usable]
        span = self.heights if self.usable.any() else heights
        if not self.usable.all():
            grid = self._grid(span)
            with np.errstate(all="ignore"):
                shapes = self.shape(grid)
        self.grid = grid[np.isfinite(shapes).all(axis=0)]
        bounds = np.reshape([p.bounds(*self._ends(span)) for p in self.free], (-1, 2))
        self.lower, self.upper = self._coordinates(bounds.T)

    def _ends(self, heights: Array) -> tuple[float, float]:
        return self.fixed.get(CANOPY.key, heights[0]), heights[-1]

    def _grid(self, heights: Array) -> Array:
        starts = [p.starts(*self._ends(heights)) for p in self.free]
        if not starts:
            return np.empty((1, 0))
        points = np.stack(np.meshgrid(*starts, indexing="ij"), axis=-1, dtype=float)
        return self._coordinates(points.reshape(-1, len(starts)))

    def _coordinates(self, values: Array) -> Array:
        logarithmic = np.array([p.logarithmic for p in self.free], bool)
        return np.where(logarithmic, np.log(np.where(logarithmic, values, 1.0)), values)

    def values(self, x: Array) -> Values:
        """All the model's parameters at one point, or at many (point × parameter)."""
        moved = {
            p.key: np.exp(x[..., i]) if p.logarithmic else x[..., i]
            for i, p in enumerate(self.free)
        }
        return {**self.fixed, **moved}

    def shape(self, x: Array) -> Array:
        """The model's shape at the usable heights, as height × point."""
        return self.model.shape(self.heights[:, None], self.values(x))

    def overstep(self, shape: Array) -> Array:
        """Residuals that are 0 while the model stays defined, and rise steeply as it ceases to."""
        if not self.model.has_ustar:
            return np.zeros_like(shape)
        return np.where(shape.real < EDGE, 300 * (shape - EDGE), 0)

    def highest_log_z0(self) -> float:
        """Where z0 is the only free parameter: the ln z0 that leaves EDGE at some height."""
        at_0, at_1 = self.shape(np.array([[0.0], [1.0]])).T
        return float(((at_0 - EDGE) / (at_0 - at_1)).min())
