"""The other choices that a validation might have made, and what it is to agree with it."""

from collections.abc import Iterator

from ..errors import InputError
from ..robustness import Headline, Variation
from ..selection.options import Selection
from ..text import exact
from .findings import moved_by, named
from .options import USUAL_COVERAGE, ValidationOptions
from .result import Validation
from .verdict import signed

_SAME_BIAS = 0.1
"""In m/s: about what a calibrated cup is sure to."""
AGREEMENT = (
    f"the bias stays within its interval or within {_SAME_BIAS:g} m/s, and no other candidate "
    "is clearly better"
)
_COVERAGES = (50.0, USUAL_COVERAGE, 100.0)


def headline(varied: Validation, original: Validation) -> Headline:
    """The bias of the original's best candidate, at the original's height."""
    leader = original.leader
    same = next((one for one in varied.judged if one.name == leader.name), None)
    if same is None or leader.height not in same.speeds:
        raise InputError("This choice leaves no pair at that height.")
    bias, before = same.speeds[leader.height].bias, leader.headline.bias
    low, high = before.interval or (before.value, before.value)
    is_near = low <= bias.value <= high or abs(bias.value - before.value) <= _SAME_BIAS
    text = f"a bias of {signed(bias.value)} m/s at {leader.height:g} m"
    still_leads = varied.ranking is None or leader.name in varied.ranking.leaders
    if not still_leads:
        text += f", and {named(varied.leader.name)} is better"
    return Headline(text, bias.value, is_near and still_leads, bias.interval)


def other_choices(
    found: Validation, options: ValidationOptions, selection: Selection
) -> Iterator[Variation]:
    """Of the coverage, the reference's sensors and the clock."""
    for coverage in _COVERAGES:
        if coverage != options.coverage:
            yield Variation("coverage", f"{coverage:g} % coverage", {"coverage": exact(coverage)})
    if options.keep_faults:
        yield Variation("sensors", "faulty values set aside", {"keep-faults": None})
    else:
        yield Variation("sensors", "faulty values kept", {"keep-faults": "1", "clean": None})
    if selection.avoid_wake:
        yield Variation("sensors", "both twins averaged", {"avoid-wake": None})
    else:
        yield Variation("sensors", "the twin out of the wake", {"avoid-wake": "1"})
    candidate, lag = found.leader.candidate, found.leader.clock.lag
    key = f"candidate-shift.{candidate.number}"
    if lag:
        yield Variation("clock", f"times {moved_by(lag)}", {key: exact(candidate.shift + lag)})
    if candidate.shift:
        yield Variation("clock", "times as read", {key: None})
