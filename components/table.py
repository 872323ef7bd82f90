"""A table, described once, and its form for a terminal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal

from ..analysis.text import decimals
from .figure import Style


@dataclass(frozen=True)
class Column:
    """Neighbouring columns with the same `group` share a heading."""

    label: str
    unit: str = ""
    help: str = ""
    numeric: bool = True
    group: str = ""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True)
class Cell:
    """`note` goes under the text. A cell with `sets` is a button that changes the view so."""

    text: str = ""
    note: str = ""
    help: str = ""
    line: Style | None = None
    tone: Literal["", "strong", "muted", "warning"] = ""
    parts: Sequence["Cell"] = ()
    tints: Sequence[str] = ()
    sets: Mapping[str, str | None] | None = None
    verbatim: bool = False
    """The text is a user's, so no symbol in it is set."""

    def __str__(self) -> str:
        text = self.text or ", ".join(map(str, self.parts))
        return f"{text} ({self.note})" if self.note else text


def number(value: float, places: int, interval: tuple[float, float] | None = None) -> Cell:
    """A number, with its interval under it."""
    note = " to ".join(decimals(end, places) for end in interval) if interval else ""
    return Cell(decimals(value, places), note)


@dataclass(frozen=True)
class Row:
    cells: Sequence[Cell]
    flags: Sequence[str] = ()


@dataclass(frozen=True)
class Table:
    """The first cell of a row names it."""

    columns: Sequence[Column]
    rows: Sequence[Row]
    note: str = ""
    key: Mapping[str, Style] = field(default_factory=dict)
    """What the tints of the cells stand for."""

    def __str__(self) -> str:
        texts = [[column.title for column in self.columns]]
        texts += [[str(cell) for cell in row.cells] for row in self.rows]
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        lines = []
        if any(column.group for column in self.columns):
            spans = groupby(zip(self.columns, widths, strict=True), lambda pair: pair[0].group)
            lines.append("".join(g.ljust(sum(w + 2 for _, w in span)) for g, span in spans))
        rule = len(lines) + 1
        for row, flags in zip(texts, [(), *(row.flags for row in self.rows)], strict=True):
            cells = zip(row, widths, self.columns, strict=True)
            lines.append("  ".join(t.rjust(w) if c.numeric else t.ljust(w) for t, w, c in cells))
            lines += [f"  ! {flag}" for flag in flags]
        lines.insert(rule, "  ".join("─" * width for width in widths))
        return "\n".join(line.rstrip() for line in [*lines, *filter(None, [self.note])])
