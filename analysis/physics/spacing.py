"""Which sensors stand far enough apart for a gradient. Heights rise, and are in metres."""

import numpy as np

from ..arrays import Array

LEAST_LOG_SPAN = 0.2
"""A gradient over less than this in ln z is mostly calibration error.

Over this span the speed rises by only 3 or 4 %, and two good anemometers differ by 1 %.
"""


def log_span(heights: Array) -> float:
    """ln(highest/lowest); 0 for fewer than two heights."""
    return float(np.log(heights[-1] / heights[0])) if heights.size else 0.0


def spans_a_gradient(heights: Array) -> bool:
    """Whether the lowest and the highest are far enough apart."""
    return log_span(heights) >= LEAST_LOG_SPAN


def lowest_pair(heights: Array) -> tuple[float, float] | None:
    """The lowest height, and the next that is far enough above it. None if none is."""
    if not spans_a_gradient(heights):
        return None
    above = heights[np.log(heights / heights[0]) >= LEAST_LOG_SPAN]
    return float(heights[0]), float(above[0])


def spaced_from(heights: Array, anchor: float) -> Array:
    """The `anchor`, and outward from it each height that is far enough from the last one kept."""
    kept = [anchor]
    for outward in (heights[heights > anchor], heights[heights < anchor][::-1]):
        last = anchor
        for height in outward.tolist():
            if abs(np.log(height / last)) >= LEAST_LOG_SPAN:
                kept.append(height)
                last = height
    return np.sort(kept)
