"""What an analysis page knows of its own question: what to suggest, and what else to try."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from pydantic import Field

from ...analysis.options import Options, Several
from ...analysis.robustness import Headline, Variation
from ...analysis.selection.doubts import Used
from ...analysis.selection.suggestion import Choice, Question
from ...components.figure import Axis
from ..view import View


def changed(view: View, sets: Mapping[str, str | None]) -> View:
    """With some keys set, or removed by None."""
    return replace(view, query={k: v for k, v in {**view.query, **sets}.items() if v is not None})


class Probe(NamedTuple):
    """How to repeat an analysis. `headline` takes a varied view, and then the original one."""

    headline: Callable[[View, View], Headline]
    rule: str
    """What it is to agree."""
    axis: Axis
    variations: Callable[[View], Iterable[Variation]]
    """Those of its own options. Those of the selection are added."""
    seconds_per_point: float
    marks: tuple[float, ...] = ()


class Advice(NamedTuple):
    question: Question = Question(above_canopy=False)
    choices: Callable[[View], Iterable[Choice]] = lambda view: ()
    """What it suggests for its own options, given the suggested selection."""
    probe: Probe | None = None
    used: Callable[[View], Used] | None = None
    """What its result rests on, if that is less than all that is selected."""


class Suggesting(Options):
    suggest: bool = Field(
        False, description="Add the filters that an expert would choose, beside those given."
    )


class Probing(Options):
    robustness: bool = Field(
        False, description="Repeat the analysis over other reasonable choices, and compare."
    )


class Provenance(Options):
    """How a link came by its filters. Neither key selects anything."""

    suggested: str = Field("", max_length=40, description="The page that they were suggested for.")
    own: Several[str] = Field((), description="The keys that the user has set or undone since.")
