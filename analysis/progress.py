"""How long work tells how far it is."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Takes the share that is done. It may raise, which stops the work."""


def unwatched(share: float) -> None:
    """The progress of work that nobody follows."""


def part(progress: Progress, number: int, count: int) -> Progress:
    """The progress of one of `count` equal parts of the work."""
    return lambda share: progress((number + share) / count)
