"""From a dataset and a selection to a comparison of models."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..arrays import Array
from ..buildings.wedges import Survey
from ..dataset import Dataset
from ..errors import EmptySelectionError
from ..physics.stability import CLASSES, class_index
from ..progress import Progress, unwatched
from ..selection.filters import Filtered, apply_filters
from ..selection.mast import Mast
from ..selection.options import Selection
from ..selection.records import Records, records_of, select
from ..statistics.scores import scores
from ..text import counted, exact, metres, percent
from .contest import Contest, Grouping, candidates_for, hold_contest
from .estimates import Flag
from .models import MODELS, Model
from .options import MEASURED, CompareOptions, idle_options
from .prediction import Candidate
from .ranking import Ranking
from .result import Comparison, ModelResult
from .verdict import reasons, verdict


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
    filtered, records = select(dataset, selection, needs_ustar=options.needs_ustar_in(selection))
    return compare_records(filtered, records, options, survey, progress)


def compare_records(
    filtered: Filtered,
    records: Records,
    options: CompareOptions,
    survey: Survey | None = None,
    progress: Progress = unwatched,
) -> Comparison:
    """The same, for records that have been selected already."""
    mast, candidates = filtered.mast, _candidates(filtered, options, survey)
    test, remarks = _test_records(filtered, options) if options.test else (None, [])
    groupings, bands = _groupings(records, options), _bands(records.heights, options)
    contest = hold_contest(candidates, records, options, test, groupings, progress)
    models = {key: _result(one, contest, mast, bands) for key, one in candidates.items()}
    return Comparison(
        selection=filtered.selection,
        options=options,
        heights=records.heights,
        flux_height=mast.flux_height,
        stability_source=mast.stability.source if mast.stability else None,
        funnel=filtered.funnel(),
        groups={
            "height": [exact(height) for height in records.heights],
            "band": bands.labels,
            **{name: grouping.labels for name, grouping in groupings.items()},
        },
        models=models,
        ranking=contest.ranking,
        verdict=verdict(models, contest.ranking),
        reasons=tuple(reasons(models, contest.ranking, filtered, records)),
        idle=idle_options(options, list(contest.fits), filtered, records, surveyed=bool(survey)),
        warnings=(*filtered.notes, *remarks),
    )


def leaders(
    dataset: Dataset,
    selection: Selection,
    options: CompareOptions,
    survey: Survey | None = None,
    progress: Progress = unwatched,
) -> Ranking:
    """The ranking of `compare` alone, for less work."""
    filtered, records = select(dataset, selection, needs_ustar=options.needs_ustar_in(selection))
    candidates = _candidates(filtered, options, survey)
    test = _test_records(filtered, options)[0] if options.test else None
    return hold_contest(candidates, records, options, test, progress=progress).ranking


def _direct_fits(dataset: Dataset, selection: Selection, options: CompareOptions) -> list[Model]:
    """The chosen models whose fits go over every point again and again."""
    has_ustar = bool(dataset["ustar"]) and selection.fluxes == "measured"

    def is_direct(key: str) -> bool:
        model, source = MODELS[key], options.source(key, has_ustar=has_ustar)
        if not model.correction:
            return source == "fitted" and selection.allow_gaps and not model.from_buildings
        freed = any(
            p.held_at is None or f"{key}.{p.key}" in options.free for p in model.parameters[1:]
        )
        return source not in MEASURED or freed

    return [MODELS[key] for key in options.models if is_direct(key)]


def _points(dataset: Dataset, selection: Selection) -> int:
    """A record's series, such as u∗ and its direction, weigh about as much as three heights."""
    return len(dataset) * ((len(selection.heights) or dataset["ws"].heights.size) + 3)


def expected_seconds(dataset: Dataset, selection: Selection, options: CompareOptions) -> float:
    """Roughly how long `compare` takes if the filters keep every record."""
    direct = len(_direct_fits(dataset, selection, options))
    return _points(dataset, selection) * (4e-8 * len(options.models) + 2e-6 * direct)


def expected_bytes(dataset: Dataset, selection: Selection, options: CompareOptions) -> float:
    """Roughly the memory that it then takes, beyond the dataset's own."""
    direct = bool(_direct_fits(dataset, selection, options))
    return 3e7 + _points(dataset, selection) * (30 + 20 * direct)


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
        has_ustar=mast.has_ustar and not mast.estimated,
        survey=survey,
        canopy_height=filtered.selection.canopy_height,
    )


def _test_records(training: Filtered, options: CompareOptions) -> tuple[Records, list[str]]:
    keys = tuple(f"test.{key}" for key in options.test)
    selection = options.test_selection(training.selection)
    filtered = apply_filters(
        training.mast, selection, needs_ustar=options.needs_ustar_in(selection)
    )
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


def _bands(heights: Array, options: CompareOptions) -> Grouping:
    band = np.searchsorted(sorted(options.bands) or [heights[-1] / 2], heights)
    _, firsts, band = np.unique(band, return_index=True, return_inverse=True)
    spans = [np.unique(heights[[a, b - 1]]) for a, b in pairwise([*firsts, heights.size])]
    return Grouping([":".join(map(exact, span)) for span in spans], band)


def _groupings(records: Records, options: CompareOptions) -> dict[str, Grouping]:
    groupings, compass = {}, options.compass
    if np.isfinite(records.direction).any():
        labels = [str(arc) for arc in compass.arcs]
        groupings["sector"] = Grouping(labels, compass.index(records.direction))
    if records.inverse_l is not None:
        groupings["stability"] = Grouping([*CLASSES, "no-class"], class_index(records.inverse_l))
    return groupings


def _result(candidate: Candidate, contest: Contest, mast: Mast, bands: Grouping) -> ModelResult:
    key, ustar = candidate.id, _source_label(candidate, mast)
    if key in contest.needs:
        return ModelResult(candidate, ustar, needs=contest.needs[key])
    fit, by_height = contest.fits[key], contest.sums[key]["height"]
    by_band = by_height @ (bands.place[:, None] == np.arange(len(bands.labels)))
    sums = {"height": by_height, "band": by_band} | contest.sums[key]
    # All at once, since it is the calls that take the time.
    found = scores(np.column_stack([by_height.sum(axis=1), *sums.values()]))
    edges = np.cumsum([1, *(part.shape[1] for part in sums.values())]).tolist()
    breakdowns = {
        name: {score: values[first:last] for score, values in found.items()}
        for name, (first, last) in zip(sums, pairwise(edges), strict=True)
    }
    total = {name: values[0].item() for name, values in found.items()}
    gaps = _undefined(
        candidate.model, mast.heights, breakdowns["height"]["coverage"], total["coverage"]
    )
    flags = (*fit.flags, *gaps)
    return ModelResult(candidate, ustar, "", fit.estimates, total, breakdowns, flags, fit.spare)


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


def _undefined(model: Model, heights: Array, by_height: Array, coverage: float) -> Iterator[Flag]:
    if (by_height == 0).any():
        yield Flag(f"Undefined at {metres(heights[by_height == 0])}: {model.undefined}.")
    elif coverage < 0.995:
        reason = model.undefined if model.ceiling else "no speed above 0"
        yield Flag(f"Undefined at {percent(1 - coverage)} of the points: {reason}, or no input.")
