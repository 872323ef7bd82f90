"""Windcube and ZephIR lidars."""

import re
from dataclasses import replace

from ....analysis.errors import InputError
from ...columns.names import NOT_A_MEAN, NOT_USED, Guess
from ...columns.table import FileTable
from ...zones import zone_named
from ..delimited import Text, read_table
from ..site import logged_latitude

_GATE = {"vhm": ("ws", "m/s"), "azim": ("wd", "°"), "dw": ("sigw", "m/s")}


def windcube(text: Text) -> FileTable:
    """Version 2 has heights in its names; version 1 numbers the gates of an Altitudes line."""
    table = read_table(text, r'"?(Timestamp|Date)[^=]*$')
    if table.find(r"Vhm?\d+"):
        _number_gates(table)
    for position in table.find(r"[\d.]+m Z-wind Dispersion.*"):
        table.guesses[position] = replace(table.guesses[position], quantity="sigw", reason="")
    if not table.find(r"Vhm\d+|.*Wind Speed Dispersion.*") and table.find(r"Position|Vh-?\d+"):
        text.log.warn("This looks like a Windcube’s real-time file: its records are not means.")
    table.stated.stamp, table.stated.date_order = "end", "dmy"
    table.stated.time_zone = zone_named(table.said(r"^timezone ?=(.*)"))
    table.stated.latitude = logged_latitude(table.said(r"^GPS Loca\w+ ?=(?:\s*Lat ?:)?(.*)"))
    table.flag_by_height(r".*Data Availability.*|Avail\.?\d+", 80, 100)
    table.flag_rule = "a data availability of at least 80 %"
    return table


def _number_gates(table: FileTable) -> None:
    line = table.said(r"^Altitudes[^=]*=(.*)")
    line = line.replace(",", ".") if re.search(r"[\t;]", line) else line
    heights = [float(number) for number in re.findall(r"\d{1,5}(?:\.\d+)?", line)]
    for position, name in enumerate(table.names):
        if table.guesses[position].quantity == "time":
            continue
        kind, gate = re.findall(r"(?s)^(.*?)\.?(\d{0,3})$", name.lower())[0]
        if kind == "vhm" and not 0 < int(gate or 0) <= len(heights):
            raise InputError(f"its Altitudes line gives no height for gate {gate}.")
        height = heights[int(gate) - 1] if 0 < int(gate or 0) <= len(heights) else None
        quantity, unit = _GATE.get(kind, (None, ""))
        reason = NOT_A_MEAN if re.match("d|.*m(ax|in)", kind) else NOT_USED
        table.guesses[position] = Guess(quantity, height, unit, reason)


def zephir(text: Text) -> FileTable:
    """Its heights already include that of its window above the ground."""
    table = read_table(text, r'"?Reference\W')
    for position in table.find(r"(Upper|Lower) Temp.*|MET (Wind|Dir).*|Timestamp \(s\)"):
        table.guesses[position] = Guess(reason="it is of the instrument, not of the profile")
    table.codes = dict.fromkeys(range(len(table.names)), 9998.0)
    table.stated.stamp, table.stated.date_order = "start", "dmy"
    table.stated.time_zone = zone_named(table.said(r"Time sync: ?(UTC ?(?:[-+]\d+(?:[.,]\d+)?)?)"))
    for position in table.find("GPS"):
        fixes = map(logged_latitude, table.text(position, 50).to_pylist())
        table.stated.latitude = next(filter(None, fixes), None)
    return table
