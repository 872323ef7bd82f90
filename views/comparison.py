"""Which model fits? The results, figures and tables of the Profiles page."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
import pandas as pd
from pydantic import Field

from ..analysis.buildings.wedges import Survey
from ..analysis.comparison import curves
from ..analysis.comparison.compare import compare, expected_seconds
from ..analysis.comparison.models import MODELS
from ..analysis.comparison.options import CompareOptions
from ..analysis.comparison.result import Comparison
from ..analysis.comparison.winners import Winners, winners
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.options import Options, one_of
from ..analysis.progress import Progress
from ..analysis.selection.records import Records, select
from ..analysis.statistics.scores import SCORES
from ..analysis.text import listed
from ..components.comparison import figures, tables
from ..components.figure import Figure
from ..components.table import Table
from ..data.formats.native import time_index
from .buildings import building_inputs, survey_of
from .page import Exhibit, Page
from .view import View

T = TypeVar("T")

_DRAWN_POINTS = 1200


class Display(Options):
    axis: Literal["log", "linear"] = Field("log", description="The scale of the height axis.")
    scale: Literal["speed", "ustar"] = Field("speed", description="Speeds in m/s, or over u∗.")
    tab: Literal["errors", "scatter", "stability", "winners", "record", "scores"] = "errors"
    record: int = Field(1, ge=1, description="Which of the selected records, counted from 1.")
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


def _uses_survey(view: View) -> bool:
    return any(MODELS[key].from_buildings for key in view.options(CompareOptions).models)


def _inputs(view: View) -> tuple[Options | str, ...]:
    return view.options(CompareOptions), *(building_inputs(view) if _uses_survey(view) else ())


def _survey(view: View) -> Survey | None:
    return survey_of(view) if _uses_survey(view) else None


def compare_models(view: View, progress: Progress) -> Comparison:
    return compare(
        view.dataset, view.selection, view.options(CompareOptions), _survey(view), progress
    )


def _seconds(view: View) -> float:
    return expected_seconds(view.dataset, view.selection, view.options(CompareOptions))


def comparison(view: View) -> Comparison:
    return view.slow(compare_models, *_inputs(view), seconds=_seconds(view))


def _with_models(view: View) -> Comparison:
    result = comparison(view)
    if not result.running:
        raise InputError("This needs a model that can run.")
    return result


def _records(view: View) -> Records:
    return select(view.dataset, view.selection, needs_ustar=PAGE.needs_ustar(view))[1]


def _from_fits(view: View, function: Callable[..., T], **inputs: float) -> T:
    """A result of the selected records and the fitted models."""

    def compute() -> T:
        return function(_records(view), curves.fitted_models(comparison(view)), **inputs)

    return view.cached(function.__name__, compute, *_inputs(view), *inputs.values())


def _profile(view: View) -> Figure:
    display = view.options(Display)
    profile = _from_fits(view, curves.mean_profile, scaled=display.scaled)
    return figures.profile_figure(profile, log=display.log, scaled=display.scaled)


def _errors(view: View) -> Figure:
    return figures.error_figure(_with_models(view), log=view.options(Display).log)


def _shear(view: View) -> Figure:
    shear = _from_fits(view, curves.shear)
    return figures.shear_figure(shear, comparison(view).heights, log=view.options(Display).log)


def _scatter(view: View) -> Figure:
    pairs = _from_fits(view, curves.sampled_pairs, most=_DRAWN_POINTS)
    return figures.scatter_figure(pairs, _with_models(view))


def _gryning(view: View) -> Figure:
    display = view.options(Display)
    classes = _from_fits(view, curves.class_profiles, scaled=display.scaled)
    return figures.gryning_figure(classes, log=display.log)


def _classes(view: View) -> Figure:
    display = view.options(Display)
    classes = _from_fits(view, curves.class_profiles, scaled=display.scaled)
    return figures.class_figure(classes, log=display.log, scaled=display.scaled)


def _record(view: View) -> Figure:
    display = view.options(Display)
    one = _from_fits(view, curves.one_record, number=display.record, scaled=display.scaled)
    return figures.record_figure(one, log=display.log, scaled=display.scaled)


def hold_contests(view: View, progress: Progress) -> Winners:
    return winners(_records(view), comparison(view), progress)


def _winners(view: View) -> Table:
    result = _with_models(view)
    return tables.winners_table(
        view.slow(hold_contests, *_inputs(view), seconds=2 + 4 * _seconds(view)), result
    )


def _ranking(view: View) -> Table:
    return tables.ranking_table(comparison(view))


def _scores(view: View) -> Table:
    return tables.scores_table(_with_models(view))


def _breakdown(view: View) -> Table:
    display = view.options(Display)
    return tables.breakdown_table(_with_models(view), display.by, display.score)


def _methods(view: View) -> str:
    running = comparison(view).running
    names = [
        f"{MODELS[key].name} ({'u∗' if MODELS[key].has_ustar else 'scale'} {one.ustar})"
        for key, one in running.items()
    ]
    return f"Models: {listed(names)}" if names else ""


def modelled_speeds(dataset: Dataset, options: Mapping[str, Any]) -> pd.DataFrame:
    """Each model's speeds, with a row for every record of the dataset."""
    view = PAGE.view(dataset, options)
    records, result = _records(view), comparison(view)
    speeds = curves.modelled_speeds(records, curves.fitted_models(result))
    values = np.full((len(speeds) * records.heights.size, len(view.dataset)), np.nan)
    values[:, records.rows] = np.reshape(list(speeds.values()), (-1, len(records)))
    columns = pd.MultiIndex.from_product(
        [list(speeds), records.heights.tolist()], names=["model", "height_m"]
    )
    return pd.DataFrame(values.T, time_index(view.dataset), columns)


PAGE = Page(
    name="compare",
    options=CompareOptions,
    display=Display,
    results=lambda view: comparison(view).to_dict(),
    needs_ustar=lambda view: view.options(CompareOptions).needs_ustar,
    uses_buildings=True,
    settings=_methods,
    verdict=lambda view: comparison(view).verdict,
    printed=("ranking",),
    exhibits={
        "profile": Exhibit("Observed and modelled profile", _profile, "comparison#mean-profiles"),
        "ranking": Exhibit("Ranking", _ranking, "comparison#ranking"),
        "errors": Exhibit("Error by height", _errors, "comparison#scores"),
        "shear": Exhibit("Each model’s φₘ by height", _shear, "comparison#shear"),
        "scatter": Exhibit("Modelled against observed", _scatter, "comparison#scores"),
        "gryning": Exhibit(
            "Gryning’s profile against surface-layer theory",
            _gryning,
            "comparison#stability-classes",
        ),
        "classes": Exhibit(
            "The models in each stability class", _classes, "comparison#stability-classes"
        ),
        "winners": Exhibit("The winner by sector and stability", _winners, "comparison#winners"),
        "record": Exhibit("One record", _record, "comparison#models"),
        "breakdown": Exhibit("Scores, split", _breakdown, "comparison#scores"),
        "scores": Exhibit("Every score", _scores, "comparison#scores"),
    },
)
