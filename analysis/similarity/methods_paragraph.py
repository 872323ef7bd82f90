"""How φm was formed and tested, for a methods paragraph or a caption. Sources are `@key`."""

from collections.abc import Iterator, Sequence

from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..text import listed
from .fixed_ustar import LARGEST_ZETA, REFERENCES
from .gradients import GRADIENTS
from .options import Side, SimilarityOptions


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


def sentences(
    options: SimilarityOptions, flux_height: float, side: Side, drawn: Sequence[str]
) -> Iterator[str]:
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
    sources = dict.fromkeys(f"@{STABILITY_FUNCTIONS[key].source}" for key in drawn)
    if sources:
        yield f"The functions drawn are those of {listed(sources)}."
