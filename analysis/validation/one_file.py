"""A lidar and a mast that came in one file, told apart by the names of their columns."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from ..arrays import Array
from ..dataset import EMPTY, ColumnRead, Dataset, ImportReport, Levels, Twin
from ..instruments.faults.channels import mean_of_sensors
from ..instruments.names import OTHER_INSTRUMENTS, instrument_of
from ..keeping import kept_with_dataset
from .heights import neighbours
from .options import MOST_CANDIDATES

_WIND = {"ws": ("ws", "u", "v"), "wd": ("wd", "u", "v")}
"""The kinds of column that can give each."""
_SPREAD_OF = {"sigu": "ws", "sigwd": "wd"}


def _columns(dataset: Dataset) -> Iterator[ColumnRead]:
    for file in dataset.report["files"] if dataset.report else []:
        yield from (one for one in file["columns"] if one["quantity"] and not one["left_out"])


def _sensors(dataset: Dataset) -> tuple[Twin, ...]:
    return (*dataset.twins, *dataset.spares)


def column_names(dataset: Dataset) -> list[str]:
    """Those of the columns that were read, in the file's order."""
    names = [one["name"] for one in _columns(dataset)]
    return list(dict.fromkeys([*names, *(twin.name for twin in _sensors(dataset))]))


def speed_columns(dataset: Dataset) -> list[str]:
    names = [one["name"] for one in _columns(dataset) if one["quantity"] in _WIND["ws"]]
    twins = [twin.name for twin in _sensors(dataset) if twin.quantity == "ws"]
    return list(dict.fromkeys([*names, *twins]))


def columns_named(dataset: Dataset, patterns: str) -> frozenset[str]:
    """The columns that any of some comma-separated texts means, whatever their case.

    A text means the column of that very name, or else all that hold it. `*` stands for anything.
    """
    return _meant(column_names(dataset), patterns)


def _meant(names: list[str], patterns: str) -> frozenset[str]:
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
    """The words, as the file writes them, that set some of its speeds apart from the mast's.

    In a file with no mast, the first instrument stands for it, so a lidar goes before a model.
    """
    a_column_of = {instrument_of(name): name for name in reversed(speed_columns(dataset))}
    present = [word for word in ("", *OTHER_INSTRUMENTS) if word in a_column_of]
    words = []
    for word in present[1:]:
        start = a_column_of[word].lower().index(word)
        words.append(a_column_of[word][start : start + len(word)])
    return words


def unread_columns(dataset: Dataset, patterns: str) -> list[ColumnRead]:
    """The speeds and directions that `patterns` mean, and that the import left out unless empty.

    With no pattern, they are those whose names show another instrument than a mast.
    """
    read = column_names(dataset)
    unread = [
        one
        for file in (dataset.report["files"] if dataset.report else [])
        for one in file["columns"]
        if one["quantity"] in _WIND
        and one["left_out"] not in ("", EMPTY)
        and not any(_is_of(spare, [one["name"]]) for spare in dataset.spares)
    ]
    if not patterns:
        return [one for one in unread if instrument_of(one["name"])]
    meant = _meant([*read, *(one["name"] for one in unread)], patterns)
    return [one for one in unread if one["name"] in meant]


def interpolated_across(lost: list[float], measured: Array, wanted: Array) -> list[float]:
    """The `wanted` heights, in m, that have a `lost` level between their `measured` neighbours."""
    inside = wanted[(wanted >= measured[0]) & (wanted <= measured[-1])]
    below, above = neighbours(measured, inside)
    levels = np.array(lost)[:, None]
    is_between = (measured[below] < levels) & (levels < measured[above])
    return list(inside[is_between.any(axis=0)].tolist())


def shared_heights(dataset: Dataset, names: Collection[str]) -> list[float]:
    """The heights at which the import averaged a speed of these columns with another."""
    cups = [twin for twin in dataset.twins if twin.quantity == "ws"]
    own = {twin.height for twin in cups if _is_of(twin, names)}
    return sorted(own & {twin.height for twin in cups if not _is_of(twin, names)})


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
    sources = _sources(dataset, whose, height)
    spares = [
        one.values
        for one in dataset.spares
        if (one.quantity, one.height) == (whose, height) and _is_of(one, names)
    ]
    if spares and not sources & names:
        # A spare keeps no spread, and the height's own is another instrument's.
        return mean_of_sensors(quantity, spares) if quantity == whose else None
    twins = [one for one in dataset.twins if (one.quantity, one.height) == (whose, height)]
    own = [one for one in twins if _is_of(one, names)]
    if len(own) < len(twins):
        if quantity == whose:
            series = [one.values for one in own]
        else:
            series = [one.spread for one in own if one.spread is not None]
        return mean_of_sensors(quantity, series) if series else None
    is_own = sources <= names
    if not sources:
        # What was derived from several columns, such as L, describes the site.
        is_own = bool(own) or (is_reference and quantity not in _WIND)
    return dataset[quantity].at(height) if is_own and height in dataset[quantity] else None


def _report_of(dataset: Dataset, names: frozenset[str]) -> ImportReport | None:
    report = dataset.report
    spares = {spare.name for spare in dataset.spares}
    if report is None:
        return None
    part = report.copy()
    part["files"] = [file.copy() for file in report["files"]]
    for file in part["files"]:
        file["columns"] = [one.copy() for one in file["columns"] if one["name"] in names]
        for one in file["columns"]:
            if one["name"] in spares:
                one["left_out"] = ""
    return part


def _part(dataset: Dataset, columns: list[str], *, is_reference: bool) -> Dataset:
    """The dataset as these columns alone would have given it."""
    names = frozenset(columns)
    quantities = {}
    for quantity in dict.fromkeys([*dataset.quantities, *(one.quantity for one in dataset.spares)]):
        of_spares = [one.height for one in dataset.spares if one.quantity == quantity]
        found = {
            height: series
            for height in np.union1d(dataset[quantity].heights, of_spares).tolist()
            if (series := _level(dataset, quantity, height, names, is_reference)) is not None
        }
        if found:
            quantities[quantity] = Levels(np.array(list(found)), np.stack(list(found.values())))
    own = [twin for twin in dataset.twins if _is_of(twin, names)]
    levels_of = [(twin.quantity, twin.height) for twin in own]
    twins = [twin for twin in own if levels_of.count((twin.quantity, twin.height)) > 1]
    report = _report_of(dataset, names)
    return replace(dataset, quantities=quantities, twins=tuple(twins), spares=(), report=report)


# Kept, so that the checks of the reference's sensors, which are kept with it, are found again.
part_of = kept_with_dataset(_part, most=MOST_CANDIDATES + 1)
