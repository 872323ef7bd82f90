"""Stability by hour, the Richardson number, and estimated fluxes beside measured ones."""

from collections.abc import Mapping

import numpy as np

from ...analysis.arrays import Array, Index, Mask, Times
from ...analysis.climate.sonic import WINDY, BesideSonic
from ...analysis.climate.stability import KINDS, RI_EDGES, RichardsonNumbers, Stabilities
from ...analysis.errors import InputError
from ...analysis.physics.fluxes import CRITICAL_RI
from ...analysis.physics.profile_method import VALID_ZETA
from ...analysis.physics.stability import CLASSES
from ...analysis.text import decimals, percent, significant
from ..figure import Axis, Figure, Panel, Series, Style, bulk, from_zero, padded
from ..styles import CLASS_STYLES, CLOUD, GUIDE, OBSERVED
from ..table import Cell, Column, Row, Table, number
from .marks import HOUR_AXIS, HOUR_MIDDLES, HOURS

_NAMES = {key: one.name for key, one in CLASSES.items()} | {
    "beyond-unstable": "−50 < L < 0 m",
    "beyond-stable": "0 < L < 10 m",
    "unknown": "No L",
}
_STYLES = {
    **CLASS_STYLES,
    "beyond-unstable": Style("#5c0015"),
    "beyond-stable": Style("#0d0c2b"),
    "unknown": Style("#d5dbe0"),
}
_SHORTEST_UNSTABLE_L = -50
_SHORTEST_STABLE_L = 10
"""In metres: where Gryning's classes end."""
_WEAK = Style("#e69f00")
_WINDY = Style("#0072b2")

RECORD_COLUMNS = {
    "richardson": Column("Ri", help="The gradient Richardson number: above 0 in stable air."),
    "bulk_richardson": Column("Rb", help="The bulk Richardson number, g Δθ Δz/(T ΔU²)."),
    "estimated_ustar_m_s": Column("u∗", "m/s", group="Estimated"),
    "estimated_wt_K_m_s": Column("Heat flux", "K m/s", group="Estimated"),
    "estimated_L_m": Column("L", "m", group="Estimated"),
    "estimated_flag": Column(
        "Flag",
        help="There is no solution in very stable air or without shear, and the method holds for "
        "about −2 < z/L < 1 at its top sensor.",
        numeric=False,
        group="Estimated",
    ),
    "measured_ustar_m_s": Column("u∗", "m/s", group="Measured"),
}


def classes_figure(found: Stabilities) -> Figure:
    if found.by_hour is None:
        raise InputError("This needs records with times.")
    shares = 100 * found.by_hour.value
    tops = shares.cumsum(axis=0)
    filters = {key: {"stability": key} for key in CLASSES} | {
        "beyond-unstable": {"zeta": f":{found.height / _SHORTEST_UNSTABLE_L:.6g}"},
        "beyond-stable": {"zeta": f"{found.height / _SHORTEST_STABLE_L:.6g}:"},
    }
    series = [
        Series(
            "bars",
            _NAMES[key],
            HOUR_MIDDLES,
            tops[i],
            _STYLES[key],
            (tops[i] - shares[i], tops[i]),
            width=0.92,
            picks=HOURS if key in filters else None,
            sets=filters.get(key),
        )
        for i, key in enumerate(KINDS)
        if found.share(key) > 0
    ]
    note = f"Gryning’s classes, from {found.source}."
    if found.share("unknown") > 0 and (found.estimated or found.from_richardson):
        note += " The profiles give no L in the most stable air."
    panel = Panel(HOUR_AXIS, Axis("Records", "%", limits=(0, 100)), series)
    return Figure([panel], f"{note} Click a bar to select its records.", pick={"hours": "{}"})


def richardson_figure(found: RichardsonNumbers) -> Figure:
    middles = (RI_EDGES[1:] + RI_EDGES[:-1]) / 2
    shares = 100 * found.counts / found.counts.sum()
    critical = f"Ri = {CRITICAL_RI:g}"
    bars = Series("bars", "", middles, shares, CLOUD, width=0.9 * (middles[1] - middles[0]))
    panels = [
        Panel(
            Axis("Richardson number Ri", limits=padded(RI_EDGES, margin=0)),
            Axis("Records", "%", limits=from_zero(shares)),
            [bars, Series("rule", critical, [CRITICAL_RI], [], GUIDE)],
            "All hours",
        )
    ]
    if found.by_hour is not None:
        low, median, high = found.by_hour
        series = [
            Series("band", "Median and 15–85 %", HOUR_MIDDLES, median, OBSERVED, (low, high), "y"),
            Series(
                "line-markers", "Median and 15–85 %", HOUR_MIDDLES, median, OBSERVED, picks=HOURS
            ),
            Series("rule", critical, [], [CRITICAL_RI], GUIDE),
        ]
        y = Axis(
            "Richardson number Ri", limits=padded(median, found.by_hour.clip(-1, 1), [CRITICAL_RI])
        )
        panels.append(Panel(HOUR_AXIS, y, series, "By hour"))
    note = (
        f"From {found.layer}. The outer bars take in all beyond them. In "
        f"{percent(found.critical.only)} of the records Ri is {CRITICAL_RI:g} or more, "
        "and gives no L."
    )
    return Figure(panels, note, pick={"hours": "{}"})


def _about(found: BesideSonic) -> str:
    return f"Estimated from {found.layer}; measured by the sonic at {found.height:g} m."


def _scatter(
    name: str, unit: str, x: Array, y: Array, windy: Mask, limits: tuple[float, float] | None = None
) -> Panel:
    """One estimated quantity (y) against the measured one (x), on equal axes."""
    if limits is None:
        limits = bulk(x, y) or (0, 1)
    groups = ((f"Under {WINDY:g} m/s", ~windy, _WEAK), (f"From {WINDY:g} m/s", windy, _WINDY))
    series = [
        Series("cloud", label, x[own], y[own], style) for label, own, style in groups if own.any()
    ]
    series.append(Series("line", "1:1", limits, limits, GUIDE))
    return Panel(
        Axis(f"Measured {name}", unit, limits=limits),
        Axis(f"Estimated {name}", unit, limits=limits),
        series,
    )


def sonic_figure(found: BesideSonic) -> Figure:
    measured = found.measured
    estimated = found.estimated
    panels = [_scatter("u∗", "m/s", measured.ustar, estimated.ustar, found.windy)]
    if not np.isnan(measured.wt).all():
        panels.append(_scatter("w′T′", "K m/s", measured.wt, estimated.wt, found.windy))
    if not np.isnan(measured.zeta).all():
        panels.append(_scatter("z/L", "", measured.zeta, estimated.zeta, found.windy, VALID_ZETA))
    return Figure(
        panels, f"{_about(found)} The speeds of the legend are at {found.layer.speed[0]:g} m."
    )


def sonic_table(found: BesideSonic) -> Table:
    over = "Estimated over measured u∗"
    columns = [
        Column("Records", numeric=False),
        Column("Solved", help="The method has no solution in very stable air, or without shear."),
        Column("Median", help="With its 95 % interval.", group=over),
        Column("Quartiles", group=over),
        Column("r", help="Pearson’s correlation of the two u∗."),
        Column("Same side", "%", "How often both say stable, or both unstable."),
    ]
    names = {"all": "All selected", "windy": f"From {WINDY:g} m/s at {found.layer.speed[0]:g} m"}
    rows = [
        Row(
            [
                Cell(names[key]),
                Cell(f"{one.solved:,} of {one.records:,}"),
                number(one.ratio, 2, one.interval),
                Cell("–".join(decimals(end, 2) for end in one.quartiles)),
                number(one.r, 2),
                number(100 * one.same_sign, 0),
            ]
        )
        for key, one in found.agreements.items()
        if one.solved
    ]
    return Table(columns, rows, _about(found))


def _cell(value: float | str) -> Cell:
    return Cell(value if isinstance(value, str) else significant(value))


def records_table(
    numbers: Index, time: Times | None, values: Mapping[str, Array], note: str
) -> Table:
    """A row for each of some records, named by its time or else by its number in the selection."""
    if time is None:
        first = Column("Record", numeric=False)
        names = [f"{n:g}" for n in numbers]
    else:
        first = Column("Time", "UTC", numeric=False)
        names = [f"{t:%Y-%m-%d %H:%M}" for t in time.astype("datetime64[s]").tolist()]
    rows = [
        Row([Cell(name), *(_cell(series[i]) for series in values.values())])
        for i, name in enumerate(names)
    ]
    return Table([first, *(RECORD_COLUMNS[key] for key in values)], rows, note)
