"""The speed at a height that was not measured, and its check."""

import numpy as np

from ...analysis.climate.extrapolation import Extrapolation, TopCheck
from ...analysis.climate.groups import Estimates
from ...analysis.climate.rotor import Rotor
from ...analysis.comparison.models import MODELS
from ...analysis.text import decimals, metres
from ..figure import Axis, Figure, Panel, Series, Style, height_axis, padded
from ..styles import GUIDE, INK, MODEL_STYLES, OBSERVED
from ..table import Cell, Column, Row, Table, number
from .marks import cell


def target_figure(found: Extrapolation, rotor: Rotor | None) -> Figure:
    mean, z = found.mean.at()[0], found.height
    series = [Series("markers", "Observed", found.observed, found.heights, OBSERVED)]
    if not found.is_measured:
        series += [
            Series(
                "line",
                MODELS[key].name,
                curve,
                found.z,
                MODEL_STYLES[key],
                remark=f"{found.means[key]:.2f} m/s",
            )
            for key, curve in found.curves.items()
        ]
    spread = [found.range[0]], [found.range[1]]
    series.append(Series("markers", f"At {z:g} m", [mean], [z], Style(INK, marker="open"), spread))
    tips = z + np.array([-0.5, 0.5]) * rotor.diameter if rotor else np.empty(0)
    series += [Series("rule", "Rotor’s tips", [], tips, GUIDE)] * bool(rotor)
    x = Axis("Mean wind speed U", "m/s", limits=padded(found.observed, found.range, margin=0.1))
    y = height_axis([*found.heights, z, *tips], log=False)
    note = (
        f"{z:g} m was measured."
        if found.is_measured
        else f"Each record’s speed at {metres(found.sources)} is carried to {z:g} m along "
        f"each model’s shape. The marker is by {MODELS[found.model].name}, with its range."
    )
    return Figure([Panel(x, y, series)], note)


def target_table(found: Extrapolation, rotor: Rotor | None, flags: list[str]) -> Table:
    columns = [
        Column("Speed", numeric=False),
        Column("Records"),
        Column("Mean", "m/s", "Its 95 % interval says how far other weather could move it."),
        Column(
            "Range", "m/s", "How far these records’ mean may be off for not having been measured."
        ),
    ]

    def row(name: Cell, mean: Estimates, extent: str = "", flags: list[str] | None = None) -> Row:
        return Row([name, Cell(f"{mean.records[0]:,}"), cell(mean, 2), Cell(extent)], flags or ())

    how = (
        "measured"
        if found.is_measured
        else f"{MODELS[found.model].name}, from {metres(found.sources)}"
    )
    extent = "" if found.is_measured else " to ".join(decimals(end, 2) for end in found.range)
    rows = [row(Cell(f"At {found.height:g} m", how), found.mean, extent, flags)]
    if not rotor:
        return Table(columns, rows)
    rows.append(row(Cell("Rotor-equivalent Ueq", f"diameter {rotor.diameter:g} m"), rotor.mean))
    if rotor.mean_veered:
        rows.append(row(Cell("Ueq with veer"), rotor.mean_veered))
    note = f"Ueq is the even wind with the same energy as that at {metres(rotor.heights)}."
    note += f" The speed at {metres(rotor.modelled)} is modelled." if rotor.modelled.size else ""
    note += "" if rotor.mean_veered else " Veer is ignored, since the vanes do not span the rotor."
    return Table(columns, rows, note)


def check_table(found: TopCheck) -> Table:
    mean = f"Mean at {found.top:g} m"
    columns = [
        Column("Model", numeric=False),
        Column("Records"),
        Column("Predicted", "m/s", group=mean),
        Column("Measured", "m/s", group=mean),
        Column("Error", "%", "Of the mean, with its 95 % interval.", group=mean),
        Column("RMSE", "m/s", "Of single records, with its 95 % interval."),
    ]
    rows = [
        Row(
            [
                Cell(MODELS[key].name, line=MODEL_STYLES[key]),
                Cell(f"{trial.error.records[0]:,}"),
                number(trial.predicted, 2),
                number(trial.measured, 2),
                cell(trial.error, 1, factor=100),
                cell(trial.rmse, 2),
            ]
        )
        for key, trial in found.trials.items()
    ]
    note = (
        f"The models are fitted and ranked at {metres(found.below)} alone, and carry the speed at "
        f"{found.below[-1]:g} m to {found.top:g} m. The first is the one that would have been used."
    )
    return Table(columns, rows, note)
