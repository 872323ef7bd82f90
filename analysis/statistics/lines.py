"""Least squares for every record at once."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio, record_dot

HIGHEST_D = 0.99
"""d is sought up to this share of the lowest height, since ln(z − d) has no value at 1."""

_GRID_POINTS = 96
"""How many values of d are tried for all records, before each record's own is refined."""
_REFINEMENTS = (2, 30, 1000)
"""Each refinement fits a parabola through three points, which are a grid step over this apart."""
_CHUNK = 4096
"""How many records are searched at once: few enough to stay in the processor's cache."""


class Lines(NamedTuple):
    """y = slope · x + intercept for each record, fitted over its `points` heights.

    `squares` is the sum of the squared residuals.
    """

    slope: Array
    intercept: Array
    r2: Array
    squares: Array
    points: Array


class _Centred:
    """Values y (height × record) less each record's mean, ready for fits against several x.

    A missing value has the weight 0, and any other the weight 1.
    """

    def __init__(self, y: Array) -> None:
        present = np.isfinite(y)
        self.weight = present.astype(float)
        self.points = self.weight.sum(axis=0)
        self.mean = ratio(np.where(present, y, 0.0).sum(axis=0), self.points)
        # Rounded, so that equal values have no slope rather than a rounding error of either sign.
        self.y = np.where(present, y - self.mean, 0.0).round(13)

    def lines(self, x: Array) -> Lines:
        """The fits against x, which is height × record, or one column for all records."""
        x = x * self.weight
        x_mean = ratio(x.sum(axis=0), self.points)
        x -= x_mean * self.weight
        slope = ratio(record_dot(x, self.y), record_dot(x, x))
        residuals = self.y - slope * x
        squares = record_dot(residuals, residuals)
        r2 = 1 - ratio(squares, record_dot(self.y, self.y))
        return Lines(slope, self.mean - slope * x_mean, r2, squares, self.points)

    def explained_squares(self, x: Array) -> Array:
        """Sxy²/Sxx, the sum of squares that a line explains, for each record × column of x."""
        x = x - x.mean(axis=0)
        # Without gaps all records have the same Sxx, so the first one's serves.
        weight = self.weight.T[:1] if self.weight.all() else self.weight.T
        sxx = weight @ x**2 - ratio((weight @ x) ** 2, weight.sum(axis=1)[:, None])
        return (self.y.T @ x) ** 2 * np.nan_to_num(ratio(1.0, sxx))


def straight_lines(x: Array, y: Array) -> Lines:
    """The least-squares line of each record's y (height × record) against x (one per height)."""
    return _Centred(y).lines(x[:, None])


def displaced_lines(heights: Array, speed: Array) -> tuple[Array, Lines]:
    """Each record's best d in metres, and the line of its U against ln(z − d).

    For a given d the fit is a straight line, so only d is searched: on a grid that all records
    share, and then by parabolas through ever closer points.
    """
    starts = range(0, speed.shape[1], _CHUNK)
    chunks = [_search(heights, speed[:, start : start + _CHUNK]) for start in starts]
    d = np.concatenate([d for d, _ in chunks])
    return d, Lines(*np.hstack([lines for _, lines in chunks]))


def _search(heights: Array, speed: Array) -> tuple[Array, Lines]:
    """`displaced_lines` for one chunk of records."""
    # The search runs in t = ln(lowest height − d), in which the misfit is smooth up to the bound.
    lowest = heights[0]
    above_lowest = (heights - lowest)[:, None]
    t_at_highest_d = np.log((1 - HIGHEST_D) * lowest)
    t_at_zero_d = np.log(lowest)
    grid, step = np.linspace(t_at_highest_d, t_at_zero_d, _GRID_POINTS, retstep=True)
    centred = _Centred(speed)

    def lines_at(t: Array) -> Lines:
        return centred.lines(np.log(above_lowest + np.exp(t)))

    # The ends are compared exactly below; here they must not hide a peak between two grid points.
    explained = centred.explained_squares(np.log(above_lowest + np.exp(grid)))
    t = grid[1 + explained[:, 1:-1].argmax(axis=1)]

    for divisor in _REFINEMENTS:
        h = step / divisor
        before, middle, after = (lines_at(t + shift).squares for shift in (-h, 0, h))
        curvature = before - 2 * middle + after
        rise = after - before
        # To the parabola's minimum; where it has none, one grid step downhill.
        move = np.where(curvature > 0, -h * ratio(rise, 2 * curvature), -step * np.sign(rise))
        move = np.clip(np.nan_to_num(move), -step, step)
        t = np.clip(t + move, t_at_highest_d, t_at_zero_d)

    candidates = np.stack([np.full_like(t, t_at_zero_d), np.full_like(t, t_at_highest_d), t])
    fits = [lines_at(candidate) for candidate in candidates]
    best = np.nan_to_num([fit.squares for fit in fits], nan=np.inf).argmin(axis=0)
    record = np.arange(t.size)
    d = np.clip(lowest - np.exp(candidates[best, record]), 0, HIGHEST_D * lowest).round(12)
    return d, Lines(*np.array(fits)[best, :, record].T)
