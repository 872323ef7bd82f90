"""The buildings: their map, their figures by sector, and the methods on typed figures."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...analysis.arrays import Array
from ...analysis.bibliography import with_source
from ...analysis.buildings.morphometry import METHODS, Buildings, Roughness
from ...analysis.buildings.terrain_classes import ClassLength
from ...analysis.buildings.wedges import FIGURES, HeightGrid, Survey
from ...analysis.buildings.weighting import LEADING
from ...analysis.text import MISSING, listed, significant
from ..figure import Axis, Figure, Image, Panel, Series, Style, cell_edges, from_zero
from ..styles import BLUES, GUIDE, MODEL_STYLES
from ..table import Cell, Column, Row, Table, number

_WEDGES = Style("#d55e00", width=1.3)
_BEARINGS = ("East", "North")
_FIGURE_COLUMNS = (("H", "m", 1), ("Hmax", "m", 1), ("σH", "m", 1), ("λp", "", 3), ("λf", "", 3))


def building_layers(grid: HeightGrid, threshold: float) -> tuple[Image, list[Series]]:
    """The heights as an image, and the buildings that have none as points."""
    edges = cell_edges(grid.east)
    built = grid.heights[grid.heights > threshold]
    tallest = float(np.percentile(built, 99)) if built.size else 10.0
    heights = np.where(grid.heights <= threshold, 0, grid.heights)
    scale = Axis("Building height", "m", limits=(0, tallest))
    series = []
    if grid.heightless is not None and grid.heightless.any():
        north, east = (index[:: 1 + index.size // 4000] for index in np.nonzero(grid.heightless))
        series.append(
            Series("cloud", "No height", grid.east[east], grid.north[north], Style("#882255"))
        )
    return Image(edges, edges, heights, scale, ("#f3f5f7", *BLUES[1:])), series


def map_axes(half: float, origin: str) -> tuple[Axis, Axis]:
    east, north = (Axis(f"{to} of the {origin}", "m", limits=(-half, half)) for to in _BEARINGS)
    return east, north


def map_figure(grid: HeightGrid, survey: Survey | None, threshold: float) -> Figure:
    """Without a survey, the buildings alone."""
    image, series = building_layers(grid, threshold)
    if survey:
        rim = np.radians(np.linspace(0, 360, 121))
        spokes = np.radians([wedge.arc.start for wedge in survey.sectors]).repeat(3)
        reach = (
            survey.radius * np.r_[np.tile([0, 1, np.nan], len(survey.sectors)), np.ones(rim.size)]
        )
        angle = np.r_[spokes, rim]
        remark = f"radius {survey.radius:g} m"
        series.append(
            Series(
                "line",
                "Wedges",
                reach * np.sin(angle),
                reach * np.cos(angle),
                _WEDGES,
                remark=remark,
            )
        )
    series.append(Series("markers", "Site", [0], [0], replace(_WEDGES, marker="star")))
    axes = map_axes(len(grid.heights) * grid.cell / 2, "site")
    panel = Panel(*axes, series, image=image, square=True)
    return Figure(
        [panel],
        "True metres, with true north up. White has no data.",
        pick={"ask": "site?east={x}&north={y}"},
    )


def remarks(flags: Mapping[str, Sequence[str]], said: Collection[str]) -> list[str]:
    """Each of the methods' flags that is not `said` already, once, after those that have it."""
    owners: dict[str, list[str]] = {}
    for key, own in flags.items():
        for flag in own:
            owners.setdefault(flag, []).append(METHODS[key].name)
    return [f"{listed(names)}: {flag}" for flag, names in owners.items() if flag not in said]


def _help(key: str) -> str:
    return with_source(METHODS[key].summary, METHODS[key].source)


def survey_note(radius: float, sensor_height: float | None) -> str:
    if sensor_height is None:
        return f"Within {radius:g} m. λf is for a wind along each wedge’s centre line."
    return (
        f"Within {radius:g} m, weighted by the footprint at {sensor_height:.3g} m of a wind along "
        "each centre line. Each method has settled on a source area of its own; H to λf are those "
        f"of {METHODS[LEADING].name}’s."
    )


def survey_table(survey: Survey, choices: Buildings) -> Table:
    share = Column("On map", "%", "The share of the footprint that lies on the map.")
    columns = [
        Column("Sector", numeric=False),
        *(Column(*column[:2]) for column in _FIGURE_COLUMNS),
        *[share] * bool(survey.weighting),
        *(
            Column(length, "m", _help(key), group=method.name)
            for key, method in METHODS.items()
            for length in ("z₀", "d")
        ),
    ]
    wedges, rows = (*survey.sectors, survey.whole), []
    found = [{key: wedge.roughness(key, choices) for key in METHODS} for wedge in wedges]
    flags, common = shared_flags(
        [
            [*wedge.flags, *remarks({key: one.flags for key, one in own.items()}, wedge.flags)]
            for wedge, own in zip(wedges, found, strict=True)
        ]
    )
    for wedge, own, said in zip(wedges, found, flags, strict=True):
        figures = [
            number(getattr(wedge, name), c[2])
            for name, c in zip(FIGURES, _FIGURE_COLUMNS, strict=True)
        ]
        figures += [number(100 * wedge.coverage, 0)] * bool(survey.weighting)
        lengths = [Cell(significant(x)) for one in own.values() for x in (one.z0, one.d)]
        name = Cell("All" if wedge is survey.whole else f"{wedge.arc.label}°")
        rows.append(Row([name, *figures, *lengths], said))
    height = survey.weighting.sensor_height if survey.weighting else None
    return Table(columns, rows, f"{survey_note(survey.radius, height)} {common}".strip())


def shared_flags(flags: Sequence[Sequence[str]]) -> tuple[list[list[str]], str]:
    """The flags of the sectors and the circle, less those of every sector, which are said once."""
    *sectors, _ = flags
    common = [flag for flag in sectors[0] if all(flag in own for own in sectors)]
    rest = [[flag for flag in own if flag not in common] for own in flags]
    return rest, " ".join(["In every sector:", *common]) if common else ""


def methods_table(
    found: Mapping[str, Roughness], height: float, classes: Mapping[str, ClassLength]
) -> Table:
    """The methods' answers, if any, for buildings of a mean height, and the classes beside them."""
    columns = [
        Column("Method", numeric=False),
        Column("z₀", "m"),
        Column("d", "m"),
        *[Column("z₀/H"), Column("d/H")] * bool(found),
    ]
    rows = []
    for key, one in found.items():
        lengths = (one.z0, one.d, one.z0 / height, one.d / height)
        name = Cell(METHODS[key].name, help=_help(key), line=MODEL_STYLES[key])
        rows.append(Row([name, *(Cell(significant(length)) for length in lengths)], one.flags))
    for kind in classes.values():
        name = Cell(kind.name, help=with_source("A class gives z₀ alone.", kind.source))
        cells = [class_cell(kind.to_dict()), *[Cell(MISSING)] * (len(columns) - 2)]
        rows.append(Row([name, *cells], kind.flags))
    return Table(columns, rows)


def class_cell(found: Mapping[str, Any]) -> Cell:
    """A class's z0, over the span that it stands for."""
    low, high = found["z0_range_m"]
    span = f"{low:g} or more" if high is None else f"{low:g} to {high:g}" * (low != high)
    return Cell(significant(found["z0_m"], 2), span)


def density_figure(site: Buildings, densities: Array, curves: Mapping[str, Array]) -> Figure:
    at = densities == site.plan_density
    panels = []
    for i, name in enumerate(("z₀/H", "d/H")):
        series = [Series("rule", "This site", densities[at], [], GUIDE)]
        for key, curve in curves.items():
            label, style = METHODS[key].name, MODEL_STYLES[key]
            series += [
                Series("line", label, densities, curve[i], style),
                Series("markers", label, densities[at], curve[i, at], style),
            ]
        y = Axis(name, limits=from_zero(*(curve[i] for curve in curves.values())))
        panels.append(Panel(Axis("Plan density λp", limits=(0, 1)), y, series))
    return Figure(panels, "The heights stay the site’s, and λf changes in step with λp.")
