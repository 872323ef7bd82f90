"""The figures of the fits to each profile."""

import numpy as np

from ...analysis.errors import InputError
from ...analysis.roughness.profile_fits import KINDS, QUANTITIES, STATUSES
from ...analysis.roughness.result import OneFit, WindRoughness
from ...analysis.text import counted, decimals, percent, significant
from ..figure import (
    Axis,
    Figure,
    Panel,
    Series,
    Style,
    bulk,
    direction_axis,
    from_zero,
    height_axis,
    padded,
)
from ..records import record_facts
from ..styles import GUIDE, INK, OBSERVED, model_style
from ..table import Cell, Column, Row, Table

_ACCEPTED = Style("#356f99")
_STATUS_COLOURS = (_ACCEPTED.colour, "#661100", "#999933", "#c3ccd4", "#cc79a7", "#e69f00")
_CLASS_TICKS = {0.0: "Very unst.", 3.0: "Neutral", 6.0: "Very st."}
OPEN_RECORD = {"record": "{}", "tab": "record"}


def quantity_axis(key: str, limits: tuple[float, float] | None = None) -> Axis:
    quantity = QUANTITIES[key]
    return Axis(quantity.symbol, quantity.unit, quantity.logarithmic, limits)


def _require_accepted(result: WindRoughness) -> None:
    if not result.accepted:
        raise InputError("No fit is accepted. The statuses say why.")


def distribution_figure(result: WindRoughness) -> Figure:
    _require_accepted(result)
    panels = []
    for key, found in result.distributions.items():
        # A band of steps, since bars of one width cannot stand on a log axis.
        x = found.edges.repeat(2)[1:-1]
        counts = found.counts.repeat(2)
        series = [
            Series("band", "", x, counts, _ACCEPTED, (np.zeros_like(counts), counts), "y"),
            Series("line", "Accepted fits", found.edges.repeat(2), np.pad(counts, 1), _ACCEPTED),
            Series("rule", "Median", [found.median], [], Style(INK, (3, 2), width=1.3)),
        ]
        limits = padded(found.edges, log=QUANTITIES[key].logarithmic)
        y = Axis("Records", limits=from_zero(counts))
        median = f"median {significant(found.median)} {QUANTITIES[key].unit}"
        panels.append(Panel(quantity_axis(key, limits), y, series, QUANTITIES[key].symbol, median))
    return Figure(panels, f"Of {counted(result.accepted, 'accepted fit')}, the central 99 %.")


def trade_off_figure(result: WindRoughness) -> Figure:
    _require_accepted(result)
    sample = {key: found.sample for key, found in result.distributions.items()}

    def cloud(x: np.ndarray, y: np.ndarray) -> Series:
        return Series("cloud", "", x, y, _ACCEPTED, picks=result.numbers)

    def axis(key: str) -> Axis:
        return quantity_axis(key, bulk(sample[key], log=QUANTITIES[key].logarithmic))

    panels = []
    notes = []
    for x_key, y_key in (("d_m", "z0_m"), ("alpha", "beta")):
        if x_key in sample and y_key in sample:
            x, y = axis(x_key), axis(y_key)
            points = cloud(sample[x_key], sample[y_key])
            panels.append(Panel(x, y, [points], f"{y.label} against {x.label}"))
            notes.append(
                f"Noise trades {y.label} against {x.label}, so each alone is less sure than the "
                "pair."
            )
    if "ustar_m_s" in sample and np.isfinite(result.measured_ustar).any():
        limits = from_zero(bulk(sample["ustar_m_s"], result.measured_ustar) or [])
        x, y = (Axis(f"{name} u∗", "m/s", limits=limits) for name in ("Measured", "Fitted"))
        series = [
            cloud(result.measured_ustar, sample["ustar_m_s"]),
            Series("line", "1:1", limits, limits, GUIDE),
        ]
        ratio = f"median ratio {decimals(result.ustar_ratio, 2)}"
        panels.append(Panel(x, y, series, "Fitted against measured u∗", ratio))
    if not panels:
        raise InputError("This fit has no two quantities to set against each other.")
    return Figure(panels, " ".join(["Each point is an accepted fit.", *notes]), pick=OPEN_RECORD)


def status_figure(result: WindRoughness) -> Figure:
    edges = result.options.compass.unrolled
    # For each grouping: its axis, the centres of its bars, and their spacing.
    groups = {
        "hour": (
            Axis("Hour", "UTC", limits=(0, 24), ticks={h: str(h) for h in range(0, 25, 6)}),
            np.arange(24) + 0.5,
            1.0,
        ),
        "sector": (direction_axis(edges[0]), (edges[1:] + edges[:-1]) / 2, np.diff(edges).min()),
        "stability": (
            Axis("Stability class", limits=(-0.7, 7.7), ticks=_CLASS_TICKS),
            np.arange(8.0),
            1.0,
        ),
    }
    panels = []
    for name, counts in result.statuses_by.items():
        x, centres, spacing = groups[name]
        tops = counts.cumsum(axis=1)
        series = [
            Series(
                "bars",
                label,
                centres,
                counts[:, i],
                Style(_STATUS_COLOURS[i]),
                (tops[:, i] - counts[:, i], tops[:, i]),
                width=0.85 * spacing,
                remark=f"{result.statuses[key]:,}",
            )
            for i, (key, label) in enumerate(STATUSES.items())
            if result.statuses[key]
        ]
        panels.append(Panel(x, Axis("Records", limits=from_zero(tops)), series, f"By {name}"))
    if not panels:
        raise InputError("The records have no time, direction or stability to be grouped by.")
    note = "A record has the first status that applies."
    if "stability" in result.statuses_by:
        note += " The last stability bar is the records in no class."
    return Figure(panels, note)


def status_table(result: WindRoughness) -> Table:
    rows = [
        Row([Cell(STATUSES[key]), Cell(f"{count:,}"), Cell(percent(count / result.records))])
        for key, count in result.statuses.items()
    ]
    return Table([Column("Status", numeric=False), Column("Records"), Column("Share")], rows)


def fit_figure(one: OneFit, kind: str) -> Figure:
    record, fit = one.record, one.fit
    values = [
        f"{QUANTITIES[key].symbol} {significant(value.item())} {QUANTITIES[key].unit}".strip()
        for key, value in fit.values.items()
    ]
    status = list(STATUSES.values())[fit.status.item()]
    remark = ", ".join([*values, f"R² {decimals(fit.lines.r2.item(), 3)}"])
    style = _ACCEPTED if fit.accepted.item() else model_style("log-displaced")
    series = [
        Series("line", f"Fit: {status.lower()}", one.speed, one.z, style, remark=remark),
        Series("markers", "Observed", record.speed[:, 0], record.heights, OBSERVED),
    ]
    x = Axis("Wind speed U", "m/s", limits=padded(record.speed, one.speed))
    title = f"Record {one.number:,} of {one.count:,}"
    panel = Panel(x, height_axis(record.heights, log=True), series, title, record_facts(record))
    return Figure([panel], f"{KINDS[kind].equation}, by least squares.")
