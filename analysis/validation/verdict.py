"""How well the candidates match the reference, in one sentence."""

import math
from contextlib import suppress

from ..errors import InputError
from ..text import counted, decimals, listed
from ..verdict import NoAnswer, Verdict
from .findings import height_span, length_of_time, named
from .ranking import CandidateRanking
from .result import Judged, Validation
from .scores import Scored

_LEAST_PERCENT = 0.05
"""A smaller bias would be written as 0.0 %."""
_NOTABLY_MORE = 0.01
"""A share of the mean speed: about what two calibrated cups differ by."""
_DAY_S = 86_400

# An interval that holds 0 shows a likeness only if it also rules out a difference of this size.
_LARGE_BIAS = 0.05
"""A share of the mean speed. It is 15 % of the wind's power."""
_LARGE_SHEAR_ERROR = 0.05
"""Of α. It is 3.5 % of the speed at twice the height."""
_LARGE_LEAD = 0.25
"""A share of the lowest RMSE."""


def signed(value: float, places: int = 2) -> str:
    """With a plus sign if it is positive."""
    text = decimals(value, places)
    return f"+{text}" if round(value, places) > 0 else text


def _records(count: int, seconds: float) -> str:
    return f"{counted(count, 'record')} of {length_of_time(seconds)}"


def _days_or_records(seconds: float) -> str:
    """What there are too few of, where records of this length allow no interval."""
    return "records" if seconds > _DAY_S else "days"


def _headline(one: Judged) -> str:
    scores = one.headline
    place = f"At {one.height:g} m"
    size = 100 * abs(scores.relative_bias)
    if scores.bias.interval and not scores.bias.is_clear:
        if scores.bias.reach > _LARGE_BIAS * scores.reference_mean:
            return f"{place}, the records cannot tell whether {named(one.name)} is biased"
        return f"{place}, {named(one.name)} has no clear bias"
    if size < _LEAST_PERCENT:
        return f"{place}, {named(one.name)} reads the same as the reference on average"
    amount = f"{size:.1f} % " if math.isfinite(size) else ""
    way = "higher" if scores.bias.value > 0 else "lower"
    return f"{place}, {named(one.name)} reads {amount}{way} than the reference"


def _bias(one: Judged) -> str:
    bias = one.headline.bias
    ends = f"too few {_days_or_records(one.matched.intervals.seconds)} for an interval"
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


def _how_sure(error: Scored) -> str:
    """A clause on the difference of two shear exponents; none if it is clear."""
    if error.interval is None:
        return ", with no interval"
    if error.is_clear:
        return ""
    if error.reach > _LARGE_SHEAR_ERROR:
        return (
            f", and the difference may be anything from {' to '.join(map(signed, error.interval))}"
        )
    return ", with no clear difference"


def _of_profile(one: Judged) -> str:
    with suppress(InputError):
        [shear] = one.shear.classes
        ours, theirs = (decimals(side.value, 3) for side in (shear.reference, shear.candidate))
        if math.isfinite(shear.error.value):
            return f"; its shear exponent is {theirs} against {ours}{_how_sure(shear.error)}"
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


def _once_shifted(found: Validation, ranking: CandidateRanking) -> str:
    """A clause on who would lead with the clocks corrected, if that is someone else."""
    shifted = found.ranking_once_shifted
    if shifted is None or not shifted.is_tested or set(shifted.leaders) == set(ranking.leaders):
        return ""
    clocks = "clocks" if len(found.with_clock_off) > 1 else "clock"
    outcome = "tied" if len(shifted.leaders) > 1 else "best"
    leaders = listed(map(named, shifted.leaders))
    return f" as the times stand, but {leaders} would be {outcome} with the {clocks} corrected"


def _of_loose_tie(ranking: CandidateRanking) -> str:
    """A clause on a tie that does not rule out a large lead."""
    best, *others = ranking.placings
    lead = max((one.behind.reach for one in others if one.rank == 1), default=0.0)
    if lead > _LARGE_LEAD * best.rmse.value and round(lead, 2):
        return f"; the records cannot rule out a lead of {decimals(lead, 2)} m/s"
    return ""


def _of_several(found: Validation, ranking: CandidateRanking) -> Verdict:
    leaders = listed(map(named, ranking.leaders))
    best, second, *_ = ranking.placings
    whose = "its RMSE" if len(ranking.leaders) == 1 else f"the RMSE of {named(best.name)}"
    clock = _once_shifted(found, ranking)
    if clock:
        whose = f"the RMSE of {named(best.name)}"
    sharing = "the ranked ones" if ranking.left_out else "all"
    evidence = (
        f"against {named(found.reference)}, {whose} {height_span(ranking.heights)} is "
        f"{decimals(best.rmse.value, 2)} m/s, and that of {named(second.name)} "
        f"{decimals(second.rmse.value, 2)} m/s, in {_records(ranking.records, ranking.seconds)} "
        f"that {sharing} share{_of_loose_tie(ranking)}"
    )
    if ranking.left_out:
        evidence += f"; {listed(map(named, ranking.left_out))} could not be ranked"
    if not ranking.is_tested:
        lacking = _days_or_records(ranking.seconds)
        return NoAnswer(f"There are too few common {lacking} to rank the candidates", evidence)
    if len(ranking.leaders) > 1:
        return Verdict(f"The candidates {leaders} are tied{clock}", evidence)
    return Verdict(f"The candidate {leaders} matches the reference best{clock}", evidence)


def _of_unranked(found: Validation) -> Verdict:
    each = listed(
        f"{decimals(one.headline.rmse.value, 2)} m/s for {named(one.name)} at {one.height:g} m"
        for one in found.judged
    )
    return NoAnswer(
        "The candidates cannot be ranked, as no two share a record at a common height",
        f"against {named(found.reference)}, and each on its own records, the RMSE is {each}",
    )


def verdict(found: Validation) -> Verdict:
    if found.ranking:
        said = _of_several(found, found.ranking)
    elif len(found.judged) > 1:
        said = _of_unranked(found)
    else:
        said = _of_one(found.leader, found.reference)
    left_out = (f"Candidate {one.number} is left out. {one.reason}" for one in found.refused)
    return said._replace(cautions=tuple(left_out))
