"""The kinds of value that an option can have, and their text form.

The text is the same in a link and on the command line: `10,20,40` for a list, and `-0.1:0.1` for a
span.
"""

import re
from collections.abc import Collection, Iterable
from typing import Annotated, Any, NamedTuple, TypeVar

from pydantic import AfterValidator, BeforeValidator

from ..text import exact, listed

T = TypeVar("T")


class Span(NamedTuple):
    """From `low` to `high`; None leaves that end open."""

    low: float | None
    high: float | None

    def __str__(self) -> str:
        return ":".join("" if end is None else exact(end) for end in self)


def _split_span(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    ends = value.replace("−", "-").split(":")
    if len(ends) != 2:
        raise ValueError("write it as low:high")
    return tuple(end.strip() or None for end in ends)


def _rising(span: Span) -> Span:
    if span.low is not None and span.high is not None and span.low > span.high:
        raise ValueError("the lower end is above the upper one")
    return span


def split_list(value: Any) -> Any:
    """The items of a comma-separated text; a lone value is a list of one."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return list(value) if isinstance(value, Iterable) else [value]


def one_of(known: Collection[str]) -> AfterValidator:
    """Accepts the ids of a registry, also those that are added to it later."""

    def check(value: str) -> str:
        if value not in known:
            raise ValueError(f"choose from {listed(known, 'or')}")
        return value

    return AfterValidator(check)


def _in_order(entries: dict[str, T]) -> dict[str, T]:
    for number in entries:
        if not re.fullmatch(r"[1-9][0-9]?", number):
            raise ValueError("its entries are numbered from 1")
    return {number: entries[number] for number in sorted(entries, key=int)}


IN_ORDER = AfterValidator(_in_order)
Numbered = Annotated[dict[str, T], IN_ORDER]
"""Entries under the numbers 1, 2 and so on, in that order. A number may be left out."""
Range = Annotated[Span, BeforeValidator(_split_span), AfterValidator(_rising)]
Several = Annotated[
    tuple[T, ...],
    BeforeValidator(split_list),
    AfterValidator(lambda items: tuple(dict.fromkeys(items))),
]


def written(value: Any) -> str:
    """An option's value as a link writes it."""
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, float):
        return exact(value)
    # A span or a sector is a named tuple, and has a text form of its own.
    if type(value) is tuple:
        return ",".join(map(written, value))
    return str(value)
