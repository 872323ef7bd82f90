"""A validation's sentences of the methods paragraph."""

from collections.abc import Iterator

import numpy as np

from ..climate.veer import WEAK_WIND
from ..text import counted, metres, percent, quoted, sentence
from .findings import length_of_time, moved_by, named
from .result import Judged, Validation


def _source_sentences(one: Judged) -> Iterator[str]:
    """Where a candidate comes from."""
    candidate, dataset = one.candidate, one.candidate.dataset
    kind = "simulated candidate" if dataset.simulated else "candidate"
    if candidate.columns:
        yield (
            f"The {kind} is the columns {named(candidate.columns)} of the same file, which were "
            "taken out of the reference."
        )
    else:
        yield f"The {kind} is {quoted(dataset.name, len(dataset.name))}."
        if dataset.credit:
            yield sentence(f"Credit: {dataset.credit}")
    if candidate.shift:
        yield f"Its times were moved {moved_by(candidate.shift)}."


def _matching(one: Judged) -> Iterator[str]:
    matched = one.matched
    heights = matched.speed.heights
    how = "with no interpolation"
    for words, side in (("the candidate", matched.candidate), ("the reference", matched.reference)):
        if not np.isin(heights, side.speed.heights).all():
            how = f"with {words} interpolated linearly in ln z"
    yield (
        f"It was compared in {counted(len(matched), 'interval')} of "
        f"{length_of_time(matched.intervals.seconds)} at {metres(heights)}, {how}, and scored by "
        f"class at {one.height:g} m."
    )
    if one.clock.is_checked and not one.clock.is_off:
        yield "No shift of its times by up to 14 h clearly raised the correlation."


def data_sentences(found: Validation) -> Iterator[str]:
    """Those that name datasets."""
    yield "These data are the reference."
    for one in found.judged:
        yield from _source_sentences(one)
        yield from _matching(one)


def method_sentences(found: Validation) -> Iterator[str]:
    coverage = percent(found.leader.matched.coverage)
    yield (
        "The finer series was averaged over the coarser one’s intervals, where it covered at least "
        f"{coverage} of one. No gap was filled, and nothing was extrapolated. Errors are candidate "
        "minus reference, and the regressions are of the candidate on the reference by least "
        "squares."
    )
    if any(one.directions for one in found.judged):
        yield (
            "Directions were averaged as unit vectors, and compared on the circle where the "
            f"reference had at least {WEAK_WIND:g} m/s."
        )
    yield "The 95 % intervals are from a jackknife over five contiguous blocks of time."
    if found.ranking:
        yield (
            f"The candidates were ranked by their RMSE in the "
            f"{counted(found.ranking.records, 'interval')} that all share, at "
            f"{metres(found.ranking.heights)}. Two are tied unless a paired jackknife, with "
            "Bonferroni’s correction for the number of pairs, tells them apart."
        )
