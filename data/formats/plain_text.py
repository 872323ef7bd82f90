"""Any delimited table, and the native one among them."""

import re
from itertools import islice, zip_longest

from ...analysis.errors import InputError
from ...analysis.text import quoted
from ..columns.names import Guess, guess
from ..columns.table import FileTable
from ..quantities import ANY_HEIGHT, QUANTITIES
from .cells import cells, separator_of
from .delimited import Text, read_table
from .site import latitude_in, logged_latitude

_NAMES = {name.lower(): name for name in QUANTITIES if name not in ("u", "v", "Trho")}
_COLUMN = re.compile(r"([a-z]+)[_ ](\d{1,5}(?:[.,]\d+)?) ?m")
_MOST_TURNED_LINES = 30
_MOST_TURNED_BYTES = 100_000
"""Only a small table, as from a paper, has its profiles along the rows."""


def read(text: Text) -> FileTable:
    return described(read_table(_upright(text) if text.header_row is None else text))


def _upright(text: Text) -> Text:
    """Profiles that run along the rows, under a row of heights, are turned into columns."""
    lines = [line for line in text.lines if line.strip(" \t,;") and line[0] != "#"]
    if not 2 <= len(lines) <= _MOST_TURNED_LINES or len(text.content) > _MOST_TURNED_BYTES:
        return text
    separator = separator_of(lines)
    rows = [cells(line, separator) for line in lines]
    rows = [row for row in rows if len(row) > 2]
    if not rows or guess(rows[0][0]).quantity != "height":
        return text
    if not all(re.fullmatch(r"[\d.,]+", cell) for cell in rows[0][1:]):
        return text
    if any(guess(row[0]).quantity == "time" for row in rows):
        return text
    turned = islice(zip_longest(*rows, fillvalue=""), len(rows[0]))
    return Text("".join("\t".join(row) + "\n" for row in turned).encode(), text.limits, text.log)


def _is_native(name: str, found: Guess) -> bool:
    match = _COLUMN.fullmatch(name.lower())
    return bool(match and _NAMES.get(match[1]) == found.quantity) or name.lower() in ANY_HEIGHT


def described(table: FileTable) -> FileTable:
    """The table with the facts of its `# key: value` lines. It is native if all its names are."""
    known = [(n, g) for n, g in zip(table.names, table.guesses, strict=True) if g.quantity]
    measured = [(name, found) for name, found in known if name.lower() != "time"]
    if table.format == "table" and measured and all(_is_native(*pair) for pair in measured):
        table.format = "native"
        table.stated.stamp = "start"

    def fact(key: str) -> str:
        # The writer puts an apostrophe where a spreadsheet would start a formula.
        return re.sub("([,;] ?)'", r"\1", table.said(rf"^# *{key} *:(.*)"))[:2000]

    stated = table.stated
    stated.name, stated.credit, stated.description = map(fact, ("name", "credit", "description"))
    stated.simulated = fact("simulated").lower() in ("yes", "true", "1")
    stated.latitude = logged_latitude(table.said(r"^lat(?:itude)?\s*[:=,;\t]\s*(.*)"))
    if latitude := fact("latitude"):
        stated.latitude = latitude_in(latitude, whole=True)
        if stated.latitude is None:
            raise InputError(f"the latitude {quoted(latitude)} is not a number from −90 to 90.")
    match fact("stamp").lower():
        case "start" | "middle" | "end" as stamp:
            stated.stamp = stamp
        case other if other:
            raise InputError(f"the stamp {quoted(other)} is not start, middle or end.")
    if seconds := re.fullmatch(r"(\d{1,8}(?:\.\d{1,3})?) ?s", fact("interval"), re.I):
        stated.interval = float(seconds[1]) or None
    return table
