"""`windprofile morphometry`."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import click

from .. import morphometry
from ..analysis.buildings.morphometry import METHODS, Buildings
from ..analysis.buildings.wedges import Site
from ..analysis.options import written
from ..analysis.physics.directions import Arc
from ..analysis.selection.options import Binning
from ..analysis.text import decimals, quoted, significant
from ..components.table import Cell, Column, Row, Table
from . import analysing, flags

_FIGURES = {
    "mean_height_m": (Column("H", "m"), 1),
    "max_height_m": (Column("Hmax", "m"), 1),
    "height_sd_m": (Column("σH", "m"), 1),
    "plan_density": (Column("λp"), 3),
    "frontal_density": (Column("λf"), 3),
    "coverage": (Column("Coverage"), 2),
}
_SECTOR = Column("Sector", "°", numeric=False)


@click.command("morphometry")
@analysing.building_flags
@flags.option_flags(Site, Binning, Buildings)
@flags.json_flag
def command(buildings: tuple[str, ...], ground: str | None, as_json: bool, **options: Any) -> None:
    """Roughness length z0 and displacement height d by each building method.

    Give a file of buildings for an answer in each sector, or else type the figures.
    """
    given = flags.given(options, Site, Binning, Buildings)
    result = morphometry(buildings=buildings or None, ground=ground, **given)
    if as_json:
        flags.print_json(result)
    elif buildings:
        click.echo(flags.harmless("\n\n".join(map(str, _survey(result)))))
        flags.print_warnings(result["warnings"])
    else:
        rows = [
            Row([Cell(METHODS[key].name), *_lengths(found)], found["flags"])
            for key, found in result["methods"].items()
        ]
        columns = [Column("Method", numeric=False), Column("z₀", "m"), Column("d", "m")]
        click.echo(Table(columns, rows))


def _survey(result: Mapping[str, Any]) -> Iterator[object]:
    attribute = result["height_attribute"]
    yield (
        f"{result['name']}\nWithin {result['radius_m']:g} m of {written(tuple(result['at']))}, "
        f"in cells of {result['cell_m']:g} m"
        + (f", with heights from {quoted(attribute)}." if attribute else ".")
    )
    wedges = {Arc(w["from_deg"], w["to_deg"]).label: w for w in result["sectors"]}
    wedges["All"] = result["all_directions"]
    figures, lengths = [], []
    for label, wedge in wedges.items():
        cells = [Cell(decimals(_number(wedge[key]), n)) for key, (_, n) in _FIGURES.items()]
        figures.append(Row([Cell(label), *cells], wedge["flags"]))
        methods = wedge["methods"]
        remarks = [
            f"{METHODS[key].name}: {flag}"
            for key, found in methods.items()
            for flag in found["flags"]
            if flag not in wedge["flags"]
        ]
        cells = [cell for found in methods.values() for cell in _lengths(found)]
        lengths.append(Row([Cell(label), *cells], remarks))
    yield Table([_SECTOR, *(column for column, _ in _FIGURES.values())], figures)
    # A heading is no wider than its columns, so each method's first one is padded to fit.
    columns = [
        Column(label, "m", group=method.name)
        for method in METHODS.values()
        for label in ("z₀".rjust(len(method.name) - 11), "d")
    ]
    yield Table([_SECTOR, *columns], lengths)


def _number(value: float | None) -> float:
    return math.nan if value is None else value


def _lengths(found: Mapping[str, Any]) -> list[Cell]:
    return [Cell(significant(_number(found[name]))) for name in ("z0_m", "d_m")]
