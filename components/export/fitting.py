"""Fits a table to a printed width: cells wrap, and columns that are too many go on below."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..table import Cell, Table

POINTS, LINE_MM, GAP_MM = 8, 3.6, 2.4

_EM_MM = 1.07 * POINTS * 25.4 / 72.27
"""Computer Modern is cut wider at this size, and most journals' faces are narrower."""
_EMS = {
    **dict.fromkeys("iljI.,:;'’!|[]", 0.33),
    **dict.fromkeys(" ()frst-", 0.41),
    **dict.fromkeys("0123456789acegoz/–⁻⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂", 0.51),
    **dict.fromkeys("bdhknpquvxy", 0.56),
    **dict.fromkeys("MW@—…→←", 1.05),
}
_OTHER_EMS, _BOLD = 0.84, 1.17
_PROSE_MM = 22
"""Text is not wrapped more narrowly than this to make room for another column."""


class Block(NamedTuple):
    """Some of a table's columns, the first always among them, with the width of each in mm."""

    columns: list[int]
    widths: list[float]


def width_of(text: str, *, bold: bool = False) -> float:
    """In mm; rather too much than too little."""
    return _EM_MM * sum(_EMS.get(letter, _OTHER_EMS) for letter in text) * (_BOLD if bold else 1)


def lines_of(text: str, width: float) -> int:
    return 1 if width_of(text) <= width else math.ceil(1.25 * width_of(text) / width)


def _narrowest(cell: Cell) -> float:
    """A number's interval goes under it, whole."""
    parts = (cell.text or str(cell), f"({cell.note})")
    bold = cell.tone == "strong"
    short = (min(width_of(part, bold=bold), _PROSE_MM) for part in parts)
    return max(*short, *(width_of(word, bold=bold) for word in str(cell).split() or [""]))


def _spread(least: Sequence[float], most: Sequence[float], room: float) -> list[float]:
    """Spare room goes first to the columns that need least to stop wrapping."""
    widths, spare = list(least), room - sum(least)
    order = sorted(range(len(widths)), key=lambda i: most[i] - least[i])
    for done, i in enumerate(order):
        widths[i] += (more := min(most[i] - least[i], spare / (len(order) - done)))
        spare -= more
    return widths


def _packed(least: Sequence[float], room: float) -> list[list[int]]:
    packs: list[list[int]] = [[0]]
    for number in range(1, len(least)):
        if sum(least[i] + GAP_MM for i in packs[-1]) + least[number] > room and packs[-1] != [0]:
            packs.append([0])
        packs[-1].append(number)
    return packs


def blocks(table: Table, width: float) -> Iterator[Block]:
    least, most = [], []
    for number, column in enumerate(table.columns):
        cells = [row.cells[number] for row in table.rows]
        words = map(width_of, f"{column.title} {column.group}".split())
        narrowest = max([1, *words, *map(_narrowest, cells)])
        least.append(min(narrowest, (width - GAP_MM) / 2))
        whole = (width_of(str(cell), bold=cell.tone == "strong") for cell in cells)
        most.append(max(narrowest, width_of(column.title), *whole))
    # The narrowest room that needs no more blocks makes them about equally wide.
    count = len(_packed(least, width))
    tried = (_packed(least, width * share / 20) for share in range(10, 21))
    for pack in next(packs for packs in tried if len(packs) == count):
        room = width - GAP_MM * (len(pack) - 1)
        yield Block(pack, _spread([least[i] for i in pack], [most[i] for i in pack], room))
