"""Vertical gradients from a few heights. Every method is linear in the values, so it is weights."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..text import counted


class Weights(NamedTuple):
    """Target × height: what each height's value adds to the curve, and to its d/dz."""

    value: Array
    slope: Array


Scheme = Callable[[Array, Array], Weights]
"""A function from the measuring heights and the target heights to the weights."""

_SAME_HEIGHT = 1e-12
"""A target this near to a measuring height is at it."""
_NO_WEIGHT = 1e-12
"""A weight below this share of the greatest is a rounding error."""


def _fit(*terms: tuple[int, int]) -> Scheme:
    """Least squares of a sum of terms z^p (ln z)^q, given as (p, q)."""

    def scheme(heights: Array, z: Array) -> Weights:
        # In units of the middle height the terms are of like size, and span the same curves.
        unit = np.sqrt(heights[0] * heights[-1])
        nodes = heights / unit
        x = z / unit
        solve = np.linalg.pinv(np.transpose([nodes**p * np.log(nodes) ** q for p, q in terms]))
        ln = np.log(x)
        values = [x**p * ln**q for p, q in terms]
        slopes = [x ** (p - 1) * (p * ln**q + q * ln ** max(q - 1, 0)) for p, q in terms]
        return Weights(np.transpose(values) @ solve, np.transpose(slopes) @ solve / unit)

    return scheme


def _bessel(nodes: Array, x: Array) -> Weights:
    """A cubic Hermite spline. Its slope at a node is that of the parabola through the node and its
    two neighbours.
    """
    # Row i holds the weights that give the value at node i. All that follows is linear in them.
    own = np.eye(nodes.size)
    slopes = np.gradient(own, nodes, axis=0, edge_order=2)
    i = np.clip(np.searchsorted(nodes, x) - 1, 0, nodes.size - 2)
    step = (nodes[i + 1] - nodes[i])[:, None]
    t = (x - nodes[i])[:, None]
    secant = (own[i + 1] - own[i]) / step
    square = (3 * secant - 2 * slopes[i] - slopes[i + 1]) / step
    cube = (slopes[i] + slopes[i + 1] - 2 * secant) / step**2
    return Weights(
        own[i] + t * (slopes[i] + t * (square + t * cube)),
        slopes[i] + t * (2 * square + 3 * t * cube),
    )


def _difference(nodes: Array, x: Array) -> Weights:
    """The line through the two heights around x; at an inner height, through its neighbours."""
    own = np.eye(nodes.size)
    last = nodes.size - 1
    below = np.clip(np.searchsorted(nodes, x - _SAME_HEIGHT, side="left") - 1, 0, last - 1)
    above = np.clip(np.searchsorted(nodes, x + _SAME_HEIGHT, side="right"), below + 1, last)
    slope = (own[above] - own[below]) / (nodes[above] - nodes[below])[:, None]
    return Weights(own[below] + (x - nodes[below])[:, None] * slope, slope)


def _in_log_height(scheme: Scheme) -> Scheme:
    """The same scheme in ln z instead of z."""

    def logarithmic(heights: Array, z: Array) -> Weights:
        value, slope = scheme(np.log(heights), np.log(z))
        return Weights(value, slope / z[:, None])

    return logarithmic


class GradientMethod(NamedTuple):
    name: str
    fewest_heights: int
    scheme: Scheme
    source: str = "schiavon"


GRADIENTS = {
    "log-bessel": GradientMethod("Log-Bessel spline", 3, _in_log_height(_bessel)),
    "log-linear": GradientMethod("Log-linear fit", 3, _fit((0, 0), (1, 0), (0, 1))),
    "log-log2": GradientMethod("Log-log² fit", 3, _fit((0, 0), (0, 1), (0, 2))),
    "log-difference": GradientMethod("Log difference", 2, _in_log_height(_difference)),
    "bessel": GradientMethod("Bessel spline", 3, _bessel),
    "difference": GradientMethod("Difference", 2, _difference),
    "nieuwstadt": GradientMethod(
        "Nieuwstadt fit", 4, _fit((0, 0), (1, 0), (2, 0), (0, 1)), source="nieuwstadt1984"
    ),
}


def usable_methods(heights: Array) -> list[str]:
    """The ids of the methods for which there are enough heights."""
    return [key for key, method in GRADIENTS.items() if heights.size >= method.fewest_heights]


def weights(method: str, heights: Array, z: Array | float) -> Weights:
    """A method's weights for the targets z. All heights are above the displacement height."""
    chosen = GRADIENTS[method]
    if heights.size < chosen.fewest_heights:
        raise InputError(
            f"The method “{chosen.name}” needs {chosen.fewest_heights} heights, and has "
            f"{counted(heights.size, 'height')}. Choose more heights, or a difference method."
        )
    return chosen.scheme(heights, np.atleast_1d(z))


class MethodResponse(NamedTuple):
    """What a method makes of a profile with φm = 1 + βζ: it gives φm = neutral + slope · βζ."""

    neutral: float
    slope: float


def response_of(method: str, heights: Array, z: float) -> MethodResponse:
    """A method's response at z, from its weights. Both numbers are 1 for one that has no bias.

    The profile is κU/u∗ = ln z + βz/L, so `neutral` is z times the method's gradient of ln z, and
    `slope` is its gradient of z. All heights are above the displacement height.
    """
    row = weights(method, heights, z).slope[0]
    return MethodResponse(neutral=float(z * row @ np.log(heights)), slope=float(row @ heights))


def weighted(row: Array, values: Array) -> Array:
    """Each record's sum of values (height × record) times one target's weights.

    A gap matters only where it has weight.
    """
    used = np.abs(row) > _NO_WEIGHT * np.abs(row).max()
    return row[used] @ values[used]
