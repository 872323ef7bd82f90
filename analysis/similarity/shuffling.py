"""Data sets with the measured values but no physics: u∗, X and Y paired at random."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array, Index, ratio
from ..progress import Progress, unwatched
from .options import SimilarityOptions
from .shear import POWERS, Points

_CHUNK = 40_000
"""How many values are worked on at once: few enough to stay in the processor's cache."""


def shuffled_sets(
    points: Points, draws: int, options: SimilarityOptions, *, serial: bool = False
) -> Iterator[tuple[Array, Array]]:
    """φm and the stability parameter, as set × record, a few sets at a time.

    Both are formed anew from the same shuffled u∗, and from the same shuffled X if they share it.
    In `serial` sets X and Y are only rotated against u∗, so that each keeps the weather's memory.
    """
    # RandomState's stream is frozen, so a seed gives the same sets with any NumPy.
    random, count = np.random.RandomState(options.seed), len(points)
    p, q = POWERS[points.against]
    a, b = 1 / points.ustar, points.ustar**p
    x, x_power, y = points.shear, points.shear**q, points.buoyancy
    at_once = max(_CHUNK // count, 1)
    if options.sampling == "replacement" and not serial:
        for done in range(0, draws, at_once):
            i, j, k = random.randint(count, size=(3, min(at_once, draws - done), count))
            yield a[i] * x[j], b[i] * y[k] * (x_power[j] if q else 1.0)
        return
    # Only the pairing matters, so u∗ stays in place. A random rotation of a random permutation
    # is again a random permutation, at a tenth of the cost: one serves for several sets, as
    # long as they are far fewer than its rotations.
    per_permutation = draws if serial else min(max(count // 16, 1), 100)
    for done in range(0, draws, per_permutation):
        j, k = (np.arange(count) if serial else random.permutation(count) for _ in range(2))
        xs, ys, x_powers = _rotations(x, j), _rotations(y, k), _rotations(x_power, j) if q else None
        turns = random.randint(count, size=(2, min(per_permutation, draws - done)))
        for start in range(0, turns.shape[1], at_once):
            of_x, of_y = turns[:, start : start + at_once]
            phi, parameter = xs[of_x], ys[of_y]
            phi *= a
            parameter *= b if x_powers is None else b * x_powers[of_x]
            yield phi, parameter


def _rotations(values: Array, order: Index) -> Array:
    shuffled = values[order]
    return sliding_window_view(np.concatenate([shuffled, shuffled]), values.size)


def _sums(x: Array, y: Array) -> Array:
    ones = np.ones(x.shape[-1])
    return np.array([x @ ones, y @ ones, np.vecdot(x, x), np.vecdot(y, y), np.vecdot(x, y)])


def _pearson(sums: Array, count: int) -> Array:
    x, y, xx, yy, xy = sums
    # A variance within rounding of 0 is 0: a constant has no correlation.
    x_variance, y_variance = (
        np.where(variance > 1e-12 * squares, variance, 0.0)
        for squares, variance in ((xx, xx - x * x / count), (yy, yy - y * y / count))
    )
    return np.clip(ratio(xy - x * y / count, np.sqrt(x_variance * y_variance)), -1, 1)


def _ranked(values: Array) -> Array:
    from scipy.stats import rankdata

    return rankdata(values, axis=-1)


def correlation(x: Array, y: Array, kind: str = "pearson") -> float:
    """Pearson's or Spearman's r of two series; NaN if one is constant."""
    pair = (_ranked(x), _ranked(y)) if kind == "spearman" else (x, y)
    return float(_pearson(_sums(*pair), x.size))


def shuffled_correlations(
    points: Points,
    options: SimilarityOptions,
    progress: Progress = unwatched,
    *,
    serial: bool = False,
) -> Array:
    """r of φm and the stability parameter in each shuffled set."""
    sums, done = [], 0
    for phi, parameter in shuffled_sets(points, options.draws, options, serial=serial):
        if options.correlation == "spearman":
            phi, parameter = _ranked(phi), _ranked(parameter)
        sums.append(_sums(phi, parameter))
        done += len(phi)
        progress(done / options.draws)
    return _pearson(np.hstack(sums), len(points))


def expected_seconds(records: int, options: SimilarityOptions) -> float:
    """Roughly how long the shuffled and the rotated sets take together."""
    per_value = 1e-8 if options.sampling == "permutation" else 4.5e-8
    per_value += 4e-7 * (options.correlation == "spearman")
    return options.draws * (records * per_value + 4e-4 / min(max(records // 16, 4), 100))
