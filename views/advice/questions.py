"""The advice of the pages that compare models, test similarity and estimate roughness."""

from collections.abc import Iterator

import numpy as np

from ...analysis.comparison.compare import leaders
from ...analysis.comparison.models import DEFAULT_MODELS, MODELS
from ...analysis.comparison.options import CompareOptions
from ...analysis.comparison.ranking import Ranking
from ...analysis.errors import InputError
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.robustness import Headline, Variation
from ...analysis.roughness.estimate import Estimate
from ...analysis.roughness.estimator import Estimator
from ...analysis.roughness.one_sonic import D_OVER_H
from ...analysis.roughness.options import RoughnessOptions
from ...analysis.selection.doubts import Used
from ...analysis.selection.suggestion import Choice, Question
from ...analysis.similarity.findings import NoSimilarityTest
from ...analysis.similarity.fixed_ustar import LARGEST_ZETA, FixedUstar, fixed_ustar
from ...analysis.similarity.gradients import GRADIENTS
from ...analysis.similarity.options import SIDES, SimilarityOptions
from ...analysis.similarity.shear import level_of
from ...analysis.text import decimals, exact, listed, significant
from ...components.figure import Axis
from .. import estimate, site
from ..buildings import survey_of
from ..view import View
from . import Advice, Probe

_CALMS = "In weaker winds the anemometers are unreliable and the flow is unsteady."
_SAME_Z0 = 1.5
_NARROWING = ("heights", "flux-height", "zeta", "min-speed", "exclude-dates", "exclude-sector")


def _other_functions(view: View) -> Iterator[Variation]:
    for key in ("dyer", "businger-hogstrom", "beljaars-holtslag"):
        yield Variation("ψₘ", f"ψₘ of {STABILITY_FUNCTIONS[key].name}", {"psi": key})


def _displacement_height(view: View) -> float:
    """The estimate's, from all records and heights, to two digits."""
    return float(f"{estimate.estimates(view.without(_NARROWING)).whole.basis.d:.2g}")


def _further_model(view: View) -> Iterator[Choice]:
    if "models" in view.query:
        return
    if not (surface := site.surface(view)).has_canopy:
        if (
            (mast := estimate.selected(view).mast).has_ustar
            and not mast.estimated
            and mast.stability
        ):
            reason = "Otherwise Gryning alone corrects for stability, and could win by that."
            yield Choice("models", ",".join([*DEFAULT_MODELS, "most"]), reason)
        return
    if surface.height is None:
        mast = estimate.selected(view).mast
        lowest = min(mast.heights[0], mast.flux_height or np.inf)
        height = min(_displacement_height(view) / D_OVER_H, lowest / 1.25)
        if height < 1:
            return
        reason = "A guess, from the d that the wind gives, for the model below. State it if known."
        yield Choice("canopy-height", f"{float(f'{height:.2g}'):g}", reason)
    reason = "Just above a canopy the wind departs from the log law."
    yield Choice("models", ",".join([*DEFAULT_MODELS, "roughness-sublayer"]), reason)


def _ranking(view: View) -> Ranking:
    options = view.options(CompareOptions)
    survey = survey_of(view) if any(MODELS[key].from_buildings for key in options.models) else None
    ranking = view.cached(
        "leaders",
        lambda: leaders(view.dataset, view.selection, options, survey, view.progress),
        options,
        repr(survey),
    )
    if len(ranking.standings) < 2:
        raise InputError("This needs two models that can be ranked.")
    return ranking


def _best_model(view: View, original: View) -> Headline:
    ranking, best = _ranking(view), next(iter(_ranking(original).standings))
    scores = {key: one.scores[ranking.score] for key, one in ranking.standings.items()}
    own = scores.pop(best, np.nan)
    names = [MODELS[key].name for key in ranking.leaders]
    text = f"{listed(names)} tied" if len(names) > 1 else f"{names[0]} as the best"
    return Headline(text, own / max(min(scores.values()), 1e-12), best in ranking.leaders)


def _other_contests(view: View) -> Iterator[Variation]:
    other = "rp" if view.options(CompareOptions).rank_by == "rmse" else "rmse"
    yield Variation("score", f"ranked by {other.upper()}", {"rank-by": other})
    yield Variation("source of u∗", "u∗ fitted to each profile", {"ustar": "fitted"})
    yield Variation("source of u∗", "u∗ from the lowest speed", {"ustar": "reference"})
    if "most" in view.options(CompareOptions).models:
        yield from _other_functions(view)


COMPARISON = Advice(
    Question(
        speeds=(3, 2, 1),
        why_speed=_CALMS,
        zetas=(0.1, 0.2, 0.5),
        why_zeta="Most of the models describe neutral air, so far from it the contest is unfair.",
    ),
    _further_model,
    Probe(
        _best_model,
        "the best model is still the best, or tied with it",
        Axis("The best model’s error over its closest rival’s", log=True),
        _other_contests,
        seconds_per_point=5e-7,
        marks=(1,),
    ),
)


def displacement(view: View) -> Iterator[Choice]:
    d = _displacement_height(view) if site.surface(view).has_canopy else 0
    if 0 < d < estimate.selected(view).mast.heights[0]:
        reason = "Over a canopy, heights count from d, here as the Roughness page estimates it."
        yield Choice("displacement", exact(d), reason)


def _gradient_choices(view: View) -> Iterator[Choice]:
    yield from displacement(view)
    if estimate.selected(view).mast.heights.size == 2:
        yield Choice("gradient", "log-difference", "Two anemometers allow only a difference.")


def _fixed(view: View) -> FixedUstar:
    options, wanted = view.options(SimilarityOptions), view.query.get("side")

    def compute() -> FixedUstar | NoSimilarityTest:
        points = level_of(view.dataset, view.selection, options).points
        present = [side for side in SIDES if len(points.on(side))]
        side = present[-1] if wanted == "unstable" else present[0]
        return fixed_ustar(points.on(side), side, view.dataset.time)

    if isinstance(found := view.cached("k", compute, options, wanted or ""), NoSimilarityTest):
        raise InputError(str(found))
    return found


def _finding(view: View, original: View) -> Headline:
    found = _fixed(view)
    text = f"k = {decimals(found.k, 2)}, {found.finding}"
    return Headline(text, found.k, found.finding == _fixed(original).finding, found.interval)


def _other_gradients(view: View) -> Iterator[Variation]:
    for key, method in GRADIENTS.items():
        yield Variation("gradient method", method.name, {"gradient": key})
    if d := view.options(SimilarityOptions).displacement:
        for other in (float(f"{d * by:.2g}") for by in (0.75, 1.25)):
            yield Variation("d", f"d = {other:g} m", {"displacement": exact(other)})


SIMILARITY = Advice(
    Question(
        speeds=(3, 2, 1),
        why_speed="In weaker winds the gradient is lost in the anemometers’ errors.",
        zetas=(LARGEST_ZETA,),
        why_zeta="Beyond this the turbulence is intermittent, and no function claims to hold.",
        gradient=True,
    ),
    _gradient_choices,
    Probe(_finding, "the finding is the same", Axis("k"), _other_gradients, 4e-7, marks=(0, 1)),
)


def _point(view: View) -> Estimate:
    options = view.options(RoughnessOptions)

    def compute() -> Estimate:
        estimator = Estimator(
            estimate.selected(view), site.surface(view), site.suspects(view), options
        )
        return estimator.point(np.arange(len(view.dataset)))

    if (found := view.cached("point", compute, options)).lack:
        raise InputError(found.lack)
    return found


def _z0(view: View, original: View) -> Headline:
    found = _point(view)
    text = f"z₀ = {significant(found.z0, 2)} m"
    text += f" and d = {significant(found.d, 2)} m" * (found.basis.displacement == "fitted")
    own = _point(original)
    agrees = abs(np.log(found.z0 / own.z0)) <= np.log(_SAME_Z0)
    agrees &= abs(found.d - own.d) <= max(own.d / 3, 2)
    return Headline(text, found.z0, bool(agrees), found.z0_interval)


def _other_estimates(view: View) -> Iterator[Variation]:
    yield from _other_functions(view)
    for limit in (0.05, 0.1, 0.4):
        label = f"|z/L| < {limit:g} at the top"
        yield Variation("stability range", label, {"neutral-limit": exact(limit)})
    for other in (
        float(f"{h * by:.3g}") for by in (0.85, 1.15) if (h := view.selection.canopy_height)
    ):
        yield Variation(
            "canopy height", f"a canopy of {other:g} m", {"canopy-height": exact(other)}
        )


def _estimate_uses(view: View) -> Used:
    whole = estimate.estimates(view).whole
    return Used(whole.rows, np.array(whole.basis.heights), whole.basis.flux_height)


ROUGHNESS = Advice(
    Question(
        speeds=(2, 1),
        why_speed=_CALMS,
        zetas=(0.1, 0.2, 0.5),
        why_zeta="The log law, and with it each profile’s own fit, holds near neutral only.",
    ),
    probe=Probe(
        _z0,
        f"z₀ stays within a factor of {_SAME_Z0:g}, and d within a third or 2 m",
        Axis("z₀", "m", log=True),
        _other_estimates,
        seconds_per_point=1e-7,
    ),
    used=_estimate_uses,
)
