"""How z0 and d were found, as a methods paragraph and a caption tell it. Sources are `@key`."""

from collections.abc import Iterator

import numpy as np

from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..physics.surface_layer import D_OVER_H
from ..text import counted, listed, metres, percent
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
    return (
        f"Estimate: {whole.method}, from {used}. "
        f"Fit to each profile: {fitted}; {fits.accepted:,} accepted"
    )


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
        "days allow one, the method’s known bias, and the results of other heights and limits. "
        "The terrain class is that of @wieringa1992."
    )


def sentences(found: Estimates, fits: WindRoughness) -> Iterator[str]:
    if not found.whole.lack:
        yield from _of_estimate(found.whole)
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
