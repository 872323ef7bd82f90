"""Time stamps from text or numbers, in any common spelling."""

import re
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...analysis.arrays import Array, Index, Times
from ...analysis.errors import InputError
from ...analysis.text import quoted
from ..columns.numbers import Cells, matches
from ..zones import ZONE, offset_minutes

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_DAY = 86_400_000
_PARTS = (
    r"^(?P<before>[^:]*?)(?P<clock>\d\d?:\d\d?(?::\d\d?(?:[.,]\d+)?)?(?: ?[AaPp]\.?[Mm]\.?)?)"
    r"(?P<after>.*)$"
)
_CLOCK = re.compile(r"(\d+):(\d+)(?::([\d.,]+))? ?([ap])?.*")
_MONTHS = (
    *("jan|ene|gen", "feb|f[eé]v", "mar|m[äa]r|mrz", "apr|avr|abr", "ma[yig]|mei", "jun|juin|giu"),
    *("jul|juil|lug", "aug|ao[uû]|ago", "se[pt]", "o[ckt]t", "nov", "d[eéi][cz]"),
)
_WEEKDAY = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|\bat\b|t$")
FIRST_YEAR = 1800
END_YEAR = 2200
"""A time outside these years is a misread, or a code for a missing one."""
SPREADSHEET_1970 = 25569
"""A spreadsheet's count of days on 1 January 1970."""
DAYS_TO_1904 = 1462
"""What to add to the days of a spreadsheet that counts from 1904."""

_FIRST_SHORT_YEAR = 69
"""A year of two digits is 19xx from here on, and 20xx below, as in POSIX."""
_COMPACT_SHARE = 0.9
"""Numbers are stamps such as 202106141030 if this share of them read as one."""
_SMALLEST_COMPACT = 1.8e11
"""The year 1800 as YYYYMMDDhhmm."""
_STRAY_TIMES = 2
_ROWS_PER_STRAY_TIME = 100
"""Two unreadable times, or one in a hundred, are damaged rows. More are a format not known."""
_DAY_ROUNDING_MS = 900
"""Five decimals of a day miss a whole minute by less than this."""
_LONGEST_STEP_MS = _DAY / 4


class _TimeCount(NamedTuple):
    """A way to write times as numbers. Those of measurements lie between `low` and `high`."""

    name: str
    low: float
    high: float
    unit_ms: int
    in_1970: int


_SPREADSHEET = _TimeCount("spreadsheet days", 2e4, 8e4, _DAY, SPREADSHEET_1970)
_UNIX = (
    _TimeCount("Unix seconds", 1e8, 4.2e9, 1000, 0),
    _TimeCount("Unix milliseconds", 2.2e11, 4.2e12, 1, 0),
)
_COUNTS = (_SPREADSHEET, _TimeCount("MATLAB days", 7.1e5, 7.8e5, _DAY, 719529), *_UNIX)


class Stamps(NamedTuple):
    """Times on the file's clock, NaT where there is none, and the offsets written beside them."""

    local: Times
    offsets: Array | None = None
    order: str | None = None
    """The order of day and month, where the spelling left it open."""
    assumed: str = ""
    """A warning of what was assumed in reading them."""


class AmbiguousDatesError(Exception):
    def __init__(self, example: str, orders: list[str]) -> None:
        self.example = example
        self.orders = orders


def parse_times(
    text: Cells, order: str | None, usual: str | None, from_1904: bool = False
) -> Stamps | None:
    """The times in a column of text; None if it holds numbers that are no times.

    `order` is the order of day and month that the user gave, and `usual` that of the format.
    """
    first = text[:1].to_pylist()[0]
    try:
        if first.endswith("Z") and pc.all(pc.ends_with(text, "Z")).as_py():
            return Stamps(_times(pc.cast(text, pa.timestamp("ms", "UTC"))), np.zeros(len(text)))
        return Stamps(_times(pc.cast(text, pa.timestamp("ms"))))
    except pa.ArrowInvalid:
        pass
    sample = text.filter(pc.not_equal(text, ""))[:200]
    if matches(sample, r"^-?\d+([.,]\d*)?([eE]\+?\d+)?$").sum() > len(sample) / 2:
        compact = r"^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d(\d\d){0,3}(\.0*)?$"
        if matches(sample, compact).sum() < _COMPACT_SHARE * matches(sample, r"\d").sum():
            return _counted(text, from_1904)
    if matches(sample, r"^\d{8}:\d{4}$").any():
        text = _with_colons(pc.replace_substring(text, ":", ""))
    elif matches(sample, ":").sum() <= len(sample) / 2:
        text = _with_colons(text)
    stamps = _spelled(text, order, usual)
    unread = np.isnat(stamps.local) & matches(text, r"\d")
    tolerated = max(_STRAY_TIMES, len(text) // _ROWS_PER_STRAY_TIME)
    if unread.sum() > tolerated or np.isnat(stamps.local).all():
        hint = f" with the {ORDERS[order]}" if order else ""
        raise InputError(
            f"cannot read the time {quoted(text[int(unread.argmax())].as_py())}{hint}. "
            "It needs a date and a time of day, as in 2014-08-01 12:30."
        )
    return stamps


def _times(cells: Cells) -> Times:
    times = np.asarray(cells.cast(pa.timestamp("ms"))).astype("datetime64[ms]")
    likely = (times >= np.datetime64(str(FIRST_YEAR))) & (times < np.datetime64(str(END_YEAR)))
    return np.where(likely, times, np.datetime64("NaT", "ms"))


def _from_milliseconds(milliseconds: Array) -> Times:
    known = np.isfinite(milliseconds)
    times = np.where(known, milliseconds, 0).round().astype(np.int64).astype("datetime64[ms]")
    return np.where(known, times, np.datetime64("NaT", "ms"))


def _counted(text: Cells, from_1904: bool) -> Stamps | None:
    """Times that are counts of days or seconds; None if the numbers fit no such count."""
    number = matches(text, r"^\d+([.,]\d*)?([eE]\+?\d\d?)?$")
    cells = pc.if_else(number, pc.replace_substring(text, ",", "."), "nan")
    values = np.asarray(pc.cast(cells, pa.float64()))
    if not number.any():
        return None
    least, greatest = values[number].min(), values[number].max()
    if least > _SMALLEST_COMPACT and matches(text, r"[eE]").any():
        raise InputError(
            f"its times have been rounded to numbers such as {quoted(text[0].as_py())}, "
            "as a spreadsheet does. Use the original file."
        )
    count = next((one for one in _COUNTS if one.low < least and greatest < one.high), None)
    if count is None:
        return None
    if count is _SPREADSHEET and from_1904:
        values = values + DAYS_TO_1904
    milliseconds = (values - count.in_1970) * count.unit_ms
    if count.unit_ms == _DAY:
        minutes = (milliseconds / 60_000).round() * 60_000
        are_minutes = np.nanmax(np.abs(minutes - milliseconds)) < _DAY_ROUNDING_MS
        milliseconds = minutes if are_minutes else (milliseconds / 1000).round() * 1000
    offsets = np.zeros(len(text)) if count in _UNIX else None
    assumed = f"The times are numbers, and are read as {count.name}."
    return Stamps(_from_milliseconds(milliseconds), offsets, assumed=assumed)


def _with_colons(text: Cells) -> Cells:
    """Stamps such as 201101010030 and 1.1.2011 00.30, with colons in their time of day."""
    for pattern, replacement in (
        (r"^(\d{8,14})\.0*$", r"\1"),
        (r"^(\d{8})[T_ -]?(\d\d)(\d\d)(\d\d)(\D|$)", r"\1 \2:\3:\4\5"),
        (r"^(\d{8})[T_ -]?(\d\d)(\d\d)(\D|$)", r"\1 \2:\3\4"),
        (r"^(\d{8})[T_ -]?(\d\d)$", r"\1 \2:00"),
        (r"^([\d./-]{6,10})[ T_]+(\d\d?)[.h-]?(\d\d)[.-]?(\d\d)$", r"\1 \2:\3:\4"),
        (r"^([\d./-]{6,10})[ T_]+(\d\d?)[.h-]?(\d\d)$", r"\1 \2:\3"),
        (r"^([\d./-]{6,10})[ T_]+(\d\d?)$", r"\1 \2:00"),
    ):
        text = pc.replace_substring_regex(text, pattern, replacement)
    return text


def _distinct(text: Cells) -> tuple[list[str], Index]:
    distinct = pc.unique(text)
    return distinct.to_pylist(), np.asarray(pc.index_in(text, distinct))


def _split(text: Cells) -> tuple[Cells, Cells]:
    """Each stamp's date with its zone, and its time of day."""
    if matches(text[:1], r"^\S+ \d\d?:\d\d(:\d\d)?$").all():
        # Several times quicker than the pattern, for the commonest spelling.
        halves = pc.split_pattern(text, " ")
        if pc.all(pc.equal(pc.list_value_length(halves), 2)).as_py():
            clocks = pc.list_element(halves, 1)
            if matches(pc.unique(clocks), r"^[\d:]+$").all():
                return pc.list_element(halves, 0), clocks
    parts = pc.extract_regex(text, _PARTS)
    before, clocks, after = (pc.struct_field(parts, [field]) for field in range(3))
    dates = pc.coalesce(pc.binary_join_element_wise(before, after, "|"), text)
    return dates, clocks.fill_null("0:0")


def _spelled(text: Cells, order: str | None, usual: str | None) -> Stamps:
    """Times that are written out. For speed, each distinct date and time of day is read once."""
    (dates, which_date), (clocks, which_clock) = map(_distinct, _split(text))
    clock = np.array([_milliseconds(text) for text in clocks])[which_clock]
    dates, zones = (list(column) for column in zip(*map(_without_zone, dates), strict=True))
    orders = [order] if order else list(ORDERS)
    days = {key: np.array([_day(text, key, bool(order)) for text in dates]) for key in orders}
    times = {key: days[key][which_date] * _DAY + clock for key in orders}
    chosen, assumed = (order, "") if order else _settled(dates, days, times, usual)
    offsets = np.array(zones, float)[which_date]
    return Stamps(
        _from_milliseconds(times[chosen or "dmy"]),
        offsets if np.isfinite(offsets).any() else None,
        chosen,
        assumed,
    )


def _settled(
    dates: list[str], days: dict[str, Array], times: dict[str, Array], usual: str | None
) -> tuple[str | None, str]:
    """The order of day and month that fits the dates, and a warning if it had to be assumed."""
    if all(np.array_equal(days["dmy"], other, equal_nan=True) for other in days.values()):
        return None, ""
    valid = {key: np.isfinite(values) for key, values in days.items()}
    day_first = valid["dmy"] & ~valid["mdy"]
    month_first = valid["mdy"] & ~valid["dmy"]
    if day_first.any() and month_first.any():
        raise InputError(
            f"its dates have the day first, as in {quoted(dates[day_first.argmax()])}, and also "
            f"the month first, as in {quoted(dates[month_first.argmax()])}."
        )
    most = max(mask.sum() for mask in valid.values())
    orders = [key for key in days if valid[key].sum() == most]
    if all(np.array_equal(days[orders[0]], days[key], equal_nan=True) for key in orders):
        return orders[0], ""
    midnights = {key: _midnights_crossed(times[key]) for key in orders}
    best = [key for key in orders if midnights[key] == max(midnights.values())]
    if len(best) == 1:
        return best[0], (
            f"The dates are read with the {ORDERS[best[0]]}: only so do the records run on "
            "across midnight."
        )
    if usual in best:
        return usual, ""
    example = dates[int(valid[best[0]].argmax())]
    if "dmy" in best and re.fullmatch(r"\d+\.\d+\.\d+", example):
        return "dmy", f"Dates with points, such as {quoted(example)}, are read with the day first."
    raise AmbiguousDatesError(example, best)


def _midnights_crossed(milliseconds: Array) -> int:
    """How often the next record is on the next day, and at most six hours later."""
    ordered = np.sort(milliseconds[np.isfinite(milliseconds)])
    return int(((np.diff(ordered // _DAY) == 1) & (np.diff(ordered) <= _LONGEST_STEP_MS)).sum())


def _milliseconds(text: str) -> float:
    """Since midnight; NaN if the text is no time of day."""
    match = _CLOCK.fullmatch(text.lower())
    if not match:
        return np.nan
    hours, minutes, seconds, half_of_day = match.groups("")
    if not re.fullmatch(r"\d*([.,]\d+)?", seconds):
        return np.nan
    hour, minute = float(hours), float(minutes)
    second = float(seconds.replace(",", ".") or 0)
    if half_of_day:
        if hour > 12:
            return np.nan
        hour %= 12
        if half_of_day == "p":
            hour += 12
    total = 1000 * (3600 * hour + 60 * minute + second)
    return total if minute < 60 and second <= 60 and total <= _DAY else np.nan


def _without_zone(text: str) -> tuple[str, float | None]:
    """A date without its zone, and that zone's minutes ahead of UTC."""
    before, _, after = text[:100].partition("|")
    zone = re.match(rf"\s*({ZONE})(?![\w/.:-])(\[.*\])?", after, re.I)
    minutes = offset_minutes(zone[1]) if zone else None
    after = after[zone.end() :] if zone and minutes is not None else after
    return f"{before.strip(' _,-')} {after}".strip(" ,"), minutes


def _day(text: str, order: str, answered: bool) -> float:
    """Days since 1970; NaN if the text is no date in this order."""
    try:
        found = _date(_WEEKDAY.sub(" ", text.lower()).strip(), order, answered)
    except (ValueError, OverflowError):
        return np.nan
    if found is None or not FIRST_YEAR <= found.year < END_YEAR:
        return np.nan
    return (found - date(1970, 1, 1)).days


def _date(text: str, order: str, answered: bool) -> date | None:
    numbers = re.findall("[0-9]+", text)
    words = re.findall(r"[^\W\d_年月日]+", text)
    months = [n for n, names in enumerate(_MONTHS, 1) for word in words if re.match(names, word)]
    lengths = [len(number) for number in numbers]
    if lengths == [4, 3] and not words:
        year, day_of_year = map(int, numbers)
        return date(year, 1, 1) + timedelta(day_of_year - 1)
    if lengths == [8]:
        numbers = list(re.findall(r"(....)(..)(..)", numbers[0])[0])
    if len(words) != len(months) or len(months) > 1 or len(numbers) + len(months) != 3:
        return None
    if months:
        numbers.insert(1, str(months[0]))
        order = "dmy"
    first, _, last = numbers
    if len(first) == 4:
        order = "ymd"
    elif order == "ymd" and (len(last) == 4 or not (answered or "-" in text)):
        return None
    parts = dict(zip(order, numbers, strict=True))
    year = int(parts["y"])
    if len(parts["y"]) == 2:
        year += 2000 if year < _FIRST_SHORT_YEAR else 1900
    return date(year, int(parts["m"]), int(parts["d"]))
