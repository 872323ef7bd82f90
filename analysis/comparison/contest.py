"""Several models fitted to the same records, and ranked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask, evenly_spaced
from ..buildings.morphometry import Buildings, Roughness
from ..buildings.wedges import Survey
from ..errors import EmptySelectionError, InputError
from ..progress import Progress, unwatched
from ..selection.records import Records
from ..statistics.blocks import Blocks, Days, runs
from ..statistics.scores import Points
from ..text import metres
from .fitting.fit import Fit, fit
from .options import CompareOptions
from .prediction import Candidate, Evaluator
from .ranking import RANKING_SCORES, Basis, Ranking, Scoreboard

_FEW_RECORDS = 8
"""So many are tried first, to see whether a model is defined anywhere."""


class Breakdown(NamedTuple):
    """Each record's or height's place among the labels; −1 is none."""

    labels: list[str]
    place: Index


@dataclass(frozen=True, eq=False)
class Contest:
    """A model is in `fits`, or else in `needs` with what it lacks.

    `sums` are those of each fit to all records, by height and by each grouping (sum × group).
    """

    fits: dict[str, Fit]
    sums: dict[str, dict[str, Array]]
    needs: dict[str, str]
    ranking: Ranking


def candidates_for(
    options: CompareOptions,
    heights: Array,
    *,
    has_ustar: bool,
    survey: Survey | None = None,
    canopy_height: float | None = None,
    over_sea: bool = False,
) -> dict[str, Candidate]:
    """The chosen models, each with its source of u∗."""
    reference = options.reference_height or float(heights[0])
    sources = {key: options.source(key, has_ustar=has_ustar) for key in options.models}
    if "reference" in sources.values() and reference not in heights:
        raise EmptySelectionError(
            f"The reference height, {reference:g} m, is not one of the chosen {metres(heights)}.",
            ("reference-height",),
        )
    candidates = {}
    for key, model in options.chosen.items():
        candidate = Candidate(
            key,
            model,
            sources[key],
            options,
            reference,
            canopy_height=canopy_height,
            over_sea=over_sea,
        )
        if survey and model.from_buildings:
            by_sector = _by_sector(key, survey, options)
            candidate = replace(candidate, by_sector=by_sector, compass=survey.compass)
        candidates[key] = candidate
    return candidates


def _by_sector(method: str, survey: Survey, options: CompareOptions) -> tuple[Roughness, ...]:
    """A building method's z0 and d in each sector, with the sector's own flags too."""
    choices = Buildings(array=options.array, z0_factor=options.z0_factor)
    found = []
    for wedge in survey.sectors:
        lengths = wedge.roughness(method, choices)
        found.append(replace(lengths, flags=wedge.flags + lengths.flags))
    return tuple(found)


def hold_contest(
    candidates: dict[str, Candidate],
    records: Records,
    options: CompareOptions,
    test: Records | None = None,
    groupings: Mapping[str, Breakdown] | None = None,
    progress: Progress = unwatched,
) -> Contest:
    """Fits on `records`, and ranks on `test`, or else on each fold in turn if days allow.

    Without `groupings` of the records it does only what the ranking needs, and leaves out the sums.
    """
    days = Days.of(records.time, len(records))
    in_full = groupings is not None
    basis: Basis = "in-sample"
    if test:
        basis = "test-set"
    elif days.enough:
        basis = "cross-validation"
    folds = days.folds() if in_full or not test else [slice(0, len(records))]
    fits: dict[str, Fit] = {}
    needs: dict[str, str] = {}
    for number, (key, candidate) in enumerate(candidates.items()):
        progress(number / (len(candidates) + 1))
        evaluator = Evaluator(candidate, records)
        try:
            found = fit(evaluator, options, folds, with_sums=in_full)
            _require_a_point(evaluator, found)
            fits[key] = found
        except InputError as error:
            needs[key] = str(error)
    progress(len(candidates) / (len(candidates) + 1))

    board = Scoreboard(fits, Days.of(test.time, len(test)) if test else days)
    sums: dict[str, dict[str, Array]] = {key: {} for key in fits}
    running = {key: (candidates[key], found) for key, found in fits.items()}
    if in_full or not test:
        for fold, run in Blocks(folds).runs(records.heights.size):
            piece = _Piece(running, records, run)
            if groupings is not None:
                piece.tally(sums, groupings)
            if not test:
                piece.enter(board, fold + 1 if basis == "cross-validation" else 0)
    if test:
        for run in runs(slice(0, len(test)), test.heights.size):
            _Piece(running, test, run).enter(board, 0)
    return Contest(fits, sums, needs, board.ranking(basis, RANKING_SCORES[options.rank_by]))


def _require_a_point(evaluator: Evaluator, found: Fit) -> None:
    count, heights = len(evaluator.records), evaluator.records.heights
    tries: list[Index | slice] = [
        evenly_spaced(count, _FEW_RECORDS),
        *runs(slice(0, count), heights.size),
    ]
    for which in tries:
        part = evaluator.part(which)
        both = part.speed(found.at(0)) + part.records.speed
        if np.isfinite(both[evaluator.candidate.scored(heights)]).any():
            return
    raise InputError("Is undefined at every selected point.")


class _Piece:
    """The fitted models on one run of the records, with the work that their scores share."""

    def __init__(
        self, running: Mapping[str, tuple[Candidate, Fit]], records: Records, run: slice
    ) -> None:
        self.run, self.records = run, records.take(run)
        self.models = {k: (Evaluator(one, self.records), f) for k, (one, f) in running.items()}
        self.observed = np.isfinite(self.records.speed)
        self._points: list[tuple[Mask, Mask, Points]] = []

    def points_of(self, counted: Mask, offered: Mask) -> Points:
        """Models that are defined at the same points share one Points, and so half of the sums."""
        for known_counted, known_offered, points in self._points:
            same_offered = known_offered is offered or np.array_equal(known_offered, offered)
            if same_offered and np.array_equal(known_counted, counted):
                return points
        points = Points(self.records.speed, counted, offered)
        self._points.append((counted, offered, points))
        return points

    def _offered(self, *evaluators: Evaluator) -> Mask:
        scored = np.ones(self.records.heights.size, bool)
        for evaluator in evaluators:
            scored &= evaluator.candidate.scored(self.records.heights)
        return self.observed if scored.all() else self.observed & scored[:, None]

    def enter(self, board: Scoreboard, refit: int) -> None:
        """Adds the speeds of one refit of each model to the ranking's sums."""
        speeds = {key: one.speed(found.at(refit)) for key, (one, found) in self.models.items()}
        offered = self._offered(*(evaluator for evaluator, _ in self.models.values()))
        board.add(self.run, speeds, offered, self.points_of)

    def tally(self, sums: dict[str, dict[str, Array]], groupings: Mapping[str, Breakdown]) -> None:
        """Adds to the sums of each fit to all records, wherever that model is defined."""
        # Record × group: 1 where the record is in the group. The index −1 takes the row of zeros.
        members = {
            name: np.eye(len(labels) + 1, len(labels)).take(index[self.run], axis=0)
            for name, (labels, index) in groupings.items()
        }
        for key, (evaluator, found) in self.models.items():
            speed, offered = evaluator.speed(found.at(0)), self._offered(evaluator)
            points = self.points_of(offered & np.isfinite(speed), offered)
            by_height, by_record = points.sums(speed, "height", "record")
            more = {"height": by_height} | {name: by_record @ m for name, m in members.items()}
            sums[key] = {name: sums[key].get(name, 0.0) + part for name, part in more.items()}
