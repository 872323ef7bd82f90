"""Several models fitted to the same records, and ranked."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..buildings.morphometry import Buildings, Roughness, roughness
from ..buildings.wedges import Survey
from ..errors import EmptySelectionError, InputError
from ..progress import Progress, unwatched
from ..selection.records import Records
from ..statistics.blocks import Days
from ..text import metres
from .fit_on_sums import Blocks
from .fitting import Fit, fit
from .models import MODELS
from .options import CompareOptions
from .prediction import Candidate, Evaluator
from .ranking import Basis, Ranking, rank


@dataclass(frozen=True, eq=False)
class Contest:
    """A model is in `fits` and `modelled`, or else in `needs` with what it lacks.

    A fit's weightings are all records, then the folds, then the `resamples`.
    """

    fits: dict[str, Fit]
    modelled: dict[str, Array]
    needs: dict[str, str]
    resamples: slice
    ranking: Ranking


def candidates_for(
    options: CompareOptions, heights: Array, *, has_ustar: bool, survey: Survey | None = None
) -> dict[str, Candidate]:
    """The chosen models, each with its source of u∗."""
    reference = options.reference_height or float(heights[0])
    sources = {key: options.source(key, has_ustar=has_ustar) for key in options.models}
    if "reference" in sources.values() and reference not in heights:
        raise EmptySelectionError(
            f"The reference height, {reference:g} m, is not one of the chosen {metres(heights)}.",
            ("reference-height",),
        )
    choices = Buildings(array=options.array, z0_factor=options.z0_factor)

    def by_sector(key: str) -> tuple[Roughness, ...]:
        wedges = survey.sectors if survey and MODELS[key].from_buildings else ()
        found = (roughness(key, wedge.buildings(choices) or Buildings()) for wedge in wedges)
        return tuple(
            replace(one, flags=w.flags + one.flags) for one, w in zip(found, wedges, strict=True)
        )

    return {
        key: Candidate(key, source, options, reference, by_sector(key))
        for key, source in sources.items()
    }


def hold_contest(
    candidates: dict[str, Candidate],
    records: Records,
    options: CompareOptions,
    test: Records | None = None,
    *,
    parameter_intervals: bool = True,
    progress: Progress = unwatched,
) -> Contest:
    """Fits on `records`, and ranks on `test`, or else on each fold in turn if days allow."""
    days = Days.of(records.time, len(records))
    basis: Basis = "test-set" if test else "cross-validation" if days.enough else "in-sample"
    weights = [np.ones((1, len(days)))]
    if basis == "cross-validation":
        weights.append(days.training_weights())
    searched = sum(map(len, weights))
    if parameter_intervals and days.enough:
        weights.append(days.resampled_weights(options.seed))
    blocks = Blocks(days.starts, np.vstack(weights), searched)

    fits, modelled, unseen, needs = {}, {}, {}, {}
    for number, (key, candidate) in enumerate(candidates.items()):
        progress(number / len(candidates))
        evaluator = Evaluator(candidate, records)
        try:
            result = fit(evaluator, options, blocks)
        except InputError as error:
            needs[key] = str(error)
            continue
        speed = evaluator.speed(result.at(0))
        if np.isnan((speed + records.speed)[candidate.scored(records.heights)]).all():
            needs[key] = "Is undefined at every selected point."
            continue
        fits[key], modelled[key], unseen[key] = result, speed, speed
        if test:
            unseen[key] = Evaluator(candidate, test).speed(result.at(0))
        elif basis == "cross-validation" and result.free:
            folds = enumerate(days.folds(), start=1)
            unseen[key] = np.hstack(
                [Evaluator(candidate, records.take(fold)).speed(result.at(i)) for i, fold in folds]
            )
    ranking = rank(unseen, candidates, test or records, basis, options)
    return Contest(fits, modelled, needs, slice(searched, None), ranking)
