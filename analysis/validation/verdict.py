"""How well the candidates match the reference, in one sentence."""

import math
from contextlib import suppress

from ..errors import InputError
from ..text import counted, decimals, listed
from ..verdict import Verdict
from .findings import height_span, length_of_time, named
from .ranking import CandidateRanking
from .result import Judged, Validation

_LEAST_PERCENT = 0.05
"""A smaller bias would be written as 0.0 %."""
_NOTABLY_MORE = 0.01
"""A share of the mean speed: about what two calibrated cups differ by."""


def signed(value: float, places: int = 2) -> str:
    """With a plus sign if it is positive."""
    text = decimals(value, places)
    return f"+{text}" if round(value, places) > 0 else text


def _records(count: int, seconds: float) -> str:
    return f"{counted(count, 'record')} of {length_of_time(seconds)}"


def _headline(one: Judged) -> str:
    scores = one.headline
    place = f"At {one.height:g} m"
    size = 100 * abs(scores.relative_bias)
    is_open = scores.bias.interval is not None and not scores.bias.is_clear
    if is_open or size < _LEAST_PERCENT:
        return f"{place}, {named(one.name)} has no clear bias"
    amount = f"{size:.1f} % " if math.isfinite(size) else ""
    way = "higher" if scores.bias.value > 0 else "lower"
    return f"{place}, {named(one.name)} reads {amount}{way} than the reference"


def _bias(one: Judged) -> str:
    bias = one.headline.bias
    ends = "too few days for an interval"
    if bias.interval:
        ends = " to ".join(map(signed, bias.interval))
    return f"{signed(bias.value)} m/s ({ends})"


def _of_other_heights(one: Judged) -> str:
    """A clause on the height with the largest bias, if the headline would hide that."""
    heights = one.matched.speed.well_filled().heights.tolist()
    clear = {z: one.speeds[z].relative_bias for z in heights if one.speeds[z].bias.is_clear}
    worst = max(clear, key=lambda z: abs(clear[z]), default=one.height)
    if abs(clear.get(worst, 0.0)) > abs(one.headline.relative_bias) + _NOTABLY_MORE:
        return f"; the bias is largest at {worst:g} m, {signed(100 * clear[worst], 1)} %"
    return ""


def _of_profile(one: Judged) -> str:
    with suppress(InputError):
        [shear] = one.shear.classes
        ours, theirs = (decimals(side.value, 3) for side in (shear.reference, shear.candidate))
        if math.isfinite(shear.error.value):
            doubt = "" if shear.error.is_clear else ", with no clear difference"
            return f"; its shear exponent is {theirs} against {ours}{doubt}"
    return ""


def _of_one(one: Judged, reference: str) -> Verdict:
    scores = one.headline
    r = f" and r = {decimals(scores.r.value, 3)}" if math.isfinite(scores.r.value) else ""
    evidence = (
        f"against {named(reference)} its bias is {_bias(one)}, with an RMSE of "
        f"{decimals(scores.rmse.value, 2)} m/s{r} in "
        f"{_records(scores.records, one.matched.intervals.seconds)}"
        f"{_of_other_heights(one)}{_of_profile(one)}"
    )
    return Verdict(_headline(one), evidence)


def _of_several(ranking: CandidateRanking, reference: str) -> Verdict:
    leaders = listed(map(named, ranking.leaders))
    best, second, *_ = ranking.placings
    headline = f"The candidate {leaders} matches the reference best"
    if not ranking.is_tested:
        headline = "There are too few common days to rank the candidates"
    elif len(ranking.leaders) > 1:
        headline = f"The candidates {leaders} are tied"
    whose = "its RMSE" if len(ranking.leaders) == 1 else f"the RMSE of {named(best.name)}"
    evidence = (
        f"against {named(reference)}, {whose} {height_span(ranking.heights)} is "
        f"{decimals(best.rmse.value, 2)} m/s, and that of {named(second.name)} "
        f"{decimals(second.rmse.value, 2)} m/s, in {_records(ranking.records, ranking.seconds)} "
        "that all share"
    )
    return Verdict(headline, evidence)


def verdict(found: Validation) -> Verdict:
    if found.ranking:
        said = _of_several(found.ranking, found.reference)
    else:
        said = _of_one(found.leader, found.reference)
    left_out = (f"Candidate {one.number} is left out. {one.reason}" for one in found.refused)
    return said._replace(cautions=tuple(left_out))
