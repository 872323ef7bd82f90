"""The source area as a map, its reach by direction, and the footprint of one case."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...analysis.buildings.height_grid import HeightGrid, cell_centres
from ...analysis.errors import InputError
from ...analysis.footprint.case import OneCase
from ...analysis.footprint.models import MODELS
from ...analysis.footprint.result import FEWEST_RECORDS, Footprints, Reach
from ...analysis.footprint.source_area import Outline, SourceArea
from ...analysis.footprint.verdict import distance
from ...analysis.text import counted, percent, significant
from ..buildings.survey import building_layers, map_axes
from ..figure import Axis, Figure, Image, Panel, Series, Style, cell_edges, direction_axis, padded
from ..styles import BLUES, CLASS_STYLES, INK, OBSERVED, nth_style
from .tables import case_inputs

_CONTOURS = {0.5: Style("#d55e00", width=2.2), 0.8: Style("#e69f00", (4, 1.5), width=2.2)}
MARGIN = 1.12


def _hectares(outline: Outline) -> str:
    if np.isnan(outline.area):
        return "too far to draw"
    ends = [distance(end / 1e4) for end in outline.interval or ()]
    return f"{distance(outline.area / 1e4)} ha" + (f"; {ends[0]} to {ends[1]}" if ends else "")


def half_width(area: SourceArea) -> float:
    """Of a map around the mast that holds the contours."""
    lines = [np.abs(np.r_[one.east, one.north]) for one in area.outlines.values()]
    return MARGIN * float(np.fmax.reduce(np.concatenate(lines), initial=area.radii[0]))


def _shading(area: SourceArea, half: float) -> Image:
    centres = cell_centres(160, half / 80)
    shares = 100 * area.enclosed(*np.meshgrid(centres, centres))
    scale = Axis("Flux from inside the contour", "%", limits=(0, 90))
    edges = cell_edges(centres)
    return Image(edges, edges, np.where(shares < 90, shares, np.nan), scale, BLUES[2::-1])


def map_figure(
    found: Footprints, area: SourceArea, buildings: tuple[HeightGrid, float, float] | None
) -> Figure:
    """`buildings` are their heights, the least that is built, and the flux's share on them."""
    half, model = half_width(area), MODELS[found.model]
    image, series = building_layers(*buildings[:2]) if buildings else (_shading(area, half), [])
    for share, one in area.outlines.items():
        label = f"{100 * share:.0f} % of the flux"
        line = Series("line", label, one.east, one.north, _CONTOURS[share], remark=_hectares(one))
        series.append(line)
    series.append(Series("markers", "Mast", [0], [0], Style(INK, marker="star")))
    note = (
        f"The least ground that holds each share of the mean footprint of "
        f"{counted(area.records, 'record')} at {found.conditions.height:.3g} m, by {model.name}"
    )
    has_interval = any(one.interval for one in area.outlines.values())
    note += (
        ", with the area’s 95 % interval." if has_interval else "; too few days for an interval."
    )
    if buildings:
        note += f" The map of buildings holds {percent(buildings[2])} of the flux."
    panel = Panel(*map_axes(half, "mast"), series, image=image, square=True)
    return Figure([panel], note)


def _medians(label: str, x: np.ndarray, reaches: Sequence[Reach], style: Style) -> Series:
    far = np.array([one.medians[2] for one in reaches])
    low, high = np.array([one.intervals[2] or (np.nan, np.nan) for one in reaches]).T
    return Series("markers", label, x, far, style, (low, high), "y")


def reach_figure(found: Footprints) -> Figure:
    found.require_records()
    if not found.by_sector:
        raise InputError(
            "The reach by sector needs the wind’s direction, and the records have none."
        )
    compass = found.compass
    start = compass.edges[-1] - 360
    centres = (compass.centres - start) % 360 + start
    series = [_medians("All records", centres, [one for one, _ in found.by_sector], OBSERVED)]
    for key, aside in (("unstable", -0.17), ("neutral", 0.17), ("stable", 0.34)):
        if key in found.by_sector[0][1]:
            reaches = [sides[key] for _, sides in found.by_sector]
            style = (
                CLASS_STYLES[key] if key != "neutral" else replace(nth_style(2), marker="square")
            )
            series.append(_medians(key.title(), centres + aside * compass.widths, reaches, style))
    series = [one for one in series if np.isfinite(one.y).any()]
    if not series:
        raise InputError(f"No sector has {FEWEST_RECORDS} records with a footprint.")
    # One sector's wide interval must not flatten all the rest.
    medians, ends = np.array([one.y for one in series]), np.array([one.spread for one in series])
    ends = ends.clip(medians[:, None] / 2, medians[:, None] * 2)
    limits = padded(medians.ravel(), ends.ravel(), log=True, margin=0.06)
    y = Axis("80 % of the flux from within", "m", log=True, limits=limits)
    note = (
        f"Medians with 95 % intervals, by {MODELS[found.model].name}, where a sector has "
        f"{FEWEST_RECORDS} records or more. Neutral is |L| > 500 m."
    )
    return Figure([Panel(direction_axis(start), y, series)], note)


def case_figure(cases: Mapping[str, OneCase]) -> Figure:
    running = {key: one for key, case in cases.items() if (one := case.footprint)}
    if not running:
        raise InputError(next(iter(cases.values())).flags[0])
    end = 1.15 * max(float(one.reach(0.8)[0]) for one in running.values())
    x = end * np.linspace(0.02, 1, 300) ** 2
    series = []
    for key, one in running.items():
        name, style = MODELS[key].name, nth_style(list(MODELS).index(key))
        style = replace(style, dash=(4, 2) * list(MODELS).index(key), width=2)
        marks = np.r_[one.peak, one.reach(0.5), one.reach(0.8)]
        remark = f"80 % within {significant(marks[2])} m"
        series.append(Series("line", name, x, 100 * one.density(x), style, remark=remark))
        series.append(Series("markers", name, marks, 100 * one.density(marks), style))
    axes = Axis("Distance upwind x", "m", limits=(0, end)), Axis("Footprint f(x)", "% per m")
    note = f"{case_inputs(cases)} The marks are the peak, and 50 and 80 % of the flux."
    return Figure([Panel(*axes, series)], note)
