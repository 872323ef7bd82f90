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
from ..columns.table import Cells, matches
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
# The range of each count of time, its unit in ms, and its value in 1970.
_COUNTS = {
    "spreadsheet days": (2e4, 8e4, _DAY, 25569),
    "MATLAB days": (7.1e5, 7.8e5, _DAY, 719529),
    "Unix seconds": (1e8, 4.2e9, 1000, 0),
    "Unix milliseconds": (2.2e11, 4.2e12, 1, 0),
}


class Stamps(NamedTuple):
    """Times on the file's clock, NaT where there is none, and the offsets written beside them."""

    local: Times
    offsets: Array | None = None
    order: str | None = None
    """The order of day and month, where the spelling left it open."""
    assumed: str = ""


class AmbiguousDatesError(Exception):
    def __init__(self, example: str, orders: list[str]) -> None:
        self.example, self.orders = example, orders


def parse_times(
    text: Cells, order: str | None, usual: str | None, from_1904: bool = False
) -> Stamps | None:
    """`order` is the user's answer, and `usual` the format's. None for mere numbers."""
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
        if matches(sample, compact).sum() < 0.9 * matches(sample, r"\d").sum():
            return _counted(text, from_1904)
    if matches(sample, r"^\d{8}:\d{4}$").any():
        text = _with_colons(pc.replace_substring(text, ":", ""))
    elif matches(sample, ":").sum() <= len(sample) / 2:
        text = _with_colons(text)
    stamps = _spelled(text, order, usual)
    unread = np.isnat(stamps.local) & matches(text, r"\d")
    if unread.sum() > max(2, len(text) // 100) or np.isnat(stamps.local).all():
        hint = f" with the {ORDERS[order]}" if order else ""
        raise InputError(
            f"cannot read the time {quoted(text[int(unread.argmax())].as_py())}{hint}. "
            "It needs a date and a time of day, as in 2014-08-01 12:30."
        )
    return stamps


def _times(cells: Cells) -> Times:
    times = np.asarray(cells.cast(pa.timestamp("ms"))).astype("datetime64[ms]")
    likely = (times >= np.datetime64("1800")) & (times < np.datetime64("2200"))
    return np.where(likely, times, np.datetime64("NaT", "ms"))


def _from_milliseconds(milliseconds: Array) -> Times:
    known = np.isfinite(milliseconds)
    times = np.where(known, milliseconds, 0).round().astype(np.int64).astype("datetime64[ms]")
    return np.where(known, times, np.datetime64("NaT", "ms"))


def _counted(text: Cells, from_1904: bool) -> Stamps | None:
    number = matches(text, r"^\d+([.,]\d*)?([eE]\+?\d\d?)?$")
    cells = pc.if_else(number, pc.replace_substring(text, ",", "."), "nan")
    values = np.asarray(pc.cast(cells, pa.float64()))
    if not number.any():
        return None
    if (values[number] > 1.8e11).all() and matches(text, r"[eE]").any():
        raise InputError(
            f"its times have been rounded to numbers such as {quoted(text[0].as_py())}, "
            "as a spreadsheet does. Use the original file."
        )
    for name, (low, high, unit, epoch) in _COUNTS.items():
        if ((values[number] > low) & (values[number] < high)).all():
            late = 1462 if from_1904 and name.startswith("spreadsheet") else 0
            milliseconds = (values + late - epoch) * unit
            if unit == _DAY:
                # Five decimals of a day miss a whole minute by up to half a second.
                minutes = (milliseconds / 60_000).round() * 60_000
                near = np.nanmax(np.abs(minutes - milliseconds)) < 900
                milliseconds = minutes if near else (milliseconds / 1000).round() * 1000
            offsets = np.zeros(len(text)) if name.startswith("Unix") else None
            assumed = f"The times are numbers, and are read as {name}."
            return Stamps(_from_milliseconds(milliseconds), offsets, assumed=assumed)
    return None


def _with_colons(text: Cells) -> Cells:
    """201101010030, 20110101T003000, 1.1.2011 00.30 and the like."""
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
    return pc.coalesce(pc.binary_join_element_wise(before, after, "|"), text), clocks.fill_null(
        "0:0"
    )


def _spelled(text: Cells, order: str | None, usual: str | None) -> Stamps:
    """Each distinct date and each distinct time of day is read once."""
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
    """The order that the column, or else the format, leaves; and what that assumes."""
    if all(np.array_equal(days["dmy"], other, equal_nan=True) for other in days.values()):
        return None, ""
    valid = {key: np.isfinite(values) for key, values in days.items()}
    day_first, month_first = valid["dmy"] & ~valid["mdy"], valid["mdy"] & ~valid["dmy"]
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
    return int(((np.diff(ordered // _DAY) == 1) & (np.diff(ordered) <= _DAY / 4)).sum())


def _milliseconds(text: str) -> float:
    match = _CLOCK.fullmatch(text.lower())
    if not match or not re.fullmatch(r"\d*([.,]\d+)?", match[3] or ""):
        return np.nan
    hour, minute, second = (float((part or "0").replace(",", ".")) for part in match.groups()[:3])
    if match[4]:
        hour = hour % 12 + 12 * (match[4] == "p") if hour <= 12 else np.nan
    total = 1000 * (3600 * hour + 60 * minute + second)
    return total if minute < 60 and second <= 60 and total <= _DAY else np.nan


def _without_zone(text: str) -> tuple[str, float | None]:
    before, _, after = text[:100].partition("|")
    zone = re.match(rf"\s*({ZONE})(?![\w/.:-])(\[.*\])?", after, re.I)
    minutes = offset_minutes(zone[1]) if zone else None
    after = after[zone.end() :] if zone and minutes is not None else after
    return f"{before.strip(' _,-')} {after}".strip(" ,"), minutes


def _day(text: str, order: str, answered: bool) -> float:
    """Days since 1970; NaN if the text is no date in this order."""
    text = _WEEKDAY.sub(" ", text.lower()).strip()
    numbers, words = re.findall("[0-9]+", text), re.findall(r"[^\W\d_年月日]+", text)
    month = [n for n, names in enumerate(_MONTHS, 1) for word in words if re.match(names, word)]
    if [len(number) for number in numbers] == [8]:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    try:
        if [len(number) for number in numbers] == [4, 3] and not words:
            found = date(int(numbers[0]), 1, 1) + timedelta(int(numbers[1]) - 1)
        elif len(words) != len(month) or len(numbers) + len(month) != 3 or len(month) > 1:
            return np.nan
        else:
            if month:
                numbers, order = [numbers[0], str(month[0]), numbers[1]], "dmy"
            if len(numbers[0]) == 4:
                order = "ymd"
            elif order == "ymd" and (len(numbers[2]) == 4 or not (answered or "-" in text)):
                return np.nan
            year, number, day = (int(numbers[order.index(part)]) for part in "ymd")
            if len(numbers[order.index("y")]) == 2:
                year += 2000 if year < 69 else 1900
            found = date(year, number, day)
    except (ValueError, OverflowError):
        return np.nan
    return (found - date(1970, 1, 1)).days if 1800 <= found.year < 2200 else np.nan
