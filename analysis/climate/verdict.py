"""The climate in a sentence."""

from ..comparison.models import MODELS
from ..selection.records import Records
from ..statistics.intervals import Interval, days_in
from ..text import counted, decimals, metres
from ..verdict import Verdict
from .extrapolation import Extrapolation
from .jets import Jets
from .result import DAYS_OF_A_YEAR, Climate
from .shear import Shear, Speeds
from .veer import Veer

_SHORT_MAST = 50.0
"""That a mast of fewer metres has seen no jet is no news, and goes unsaid."""
_JET_HEIGHT = 300.0
"""Many noses lie between 140 and 260 m, and a nose shows only with a level above it."""
_LEAST_TURN = 0.5
"""A veer of fewer degrees would be printed as 0°."""
_LEAST_SHARE = 0.0005
"""A smaller share would be printed as 0.0 %, so the jets are counted instead."""


def verdict(climate: Climate, records: Records) -> Verdict:
    """The mean wind at the target height if there is one, and else at the top anemometer."""
    days = days_in(records.time)
    when = ""
    if records.time is not None and days < DAYS_OF_A_YEAR:
        when = f", from {counted(days, 'day')}"
    if climate.target:
        return _target_verdict(climate.target, when)

    speeds = climate.speeds
    clauses = []
    cautions = []
    if climate.shear:
        clauses.append(_shear_clause(climate.shear))
    if climate.veer:
        clauses.append(_veer_clause(climate.veer, speeds))
    if climate.jets is not None and _is_worth_saying(climate.jets):
        clauses.append(_jets_clause(climate.jets))
        if climate.jets.heights[-1] < _JET_HEIGHT:
            cautions.append("A jet with its nose near or above that height is missed, as many are.")
    if not clauses:
        lack = "more than this one height" if speeds.heights.size == 1 else "a wind at every height"
        clauses.append(f"shear, veer and jets need {lack}")

    mean, interval = speeds.mean.at(-1, 0)
    speed = f"{decimals(mean, 1)} m/s{_in_brackets(interval, 1)}"
    headline = f"Mean wind {speed} at {speeds.heights[-1]:g} m{when}"
    return Verdict(headline, "; ".join(clauses), tuple(cautions))


def _in_brackets(interval: Interval | None, places: int) -> str:
    if interval is None:
        return ""
    low, high = interval
    return f" ({decimals(low, places)} to {decimals(high, places)})"


def _shear_clause(shear: Shear) -> str:
    alpha, interval = shear.whole.at()
    span = f"{shear.heights[0]:g} to {shear.heights[-1]:g} m"
    return f"the shear exponent from {span} is {decimals(alpha, 2)}{_in_brackets(interval, 2)}"


def _veer_clause(veer: Veer, speeds: Speeds) -> str:
    total, interval = veer.turned.at(-1, 0)
    span = f"{veer.heights[0]:g} to {veer.heights[-1]:g} m"
    may_be_zero = interval is not None and min(interval) <= 0 <= max(interval)
    if abs(total) < _LEAST_TURN or may_be_zero:
        return f"the wind shows no clear turning from {span}"

    if interval is not None and total < 0:
        low, high = interval
        interval = (-high, -low)
    turns = "veers" if total > 0 else "backs"
    clause = f"the wind {turns} by {abs(total):.0f}°{_in_brackets(interval, 0)} from {span}"
    windy = veer.turned.records[0]
    is_minority = windy < speeds.mean.records[0] / 2
    if is_minority:
        clause += f" in the {counted(windy, 'record')} with enough wind"
    if veer.offsets:
        clause += ", perhaps through a vane’s offset"
    return clause


def _is_worth_saying(jets: Jets) -> bool:
    return len(jets) > 0 or jets.heights[-1] >= _SHORT_MAST


def _jets_clause(jets: Jets) -> str:
    share = jets.share.only
    if share >= _LEAST_SHARE:
        some = f"{100 * share:.1f} % of the profiles have a"
    elif share > 0:
        some = f"{counted(len(jets), 'profile')} in {jets.share.records[0]:,} had a"
    else:
        some = "no profile has a"
    return f"{some} low-level jet below the top height of {jets.heights[-1]:g} m"


def _target_verdict(target: Extrapolation, when: str) -> Verdict:
    headline = f"Mean wind {target.mean.only:.2f} m/s at {target.height:g} m{when}"
    if target.is_measured:
        return Verdict(headline, "this height was measured, so no model is needed")
    low, high = target.range
    evidence = (
        f"carried from {metres(target.sources)} by {MODELS[target.model].name}, with a range of "
        f"{low:.2f} to {high:.2f} m/s for these records"
    )
    if target.check:
        error = target.check.error.only
        evidence += (
            f"; with the anemometer at {target.heights[-1]:g} m left out, its mean comes out "
            f"{100 * abs(error):.1f} % too {'high' if error > 0 else 'low'}"
        )
    return Verdict(headline, evidence)
