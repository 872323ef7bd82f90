"""Finding a text table's separator, its header and its rows of units among the first lines."""

import csv
import re
from typing import NamedTuple

from ...analysis.errors import InputError
from ..columns.names import UNKNOWN, guess, time_part
from ..columns.units import unit_named

_NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?( ?±.*)?")
_TIME = re.compile(
    r"(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?:\d\d|\d{8}[ T]|\d\d?[-. ]+[A-Za-z]{3,9}[-., ]+\d\d)"
    r"[-+\w:./ ]*(,\d{3})?|([A-Za-z]{3,9},? ){1,2}\d\d?,? \d{4}[\w: ]*"
)
_LIKE_A_UNIT = re.compile(r"(?i)/|^[\[(]|bft|beaufort|fpm")
_LINES = 300


class Header(NamedTuple):
    """`line` and `first_row` count from 0. A `separator` of " " stands for any run of blanks."""

    separator: str
    line: int
    first_row: int
    names: list[str]
    units: list[str]
    notes: list[str]


def cells(line: str, separator: str) -> list[str]:
    """One line's cells, trimmed, without empty ones at the end."""
    if separator == " ":
        line = " ".join(line.split())
    try:
        row = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    row = [cell.strip() for cell in row]
    while row and not row[-1]:
        row.pop()
    return row


def _data_cells(row: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(cell) or _TIME.fullmatch(cell)) for cell in row)


def _is_data(row: list[str]) -> bool:
    count = _data_cells(row)
    filled = [cell for cell in row if cell]
    return count > 1 or (count == 1 and _data_cells([filled[0].removesuffix("m").strip()]) == 1)


def separator_of(lines: list[str]) -> str:
    """The separator that cuts the last of these lines into the most numbers and times."""
    rows = [line[:2000] for line in lines if line.strip(' \t,;|"') and line[0] != "#"][-30:]

    def score(separator: str) -> tuple[int, int]:
        usable = [r for r in rows if separator != " " or not re.search(r"[;|\t]|, | ,", r)]
        split = [cells(row, separator) for row in usable]
        return sum(_data_cells(row) for row in split if len(row) > 1), separator != " "

    return max("\t;,| ", key=score)


def _names(line: str, separator: str, width: int) -> list[str]:
    line = line.lstrip("#%! ") if line.lstrip()[:1] in ("#", "%", "!") else line
    if separator == " " and '"' not in line:
        aligned = re.split(r"\s{2,}", line.strip())
        if len(aligned) > 1 and width - len(aligned) in (0, 1):
            return aligned
        return re.findall(r"\S+(?:\s+[(\[][^)\]]*[)\]])*", line)
    return [name.strip("'") if name[:1] == "'" else name for name in cells(line, separator)]


def _score(names: list[str]) -> int:
    words = [name for name in names if name and not _NUMBER.fullmatch(name)]
    if any(_TIME.fullmatch(name) for name in words[:3]):
        return 0
    return sum(guess(name).reason != UNKNOWN or bool(time_part(name)) for name in words[:300])


def find_header(lines: list[str], starts: str | None = None) -> Header:
    """`starts` is how a format's header line starts; without it, the likeliest line is taken."""
    known = [i for i, line in enumerate(lines) if starts and re.match(starts, line, re.I)][:1]
    top = known[0] if known else 0
    window = lines[top : top + _LINES]
    separator = separator_of(window)
    rows = [cells(line, separator) for line in window]
    data = [i for i, row in enumerate(rows) if row and row[0][:1] != "#" and _is_data(row)]
    widths = sorted(len(rows[i]) for i in data[-30:])
    width = widths[len(widths) // 2] if widths else 0

    def merit(number: int) -> tuple[bool, ...] | tuple[int, ...]:
        names = _names(window[number], separator, width)
        score = _score(names)
        fits = len(names) >= width - (separator == " ")
        remark = window[number].lstrip('" ').startswith("#")
        return score > 0, fits and len(names) > 1, not remark, score, not _is_data(names), -number

    number = 0 if known else max(range(len(window)), key=merit)
    names = _names(window[number], separator, width)
    first = next((i for i in data if i > number), None)
    if not _score(names) and (len(names) < 2 or first is None or _is_data(names)):
        raise InputError(
            "it is no format that is known, and no line names the columns of a table, "
            "as time,ws_10m,ws_20m or height,speed would."
        )
    if first is None:
        raise InputError("it has a header but no rows of numbers.")
    between = [_names(line, separator, width) for line in window[number + 1 : first]]
    return Header(separator, top + number, top + first, names, *_under(between, len(names)))


def _under(rows: list[list[str]], width: int) -> tuple[list[str], list[str]]:
    """Each column's unit, and its other cells between the header and the data."""
    rows = [(row + [""] * width)[:width] for row in rows if any(row[1:])]

    def units_in(row: list[str]) -> int:
        return sum(bool(unit_named(cell) or _LIKE_A_UNIT.search(cell)) for cell in row)

    units = max(rows, key=units_in, default=[])
    if not units_in(units):
        units = [""] * width
    others = [row for row in rows if row is not units]
    return units, [" ".join(row[i] for row in others) for i in range(width)]
