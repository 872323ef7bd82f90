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

M2_PER_HECTARE = 1e4
_NEUTRAL_INVERSE_L = 1e-5
"""A case whose |L| is 100 km or more is called neutral."""

_DISTANCES = (
    ("Peak", "The distance upwind that gives the most flux."),
    ("50 %", "The distance upwind within which half of the flux arises."),
    ("80 %", "The distance upwind within which 80 % of the flux arises."),
)


def _metres(value: float) -> str:
    """Three significant digits, but every digit of the whole metres."""
    return decimals(value, 0) if value >= 100 else significant(value)


def _row(name: Cell, reach: Reach) -> Row:
    cells = [name, Cell(f"{reach.records:,}")]
    for distance in (reach.x_peak, reach.x_50, reach.x_80):
        interval = ""
        if distance.interval is not None:
            low, high = distance.interval
            interval = f"{_metres(low)} to {_metres(high)}"
        cells.append(Cell(_metres(distance.median), interval))
    if reach.spread is None:
        cells.append(Cell(MISSING))
    else:
        low, high = reach.spread
        cells.append(Cell(_metres(low), f"to {_metres(high)}"))
    return Row(cells)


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
    found.require_sectors()
    rows = [
        (Cell(f"{arc.label}°", sets={"sector": str(arc)}), sector.whole)
        for arc, sector in zip(found.compass.arcs, found.by_sector, strict=True)
    ]
    return _table(found, "Sector", rows)


def stability_table(found: Footprints) -> Table:
    found.require_records()
    if not found.has_stability:
        raise InputError(f"The reach by stability needs {NEEDS_STABILITY}.")
    rows = []
    for key, stability in STABILITIES.items():
        # The two classes beyond Gryning's cannot be selected.
        sets = {"stability": key} if key in CLASSES else None
        name = Cell(stability.name, help=stability.lengths, sets=sets)
        rows.append((name, found.by_stability[key]))
    return _table(found, "Stability", rows)


def case_inputs(cases: Mapping[str, OneCase]) -> str:
    """A sentence with the figures that the cases share."""
    air = next(iter(cases.values())).air
    speed = air.speed.item()
    ustar = air.ustar.item()
    inverse_l = air.inverse_l.item()
    parts = [f"z − d = {significant(air.zm.item())} m"]
    if math.isnan(speed):
        parts.append(f"z₀ = {significant(air.z0.item())} m")
    else:
        parts.append(f"U = {significant(speed)} m/s, u∗ = {significant(ustar)} m/s")
    if abs(inverse_l) > _NEUTRAL_INVERSE_L:
        parts.append(f"L = {significant(1 / inverse_l)} m")
    else:
        parts.append("neutral air")
    parts.append(f"σv = {significant(air.sigma_v.item() / ustar)} u∗")
    if any(MODELS[key].uses_zi for key in cases):
        parts.append(f"zᵢ = {_metres(air.zi.item())} m")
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
        model = MODELS[key]
        contour = case.contour(0.8)
        hectares = contour.area / M2_PER_HECTARE
        cells = [Cell(model.name, help=with_source(model.summary, model.source))]
        for value in (case.peak, case.reach(0.5), case.reach(0.8), hectares, contour.reach):
            cells.append(Cell(_metres(value)))
        rows.append(Row(cells, [str(doubt) for doubt in case.doubts]))
    stand_ins = dict.fromkeys(one for case in cases.values() for one in case.stand_ins)
    return Table(columns, rows, " ".join([case_inputs(cases), *map(str, stand_ins)]))
