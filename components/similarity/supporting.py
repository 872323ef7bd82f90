"""The figures that show what φm depends on."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...analysis.arrays import Array
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.similarity.gradients import GRADIENTS
from ...analysis.similarity.options import SIDES, Side
from ...analysis.similarity.sensitivity import (
    LOG_CLASSES,
    LOG_LINEAR_TERM,
    WEAK_ZETA,
    DisplacementEffect,
    FluxProfiles,
    FluxRichardson,
    MethodComparison,
    MethodCurves,
)
from ...analysis.text import counted, decimals, significant
from ..figure import Axis, Figure, Panel, Series, Style, bulk, height_axis, padded
from ..records import record_facts
from ..styles import CLOUD, FUNCTION_STYLES, GRADIENT_STYLES, GUIDE, OBSERVED, nth_style
from .relation import bin_series, parameter_axis

_CLASS_STYLES = (Style("#0072b2"), Style("#e69f00"), Style("#8a949e"))


def methods_figure(found: MethodComparison, chosen: str) -> Figure:
    limits = bulk(*found.gradients.values())
    x = Axis(f"{GRADIENTS[chosen].name} dU/dz", "1/s", limits=limits)
    ends = np.array(limits)
    y = Axis("dU/dz", "1/s", limits=limits)
    reference = found.gradients[chosen]
    panels = []
    for key, gradient in found.gradients.items():
        if key == chosen:
            continue
        clouds = []
        for i, (label, style) in enumerate(zip(LOG_CLASSES, _CLASS_STYLES, strict=True)):
            inside = found.classes == i
            if inside.any():
                clouds.append(Series("cloud", label, reference[inside], gradient[inside], style))
        # The most logarithmic profiles are drawn last, and so on top.
        series = [*reversed(clouds), Series("line", "1:1", ends, ends, GUIDE)]
        slopes = "slopes " + ", ".join(decimals(slope, 2) for slope in found.slopes[key])
        panels.append(Panel(x, y, series, GRADIENTS[key].name, slopes))
    low, high = (significant(limit, 2) for limit in found.limits)
    return Figure(
        panels,
        f"Profiles are classed by the χ² of a log fit, cut at {low} and {high} m²/s² (its 30th and "
        "60th percentiles). Slopes are through the origin, from the most to the least logarithmic.",
    )


def _method_lines(x: Array, curves: Mapping[str, Array]) -> list[Series]:
    return [Series("line", GRADIENTS[k].name, x, y, GRADIENT_STYLES[k]) for k, y in curves.items()]


def displacement_figure(effect: DisplacementEffect, assumed: float) -> Figure:
    ends = (0.0, float(effect.d[-1]))
    true = Axis("True d", "m", limits=ends)
    ratio = Axis("Computed φₘ over true φₘ")
    one = Series("rule", "", [], [1.0], GUIDE)
    panels = [
        Panel(true, ratio, [one, *_method_lines(effect.d, curves)], title, profile)
        for title, profile, curves in (
            ("Neutral", "U = ln(z − d)", effect.on_log),
            ("Stable", f"U = ln(z − d) + {LOG_LINEAR_TERM:g} (z − d)", effect.on_log_linear),
        )
    ]
    lines = _method_lines(effect.d, effect.on_data)
    x = Axis("Assumed d", "m", limits=ends)
    panels.append(Panel(x, Axis("Median φₘ"), lines, "These data", "without directional shear"))
    note = (
        f"The first two are exact profiles at this mast’s heights, analysed with d = {assumed:g} m."
    )
    return Figure(panels, note)


def fluxes_figure(found: Mapping[str, FluxProfiles]) -> Figure:
    panels = []
    for name, profiles in found.items():
        heights = profiles.weak.heights
        by_label = {
            f"|z/Λ| ≤ {WEAK_ZETA:g}": profiles.weak,
            f"|z/Λ| > {WEAK_ZETA:g}": profiles.strong,
        }
        series = [Series("rule", "", [1.0], [], GUIDE)]
        for number, (label, ratios) in enumerate(by_label.items()):
            if ratios.records:
                low, median, high = ratios.percentiles
                series += [
                    Series("band", label, median, heights, nth_style(number), (low, high)),
                    Series("line-markers", label, median, heights, nth_style(number)),
                ]
        x = Axis(f"{name.capitalize()} flux over that at {heights[0]:g} m")
        counts = f"{profiles.weak.records:,} and {profiles.strong.records:,}"
        y = height_axis(heights, log=True)
        panels.append(Panel(x, y, series, name.capitalize(), f"{counts} records"))
    return Figure(panels, "Medians, with 15–85 % bands. In a surface layer the ratio stays near 1.")


def richardson_figure(found: FluxRichardson, side: Side, functions: Sequence[str]) -> Figure:
    sign = SIDES[side]
    minus = "−" if side == "unstable" else ""
    x = parameter_axis("zeta", side, sign * found.zeta, log=True)
    y = Axis(f"{minus}Rf", log=True, limits=bulk(sign * found.rf, log=True))
    series = [Series("cloud", "Records", sign * found.zeta, sign * found.rf, CLOUD)]
    size = np.geomspace(1e-5, 1e4, 181)
    for key in functions:
        function = STABILITY_FUNCTIONS[key]
        style = FUNCTION_STYLES[key]
        rf = size / function.phi(sign * size)
        for part, dash in (
            (sign * size <= function.limit, ()),
            (sign * size >= function.limit, (2, 2)),
        ):
            series.append(
                Series("line", function.name, size[part], rf[part], replace(style, dash=dash))
            )
    series += bin_series("Observed", found.bins, OBSERVED, 1, min(y.limits) if y.limits else 0)
    note = "Rf = (z/Λ)/φₘ. Markers are bin medians, and the band spans 15–85 %."
    if found.negative:
        note += f" Log axes cannot show {counted(found.negative, 'point')} with negative shear."
    return Figure([Panel(x, y, series)], note)


def curves_figure(one: MethodCurves) -> Figure:
    record = one.record
    series = [Series("rule", "Flux level", [], [one.height], GUIDE)]
    for key, speeds in one.curves.items():
        name = GRADIENTS[key].name
        phi = f"φₘ {significant(one.phi[key])}"
        series.append(Series("line", name, speeds, one.z, GRADIENT_STYLES[key], remark=phi))
    series.append(Series("markers", "Observed", record.speed[:, 0], record.heights, OBSERVED))
    x = Axis("Wind speed U", "m/s", limits=padded(record.speed, *one.curves.values()))
    title = f"Record {one.number:,} of {one.count:,}"
    panel = Panel(x, height_axis(record.heights, log=True), series, title, record_facts(record))
    return Figure([panel], "φₘ is the slope of a curve at the flux level, times κz/u∗.")
