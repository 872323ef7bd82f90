"""Excel and OpenDocument workbooks. A sheet is read as text, so any format may be in one."""

import csv
import io
import re
import zipfile
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from ...analysis.errors import InputError
from ...analysis.text import quoted
from ..columns.mapping import Mapping
from ..columns.questions import Question
from ..columns.table import FileTable
from ..import_log import Log
from ..limits import LimitError, Limits
from ..wording import some
from .containers import DRAFT_ROWS, ZIP, damaged
from .delimited import Text

_MOST_EMPTY_ROWS = 1000
_DRIFT = timedelta(milliseconds=5)
"""Times are stored as fractions of a day, and filling a column down lets them drift so far."""
_LARGEST_EXACT = 1e15
_SETTINGS_BYTES = 100_000
"""A binary workbook's settings come before its cells, within so many bytes."""


def read(
    raw: bytes, limits: Limits, whole: bool, mapping: Mapping, reader: Callable[[Text], FileTable]
) -> FileTable:
    """The mapping's sheet, or else the first visible one that holds wind."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with damaged("Excel"):
        if raw.startswith(ZIP):
            _check_sheets(zipfile.ZipFile(io.BytesIO(raw)), limits)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        from_1904 = _counts_from_1904(raw)
        visible = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    names = book.sheet_names
    tables = {}
    errors = []
    for name in [_chosen(mapping.sheet, names)] if mapping.sheet else visible:
        with damaged("Excel"):
            sheet = book.get_sheet_by_name(name)
            rows = sheet.to_python(nrows=None if whole else DRAFT_ROWS)
        if not rows:
            continue
        # The empty rows at the top count towards the header's number.
        content = io.StringIO()
        empty_rows, _ = sheet.start or (0, 0)
        content.write("\n" * min(empty_rows, _MOST_EMPTY_ROWS))
        csv.writer(content, delimiter="\t", lineterminator="\n").writerows(
            map(_cell, r) for r in rows
        )
        try:
            is_whole = whole or len(rows) < DRAFT_ROWS
            text = Text(content.getvalue().encode(), limits, Log(), is_whole, mapping.header_row)
            tables[name] = table = reader(text)
        except LimitError:
            raise
        except InputError as error:
            errors.append(f"in the sheet {quoted(name)}, {error}")
            continue
        if table.of_quantity("ws", "u", "ustar"):
            tables = {name: table}
            break
    if not tables:
        message = errors[0] if errors else "it is empty."
        if len(names) > 1:
            message += f" Its sheets are {some(names, 8)}: choose with --sheet NAME."
        raise InputError(message)
    with_header = [name for name, table in tables.items() if table.names]
    name = (with_header or list(tables))[0]
    table = tables[name]
    if others := [other for other in names if other != name]:
        if not mapping.sheet:
            table.log.warn(f"The sheet {quoted(name)} is read, and not {some(others)}.")
        labels = {one: one if one in visible else f"{one} (hidden)" for one in names}
        table.questions.append(_SHEET.model_copy(update={"choices": labels, "default": name}))
    table.format = "excel" if table.format == "table" else table.format
    table.stated.date_1904 = from_1904
    return table


_SHEET = Question(
    path=("sheet",), text="Which sheet holds the table?", kind="choice", flag="--sheet NAME"
)


def _chosen(sheet: str, names: list[str]) -> str:
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    known = numbered | {name.lower(): name for name in names}
    if sheet.lower() not in known:
        raise InputError(f"it has no sheet {quoted(sheet)}, only {some(names, 8)}.")
    return known[sheet.lower()]


def _counts_from_1904(raw: bytes) -> bool:
    if not raw.startswith(ZIP):
        # The binary format's Date1904 record, and the header of the record that follows it.
        return b"\x22\0\x02\0\x01\0\x0e\0\x02\0" in raw[:_SETTINGS_BYTES]
    archive = zipfile.ZipFile(io.BytesIO(raw))
    book = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    return bool(re.search(rb"""date1904=["'](1|true)""", book))


def _check_sheets(archive: zipfile.ZipFile, limits: Limits) -> None:
    """Refuses a workbook that is too large in memory, where each sheet is a full rectangle."""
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
        return int(value) if value.is_integer() and abs(value) < _LARGEST_EXACT else value
    if isinstance(value, str):
        return " ".join(value.split())
    if isinstance(value, datetime):
        whole_second = (value + _DRIFT).replace(microsecond=0)
        if abs(whole_second - value) <= _DRIFT:
            return whole_second
    return value
