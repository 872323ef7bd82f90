"""Whether the groups differ, by how much and how surely, in words."""

from collections.abc import Iterator

import numpy as np

from ..text import decimals, listed, percent, sentence, significant
from ..verdict import NoAnswer, Verdict
from .differences import Difference
from .doubts import remarks
from .findings import named, why_nothing_is_tested
from .measures import Compared
from .result import SideBySide

_GROUPS = {
    "month": "the months",
    "season": "the seasons",
    "year": "the years",
    "day-night": "day and night",
}
_SMALLEST_P = 0.001
_LARGEST_FACTOR = 1e6
_FACTOR_WITH_DECIMALS = 2
"""A smaller factor is written with two decimal places, and a larger one to two digits."""


def factor(logarithm: float) -> str:
    """A ratio, from its logarithm."""
    ratio = float(np.exp(np.clip(logarithm, *np.log([1 / _LARGEST_FACTOR, _LARGEST_FACTOR]))))
    if 1 / _FACTOR_WITH_DECIMALS < ratio < _FACTOR_WITH_DECIMALS:
        return decimals(ratio, 2)
    return significant(ratio, 2)


def size(quantity: Compared, value: float) -> str:
    """A difference as a number: a factor for a positive quantity."""
    return factor(value) if quantity.is_positive else quantity.number(value)


def span(difference: Difference) -> str:
    """Its interval, as in “1.4 to 2.9”."""
    return " to ".join(size(difference.quantity, end) for end in difference.interval or ())


def margin(quantity: Compared) -> str:
    if quantity.is_positive:
        return f"a factor of {quantity.margin:g}"
    if quantity.has_relative_margin:
        return percent(quantity.margin)
    return f"±{quantity.margin:g} {quantity.unit}".strip()


def p_statement(p_value: float) -> str:
    return f"p < {_SMALLEST_P}" if p_value < _SMALLEST_P else f"p = {significant(p_value, 2)}"


def _subject(difference: Difference) -> str:
    return f"{difference.quantity.symbol} {difference.readings[0].of}".strip()


def _groups(found: SideBySide) -> str:
    if found.by:
        return _GROUPS.get(found.by, "the two periods")
    if all(group.is_other_dataset for group in found.groups[1:]):
        return "the datasets"
    return "the groups" if found.has_several_datasets else "the selections"


def how_much(found: SideBySide, difference: Difference) -> str:
    """The larger value against the smaller, with the interval, as a clause."""
    rising = difference if difference.value >= 0 else difference.reversed()
    quantity = rising.quantity
    (lower, higher), (low, high) = rising.between, rising.readings
    values = (
        f"{quantity.with_unit(high.value)} in {found.place(higher)} and "
        f"{quantity.with_unit(low.value)} in {found.place(lower)}"
    )
    if quantity.is_positive:
        gap = f"a factor of {factor(rising.value)}"
    else:
        gap = f"a difference of {quantity.with_unit(rising.value)}"
    return f"{values}, {gap} ({span(rising)}; {p_statement(rising.p_value)})"


def _pairs_that_differ(found: SideBySide, quantity: Compared) -> str:
    pairs = found.judged_in(quantity)
    differing = sum(one.finding == "differ" for one in pairs)
    if len(pairs) == 1:
        return ""
    return f"; {differing} of {len(pairs)} pairs {'differs' if differing == 1 else 'differ'}"


def _all_alike(found: SideBySide, quantity: Compared) -> bool:
    return all(one.finding == "alike" for one in found.judged_in(quantity))


def _of_other_quantities(found: SideBySide, leading: Difference) -> Iterator[str]:
    undecided = []
    for quantity in found.quantities:
        clearest = found.clearest_in(quantity)
        if clearest is None or quantity == leading.quantity:
            continue
        if clearest.finding == "differ":
            yield sentence(f"{_subject(clearest)} differs too: {how_much(found, clearest)}")
        elif _all_alike(found, quantity):
            yield sentence(f"{_subject(clearest)} is alike, within {margin(quantity)}")
        else:
            undecided.append(_subject(clearest))
    if undecided:
        yield f"No difference is shown in {listed(undecided, 'or')}."


def _of_answers(found: SideBySide) -> Iterator[str]:
    """Whether the groups' own answers agree. A tie agrees with each of its members."""
    sound = [one for one in found.groups if one.answers and one.trust.level != "poor"]
    if len(sound) < 2:
        return
    shared = [answer for answer in sound[0].answers if all(answer in one.answers for one in sound)]
    if shared:
        is_tied = any(len(one.answers) > 1 for one in sound)
        groups = "every group" if len(sound) == len(found.groups) else "every sound group"
        ties = ", counting ties" if is_tied else ""
        yield f"{found.answer_title} in {groups}{ties}: {listed(shared)}."
        return
    by_answer: dict[str, tuple[str, ...]] = {}
    for group in sound:
        by_answer[group.answers[0]] = (*by_answer.get(group.answers[0], ()), group.label)
    where = [f"{answer} ({named(labels)})" for answer, labels in by_answer.items()]
    yield f"{found.answer_title}: {'; '.join(where)}."


def _capitalised(clause: str) -> str:
    return sentence(clause).removesuffix(".")


def verdict(found: SideBySide) -> Verdict:
    """Of the first quantity that differs, or else of the most important one."""
    leading = found.leading
    said = [*_of_answers(found), *map(str, remarks(found))]
    if leading is None:
        cause = why_nothing_is_tested(found.with_a_result)
        return NoAnswer("The groups cannot be tested", cause, tuple(said))
    cautions = (*_of_other_quantities(found, leading), *said)
    subject, quantity, groups = _subject(leading), leading.quantity, _groups(found)
    values = how_much(found, leading)
    if leading.finding == "differ":
        headline = f"{subject} differs between {groups}"
        if leading.is_within_margin:
            headline += ", but too little to matter"
        evidence = f"it is {values}{_pairs_that_differ(found, quantity)}"
        return Verdict(_capitalised(headline), evidence, cautions)
    evidence = f"it is {values}"
    if len(found.judged_in(quantity)) > 1:
        evidence = f"where they are farthest apart {evidence}"
    if _all_alike(found, quantity):
        judged = found.judged_labels(quantity)
        if len(judged) < len(found.groups):
            groups = named(tuple(one.label for one in found.groups if one.label in judged))
        headline = f"{subject} is alike in {groups}, within {margin(quantity)}"
        return Verdict(_capitalised(headline), evidence, cautions)
    evidence += ", which shows neither that they differ nor that they are alike"
    return Verdict(f"No difference in {subject} is shown", evidence, cautions)
