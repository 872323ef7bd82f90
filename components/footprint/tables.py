"""The footprint's reach by sector and stability, and one case by each model."""

import math
from collections.abc import Iterable, Mapping

from ...analysis.bibliography import with_source
from ...analysis.errors import InputError
from ...analysis.footprint.case import OneCase
from ...analysis.footprint.models import MODELS
from ...analysis.footprint.result import FEWEST_RECORDS, STABILITIES, Footprints, Reach
from ...analysis.physics.stability import CLASSES, NEEDS_STABILITY
from ...analysis.text import MISSING, decimals, listed, significant
from ..table import Cell, Column, Row, Table

_DISTANCES = (
    ("Peak", "The distance upwind that gives the most flux."),
    ("50 %", "The distance upwind within which half of the flux arises."),
    ("80 %", "The distance upwind within which 80 % of the flux arises."),
)


def _metres(value: float) -> str:
    return decimals(value, 0) if value >= 100 else significant(value)


def _row(name: Cell, reach: Reach) -> Row:
    cells = [
        Cell(_metres(median), " to ".join(map(_metres, interval or ())))
        for median, interval in zip(reach.medians, reach.intervals, strict=True)
    ]
    low, high = map(_metres, reach.spread)
    spread = Cell(MISSING) if math.isnan(reach.spread[0]) else Cell(low, f"to {high}")
    return Row([name, Cell(f"{reach.records:,}"), *cells, spread])


def _table(found: Footprints, title: str, rows: Iterable[tuple[Cell, Reach]]) -> Table:
    columns = [
        Column(title, numeric=False),
        Column("Records"),
        *(Column(name, "m", help, group="Median, 95 % interval") for name, help in _DISTANCES),
        Column("Spread", "m", "The 15th and 85th percentiles of the records’ 80 % distances."),
    ]
    shown = [_row(name, reach) for name, reach in rows if reach.records]
    note = (
        f"By {MODELS[found.model].name}. A median needs {FEWEST_RECORDS} records, and there is no "
        "interval with few days or records."
    )
    return Table(columns, [*shown, _row(Cell("All"), found.whole)], note)


def sector_table(found: Footprints) -> Table:
    found.require_records()
    if not found.by_sector:
        raise InputError(
            "The reach by sector needs the wind’s direction, and the records have none."
        )
    names = (Cell(f"{arc.label}°", sets={"sector": str(arc)}) for arc in found.compass.arcs)
    return _table(found, "Sector", zip(names, (one for one, _ in found.by_sector), strict=True))


def stability_table(found: Footprints) -> Table:
    found.require_records()
    if not found.has_stability:
        raise InputError(f"The reach by stability needs {NEEDS_STABILITY}.")
    names = (
        Cell(name, help=lengths, sets={"stability": key} if key in CLASSES else None)
        for key, (name, lengths) in STABILITIES.items()
    )
    return _table(found, "Stability", zip(names, found.by_stability.values(), strict=True))


def case_inputs(cases: Mapping[str, OneCase]) -> str:
    """A sentence with the figures that the cases share."""
    air = next(iter(cases.values())).air
    zm, ustar, inverse_l, sigma_v, zi, speed, z0 = (float(values[0]) for values in air)
    parts = [
        f"z − d = {significant(zm)} m",
        f"z₀ = {significant(z0)} m"
        if math.isnan(speed)
        else f"U = {significant(speed)} m/s, u∗ = {significant(ustar)} m/s",
        f"L = {significant(1 / inverse_l)} m" if abs(inverse_l) > 1e-5 else "neutral air",
        f"σv = {significant(sigma_v / ustar)} u∗",
        *[f"zᵢ = {_metres(zi)} m"] * any(MODELS[key].uses_zi for key in cases),
    ]
    return f"For {listed(parts)}."


def case_table(cases: Mapping[str, OneCase]) -> Table:
    columns = [
        Column("Model", numeric=False),
        *(Column(name, "m", help, group="Distance upwind") for name, help in _DISTANCES),
        Column("Area", "ha", "The least ground that holds 80 %.", group="80 % source area"),
        Column("Reach", "m", "How far upwind that ground extends.", group="80 % source area"),
    ]
    rows = []
    for key, case in cases.items():
        model, found = MODELS[key], case.to_dict()
        area, reach = found["source_area"]["80"].values()
        values = (found["x_peak_m"], found["x_50_m"], found["x_80_m"], area and area / 1e4, reach)
        name = Cell(model.name, help=with_source(model.summary, model.source))
        cells = (Cell(MISSING if value is None else _metres(value)) for value in values)
        rows.append(Row([name, *cells], [reason.text for reason in case.reasons]))
    assumed = {text: None for case in cases.values() for text in case.stand_ins.values()}
    return Table(columns, rows, " ".join([case_inputs(cases), *assumed]))
