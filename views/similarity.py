"""Physics or self-correlation? The results, figures and tables of the Flux–gradient page."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field

from ..analysis.errors import EmptySelectionError
from ..analysis.findings import Doubt
from ..analysis.options import Options, Several, one_of
from ..analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ..analysis.progress import Progress
from ..analysis.similarity import groups, sensitivity
from ..analysis.similarity.doubts import doubts
from ..analysis.similarity.fixed_ustar import LARGEST_ZETA, REFERENCES
from ..analysis.similarity.gradients import GRADIENTS
from ..analysis.similarity.options import Side, SimilarityOptions
from ..analysis.similarity.result import Similarity, Tests, shuffle_sides, similarity
from ..analysis.similarity.shear import Level, level_of
from ..analysis.similarity.shuffling import expected_seconds
from ..analysis.similarity.verdict import verdict
from ..analysis.text import listed
from ..analysis.verdict import Verdict
from ..components.figure import Figure
from ..components.similarity import supporting, tables
from ..components.similarity.fixed_ustar import fixed_ustar_figure
from ..components.similarity.relation import Layers, histogram_figure, relation_figure
from ..components.table import Table
from . import site
from .advice.questions import SIMILARITY, displacement
from .page import Exhibit, Page
from .view import PendingError, View

T = TypeVar("T")


class Display(Options):
    side: Literal["auto", Side, "both"] = Field(
        "auto", description="Which records to show. Auto is the stable ones, if there are any."
    )
    axes: Literal["log", "linear"] = Field("log", description="The scale of both axes.")
    functions: Several[Annotated[str, one_of(STABILITY_FUNCTIONS)]] = Field(
        ("businger", "beljaars-holtslag"), description="The stability functions to draw."
    )
    split: Literal["none", groups.Split] = Field("none", description="What to colour points by.")
    overlay: bool = Field(True, description="Draw the curve that shuffled data give.")
    cloud: bool = Field(False, description="Draw one shuffled data set beside the real one.")
    tab: Literal["tables", "functions", "methods", "displacement", "fluxes", "record"] = "tables"
    record: int = Field(1, ge=1, description="Which of the records with a point, counted from 1.")


def result(view: View) -> Similarity:
    options = view.options(SimilarityOptions)
    return view.cached(
        "similarity", lambda: similarity(view.dataset, view.selection, options), options
    )


def _level(view: View) -> Level:
    return level_of(view.dataset, view.selection, view.options(SimilarityOptions))


def shown_sides(view: View) -> list[Side]:
    present, wanted = list(result(view).sides), view.options(Display).side
    if wanted in ("auto", "both"):
        return present if wanted == "both" else present[:1]
    if wanted not in present:
        raise EmptySelectionError(
            f"No selected record is {wanted}: all are {present[0]}.", ("side",)
        )
    return [wanted]


def shuffle_tests(view: View, progress: Progress) -> Tests:
    return shuffle_sides(_level(view), view.options(SimilarityOptions), progress)


def _tests(view: View) -> Tests:
    found = result(view)
    seconds = expected_seconds(found.records, found.options)
    return view.slow(shuffle_tests, found.options, seconds=seconds)


def _verdict(view: View) -> Verdict:
    """It does not wait for the shuffling. A second side that is shown follows the first."""
    found, tests = result(view), {}
    with suppress(PendingError):
        tests = _tests(view)
    first, *others = (verdict(found, side, tests.get(side)) for side in shown_sides(view))
    return first._replace(cautions=(*first.cautions, *map(str, others)))


def _reasons(view: View) -> Iterator[Doubt]:
    def estimate_d() -> float | None:
        return next((float(choice.value) for choice in displacement(view)), None)

    return doubts(result(view), shown_sides(view)[0], site.surface(view), estimate_d)


def _results(view: View) -> dict[str, Any]:
    return result(view).to_dict(_tests(view))


def _fixed_ustar(view: View) -> Figure:
    return fixed_ustar_figure([result(view).sides[side] for side in shown_sides(view)])


def _relation(view: View) -> Figure:
    found, display, split = result(view), view.options(Display), None
    if (by := display.split) != "none":
        arguments = (view.dataset, view.selection, found.options, by)
        split = view.cached("split", lambda: groups.split_points(*arguments), found.options, by)
    log = display.axes == "log"
    layers = Layers(shown_sides(view), log, display.functions, display.overlay, display.cloud)
    return relation_figure(found, layers, split)


def shuffle_cases(view: View, progress: Progress) -> list[groups.SectorTests]:
    options, side = view.options(SimilarityOptions), shown_sides(view)[0]
    return groups.tested_cases(view.dataset, view.selection, options, side, progress)


def _cases(view: View) -> list[groups.SectorTests]:
    found, side = result(view), shown_sides(view)[0]
    # Each record is in two rows, and each row is tested in both ways.
    one = expected_seconds(
        found.records, found.options.model_copy(update={"sampling": "replacement"})
    )
    return view.slow(
        shuffle_cases, found.options, side, seconds=found.levels.size * (0.2 + 3 * one)
    )


def _of_side(view: View, name: str, compute: Callable[[Level, SimilarityOptions, Side], T]) -> T:
    options, side = view.options(SimilarityOptions), shown_sides(view)[0]
    return view.cached(name, lambda: compute(_level(view), options, side), options, side)


def _gradients(view: View) -> Figure:
    found = _of_side(view, "methods", sensitivity.compare_methods)
    return supporting.methods_figure(found, view.options(SimilarityOptions).gradient)


def _displacement(view: View) -> Figure:
    effect = _of_side(view, "displacement", sensitivity.displacement_effect)
    return supporting.displacement_figure(effect, view.options(SimilarityOptions).displacement)


def _fluxes(view: View) -> Figure:
    found = _of_side(
        view, "fluxes", lambda level, _, side: sensitivity.fluxes_by_height(level, side)
    )
    return supporting.fluxes_figure(found)


def _richardson(view: View) -> Figure:
    found = _of_side(view, "rf", lambda level, _, side: sensitivity.flux_richardson(level, side))
    functions = view.options(Display).functions
    return supporting.richardson_figure(found, shown_sides(view)[0], functions)


def _record(view: View) -> Figure:
    options, number = view.options(SimilarityOptions), view.options(Display).record
    return supporting.curves_figure(sensitivity.method_curves(_level(view), options, number))


def _histogram(view: View) -> Figure:
    return histogram_figure(_tests(view), shown_sides(view))


def _functions(view: View) -> Table:
    return tables.functions_table(result(view).sides[shown_sides(view)[0]])


def _correlations(view: View) -> Table:
    return tables.correlation_table(_cases(view), result(view).options, shown_sides(view)[0])


def _significance(view: View) -> Table:
    return tables.significance_table(_cases(view), result(view).options, shown_sides(view)[0])


def _variation(view: View) -> Table:
    return tables.variation_table(_cases(view), shown_sides(view)[0])


def _described(view: View) -> str:
    options, functions = view.options(SimilarityOptions), view.options(Display).functions
    parts = [f"Gradient: {GRADIENTS[options.gradient].name}", f"{options.scaling} scaling"]
    parts += [f"d = {options.displacement:g} m"] * bool(options.displacement)
    parts += ["with directional shear"] * options.directional
    parts.append(f"{options.draws:,} shuffled sets by {options.sampling}, seed {options.seed}")
    names = [
        f"{STABILITY_FUNCTIONS[key].name} [@{STABILITY_FUNCTIONS[key].source}]" for key in functions
    ]
    return "; ".join(parts + ([f"stability functions: {listed(names)}"] if names else []))


def _methods(view: View) -> Iterator[str]:
    options, side = view.options(SimilarityOptions), shown_sides(view)[0]
    method, reference = GRADIENTS[options.gradient], STABILITY_FUNCTIONS[REFERENCES[side]]
    scaling = "local fluxes [@nieuwstadt1984]" if options.scaling == "local" else "surface fluxes"
    yield (
        f"dU/dz at {result(view).flux_height:g} m was found by the method “{method.name}” "
        f"[@{method.source}]{', with directional shear' * options.directional}, and scaled with "
        f"{scaling} and d = {options.displacement:g} m."
    )
    yield (
        f"Similarity was tested on the {side} records with |z/Λ| ≤ {LARGEST_ZETA:g} by Huber’s "
        "regression of ln φₘ on ln u∗, its square, and the logarithm of the φₘ of "
        f"@{reference.source}. That last coefficient, k, a statistic of the program’s own, is 0 "
        "under self-correlation alone and 1 under similarity; its 95 % interval is a jackknife "
        "over five blocks of time."
    )
    yield (
        f"Beside it, {options.correlation.capitalize()}’s r was set against that of "
        f"{options.draws:,} shuffled data sets [@klipp2004; @schiavon], and of as many in which "
        f"the series were only rotated against each other (seed {options.seed})."
    )
    if drawn := dict.fromkeys(
        STABILITY_FUNCTIONS[k].source for k in view.options(Display).functions
    ):
        yield f"The functions drawn are those of {listed(f'@{key}' for key in drawn)}."


def _idle(view: View) -> dict[str, str]:
    options, idle = view.options(SimilarityOptions), {}
    if (
        options.scaling == "surface"
        and result(view).flux_height == view.dataset["ustar"].heights[0]
    ):
        idle["scaling"] = "the flux height is the lowest already"
    if options.against == "ri" and "functions" in view.options(Display).to_query():
        idle["functions"] = "no function is drawn against Ri"
    return idle


_TEST, _TABLES = "similarity#the-thesiss-test", "similarity#levels-and-sectors"
_GRADIENTS, _FUNCTIONS = "similarity#gradients", "similarity#stability-functions"
_SUPPORT = "similarity#supporting-views"

PAGE = Page(
    name="similarity",
    options=SimilarityOptions,
    display=Display,
    results=_results,
    needs_ustar=lambda view: True,
    verdict=_verdict,
    reasons=_reasons,
    methods=_methods,
    idle=_idle,
    advice=SIMILARITY,
    settings=_described,
    printed=("functions",),
    exhibits={
        "phi": Exhibit("Dimensionless shear", _relation, "similarity#the-points"),
        "fixed-ustar": Exhibit("At fixed u∗", _fixed_ustar, "similarity#the-test"),
        "shuffled": Exhibit("The thesis’s test: r of shuffled data", _histogram, _TEST),
        "significance": Exhibit("The thesis’s test by level and sector", _significance, _TABLES),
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
