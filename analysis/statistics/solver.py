"""Many small bounded least-squares problems at once.

A ranking needs dozens of descents for each model, in one to three parameters. SciPy solves one
problem a call, and its overhead would be nearly all of the time.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, Number

# The damping is relative to the curvature's diagonal, so these have no unit.
_FIRST_DAMPING = 1e-4
_LEAST_DAMPING = 1e-12
"""Keeps the system solvable where two parameters have the same effect."""
_MOST_DAMPING = 1e12
"""With this much no step has lowered the cost, and the problem is left where it is."""
_FACTOR_AFTER_FAILURE = 6
"""The damping is multiplied by this after a step that does not lower the cost."""
_LEAST_FACTOR, _MOST_FACTOR = 0.2, 2
"""After a step that does, the factor is the smaller, the more of the promised gain came true."""
_LEAST_STEP = 1e-13
"""A step below this share of a parameter is lost in rounding."""
_NO_EFFECT = 1e-150
"""A parameter whose derivatives are smaller than this is held: their squares near underflow."""


class Quadratic(NamedTuple):
    """For each problem: the sum of squares rᵀr, the gradient Jᵀr and the curvature JᵀJ."""

    cost: Array
    gradient: Array
    curvature: Array

    @classmethod
    def of(cls, residuals: Array, jacobian: Array) -> "Quadratic":
        """From residuals (residual × problem) and a Jacobian (parameter × residual × problem)."""
        return cls(
            np.einsum("rb,rb->b", residuals, residuals),
            np.einsum("prb,rb->bp", jacobian, residuals),
            np.einsum("prb,qrb->bpq", jacobian, jacobian),
        )


Linearise = Callable[[Array, Index], Quadratic]
"""Returns the Quadratic at points (problem × parameter), given the index of each one's problem."""


@np.errstate(all="ignore")
def minimise(
    linearise: Linearise,
    start: Array,
    lower: Array,
    upper: Array,
    tolerance: float = 1e-12,
    steps: int = 300,
) -> tuple[Array, Quadratic]:
    """Levenberg–Marquardt within bounds, from `start` (problem × parameter).

    Returns each problem's best point, and the Quadratic there.
    A problem is done when its next step promises less than `tolerance` of its cost.
    """
    x = start.copy()
    active = np.arange(len(x))
    state = linearise(x, active)
    damping = np.full(len(x), _FIRST_DAMPING)
    active = active[_is_finite(state)]
    for _ in range(steps):
        here = Quadratic(*(part[active] for part in state))
        step = _bounded_step(here, damping[active], lower - x[active], upper - x[active])
        curved = np.einsum("bp,bpq,bq->b", step, here.curvature, step)
        promised = -2 * (step * here.gradient).sum(axis=1) - curved
        moves = (np.abs(step) > _LEAST_STEP * np.abs(x[active])).any(axis=1)
        worthwhile = np.abs(promised) > tolerance * here.cost
        going = moves & worthwhile & (damping[active] < _MOST_DAMPING)
        active, step, promised = active[going], step[going], promised[going]
        if not active.size:
            break
        trial = _within(x[active] + step, lower, upper)
        there = linearise(trial, active)
        gain = state.cost[active] - there.cost
        better = _is_finite(there) & (gain > 0)
        x[active[better]] = trial[better]
        for part, new in zip(state, there, strict=True):
            part[active[better]] = new[better]
        eased = _within(1 - (2 * gain / promised - 1) ** 3, _LEAST_FACTOR, _MOST_FACTOR)
        factor = np.where(better, eased, _FACTOR_AFTER_FAILURE)
        damping[active] = np.maximum(damping[active] * factor, _LEAST_DAMPING)
    return x, state


def _within(values: Array, low: Number, high: Number) -> Array:
    """As `np.clip`, whose checks take longer than its work on so few numbers."""
    return np.minimum(np.maximum(values, low), high)


def _is_finite(state: Quadratic) -> np.ndarray:
    return np.isfinite(state.cost + state.curvature.sum(axis=(1, 2)))


def _bounded_step(state: Quadratic, damping: Array, down: Array, up: Array) -> Array:
    """Returns the damped step (problem × parameter), between `down` and `up`.

    A parameter that would pass a bound stops there, and the others are solved for again.
    """
    identity = np.eye(down.shape[1])
    scale = np.sqrt(np.einsum("bpp->bp", state.curvature))
    has_no_effect = scale < _NO_EFFECT
    pressed_down = (down >= 0) & (state.gradient > 0)
    pressed_up = (up <= 0) & (state.gradient < 0)
    held = has_no_effect | pressed_down | pressed_up
    scale = np.where(has_no_effect, 1.0, scale)
    matrix = (
        state.curvature / scale[:, :, None] / scale[:, None] + damping[:, None, None] * identity
    )
    step = np.zeros_like(down)
    # Each round but the last holds at least one more parameter.
    for _ in range(len(identity)):
        system = np.where(held[:, :, None], identity, matrix)
        target = np.where(held, step * scale, -state.gradient / scale)
        free = np.linalg.solve(system, target[:, :, None])[:, :, 0] / scale
        free = np.where(held, step, free)
        step = _within(free, down, up)
        if (step == free).all():
            break
        held |= step != free
    return step
