"""The options of a flux–gradient analysis."""

from typing import Annotated, Literal

from ..options import BY_ANALYSIS, Scope, Setting, Situation, need, one_of, option
from ..selection.options import Binning
from .gradients import GRADIENTS

Against = Literal["zeta", "rf", "ri"]
Side = Literal["stable", "unstable"]

PARAMETERS: dict[Against, str] = {"zeta": "z/Λ", "rf": "Rf", "ri": "Ri"}
SIDES: dict[Side, int] = {"stable": 1, "unstable": -1}
"""The sign of ζ on each side."""


def _has_a_lower_sonic(situation: Situation) -> bool:
    return bool((situation.ustar_heights < (situation.flux_height or 0)).any())


def _against(setting: Setting) -> str:
    return f"{PARAMETERS[setting.value]} in place of z/Λ as the stability parameter"


class Scaling(Binning):
    """How φm and its stability parameter are formed."""

    gradient: Annotated[str, one_of(GRADIENTS)] = option(
        "log-bessel",
        f"How dU/dz is found: {', '.join(GRADIENTS)}.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
    )
    scaling: Literal["local", "surface"] = option(
        "local",
        "Fluxes from the flux height itself, or from the lowest flux level.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(need(_has_a_lower_sonic, "the flux height is the lowest already"),),
    )
    displacement: float = option(
        0.0,
        "Displacement height d in m: z − d stands for z throughout.",
        of=Scope.PAGE | Scope.DATASET,
        told="d = {} m",
        fixes=True,
        ge=0,
        le=1000,
    )
    directional: bool = option(
        False, "Add the shear from the turning of the wind.", of=Scope.VISIT, told=BY_ANALYSIS
    )
    against: Against = option(
        "zeta",
        "The stability parameter: z/Λ, the flux Richardson number or the gradient one.",
        of=Scope.VISIT,
        told=_against,
    )


class SimilarityOptions(Scaling):
    """How φm and its stability parameter are formed, and how their relation is tested."""

    draws: int = option(
        1000, "How many shuffled data sets.", of=Scope.VISIT, told=BY_ANALYSIS, ge=20, le=100_000
    )
    sampling: Literal["permutation", "replacement"] = option(
        "permutation",
        "Shuffle each quantity, or draw from it with replacement.",
        of=Scope.VISIT,
        told="shuffling by drawing with {}",
    )
    correlation: Literal["pearson", "spearman"] = option(
        "pearson",
        "Spearman’s r uses ranks, so a few large values cannot rule it.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
    )
    seed: int = option(
        0, "The seed of the shuffling.", of=Scope.VISIT, told=BY_ANALYSIS, ge=0, lt=2**32
    )
