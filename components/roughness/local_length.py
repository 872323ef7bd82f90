"""The figure of the local length scale."""

from dataclasses import replace

import numpy as np

from ...analysis.comparison.models.findings import ParameterFinding
from ...analysis.roughness.local_length import LengthLaw, LocalLength
from ...analysis.roughness.verdict import span
from ...analysis.text import counted, decimals, significant
from ..figure import Axis, Figure, Panel, Series, from_zero, padded
from ..styles import GUIDE, OBSERVED, model_style, nth_style

_NAMES = {"nm": "Exponential", "z0-power": "Power law", "log": "Constant z₀"}


def _class_label(low: float, high: float) -> str:
    if not low:
        return f"u∗ < {high:g}" if np.isfinite(high) else "Any u∗"
    return f"u∗ {low:g}–{high:g}" if np.isfinite(high) else f"u∗ ≥ {low:g}"


def _parameters(law: LengthLaw) -> str:
    parts = []
    for estimate in law.result.estimates:
        if estimate.origin == "fitted":
            term = estimate.parameter
            value = f"{term.symbol} {significant(estimate.value)} {term.unit}".strip()
            parts.append(f"{value} ({span(estimate.interval)})" if estimate.interval else value)
    if np.isfinite(law.r2):
        parts.append(f"R² {decimals(law.r2, 2)}")
    return ", ".join(parts)


def local_length_figure(found: LocalLength, building_height: float | None, *, log: bool) -> Figure:
    """The local length scale z0L against height z, or against z/H if a building height is given."""
    unit = building_height or 1.0
    every = found.every
    z = found.heights / unit
    y_limits = from_zero(z, found.turbulence_heights / unit)
    y = Axis("z/H", limits=y_limits) if building_height else Axis("Height z", "m", limits=y_limits)
    classes = [
        Series("line-markers", _class_label(*ends), one.mean, z, replace(nth_style(n + 3), width=1))
        for n, (ends, one) in enumerate(found.classes.items())
    ]
    low, median, high = every.spread
    means = [every.mean, median, high, *(one.mean for one in found.classes.values())]
    if log:
        limits = padded(*means, *(law.z0 for law in found.laws.values()), log=True)
    else:
        limits = from_zero(*means)
    x = Axis("z₀L", "m", log, limits)
    axis_start, _ = limits or (0, 0)
    band = (np.maximum(low, axis_start), high)
    fits = [
        Series("band", "15–85 %", median, z, OBSERVED, band),
        *(
            Series(
                "line",
                _NAMES[key],
                law.z0,
                found.z / unit,
                model_style(key),
                remark=_parameters(law),
            )
            for key, law in found.laws.items()
        ),
        Series("markers", "Median", median, z, replace(OBSERVED, marker="open")),
        Series("markers", "Mean", every.mean, z, OBSERVED),
    ]
    panels = [
        Panel(x, y, fits, "All records", counted(every.records, "record")),
        Panel(x, y, classes, "By class of u∗", "means; u∗ in m/s"),
    ]
    note = (
        "z₀L = z exp(−κU/u∗). The exponential and the power law are fitted to its mean, and "
        "the constant z₀ to the speeds. Ranges are 95 % intervals, where the days allow."
    )
    if found.turbulence:
        low, median, high = found.turbulence.spread
        levels = found.turbulence_heights / unit
        series = [
            Series("rule", "", [1.0], [], GUIDE),
            Series("band", "15–85 %", median, levels, OBSERVED, (low, high)),
            Series(
                "line-markers", "Median", median, levels, replace(OBSERVED, marker="open", width=1)
            ),
        ]
        panels.append(
            Panel(
                Axis("R", limits=padded([1], low, high)),
                y,
                series,
                "R(z)",
                "σw over σw at the flux height",
            )
        )
    else:
        note += " R(z) needs σw at the flux height and at another."
    flags = [
        f"{_NAMES[key]}: {flag}"
        for key, law in found.laws.items()
        for flag in law.result.flags
        if isinstance(flag, ParameterFinding)
    ]
    return Figure(panels, " ".join([note, *flags]))
