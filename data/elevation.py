"""Whether heights that a file labels as above the sea can be so."""

from collections.abc import Sequence

from ..analysis.text import quoted

ELEVATION_ERROR = 5.0
"""Metres by which a site's stated elevation may be too high."""


def would_be_underground(heights: Sequence[float], elevation: float) -> bool:
    """Whether measurements at these heights, counted from the sea, would lie below the ground."""
    if not heights:
        return False
    return max(heights) <= elevation or min(heights) <= elevation - ELEVATION_ERROR


def not_above_sea(name: str, elevation: float) -> str:
    return (
        f"{quoted(name)} is labelled as above the sea, but has measurements below the site’s "
        f"{elevation:g} m. It is read as the height above the ground. If it is not, give the "
        "ground’s height as a negative --offset."
    )
