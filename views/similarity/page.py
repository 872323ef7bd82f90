"""The Flux–gradient page: its exhibits, and what it declares of its analysis."""

from collections.abc import Iterator
from contextlib import suppress

from ...analysis.arrays import Array
from ...analysis.findings import Doubt
from ...analysis.groups.options import Grouping
from ...analysis.groups.result import SideBySide
from ...analysis.robustness import Headline, Robustness
from ...analysis.selection.suggestion import Choice
from ...analysis.similarity import advice, methods_paragraph, sensitivity
from ...analysis.similarity.doubts import checks, doubts
from ...analysis.similarity.options import SimilarityOptions
from ...analysis.similarity.result import Tests
from ...analysis.similarity.verdict import verdict
from ...analysis.statistics.intervals import days_in
from ...analysis.verdict import Verdict
from ...components.figure import Axis, Figure
from ...components.similarity import supporting, tables
from ...components.similarity.fixed_ustar import fixed_ustar_figure
from ...components.similarity.relation import Layers, histogram_figure, relation_figure
from ...components.table import Table
from ..advice.report import with_advice
from ..advice.robustness import repetition
from ..frame.estimate import displacement_of_site
from ..frame.page import Analysis, Exhibit, Page, Probe
from ..frame.slow import PendingError, Slow, Work
from ..frame.view import View
from ..groups.page import with_groups
from ..groups.results import comparing
from . import results
from .groups import COMPARABLE
from .results import SimilarityDisplay, main_side, of_main_side, result, shown_sides, tests_by_group


def _fixed_ustar(view: View) -> Figure:
    return fixed_ustar_figure([result(view).sides[side] for side in shown_sides(view)])


def _relation(view: View) -> Figure:
    found, display = result(view), view.options(SimilarityDisplay)
    split = None
    if display.split != "none":
        split = results.split_points(view.case, found.options, display.split)
    log = display.axes == "log"
    layers = Layers(shown_sides(view), log, display.functions, display.overlay, display.cloud)
    overlays = results.overlays(view.case, found.options, layers.sides)
    return relation_figure(found, layers, overlays, split)


def _gradients(view: View) -> Figure:
    found = of_main_side(view, sensitivity.compare_methods, view.options(SimilarityOptions))
    return supporting.methods_figure(found, view.options(SimilarityOptions).gradient)


def _displacement(view: View) -> Figure:
    effect = of_main_side(view, sensitivity.displacement_effect, view.options(SimilarityOptions))
    return supporting.displacement_figure(effect, view.options(SimilarityOptions).displacement)


def _fluxes(view: View) -> Figure:
    found = of_main_side(view, sensitivity.fluxes_by_height)
    return supporting.fluxes_figure(found)


def _richardson(view: View) -> Figure:
    found = of_main_side(view, sensitivity.flux_richardson)
    functions = view.options(SimilarityDisplay).functions
    return supporting.richardson_figure(found, main_side(view), functions)


def _record(view: View) -> Figure:
    options, number = view.options(SimilarityOptions), view.options(SimilarityDisplay).record
    return supporting.curves_figure(
        sensitivity.method_curves(results.level(view.case, options), options, number)
    )


def _histogram(view: View) -> Figure:
    return histogram_figure(results.tests(view), shown_sides(view))


def _functions(view: View) -> Table:
    return tables.functions_table(result(view).sides[main_side(view)])


def _correlations(view: View) -> Table:
    return tables.correlation_table(tests_by_group(view), result(view).options, main_side(view))


def _significance(view: View) -> Table:
    return tables.significance_table(tests_by_group(view), result(view).options, main_side(view))


def _variation(view: View) -> Table:
    return tables.variation_table(tests_by_group(view), main_side(view))


def _verdict(view: View) -> Verdict:
    """It does not wait for the shuffling. A second side that is shown follows the first."""
    found = result(view)
    tests: Tests = {}
    with suppress(PendingError):
        tests = results.tests(view)
    first, *others = (verdict(found, side, tests.get(side)) for side in shown_sides(view))
    return first._replace(cautions=(*first.cautions, *map(str, others)))


def _heights(view: View) -> Array:
    return PAGE.filtered(view).mast.heights


def _doubts(view: View) -> Iterator[Doubt]:
    def usable_d() -> float | None:
        return advice.usable_d(displacement_of_site(view.case), _heights(view))

    days = days_in(view.dataset.starts)
    return doubts(result(view), main_side(view), view.case.surface, usable_d, days)


def _choices(view: View) -> Iterator[Choice]:
    return advice.choices(displacement_of_site(view.case), _heights(view))


def _methods(view: View) -> Iterator[str]:
    found, drawn = result(view), view.options(SimilarityDisplay).functions
    return methods_paragraph.sentences(found, main_side(view), drawn)


def _described(view: View) -> str:
    drawn = view.options(SimilarityDisplay).functions
    return methods_paragraph.caption(view.options(SimilarityOptions), drawn)


def _headline(view: View, original: View) -> Headline:
    return advice.headline(results.test_alone(view), results.test_alone(original))


@Slow
def compared(view: View) -> Work[SideBySide]:
    return comparing(PAGE, COMPARABLE, view)


@Slow
def robustness(view: View) -> Work[Robustness]:
    return repetition(PAGE, view)


_ANALYSIS = Analysis(
    verdict=_verdict,
    doubts=_doubts,
    methods=_methods,
    checks=lambda view: checks(result(view), main_side(view)),
    wanted=advice.WANTED,
    choices=_choices,
    probe=Probe(
        headline=_headline,
        rule=advice.AGREEMENT,
        axis=Axis("k"),
        variations=lambda view: advice.other_gradients(view.options(SimilarityOptions)),
        seconds_per_point=4e-7,
        result=robustness,
        marks=(0, 1),
    ),
)

_TEST, _TABLES = "similarity#the-thesiss-test", "similarity#levels-and-sectors"
_GRADIENTS, _FUNCTIONS = "similarity#gradients", "similarity#stability-functions"
_SUPPORT = "similarity#supporting-views"

_WITHOUT_GROUPS = with_advice(
    Page(
        name="similarity",
        options=(SimilarityOptions, Grouping),
        display=SimilarityDisplay,
        results=lambda view: result(view).to_dict(results.tests(view)),
        analysis=_ANALYSIS,
        needs_ustar=lambda view: True,
        described=_described,
        printed=("functions",),
        exhibits={
            "phi": Exhibit("Dimensionless shear", _relation, "similarity#the-points"),
            "fixed-ustar": Exhibit("At fixed u∗", _fixed_ustar, "similarity#the-test"),
            "shuffled": Exhibit("The thesis’s test: r of shuffled data", _histogram, _TEST),
            "significance": Exhibit(
                "The thesis’s test by level and sector", _significance, _TABLES
            ),
            "correlations": Exhibit("Observed and shuffled correlation", _correlations, _TABLES),
            "variation": Exhibit("Where the self-correlation comes from", _variation, _TABLES),
            "functions": Exhibit("Stability functions against the data", _functions, _FUNCTIONS),
            "methods": Exhibit("Gradient methods against each other", _gradients, _GRADIENTS),
            "displacement": Exhibit(
                "The effect of a wrong displacement height", _displacement, _SUPPORT
            ),
            "fluxes": Exhibit("Fluxes by height", _fluxes, _SUPPORT),
            "richardson": Exhibit("Flux Richardson number", _richardson, _SUPPORT),
            "gradient-curves": Exhibit("One record, by each method", _record, _GRADIENTS),
        },
    )
)
PAGE: Page = with_groups(_WITHOUT_GROUPS, COMPARABLE, compared, robustness)
