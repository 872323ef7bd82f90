"""What the estimate and the single fits say, in words."""

from collections.abc import Iterator

import numpy as np

from ..physics.terrain import VERY_SMOOTH, VERY_SMOOTH_Z0, terrain_of
from ..statistics.intervals import Interval
from ..text import counted, listed, metres, significant
from ..verdict import NoAnswer, Verdict
from .change import Change
from .groups import corrects_stability
from .profile_fits import QUANTITIES, STATUSES
from .result import WindRoughness
from .site import Estimates

ONE_HEIGHT = "One height has no profile, so the records are not fitted one by one."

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


def _displacement(found: Estimates) -> str:
    estimate = found.whole
    kind = estimate.basis.displacement
    if found.crop and kind == "guessed":
        return (
            f"d ≈ {significant(estimate.basis.d, 1)} m if this is a crop ({span(estimate.d_range)})"
        )
    if np.isnan(estimate.d):
        return "the data cannot tell d"
    if kind == "given":
        return f"d = {estimate.d:g} m as given"
    if kind == "open":
        if estimate.highest_d > 0:
            return f"d from 0 to {significant(estimate.highest_d, 2)} m"
        return "d = 0"
    return f"d = {significant(estimate.d, 2)} m ({span(estimate.d_range)})"


def _changing(change: Change) -> str:
    smoothest, roughest = change.smoothest, change.roughest
    low, high = significant(smoothest.z0, 2), significant(roughest.z0, 2)
    if change.by == "month":
        return (
            f"z₀ changes with the month, from {low} m in {smoothest.label} to {high} m in "
            f"{roughest.label}"
        )
    weak, strong = f"{low} m at {smoothest.label}", f"{high} m at {roughest.label}"
    if change.grows_with_wind:
        return f"z₀ grows with the wind, from {weak} to {strong}"
    return f"z₀ falls as the wind grows, from {strong} to {weak}"


def _ground(z0: float) -> str:
    return VERY_SMOOTH if z0 < VERY_SMOOTH_Z0 else terrain_of(z0).examples


def _surface(found: Estimates) -> str:
    """What the z0 says of the surface."""
    if found.sea:
        if found.sea.charnock_range is None:
            return "water as smooth as a wall, with no Charnock coefficient"
        charnock = significant(found.sea.charnock, 2)
        return f"Charnock’s coefficient is {charnock} ({span(found.sea.charnock_range)})"
    for change in found.steadiness.changes:
        if change.by == "month" and not found.has_one_terrain:
            return (
                f"at one time as smooth as {_ground(change.smoothest.z0)}, and at another as "
                f"rough as {_ground(change.roughest.z0)}"
            )
    if found.whole.z0 < VERY_SMOOTH_Z0:
        return f"as smooth as {VERY_SMOOTH}"
    terrain = terrain_of(found.whole.z0)
    return f"Davenport’s terrain class {terrain.number}, “{terrain.name}” ({terrain.examples})"


def _cautions(found: Estimates) -> Iterator[str]:
    whole = found.whole
    if found.change:
        yield f"The range to quote is {span(whole.z0_range)} m; {_displacement(found)}."
        for other in found.steadiness.changes[1:]:
            yield f"{_changing(other)}."
        if not corrects_stability(whole):
            yield "Stability is not corrected for, and may explain a part of the change."
    yield f"By {whole.method}."
    if found.sector_factor > _SECTORS_DIFFER and not found.change:
        ends = min(found.sector_z0), max(found.sector_z0)
        yield f"By sector, z₀ runs from {span(ends)} m."
    if found.sea and found.sea.lacks_humidity:
        yield "L is estimated without humidity, which over water makes the air more unstable."
    yield from _second_opinion(found)


def _second_opinion(found: Estimates) -> Iterator[str]:
    other = found.turbulence
    if other:
        yield (
            f"A second opinion, good to a factor of 2 at best: the turbulence intensity of "
            f"{other.intensity:.3f} at {other.height:g} m, above {other.least_speed:g} m/s, gives "
            f"z₀ ≈ {significant(other.z0, 2)} m."
        )


def verdict(found: Estimates) -> Verdict:
    whole = found.whole
    if whole.lack:
        return NoAnswer("No estimate of z₀", whole.lack.clause(), tuple(_second_opinion(found)))
    headline = f"z₀ = {significant(whole.z0, 2)} m ({span(whole.z0_range)}), {_displacement(found)}"
    records = whole.records
    if found.change:
        headline = _changing(found.change)
        records = sum(one.records for one in found.change.compared)
    evidence = (
        f"{_surface(found)}, from {counted(records, 'record')} at {metres(whole.basis.heights)}"
    )
    return Verdict(headline, evidence, tuple(_cautions(found)))


def single_fits(result: WindRoughness) -> str:
    """What the fits to each profile come to. They take in every selected height and stability."""
    if result.heights.size == 1:
        return ONE_HEIGHT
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
