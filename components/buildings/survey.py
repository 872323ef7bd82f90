"""The buildings: their map, their figures by sector, and the methods on typed figures."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...analysis.arrays import Array
from ...analysis.buildings.morphometry import METHODS, Buildings, roughness
from ...analysis.buildings.wedges import FIGURES, HeightGrid, Survey
from ...analysis.text import significant
from ..figure import Axis, Figure, Image, Panel, Series, Style, cell_edges, from_zero
from ..styles import BLUES, GUIDE, MODEL_STYLES
from ..table import Cell, Column, Row, Table, number

_WEDGES = Style("#d55e00", width=1.3)
_FIGURE_COLUMNS = (("H", "m", 1), ("Hmax", "m", 1), ("σH", "m", 1), ("λp", "", 3), ("λf", "", 3))


def map_figure(grid: HeightGrid, survey: Survey | None, threshold: float) -> Figure:
    """Without a survey, the buildings alone."""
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
    x, y = (
        Axis(f"{name} of the site", "m", limits=(edges[0], edges[-1])) for name in ("East", "North")
    )
    image = Image(edges, edges, heights, scale, ("#f3f5f7", *BLUES[1:]))
    panel = Panel(x, y, series, image=image, square=True)
    return Figure(
        [panel],
        "True metres, with true north up. White has no data.",
        pick={"ask": "site?east={x}&north={y}"},
    )


def _method_cells(site: Buildings | None) -> tuple[list[Cell], list[str]]:
    found = {method: roughness(method, site or Buildings()) for method in METHODS}
    cells = [Cell(significant(length)) for one in found.values() for length in (one.z0, one.d)]
    flags = [
        f"{METHODS[method].name}: {flag}" for method, one in found.items() for flag in one.flags
    ]
    return cells, flags if site else []


def survey_table(survey: Survey, choices: Buildings) -> Table:
    columns = [
        Column("Sector", numeric=False),
        *(Column(*column[:2]) for column in _FIGURE_COLUMNS),
    ]
    columns += [
        Column(length, "m", group=method.name)
        for method in METHODS.values()
        for length in ("z₀", "d")
    ]
    rows = []
    for wedge in (*survey.sectors, survey.whole):
        figures = [
            number(getattr(wedge, name), c[2])
            for name, c in zip(FIGURES, _FIGURE_COLUMNS, strict=True)
        ]
        lengths, flags = _method_cells(wedge.buildings(choices))
        name = Cell("All" if wedge is survey.whole else f"{wedge.arc.label}°")
        rows.append(Row([name, *figures, *lengths], [*wedge.flags, *flags]))
    return Table(
        columns,
        rows,
        f"Within {survey.radius:g} m. λf is for a wind along each wedge’s centre line.",
    )


def methods_table(site: Buildings) -> Table:
    columns = [
        Column("Method", numeric=False),
        Column("z₀", "m"),
        Column("d", "m"),
        Column("z₀/H"),
        Column("d/H"),
    ]
    rows = []
    for key, method in METHODS.items():
        found, height = roughness(key, site), site.mean_height or np.nan
        lengths = (found.z0, found.d, found.z0 / height, found.d / height)
        name = Cell(method.name, help=method.summary, line=MODEL_STYLES[key])
        rows.append(Row([name, *(Cell(significant(length)) for length in lengths)], found.flags))
    return Table(columns, rows)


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
