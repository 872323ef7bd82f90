"""How a comparison was made, as a caption and a methods paragraph tell it."""

from collections.abc import Iterator

from ...analysis.comparison.findings import FittedToLength
from ...analysis.comparison.models.parameters import CANOPY
from ...analysis.comparison.result import Comparison, ModelResult
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.statistics.intervals import FEWEST_DAYS
from ...analysis.statistics.scores import SCORES
from ...analysis.text import counted, listed, significant

_SCALES = {
    "measured": "u∗ was {}",
    "layer": "u∗ was the {}",
    "fitted": "the scale (u∗) was fitted record by record",
    "reference": "the scale was taken {}, a height that was not scored",
}
_TESTS = {
    "cross-validation": "by cross-validation over five contiguous blocks of whole days",
    "test-set": "on a separate test set",
    "in-sample": f"in sample, since a fair test takes {FEWEST_DAYS} days",
}


def _named(result: ModelResult, *facts: str) -> str:
    """The model with its source, some `facts`, and which values were held or freed."""
    model = result.candidate.model
    details = list(facts)
    for estimate in result.estimates:
        if estimate.origin in ("fixed", "site"):
            term = estimate.parameter
            details.append(f"{term.symbol} = {significant(estimate.value)} {term.unit}".strip())
    for parameter in model.parameters:
        if parameter.held_at is not None and parameter.key in result.fitted:
            details.append(f"{parameter.symbol} fitted")
    named = f"{model.name} [@{model.source}]" if model.source else model.name
    return f"{named} ({', '.join(details)})" if details else named


def _settings(comparison: Comparison) -> Iterator[str]:
    options = comparison.options
    running = comparison.running
    used = {key for result in running.values() for key in result.candidate.model.settings}
    if "psi" in used and comparison.stability_source:
        yield f"ψₘ after @{STABILITY_FUNCTIONS[options.psi].source}"
    if "gryning-b" in used:
        dropped = ", with the unstable z/zᵢ term" if options.gryning_full else ""
        yield f"b = {options.gryning_b:g} in Gryning’s stable term{dropped}"
    if "zi" in used and options.zi is not None:
        yield f"zᵢ = {options.zi:g} m"


def caption(comparison: Comparison) -> str:
    """The models, each with its source of u∗, and their settings."""
    names = [
        _named(one, f"{'u∗' if one.candidate.model.has_ustar else 'scale'} {one.ustar}")
        for one in comparison.running.values()
    ]
    return "; ".join([f"Models: {listed(names)}", *_settings(comparison)]) if names else ""


def sentences(comparison: Comparison) -> Iterator[str]:
    """The models, and how they were fitted, ranked and given intervals."""
    running = list(comparison.running.values())
    ranking = comparison.ranking
    if not running:
        return
    settings = list(_settings(comparison))
    opening = "The profile models were" if len(running) > 1 else "The profile model was"
    ending = f", with {listed(settings)}" if settings else ""
    yield f"{opening} {listed(map(_named, running))}{ending}."
    if any(one.parameters.get(CANOPY.key, 0) > comparison.heights[0] for one in running):
        yield "Inside the canopy the profile was exponential [@cionco1965; @macdonald2000]."
    by_scale: dict[str, list[str]] = {}
    for one in running:
        scale = _SCALES[one.candidate.source].format(one.ustar)
        by_scale.setdefault(scale, []).append(one.candidate.model.name)
    for scale, names in by_scale.items():
        yield f"For {listed(names) if len(by_scale) > 1 else 'every model'}, {scale}."
    if any(one.fitted for one in running):
        to_length = [one.name for one in running if FittedToLength() in one.flags]
        other = f", but those of {listed(to_length)} to the mean z₀L" if to_length else ""
        yield f"Parameters were fitted by least squares in speed{other}."
    if comparison.no_log_layer:
        yield "The models were not ranked, since the records held no logarithmic layer."
        return
    if ranking.standings:
        yield (
            f"Models were ranked by {SCORES[ranking.score].label} {_TESTS[ranking.basis]}, on the "
            f"{counted(ranking.points, 'point')} at which all were defined."
        )
    if any(standing.intervals for standing in ranking.standings.values()):
        yield (
            "Intervals (95 %) came from a jackknife over five blocks of time, and a model was tied "
            "with the best where the interval of their difference held 0."
        )
    if any(e.interval and e.from_sums is not None for one in running for e in one.estimates):
        yield (
            "A parameter’s interval was widened to hold the estimate from sums over the records, "
            "which random error in the profiles’ scale does not bias."
        )
