"""A paper's numbers, set beside ours."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..arrays import plain


class Printed(NamedTuple):
    """A number as a paper prints it, to `places` decimals. `up_to` ends a printed range."""

    key: str
    label: str
    unit: str
    value: float
    places: int
    source: str
    up_to: float | None = None


class Beside(NamedTuple):
    """`recomputed` is from the paper's own inputs, and `live` from a lesson's settings.

    A number whose inputs were never published has no `recomputed`: it stands as published.
    """

    printed: Printed
    recomputed: float | None
    live: float | None

    def to_dict(self) -> dict[str, Any]:
        printed = self.printed
        published = printed.value if printed.up_to is None else (printed.value, printed.up_to)
        numbers = {"published": published, "recomputed": self.recomputed, "live": self.live}
        return plain(numbers | {"source": printed.source})


def beside(
    printed: Iterable[Printed], recomputed: Mapping[str, float], live: Mapping[str, float]
) -> dict[str, Beside]:
    """Each printed number with ours of the same key, where there is one."""
    return {one.key: Beside(one, recomputed.get(one.key), live.get(one.key)) for one in printed}
