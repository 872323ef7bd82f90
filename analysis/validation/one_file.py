"""A lidar and a mast that came in one file, told apart by the names of their columns."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from ..arrays import Array
from ..dataset import ColumnRead, Dataset, ImportReport, Levels, Twin
from ..instruments.faults.channels import mean_of_sensors
from ..keeping import kept_with_dataset
from .options import MOST_CANDIDATES

_KNOWN_NAMES = (
    *("lidar", "sodar", "radar", "rsd", "windcube", "zephir", "zx300", "triton"),
    *("wrf", "era5", "merra", "model"),
)
"""What a column's name holds if it is not the mast's. RSD is a remote sensing device."""
_WIND = {"ws": ("ws", "u", "v"), "wd": ("wd", "u", "v")}
"""The kinds of column that can give each."""
_SPREAD_OF = {"sigu": "ws", "sigwd": "wd"}


def _columns(dataset: Dataset) -> Iterator[ColumnRead]:
    for file in dataset.report["files"] if dataset.report else []:
        yield from (one for one in file["columns"] if one["quantity"] and not one["left_out"])


def column_names(dataset: Dataset) -> list[str]:
    """Those of the columns that were read, in the file's order."""
    names = [one["name"] for one in _columns(dataset)]
    return list(dict.fromkeys([*names, *(twin.name for twin in dataset.twins)]))


def speed_columns(dataset: Dataset) -> list[str]:
    names = [one["name"] for one in _columns(dataset) if one["quantity"] in _WIND["ws"]]
    twins = [twin.name for twin in dataset.twins if twin.quantity == "ws"]
    return list(dict.fromkeys([*names, *twins]))


def columns_named(dataset: Dataset, patterns: str) -> frozenset[str]:
    """The columns that any of some comma-separated texts means, whatever their case.

    A text means the column of that very name, or else all that hold it. `*` stands for anything.
    """
    names = column_names(dataset)
    found: set[str] = set()
    for pattern in filter(None, (part.strip().lower() for part in patterns.split(","))):
        literal = pattern.replace("[", "[[]")
        whole = [name for name in names if fnmatchcase(name.lower(), literal)]
        found.update(whole or (name for name in names if pattern in name.lower()))
    return frozenset(found)


def pattern_for(dataset: Dataset, columns: list[str]) -> str:
    """A text that means the speeds among these columns and no others; empty if none does."""
    speeds = set(speed_columns(dataset))
    own = speeds.intersection(columns)
    first_words = sorted({re.split(r"[\W_]", name)[0] for name in own})
    for pattern in (",".join(first_words), ",".join(columns)):
        if own and columns_named(dataset, pattern) & speeds == own:
            return pattern
    return ""


def instruments_in(dataset: Dataset) -> list[str]:
    """The words, as the file writes them, that set some of its speeds apart from the mast's."""
    unclaimed = speed_columns(dataset)
    words = []
    for word in _KNOWN_NAMES:
        own = [name for name in unclaimed if word in name.lower()]
        if own and len(own) < len(unclaimed):
            start = own[0].lower().index(word)
            words.append(own[0][start : start + len(word)])
            unclaimed = [name for name in unclaimed if name not in own]
    return words


def _sources(dataset: Dataset, quantity: str, height: float) -> set[str]:
    """The columns that a level was read from. In a long table a column has no height."""
    for kind in _WIND.get(quantity, (quantity,)):
        own = [one for one in _columns(dataset) if one["quantity"] == kind]
        names = {one["name"] for one in own if one["height"] in (height, None)}
        if names:
            return names
    return set()


def _is_of(twin: Twin, names: Collection[str]) -> bool:
    return twin.name in names or twin.name.removesuffix(f" at {twin.height:g} m") in names


def _level(
    dataset: Dataset, quantity: str, height: float, names: frozenset[str], is_reference: bool
) -> Array | None:
    """One level as these columns alone give it; None if they do not."""
    whose = _SPREAD_OF.get(quantity, quantity)
    twins = [one for one in dataset.twins if (one.quantity, one.height) == (whose, height)]
    own = [one for one in twins if _is_of(one, names)]
    if len(own) < len(twins):
        if quantity == whose:
            series = [one.values for one in own]
        else:
            series = [one.spread for one in own if one.spread is not None]
        return mean_of_sensors(quantity, series) if series else None
    sources = _sources(dataset, whose, height)
    is_own = sources <= names
    if not sources:
        # What was derived from several columns, such as L, describes the site.
        is_own = bool(own) or (is_reference and quantity not in _WIND)
    return dataset[quantity].at(height) if is_own else None


def _report_of(report: ImportReport | None, names: frozenset[str]) -> ImportReport | None:
    if report is None:
        return None
    part = report.copy()
    part["files"] = [file.copy() for file in report["files"]]
    for file in part["files"]:
        file["columns"] = [one for one in file["columns"] if one["name"] in names]
    return part


def _part(dataset: Dataset, columns: list[str], *, is_reference: bool) -> Dataset:
    """The dataset as these columns alone would have given it."""
    names = frozenset(columns)
    quantities = {}
    for quantity, levels in dataset.quantities.items():
        found = {
            height: series
            for height in levels.heights.tolist()
            if (series := _level(dataset, quantity, height, names, is_reference)) is not None
        }
        if found:
            quantities[quantity] = Levels(np.array(list(found)), np.stack(list(found.values())))
    own = [twin for twin in dataset.twins if _is_of(twin, names)]
    levels_of = [(twin.quantity, twin.height) for twin in own]
    twins = [twin for twin in own if levels_of.count((twin.quantity, twin.height)) > 1]
    report = _report_of(dataset.report, names)
    return replace(dataset, quantities=quantities, twins=tuple(twins), report=report)


# Kept, so that the checks of the reference's sensors, which are kept with it, are found again.
part_of = kept_with_dataset(_part, most=MOST_CANDIDATES + 1)
