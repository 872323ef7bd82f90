"""Many small bounded least-squares problems at once.

A ranking needs dozens of descents for each model, in one to three parameters. SciPy solves one
problem a call, and its overhead would be nearly all of the time.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, Number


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
"""From points (problem × parameter), and which of the problems they belong to."""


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

    A problem is done when its next step promises less than `tolerance` of its cost.
    """
    x = start.copy()
    active = np.arange(len(x))
    state = linearise(x, active)
    damping = np.full(len(x), 1e-4)
    active = active[_is_finite(state)]
    for _ in range(steps):
        here = Quadratic(*(part[active] for part in state))
        step = _bounded_step(here, damping[active], lower - x[active], upper - x[active])
        curved = np.einsum("bp,bpq,bq->b", step, here.curvature, step)
        promised = -2 * (step * here.gradient).sum(axis=1) - curved
        moves = (np.abs(step) > 1e-13 * np.abs(x[active])).any(axis=1)
        going = moves & (np.abs(promised) > tolerance * here.cost) & (damping[active] < 1e12)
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
        eased = _within(1 - (2 * gain / promised - 1) ** 3, 0.2, 2)
        damping[active] = np.maximum(damping[active] * np.where(better, eased, 6), 1e-12)
    return x, state


def _within(values: Array, low: Number, high: Number) -> Array:
    """As `np.clip`, whose checks take longer than its work on so few numbers."""
    return np.minimum(np.maximum(values, low), high)


def _is_finite(state: Quadratic) -> np.ndarray:
    return np.isfinite(state.cost + state.curvature.sum(axis=(1, 2)))


def _bounded_step(state: Quadratic, damping: Array, down: Array, up: Array) -> Array:
    """The damped step. A parameter that would pass a bound stops there, and the rest adapt."""
    identity = np.eye(down.shape[1])
    scale = np.sqrt(np.einsum("bpp->bp", state.curvature))
    held = (
        (scale < 1e-150) | ((down >= 0) & (state.gradient > 0)) | ((up <= 0) & (state.gradient < 0))
    )
    scale = np.where(scale < 1e-150, 1.0, scale)
    matrix = (
        state.curvature / scale[:, :, None] / scale[:, None] + damping[:, None, None] * identity
    )
    step = np.zeros_like(down)
    for _ in identity:
        system = np.where(held[:, :, None], identity, matrix)
        target = np.where(held, step * scale, -state.gradient / scale)
        free = np.linalg.solve(system, target[:, :, None])[:, :, 0] / scale
        free = np.where(held, step, free)
        step = _within(free, down, up)
        if (step == free).all():
            break
        held |= step != free
    return step
