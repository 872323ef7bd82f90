"""The climate in a sentence, and what in it gives cause for doubt."""

from collections.abc import Iterator
from typing import NamedTuple

from ..comparison.models import MODELS
from ..selection.doubts import FEW_DAYS, Used, of_fluxes, of_surface
from ..selection.filters import Filtered
from ..selection.records import Records
from ..selection.surface import Surface
from ..statistics.intervals import days_in
from ..text import counted, decimals, exact, metres, percent
from ..trust import Reason
from ..verdict import Verdict
from .extrapolation import Extrapolation
from .groups import Estimates
from .jets import Jets
from .shear import PLAUSIBLE_EXPONENT, Shear, Speeds
from .veer import Veer

_YEAR = 330
_SHORT_MAST = 50
_JET_HEIGHT = 300
"""Many noses lie between 140 and 260 m, and a nose shows only with a level above it."""


class Climate(NamedTuple):
    """A part that the data do not allow is None."""

    speeds: Speeds
    shear: Shear | None
    veer: Veer | None
    jets: Jets | None
    target: Extrapolation | None


def _between(ends: tuple[float, float] | None, places: int) -> str:
    return f" ({decimals(ends[0], places)} to {decimals(ends[1], places)})" if ends else ""


def _stated(found: Estimates, places: int, unit: str, *place: int) -> str:
    value, interval = found.at(*place)
    return f"{decimals(value, places)}{unit}{_between(interval, places)}"


def _can_see(jets: Jets) -> bool:
    """That a short mast has seen none is no news."""
    return bool(len(jets)) or jets.heights[-1] >= _SHORT_MAST


def _parts(climate: Climate) -> Iterator[str]:
    speeds, shear, veer, jets, _ = climate
    if shear:
        span = f"{speeds.heights[0]:g} to {speeds.heights[-1]:g} m"
        yield f"the shear exponent from {span} is {_stated(shear.whole, 2, '')}"
    if veer:
        total, interval = veer.turned.at(-1, 0)
        span = f"{veer.heights[0]:g} to {veer.heights[-1]:g} m"
        if abs(total) < 0.5 or (interval and interval[0] <= 0 <= interval[1]):
            yield f"the wind shows no clear turning from {span}"
        else:
            ends = interval and (min(map(abs, interval)), max(map(abs, interval)))
            turn = f"{abs(total):.0f}°{_between(ends, 0)}"
            said = f"the wind {'veers' if total > 0 else 'backs'} by {turn} from {span}"
            if (windy := veer.turned.records[0]) < speeds.mean.records[0] / 2:
                said += f" in the {counted(windy, 'record')} with enough wind"
            yield said + ", perhaps through a vane’s offset" * bool(veer.offsets)
    if jets is not None and _can_see(jets):
        share = jets.share.at()[0]
        some = (
            f"{100 * share:.1f} % of the profiles have a"
            if share >= 5e-4
            else (
                f"{counted(len(jets), 'profile')} in {jets.share.records[0]:,} had a"
                if share
                else "no profile has a"
            )
        )
        yield f"{some} low-level jet below the top height of {jets.heights[-1]:g} m"


def _target_verdict(target: Extrapolation, when: str) -> Verdict:
    headline = f"Mean wind {target.mean.at()[0]:.2f} m/s at {target.height:g} m{when}"
    if target.is_measured:
        return Verdict(headline, "this height was measured, so no model is needed")
    evidence = (
        f"carried from {metres(target.sources)} by {MODELS[target.model].name}, with a range of "
        f"{target.range[0]:.2f} to {target.range[1]:.2f} m/s for these records"
    )
    if target.trial:
        error = target.trial.error.at()[0]
        evidence += (
            f"; with the anemometer at {target.heights[-1]:g} m left out, its mean comes out "
            f"{100 * abs(error):.1f} % too {'high' if error > 0 else 'low'}"
        )
    return Verdict(headline, evidence)


def verdict(climate: Climate, records: Records) -> Verdict:
    days = days_in(records.time)
    when = f", from {counted(days, 'day')}" * (records.time is not None and days < _YEAR)
    if climate.target:
        return _target_verdict(climate.target, when)
    speeds, jets, cautions = climate.speeds, climate.jets, []
    if jets is not None and _can_see(jets) and jets.heights[-1] < _JET_HEIGHT:
        cautions.append("A jet with its nose near or above that height is missed, as many are.")
    mean = _stated(speeds.mean, 1, " m/s", -1, 0)
    lack = "more than this one height" if speeds.heights.size == 1 else "a wind at every height"
    evidence = "; ".join(_parts(climate)) or f"shear, veer and jets need {lack}"
    return Verdict(f"Mean wind {mean} at {speeds.heights[-1]:g} m{when}", evidence, tuple(cautions))


def _of_canopy(
    climate: Climate, filtered: Filtered, records: Records, surface: Surface
) -> Iterator[Reason]:
    """A mean speed holds inside a canopy too, unlike the shape of its profile."""
    if climate.shear:
        yield from of_surface(filtered, Used(records.rows, records.heights, None), surface)
    mast, level = filtered.mast, surface.flux_height
    if not mast.estimated and mast.flux_height in surface.sheltered:
        text = f"The stability is from inside the canopy, at {mast.flux_height:g} m."
        if level is None or level in surface.sheltered:
            yield Reason("fair", text, "Measure the fluxes above the canopy")
        else:
            yield Reason("fair", text, f"Take it at {level:g} m", {"flux-height": exact(level)})


def reasons(
    climate: Climate, filtered: Filtered, records: Records, surface: Surface
) -> Iterator[Reason]:
    yield from _of_canopy(climate, filtered, records, surface)
    yield from of_fluxes(filtered) if filtered.mast.estimated else ()
    # Every page doubts fewer days than these.
    if FEW_DAYS <= (days := days_in(records.time)) < _YEAR:
        yield Reason(
            "fair",
            f"The records are from {counted(days, 'day')}, so they describe that time and not the "
            "site’s year.",
            "Measure for a year, or relate them to a long record nearby.",
        )
    whole = filtered.filters[0].passes
    offered = (filtered.mast.speed >= 0).any(axis=0)
    if (lost := 1 - whole.sum() / offered.sum()) > 0.25:
        yield Reason(
            "fair",
            f"{percent(lost)} of the records lack a height and are left out, and gaps often come "
            "with one kind of weather.",
            "Choose only the heights with few gaps.",
        )
    low, high = PLAUSIBLE_EXPONENT
    if climate.shear and not low <= (alpha := climate.shear.whole.at()[0]) <= high:
        yield Reason(
            "fair",
            f"A shear exponent of {decimals(alpha, 2)} is outside the usual {low:g} to {high:g}.",
            "Leave out heights inside a canopy, and sensors that the instrument checks suspect.",
        )
    for lower, upper, angle in climate.veer.offsets if climate.veer and not climate.target else ():
        yield Reason(
            "fair",
            f"The vanes at {lower:g} and {upper:g} m differ by {abs(angle):.0f}° even in "
            "well-mixed air, so much of the veer may be an offset or an obstacle’s doing.",
            "Check their alignment, or leave one of these heights out.",
        )
