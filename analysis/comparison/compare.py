"""From selected records to a comparison of models."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..arrays import Array
from ..buildings.wedges import Survey
from ..errors import EmptySelectionError, InputError
from ..findings import Finding
from ..physics.stability import CLASSES, class_index
from ..progress import Progress, unwatched
from ..selection.filters import Filtered
from ..selection.log_layer import NoLogLayer, no_log_layer
from ..selection.mast import Mast
from ..selection.records import Records, records_of
from ..statistics.scores import Scores, scores
from ..text import exact
from . import findings
from .contest import Breakdown, Contest, candidates_for, hold_contest
from .doubts import doubts, of_humidity
from .fitting.fit import fit
from .models import Model
from .options import CompareOptions
from .prediction import MEASURED, Candidate, Evaluator
from .ranking import Ranking
from .result import Comparison, ModelResult
from .verdict import no_ranking, verdict

_NEARLY_ALL = 0.995
"""A model that is defined at a smaller share of the points is flagged."""


def compare(
    filtered: Filtered,
    records: Records,
    options: CompareOptions,
    *,
    test: Filtered | None = None,
    survey: Survey | None = None,
    progress: Progress = unwatched,
) -> Comparison:
    """Fits, scores and ranks the chosen models on `records`, which are those of `filtered`.

    With a `test` set, the ranking is on that. With a `survey`, the building methods take their
    figures from it, sector by sector.
    """
    mast = filtered.mast
    candidates = _candidates(filtered, options, survey)
    unseen = None
    warnings: list[Finding] = [*filtered.findings, *of_humidity(filtered)]
    if test:
        unseen = _unseen_records(test, filtered, options)
        shared = np.count_nonzero(test.passing()) - len(unseen)
        if shared:
            warnings.append(findings.SharedWithFit(int(shared)))
    groupings = _groupings(records, options)
    bands = _bands(records.heights, options)
    contest = hold_contest(candidates, records, options, unseen, groupings, progress)
    models = {key: _result(one, contest, mast, bands) for key, one in candidates.items()}
    found = Comparison(
        selection=filtered.selection,
        options=options,
        heights=records.heights,
        flux_height=mast.flux_height,
        stability_source=str(mast.stability.source) if mast.stability else None,
        funnel=filtered.funnel(),
        groups={
            "height": [exact(height) for height in records.heights],
            "band": bands.labels,
            **{name: grouping.labels for name, grouping in groupings.items()},
        },
        models=models,
        ranking=contest.ranking,
        verdict=verdict(models, contest.ranking),
        doubts=tuple(doubts(models, contest.ranking, filtered.selection, records)),
        warnings=tuple(warnings),
    )
    cause = no_log_layer(filtered)
    if cause is None and test:
        # The remedy of the test set's own filters would change the main selection.
        cause = no_log_layer(test)
        cause = replace(cause, filter_keys=()) if cause else None
    return _without_ranks(found, cause) if cause else found


def _without_ranks(comparison: Comparison, cause: NoLogLayer) -> Comparison:
    """The fits and their scores, with no winner. Any other doubt would only hide the cause."""
    flagged = {
        key: replace(result, flags=(findings.DescribesNoSurface(), *result.flags))
        for key, result in comparison.running.items()
    }
    return replace(
        comparison,
        models=comparison.models | flagged,
        verdict=no_ranking(cause),
        doubts=(cause,),
        no_log_layer=cause,
    )


def rank(
    filtered: Filtered,
    records: Records,
    options: CompareOptions,
    *,
    test: Filtered | None = None,
    survey: Survey | None = None,
    progress: Progress = unwatched,
) -> Ranking:
    """The ranking of `compare` alone, for less work."""
    candidates = _candidates(filtered, options, survey)
    unseen = _unseen_records(test, filtered, options) if test else None
    return hold_contest(candidates, records, options, unseen, progress=progress).ranking


def refitted(candidate: Candidate, records: Records, options: CompareOptions) -> dict[str, float]:
    """One model's parameters from other records; none if it cannot be fitted to them."""
    everything = [slice(0, len(records))]
    try:
        return fit(Evaluator(candidate, records), options, everything, with_sums=False).at(0)
    except InputError:
        return {}


def _candidates(
    filtered: Filtered, options: CompareOptions, survey: Survey | None
) -> dict[str, Candidate]:
    mast = filtered.mast
    if mast.estimated and options.ustar in MEASURED:
        raise EmptySelectionError(
            "This u∗ is estimated from the profiles, so scoring them with it as if it were "
            "measured would be circular. Fit u∗ to each profile, or take a reference height.",
            ("ustar",),
        )
    return candidates_for(
        options,
        mast.heights,
        has_ustar=mast.has_measured_ustar,
        survey=survey,
        canopy_height=filtered.selection.canopy_height,
        over_sea=filtered.selection.surface == "sea",
    )


def _unseen_records(test: Filtered, training: Filtered, options: CompareOptions) -> Records:
    """The records of the test set that the fit does not use. It is an error if there is none."""
    keys = tuple(f"test.{key}" for key in options.test)
    try:
        test.require_records()
    except EmptySelectionError as error:
        raise EmptySelectionError(f"The test set is empty. {error}", keys) from None
    unseen = test.passing() & ~training.passing()
    if not unseen.any():
        raise EmptySelectionError(
            "The test set is empty: the fit uses every one of its records. "
            "Narrow the main selection so that it leaves them out.",
            keys,
        )
    return records_of(test.mast, unseen)


def _bands(heights: Array, options: CompareOptions) -> Breakdown:
    """Each height's band. A band that holds no height is left out."""
    ends = sorted(options.bands) or [heights[-1] / 2]
    _, band = np.unique(np.searchsorted(ends, heights), return_inverse=True)
    labels = []
    for number in range(band.max() + 1):
        inside = heights[band == number]
        labels.append(":".join(map(exact, np.unique([inside[0], inside[-1]]))))
    return Breakdown(labels, band)


def _groupings(records: Records, options: CompareOptions) -> dict[str, Breakdown]:
    groupings = {}
    if records.has_direction:
        labels = [str(arc) for arc in options.compass.arcs]
        groupings["sector"] = Breakdown(labels, options.compass.index(records.direction))
    if records.inverse_l is not None:
        groupings["stability"] = Breakdown([*CLASSES, "no-class"], class_index(records.inverse_l))
    return groupings


def _result(candidate: Candidate, contest: Contest, mast: Mast, bands: Breakdown) -> ModelResult:
    key, ustar = candidate.id, _ustar_used(candidate, mast)
    if key in contest.needs:
        return ModelResult(candidate, ustar, needs=contest.needs[key])
    fit, by_height = contest.fits[key], contest.sums[key]["height"]
    by_band = by_height @ (bands.place[:, None] == np.arange(len(bands.labels)))
    sums = {"total": by_height.sum(axis=1, keepdims=True), "height": by_height, "band": by_band}
    breakdowns = _scores_of_each(sums | contest.sums[key])
    total = {name: values.item() for name, values in breakdowns.pop("total").items()}
    coverage = breakdowns["height"]["coverage"]
    flags = (*fit.flags, *_undefined(candidate.model, mast.heights, coverage, total["coverage"]))
    return ModelResult(candidate, ustar, "", fit.estimates, total, breakdowns, flags, fit.spare)


def _scores_of_each(sums: dict[str, Array]) -> dict[str, Scores]:
    """The scores from each set of sums. They are found in one call, since calls take the time."""
    found = scores(np.column_stack(list(sums.values())))
    edges = np.cumsum([0, *(part.shape[1] for part in sums.values())]).tolist()
    return {
        name: {score: values[first:last] for score, values in found.items()}
        for name, (first, last) in zip(sums, pairwise(edges), strict=True)
    }


def _ustar_used(candidate: Candidate, mast: Mast) -> findings.UstarUsed:
    height = mast.flux_height if mast.has_ustar else None
    if candidate.source == "reference":
        height = candidate.reference_height
    return findings.UstarUsed(candidate.source, height, mast.dataset["ustar"].heights.size)


def _undefined(
    model: Model, heights: Array, coverage_by_height: Array, coverage: float
) -> Iterator[Finding]:
    lost = heights[coverage_by_height == 0]
    if lost.size:
        yield findings.UndefinedAtHeights(tuple(lost.tolist()), model.undefined)
    elif coverage < _NEARLY_ALL:
        yield findings.UndefinedAtPoints(1 - coverage, model.undefined if model.top else None)
