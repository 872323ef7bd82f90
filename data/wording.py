"""Lists of names, short enough for a message."""

from collections.abc import Sequence

from ..analysis.text import listed, quoted


def some(names: Sequence[str], most: int = 4) -> str:
    """The first `most` names in quotation marks, and the number of the others."""
    shown = [quoted(name) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most} more")
    return listed(shown)
