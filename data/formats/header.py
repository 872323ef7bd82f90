"""Finding a text table's separator, its header and its rows of units among the first lines."""

import csv
import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from ...analysis.errors import InputError
from ..columns.names import UNKNOWN, guess, time_part
from ..columns.units import unit_named
from ..quantities import WIND

_NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?( ?±.*)?|\(\d+[.,]\d+\)")
_NO_VALUE = re.compile(r"(?i)#[\w/¡¿]+[!?]|#N/?[ADV]|#{3,}|Err:\d+|N/?A|NaN")
_TIME = re.compile(
    r"(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?:\d\d|\d{8}[ T]|\d\d?[-. ]+[A-Za-z]{3,9}[-., ]+\d\d)"
    r"[-+\w:./ ]*(,\d{3})?|([A-Za-z]{3,9},? ){1,2}\d\d?,? \d{4}[\w: ]*"
)
_LIKE_A_UNIT = re.compile(r"(?i)/|^[\[(]|bft|beaufort|fpm")
_LINES = 300


class HeaderError(InputError):
    """No table is found under the header that was taken. Naming another row may find one."""


class Header(NamedTuple):
    """`line` and `first_row` count from 0. A `separator` of " " stands for any run of blanks.

    Where no line names the columns, the two are the same.
    """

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
    if count == 1 and sum(bool(_NO_VALUE.fullmatch(cell)) for cell in filled) == len(filled) - 1:
        return True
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
    if tecplot := re.match(r"(?i)\s*variables\s*=(.*)", line):
        return [name.strip('"') for name in re.findall(r'"[^"]*"|[^\s,]+', tecplot[1])]
    if separator not in line and len(line.split()) == width > 2 and re.search(r"\S {3,}\S", line):
        return line.split()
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


def _names_any(names: list[str], *quantities: str) -> bool:
    return any(guess(name).quantity in quantities for name in names[:300])


def _by_alignment(header: str, row: str) -> list[str]:
    """Names of several words, as they stand over a row's right-aligned cells; else nothing."""
    ends = [cell.end() for cell in re.finditer(r"\S+", row)]
    names = [header[start:end].strip() for start, end in pairwise([0, *ends[:-1], None])]
    is_whole = " ".join(names).split() == header.split()
    return names if is_whole and all(name and "  " not in name for name in names) else []


def _is_remark(row: list[str]) -> bool:
    return row[0][:1] in ("#", "%", "!") and not _NO_VALUE.fullmatch(row[0])


def _likeliest(lines: list[str], separator: str, width: int, data: list[int]) -> int:
    """The line that names the columns. `data` are the lines of numbers."""
    named = [_names(line, separator, width) for line in lines]

    def merit(number: int) -> tuple[int, ...]:
        names = named[number]
        score = _score(names)
        fits = len(names) >= max(width - (separator == " "), 2)
        remark = lines[number].lstrip('" ').startswith("#")
        is_fact = len(names) > 2 and _data_cells(names) == _data_cells(names[-1:]) == 1
        return score > 0, fits, not remark, not is_fact, score, not _is_data(names), -number

    def heads_records(number: int) -> bool:
        return all(merit(number)[:2]) and _names_any(named[number], "time", *WIND)

    best = max(range(len(lines)), key=merit)
    if not data or best >= data[-1]:
        return best
    if "" in named[best][1:] and len(named[best]) < width == len(named[best + 1]):
        # Its last cell is merged, so only the tier under it shows all the columns.
        return best + (best + 1 not in data)
    if heads_records(best):
        return best
    # That was a small table of the site or of its channels, if the records follow it.
    end = next(i for i in range(best + 1, len(lines)) if i in data or not named[i])
    below = [i for i in range(end, data[-1]) if i not in data and heads_records(i)]
    return max(below, key=merit, default=best)


def first_filled(lines: list[str]) -> int:
    """The number of the first line that is not empty. A sheet's table may start far down."""
    return next((number for number, line in enumerate(lines) if line), 0)


def find_header(lines: list[str], starts: str | None = None, row: int | None = None) -> Header:
    """`starts` is how a format's header line starts; without it, the likeliest line is taken.

    `row` is the user's word for it, counted from 1, or 0 for none.
    """
    known = [i for i, line in enumerate(lines) if starts and re.match(starts, line, re.I)][:1]
    known = [row - 1] if row else known
    top = known[0] if known else first_filled(lines)
    window = lines[top : top + _LINES]
    if not any(window[:1] if row else window):
        raise HeaderError(f"its row {row} is empty." if row else "it has no table.")
    separator = separator_of(window)
    rows = [cells(line, separator) for line in window]
    data = [i for i, one in enumerate(rows) if one and not _is_remark(one) and _is_data(one)]
    widths = sorted(len(rows[i]) for i in data[-30:])
    width = widths[len(widths) // 2] if widths else 0

    number = 0 if known else _likeliest(window, separator, width, data)
    first = next((i for i in data if i > number), None)
    names = _names(window[number], separator, width)
    if separator == " " and first and len(names) > width:
        names = _by_alignment(window[number], window[first]) or names
    nameless = not _score(names) and (len(names) < 2 or first is None or _is_data(names))
    # A title such as "Wind speed" stands over the columns without naming them.
    is_prose = 0 < _data_cells(names) < len(names) and not any(guess(n).quantity for n in names)
    titled = 0 < len(names) < min(width, 2) or (
        bool(names) and (len(names) < width or is_prose) and _is_remark(rows[number])
    )
    body = [i for i in data if len(rows[i]) == width]
    if row == 0 or (not known and (nameless or titled) and len(body) > 1 and width > 1):
        if not body:
            raise HeaderError("it has no rows of numbers.")
        if row == 0 or not _are_heights([rows[i] for i in body]):
            names, blank = [f"column{n}" for n in range(1, width + 1)], [""] * width
            return Header(separator, body[0], body[0], names, blank, blank)
        number, names, first = body[0], rows[body[0]], body[1]
    elif nameless and not row:
        raise HeaderError(
            "it is no format that is known, and no line names the columns of a table, "
            "as time,ws_10m,ws_20m or height,speed would."
        )
    if first is None:
        raise HeaderError("it has a header but no rows of numbers.")
    between = [_names(line, separator, width) for line in window[number + 1 : first]]
    units, notes = _under(between, len(names))
    later = [i for i in data if i > first]
    if later and (heights := _row_of_heights(names, rows[first])):
        more = [_names(line, separator, width) for line in window[first + 1 : later[0]]]
        units, notes = _under(between + more, len(names))
        notes, first = [" ".join(pair) for pair in zip(heights, notes, strict=True)], later[0]
    return Header(separator, top + number, top + first, names, units, notes)


def _number(cell: str) -> float:
    return (
        float(cell.replace(",", "."))
        if re.fullmatch(r"\d+([.,]\d*)?([eE][-+]?\d\d?)?", cell)
        else 0.0
    )


def _is_ordered(values: list[float]) -> bool:
    steps = [after - before for before, after in pairwise(values)]
    return all(step > 0 for step in steps) or all(step < 0 for step in steps)


def _are_heights(rows: list[list[str]]) -> bool:
    """Whether the first of these rows of numbers heads the others: in order, and unlike them."""
    head, *body = ([_number(cell) for cell in row] for row in rows)
    start = int(not rows[0][0])
    if min(head[start:]) <= 0 or not _is_ordered(head[start:]):
        return False
    if len(head) == 2 and (head[0] > head[1] or _is_ordered([row[0] for row in (head, *body)])):
        return False
    top = head.index(max(head))
    stands_out = head[top] > 1.5 * max(row[top] for row in body)
    fractions = sum(not value.is_integer() for row in body for value in row)
    whole = all(value.is_integer() for value in head) and fractions > len(body) * len(head) / 2
    is_profile = len(body) > 2 and _is_ordered([row[0] for row in (head, *body)])
    return (stands_out or whole) and not is_profile


def _row_of_heights(names: list[str], row: list[str]) -> list[str]:
    """Each column's height, if this row under the names gives heights rather than a record."""
    row = (row + [""] * len(names))[: len(names)]
    found = [guess(name) for name in names]
    if any(one.quantity == "height" or (one.height and one.quantity) for one in found):
        return []
    label, unit = guess(row[0]), "m"
    if label.quantity == "height" and not re.search(r"\d", row[0]):
        unit = label.unit or unit
    elif found[0].quantity == "time" or _TIME.fullmatch(row[0]):
        if row[0] or len(set(names)) == len(names):
            return []
    else:
        counts = Counter(map(_number, row))
        kinds = {one.quantity for one in found} - {None}
        if len(kinds) < 2 or len(row) < 4 or 0 in counts or min(counts.values()) < 2:
            return []
    return [f"{cell} {unit}" if _number(cell) else "" for cell in row]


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
