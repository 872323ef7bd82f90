"""How φm was formed and tested, for a methods paragraph or a caption. Sources are `@key`."""

from collections.abc import Iterator, Sequence

from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..text import counted, decimals, listed
from .findings import ForcedSlopeSpoiled, with_interval
from .fixed_ustar import LARGEST_ZETA, REFERENCES
from .gradients import GRADIENTS
from .options import Side, SimilarityOptions
from .result import Similarity
from .slope import LINEAR_UP_TO, Slope


def caption(options: SimilarityOptions, drawn: Sequence[str]) -> str:
    """`drawn` are the ids of the stability functions in the figure."""
    parts = [f"Gradient: {GRADIENTS[options.gradient].name}", f"{options.scaling} scaling"]
    if options.displacement:
        parts.append(f"d = {options.displacement:g} m")
    if options.directional:
        parts.append("with directional shear")
    parts.append(f"{options.draws:,} shuffled sets by {options.sampling}, seed {options.seed}")
    if drawn:
        functions = [STABILITY_FUNCTIONS[key] for key in drawn]
        names = listed(f"{function.name} [@{function.source}]" for function in functions)
        parts.append(f"stability functions: {names}")
    return "; ".join(parts)


def slope_sentences(slope: Slope) -> Iterator[str]:
    """The forced line and the free one, with their numbers."""
    yield (
        f"Least squares over the {slope.records:,} records with 0 < z/Λ ≤ {LINEAR_UP_TO:g} gave "
        f"β = {with_interval(slope.beta, slope.interval)} in φₘ = 1 + βz/Λ."
    )
    unbiased = decimals(slope.unbiased_beta, 2)
    if slope.interval is None:
        yield "There were too few days for an interval."
    elif unbiased != decimals(slope.beta, 2):
        yield (
            "That 95 % interval allows for the gradient method’s bias on a log-linear profile, "
            f"without which β would be {unbiased}."
        )
    free = slope.free
    if free is None:
        return
    yield (
        "A free fit of φₘ = φ₀ + βz/Λ gave a neutral limit of "
        f"φ₀ = {with_interval(free.phi_neutral, free.phi_neutral_interval)} and "
        f"β = {with_interval(free.beta, free.beta_interval)}."
    )
    if slope.range:
        low, high = (decimals(end, 2) for end in slope.range)
        yield f"The range of β that holds both fits is {low} to {high}."
    if free.misses_one:
        yield str(ForcedSlopeSpoiled(free.phi_neutral))


def sentences(result: Similarity, side: Side, drawn: Sequence[str]) -> Iterator[str]:
    options = result.options
    flux_height = result.flux_height
    method = GRADIENTS[options.gradient]
    reference = STABILITY_FUNCTIONS[REFERENCES[side]]
    directional = ", with directional shear" if options.directional else ""
    scaling = "local fluxes [@nieuwstadt1984]" if options.scaling == "local" else "surface fluxes"
    yield (
        f"dU/dz at {flux_height:g} m was found by the method “{method.name}” [@{method.source}]"
        f"{directional}, and scaled with {scaling} and d = {options.displacement:g} m."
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
    slope = result.sides[side].slope
    if slope:
        yield from slope_sentences(slope)
    untested = result.untested[side]
    if untested:
        yield (
            f"Beyond |z/L| = {LARGEST_ZETA:g}, {counted(untested.records, f'{side} record')} "
            "entered the figure of φₘ but no test or fit."
        )
    sources = dict.fromkeys(f"@{STABILITY_FUNCTIONS[key].source}" for key in drawn)
    if sources:
        yield f"The functions drawn are those of {listed(sources)}."
