"""Campbell and NRG loggers, and the exports of Windographer and SAM."""

import re
from dataclasses import replace

from ....analysis.errors import InputError
from ...columns.names import Guess
from ...columns.table import FileTable
from ...columns.units import in_metres, unit_named, units_of
from ...findings.left_out import LeftOut
from ...zones import zone_named
from ..cells import cells
from ..delimited import Text, read_table
from ..site import logged_latitude, take

_CHANNEL = re.compile(r"ch\d+_([a-z]+)_(?:([\d.,]+)(m|ft))?_?[a-z]*_([a-z]+)_(.*)", re.I)
_NRG = {("anem", "avg"): "ws", ("vane", "avg"): "wd", ("vane", "sd"): "sigwd"}
_NRG_MISSING = -1000.0
_SRW_SITE = ("id", "city", "state", "country", "year", "latitude", "longitude")
"""The first cells of a .srw file's first line."""


def toa5(text: Text) -> FileTable:
    """Names, units and processing (Avg, Max, Std) are its second, third and fourth lines."""
    if text.lines[0].lstrip('"').upper().startswith("TOB"):
        raise InputError("it is a Campbell binary file. Convert it to TOA5 first.")
    table = read_table(text, r'"?(TIMESTAMP|TMSTAMP|RECORD)\W')
    table.stated.stamp = "end"
    return table


def nrg(text: Text) -> FileTable:
    """A name such as Ch1_Anem_58.00m_E_Avg_m/s gives sensor, height, boom, statistic and unit.

    A LOGR's Ch1_Avg_m/s gives less, and its list of channels the rest.
    """
    table = read_table(text, r'"?Timestamp\W')
    for position, name in enumerate(table.names):
        if match := _CHANNEL.fullmatch(name):
            table.guesses[position] = _channel(*match.groups(""))
    table.codes = dict.fromkeys(range(len(table.names)), _NRG_MISSING)
    table.stated.stamp = "start"
    table.stated.time_zone = zone_named(table.said(r"^Time Zone:\W*(UTC[-+\d:]*)"))
    table.stated.latitude = logged_latitude(table.said(r"^Latitude:[\s,;]*(.*)"))
    return table


def _channel(sensor: str, digits: str, length: str, statistic: str, unit: str) -> Guess:
    sensor, statistic = sensor.lower(), statistic.lower()
    statistic = "avg" if statistic in ("samples", "sample") else statistic
    quantity = _NRG.get((sensor, statistic))
    if statistic == "avg" and quantity is None:
        # An analogue channel in m/s may be a vertical propeller, so only these are known by unit.
        quantity = next((q for q in ("T", "p") if unit_named(unit) in units_of(q)), None)
    number = re.fullmatch(r"\d{1,5}([.,]\d+)?", digits)
    height = in_metres(float(digits.replace(",", ".")), length.lower()) if number else None
    found = Guess(
        quantity, height, unit, LeftOut.NOT_USED if statistic == "avg" else LeftOut.NOT_A_MEAN
    )
    return replace(found, height=None) if quantity in ("ws", "wd") and not height else found


def windographer(text: Text) -> FileTable:
    table = read_table(text, r'"?Date/Time')
    table.stated.stamp = "start"
    table.stated.latitude = logged_latitude(table.said(r"^Latitude ?=(.*)"))
    return table


def srw(text: Text) -> FileTable:
    """Its first line is the site's, and its fifth the heights. The records have no times."""
    table = read_table(text)
    if not any(found.height for found in table.guesses):
        heights = [float(table.quietly(i)[0]) for i in range(len(table.names))]
        table.guesses = [
            replace(g, height=z if z > 0 else None)
            for g, z in zip(table.guesses, heights, strict=True)
        ]
        table.columns = [column[1:] for column in table.columns]
        if not len(table):
            raise InputError("it has a header but no rows of numbers.")
    first = max((cells(line, table.separator) for line in ["", *table.preamble]), key=len)
    take(table.stated, zip(_SRW_SITE, first, strict=False))
    return table
