"""What the estimate and the single fits say, in words."""

import numpy as np

from ..physics.terrain import terrain_of
from ..statistics.intervals import Interval
from ..text import counted, listed, metres, significant
from ..verdict import Verdict
from .estimator.estimate import Estimate
from .profile_fits import QUANTITIES, STATUSES
from .result import WindRoughness
from .site import Estimates

_SECTORS_DIFFER = 2
"""The sectors' z0 is mentioned if it differs by more than this factor."""
_FEW_FITS = 20
"""With fewer accepted fits than this, or than half, the medians may not be typical."""
_WAYS_OUT = {
    "too-few-heights": "Fitting d needs four heights: fix d instead.",
    "no-shear": "Set a least speed.",
    "d-at-bound": "These heights do not determine d: fix it instead.",
    "implausible": "Keep to neutral air or strong winds.",
    "poor-fit": "Keep to the heights of the surface layer.",
}


def span(ends: Interval | None) -> str:
    return " to ".join(significant(end, 2) for end in ends) if ends else ""


def _displacement(estimate: Estimate) -> str:
    kind = estimate.basis.displacement
    if np.isnan(estimate.d):
        return "the data cannot tell d"
    if kind == "given":
        return f"d = {estimate.d:g} m as given"
    if kind == "open":
        if estimate.highest_d > 0:
            return f"d = 0 (up to {significant(estimate.highest_d, 2)} m)"
        return "d = 0"
    return f"d = {significant(estimate.d, 2)} m ({span(estimate.d_range)})"


def verdict(found: Estimates) -> Verdict:
    whole = found.whole
    if whole.lack:
        return Verdict("No estimate of z₀", whole.lack.clause())
    terrain = terrain_of(whole.z0)
    headline = f"z₀ = {significant(whole.z0, 2)} m ({span(whole.z0_range)}), {_displacement(whole)}"
    evidence = (
        f"Davenport’s terrain class {terrain.number}, “{terrain.name}” ({terrain.examples}), from "
        f"{counted(whole.records, 'record')} at {metres(whole.basis.heights)}"
    )
    cautions = [f"By {whole.method}."]
    if found.sector_factor > _SECTORS_DIFFER:
        ends = min(found.sector_z0), max(found.sector_z0)
        cautions.append(f"By sector, z₀ runs from {span(ends)} m.")
    return Verdict(headline, evidence, tuple(cautions))


def single_fits(result: WindRoughness) -> str:
    """What the fits to each profile come to. They take in every selected height and stability."""
    commonest = max(_WAYS_OUT, key=result.statuses.__getitem__)
    rejection = STATUSES[commonest].lower()
    if not result.accepted:
        return (
            f"No fit is accepted: of {counted(result.records, 'profile')}, "
            f"{result.statuses[commonest]:,} failed with “{rejection}”. {_WAYS_OUT[commonest]}"
        )

    def median(key: str) -> str:
        found, quantity = result.distributions[key], QUANTITIES[key]
        ends = f" (95 %: {span(found.interval)})" if found.interval else ""
        return f"{quantity.symbol} = {significant(found.median)} {quantity.unit}".strip() + ends

    medians = listed(median(key) for key in result.distributions if key != "ustar_m_s")
    if result.options.kind == "fixed-d":
        medians += f", with d fixed at {result.options.fixed_d or 0:g} m"
    said = [f"Medians of the {result.accepted:,} accepted of {result.records:,} fits: {medians}."]
    if result.accepted < min(_FEW_FITS, result.records) or result.accepted < result.records / 2:
        said.append(f"Most rejections are for “{rejection}”, so the rest may not be typical.")
    return " ".join([*said, *map(str, result.cautions)])
