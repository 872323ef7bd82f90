"""The figure of φm against its stability parameter, and that of the test."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...analysis.arrays import Array
from ...analysis.errors import InputError
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.similarity.findings import ForcedSlopeSpoiled
from ...analysis.similarity.fixed_ustar import LARGEST_ZETA
from ...analysis.similarity.groups import PointGroup
from ...analysis.similarity.options import PARAMETERS, SIDES, Against, Side
from ...analysis.similarity.relation import Overlay, Relation, Untested
from ...analysis.similarity.result import Similarity, Tests
from ...analysis.similarity.self_correlation import ShuffleTest
from ...analysis.similarity.slope import LINEAR_UP_TO
from ...analysis.statistics.bins import Bins
from ...analysis.text import counted, decimals, significant
from ..figure import Axis, Figure, Panel, Series, Style, bulk, from_zero, padded
from ..styles import CLOUD, FUNCTION_STYLES, INK, MOST_BANDS, OBSERVED, SHUFFLED, nth_style

_CHANCE_POWERS = {"zeta": (1 / 3, "(z/Λ)^⅓"), "ri": (-1 / 2, "Ri^−½")}
"""The power of the parameter that φm follows under self-correlation alone, and its label."""
_HISTOGRAM_BINS = 40

_FORCED_LINE = Style("#332288", (5, 1.5, 1, 1.5), width=1.5)
_FREE_LINE = Style("#882255", (8, 2), width=1.5)
_UNTESTED = Style("#997700", marker="diamond", width=1.3)


@dataclass(frozen=True)
class Layers:
    """What the reader has chosen to see."""

    sides: Sequence[Side]
    log: bool
    functions: Sequence[str] = ()
    overlay: bool = True
    cloud: bool = False


def parameter_axis(against: Against, side: Side, x: Array, *, log: bool) -> Axis:
    """The axis of the stability parameter. On a log axis the unstable side is drawn as −ζ, and
    `x` must have that sign already.
    """
    minus = "−" if log and side == "unstable" else ""
    limits = bulk(x, log=True) if log else padded([0], bulk(x) or [], margin=0)
    return Axis(f"{minus}{PARAMETERS[against]}", log=log, limits=limits)


def bin_series(
    label: str, bins: Bins, style: Style, flip: int, floor: float, *, with_band: bool = True
) -> list[Series]:
    """The bins' medians with their intervals, over the band of their spread.

    x is multiplied by `flip`. The band and the intervals are cut off at `floor`, for a log axis.
    """
    x = flip * bins.x
    low, high = np.maximum(bins.interval, floor)
    bars = (low, high) if np.isfinite(high).any() else None
    medians = Series("line-markers", label, x, bins.y, style, bars, "y")
    if not with_band:
        return [medians]
    band = np.maximum(bins.low, floor), np.maximum(bins.high, floor)
    return [Series("band", label, x, bins.y, style, band, "y"), medians]


def function_series(
    keys: Sequence[str], side: Side, against: Against, flip: int, relation: Relation
) -> list[Series]:
    """The stability functions' curves: solid within their ranges, and dashed beyond."""
    if against == "ri":
        return []  # A curve against Ri would need φh too.
    series = []
    for key in keys:
        function = STABILITY_FUNCTIONS[key]
        style = FUNCTION_STYLES[key]
        zeta = SIDES[side] * np.union1d(np.geomspace(1e-5, 1e4, 181), [function.limit])
        phi = function.phi(zeta)
        x = flip * (zeta / phi if against == "rf" else zeta)
        within = zeta <= function.limit
        beyond = zeta >= function.limit
        rmse = relation.misfits[key].rmse
        score = f"RMSE {significant(rmse, 2)}" if np.isfinite(rmse) else ""
        series += [
            Series("line", function.name, x[within], phi[within], style, remark=score),
            Series("line", function.name, x[beyond], phi[beyond], replace(style, dash=(2, 2))),
        ]
    return series


def _slope_series(relation: Relation) -> list[Series]:
    """The line that is forced through 1, and the free one."""
    slope = relation.slope
    if slope is None:
        return []
    remark = f"β = {decimals(slope.beta, 2)}"
    if slope.is_spoiled:
        remark += ": not reliable"
    elif slope.range is not None:
        low, high = slope.range
        remark += f": {decimals(low, 2)} to {decimals(high, 2)}"
    zeta = np.geomspace(1e-5, LINEAR_UP_TO, 80)
    forced = 1 + slope.beta * zeta
    series = [Series("line", "Fitted 1 + βz/Λ", zeta, forced, _FORCED_LINE, remark=remark)]
    if slope.free:
        free = slope.free.phi_neutral + slope.free.beta * zeta
        remark = f"φ₀ = {decimals(slope.free.phi_neutral, 2)}; β = {decimals(slope.free.beta, 2)}"
        series.append(Series("line", "Free fit", zeta, free, _FREE_LINE, remark=remark))
    return series


def _untested_series(untested: Untested, flip: int, floor: float) -> list[Series]:
    label = "Outside the test"
    series = [Series("cloud", label, flip * untested.x, untested.y, _UNTESTED)]
    if untested.bins.x.size:
        (medians,) = bin_series(label, untested.bins, _UNTESTED, flip, floor, with_band=False)
        series.append(replace(medians, kind="markers"))
    return series


def _widened(axis: Axis, values: Array) -> Axis:
    """The axis with room for the bulk of further values, however few they are beside the rest."""
    further = bulk(values, log=axis.log)
    if axis.limits is None or further is None:
        return axis
    ends = [*axis.limits, *further]
    return replace(axis, limits=(min(ends), max(ends)))


def _overlay_series(overlay: Overlay, against: Against, flip: int, floor: float) -> list[Series]:
    bins = overlay.bins
    series = bin_series("Shuffled", bins, SHUFFLED, flip, floor)
    if against in _CHANCE_POWERS and bins.x.size:
        power, label = _CHANCE_POWERS[against]
        fullest = bins.points.argmax()
        x = np.sign(bins.x[0]) * np.geomspace(1e-5, 1e4, 91)
        line = bins.y[fullest] * (x / bins.x[fullest]) ** power
        series.append(
            Series("line", label, flip * x, line, Style(SHUFFLED.colour, (1, 2), width=1.3))
        )
    return series


def _panels(
    result: Similarity,
    side: Side,
    layers: Layers,
    overlay: Overlay | None,
    groups: Mapping[str, PointGroup] | None,
) -> list[Panel]:
    """One side's panel, and beside it that of one shuffled set if it is asked for."""
    relation = result.sides[side]
    cloud = relation.cloud
    against = result.options.against
    log = layers.log
    flip = SIDES[side] if log else 1
    clouds = [group.cloud for group in groups.values()] if groups else [cloud]
    x = parameter_axis(against, side, flip * np.concatenate([c.x for c in clouds]), log=log)
    y = Axis("φₘ", log=log, limits=bulk([1], *(c.y for c in clouds), log=log))
    untested = result.untested[side]
    if untested:
        # On linear axes the farthest records would squeeze all others into a corner.
        shown = untested if log else untested.bins
        x = _widened(x, flip * shown.x)
        y = _widened(y, shown.y)
    floor = min(y.limits) if log and y.limits else -np.inf
    curves = function_series(layers.functions, side, against, flip, relation)
    if against == "zeta":
        curves += _slope_series(relation)
    chance = _overlay_series(overlay, against, flip, floor) if overlay and layers.overlay else []
    if groups:
        points = []
        medians = []
        with_band = len(groups) <= MOST_BANDS
        for number, (label, group) in enumerate(groups.items()):
            own = group.cloud
            if own.x.size:
                style = nth_style(number)
                points.append(Series("cloud", label, flip * own.x, own.y, style, picks=own.numbers))
                medians += bin_series(label, group.bins, style, flip, floor, with_band=with_band)
    else:
        points = [Series("cloud", "Records", flip * cloud.x, cloud.y, CLOUD, picks=cloud.numbers)]
        medians = bin_series("Observed", relation.bins, OBSERVED, flip, floor)
    counts = counted(relation.records, "record")
    if untested:
        medians += _untested_series(untested, flip, floor)
        counts += f", and {untested.records:,} outside the test"
    panels = [Panel(x, y, [*points, *chance, *curves, *medians], side.capitalize(), counts)]
    if layers.cloud and overlay:
        shuffled = Series("cloud", "One shuffled set", flip * overlay.x, overlay.y, SHUFFLED)
        panels.append(Panel(x, y, [shuffled, *chance, *curves], "Shuffled", "the same values"))
    return panels


def relation_figure(
    result: Similarity,
    layers: Layers,
    overlays: Mapping[Side, Overlay | None],
    groups: Mapping[Side, Mapping[str, PointGroup]] | None = None,
) -> Figure:
    panels = [
        panel
        for side in layers.sides
        for panel in _panels(result, side, layers, overlays[side], groups[side] if groups else None)
    ]
    shown = [result.sides[side] for side in layers.sides]
    note = (
        f"At {result.flux_height:g} m. Markers are bin medians with 95 % intervals where the days "
        "allow, and bands span 15–85 %. The shuffled overlay is the thesis’s. "
        "Functions are dashed beyond their range."
    )
    if any(result.untested[side] for side in layers.sides):
        note += f" Records beyond |z/L| = {LARGEST_ZETA:g} are outside the test and every fit."
    for slope in (relation.slope for relation in shown):
        if slope and slope.free and slope.is_spoiled and result.options.against == "zeta":
            note += f" {ForcedSlopeSpoiled(slope.free.phi_neutral)}"
    if any(relation.cloud.x.size < relation.records for relation in shown):
        note += " A sample of the points is drawn; the statistics use all."
    hidden = sum(relation.unloggable for relation in shown)
    if layers.log and hidden:
        note += f" Log axes cannot show {counted(hidden, 'point')} at or below 0."
    return Figure(panels, note, pick={"record": "{}", "tab": "record"})


def _histogram(test: ShuffleTest, title: str) -> Panel:
    marks = [r for r in (test.r_observed, test.r_analytic) if np.isfinite(r)]
    low, high = padded(test.shuffled, marks, margin=0.06) or (-1, 1)
    counts, edges = np.histogram(test.shuffled, _HISTOGRAM_BINS, (low, high))
    step = edges[1] - edges[0]
    observed = decimals(test.r_observed, 2)
    mean = decimals(test.r_random, 2)
    series = [
        Series(
            "bars",
            "Shuffled",
            edges[1:] - step / 2,
            counts,
            Style("#eeb48a"),
            width=step,
            remark=f"mean {mean}",
        ),
        Series("rule", "Observed", [test.r_observed], [], Style(INK), remark=observed),
    ]
    if np.isfinite(test.r_analytic):
        style = Style("#0072b2", (3, 2), width=1.5)
        value = decimals(test.r_analytic, 2)
        series.append(Series("rule", "Analytic", [test.r_analytic], [], style, remark=value))
    x = Axis("Correlation r", limits=(low, high))
    y = Axis("Data sets", limits=from_zero(counts))
    return Panel(x, y, series, title)


def histogram_figure(tests: Tests, sides: Sequence[Side]) -> Figure:
    shown = {side: tests[side] for side in sides}
    tested = {side: test for side, test in shown.items() if isinstance(test, ShuffleTest)}
    if not tested:
        raise InputError(" ".join(str(why) for why in shown.values()))
    several = len(sides) > 1
    panels = [
        _histogram(test, side.capitalize() if several else "") for side, test in tested.items()
    ]
    if several:
        panels = [replace(p, series=[replace(s, remark="") for s in p.series]) for p in panels]
    return Figure(panels, "An observed r among these is no evidence of similarity.")
