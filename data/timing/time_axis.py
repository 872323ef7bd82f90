"""A table's times: which columns hold them, on which clock, and what a stamp marks."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...analysis.arrays import Array, Times
from ...analysis.dataset import Stamp
from ...analysis.errors import InputError
from ...analysis.text import listed, quoted, written_offset
from ..columns.mapping import Mapping
from ..columns.names import time_part
from ..columns.numbers import Cells, matches
from ..columns.questions import Question, column_flag
from ..columns.table import FileTable
from ..zones import ZONE, offsets_in, zone_named
from .stamps import DAYS_TO_1904, ORDERS, SPREADSHEET_1970, AmbiguousDatesError, Stamps, parse_times

_CLOCK = r"(?i)^\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m|z|utc|[-+]\d\d:?\d\d)?$"
_DATE = r"\d[-/.]\d\d?[-/.]\d|\d[- ][A-Za-z]{3}[- ]\d"
_COMPACT = r"^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d([0-2]\d(\d\d){0,2})?$"
_SPELT = r"(yyyy|aaaa|jjjj)mm(dd|jj|tt)[hmns]*"
_ZONED = rf"[CA][SD]T|LST|LT|(?=[A-Z]{{3}})(?:{ZONE})"
_MARKS: dict[Stamp, str] = {"start": "start|begin", "middle": "mid|cent", "end": "end"}
_LEADING_COLUMNS = 5
_LEADING_UNKNOWN = 3
"""A time with no known name is looked for in so many unknown ones of the first columns."""
_MOST_DAYS = 1e5
"""From 1970. A larger count is no date."""


class Clock(NamedTuple):
    """`time` is UTC, NaT where a row has none. `offsets` are minutes, by row."""

    time: Times | None = None
    offsets: Array | None = None
    zone: str | None = None
    stamp: Stamp = "start"
    order: str | None = None
    questions: tuple[Question, ...] = ()


def _mostly(table: FileTable, position: int, pattern: str) -> bool:
    """Whether most of a column's first cells that hold a digit match the pattern."""
    text = table.text(position, 200)
    return bool(matches(text, pattern).sum() > matches(text, r"\d").sum() / 2)


def time_columns(table: FileTable, mapping: Mapping) -> list[int]:
    """The time's columns: one, a date and a time of day, or year, month and so on."""
    answers = [mapping.columns.get(key) for key in table.keys]
    free = [
        i for i, answer in enumerate(answers) if not (answer and (answer.ignore or answer.quantity))
    ]
    chosen = [i for i, answer in enumerate(answers) if answer and answer.quantity == "time"]
    named = chosen or [i for i in free if table.guesses[i].quantity == "time"]
    unknown = [i for i in free if not table.guesses[i].quantity]
    if not named:
        leading = [i for i in unknown[:_LEADING_UNKNOWN] if i < _LEADING_COLUMNS]
        named = [i for i in leading if _mostly(table, i, rf"\d:\d|{_DATE}|{_COMPACT}")]
    named = named or [i for i in table.find(_SPELT) if i in unknown]
    # MIDC heads the time of day with the name of its zone.
    named += [i for i in unknown if i not in named and re.fullmatch(_ZONED, table.names[i], re.I)]
    parts = _time_parts(table, chosen or free)
    named = [i for i in named if i not in parts.values()]
    clocks = [i for i in named if _mostly(table, i, _CLOCK + r"|^\d{1,4}( ?(utc|z))?$")]
    dates = [i for i in named if i not in clocks]
    if full := [i for i in dates if _mostly(table, i, r":|^\d{10}")]:
        return full[:1]
    if {"year", "month", "day"} <= parts.keys():
        dates = [parts["year"], parts["month"], parts["day"]]
    elif {"year", "doy"} <= parts.keys():
        dates = [parts["year"], parts["doy"]]
    else:
        dates = dates[:1]
    if not dates:
        return clocks[:1]
    if clocks:
        return dates + clocks[:1]
    if "hour" in parts:
        return dates + [parts[part] for part in ("hour", "minute", "second") if part in parts]
    return dates + [i for i in unknown if i == dates[-1] + 1 and _mostly(table, i, _CLOCK)]


def _time_parts(table: FileTable, positions: list[int]) -> dict[str, int]:
    """The first column for each of year, month and so on. MM after the hour is the minute."""
    parts: dict[str, int] = {}
    for position in positions:
        if part := time_part(table.names[position]):
            parts.setdefault(part, position)
    for position in positions:
        if table.names[position].lower() == "mm":
            follows_hour = "hour" in parts and position > parts["hour"]
            parts.setdefault("minute" if follows_hour else "month", position)
    return parts


def _joined(table: FileTable, positions: list[int]) -> Cells:
    """The time's columns as one text for each row."""
    texts = [table.text(position) for position in positions]
    if len(texts) == 1:
        return texts[0]
    texts = [pc.replace_substring_regex(text, r"^(\d+)[.,]0*$", r"\1") for text in texts]
    texts[-1] = pc.replace_substring_regex(texts[-1], r"(?i)^(\d{4}) ?(utc|z)$", r"\1")
    parts = [time_part(table.names[position]) for position in positions]
    if parts[:2] == ["year", "doy"]:
        year, day_of_year, *clock = texts
        date = pc.binary_join_element_wise(year, pc.utf8_lpad(day_of_year, 3, "0"), "-")
    elif parts[0] == "year":
        year, month, *clock = texts
        date = pc.binary_join_element_wise(year, pc.utf8_lpad(month, 2, "0"), "-")
        if clock:
            day = clock.pop(0)
            date = pc.binary_join_element_wise(date, day, "-")
    else:
        date, *clock = texts
        if _mostly(table, positions[0], r"^[2-7]\d{4}$"):
            date = _spreadsheet_dates(table, positions[0])
    if not clock:
        return date
    if len(clock) == 1 and not matches(clock[0], ":").any():
        clock = _clock_from_numbers(table, positions[-1], clock[0])
    clock = [pc.utf8_lpad(part, 2, "0") for part in clock]
    return pc.binary_join_element_wise(date, pc.binary_join_element_wise(*clock, ":"), " ")


def _spreadsheet_dates(table: FileTable, position: int) -> Cells:
    """A spreadsheet's count of days, as dates in text."""
    days = table.quietly(position) - SPREADSHEET_1970
    if table.stated.date_1904:
        days += DAYS_TO_1904
    cells = pa.array(np.where(np.abs(days) < _MOST_DAYS, days, np.nan), from_pandas=True)
    return cells.cast(pa.int32(), safe=False).cast(pa.date32()).cast(pa.string()).fill_null("")


def _clock_from_numbers(table: FileTable, position: int, text: Cells) -> list[Cells]:
    """Hours, minutes and seconds, from a column of hhmm, of hours, or of fractions of a day."""
    has_four_digits = matches(text, r"^\d{4}$")
    number = np.asarray(text.cast("float64")) if has_four_digits.all() else table.numbers(position)
    number = np.where((number >= 0) & (number <= 2400), number, np.nan)
    if (number < 1).all():
        seconds = (86400 * number).round()
    elif (number > 24).any() or has_four_digits.any():
        seconds = 3600 * (number // 100) + 60 * (number % 100)
    else:
        seconds = 60 * (60 * number).round()
    parts = (seconds // 3600, seconds // 60 % 60, seconds % 60)
    return [pa.array(part).cast(pa.string()) for part in parts]


def stated_zone(table: FileTable, positions: list[int]) -> str | None:
    """The zone that the format, a time column's name or unit, or a title line gives."""
    titles = " ".join(f"{table.names[i]} {table.guesses[i].unit}" for i in positions)
    named = re.search(rf"(?<![a-z])(?=[a-z]{{3}})({ZONE})(?![a-z])", titles, re.I)
    said = table.said(r"^\W*time ?zone\s*[:=,;\t]\s*([^\t;,]+)")
    zone = table.stated.time_zone or zone_named(named[1] if named else said)
    if zone is None and table.names[positions[-1]].upper() == "CST":
        table.log.warn("CST is taken as America’s, −06:00. For China’s, give --time-zone +08:00.")
        return "-06:00"
    return zone


def stated_stamp(table: FileTable, positions: list[int]) -> Stamp | None:
    said = table.said(
        r"time ?stamps?(?: (?:indicate|mark|refer to|are at|is at|denote)s? (?:the )?|"
        r"(?: convention| position)? ?[:=] *(?=(?:\w+ of|\w+$)))(\w+)"
    )
    titles = " ".join([said, *(table.names[i] for i in positions)]).lower()
    marks = [mark for mark, words in _MARKS.items() if re.search(words, titles)]
    return marks[0] if len(marks) == 1 else table.stated.stamp


def _stamps(table: FileTable, positions: list[int], mapping: Mapping) -> Stamps | None:
    cells = table.columns[positions[0]]
    if len(positions) == 1 and pa.types.is_timestamp(cells.type) and cells.type.tz in (None, "UTC"):
        local = np.asarray(cells.cast(pa.timestamp("ms"), safe=False)).astype("datetime64[ms]")
        return Stamps(local, np.zeros(local.size) if cells.type.tz else None)
    pattern = " ".join(f"{table.names[i]} {table.guesses[i].unit}" for i in positions).lower()
    spelt = re.search(r"(dd\W?mm|mm\W?dd)\W?yy", pattern)
    usual = table.stated.date_order
    if spelt:
        usual = "dmy" if spelt[1].startswith("dd") else "mdy"
    return parse_times(_joined(table, positions), mapping.date_order, usual, table.stated.date_1904)


def read_clock(table: FileTable, positions: list[int], mapping: Mapping) -> Clock:
    """The times in these columns; or else only the question that must be answered first."""
    try:
        stamps = _stamps(table, positions, mapping) if positions else None
    except AmbiguousDatesError as doubt:
        orders = listed([f"the {ORDERS[order]}" for order in doubt.orders], "or")
        question = Question(
            path=("date_order",),
            text=f"Does the date {quoted(doubt.example)} have {orders}?",
            kind="choice",
            choices={order: ORDERS[order] for order in doubt.orders},
            required=True,
            flag=f"--date-order {'|'.join(doubt.orders)}",
        )
        return Clock(questions=(question,))
    except InputError as error:
        name = table.keys[positions[0]]
        question = Question(
            path=("columns", name, "ignore"),
            text=f"In {quoted(name)}, {error} Should the table be read without this column?",
            kind="boolean",
            required=True,
            flag=column_flag(name, "ignore"),
        )
        return Clock(questions=(question,))
    if stamps is None:
        return Clock()
    if stamps.assumed:
        table.log.warn(stamps.assumed)
    questions: list[Question] = []
    zone, offsets = _zone(table, positions, mapping, stamps, questions)
    known = np.isfinite(offsets) & ~np.isnat(stamps.local)
    if not known.any():
        raise InputError("no row has a time.")
    shift = np.where(known, offsets, 0).astype("timedelta64[m]")
    time = np.where(known, stamps.local - shift, np.datetime64("NaT", "ms"))
    stamp = stated_stamp(table, positions)
    if stamp is None:
        questions.append(_STAMP)
        if mapping.stamp is None:
            table.log.warn("The file does not say what a stamp marks: it is taken as the start.")
    stamp = mapping.stamp or stamp or "start"
    return Clock(time, offsets, zone, stamp, stamps.order, tuple(questions))


def _zone(
    table: FileTable,
    positions: list[int],
    mapping: Mapping,
    stamps: Stamps,
    questions: list[Question],
) -> tuple[str, Array]:
    """The zone, and each row's minutes ahead of UTC. The stamps' own offsets overrule the user."""
    written = stamps.offsets
    if written is not None:
        first = float(written[np.isfinite(written)][0])
        zone = written_offset(round(first))
        if mapping.time_zone not in (None, zone):
            table.log.warn(
                f"The stamps carry their own offset, so {mapping.time_zone} is not used."
            )
        if (np.isnan(written) & ~np.isnat(stamps.local)).any():
            table.log.warn(f"Some stamps name no zone, and are taken as {zone} like the first.")
        return zone, np.where(np.isnan(written), first, written)
    stated = stated_zone(table, positions)
    if stated is None:
        questions.append(_ZONE)
        if mapping.time_zone is None:
            table.log.warn("The times name no zone, and are taken as UTC.")
    zone = mapping.time_zone or stated or "UTC"
    return zone, offsets_in(zone, stamps.local)


_ZONE = Question(
    path=("time_zone",),
    text="Which time zone is the file’s clock in: an offset such as +01:00, or a name?",
    kind="text",
    default="UTC",
    flag="--time-zone ZONE",
)
_STAMP = Question(
    path=("stamp",),
    text="Does a time stamp mark the start, the middle or the end of its interval?",
    kind="choice",
    choices={mark: mark for mark in _MARKS},
    default="start",
    flag="--stamp start|middle|end",
)
