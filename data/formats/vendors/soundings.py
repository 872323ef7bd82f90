"""Radar wind profilers' consensus files, and soundings as Wyoming and SHARPpy list them."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....analysis.errors import InputError
from ....analysis.text import written_offset
from ...columns.names import Guess, guess
from ...columns.numbers import matches
from ...columns.table import FileTable, QualityFlag
from ...findings.drops import TooFewCells
from ...findings.left_out import LeftOut
from .. import site
from ..delimited import Text, lines_of, read_table, rows_of_blocks

_PROFILER = {"ht": ("height", "km"), "spd": ("ws", "m/s"), "dir": ("wd", "°")}
_TITLE = r"(?i).*Observations.* at (\d\d) ?(?:Z|UTC) (\d\d? [a-z]{3} \d{4}).*"

# The lines of a profiler's block, counted from the one that starts with WINDS.
_SITE_LINE = 1
_CLOCK_LINE = 2
_NAMES_LINE = 8
_SETTINGS_LINES = 9


def _blanked(text: Text) -> Text:
    """The text with plain spaces for the non-breaking ones that a copy from a web page has."""
    return replace(text, content=text.content.replace("\xa0".encode(), b" "))


def profiler(text: Text) -> FileTable:
    """A block for each time and mode, of ten lines of settings and then a row for each gate.

    The low mode comes first, and so holds where two modes share a height.
    """
    lines = pc.utf8_trim_whitespace(lines_of(_blanked(text).content))
    lines = lines.filter(pc.not_equal(lines, ""))
    heads = np.flatnonzero(matches(lines, r"(?i)^WINDS\s+rev"))
    heads = heads[heads + _SETTINGS_LINES < len(lines)]
    settings = [""] * _SETTINGS_LINES
    if heads.size:
        settings = lines[heads[0] : heads[0] + _SETTINGS_LINES].to_pylist()
    clock = re.fullmatch(r"(?:\d{1,4}\s+){6}(-?\d{1,3})", settings[_CLOCK_LINE])
    if not clock:
        raise InputError("it has a profiler’s header, but no block with a time and rows.")
    titled = settings[_NAMES_LINE].upper().startswith("HT")
    names = settings[_NAMES_LINE].split() if titled else ["HT", "SPD", "DIR"]
    stamps = pc.replace_substring_regex(
        lines.take(heads + _CLOCK_LINE),
        r"^(\d+)\s+(\d+)\s+(\d+)\s+(\d+)\s+(\d+)\s+(\d+).*",
        r"\1-\2-\3 \4:\5:\6",
    )
    block = np.searchsorted(heads, np.arange(len(lines)), "right") - 1
    line_in_block = np.arange(len(lines)) - heads[block]
    rows = (block >= 0) & (line_in_block >= _NAMES_LINE) & matches(lines, r"^-?\d*\.\d")
    if not titled:
        lines = pc.replace_substring_regex(lines, r"^(\S+\s+\S+\s+\S+)\s.*", r"\1")
    times, columns = rows_of_blocks(text, lines, rows, stamps.take(block[rows]), len(names))
    table = FileTable.of(names, columns, log=text.log, whole=text.whole)
    table.seal()
    for position, name in enumerate(names):
        quantity, unit = _PROFILER.get(name.lower(), (None, ""))
        table.guesses[position] = Guess(quantity, None, unit, LeftOut.NOT_USED)
    table.add("time", times, Guess("time"))
    table.codes = dict.fromkeys(table.of_quantity("wd"), 999.0)
    table.flags = [
        QualityFlag(i, table.of_quantity("ws", "wd"), 0, 0) for i in table.find("MET_QC")
    ]
    table.flag_rule = "a MET_QC of 0"
    # Files differ on the sign of the longitude, so it is not taken.
    table.stated.latitude = site.logged_latitude(settings[_SITE_LINE])
    table.stated.time_zone = written_offset(-int(clock[1]))
    table.stated.date_order = "ymd"
    table.stated.aloft = True
    return table


def _state_sounding(table: FileTable) -> None:
    """A sounding is stamped with its launch, in UTC."""
    table.stated.time_zone = "+00:00"
    table.stated.stamp = "start"
    table.stated.aloft = True


def sharppy(text: Text) -> FileTable:
    """The table of a SHARPpy sounding. By convention it is in knots, and metres above the sea."""
    table = read_table(_blanked(text), r"\W*LEVEL\W+HGHT")
    table.seal()
    for position in table.of_quantity("ws"):
        table.guesses[position] = replace(table.guesses[position], unit="knots")
    launch = r"\b(\d\d)(\d\d)(\d\d)/(\d\d)(\d\d)(?:\s+(-?[\d.]+),\s*(-?[\d.]+))?"
    if title := re.search(launch, "\n".join(table.preamble)):
        year, month, day, hour, minute, latitude, longitude = title.groups("")
        stamp = f"{year}-{month}-{day} {hour}:{minute}"
        table.add("time", pa.repeat(stamp, len(table)), Guess("time"))
        site.take(table.stated, [("latitude", latitude), ("longitude", longitude)])
    _state_sounding(table)
    table.stated.date_order = "ymd"
    return table


def wyoming(text: Text) -> FileTable:
    """Fields of fixed width, which may be blank. Heights are above the sea."""
    text = _blanked(text)
    start = next(i for i, line in enumerate(text.lines) if re.match(r"(?i)\W*PRES +HGHT", line))
    header, units, *_ = [*text.lines[start:], ""]
    lines = lines_of(text.content)
    rows = matches(lines, r"^ {0,4}\d{1,4}\.\d +-?\d[-\d. ]*$")
    if not rows.any():
        raise InputError("it has a sounding’s header, but no rows.")
    names = header.split()
    edges = [0, *(word.end() for word in re.finditer(r"\S+", header))]
    units_row = units.split() if len(units.split()) == len(names) else [""] * len(names)
    body = lines.filter(rows)
    if matches(body, rf"^.{{{edges[2] - 1}}}\d( |$)").all():
        columns = [pc.utf8_slice_codeunits(body, left, right) for left, right in pairwise(edges)]
    else:
        # Not aligned any more, so only whole rows can be trusted.
        rows &= np.asarray(pc.count_substring_regex(lines, r"\S+")) == len(names)
        text.log.rows(len(body) - rows.sum(), TooFewCells())
        parts = pc.utf8_split_whitespace(pc.utf8_trim_whitespace(lines.filter(rows)))
        columns = [pc.list_element(parts, i) for i in range(len(names))]
    columns = [pa.chunked_array([pc.utf8_trim_whitespace(c).cast(pa.string())]) for c in columns]
    table = FileTable(
        names, columns, list(map(guess, names, units_row)), text.log, whole=text.whole
    )
    table.seal()
    for position in table.find("SKNT"):
        table.guesses[position] = replace(table.guesses[position], unit="knots")
    titles = matches(lines, _TITLE)
    if titles.any():
        stamps = pc.replace_substring_regex(lines.filter(titles), _TITLE, r"\2 \1:00")
        table.add("time", stamps.take(np.maximum(np.cumsum(titles)[rows] - 1, 0)), Guess("time"))
    table.footer = lines.filter(matches(lines, r"(?i)^\s*(Station )?\w+:"))[:100].to_pylist()
    table.separator = " "
    _state_sounding(table)
    return table
