"""Fits a table to a printed width: cells wrap, and columns that are too many go on below."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..table import Cell, Table

POINTS = 8
"""The size of the type."""
LINE_MM = 3.6
GAP_MM = 2.4
"""Between two columns."""

_EM_MM = 1.07 * POINTS * 25.4 / 72.27
"""Computer Modern is cut wider at this size, and most journals' faces are narrower."""
_EMS = {
    **dict.fromkeys("iljI.,:;'’!|[]", 0.33),
    **dict.fromkeys(" ()frst-", 0.41),
    **dict.fromkeys("0123456789acegoz/–⁻⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂", 0.51),
    **dict.fromkeys("bdhknpquvxy", 0.56),
    **dict.fromkeys("MW@—…→←", 1.05),
}
"""The widths of letters, in em."""
_OTHER_EMS = 0.84
_BOLD_FACTOR = 1.17
_WRAPPING_FACTOR = 1.25
"""Wrapped text needs this much more room, since its lines are not full."""
_PROSE_MM = 22
"""Text is not wrapped more narrowly than this to make room for another column."""


class Block(NamedTuple):
    """Some of a table's columns, the first always among them, with the width of each in mm."""

    columns: list[int]
    widths: list[float]


def width_of(text: str, *, bold: bool = False) -> float:
    """Return the printed width of the text in mm, overestimated a little."""
    width = _EM_MM * sum(_EMS.get(letter, _OTHER_EMS) for letter in text)
    return width * _BOLD_FACTOR if bold else width


def lines_of(text: str, width: float) -> int:
    """Return the number of lines that the text takes in a column of `width` mm."""
    if width_of(text) <= width:
        return 1
    return math.ceil(_WRAPPING_FACTOR * width_of(text) / width)


def _narrowest(cell: Cell) -> float:
    """Return the least width of a cell in mm: no word, number or interval is broken."""
    parts = (cell.text or str(cell), f"({cell.note})")
    bold = cell.tone == "strong"
    short = (min(width_of(part, bold=bold), _PROSE_MM) for part in parts)
    words = (width_of(word, bold=bold) for word in str(cell).split())
    return max([*short, *words])


def _spread(least: Sequence[float], most: Sequence[float], room: float) -> list[float]:
    """Return each column's width in mm, between its `least` and its `most`.

    Spare room goes first to the columns that need least to stop wrapping.
    """
    widths = list(least)
    spare = room - sum(least)
    order = sorted(range(len(widths)), key=lambda i: most[i] - least[i])
    for done, i in enumerate(order):
        equal_share = spare / (len(order) - done)
        more = min(most[i] - least[i], equal_share)
        widths[i] += more
        spare -= more
    return widths


def _packed(least: Sequence[float], room: float) -> list[list[int]]:
    """Return the columns' numbers in groups that fit into `room` mm. Column 0 starts each."""
    packs: list[list[int]] = [[0]]
    for number in range(1, len(least)):
        needed = sum(least[i] + GAP_MM for i in packs[-1]) + least[number]
        if needed > room and packs[-1] != [0]:
            packs.append([0])
        packs[-1].append(number)
    return packs


def _evenly_packed(least: Sequence[float], room: float) -> list[list[int]]:
    """Return as few groups as `_packed` does, but of about equal width.

    These come from the narrowest room that needs no more groups.
    """
    fewest = _packed(least, room)
    for twentieths in range(10, 20):
        packs = _packed(least, room * twentieths / 20)
        if len(packs) == len(fewest):
            return packs
    return fewest


def blocks(table: Table, width: float) -> Iterator[Block]:
    """Yield the blocks of columns, each at most `width` mm wide, to print one below another."""
    least = []
    most = []
    for number, column in enumerate(table.columns):
        cells = [row.cells[number] for row in table.rows]
        words = map(width_of, f"{column.title} {column.group}".split())
        narrowest = max([1, *words, *map(_narrowest, cells)])
        least.append(min(narrowest, (width - GAP_MM) / 2))
        whole = (width_of(str(cell), bold=cell.tone == "strong") for cell in cells)
        most.append(max(narrowest, width_of(column.title), *whole))
    for pack in _evenly_packed(least, width):
        room = width - GAP_MM * (len(pack) - 1)
        yield Block(pack, _spread([least[i] for i in pack], [most[i] for i in pack], room))
