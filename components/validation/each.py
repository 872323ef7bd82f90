"""What the figures and tables share: a colour for each candidate, and a part of each."""

from collections.abc import Callable
from typing import TypeVar

from ...analysis.errors import InputError
from ...analysis.text import listed
from ...analysis.validation.findings import named
from ...analysis.validation.result import Judged, Validation
from ..figure import Style
from ..styles import nth_style

T = TypeVar("T")

INTERVALS = "95 % intervals (these need five days)"


def candidate_style(number: str) -> Style:
    """It goes by the candidate's number, and so stays when another one is removed."""
    usual = nth_style(int(number) - 1)
    # Circles are the reference's.
    return Style(usual.colour, marker=nth_style(int(number)).marker, width=1.8)


def each(found: Validation, part: Callable[[Judged], T]) -> list[tuple[Judged, T]]:
    """The candidates that have this part, each with it. If none has, the first error is raised."""
    parts, errors = [], []
    for one in found.judged:
        try:
            parts.append((one, part(one)))
        except InputError as error:
            errors.append(error)
    if not parts:
        raise errors[0]
    return parts


def at_heights(judged: list[Judged]) -> str:
    """Where the candidates are scored by class, as in “at 80 m”."""
    heights = {one.height for one in judged}
    if len(heights) == 1:
        return f"at {heights.pop():g} m"
    return listed(f"at {one.height:g} m for {named(one.name)}" for one in judged)


def own_records(found: Validation) -> str:
    """A sentence for an exhibit of several candidates; else nothing."""
    return " Each candidate is on its own records." if len(found.judged) > 1 else ""
