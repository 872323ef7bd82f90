"""Windcube and ZephIR lidars."""

import re
from dataclasses import replace

from ....analysis.errors import InputError
from ...columns.names import Guess
from ...columns.table import FileTable
from ...findings.left_out import LeftOut
from ...zones import zone_named
from ..delimited import Text, read_table
from ..site import logged_latitude

_GATE = {"vhm": ("ws", "m/s"), "azim": ("wd", "°"), "dw": ("sigw", "m/s")}
_LEAST_AVAILABILITY = 80
"""Per cent of a Windcube's interval, for a mean to pass the quality flags."""
_ZEPHIR_MISSING = 9998.0


def windcube(text: Text) -> FileTable:
    """Version 2 has heights in its names; version 1 numbers the gates of an Altitudes line."""
    table = read_table(text, r'"?(Timestamp|Date)[^=]*$')
    if table.find(r"Vhm?\d+"):
        _number_gates(table)
    for position in table.find(r"[\d.]+m Z-wind Dispersion.*"):
        table.guesses[position] = replace(table.guesses[position], quantity="sigw", reason=None)
    if not table.find(r"Vhm\d+|.*Wind Speed Dispersion.*") and table.find(r"Position|Vh-?\d+"):
        text.log.warn("This looks like a Windcube’s real-time file: its records are not means.")
    table.stated.stamp = "end"
    table.stated.date_order = "dmy"
    table.stated.time_zone = zone_named(table.said(r"^timezone ?=(.*)"))
    table.stated.latitude = logged_latitude(table.said(r"^GPS Loca\w+ ?=(?:\s*Lat ?:)?(.*)"))
    table.flag_by_height(r".*Data Availability.*|Avail\.?\d+", _LEAST_AVAILABILITY, 100)
    table.flag_rule = f"a data availability of at least {_LEAST_AVAILABILITY} %"
    return table


def _number_gates(table: FileTable) -> None:
    line = table.said(r"^Altitudes[^=]*=(.*)")
    line = line.replace(",", ".") if re.search(r"[\t;]", line) else line
    heights = [float(number) for number in re.findall(r"\d{1,5}(?:\.\d+)?", line)]
    for position, name in enumerate(table.names):
        if table.guesses[position].quantity == "time":
            continue
        kind, gate = re.findall(r"(?s)^(.*?)\.?(\d{0,3})$", name.lower())[0]
        has_height = 0 < int(gate or 0) <= len(heights)
        if kind == "vhm" and not has_height:
            raise InputError(f"its Altitudes line gives no height for gate {gate}.")
        height = heights[int(gate) - 1] if has_height else None
        quantity, unit = _GATE.get(kind, (None, ""))
        reason = LeftOut.NOT_A_MEAN if re.match("d|.*m(ax|in)", kind) else LeftOut.NOT_USED
        table.guesses[position] = Guess(quantity, height, unit, reason)


def zephir(text: Text) -> FileTable:
    """The table of a ZephIR file. Its heights count from the ground, not from the lidar."""
    table = read_table(text, r'"?Reference\W')
    for position in table.find(r"(Upper|Lower) Temp.*|MET (Wind|Dir).*|Timestamp \(s\)"):
        table.guesses[position] = Guess(reason=LeftOut.OF_INSTRUMENT)
    table.codes = dict.fromkeys(range(len(table.names)), _ZEPHIR_MISSING)
    table.stated.stamp = "start"
    table.stated.date_order = "dmy"
    table.stated.time_zone = zone_named(table.said(r"Time sync: ?(UTC ?(?:[-+]\d+(?:[.,]\d+)?)?)"))
    for position in table.find("GPS"):
        fixes = map(logged_latitude, table.text(position, 50).to_pylist())
        table.stated.latitude = next(filter(None, fixes), None)
    return table
