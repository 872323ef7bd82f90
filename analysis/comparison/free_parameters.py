"""The free parameters of one fit, as coordinates for the solver."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Array
from .models import Model, Values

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
        with np.errstate(all="ignore"):
            shapes = model.shape(heights[:, None], self.values(self._grid(heights)))
        self.usable = np.asarray((np.isfinite(shapes) & (shapes > 0)).any(axis=1))
        self.heights = heights[self.usable]
        span = self.heights if self.usable.any() else heights
        grid = self._grid(span)
        with np.errstate(all="ignore"):
            self.grid = grid[np.isfinite(self.shape(grid)).all(axis=0)]
        bounds = np.reshape([p.bounds(span[0], span[-1]) for p in self.free], (-1, 2))
        self.lower, self.upper = self._coordinates(bounds.T)

    def _grid(self, heights: Array) -> Array:
        starts = [p.starts(heights[0], heights[-1]) for p in self.free]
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
        """Where z0 is the only free parameter: the ln z0 that leaves EDGE at the lowest height."""
        return float(self.shape(np.zeros((1, 1)))[0, 0]) - EDGE
