"""The estimate of z0 and d: by direction beside the building methods, as a profile, in tables."""

from collections.abc import Mapping

import numpy as np

from ...analysis.arrays import Array
from ...analysis.bibliography import with_source
from ...analysis.buildings.morphometry import METHODS
from ...analysis.errors import InputError
from ...analysis.physics.surface_layer import D_OVER_H
from ...analysis.roughness import one_sonic
from ...analysis.roughness.estimator.choosing import FEWEST_SUITABLE
from ...analysis.roughness.estimator.estimate import Estimate
from ...analysis.roughness.site import RULE, Estimates
from ...analysis.roughness.verdict import span
from ...analysis.text import counted, significant
from ..figure import (
    Axis,
    Figure,
    Panel,
    Series,
    Style,
    direction_axis,
    from_zero,
    height_axis,
    padded,
)
from ..styles import INK, OBSERVED, model_style
from ..table import Cell, Column, Row, Table
from .fits import quantity_axis

WHOLE = Style("#235a82", width=1.5)
UNUSED = Style("#66727e", marker="open")


def _with_ranges(estimates: tuple[Estimate, ...], key: str) -> Array:
    """z0 or d, and the two ends of its range, as 3 × estimate. No value has no range either."""
    columns = []
    for one in estimates:
        value, ends = (one.z0, one.z0_range) if key == "z0_m" else (one.d, one.d_range)
        if ends is None or np.isnan(value):
            ends = (np.nan, np.nan)
        columns.append((value, *ends))
    return np.transpose(columns)


def _direction_panel(found: Estimates, key: str, methods: Mapping[str, Array]) -> Panel:
    """`methods` are the building methods' values of this quantity, by sector."""
    edges = found.compass.unrolled
    centres = (edges[1:] + edges[:-1]) / 2
    steps = edges.repeat(2)[1:-1]
    value, low, high = _with_ranges(found.sectors, key)
    whole, whole_low, whole_high = _with_ranges((found.whole,), key).repeat(2, axis=1)
    series = [
        Series("band", "", edges[[0, -1]], whole, WHOLE, (whole_low, whole_high), "y"),
        Series("line", "All directions", edges[[0, -1]], whole, WHOLE),
        *(
            Series("line", METHODS[method].name, steps, values.repeat(2), model_style(method))
            for method, values in methods.items()
        ),
        Series("markers", "From the wind", centres, value, OBSERVED, (low, high), "y"),
    ]
    shown = [low, high, whole_low, whole_high, *methods.values()]
    limits = padded(*shown, log=True, margin=0.12) if key == "z0_m" else from_zero(*shown)
    return Panel(direction_axis(edges[0]), quantity_axis(key, limits), series)


def direction_figure(found: Estimates, methods: Mapping[str, Array]) -> Figure:
    """z0 by direction, and d too where it is fitted or the buildings give one."""
    panels = [_direction_panel(found, "z0_m", {key: z0 for key, (z0, _) in methods.items()})]
    if methods or found.whole.basis.displacement == "fitted":
        panels.append(_direction_panel(found, "d_m", {key: d for key, (_, d) in methods.items()}))
    note = f"Bars and band are the ranges to quote. A sector needs {FEWEST_SUITABLE} good records."
    return Figure(panels, note)


def profile_figure(found: Estimates) -> Figure:
    whole = found.whole
    profile = found.profile
    if profile is None:
        raise InputError(str(whole.lack))
    used = np.isin(profile.heights, whole.basis.heights)
    law = f"z₀ {significant(whole.z0, 2)} m; d {significant(whole.basis.d, 2)} m"
    series = [
        Series("line", "The estimate’s profile", profile.law, profile.z, WHOLE, remark=law),
        Series("markers", "Heights used", profile.speed[used], profile.heights[used], OBSERVED),
    ]
    if not used.all():
        series.append(
            Series("markers", "Not used", profile.speed[~used], profile.heights[~used], UNUSED)
        )
    x = Axis("Mean wind speed U", "m/s", limits=padded(profile.speed, profile.law))
    panel = Panel(x, height_axis(np.append(profile.heights, profile.z), log=True), series)
    return Figure(
        [panel], f"Means of the {counted(whole.records, 'record')} that the estimate uses."
    )


def _sonic_names(found: Estimates) -> dict[str, str]:
    if not found.sonic:
        raise InputError(
            "These methods are for a sonic above trees or roofs, with speed, u∗ and the heat flux "
            "at one height."
        )
    return {
        key: f"{D_OVER_H} of the canopy" if key == RULE else one_sonic.METHODS[key].name
        for key in found.sonic
    }


def sonic_figure(found: Estimates) -> Figure:
    names = {
        key: name for key, name in _sonic_names(found).items() if np.isfinite(found.sonic[key].d)
    }
    if not names:
        raise InputError("No method has records enough: the table says what each one needs.")
    answers = [found.sonic[key] for key in names]
    rows = -np.arange(len(names), dtype=float)
    ends = (rows[-1] - 0.6, 0.6)
    bound = np.array([bool(one.flags) for one in answers])
    y = Axis("Method", limits=ends, ticks=dict(zip(rows.tolist(), names.values(), strict=True)))
    panels = []
    for key, values, (low, high) in (
        ("d_m", np.array([one.d for one in answers]), found.whole.d_range or (np.nan, np.nan)),
        ("z0_m", np.array([one.z0 for one in answers]), found.whole.z0_range or (np.nan, np.nan)),
    ):
        series = [
            Series(
                "band", "The range to quote", [low, low], ends, WHOLE, ([low, low], [high, high])
            ),
            Series("markers", "Found", values[~bound], rows[~bound], Style(INK)),
        ]
        if bound.any():
            series.append(Series("markers", "On a bound", values[bound], rows[bound], UNUSED))
        limits = padded(values, [low, high], log=True, margin=0.15)
        if key == "d_m":
            limits = (0, found.sonic_height or 1)
        panels.append(Panel(quantity_axis(key, limits), y, series))
    return Figure(panels, f"From the sonic at {found.sonic_height:g} m alone.")


def sonic_table(found: Estimates) -> Table:
    rows = []
    for key, name in _sonic_names(found).items():
        one = found.sonic[key]
        source = "knauer2018" if key == RULE else one_sonic.METHODS[key].source
        cells = [
            Cell(name, help=with_source("", source).strip()),
            Cell(significant(one.d)),
            Cell(significant(one.z0)),
        ]
        rows.append(Row([*cells, Cell(f"{one.records:,}")], list(map(str, one.flags))))
    columns = [
        Column("Method", numeric=False),
        Column("d", "m"),
        Column("z₀", "m"),
        Column("Records"),
    ]
    note = "Each method really finds z − d, and they often differ by a third of it"
    is_apart = found.whole.basis.displacement in ("fitted", "given")
    note += ". The estimate does not rest on them." if is_apart else ": quote the range."
    return Table(columns, rows, note)


def estimate_table(found: Estimates) -> Table:
    columns = [
        Column("Sector", numeric=False),
        Column("z₀", "m", "With the range to quote."),
        Column("d", "m", "0 on open ground; a dash where the data cannot tell."),
        Column("Records"),
    ]
    has_terrain = not found.surface.is_sea and found.has_one_terrain
    if has_terrain:
        meaning = with_source("The nearest of Davenport’s classes.", "wieringa1992")
        columns.append(Column("Terrain", help=meaning, numeric=False))
    named = [(Cell("All"), found.whole)]
    named += [
        (Cell(f"{arc.label}°", sets={"sector": str(arc)}), one)
        for arc, one in zip(found.compass.arcs, found.sectors, strict=False)
        if not one.lack
    ]
    rows = []
    for name, one in named:
        has_d_range = one.d > 0 or one.highest_d > 0
        cells = [
            name,
            Cell(significant(one.z0, 2), span(one.z0_range)),
            Cell(significant(one.d, 2), span(one.d_range) if has_d_range else ""),
            Cell(f"{one.records:,}", "limits eased" if one.eased else ""),
        ]
        if has_terrain:
            cells.append(Cell(one.terrain or ""))
        rows.append(Row(cells, [str(one.lack)] if one.lack else []))
    lacking = len(found.sectors) - len(found.sector_z0)
    if not lacking or found.whole.lack:
        return Table(columns, rows)
    note = f"No estimate in {counted(lacking, 'sector')}: too few suitable records."
    return Table(columns, rows, note)
