"""Least squares for every record at once."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio, record_dot

HIGHEST_D = 0.99
"""d is sought up to this share of the lowest height."""

_GRID = 96
_CHUNK = 4096


class Lines(NamedTuple):
    """y = slope · x + intercept for each record, over its `points`."""

    slope: Array
    intercept: Array
    r2: Array
    squares: Array
    points: Array


class _Centred:
    """Values (height × record) less each record's mean, and 0 where they are missing."""

    def __init__(self, y: Array) -> None:
        present = np.isfinite(y)
        self.weight, self.points = present.astype(float), present.sum(axis=0).astype(float)
        self.mean = ratio(np.where(present, y, 0.0).sum(axis=0), self.points)
        # Rounded, so that equal values have no slope rather than a rounding error of either sign.
        self.y = np.where(present, y - self.mean, 0.0).round(13)

    def lines(self, x: Array) -> Lines:
        x = x * self.weight
        x_mean = ratio(x.sum(axis=0), self.points)
        x -= x_mean * self.weight
        slope = ratio(record_dot(x, self.y), record_dot(x, x))
        residuals = self.y - slope * x
        squares = record_dot(residuals, residuals)
        r2 = 1 - ratio(squares, record_dot(self.y, self.y))
        return Lines(slope, self.mean - slope * x_mean, r2, squares, self.points)


def straight_lines(x: Array, y: Array) -> Lines:
    """Each record's y (height × record) against x, which is one value per height."""
    return _Centred(y).lines(x[:, None])


def displaced_lines(heights: Array, speed: Array) -> tuple[Array, Lines]:
    """Each record's best d, and its U against ln(z − d).

    For a given d the fit is a straight line, so only d is searched: on a grid that all records
    share, and then by parabolas through ever closer points.
    """
    chunks = [_search(heights, speed[:, i : i + _CHUNK]) for i in range(0, speed.shape[1], _CHUNK)]
    d, *parts = np.hstack(chunks)
    return d, Lines(*parts)


def _search(heights: Array, speed: Array) -> Array:
    # The search runs in t = ln(lowest height − d), in which the misfit is smooth up to the bound.
    lowest, centred = heights[0], _Centred(speed)
    above = (heights - lowest)[:, None]
    grid, step = np.linspace(np.log((1 - HIGHEST_D) * lowest), np.log(lowest), _GRID, retstep=True)

    def lines(t: Array) -> Lines:
        return centred.lines(np.log(above + np.exp(t)))

    x = np.log(above + np.exp(grid))
    x -= x.mean(axis=0)
    weight = centred.weight.T[:1] if centred.weight.all() else centred.weight.T
    spread = weight @ x**2 - ratio((weight @ x) ** 2, weight.sum(axis=1)[:, None])
    explained = (centred.y.T @ x) ** 2 * np.nan_to_num(ratio(1.0, spread))
    # The ends are compared exactly below; here they must not hide a peak between two grid points.
    t = grid[1 + explained[:, 1:-1].argmax(axis=1)]
    for h in (step / 2, step / 30, step / 1000):
        below, middle, beyond = (lines(t + shift).squares for shift in (-h, 0, h))
        bend, rise = below - 2 * middle + beyond, beyond - below
        move = np.where(bend > 0, -h * ratio(rise, 2 * bend), -step * np.sign(rise))
        t = np.clip(t + np.clip(np.nan_to_num(move), -step, step), grid[0], grid[-1])
    tried = np.stack([np.full_like(t, grid[-1]), np.full_like(t, grid[0]), t])
    found = np.array([lines(one) for one in tried])
    best, each = np.nan_to_num(found[:, 3], nan=np.inf).argmin(axis=0), np.arange(t.size)
    d = np.clip(lowest - np.exp(tried[best, each]), 0, HIGHEST_D * lowest).round(12)
    return np.vstack([d, found[best, :, each].T])
