"""Which heights above the sea are possible."""

from collections.abc import Sequence

ELEVATION_ERROR = 5.0
"""Metres by which a site's stated elevation may be too high."""

LOWEST_LAND = -500
HIGHEST_LAND = 9000
"""Metres above the sea, just beyond the Dead Sea's shore and Everest."""


def would_be_underground(heights: Sequence[float], elevation: float) -> bool:
    """Whether measurements at these heights, counted from the sea, would lie below the ground."""
    if not heights:
        return False
    return max(heights) <= elevation or min(heights) <= elevation - ELEVATION_ERROR
