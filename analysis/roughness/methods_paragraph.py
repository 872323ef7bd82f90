"""How z0 and d were found, as a methods paragraph and a caption tell it. Sources are `@key`."""

from collections.abc import Iterator

import numpy as np

from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..physics.surface_layer import D_OVER_H, Z0_OVER_H
from ..text import counted, listed, metres, percent, significant
from . import one_sonic
from .estimator.estimate import Estimate
from .profile_fits import KINDS
from .result import WindRoughness
from .site import RULE, Estimates


def caption(whole: Estimate, fits: WindRoughness) -> str:
    options = fits.options
    fitted = KINDS[options.kind].equation
    if options.kind == "fixed-d":
        fitted += f" with d = {options.fixed_d or 0:g} m"
    used = f"{counted(whole.records, 'record')} at {metres(whole.basis.heights)}"
    estimate = f"Estimate: {whole.method}, from {used}"
    if fits.heights.size == 1:
        return estimate
    return f"{estimate}. Fit to each profile: {fitted}; {fits.accepted:,} accepted"


def _of_estimate(whole: Estimate) -> Iterator[str]:
    basis = whole.basis
    limits = f"the windiest {percent(basis.windiest)}" if basis.windiest < 1 else "any wind"
    if whole.has_stability and np.isfinite(basis.zeta_limit):
        limits += f", |{'(z − d)' if basis.d else 'z'}/L| < {basis.zeta_limit:g}"
    if not whole.has_suspect_sensor:
        limits += ", no suspect sensor"
    yield (
        f"z₀ was estimated by {whole.method}, from {counted(whole.records, 'record')} "
        f"({limits}) at {metres(basis.heights)}."
    )
    if whole.has_suspect_sensor:
        yield "One of these sensors is suspect in most records, and was used for lack of another."
    if whole.has_stability and basis.flux_height:
        function = STABILITY_FUNCTIONS[basis.psi]
        yield (
            f"Stability was corrected with the φₘ of @{function.source} ({function.name}), "
            "integrated as by @paulson1970."
        )
    yield (
        "The range holds the 95 % interval of a jackknife over five blocks of time, where the "
        "days allow one, the method’s known bias, and the results of other heights and limits."
    )


def _of_surface(found: Estimates) -> Iterator[str]:
    kinds = [
        {"month": "each month", "speed": "classes of wind speed"}[grouping.by]
        for grouping in (found.steadiness.months, found.steadiness.speeds)
        if sum(one.is_compared for one in grouping.groups) > 1
    ]
    if kinds:
        outcome = "no change beyond the ranges was found that could not be put down to other causes"
        if found.change:
            causes = listed(f"the {change.by}" for change in found.steadiness.changes)
            outcome = f"it changes with {causes}, and the range holds that span"
        yield f"z₀ was also estimated for {listed(kinds)}; {outcome}."
    if found.crop:
        height = significant(found.crop.height, 2)
        yield (
            f"The ranges hold both d = 0 and a canopy with d = {D_OVER_H} h and "
            f"z₀ = {Z0_OVER_H} h, whose aerodynamic height h is {height} m."
        )
    if found.sea:
        yield (
            "The coefficient is that of @charnock1955, with a term for smooth flow, and z₀ is set "
            "beside that of COARE 3.5 [@edson2013]."
        )
    elif found.has_one_terrain:
        yield "The terrain class is that of @wieringa1992."


def sentences(found: Estimates, fits: WindRoughness) -> Iterator[str]:
    if not found.whole.lack:
        yield from _of_estimate(found.whole)
        yield from _of_surface(found)
    if found.turbulence:
        yield (
            "As a second opinion, z₀ was taken from σu/U = 1/ln((z − d)/z₀) at "
            f"{found.turbulence.height:g} m, in winds above {found.turbulence.least_speed:g} m/s."
        )
    sources = [
        f"@{method.source}"
        for key, method in one_sonic.METHODS.items()
        if key in found.sonic and np.isfinite(found.sonic[key].d)
    ]
    if sources:
        yield f"d was also sought from the one sonic, after {listed(sources)}."
    if RULE in found.sonic:
        yield f"The median of the records’ own z₀, with d = {D_OVER_H} H, follows @knauer2018."
    if fits.accepted:
        kind = KINDS[fits.options.kind]
        held = (
            f" with d = {fits.options.fixed_d or 0:g} m" if fits.options.kind == "fixed-d" else ""
        )
        after = f" [@{kind.source}]" if kind.source else ""
        fitted = f"{kind.equation}{held}"
        yield f"Beside this, {fitted} was fitted to each profile by least squares{after}."
