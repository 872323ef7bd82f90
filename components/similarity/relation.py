"""The figure of φm against its stability parameter, and that of the test."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...analysis.arrays import Array
from ...analysis.errors import InputError
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.similarity.groups import Group
from ...analysis.similarity.options import PARAMETERS, SIDES, Against, Side
from ...analysis.similarity.relation import LINEAR_UP_TO, Overlay, Relation
from ...analysis.similarity.result import Similarity, Tests
from ...analysis.similarity.self_correlation import Outcome
from ...analysis.statistics.bins import Bins
from ...analysis.text import counted, decimals, significant
from ..figure import Axis, Figure, Panel, Series, Style, bulk, from_zero, padded
from ..styles import CLOUD, FUNCTION_STYLES, INK, OBSERVED, SHUFFLED, nth_style

_CHANCE_POWERS = {"zeta": (1 / 3, "(z/Λ)^⅓"), "ri": (-1 / 2, "Ri^−½")}


@dataclass(frozen=True)
class Layers:
    """What the reader has chosen to see."""

    sides: Sequence[Side]
    log: bool
    functions: Sequence[str] = ()
    overlay: bool = True
    cloud: bool = False


def parameter_axis(against: Against, side: Side, x: Array, *, log: bool) -> Axis:
    """On a log axis the unstable side is mirrored. `x` is mirrored already."""
    minus = "−" if log and side == "unstable" else ""
    limits = bulk(x, log=True) if log else padded([0], bulk(x) or [], margin=0)
    return Axis(f"{minus}{PARAMETERS[against]}", log=log, limits=limits)


def bin_series(label: str, bins: Bins, style: Style, flip: int, floor: float) -> list[Series]:
    """Medians over their band. On a log axis the band is cut off at `floor`."""
    x, band = flip * bins.x, (np.maximum(bins.low, floor), np.maximum(bins.high, floor))
    low, high = np.maximum(bins.interval, floor)
    return [
        Series("band", label, x, bins.y, style, band, "y"),
        Series(
            "line-markers",
            label,
            x,
            bins.y,
            style,
            (low, high) if np.isfinite(high).any() else None,
            "y",
        ),
    ]


def function_series(
    keys: Sequence[str], side: Side, against: Against, flip: int, relation: Relation
) -> list[Series]:
    """Solid within a function's range and dashed beyond. Against Ri there are none: it needs φh."""
    series = []
    for key in keys if against != "ri" else ():
        function, style = STABILITY_FUNCTIONS[key], FUNCTION_STYLES[key]
        zeta = SIDES[side] * np.union1d(np.geomspace(1e-5, 1e4, 181), [function.limit])
        phi = function.phi(zeta)
        x = flip * (zeta / phi if against == "rf" else zeta)
        within, beyond = zeta <= function.limit, zeta >= function.limit
        rmse = relation.misfits[key].rmse
        score = f"RMSE {significant(rmse, 2)}" if np.isfinite(rmse) else ""
        series += [
            Series("line", function.name, x[within], phi[within], style, remark=score),
            Series("line", function.name, x[beyond], phi[beyond], replace(style, dash=(2, 2))),
        ]
    return series


def _slope_series(relation: Relation) -> list[Series]:
    if relation.slope is None:
        return []
    beta, spread, _ = relation.slope
    zeta, style = (
        np.geomspace(1e-5, LINEAR_UP_TO, 80),
        Style("#332288", (5, 1.5, 1, 1.5), width=1.5),
    )
    ends = f": {' to '.join(decimals(end, 2) for end in spread)}" if spread else ""
    remark = f"β = {decimals(beta, 2)}{ends}"
    return [Series("line", "Fitted 1 + βz/Λ", zeta, 1 + beta * zeta, style, remark=remark)]


def _overlay_series(overlay: Overlay, against: Against, flip: int, floor: float) -> list[Series]:
    bins = overlay.bins
    series = bin_series("Shuffled", bins, SHUFFLED, flip, floor)
    if against in _CHANCE_POWERS and bins.x.size:
        power, label = _CHANCE_POWERS[against]
        middle, x = bins.points.argmax(), np.sign(bins.x[0]) * np.geomspace(1e-5, 1e4, 91)
        line = bins.y[middle] * (x / bins.x[middle]) ** power
        series.append(
            Series("line", label, flip * x, line, Style(SHUFFLED.colour, (1, 2), width=1.3))
        )
    return series


def _panels(
    result: Similarity, side: Side, layers: Layers, groups: Mapping[str, Group] | None
) -> list[Panel]:
    relation, against, log = result.sides[side], result.options.against, layers.log
    flip, cloud, overlay = SIDES[side] if log else 1, relation.cloud, result.overlays[side]
    clouds = [group.cloud for group in groups.values()] if groups else [cloud]
    x = parameter_axis(against, side, flip * np.concatenate([c.x for c in clouds]), log=log)
    y = Axis("φₘ", log=log, limits=bulk([1], *(c.y for c in clouds), log=log))
    floor = y.limits[0] if log and y.limits else -np.inf
    curves = function_series(layers.functions, side, against, flip, relation)
    curves += _slope_series(relation) if against == "zeta" else []
    chance = _overlay_series(overlay, against, flip, floor) if overlay and layers.overlay else []
    if groups:
        points, medians = [], []
        for number, (label, (own, bins)) in enumerate(groups.items()):
            if own.x.size:
                style = nth_style(number)
                points.append(Series("cloud", label, flip * own.x, own.y, style, picks=own.numbers))
                medians += bin_series(label, bins, style, flip, floor)[len(groups) > 4 :]
    else:
        points = [Series("cloud", "Records", flip * cloud.x, cloud.y, CLOUD, picks=cloud.numbers)]
        medians = bin_series("Observed", relation.bins, OBSERVED, flip, floor)
    counts = counted(relation.records, "record")
    panels = [Panel(x, y, [*points, *chance, *curves, *medians], side.capitalize(), counts)]
    if layers.cloud and overlay:
        shuffled = Series("cloud", "One shuffled set", flip * overlay.x, overlay.y, SHUFFLED)
        panels.append(Panel(x, y, [shuffled, *chance, *curves], "Shuffled", "the same values"))
    return panels


def relation_figure(
    result: Similarity, layers: Layers, groups: Mapping[Side, Mapping[str, Group]] | None = None
) -> Figure:
    panels = [
        panel
        for side in layers.sides
        for panel in _panels(result, side, layers, groups[side] if groups else None)
    ]
    shown = [result.sides[side] for side in layers.sides]
    note = (
        f"At {result.flux_height:g} m. Markers are bin medians with 95 % intervals where the days "
        "allow, and bands span 15–85 %. The shuffled overlay is the thesis’s. "
        "Functions are dashed beyond their range."
    )
    if any(relation.cloud.x.size < relation.records for relation in shown):
        note += " A sample of the points is drawn; the statistics use all."
    if layers.log and (hidden := sum(relation.unloggable for relation in shown)):
        note += f" Log axes cannot show {counted(hidden, 'point')} at or below 0."
    return Figure(panels, note, pick={"record": "{}", "tab": "record"})


def _histogram(test: Outcome, title: str) -> Panel:
    marks = [r for r in (test.r_observed, test.r_analytic) if np.isfinite(r)]
    low, high = padded(test.shuffled, marks, margin=0.06) or (-1, 1)
    counts, edges = np.histogram(test.shuffled, 40, (low, high))
    step, bars = edges[1] - edges[0], Style("#eeb48a")
    observed, mean = decimals(test.r_observed, 2), decimals(test.r_random, 2)
    series = [
        Series(
            "bars",
            "Shuffled",
            edges[1:] - step / 2,
            counts,
            bars,
            width=step,
            remark=f"mean {mean}",
        ),
        Series("rule", "Observed", [test.r_observed], [], Style(INK), remark=observed),
    ]
    if np.isfinite(test.r_analytic):
        style, value = Style("#0072b2", (3, 2), width=1.5), decimals(test.r_analytic, 2)
        series.append(Series("rule", "Analytic", [test.r_analytic], [], style, remark=value))
    x, y = Axis("Correlation r", limits=(low, high)), Axis("Data sets", limits=from_zero(counts))
    return Panel(x, y, series, title)


def histogram_figure(tests: Tests, sides: Sequence[Side]) -> Figure:
    outcomes = {side: test for side in sides if not isinstance(test := tests[side], str)}
    if not outcomes:
        raise InputError(" ".join(str(tests[side]) for side in sides))
    several = len(sides) > 1
    panels = [_histogram(test, side.capitalize() * several) for side, test in outcomes.items()]
    if several:
        panels = [replace(p, series=[replace(s, remark="") for s in p.series]) for p in panels]
    return Figure(panels, "An observed r among these is no evidence of similarity.")
