"""A table, described once, and its form for a terminal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal

from ..analysis.text import decimals
from .figure import Style

_GAP = "  "
"""Between the columns in a terminal."""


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
    """`note` goes under the text. A cell with `sets` is a button that sets those keys of the view.

    `line` puts a sample of that style before the text, `parts` are shown side by side in place of
    the text, and `tints` are the colours of a button's background.
    """

    text: str = ""
    note: str = ""
    help: str = ""
    line: Style | None = None
    tone: Literal["", "strong", "muted", "warning"] = ""
    parts: Sequence["Cell"] = ()
    tints: Sequence[str] = ()
    sets: Mapping[str, str | None] | None = None
    verbatim: bool = False
    """The text is a user's, so nothing in it is typeset as a subscript."""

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
        titles = [column.title for column in self.columns]
        body = [[str(cell) for cell in row.cells] for row in self.rows]
        widths = [max(map(len, texts)) for texts in zip(titles, *body, strict=True)]
        lines = []
        if any(column.group for column in self.columns):
            lines.append(self._group_line(widths))
        lines.append(self._aligned(titles, widths))
        lines.append(_GAP.join("─" * width for width in widths))
        for row, texts in zip(self.rows, body, strict=True):
            lines.append(self._aligned(texts, widths))
            lines += [f"  ! {flag}" for flag in row.flags]
        if self.note:
            lines.append(self.note)
        return "\n".join(line.rstrip() for line in lines)

    def _group_line(self, widths: Sequence[int]) -> str:
        """Return the line with each group's title over its first column."""
        line = ""
        start = 0
        for group, members in groupby(range(len(widths)), lambda i: self.columns[i].group):
            line = f"{line}{_GAP}" if len(line) > start else line.ljust(start)
            line += group
            start += sum(widths[i] + len(_GAP) for i in members)
        return line

    def _aligned(self, texts: Sequence[str], widths: Sequence[int]) -> str:
        """Return one line, with numbers to the right of their columns and words to the left."""
        return _GAP.join(
            text.rjust(width) if column.numeric else text.ljust(width)
            for text, width, column in zip(texts, widths, self.columns, strict=True)
        )
