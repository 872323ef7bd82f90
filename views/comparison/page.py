"""The Profiles page: its exhibits, and what it declares of its analysis."""

from collections.abc import Iterator
from dataclasses import replace

from ...analysis.buildings.morphometry import Buildings
from ...analysis.buildings.terrain_classes import TerrainClasses
from ...analysis.buildings.wedges import Site
from ...analysis.checklist import Check, check
from ...analysis.comparison import advice, curves
from ...analysis.comparison.models import MODELS, Shortcut
from ...analysis.comparison.models.settings import read_by_a_model
from ...analysis.comparison.options import CompareOptions, figure_changes_a_model
from ...analysis.comparison.ranking import Ranking
from ...analysis.comparison.shear import median_shear
from ...analysis.errors import InputError
from ...analysis.findings import Doubt
from ...analysis.footprint.options import FootprintOptions
from ...analysis.groups.options import Grouping
from ...analysis.groups.result import SideBySide
from ...analysis.options import Situation, need
from ...analysis.options.effects import PageNeeds
from ...analysis.robustness import Headline, Robustness
from ...analysis.roughness.doubts import checks_for_changes, of_changes
from ...analysis.selection.log_layer import no_log_layer
from ...analysis.selection.suggestion import Choice
from ...analysis.verdict import Verdict
from ...components.comparison import figures, methods, tables
from ...components.figure import Axis, Figure
from ...components.table import Table
from ..advice.report import with_advice
from ..advice.robustness import repetition
from ..buildings import results as buildings
from ..frame.estimate import displacement_of_site, steadiness_of_site
from ..frame.page import Analysis, Exhibit, Page, Probe
from ..frame.slow import Slow, Work
from ..frame.view import View
from ..groups.page import with_groups
from ..groups.results import comparing
from . import results
from .groups import COMPARABLE
from .results import ProfilesDisplay, comparison, comparison_with_models, from_fits

_DRAWN_POINTS = 1200


def _profile(view: View) -> Figure:
    if comparison(view).heights.size == 1:
        pairs = _scatter(view)
        return replace(pairs, note=f"One height has no profile to draw. {pairs.note}")
    display = view.options(ProfilesDisplay)
    profile = from_fits(view, curves.mean_profile, scaled=display.scaled)
    return figures.profile_figure(profile, comparison(view), log=display.log, scaled=display.scaled)


def _verdict(view: View) -> Verdict:
    """With a caution if the main figure seems to speak for another model than the winner."""
    found = comparison(view)
    if not found.order or len(found.ranking.leaders) > 1 or found.heights.size == 1:
        return found.verdict
    # A model with one shape for all records wins by the mean profile, so this work is spared.
    if Shortcut.SHARED_SHAPE in found.models[found.ranking.best].candidate.model.shortcuts:
        return found.verdict
    closer = curves.closer_to_means(from_fits(view, curves.mean_profile, scaled=False), found)
    if closer is None:
        return found.verdict
    return found.verdict._replace(cautions=(str(closer), *found.verdict.cautions))


def _errors(view: View) -> Figure:
    return figures.error_figure(comparison_with_models(view), log=view.options(ProfilesDisplay).log)


def _shear(view: View) -> Figure:
    if comparison(view).heights.size < 2:
        raise InputError("The shear needs wind speed at two heights.")
    shear = from_fits(view, median_shear)
    return figures.shear_figure(
        shear, comparison(view).heights, log=view.options(ProfilesDisplay).log
    )


def _scatter(view: View) -> Figure:
    pairs = from_fits(view, curves.sampled_pairs, most=_DRAWN_POINTS)
    return figures.scatter_figure(pairs, comparison_with_models(view))


def _gryning(view: View) -> Figure:
    display = view.options(ProfilesDisplay)
    classes = from_fits(view, curves.class_profiles, scaled=display.scaled)
    return figures.gryning_figure(classes, log=display.log)


def _classes(view: View) -> Figure:
    display = view.options(ProfilesDisplay)
    classes = from_fits(view, curves.class_profiles, scaled=display.scaled)
    return figures.class_figure(classes, log=display.log, scaled=display.scaled)


def _record(view: View) -> Figure:
    display = view.options(ProfilesDisplay)
    one = from_fits(view, curves.one_record, number=display.record, scaled=display.scaled)
    return figures.record_figure(one, log=display.log, scaled=display.scaled)


def _require_log_layer(view: View) -> None:
    cause = no_log_layer(PAGE.filtered(view))
    if cause:
        raise InputError(f"No model is ranked: {cause.clause()}.")


def _winners(view: View) -> Table:
    _require_log_layer(view)
    result = comparison_with_models(view)
    return tables.winners_table(results.winners_by_cell(view), result)


def _ranking(view: View) -> Table:
    return tables.ranking_table(comparison(view))


def _scores(view: View) -> Table:
    return tables.scores_table(comparison_with_models(view))


def _breakdown(view: View) -> Table:
    display = view.options(ProfilesDisplay)
    return tables.breakdown_table(comparison_with_models(view), display.by, display.score)


def _methods(view: View) -> Iterator[str]:
    yield from methods.sentences(comparison(view))
    if view.options(CompareOptions).uses_buildings:
        yield from buildings.survey_methods(view)


def _doubts(view: View) -> Iterator[Doubt]:
    yield from comparison(view).doubts
    yield from of_changes(steadiness_of_site(view.case), is_sea=view.case.surface.is_sea)
    if view.options(CompareOptions).uses_buildings:
        yield from buildings.doubts_of(view)


def _checks(view: View) -> Iterator[Check]:
    yield Check("log-layer")
    yield from checks_for_changes(steadiness_of_site(view.case))
    yield check("held-out-days", (comparison(view).ranking.basis != "in-sample", "few-days"))


def _further_model(view: View) -> Iterator[Choice]:
    if "models" in view.query:
        return
    case = view.case
    mast = case.filtered(needs_ustar=False, fewest_heights=1).mast
    d = 0.0
    if case.surface.height is None:
        d = displacement_of_site(case)
    yield from advice.further_model(mast, case.surface, d)


def _contested_ranking(view: View) -> Ranking:
    _require_log_layer(view)
    ranking = results.ranking(view)
    if len(ranking.standings) < 2:
        raise InputError("This needs two models that can be ranked.")
    return ranking


def _headline(view: View, original: View) -> Headline:
    ranking = _contested_ranking(view)
    return advice.headline(ranking, _contested_ranking(original), view.options(CompareOptions))


@Slow
def compared(view: View) -> Work[SideBySide]:
    return comparing(PAGE, COMPARABLE, view)


@Slow
def robustness(view: View) -> Work[Robustness]:
    return repetition(PAGE, view)


def _has_building_model(situation: Situation) -> bool:
    return any(MODELS[key].from_buildings for key in situation.models)


def _weights_buildings(situation: Situation) -> bool:
    return _has_building_model(situation) and buildings.is_weighted(situation)


NEEDS: PageNeeds = {
    Buildings: figure_changes_a_model,
    TerrainClasses: read_by_a_model,
    Site: need(_has_building_model, "no model from buildings is chosen"),
    FootprintOptions: need(_weights_buildings, "the buildings are not weighted by a footprint"),
}
"""On a page that fits models, the options about the surroundings matter only through a model."""

_ANALYSIS = Analysis(
    verdict=_verdict,
    doubts=_doubts,
    methods=_methods,
    checks=_checks,
    wanted=advice.WANTED,
    choices=_further_model,
    probe=Probe(
        headline=_headline,
        rule=advice.AGREEMENT,
        axis=Axis("The best model’s error over its closest rival’s", log=True),
        variations=lambda view: advice.other_contests(view.options(CompareOptions)),
        seconds_per_point=5e-7,
        result=robustness,
        marks=(1,),
    ),
    needs=NEEDS,
    situation=lambda view, situation: replace(situation, models=results.models_in_use(view)),
)

_WITHOUT_GROUPS = with_advice(
    Page(
        name="compare",
        options=(CompareOptions, FootprintOptions, Site, Grouping),
        display=ProfilesDisplay,
        results=lambda view: comparison(view).to_dict(),
        analysis=_ANALYSIS,
        needs_ustar=lambda view: view.options(CompareOptions).needs_ustar_in(view.selection),
        one_height_will_do=lambda view: results.one_height_will_do(view.case),
        described=lambda view: methods.caption(comparison(view)),
        printed=("ranking",),
        exhibits={
            "profile": Exhibit(
                "Observed and modelled profile", _profile, "comparison#mean-profiles"
            ),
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
                "The winner by sector and stability",
                _winners,
                "comparison#winners",
                by_stability=True,
            ),
            "record": Exhibit("One record", _record, "comparison#models"),
            "breakdown": Exhibit(
                "Scores, split", _breakdown, "comparison#scores", by_stability=True
            ),
            "scores": Exhibit("Every score", _scores, "comparison#scores"),
        },
    )
)
PAGE: Page = with_groups(_WITHOUT_GROUPS, COMPARABLE, compared, robustness)
