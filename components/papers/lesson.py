"""What a lesson consists of, and its table of numbers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...analysis.options import Options
from ...analysis.papers.published import Beside
from ...analysis.text import decimals
from ..table import Cell, Column, Row, Table
from .equations import Node


class Slider(NamedTuple):
    """It spans the range that its field of the settings allows."""

    key: str
    label: str
    unit: str = ""
    log: bool = False


class Mismatch(NamedTuple):
    """A place where a paper does not add up: two forms under their `captions`, and the evidence."""

    title: str
    printed: Node
    other: Node
    evidence: str
    captions: tuple[str, str] = ("As printed", "As used here")


class Onward(NamedTuple):
    """The same analysis on the current dataset. `sets` has its page under `@`."""

    label: str
    sets: Mapping[str, str | None]
    remark: str


@dataclass(frozen=True)
class Lesson:
    """`sliders` come in groups, under their titles. `symbols` explains the equations."""

    tab: str
    source: str
    paper: str
    question: str
    story: str
    equations: Sequence[Node]
    symbols: str
    settings: type[Options]
    sliders: Mapping[str, Sequence[Slider]]
    try_this: str
    onward: Onward
    mismatches: Callable[[], Sequence[Mismatch]] = tuple
    reset: str = "Reset to the paper’s values"


_COLUMNS = (
    Column("Quantity", numeric=False),
    Column("Published"),
    Column("Recomputed", help="By this program, from what the paper prints."),
    Column("Your sliders", help="By this program, with the sliders as they stand."),
)


def beside_table(numbers: Mapping[str, Beside], note: str, **texts: str) -> Table:
    """Ours have one more decimal, where the paper's have any, to show what rounding hides.

    `texts` stand for live numbers that have a form of their own, by key.
    """
    rows = []
    for printed, recomputed, live in numbers.values():
        places = printed.places + (printed.places > 0 and printed.places < 3)
        ends = (end for end in (printed.value, printed.up_to) if end is not None)
        title = Column(printed.label, printed.unit).title
        cells = [
            Cell(title, printed.source),
            Cell("–".join(decimals(end, printed.places) for end in ends)),
            Cell("as published" if recomputed is None else decimals(recomputed, places)),
            Cell(texts.get(printed.key, "" if live is None else decimals(live, places))),
        ]
        rows.append(Row(cells))
    return Table(_COLUMNS, rows, note)
