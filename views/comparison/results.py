"""A view's comparison of models, and what follows from its fits."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field

from ...analysis.buildings.wedges import Survey
from ...analysis.comparison import cost, curves
from ...analysis.comparison.compare import compare, rank
from ...analysis.comparison.options import CompareOptions
from ...analysis.comparison.ranking import Ranking
from ...analysis.comparison.result import Comparison
from ...analysis.comparison.winners import Winners, winners
from ...analysis.errors import InputError
from ...analysis.options import ModelInUse, Options, one_of
from ...analysis.progress import Progress
from ...analysis.selection.filters import Filtered
from ...analysis.selection.records import Records
from ...analysis.statistics.scores import SCORES
from ..buildings.results import survey_of
from ..frame.case import Case
from ..frame.options import record_option, tab_option
from ..frame.slow import Slow, Work
from ..frame.store import kept
from ..frame.view import TEST_SET, View

T = TypeVar("T")

_WINNERS_LEAST_SECONDS = 2
_WINNERS_FITS = 4
"""In the contests by sector and stability each record takes part in so many fits."""


class ProfilesDisplay(Options):
    axis: Literal["log", "linear"] = Field("log", description="The scale of the height axis.")
    scale: Literal["speed", "ustar"] = Field("speed", description="Speeds in m/s, or over u∗.")
    tab: Literal["errors", "scatter", "stability", "winners", "record", "scores"] = tab_option(
        "errors"
    )
    record: int = record_option("Which of the selected records, counted from 1.")
    by: Literal["height", "band", "sector", "stability"] = Field(
        "height", description="What to split the scores by."
    )
    score: Annotated[str, one_of(SCORES)] = Field("rmse_m_s", description="Which score to split.")

    @property
    def log(self) -> bool:
        return self.axis == "log"

    @property
    def scaled(self) -> bool:
        return self.scale == "ustar"


@dataclass(frozen=True)
class _ComparisonRequest:
    """All that a comparison depends on, beside its main case."""

    options: CompareOptions
    test_set: Case | None
    survey: Survey | None

    @classmethod
    def of(cls, view: View) -> "_ComparisonRequest":
        options = view.options(CompareOptions)
        survey = survey_of(view) if options.uses_buildings else None
        return cls(options, view.cases.get(TEST_SET), survey)

    def made(self, analysis: Callable[..., T], case: Case, progress: Progress) -> T:
        """The result of `compare` or of `rank`."""
        filtered, records = _select(case, self.options)
        test = None
        if self.test_set:
            needs_ustar = self.options.needs_ustar_in(case.selection)
            test = self.test_set.filtered(
                needs_ustar=needs_ustar, fewest_heights=_fewest_heights(case)
            )
        return analysis(
            filtered, records, self.options, test=test, survey=self.survey, progress=progress
        )


def one_height_will_do(case: Case) -> bool:
    """Whether the case is one sonic over the sea. How its U/u∗ changes with the wind tells the
    models apart, and gives Charnock's coefficient.
    """
    heights = len(case.selection.heights) or case.dataset["ws"].heights.size
    return case.selection.surface == "sea" and heights == 1 and bool(case.dataset["ustar"])


def _fewest_heights(case: Case) -> int:
    return 1 if one_height_will_do(case) else 2


def _select(case: Case, options: CompareOptions) -> tuple[Filtered, Records]:
    needs_ustar = options.needs_ustar_in(case.selection)
    return case.select(needs_ustar=needs_ustar, fewest_heights=_fewest_heights(case))


def select(view: View) -> tuple[Filtered, Records]:
    """The records that the models are fitted to."""
    return _select(view.case, view.options(CompareOptions))


def _with_cost(view: View, call: partial[T]) -> Work[T]:
    work = view.case.dataset, view.selection, view.options(CompareOptions)
    return Work(call, cost.expected_seconds(*work), cost.expected_bytes(*work) / 1e6)


def _compare_models(case: Case, request: _ComparisonRequest, *, progress: Progress) -> Comparison:
    return request.made(compare, case, progress)


@Slow
def comparison(view: View) -> Work[Comparison]:
    return _with_cost(view, partial(_compare_models, view.case, _ComparisonRequest.of(view)))


def comparison_with_models(view: View) -> Comparison:
    """The same, or an error if no model can run."""
    result = comparison(view)
    if not result.running:
        raise InputError("This needs a model that can run.")
    return result


def models_in_use(view: View) -> dict[str, ModelInUse]:
    return {
        key: ModelInUse(result.name, not result.needs, result.candidate.model.settings)
        for key, result in comparison(view).models.items()
    }


def _rank_models(case: Case, request: _ComparisonRequest, *, progress: Progress) -> Ranking:
    return request.made(rank, case, progress)


@Slow
def ranking(view: View) -> Work[Ranking]:
    """The ranking alone, for less work. It is part of a job already, and is made on the spot."""
    return Work(partial(_rank_models, view.case, _ComparisonRequest.of(view)), seconds=0)


@dataclass(frozen=True)
class _Fits:
    """A finished comparison, which stands in a key for the request that it answers."""

    result: Comparison
    cache_key: _ComparisonRequest

    @classmethod
    def of(cls, view: View) -> "_Fits":
        return cls(comparison(view), _ComparisonRequest.of(view))


@kept
def _from_fits(case: Case, fits: _Fits, function: Callable[..., T], settings: dict[str, Any]) -> T:
    _, records = _select(case, fits.result.options)
    return function(records, curves.fitted_models(fits.result), **settings)


def from_fits(view: View, function: Callable[..., T], **settings: Any) -> T:
    """The result of a function that takes the selected records and the fitted models."""
    return _from_fits(view.case, _Fits.of(view), function, settings)


def _hold_contests(case: Case, fits: _Fits, *, progress: Progress) -> Winners:
    _, records = _select(case, fits.result.options)
    return winners(records, fits.result, progress)


@Slow
def winners_by_cell(view: View) -> Work[Winners]:
    one = _with_cost(view, partial(_hold_contests, view.case, _Fits.of(view)))
    return Work(one.call, _WINNERS_LEAST_SECONDS + _WINNERS_FITS * one.seconds, one.megabytes)
