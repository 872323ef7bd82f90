"""The native table: `# key: value` lines, then `time,ws_10m,wd_10m,…`. See docs/data.md."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ..analysis.arrays import ratio
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.text import exact, listed, quoted
from .assemble import Column, assemble
from .delimited import Table, cells, read_table
from .quantities import QUANTITIES
from .times import parse_times

_BY_LOWER_CASE = {name.lower(): name for name in QUANTITIES}
_COLUMN = re.compile(r"([a-z]+)[_ ](\d{1,5}(?:[.,]\d+)?) ?m")
_FACT = re.compile(r"#\s*(name|credit|description|latitude|simulated)\s*:(.*)", re.IGNORECASE)


def _meaning(name: str) -> tuple[str, float] | None:
    """The quantity and the height that a column's name gives."""
    name = name.lower()
    if match := _COLUMN.fullmatch(name):
        quantity, height = _BY_LOWER_CASE.get(match[1]), float(match[2].replace(",", "."))
        if quantity and QUANTITIES[quantity].has_height and (height > 0 or quantity == "T"):
            return quantity, height
    return (_BY_LOWER_CASE[name], 0.0) if name in ("zi", "rho", "p") else None


def _header_score(names: list[str]) -> int:
    return sum(_meaning(name) is not None for name in names)


def read_native(path: Path, name: str) -> Dataset:
    """`name` is the dataset's, unless the table gives one."""
    table = read_table(path, _header_score)
    if table is None:
        raise InputError(
            "no line names columns as the native table does, such as time,ws_10m,ws_20m,wd_10m."
        )
    stamps = [i for i, title in enumerate(table.names) if title.lower() == "time"]
    time = parse_times(table.frame.iloc[:, stamps[0]], table.warnings) if stamps else None
    if time is None and len(table.frame) > 1:
        table.warnings.append("There is no “time” column, so there is no fair ranking by days.")
    assembled = assemble(time, _columns(table, stamps[:1]))
    facts = _facts(table)
    return Dataset(
        assembled.time,
        assembled.quantities,
        name=facts.get("name") or name,
        latitude=_latitude(facts.get("latitude", "")),
        credit=facts.get("credit", ""),
        description=facts.get("description", ""),
        simulated=facts.get("simulated", "").lower() in ("yes", "true", "1"),
        warnings=(*table.warnings, *assembled.warnings),
    )


def _columns(table: Table, skipped: list[int]) -> list[Column]:
    columns: dict[tuple[str, float], Column] = {}
    unknown = []
    for position, title in enumerate(table.names):
        meaning = _meaning(title)
        if meaning is None:
            unknown += [quoted(title)] if title and position not in skipped else []
        elif meaning in columns:
            raise InputError(
                f"{quoted(columns[meaning].name)} and {quoted(title)} are the same quantity at "
                "the same height. Remove or rename one."
            )
        else:
            columns[meaning] = Column(title, *meaning, table.numbers(position))
    if unknown:
        more = [f"{len(unknown) - 8} more"] if len(unknown) > 8 else []
        table.warnings.append(
            f"Not read, as their names are not known: {listed(unknown[:8] + more)}."
        )
    return list(columns.values())


def _facts(table: Table) -> dict[str, str]:
    facts = {}
    for line in table.preamble:
        # A spreadsheet pads these lines with separators, and quotes those that hold one.
        line = line.strip().rstrip(f"{table.separator} ")
        if line.startswith('"'):
            line = table.separator.join(cells(line, table.separator))
        if match := _FACT.fullmatch(line):
            facts[match[1].lower()] = match[2].strip()[:2000]
    return facts


def _latitude(text: str) -> float | None:
    if not text:
        return None
    match = re.fullmatch(r"([-+−]?)(\d+(?:[.,]\d*)?)\s*°?\s*([NS]?)", text.upper())
    degrees = float(match[2].replace(",", ".")) if match else np.inf
    if match is None or degrees > 90:
        raise InputError(f"the latitude {quoted(text)} is not a number from −90 to 90.")
    return -degrees if match[1] in ("-", "−") or match[3] == "S" else degrees


def native_frame(dataset: Dataset) -> pd.DataFrame:
    """The dataset under the native table's column names, indexed by time if it has times."""
    columns = {}
    for quantity, levels in dataset.quantities.items():
        for height, values in zip(levels.heights, levels.values, strict=True):
            if quantity == "inverse_l":
                columns[f"L_{exact(height)}m"] = np.where(values == 0, np.inf, ratio(1.0, values))
            else:
                suffix = f"_{exact(height)}m" if QUANTITIES[quantity].has_height else ""
                columns[f"{quantity}{suffix}"] = values
    return pd.DataFrame(columns, index=time_index(dataset))


def time_index(dataset: Dataset) -> pd.DatetimeIndex | None:
    return None if dataset.time is None else pd.DatetimeIndex(dataset.time, tz="UTC", name="time")


def native_text(dataset: Dataset) -> str:
    """The dataset as a native table."""
    facts = {
        "name": dataset.name,
        "credit": dataset.credit,
        "description": dataset.description,
        "latitude": "" if dataset.latitude is None else exact(dataset.latitude),
        "simulated": "yes" if dataset.simulated else "",
    }
    head = "".join(f"# {key}: {' '.join(text.split())}\n" for key, text in facts.items() if text)
    frame = native_frame(dataset)
    if dataset.time is not None:
        whole_seconds = (dataset.time == dataset.time.astype("datetime64[s]")).all()
        stamps = np.datetime_as_string(dataset.time, "s" if whole_seconds else "ms", "UTC")
        frame.insert(0, "time", stamps)
    return head + frame.to_csv(index=False, lineterminator="\n")
