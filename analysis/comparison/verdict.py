"""What a ranking means, in words."""

from collections.abc import Iterator, Mapping

from ..statistics.blocks import FEW_DAYS, FOLDS
from ..statistics.scores import SCORES
from ..text import counted, decimals, listed, percent
from ..verdict import Verdict
from .contest import Contest
from .models import MODELS
from .prediction import Candidate
from .ranking import Ranking

_WHERE = {
    "cross-validation": "on days left out of the fit",
    "test-set": "on the test set",
    "in-sample": "on the records of the fit",
}


def verdict(contest: Contest, candidates: Mapping[str, Candidate]) -> Verdict:
    """The winner or the tie, how clear it is, and what makes the contest less than fair."""
    ranking = contest.ranking
    if not candidates:
        return Verdict("No model is chosen", "choose one or more to compare with the observations")
    if not contest.fits:
        return Verdict("No chosen model can run", "the table says what each one needs")
    if not ranking.standings:
        return Verdict("The models cannot be ranked", "there is no point where all can be scored")
    return Verdict(*_sentence(contest), tuple(_cautions(ranking, candidates)))


def _sentence(contest: Contest) -> tuple[str, str]:
    ranking = contest.ranking
    score, order, leaders = SCORES[ranking.score], list(ranking.standings), ranking.leaders

    def value(key: str) -> str:
        found = ranking.standings[key].scores[ranking.score]
        return f"{decimals(found, score.places)} {score.unit}"

    best = MODELS[order[0]].name
    own = f"its {score.label} {_WHERE[ranking.basis]} is {value(order[0])}"
    if len(order) == 1:
        return f"{best} is the only model ranked", own
    if len(leaders) > 1:
        evidence = (
            f"the lowest {score.label} {_WHERE[ranking.basis]} is {value(order[0])}, "
            "but these days cannot tell them apart"
        )
        sizes = sorted((len(contest.fits[key].free), key) for key in leaders)
        if sizes[0][0] < sizes[1][0]:
            evidence += f", and {MODELS[sizes[0][1]].name} needs the fewest parameters"
        return f"{listed(MODELS[key].name for key in leaders)} are tied", evidence
    against = f"{own}, against {value(order[1])} for {MODELS[order[1]].name}"
    second = ranking.standings[order[1]]
    if second.tied is None:
        return f"{best} comes closest", against
    if second.difference < 0.01 * second.scores[ranking.score]:
        return f"{best} fits best, narrowly", f"{against}, a lead that is steady but under 1 %"
    return f"{best} fits best", f"{against}, a lead that holds when the days are resampled"


def _cautions(ranking: Ranking, candidates: Mapping[str, Candidate]) -> Iterator[str]:
    if ranking.basis == "in-sample":
        yield (
            f"A fair ranking needs records from at least {FOLDS} days, so these are in-sample "
            "scores, which favour models with more parameters."
        )
    elif ranking.days < FOLDS:
        yield f"With {counted(ranking.days, 'day')} scored, there are too few days for intervals."
    elif ranking.days < FEW_DAYS:
        yield f"With only {ranking.days} days, the intervals are probably too narrow."
    by_source: dict[str, list[str]] = {}
    for key in ranking.standings:
        by_source.setdefault(candidates[key].source, []).append(MODELS[key].name)
    helped = by_source.get("fitted", []) + by_source.get("reference", [])
    if len(by_source) > 1:
        yield (
            f"{listed(helped)} take{'s' * (len(helped) == 1)} a scale from each profile’s own "
            "speeds, which is an advantage: choose one source of u∗ for an even contest."
        )
    if ranking.share < 0.8:
        yield f"Only {percent(ranking.share)} of the points count: elsewhere a model is undefined."
