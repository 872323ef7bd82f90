"""The Validation page: its exhibits, and what it declares of its analysis."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from ...analysis.options import Options, Setting, Situation, need
from ...analysis.robustness import Robustness
from ...analysis.selection.doubts import Used
from ...analysis.selection.options import Binning
from ...analysis.validation import advice, doubts, methods_paragraph, verdict
from ...analysis.validation.classes import SORTINGS, SortedBy
from ...analysis.validation.options import Candidates, ValidationOptions
from ...analysis.validation.result import Validation
from ...components.figure import Axis, Figure
from ...components.table import Table
from ...components.validation import figures, tables
from ..advice.report import with_advice
from ..advice.robustness import repetition
from ..frame.options import tab_option
from ..frame.page import Analysis, Exhibit, Page, Probe
from ..frame.slow import Slow, Work
from ..frame.view import View
from . import results
from .results import validation
from .sides import instruments_left_out, patterns_in_own_file, reference_case, taken_apart


class ValidationDisplay(Options):
    tab: Literal[
        "scatter", "shape", "direction", "sector", "hour", "speed", "stability", "clock"
    ] = tab_option("scatter")


@Slow
def robustness(view: View) -> Work[Robustness]:
    validation(view)  # Without a result there is nothing to repeat, and no job is started.
    return repetition(PAGE, view)


def _used(view: View) -> Used:
    found = validation(view)
    heights = np.unique(np.concatenate([one.matched.reference_heights for one in found.judged]))
    return Used(found.reference_rows, heights, None)


def _data_sentences(view: View) -> str:
    sentences = methods_paragraph.data_sentences(validation(view))
    return " ".join([*map(str, instruments_left_out(view)), *sentences])


def _sets_faults_aside(situation: Situation, setting: Setting) -> str | None:
    if situation.options(ValidationOptions).keep_faults:
        return None
    return "the reference’s faulty values are set aside here in any case"


def _picks_own_columns(situation: Situation, setting: Setting) -> str | None:
    if setting.entry in situation.options(Candidates).candidate and (
        setting.entry not in situation.in_own_file
    ):
        return "that candidate is not the reference’s own dataset"
    return None


_ANALYSIS = Analysis(
    verdict=lambda view: verdict.verdict(validation(view)),
    doubts=lambda view: doubts.of_validation(validation(view)),
    checks=lambda view: doubts.checks(validation(view)),
    methods=lambda view: methods_paragraph.method_sentences(validation(view)),
    probe=Probe(
        headline=lambda varied, view: advice.headline(validation(varied), validation(view)),
        rule=advice.AGREEMENT,
        axis=Axis("Bias", "m/s"),
        variations=lambda view: advice.other_choices(
            validation(view), view.options(ValidationOptions), view.selection
        ),
        seconds_per_point=5e-7,
        result=robustness,
        marks=(0.0,),
    ),
    used=_used,
    needs={
        "clean": _sets_faults_aside,
        "allow-gaps": need(lambda situation: False, "each height is compared by itself"),
        "instrument": _picks_own_columns,
    },
    situation=lambda view, situation: replace(
        situation, in_own_file=tuple(patterns_in_own_file(view))
    ),
)


def _of_result(build: Callable[[Validation], Figure | Table]) -> Callable[[View], Figure | Table]:
    return lambda view: build(validation(view))


def _by_class(sorting: SortedBy) -> Iterator[tuple[str, Exhibit]]:
    """The figure and the table of the scores by sector, hour, speed or stability."""

    def build(draw: Callable[..., Figure | Table], view: View) -> Figure | Table:
        return draw(validation(view), sorting, view.options(Binning).compass)

    exhibit = partial(Exhibit, method=_SCORES, by_stability=sorting == "stability")
    figure = partial(build, figures.class_figure)
    yield f"validation-{sorting}", exhibit(f"Errors by {sorting}", figure)
    table = partial(build, tables.class_table)
    yield f"validation-{sorting}-scores", exhibit(f"Scores by {sorting}", table)


_SCORES = "validation#scores"
_PROFILE = "validation#the-profile-itself"

_EXHIBITS = {
    "validation-profiles": Exhibit(
        "Mean profiles, and the bias by height", _of_result(figures.profiles_figure), _PROFILE
    ),
    "validation-ranking": Exhibit(
        "The candidates, ranked", _of_result(tables.ranking_table), "validation#several-candidates"
    ),
    "validation-heights": Exhibit("Scores by height", _of_result(tables.heights_table), _SCORES),
    "validation-scatter": Exhibit(
        "One against the other", _of_result(figures.scatter_figure), _SCORES
    ),
    "validation-regressions": Exhibit("Regressions", _of_result(tables.lines_table), _SCORES),
    "validation-shape": Exhibit(
        "Shear and veer", _of_result(tables.shape_table), _PROFILE, by_stability=True
    ),
    "validation-shear": Exhibit("Shear by hour", _of_result(figures.shear_figure), _PROFILE),
    "validation-directions": Exhibit(
        "Errors of the direction", _of_result(tables.directions_table), _SCORES
    ),
    **{name: exhibit for sorting in SORTINGS for name, exhibit in _by_class(sorting)},
    "validation-clock": Exhibit(
        "Is a clock off?", _of_result(figures.clock_figure), "validation#the-clock"
    ),
}

PAGE: Page = with_advice(
    Page(
        name="validate",
        options=(Candidates, ValidationOptions),
        display=ValidationDisplay,
        results=results.numbers,
        exhibits={
            name: one._replace(further_datasets="candidate") for name, one in _EXHIBITS.items()
        },
        analysis=_ANALYSIS,
        fewest_heights=1,
        files={"tables/matched.csv": results.matched_csv},
        printed=(
            "validation-ranking",
            "validation-heights",
            "validation-regressions",
            "validation-directions",
            "validation-shape",
        ),
        further=_data_sentences,
        case=reference_case,
        taken_apart=taken_apart,
    )
)
