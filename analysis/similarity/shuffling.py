"""Data sets with the measured values but no physics: u∗, X and Y paired at random."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array, ratio
from ..progress import Progress, unwatched
from .options import SimilarityOptions
from .shear import POWERS, ShearPoints

_CHUNK = 40_000
"""How many values are worked on at once: few enough to stay in the processor's cache."""
_RECORDS_PER_SET = 16
_MOST_SETS_PER_PERMUTATION = 100
"""One permutation serves one set for every 16 records, and at most 100. The sets are then far fewer
than its rotations, so that two of them are seldom the same.
"""
_NO_VARIANCE = 1e-12
"""A variance below this share of the mean square is a rounding error."""

_SECONDS_PER_VALUE = {"permutation": 1e-8, "replacement": 4.5e-8}
_SECONDS_PER_RANK = 4e-7
_SECONDS_PER_PERMUTATION = 4e-4
"""Rough costs. They only decide whether a test is run in the background."""

Sets = Iterator[tuple[Array, Array]]
"""φm and the stability parameter, as set × record, a few sets at a time."""


class _Factors(NamedTuple):
    """Each record's factors of φm = X/u∗, and of the stability parameter Y u∗^p X^q."""

    inverse_ustar: Array
    shear: Array
    buoyancy: Array
    ustar_power: Array
    shear_power: Array | None
    """None if q is 0, which saves a product in every set."""

    @classmethod
    def of(cls, points: ShearPoints) -> "_Factors":
        p, q = POWERS[points.against]
        return cls(
            inverse_ustar=1 / points.ustar,
            shear=points.shear,
            buoyancy=points.buoyancy,
            ustar_power=points.ustar**p,
            shear_power=None if q == 0 else points.shear**q,
        )

    @property
    def records(self) -> int:
        return self.shear.size

    @property
    def sets_at_once(self) -> int:
        """How many sets make up one chunk."""
        return max(_CHUNK // self.records, 1)


def shuffled_sets(
    points: ShearPoints, draws: int, options: SimilarityOptions, *, serial: bool = False
) -> Sets:
    """So many sets in which u∗, X and Y are paired at random.

    φm and the parameter are formed anew from the same u∗, and from the same X if they share it.
    In `serial` sets X and Y are only rotated against u∗, so that each keeps its autocorrelation.
    """
    # RandomState's stream is frozen, so a seed gives the same sets with any NumPy.
    random = np.random.RandomState(options.seed)
    factors = _Factors.of(points)
    if options.sampling == "replacement" and not serial:
        return _drawn_with_replacement(factors, draws, random)
    return _rotated(factors, draws, random, permute=not serial)


def _drawn_with_replacement(factors: _Factors, draws: int, random: np.random.RandomState) -> Sets:
    """Sets in which each record takes its u∗, its X and its Y from three records at random."""
    count = factors.records
    for done in range(0, draws, factors.sets_at_once):
        sets = min(factors.sets_at_once, draws - done)
        of_ustar, of_shear, of_buoyancy = random.randint(count, size=(3, sets, count))
        phi = factors.inverse_ustar[of_ustar] * factors.shear[of_shear]
        parameter = factors.ustar_power[of_ustar] * factors.buoyancy[of_buoyancy]
        if factors.shear_power is not None:
            parameter *= factors.shear_power[of_shear]
        yield phi, parameter


def _rotated(
    factors: _Factors, draws: int, random: np.random.RandomState, *, permute: bool
) -> Sets:
    """Sets in which X and Y are each rotated by a random number of records.

    Only the pairing matters, so u∗ stays in place. With `permute`, X and Y are shuffled first. A
    random rotation of a random permutation is again a random permutation, at a tenth of the cost.
    """
    count = factors.records
    per_order = _sets_per_permutation(count) if permute else draws
    for done in range(0, draws, per_order):
        shear_order = random.permutation(count) if permute else np.arange(count)
        buoyancy_order = random.permutation(count) if permute else np.arange(count)
        shears = _rotations(factors.shear[shear_order])
        buoyancies = _rotations(factors.buoyancy[buoyancy_order])
        shear_powers = None
        if factors.shear_power is not None:
            shear_powers = _rotations(factors.shear_power[shear_order])
        sets = min(per_order, draws - done)
        turns = random.randint(count, size=(2, sets))
        for start in range(0, sets, factors.sets_at_once):
            shear_turn, buoyancy_turn = turns[:, start : start + factors.sets_at_once]
            # Indexing copies, so the products can be formed in place, which is faster.
            phi = shears[shear_turn]
            phi *= factors.inverse_ustar
            parameter = buoyancies[buoyancy_turn]
            if shear_powers is None:
                parameter *= factors.ustar_power
            else:
                parameter *= factors.ustar_power * shear_powers[shear_turn]
            yield phi, parameter


def _sets_per_permutation(records: int) -> int:
    return min(max(records // _RECORDS_PER_SET, 1), _MOST_SETS_PER_PERMUTATION)


def _rotations(values: Array) -> Array:
    """A view in which row i holds the values from the ith on, and then those before it."""
    return sliding_window_view(np.concatenate([values, values]), values.size)


def _sums(x: Array, y: Array) -> Array:
    """Σx, Σy, Σx², Σy² and Σxy over the records (the last axis)."""
    ones = np.ones(x.shape[-1])
    return np.array([x @ ones, y @ ones, np.vecdot(x, x), np.vecdot(y, y), np.vecdot(x, y)])


def _centred_squares(total: Array, squares: Array, count: int) -> Array:
    """Σ(x − x̄)² from Σx and Σx². It is exactly 0 for a constant, which then has no correlation."""
    centred = squares - total * total / count
    return np.where(centred > _NO_VARIANCE * squares, centred, 0.0)


def _pearson(sums: Array, count: int) -> Array:
    """Pearson's r from the `_sums` over so many records."""
    x, y, xx, yy, xy = sums
    spread = np.sqrt(_centred_squares(x, xx, count) * _centred_squares(y, yy, count))
    return np.clip(ratio(xy - x * y / count, spread), -1, 1)


def _ranked(values: Array) -> Array:
    from scipy.stats import rankdata

    return rankdata(values, axis=-1)


def correlation(x: Array, y: Array, kind: str = "pearson") -> float:
    """Pearson's or Spearman's r of two series; NaN if one is constant."""
    pair = (_ranked(x), _ranked(y)) if kind == "spearman" else (x, y)
    return float(_pearson(_sums(*pair), x.size))


def shuffled_correlations(
    points: ShearPoints,
    options: SimilarityOptions,
    progress: Progress = unwatched,
    *,
    serial: bool = False,
) -> Array:
    """r of φm and the stability parameter in each shuffled set."""
    sums = []
    done = 0
    for phi, parameter in shuffled_sets(points, options.draws, options, serial=serial):
        if options.correlation == "spearman":
            phi, parameter = _ranked(phi), _ranked(parameter)
        sums.append(_sums(phi, parameter))
        done += len(phi)
        progress(done / options.draws)
    return _pearson(np.hstack(sums), len(points))


def expected_seconds(records: int, options: SimilarityOptions) -> float:
    """Roughly how long the shuffled and the rotated sets take together."""
    per_value = _SECONDS_PER_VALUE[options.sampling]
    if options.correlation == "spearman":
        per_value += _SECONDS_PER_RANK
    # The permutations of few records are cheap: they cost as if each served four sets.
    per_set = _SECONDS_PER_PERMUTATION / max(_sets_per_permutation(records), 4)
    return options.draws * (records * per_value + per_set)
