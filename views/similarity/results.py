"""A view's φm against stability, and its tests."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from ...analysis.errors import EmptySelectionError, InputError
from ...analysis.options import (
    BY_ANALYSIS,
    Options,
    Scope,
    Several,
    need,
    one_of,
    option,
)
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.progress import Progress
from ...analysis.similarity import groups
from ...analysis.similarity.findings import NoSimilarityTest
from ...analysis.similarity.fixed_ustar import FixedUstar, fixed_ustar
from ...analysis.similarity.options import SIDES, Side, SimilarityOptions
from ...analysis.similarity.relation import Overlay, overlay_of
from ...analysis.similarity.result import Similarity, Tests, shuffle_sides, similarity
from ...analysis.similarity.shear import Level, level_of
from ...analysis.similarity.shuffling import expected_seconds
from ..frame.case import Case
from ..frame.options import record_option, tab_option
from ..frame.slow import Slow, Work
from ..frame.store import kept, kept_large
from ..frame.view import View

T = TypeVar("T")

# What the tests by level and sector cost, for each level.
_SECONDS_PER_LEVEL = 0.2
_TESTS_PER_RECORD = 3
"""Each record is in two rows, and each row is tested in a slow and a quick way."""


class SimilarityDisplay(Options):
    side: Literal["auto", Side, "both"] = option(
        "auto",
        "Which records to show. Auto is the stable ones, if there are any.",
        of=Scope.PAGE,
        told=BY_ANALYSIS,
    )
    axes: Literal["log", "linear"] = Field("log", description="The scale of both axes.")
    functions: Several[Annotated[str, one_of(STABILITY_FUNCTIONS)]] = option(
        ("businger", "beljaars-holtslag"),
        "The stability functions to draw.",
        of=Scope.PAGE,
        told=None,
        needs=(
            need(
                lambda situation: situation.options(SimilarityOptions).against != "ri",
                "no function is drawn against Ri",
            ),
        ),
        keeps_zoom=True,
    )
    split: Literal["none", groups.Split] = Field("none", description="What to colour points by.")
    overlay: bool = Field(True, description="Draw the curve that shuffled data give.")
    cloud: bool = Field(False, description="Draw one shuffled data set beside the real one.")
    tab: Literal["tables", "functions", "methods", "displacement", "fluxes", "record"] = tab_option(
        "tables"
    )
    record: int = record_option("Which of the records with a point, counted from 1.")


@kept_large
def level(case: Case, options: SimilarityOptions) -> Level:
    return level_of(case.dataset, case.selection, options)


@kept
def _similarity(case: Case, options: SimilarityOptions, only: Side | None) -> Similarity:
    return similarity(case.dataset, case.selection, options, only)


def result(view: View) -> Similarity:
    only: Side | None = None
    if view.is_brief:
        only = "unstable" if view.options(SimilarityDisplay).side == "unstable" else "stable"
    return _similarity(view.case, view.options(SimilarityOptions), only)


def shown_sides(view: View) -> list[Side]:
    """Stable, unstable or both. It is an error to ask for one that has no record."""
    present, wanted = list(result(view).sides), view.options(SimilarityDisplay).side
    if wanted == "both":
        return present
    if wanted == "auto":
        return [present[0]]
    if wanted not in present:
        raise EmptySelectionError(
            f"No selected record is {wanted}: all are {present[0]}.", ("side",)
        )
    return [wanted]


def main_side(view: View) -> Side:
    """The side that the verdict and the tables are about."""
    return shown_sides(view)[0]


@kept
def overlays(
    case: Case, options: SimilarityOptions, sides: Sequence[Side]
) -> dict[Side, Overlay | None]:
    """What shuffled data give on these sides. It is only drawn."""
    points = level(case, options).points
    return {side: overlay_of(points.on(side), side, options) for side in sides}


def _shuffle_tests(case: Case, options: SimilarityOptions, *, progress: Progress) -> Tests:
    return shuffle_sides(level(case, options), options, progress)


@Slow
def tests(view: View) -> Work[Tests]:
    found = result(view)
    seconds = expected_seconds(found.records, found.options)
    return Work(partial(_shuffle_tests, view.case, found.options), seconds)


def _shuffle_groups(
    case: Case, options: SimilarityOptions, side: Side, *, progress: Progress
) -> list[groups.SectorTests]:
    return groups.tested_cases(case.dataset, case.selection, options, side, progress)


@Slow
def tests_by_group(view: View) -> Work[list[groups.SectorTests]]:
    """For each level and sector."""
    found = result(view)
    slower = found.options.model_copy(update={"sampling": "replacement"})
    each = _SECONDS_PER_LEVEL + _TESTS_PER_RECORD * expected_seconds(found.records, slower)
    call = partial(_shuffle_groups, view.case, found.options, main_side(view))
    return Work(call, found.levels.size * each)


@kept
def split_points(
    case: Case, options: SimilarityOptions, by: groups.Split
) -> dict[Side, dict[str, groups.PointGroup]]:
    return groups.split_points(case.dataset, case.selection, options, by)


@kept
def _of_side(
    case: Case, options: SimilarityOptions, side: Side, function: Callable[..., T], *others: object
) -> T:
    return function(level(case, options), *others, side)


def of_main_side(view: View, function: Callable[..., T], *others: object) -> T:
    """The result of a function that takes the level, some `others`, and the main side."""
    return _of_side(view.case, view.options(SimilarityOptions), main_side(view), function, *others)


@kept
def _test_alone(
    case: Case, options: SimilarityOptions, prefers_unstable: bool
) -> FixedUstar | NoSimilarityTest:
    points = level(case, options).points
    present = [side for side in SIDES if len(points.on(side))]
    side = present[-1] if prefers_unstable else present[0]
    return fixed_ustar(points.on(side), side, case.dataset.starts)


def test_alone(view: View) -> FixedUstar:
    """The test at fixed u∗ without the rest of the result, for less work."""
    prefers_unstable = view.options(SimilarityDisplay).side == "unstable"
    found = _test_alone(view.case, view.options(SimilarityOptions), prefers_unstable)
    if isinstance(found, NoSimilarityTest):
        raise InputError(str(found))
    return found
