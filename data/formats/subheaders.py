"""The rows between a header's names and its data: units, notes and heights."""

import re
from collections import Counter

from ..columns.names import guess
from ..columns.units import unit_named
from ..columns.values import is_ordered
from .cells import TIME_CELL

_LIKE_A_UNIT = re.compile(r"(?i)/|^[\[(]|bft|beaufort|fpm")
_STANDS_OUT = 1.5
"""A first row's number that is this many times all those under it is a height, not a speed."""
_FEWEST_HEIGHT_CELLS = 4
"""Two quantities at two heights."""


def _number(cell: str) -> float:
    """The cell's number, if that is positive; else 0."""
    if re.fullmatch(r"\d+([.,]\d*)?([eE][-+]?\d\d?)?", cell):
        return float(cell.replace(",", "."))
    return 0.0


def are_heights(rows: list[list[str]]) -> bool:
    """Whether the first of these rows of numbers gives the heights of the columns under it."""
    head, *body = ([_number(cell) for cell in row] for row in rows)
    has_empty_corner = not rows[0][0]
    heights = head[1:] if has_empty_corner else head
    if min(heights) <= 0 or not is_ordered(heights):
        return False
    first_column_is_ordered = is_ordered([row[0] for row in (head, *body)])
    if len(head) == 2 and (head[0] > head[1] or first_column_is_ordered):
        return False
    if len(body) > 2 and first_column_is_ordered:
        # It is one profile, with the heights down its first column.
        return False
    top = head.index(max(head))
    stands_out = head[top] > _STANDS_OUT * max(row[top] for row in body)
    fractions = sum(not value.is_integer() for row in body for value in row)
    is_mostly_fractions = fractions > len(body) * len(head) / 2
    return stands_out or (is_mostly_fractions and all(value.is_integer() for value in head))


def row_of_heights(names: list[str], row: list[str]) -> list[str]:
    """Each column's height, if this row under the names gives heights rather than a record."""
    row = (row + [""] * len(names))[: len(names)]
    found = [guess(name) for name in names]
    if any(one.quantity == "height" or (one.height and one.quantity) for one in found):
        return []
    label = guess(row[0])
    unit = "m"
    if label.quantity == "height" and not re.search(r"\d", row[0]):
        unit = label.unit or unit
    elif found[0].quantity == "time" or TIME_CELL.fullmatch(row[0]):
        if row[0] or len(set(names)) == len(names):
            return []
    else:
        counts = Counter(map(_number, row))
        kinds = {one.quantity for one in found} - {None}
        each_height_recurs = 0 not in counts and min(counts.values()) > 1
        if len(kinds) < 2 or len(row) < _FEWEST_HEIGHT_CELLS or not each_height_recurs:
            return []
    return [f"{cell} {unit}" if _number(cell) else "" for cell in row]


def units_and_notes(rows: list[list[str]], width: int) -> tuple[list[str], list[str]]:
    """Each column's unit, and its other cells between the header and the data."""
    rows = [(row + [""] * width)[:width] for row in rows if any(row[1:])]

    def units_in(row: list[str]) -> int:
        return sum(bool(unit_named(cell) or _LIKE_A_UNIT.search(cell)) for cell in row)

    units = max(rows, key=units_in, default=[])
    if not units_in(units):
        units = [""] * width
    others = [row for row in rows if row is not units]
    return units, [" ".join(row[i] for row in others) for i in range(width)]
