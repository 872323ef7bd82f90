"""What a ranking means in words, and the reasons to doubt it."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ..arrays import percentiles
from ..options import written
from ..selection.filters import Filtered
from ..selection.records import Records
from ..statistics.intervals import FEWEST_DAYS
from ..statistics.scores import SCORES
from ..text import counted, decimals, listed, percent
from ..trust import Reason
from ..verdict import Verdict
from .models import MODELS
from .options import MEASURED
from .ranking import Ranking
from .result import ModelResult

Models = Mapping[str, ModelResult]

_WHERE = {
    "cross-validation": "on days left out of the fit",
    "test-set": "on the test set",
    "in-sample": "on the records of the fit",
}
_FEW_DAYS = 15
"""With fewer, a block is hardly longer than a spell of weather."""
_FAIR_RP, _POOR_RP = 25, 40
_FAIR_SHARE, _POOR_SHARE = 0.8, 1 / 3
_SURFACE_LAYER = 100.0
"""Its usual greatest depth in metres, where no zi is known to take a tenth of."""
_STEADY_SPEED = 3.0
_SECTOR_SPREAD = 0.25
_DOUBTS = {"undetermined": "not determined", "bound": "on a bound", "implausible": "implausible"}


def _names(keys: Iterable[str]) -> str:
    return listed(MODELS[key].name for key in keys)


def _is_uneven(models: Models, ranking: Ranking) -> bool:
    return len({models[key].candidate.source for key in ranking.standings}) > 1


def verdict(models: Models, ranking: Ranking) -> Verdict:
    """The winner or the tie, and how clear it is."""
    if not models:
        return Verdict("No model is chosen", "choose one or more to compare with the observations")
    if all(result.needs for result in models.values()):
        return Verdict("No chosen model can run", "the table says what each one needs")
    if not ranking.standings:
        return Verdict("The models cannot be ranked", "there is no point where all can be scored")
    return Verdict(*_sentence(models, ranking), tuple(_cautions(models, ranking)))


def _sentence(models: Models, ranking: Ranking) -> tuple[str, str]:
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
        sizes = sorted((len(models[key].fitted), key) for key in leaders)
        if sizes[0][0] < sizes[1][0]:
            evidence += f", and {MODELS[sizes[0][1]].name} needs the fewest parameters"
        return f"{_names(leaders)} are tied", evidence
    against = f"{own}, against {value(order[1])} for {MODELS[order[1]].name}"
    second = ranking.standings[order[1]]
    if _is_uneven(models, ranking) and models[order[0]].candidate.source not in MEASURED:
        return f"{best} comes closest", f"{against}, in an uneven contest"
    if second.tied is None:
        return f"{best} comes closest", against
    if second.difference < 0.01 * second.scores[ranking.score]:
        return f"{best} fits best, narrowly", f"{against}, a lead that is steady but under 1 %"
    return f"{best} fits best", f"{against}, a lead beyond its 95 % interval"


def _cautions(models: Models, ranking: Ranking) -> Iterator[str]:
    if absent := [key for key, result in models.items() if result.needs]:
        yield f"{_names(absent)} cannot run: the table says why."
    if ranking.basis == "in-sample":
        yield (
            f"A fair ranking needs records from at least {FEWEST_DAYS} days, so there is no "
            "interval, and these are in-sample scores, which favour models with more parameters."
        )
    elif ranking.days < FEWEST_DAYS:
        yield f"With {counted(ranking.days, 'day')} scored there is no interval, and no tie shows."
    elif ranking.days < _FEW_DAYS:
        yield f"With only {ranking.days} days, the intervals may be too narrow."


def reasons(
    models: Models, ranking: Ranking, filtered: Filtered, records: Records
) -> Iterator[Reason]:
    """What the result itself gives cause to doubt, each with the option that would help."""
    if not ranking.standings:
        yield Reason("poor", "No model is ranked.", "Choose models that can run on these records.")
        return
    yield from _bad_fit(models, ranking, filtered, records)
    yield from _doubtful_parameters(models, ranking)
    yield from _above_surface_layer(models, ranking, filtered, records)
    yield from _unfair(models, ranking, records)
    yield from _uneven_ground(models[next(iter(ranking.standings))], records)


def _bad_fit(
    models: Models, ranking: Ranking, filtered: Filtered, records: Records
) -> Iterator[Reason]:
    best, standing = next(iter(ranking.standings.items()))
    rp = standing.scores["rp_percent"]
    if not rp > _FAIR_RP:
        return
    # No more than the median of each record's slowest speed, so that half of them stay.
    slowest = percentiles(np.fmin.reduce(records.speed)[None], [50]).item()
    least = min(np.floor(2 * slowest) / 2, _STEADY_SPEED)
    sets: dict[str, str | None] = {}
    if least >= (filtered.selection.min_speed or 0) + 1:
        remedy, sets = f"Keep winds of {least:g} m/s or more", {"min-speed": written(float(least))}
    elif models[best].candidate.source in MEASURED:
        remedy, sets = "Fit u∗ to each profile", {"ustar": "fitted"}
    else:
        remedy = "Select one sector, stronger winds or near-neutral air."
    text = f"Even the best model misses a speed by {rp:.0f} % on average."
    yield Reason("poor" if rp > _POOR_RP else "fair", text, remedy, sets)


def _uneven_ground(best: ModelResult, records: Records) -> Iterator[Reason]:
    scores = best.breakdowns.get("sector")
    if scores is None or not scores["points"].any():
        return
    bias = scores["bias_m_s"][scores["points"] >= 0.05 * scores["points"].sum()]
    mean = records.speed.mean()
    mean = np.nanmean(records.speed) if np.isnan(mean) else mean
    if bias.size and (spread := np.ptp(bias)) > _SECTOR_SPREAD * mean:
        text = (
            f"The best model’s bias differs by {spread:.1f} m/s between sectors, so one set of "
            "parameters does not serve all directions."
        )
        yield Reason("fair", text, "See the winner in each sector", {"tab": "winners"})


def _without(models: Models, dropped: list[str]) -> tuple[str, dict[str, str | None]]:
    kept = ",".join(key for key in models if key not in dropped)
    return f"Leave out {_names(dropped)}", {"models": kept}


def _doubtful_parameters(models: Models, ranking: Ranking) -> Iterator[Reason]:
    doubts = {}
    for key in ranking.leaders:
        for kind, doubt in _DOUBTS.items():
            flags = (flag for flag in models[key].flags if flag.kind == kind)
            if symbols := list(dict.fromkeys(f.parameter.symbol for f in flags if f.parameter)):
                verb = "is" if len(symbols) == 1 else "are"
                doubts[key] = f"{listed(symbols)} of {MODELS[key].name} {verb} {doubt}"
                break
    # A tied model that only adds idle parameters to a sound one casts no doubt on the tie.
    if len(doubts) == len(ranking.leaders):
        whose = "Among the tied models" if len(ranking.leaders) > 1 else "In the best fit"
        text = f"{whose}, {'; '.join(doubts.values())}."
        if len(doubts) < len(ranking.standings):
            yield Reason("fair", text, *_without(models, list(doubts)))
        else:
            yield Reason("fair", text, "Fix that parameter, or choose other heights.")
    if all(models[key].spare <= 0 for key in ranking.leaders):
        yield Reason(
            "fair",
            "With no more heights than unknowns, a close fit is no evidence of a profile’s shape.",
            "Choose more heights, if the mast has them.",
        )


def _above_surface_layer(
    models: Models, ranking: Ranking, filtered: Filtered, records: Records
) -> Iterator[Reason]:
    best = next(iter(ranking.standings))
    if not MODELS[best].surface_layer:
        return
    depth = np.nan if records.zi is None else 0.1 * percentiles(records.zi[None], [50]).item()
    floor = max(models[best].parameters.get("d_m", 0.0), filtered.selection.canopy_height or 0.0)
    top = floor + (_SURFACE_LAYER if np.isnan(depth) else depth)
    inside = records.heights[records.heights <= top]
    if inside.size == records.heights.size:
        return
    text = (
        f"{MODELS[best].name} holds in the surface layer, up to about {top:.0f} m, "
        f"and the heights reach {records.heights[-1]:g} m."
    )
    if inside.size >= 2:
        heights = written(tuple(inside.tolist()))
        yield Reason("fair", text, f"Keep the heights up to {inside[-1]:g} m", {"heights": heights})
    elif "gryning" not in models:
        yield Reason("fair", text, "Add Gryning", {"models": ",".join([*models, "gryning"])})
    else:
        yield Reason("fair", text, "Take its parameters as a curve’s, not as the surface’s.")


def _unfair(models: Models, ranking: Ranking, records: Records) -> Iterator[Reason]:
    if _is_uneven(models, ranking):
        helped = [key for key in ranking.standings if models[key].candidate.source not in MEASURED]
        text = (
            f"The contest is uneven: {_names(helped)} take{'s' * (len(helped) == 1)} a scale from "
            "each profile’s own speeds, which is an advantage."
        )
        yield Reason("fair", text, "Fit u∗ for every model", {"ustar": "fitted"})
    if ranking.share < _FAIR_SHARE:
        least = min(ranking.standings, key=lambda key: models[key].scores["coverage"])
        text = (
            f"Only {percent(ranking.share)} of the points count, "
            f"mostly because {MODELS[least].name} is undefined at the rest."
        )
        remedy, sets = _without(models, [least])
        # Leaving out the winner would only make the answer worse.
        if ranking.leaders == [least] and (np.fmin.reduce(records.speed) < _STEADY_SPEED).any():
            remedy, sets = "Keep winds of 3 m/s or more", {"min-speed": written(_STEADY_SPEED)}
        elif ranking.leaders == [least]:
            remedy, sets = "Select the heights and records at which it is defined.", {}
        yield Reason("poor" if ranking.share < _POOR_SHARE else "fair", text, remedy, sets)
