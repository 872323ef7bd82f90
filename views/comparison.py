"""Which model fits? The results, figures and tables of the Profiles page."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
import pandas as pd
from pydantic import Field

from ..analysis.buildings.wedges import Site, Survey
from ..analysis.comparison import curves
from ..analysis.comparison.compare import compare_records, expected_bytes, expected_seconds
from ..analysis.comparison.models import MODELS
from ..analysis.comparison.options import CompareOptions
from ..analysis.comparison.result import Comparison
from ..analysis.comparison.winners import Winners, winners
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.footprint.options import FootprintOptions
from ..analysis.options import Options, Several, one_of
from ..analysis.progress import Progress
from ..analysis.selection.options import Height, Selection
from ..analysis.selection.records import Records
from ..analysis.statistics.scores import SCORES
from ..analysis.text import metres
from ..analysis.trust import Reason
from ..components.comparison import figures, methods, tables
from ..components.figure import Figure
from ..components.table import Table
from ..data.formats.native import time_index
from . import buildings
from .advice.questions import COMPARISON
from .buildings import building_inputs, survey_of
from .page import Exhibit, Page
from .view import View

T = TypeVar("T")

_DRAWN_POINTS = 1200
_FAR = 2
"""A height over this many times the top one is far above the mast."""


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
    options = view.options(CompareOptions)
    return compare_records(*PAGE.select(view), options, _survey(view), progress)


def _cost(view: View) -> tuple[float, float]:
    """Seconds and megabytes."""
    work = view.dataset, view.selection, view.options(CompareOptions)
    return expected_seconds(*work), expected_bytes(*work) / 1e6


def comparison(view: View) -> Comparison:
    seconds, megabytes = _cost(view)
    return view.slow(compare_models, *_inputs(view), seconds=seconds, megabytes=megabytes)


def _with_models(view: View) -> Comparison:
    result = comparison(view)
    if not result.running:
        raise InputError("This needs a model that can run.")
    return result


def _records(view: View) -> Records:
    return PAGE.select(view)[1]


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
    result, (seconds, megabytes) = _with_models(view), _cost(view)
    found = view.slow(hold_contests, *_inputs(view), seconds=2 + 4 * seconds, megabytes=megabytes)
    return tables.winners_table(found, result)


def _ranking(view: View) -> Table:
    return tables.ranking_table(comparison(view))


def _scores(view: View) -> Table:
    return tables.scores_table(_with_models(view))


def _breakdown(view: View) -> Table:
    display = view.options(Display)
    return tables.breakdown_table(_with_models(view), display.by, display.score)


def _methods(view: View) -> list[str]:
    of_survey = buildings.survey_methods(view) if _uses_survey(view) else ()
    return [*methods.sentences(comparison(view)), *of_survey]


def _reasons(view: View) -> list[Reason]:
    return [*comparison(view).reasons, *(buildings.reasons(view) if _uses_survey(view) else ())]


def _idle(view: View) -> dict[str, str]:
    idle, site = dict(comparison(view).idle), view.options(Site).to_query()
    if _uses_survey(view) and view.buildings and site.get("weighting"):
        idle.pop("zi", None)
    elif "weighting" not in site:
        unweighted = view.options(FootprintOptions).to_query().keys() - {"zi"}
        idle |= dict.fromkeys(sorted(unweighted), "the buildings are not weighted by a footprint")
    if not _uses_survey(view):
        unused = [*site, *["buildings"] * (view.buildings is not None)]
        return idle | dict.fromkeys(unused, "no model from buildings is chosen")
    return idle | dict.fromkeys(() if view.buildings else site, "no file of buildings is given")


class Targets(Options):
    at_heights: Several[Height] = Field((), description="Heights in m, measured or not.")


def modelled_speeds(dataset: Dataset, options: Mapping[str, Any]) -> pd.DataFrame:
    """Each model's speeds, with a row for every record of the dataset.

    They stand at `at_heights`, or else at `heights`. Those of `heights` that were measured are
    fitted, or the default ones if they are under two. `attrs["flags"]` has what to beware of.
    """
    options = {key: value for key, value in options.items() if value is not None}
    own = {key: options.pop(key) for key in list(options) if Targets.owns(key)}
    listed = Selection.checked({"heights": options.get("heights", ())}).heights
    wanted = Targets.checked(own).at_heights
    if len(measured := [z for z in listed if z in dataset["ws"]]) < len(listed):
        options["heights"], wanted = measured if len(measured) > 1 else None, wanted or listed
    view = PAGE.view(dataset, options)
    records, result = _records(view), comparison(view)
    heights = np.sort(wanted) if wanted else records.heights
    speeds = curves.modelled_speeds(records, curves.fitted_models(result), heights)
    values = np.full((len(speeds) * heights.size, len(dataset)), np.nan)
    values[:, records.rows] = np.reshape(list(speeds.values()), (-1, len(records)))
    columns = pd.MultiIndex.from_product(
        [list(speeds), heights.tolist()], names=["model", "height_m"]
    )
    frame, top = pd.DataFrame(values.T, time_index(dataset), columns), records.heights[-1]
    frame.attrs["flags"] = []
    if (far := heights[heights > _FAR * top]).size:
        frame.attrs["flags"] = [f"Far above the top height of the fit, {top:g} m: {metres(far)}."]
    return frame


PAGE = Page(
    name="compare",
    options=CompareOptions,
    display=Display,
    results=lambda view: comparison(view).to_dict(),
    needs_ustar=lambda view: view.options(CompareOptions).needs_ustar_in(view.selection),
    uses_buildings=True,
    settings=lambda view: methods.caption(comparison(view)),
    methods=_methods,
    reasons=_reasons,
    more_options=(FootprintOptions,),
    idle=_idle,
    advice=COMPARISON,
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
            by_stability=True,
        ),
        "classes": Exhibit(
            "The models in each stability class",
            _classes,
            "comparison#stability-classes",
            by_stability=True,
        ),
        "winners": Exhibit(
            "The winner by sector and stability", _winners, "comparison#winners", by_stability=True
        ),
        "record": Exhibit("One record", _record, "comparison#models"),
        "breakdown": Exhibit("Scores, split", _breakdown, "comparison#scores", by_stability=True),
        "scores": Exhibit("Every score", _scores, "comparison#scores"),
    },
)
