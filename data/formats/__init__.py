"""The formats, recognised by content. A new text format is one more entry in TEXT_FORMATS."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ..import_log import Log
from ..limits import Limits
from . import containers, fluxes, lidars, loggers, netcdf, plain_text, sodars
from .decoding import decoded
from .delimited import Text
from .table import Table

_DRAFT_BYTES = 2**21


class Format(NamedTuple):
    """`sign` is a pattern that some line near the top of the file starts with."""

    title: str
    sign: str
    read: Callable[[Text], Table]


TEXT_FORMATS = {
    "windcube": Format("Windcube .sta", r"Header(Size|Length) ?=", lidars.windcube),
    "zephir": Format(
        "ZephIR", r"CSV Converter|.*Horizontal Wind Speed \(m/s\) at \d", lidars.zephir
    ),
    "aq500": Format("AQ500", r"\[BOH\]", sodars.aq500),
    "triton": Format("Triton", r"Triton |.*Quality \(Station Height", sodars.triton),
    "scintec": Format("Scintec .mnd", r"FORMAT-1", sodars.scintec),
    "toa5": Format("Campbell TOA5", r"TO[AB][135]\b", loggers.toa5),
    "nrg": Format("NRG SymphoniePRO", r"NRG (Systems|Export)|Timestamp\W+Ch\d+_", loggers.nrg),
    "windographer": Format("Windographer", r"Created .* by Windographer", loggers.windographer),
    "eddypro": Format(
        "EddyPro full output", r"file_info\W|filename\W+date\W+time\W+DOY", fluxes.eddypro
    ),
    "ameriflux": Format("AmeriFlux BASE", r"TIMESTAMP_START\W+TIMESTAMP_END", fluxes.ameriflux),
}

TITLES = {key: entry.title for key, entry in TEXT_FORMATS.items()} | {
    "native": "native table",
    "table": "delimited table",
    "excel": "Excel",
    "parquet": "Parquet",
    "netcdf": "netCDF",
}


def open_table(path: Path, limits: Limits, whole: bool = True) -> Table:
    """A file's columns. Unless `whole`, a large file's first rows may be all there is."""
    limits.check_bytes(path.stat().st_size)
    with path.open("rb") as file:
        # A pipe has no size to check beforehand.
        most = limits.bytes if whole else min(_DRAFT_BYTES, limits.bytes)
        raw = file.read(min(most, path.stat().st_size or most) + 1)
        if len(raw) > most and raw.startswith(_BINARY):
            raw, most = raw + file.read(limits.bytes - most), limits.bytes
    limits.check_bytes(len(raw))
    if raw.startswith(netcdf.SIGNS):
        return netcdf.read(raw, limits, whole)
    if raw.startswith(containers.PARQUET):
        return plain_text.described(containers.parquet(raw, limits, whole))
    log = Log()
    if containers.is_workbook(raw):
        return containers.workbook(raw, limits, whole, _from_text)
    if raw.startswith(containers.PACKED):
        raw, most = containers.unpacked(raw, limits), limits.unpacked_bytes
    whole = len(raw) <= most
    raw = decoded(raw, whole, log)
    return _from_text(Text(raw, limits, log, whole))


_BINARY = (*netcdf.SIGNS, containers.PARQUET, containers.OLD_EXCEL, *containers.PACKED)


def _from_text(text: Text) -> Table:
    top = [line[:3000].lstrip('" \t,;') for line in text.lines[:30]]
    for key, entry in TEXT_FORMATS.items():
        if any(re.match(entry.sign, line, re.I) for line in top if line[:1] != "#"):
            table = entry.read(text)
            table.format = key
            return table
    return plain_text.read(text)
