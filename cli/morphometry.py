"""`windprofile morphometry`."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import click

from ..analysis.buildings.morphometry import METHODS
from ..analysis.footprint.models import MODELS
from ..analysis.options import written
from ..analysis.physics.directions import Arc
from ..analysis.text import MISSING, decimals, quoted, significant
from ..components.buildings.survey import class_cell, remarks, shared_flags, survey_note
from ..components.table import Cell, Column, Row, Table
from ..data.files import write_whole
from ..views.morphometry import KINDS, morphometry
from . import analysing, flags

_FIGURES = {
    "mean_height_m": (Column("H", "m"), 1),
    "max_height_m": (Column("Hmax", "m"), 1),
    "height_sd_m": (Column("σH", "m"), 1),
    "plan_density": (Column("λp"), 3),
    "frontal_density": (Column("λf"), 3),
    "coverage": (Column("Coverage"), 2),
}
_FILE = click.Path(dir_okay=False, path_type=Path)
_SECTOR = Column("Sector", "°", numeric=False)


def save_texts(report: Mapping[str, Any], methods: Path | None, bibtex: Path | None) -> None:
    """For a result that is of no dataset, and so of no page."""
    for path, text in ((methods, f"{report['methods_paragraph']}\n"), (bibtex, report["bibtex"])):
        if path:
            write_whole(path, text.encode())


@click.command("morphometry")
@analysing.building_flags
@flags.option_flags(*KINDS)
@click.option("--model", metavar="|".join(MODELS), help="The same as --footprint-model.")
@click.option(
    "--canopy-height", metavar="VALUE", help="The roofs’ height in m, in place of a mean height."
)
@flags.json_flag
@click.option("--methods", type=_FILE, metavar="FILE", help="Save a draft methods paragraph.")
@click.option("--bibtex", type=_FILE, metavar="FILE", help="Save the sources used, as BibTeX.")
def command(buildings: tuple[str, ...], ground: str | None, as_json: bool, **options: Any) -> None:
    """Roughness length z0 and displacement height d by each building method.

    Give a file of buildings for an answer in each sector, or else type the figures or a class.
    """
    given = {name: options.pop(name) for name in ("model", "canopy_height")}
    texts = {name: options.pop(name) for name in ("methods", "bibtex")}
    given |= flags.given(options, *KINDS)
    result = morphometry(buildings or None, ground, given)
    save_texts(result, **texts)
    if as_json:
        flags.print_json(result)
        return
    paragraphs = list(_survey(result)) if buildings else []
    rows = [
        Row([Cell(METHODS[key].name), *_lengths(found)], found["flags"])
        for key, found in result.get("methods", {}).items()
    ]
    rows += [
        Row([Cell(found["name"]), class_cell(found), Cell(MISSING)], found["flags"])
        for found in result["classes"].values()
    ]
    columns = [Column("Method", numeric=False), Column("z₀", "m"), Column("d", "m")]
    paragraphs += [Table(columns, rows)] * bool(rows)
    click.echo(flags.harmless("\n\n".join(map(str, paragraphs))))
    flags.print_warnings(result["warnings"])


def _survey(result: Mapping[str, Any]) -> Iterator[object]:
    attribute = result["height_attribute"]
    yield (
        f"{result['name']}\nWithin {result['radius_m']:g} m of {written(tuple(result['at']))}, "
        f"in cells of {result['cell_m']:g} m"
        + (f", with heights from {quoted(attribute)}." if attribute else ".")
    )
    if result["weighting"] == "footprint":
        trust = result["trust"]
        yield survey_note(result["radius_m"], result["sensor_height_m"])
        yield " ".join([f"Trust: {trust['level']}.", *trust["reasons"]])
    wedges = {Arc(w["from_deg"], w["to_deg"]).label: w for w in result["sectors"]}
    wedges["All"] = result["all_directions"]
    figures, lengths = [], []
    flagged, common = shared_flags([wedge["flags"] for wedge in wedges.values()])
    remarked, of_methods = shared_flags(
        [
            remarks({key: found["flags"] for key, found in w["methods"].items()}, w["flags"])
            for w in wedges.values()
        ]
    )
    for (label, wedge), own, said in zip(wedges.items(), flagged, remarked, strict=True):
        cells = [Cell(decimals(_number(wedge[key]), n)) for key, (_, n) in _FIGURES.items()]
        figures.append(Row([Cell(label), *cells], own))
        cells = [cell for found in wedge["methods"].values() for cell in _lengths(found)]
        lengths.append(Row([Cell(label), *cells], said))
    yield Table([_SECTOR, *(column for column, _ in _FIGURES.values())], figures, common)
    # A heading is no wider than its columns, so each method's first one is padded to fit.
    columns = [
        Column(label, "m", group=method.name)
        for method in METHODS.values()
        for label in ("z₀".rjust(len(method.name) - 11), "d")
    ]
    yield Table([_SECTOR, *columns], lengths, of_methods)


def _number(value: float | None) -> float:
    return math.nan if value is None else value


def _lengths(found: Mapping[str, Any]) -> list[Cell]:
    return [Cell(significant(_number(found[name]))) for name in ("z0_m", "d_m")]
