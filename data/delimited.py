"""Delimited text as people save it: any common encoding, separator, decimal mark and line end."""

import codecs
import csv
import io
import re
import warnings as python_warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from ..analysis.arrays import Array
from ..analysis.errors import InputError
from ..analysis.text import counted, quoted

_SEPARATORS = ",;\t|"
_HEAD_LINES = 200
_MISSING_WORDS = ["NAN", "Nan", "na", "Na", "-", "--", "–", "—", "?", "#VALUE!", "#DIV/0!"]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, warnings: list[str]) -> bytes:
    """The file's text in UTF-8, with \\n line ends."""
    raw = path.read_bytes()
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    head = raw[:4096]
    if encoding is None and head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding:
        raw = raw.decode(encoding, errors="replace").encode()
    raw = raw.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")
    if b"\x00" in raw or len(re.findall(rb"[\x01-\x08\x0e-\x19]", raw[:4096])) > 4:
        raise InputError("it is a binary file, not a text table.")
    if not raw.isascii():
        try:
            raw.decode()
        except UnicodeDecodeError:
            warnings.append("The file is not UTF-8. Its text is read as Windows-1252.")
            raw = raw.decode("cp1252", errors="replace").encode()
    if not raw or raw.isspace():
        raise InputError("it is empty.")
    return re.sub(rb"\r+\n?", b"\n", raw) if b"\r" in raw else raw


def cells(line: str, separator: str) -> list[str]:
    """One line's cells, trimmed."""
    if separator == " ":
        line = " ".join(line.split())
    try:
        row = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in row]


@dataclass
class Table:
    """Columns by position, under `names`; `preamble` is the lines above the header."""

    preamble: list[str]
    separator: str
    names: list[str]
    frame: pd.DataFrame
    warnings: list[str] = field(default_factory=list)

    def numbers(self, position: int) -> Array:
        """A column as numbers. Text that is no number becomes missing, with a warning."""
        column = self.frame.iloc[:, position]
        if pd.api.types.is_numeric_dtype(column) and column.dtype != bool:
            return column.to_numpy(float)
        name = quoted(self.names[position])
        text = column.astype("str").str.replace(r"[\s']", "", regex=True).str.replace("−", "-")
        text = text.mask(text.isin(["", "NA", "NaN", "nan", "N/A", *_MISSING_WORDS]))
        if text.str.contains(",", regex=False).any():
            if text.str.contains(".", regex=False).any():
                raise InputError(
                    f"column {name} has both commas and points in its numbers. "
                    "Save it with one decimal mark and no thousands separator."
                )
            text = text.str.replace(",", ".")
        values = pd.to_numeric(text, errors="coerce").to_numpy(float)
        unread = text[np.isnan(values) & text.notna()]
        if len(unread):
            self.warnings.append(
                f"{name}: {counted(len(unread), 'cell')} with no number, "
                f"such as {quoted(unread.iloc[0])}, now missing."
            )
        return values


def read_table(path: Path, header_score: Callable[[list[str]], int]) -> Table | None:
    """The table under the line that scores best as a header; None if no line scores."""
    warnings: list[str] = []
    text = read_text(path, warnings)
    head = text[: 2**20].split(b"\n", _HEAD_LINES)[:_HEAD_LINES]
    lines = [line.decode(errors="replace") for line in head]
    score, before, _, separator = max(
        (header_score(cells(line, separator)), -number, -order, separator)
        for number, line in enumerate(lines)
        if not line.lstrip().startswith("#") or number == len(lines) - 1
        for order, separator in enumerate([*_SEPARATORS, " "])
    )
    if not score:
        return None
    number = -before
    names = cells(lines[number], separator)
    while not names[-1]:
        names.pop()
    body = _whole_rows(
        text, sum(len(line) + 1 for line in head[: number + 1]), separator, len(names), warnings
    )
    frame = _parse(body, separator, len(names), number + 1)
    if frame.empty:
        raise InputError("it has a header but no rows.")
    return Table(lines[:number], separator, names, frame, warnings)


def _whole_rows(text: bytes, start: int, separator: str, width: int, warnings: list[str]) -> bytes:
    """The rows, without a last line that a broken transfer cut short."""
    last = text.rfind(b"\n") + 1
    tail = text[last:].decode(errors="replace")
    if last >= start and tail.strip() and len(cells(tail, separator)) < width:
        warnings.append("The last line is cut short, and is left out.")
        return text[start:last]
    return text[start:]


def _parse(body: bytes, separator: str, width: int, lines_above: int) -> pd.DataFrame:
    sample = body[:20_000]
    comma_decimals = separator != "," and b"." not in sample and re.search(rb"\d,\d", sample)
    try:
        with python_warnings.catch_warnings():
            python_warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            python_warnings.simplefilter("error", pd.errors.ParserWarning)
            # One spare column takes a separator at the end of each line.
            frame = pd.read_csv(
                io.BytesIO(body),
                sep=r"\s+" if separator == " " else separator,
                header=None,
                names=range(width + 1),
                index_col=False,
                decimal="," if comma_decimals else ".",
                skipinitialspace=True,
                na_values=_MISSING_WORDS,
            )
    except (pd.errors.ParserError, pd.errors.ParserWarning) as error:
        if "EOF inside string" in str(error):
            raise InputError("a quotation mark is opened and never closed.") from None
        line = re.search(r"line (\d+)", str(error))
        raise _too_wide(
            f"line {int(line[1]) + lines_above if line else lines_above + 1}", width
        ) from None
    spare = frame.pop(width).notna().to_numpy()
    if spare.any():
        raise _too_wide(f"data row {spare.argmax() + 1}", width)
    return frame.dropna(how="all") if frame[0].isna().any() else frame


def _too_wide(where: str, width: int) -> InputError:
    return InputError(
        f"{where} has more cells than the header’s {width}. "
        "If commas mark decimals, separate the cells with semicolons."
    )
