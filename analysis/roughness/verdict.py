"""What the estimate says, in words, and what gives cause to doubt it."""

from collections.abc import Iterator

import numpy as np

from ..physics.terrain import terrain_of
from ..statistics.intervals import Interval
from ..text import counted, listed, metres, significant
from ..trust import Reason
from ..verdict import Verdict
from .estimate import Estimate
from .one_sonic import D_OVER_H
from .profile_fits import QUANTITIES, STATUSES
from .result import WindRoughness
from .site import Estimates

SURFACE_LAYER = 100.0
"""How far above d, in metres, the log law is taken to hold in strong winds."""

_FEW = 20
_ROUGHEST = 0.3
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
        highest = estimate.d_range[1] if estimate.d_range else 0
        return "d = 0" + f" (up to {significant(highest, 2)} m)" * (highest > 0)
    return f"d = {significant(estimate.d, 2)} m ({span(estimate.d_range)})"


def verdict(found: Estimates) -> Verdict:
    whole = found.whole
    if whole.lack:
        return Verdict("No estimate of z₀", whole.lack[0].lower() + whole.lack[1:-1])
    terrain = terrain_of(whole.z0)
    headline = f"z₀ = {significant(whole.z0, 2)} m ({span(whole.z0_range)}), {_displacement(whole)}"
    evidence = (
        f"Davenport’s terrain class {terrain.number}, “{terrain.name}” ({terrain.examples}), from "
        f"{counted(whole.records, 'record')} at {metres(whole.basis.heights)}"
    )
    cautions = [f"By {whole.method}."]
    by_sector = [one.z0 for one in found.sectors if not one.lack]
    if len(by_sector) > 1 and max(by_sector) > 2 * min(by_sector):
        cautions.append(f"By sector, z₀ runs from {span((min(by_sector), max(by_sector)))} m.")
    return Verdict(headline, evidence, tuple(cautions))


def reasons(found: Estimates) -> Iterator[Reason]:
    whole, basis = found.whole, found.whole.basis
    if whole.lack or whole.z0_range is None:
        yield Reason("poor", whole.lack, "Check the heights and the filters")
        return
    if (factor := whole.z0_range[1] / whole.z0_range[0]) > 4:
        text = f"The range of z₀ spans a factor of {float(f'{factor:.2g}'):,.0f}."
        way = "Add more days of records" if basis.flux_height else "Measure nearer the ground"
        by_sector = [one.z0 for one in found.sectors if not one.lack] or [1]
        way = "Select one sector" if max(by_sector) > 4 * min(by_sector) else way
        yield Reason("poor" if factor > 50 else "fair", text, way)
    yield from _of_canopy(found)
    if whole.eased:
        wanted = "both windy and near neutral" if whole.corrected else "windy"
        text = f"Few records are {wanted}, so others were used too."
        yield Reason("poor" if np.isinf(basis.zeta_limit) else "fair", text, "Add windier days")
    low = [z for z in basis.heights if z - basis.d <= SURFACE_LAYER]
    if above := basis.heights[len(low) :]:
        text = f"The wind at {metres(above)} may be above the surface layer."
        lower = {"heights": ",".join(f"{z:g}" for z in low)} if len(low) > 2 else {}
        yield Reason("fair", text, "Keep to the lower heights" if lower else "Measure lower", lower)
    if whole.spread > 0.35:
        text = f"The heights disagree on z₀, by a factor of {np.exp(2 * whole.spread):.1f}."
        yield Reason("fair", text, "Look at the instrument checks", {"@": "/data", "tab": "checks"})
    if basis.flux_height and abs(np.log(found.profile_z0 / whole.z0)) > np.log(5):
        farther = "rougher" if found.profile_z0 > whole.z0 else "smoother"
        text = (
            f"This z₀ is that of the ground near the sonic. The profile’s own shape gives "
            f"{significant(found.profile_z0, 1)} m, so the land farther upwind may be {farther}."
        )
        yield Reason("fair", text, "See the source area", {"tab": "footprint"})


def _of_canopy(found: Estimates) -> Iterator[Reason]:
    whole, basis, height = found.whole, found.whole.basis, found.surface.height
    kind, level, state = basis.displacement, basis.flux_height, "State the canopy’s height"
    if kind == "guessed":
        text = "The canopy’s height is not stated, so d is not determined, and z₀ depends on d."
        yield Reason("fair", text, "State the height of the trees or roofs")
    elif kind == "open" and whole.d_range and whole.d_range[1] > 0:
        text = "Ground this rough may bear a crop or bushes, whose d would lower z₀."
        yield Reason("fair", text, f"{state}, or 0 if there is none")
    elif kind == "canopy" and basis.d > 0.1 * basis.heights[0]:
        text = "d is a rule of thumb, 0.7 of the canopy’s height, and z₀ depends on it."
        yield Reason("fair", text, "Measure the wind at three heights above the canopy")
    elif kind == "fitted" and level and not height and level < 1.2 * basis.d / D_OVER_H:
        is_inside = basis.d > 0.8 * level
        where = "inside the canopy" if is_inside else "close to the canopy’s top"
        text = f"With d = {significant(basis.d, 2)} m, the u∗ at {level:g} m is from {where}."
        yield Reason(
            "poor" if is_inside else "fair", text, f"{state}, or measure the fluxes higher"
        )
    if height and whole.z0 > _ROUGHEST * height:
        text = f"z₀ is {whole.z0 / height:.1f} of the stated canopy’s height, where 0.1 is usual."
        yield Reason("fair", text, "Check that height")


def single_fits(result: WindRoughness) -> str:
    """What the fits to each profile come to. They take in every selected height and stability."""
    commonest = max(_WAYS_OUT, key=result.statuses.__getitem__)
    rejection = f"{STATUSES[commonest][0].lower()}{STATUSES[commonest][1:]}"
    if not result.accepted:
        return (
            f"No fit is accepted: of {counted(result.records, 'profile')}, "
            f"{result.statuses[commonest]:,} failed with “{rejection}”. {_WAYS_OUT[commonest]}"
        )

    def median(key: str) -> str:
        found, quantity = result.distributions[key], QUANTITIES[key]
        ends = f" (95 %: {span(found.interval)})" if found.interval else ""
        return f"{quantity.symbol} = {significant(found.spread[1])} {quantity.unit}".strip() + ends

    medians = listed(median(key) for key in result.distributions if key != "ustar_m_s")
    if result.options.kind == "fixed-d":
        medians += f", with d fixed at {result.options.fixed_d or 0:g} m"
    said = [f"Medians of the {result.accepted:,} accepted of {result.records:,} fits: {medians}."]
    if result.accepted < min(_FEW, result.records) or result.accepted < result.records / 2:
        said.append(f"Most rejections are for “{rejection}”, so the rest may not be typical.")
    return " ".join([*said, *result.cautions])
