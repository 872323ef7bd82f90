"""From a dataset and a selection to a comparison of models."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..arrays import Array, Index
from ..buildings.wedges import Survey
from ..dataset import Dataset
from ..errors import EmptySelectionError
from ..physics.directions import equal_sectors, sector_index
from ..physics.stability import CLASSES, class_index
from ..progress import Progress, unwatched
from ..selection.filters import Filtered, apply_filters
from ..selection.mast import Mast
from ..selection.options import Selection
from ..selection.records import Records, records_of, select
from ..statistics.scores import Points, grouped, scores
from ..text import counted, exact, metres, percent
from .contest import Contest, candidates_for, hold_contest
from .fitting import Fit, Flag
from .models import MODELS, Model
from .options import MEASURED, CompareOptions
from .prediction import Candidate
from .ranking import Ranking, interval
from .result import Comparison, Estimate, ModelResult
from .verdict import verdict

Grouping = tuple[list[str], Index]


def compare(
    dataset: Dataset,
    selection: Selection,
    options: CompareOptions,
    survey: Survey | None = None,
    progress: Progress = unwatched,
) -> Comparison:
    """Fits, scores and ranks the chosen models on the selected records.

    With a survey, the building methods take their figures from it, sector by sector.
    """
    filtered, records = select(dataset, selection, needs_ustar=options.needs_ustar)
    mast = filtered.mast
    test, remarks = _test_records(filtered, options) if options.test else (None, [])
    candidates = candidates_for(options, records.heights, has_ustar=mast.has_ustar, survey=survey)
    contest = hold_contest(candidates, records, options, test, progress=progress)
    groupings = _groupings(records, options)
    observed = np.isfinite(records.speed)
    everything = Points(records.speed, observed, observed)
    return Comparison(
        selection=selection,
        options=options,
        heights=records.heights,
        flux_height=mast.flux_height,
        stability_source=mast.stability.source if mast.stability else None,
        funnel=filtered.funnel(),
        groups={name: labels for name, (labels, _) in groupings.items()},
        models={
            key: _result(candidate, contest, mast, records, groupings, everything)
            for key, candidate in candidates.items()
        },
        ranking=contest.ranking,
        verdict=verdict(contest, candidates),
        warnings=(*filtered.notes, *remarks),
    )


def leaders(
    dataset: Dataset, selection: Selection, options: CompareOptions, survey: Survey | None = None
) -> Ranking:
    """The ranking of `compare` alone, for less work."""
    filtered, records = select(dataset, selection, needs_ustar=options.needs_ustar)
    test = _test_records(filtered, options)[0] if options.test else None
    has_ustar = filtered.mast.has_ustar
    candidates = candidates_for(options, records.heights, has_ustar=has_ustar, survey=survey)
    return hold_contest(candidates, records, options, test, parameter_intervals=False).ranking


def expected_seconds(dataset: Dataset, selection: Selection, options: CompareOptions) -> float:
    """Roughly how long `compare` takes if the filters keep every record."""
    heights = len(selection.heights) or dataset["ws"].heights.size

    def per_point(key: str) -> float:
        source = options.source(key, has_ustar=bool(dataset["ustar"]))
        on_every_point = (
            (source not in MEASURED or f"{key}.d_m" in options.free)
            if MODELS[key].correction
            else source == "fitted" and selection.allow_gaps
        )
        return 4e-6 if on_every_point else 1.2e-7

    return len(dataset) * heights * sum(map(per_point, options.models))


def _test_records(training: Filtered, options: CompareOptions) -> tuple[Records, list[str]]:
    keys = tuple(f"test.{key}" for key in options.test)
    selection = options.test_selection(training.selection)
    filtered = apply_filters(training.mast, selection, needs_ustar=options.needs_ustar)
    try:
        filtered.require_records()
    except EmptySelectionError as error:
        raise EmptySelectionError(f"The test set is empty. {error}", keys) from None
    wanted, seen = filtered.passing(), training.passing()
    if not (wanted & ~seen).any():
        raise EmptySelectionError(
            "The test set is empty: the fit uses every one of its records. "
            "Narrow the main selection so that it leaves them out.",
            keys,
        )
    shared = int((wanted & seen).sum())
    remark = f"The test set leaves out {counted(shared, 'record')} that the fit also uses."
    return records_of(training.mast, wanted & ~seen), [remark] if shared else []


def _groupings(records: Records, options: CompareOptions) -> dict[str, Grouping]:
    heights = records.heights
    band = np.searchsorted(sorted(options.bands) or [heights[-1] / 2], heights)
    _, firsts, band = np.unique(band, return_index=True, return_inverse=True)
    spans = [np.unique(heights[[a, b - 1]]) for a, b in pairwise([*firsts, heights.size])]
    groupings = {
        "height": ([exact(height) for height in heights], np.arange(heights.size)),
        "band": ([":".join(map(exact, span)) for span in spans], band),
    }
    if np.isfinite(records.direction).any():
        labels = [str(arc) for arc in equal_sectors(options.sectors)]
        groupings["sector"] = (labels, sector_index(records.direction, options.sectors))
    if records.inverse_l is not None:
        groupings["stability"] = ([*CLASSES, "no-class"], class_index(records.inverse_l))
    return groupings


def _result(
    candidate: Candidate,
    contest: Contest,
    mast: Mast,
    records: Records,
    groupings: dict[str, Grouping],
    everything: Points,
) -> ModelResult:
    key, ustar = candidate.id, _source_label(candidate, mast)
    if key in contest.needs:
        return ModelResult(candidate, ustar, needs=contest.needs[key])
    fit, modelled = contest.fits[key], contest.modelled[key]
    offered = everything.counted & candidate.scored(records.heights)[:, None]
    scored, points = offered & np.isfinite(modelled), everything
    if not np.array_equal(scored, everything.counted):
        points = Points(records.speed, scored, offered)
    by_height, by_record = points.sums(modelled, "height", "record")
    breakdowns = {
        name: scores(
            grouped(by_height if name in ("height", "band") else by_record, index, len(labels))
        )
        for name, (labels, index) in groupings.items()
    }
    estimates = tuple(_estimates(candidate.model, fit, contest.resamples))
    total = {name: value.item() for name, value in scores(by_height.sum(axis=1)).items()}
    flags = (
        *fit.flags,
        *_vague(estimates, fit),
        *_undefined(
            candidate.model, records.heights, breakdowns["height"]["coverage"], total["coverage"]
        ),
    )
    return ModelResult(candidate, ustar, "", estimates, total, breakdowns, flags)


def _source_label(candidate: Candidate, mast: Mast) -> str:
    if candidate.source == "fitted":
        return "fitted per profile"
    if candidate.source == "reference":
        return f"from U at {candidate.reference_height:g} m"
    if not mast.has_ustar:
        return "not measured"
    if candidate.source == "layer":
        return f"mean of {counted(mast.dataset['ustar'].heights.size, 'level')}"
    return f"measured at {mast.flux_height:g} m"


def _estimates(model: Model, fit: Fit, resamples: slice) -> Iterator[Estimate]:
    values = fit.at(0)
    weightings = range(len(next(iter(fit.values.values()))))[resamples] if fit.free else range(0)
    for parameter in model.parameters:
        value = values[parameter.key]
        if parameter in fit.free:
            spread = interval(fit.values[parameter.key][resamples]) if weightings else None
            yield Estimate(parameter.term, value, "fitted", spread)
        else:
            yield Estimate(parameter.term, value, "buildings" if model.from_buildings else "fixed")
    derived = model.derived(values)
    others = [model.derived(fit.at(i)) for i in weightings] if derived else []
    for term, value in derived.items():
        spread = interval(np.array([other[term] for other in others])) if others else None
        yield Estimate(term, value, "derived", spread)


def _vague(estimates: tuple[Estimate, ...], fit: Fit) -> Iterator[Flag]:
    scales = {p.term for p in fit.free if p.logarithmic} - {flag.parameter for flag in fit.flags}
    for estimate in estimates:
        parameter, spread = estimate.parameter, estimate.interval
        if parameter in scales and spread and spread[1] > 100 * spread[0]:
            yield Flag("is not determined: its interval spans over a factor of 100.", parameter)


def _undefined(model: Model, heights: Array, by_height: Array, coverage: float) -> Iterator[Flag]:
    if (by_height == 0).any():
        reason = "not between z₀ and zᵢ" if model.ceiling else "not above d + z₀"
        yield Flag(f"Undefined at {metres(heights[by_height == 0])}: {reason}.")
    elif coverage < 0.995:
        reason = (
            "above zᵢ, or without an input" if model.ceiling else "no input, or no speed above 0"
        )
        yield Flag(f"Undefined at {percent(1 - coverage)} of the points: {reason}.")
