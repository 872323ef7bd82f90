"""Excel, Parquet and packed files. None is unpacked before its size is known to be in bounds."""

import csv
import gzip
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

import pyarrow as pa

from ...analysis.errors import InputError
from ...analysis.text import quoted
from ..import_log import Log, some
from ..limits import Limits
from .delimited import Text
from .table import Table

PARQUET, OLD_EXCEL, _ZIP, _GZIP = b"PAR1", b"\xd0\xcf\x11\xe0", b"PK\x03\x04", b"\x1f\x8b"
PACKED = (_ZIP, _GZIP)
DRAFT_ROWS = 5000


@contextmanager
def damaged(kind: str) -> Iterator[None]:
    """Libraries raise errors of any class on a broken file; one written in Rust, even a panic."""
    try:
        yield
    except BaseException as error:
        is_fault = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if isinstance(error, InputError) or not is_fault:
            raise
        raise InputError(f"it is a damaged or truncated {kind} file.") from None


def unpacked(raw: bytes, limits: Limits) -> bytes:
    """The one file in a gzip or zip archive."""
    with damaged("zip or Excel" if raw.startswith(_ZIP) else "gzip"):
        if raw.startswith(_GZIP):
            content = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(limits.unpacked_bytes + 1)
            limits.check_unpacked(len(content))
            return content
        archive = zipfile.ZipFile(io.BytesIO(raw))
        files = [f for f in archive.infolist() if not (f.is_dir() or "__MACOSX" in f.filename)]
        if len(files) != 1:
            raise InputError(f"it is an archive of {len(files)} files. Unpack it first.")
        limits.check_unpacked(files[0].file_size)
        return archive.read(files[0])


def parquet(raw: bytes, limits: Limits, whole: bool) -> Table:
    from pyarrow.parquet import ParquetFile

    with damaged("Parquet"):
        file = ParquetFile(pa.BufferReader(raw))
        meta, names = file.metadata, file.schema_arrow.names
        stored = sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups))
        limits.check_unpacked(max(stored, 4 * meta.num_rows * meta.num_columns))
        if all(found.quantity != "height" for found in Table.of(names, []).guesses):
            limits.check_records(meta.num_rows)
        if not meta.num_rows or not names:
            raise InputError("it has no rows.")
        batches, size = [], 0
        for batch in file.iter_batches(DRAFT_ROWS, use_threads=False):
            batches.append(batch)
            limits.check_unpacked(size := size + batch.nbytes)
            if not whole:
                break
        frame = pa.Table.from_batches(batches)
        frame.validate(full=True)
        columns = [_simple(column) for column in frame.columns]
    names = ["" if name.startswith("__index_level_") else name for name in names]
    return Table.of(names, columns, format="parquet", whole=len(frame) == meta.num_rows)


def _simple(column: Any) -> Any:
    """Numbers, times without a zone or in UTC, or else text."""
    kind = column.type
    if pa.types.is_floating(kind):
        return column.cast(pa.float64())
    if pa.types.is_integer(kind) or (pa.types.is_timestamp(kind) and kind.tz in (None, "UTC")):
        return column
    if pa.types.is_nested(kind) or pa.types.is_binary(kind):
        return pa.nulls(len(column), pa.string())
    return column.cast(pa.string())


def is_workbook(raw: bytes) -> bool:
    inside = (b"xl/workbook.", b"opendocument.spreadsheet")
    return raw.startswith(OLD_EXCEL) or (raw.startswith(_ZIP) and any(x in raw for x in inside))


def workbook(raw: bytes, limits: Limits, whole: bool, read: Callable[[Text], Table]) -> Table:
    """The first sheet that holds wind, read as text so that any format may be in a sheet."""
    from python_calamine import CalamineWorkbook

    with damaged("Excel"):
        if raw.startswith(_ZIP):
            _check_sheets(zipfile.ZipFile(io.BytesIO(raw)), limits)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    tables, errors = {}, []
    for name in book.sheet_names:
        with damaged("Excel"):
            rows = book.get_sheet_by_name(name).to_python(nrows=None if whole else DRAFT_ROWS)
        if not rows:
            continue
        content = io.StringIO()
        csv.writer(content, delimiter="\t", lineterminator="\n").writerows(
            map(_cell, r) for r in rows
        )
        try:
            text = Text(content.getvalue().encode(), limits, Log(), whole or len(rows) < DRAFT_ROWS)
            tables[name] = table = read(text)
        except InputError as error:
            errors.append(InputError(f"in the sheet {quoted(name)}, {error}"))
            continue
        if any(found.quantity in ("ws", "u", "ustar") for found in table.guesses):
            tables = {name: table}
            break
    if not tables:
        raise errors[0] if errors else InputError("it is empty.")
    name, table = next(iter(tables.items()))
    if others := [other for other in book.sheet_names if other != name]:
        table.log.warn(f"The sheet {quoted(name)} is read, and not {some(others)}.")
    table.format = "excel" if table.format == "table" else table.format
    return table


def _check_sheets(archive: zipfile.ZipFile, limits: Limits) -> None:
    """A sheet is held as a full rectangle, which two cells far apart make enormous."""
    limits.check_unpacked(sum(file.file_size for file in archive.infolist()))
    for file in archive.infolist():
        if file.filename.endswith(".xml"):
            content = archive.read(file)
            letters = set(re.findall(rb"""\br=["']([A-Za-z]{1,3})\d""", content))
            rows = set(re.findall(rb"""\br=["'][A-Za-z]{0,3}(\d{1,9})\d{3}["']""", content))
            width = max((_column_number(name.upper()) for name in letters), default=0)
            limits.check_unpacked(8 * width * 1000 * max(map(int, rows), default=0))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, str):
        return " ".join(value.split())
    if isinstance(value, datetime) and not 5000 < value.microsecond < 995_000:
        # Times are stored as fractions of a day, and filling a column down lets them drift.
        return (value + timedelta(milliseconds=5)).replace(microsecond=0)
    return value
