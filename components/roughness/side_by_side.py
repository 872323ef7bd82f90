"""The single fits by sector, and how near each building method comes to the wind."""

from collections.abc import Mapping

import numpy as np

from ...analysis.buildings.morphometry import METHODS
from ...analysis.errors import InputError
from ...analysis.roughness.profile_fits import QUANTITIES, STATUSES
from ...analysis.roughness.result import FEWEST_IN_SECTOR, WindRoughness
from ...analysis.roughness.side_by_side import Closeness
from ...analysis.statistics.lines import HIGHEST_D
from ...analysis.text import significant
from ..figure import Figure, Panel, Series, direction_axis, from_zero, padded
from ..styles import GUIDE, OBSERVED, model_style
from ..table import Cell, Column, Row, Table, number
from .fits import quantity_axis


def direction_figure(result: WindRoughness) -> Figure:
    if not any(np.isfinite(found.by_sector).any() for found in result.distributions.values()):
        raise InputError(f"No sector has {FEWEST_IN_SECTOR} accepted fits.")
    edges = result.options.compass.unrolled
    centres = (edges[1:] + edges[:-1]) / 2
    panels = []
    for key, distribution in result.distributions.items():
        if key == "ustar_m_s":
            continue
        low, median, high = distribution.by_sector
        series = [Series("markers", "Single fits", centres, median, OBSERVED, (low, high), "y")]
        limits = padded(low, high, log=QUANTITIES[key].logarithmic)
        if key == "d_m":
            bound = HIGHEST_D * result.heights[0]
            series.append(Series("rule", "Highest d sought", [], [bound], GUIDE))
            limits = from_zero(high, [bound])
        panels.append(Panel(direction_axis(edges[0]), quantity_axis(key, limits), series))
    note = (
        "Medians and 15–85 % of the accepted fits, in sectors that have "
        f"{FEWEST_IN_SECTOR} or more."
    )
    return Figure(panels, note)


def sector_table(result: WindRoughness) -> Table:
    if "sector" not in result.statuses_by:
        raise InputError("The selected records have no direction.")
    through = "Through the mean profile"
    columns = [Column("Sector", numeric=False), Column("Records"), Column("Accepted")]
    columns += [
        Column(QUANTITIES[key].symbol, QUANTITIES[key].unit, group="Median, and 15–85 %")
        for key in result.distributions
    ]
    columns += [
        Column("z₀", "m", "The log law with d = 0.", group=through),
        Column("Exponent", group=through),
    ]
    rows = []
    for i, (arc, counts) in enumerate(
        zip(result.options.compass.arcs, result.statuses_by["sector"], strict=True)
    ):
        by_status = dict(zip(STATUSES, counts, strict=True))
        cells = [
            Cell(f"{arc.label}°", sets={"sector": str(arc)}),
            Cell(f"{counts.sum():,}"),
            Cell(f"{by_status['accepted']:,}"),
        ]
        for low, median, high in (found.by_sector[:, i] for found in result.distributions.values()):
            spread = f"{significant(low, 2)} to {significant(high, 2)}" if np.isfinite(low) else ""
            cells.append(Cell(significant(median), spread))
        z0, exponent = result.mean_profiles.z0[i], result.mean_profiles.exponent[i]
        if np.isnan(z0) or result.mean_profiles.plausible[i]:
            cells.append(Cell(significant(z0)))
        else:
            cells.append(Cell(significant(z0), "implausible", tone="warning"))
        cells.append(Cell(significant(exponent)))
        if counts.sum():
            rows.append(Row(cells))
    return Table(
        columns, rows, "The mean profile is of all the sector’s complete records, accepted or not."
    )


def closeness_table(found: Mapping[str, Closeness]) -> Table:
    columns = [
        Column("Method", numeric=False),
        Column("Sectors", help="That have both an estimate from the wind and buildings."),
        Column(
            "Off by a factor", help="Geometric mean of the larger z₀ over the smaller.", group="z₀"
        ),
        Column(
            "Over the wind’s", help="Geometric mean of the method’s z₀ over the wind’s.", group="z₀"
        ),
        Column("Closest in", help="In how many sectors.", group="z₀"),
        Column("Off by", "m", "Mean of |method − wind|.", group="d"),
        Column("Bias", "m", "Mean of method − wind.", group="d"),
        Column("Closest in", help="In how many sectors.", group="d"),
    ]
    least_z0 = min(one.z0_factor for one in found.values())
    least_d = min(one.d_error_m for one in found.values())
    rows = [
        Row(
            [
                Cell(METHODS[key].name, line=model_style(key)),
                Cell(str(one.sectors)),
                Cell(
                    significant(one.z0_factor), tone="strong" if one.z0_factor == least_z0 else ""
                ),
                Cell(significant(one.z0_bias)),
                Cell(str(one.closest_z0)),
                Cell(
                    number(one.d_error_m, 1).text, tone="strong" if one.d_error_m == least_d else ""
                ),
                number(one.d_bias_m, 1),
                number(one.closest_d if np.isfinite(one.d_error_m) else np.nan, 0),
            ]
        )
        for key, one in found.items()
    ]
    return Table(
        columns,
        rows,
        "Against the wind’s estimate. Differences within its range mean little.",
    )
