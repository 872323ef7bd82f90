"""Anemometers that stand too close together for the gradient at a flux height."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..physics.spacing import LEAST_LOG_SPAN, spaced_from
from .gradients import GRADIENTS, weights
from .options import Scaling

_NOTICEABLE_WEIGHT = 0.1
"""An anemometer bears on a gradient if it has this share of the greatest weight."""
_TWIN_GAP = 0.5
"""Two close anemometers are twins if their gap in ln z is under this share of each next gap."""


class ClosePair(NamedTuple):
    """Two anemometers, in metres, and the span in ln z that they leave the gradient."""

    lower: float
    upper: float
    span: float


def close_pair(heights: Array, z: float, options: Scaling) -> ClosePair | None:
    """The closest two anemometers, if the gradient at z hangs on a pair that is too close.

    A difference over a span s in ln z has weights of ±1/s. So any method is as sensitive to
    calibration as a difference over 2/Σ|weights|. By that span a fit through many close levels is
    sound, and so is a spline whose close levels are far from z.
    """
    d = options.displacement
    sizes = np.abs((z - d) * weights(options.gradient, heights - d, z - d).slope[0])
    span = float(2 / sizes.sum())
    bears = sizes >= _NOTICEABLE_WEIGHT * sizes.max()
    used = heights[bears]
    gaps = np.diff(np.log(used - d))
    if span >= LEAST_LOG_SPAN or not gaps.size or gaps.min() >= LEAST_LOG_SPAN:
        return None
    closest = int(gaps.argmin())
    return ClosePair(float(used[closest]), float(used[closest + 1]), span)


def spaced_around(heights: Array, z: float) -> Array:
    """The heights with one of each close pair: the one nearer to z, unless only the other leaves
    an anemometer on each side of z. They stay as they are if no choice keeps z in their span.
    """
    nearest_first = heights[np.abs(np.log(heights / z)).argsort(kind="stable")]
    choices = [spaced_from(heights, anchor) for anchor in nearest_first.tolist()]
    two_sided = [kept for kept in choices if kept[0] < z < kept[-1]]
    one_sided = [kept for kept in choices if kept.size >= 2 and z in kept]
    return next(iter([*two_sided, *one_sided]), heights)


def _has_twins(heights: Array) -> bool:
    """Whether two anemometers are close, and much closer than those beside them."""
    gaps = np.diff(np.log(heights))
    beside = np.minimum(np.append(gaps[1:], np.inf), np.append(np.inf, gaps[:-1]))
    return bool(((gaps < LEAST_LOG_SPAN) & (gaps < _TWIN_GAP * beside)).any())


def heights_for_gradient(heights: Array, z: float) -> Array:
    """The anemometers to suggest for the gradient at z.

    Evenly close levels, as on a tall mast or a lidar, all stay unless they spoil that gradient.
    """
    default = Scaling()
    if heights.size < GRADIENTS[default.gradient].fewest_heights or z > heights[-1]:
        return heights
    if _has_twins(heights) or close_pair(heights, z, default):
        return spaced_around(heights, z)
    return heights
