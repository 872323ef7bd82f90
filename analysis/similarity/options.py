"""The options of a flux–gradient analysis."""

from typing import Annotated, Literal

from pydantic import Field

from ..options import one_of
from ..selection.options import Binning
from .gradients import GRADIENTS

Against = Literal["zeta", "rf", "ri"]
Side = Literal["stable", "unstable"]

PARAMETERS: dict[Against, str] = {"zeta": "z/Λ", "rf": "Rf", "ri": "Ri"}
SIDES: dict[Side, int] = {"stable": 1, "unstable": -1}
"""The sign of ζ on each side."""


class Scaling(Binning):
    """How φm and its stability parameter are formed."""

    gradient: Annotated[str, one_of(GRADIENTS)] = Field(
        "log-bessel", description=f"How dU/dz is found: {', '.join(GRADIENTS)}."
    )
    scaling: Literal["local", "surface"] = Field(
        "local", description="Fluxes from the flux height itself, or from the lowest flux level."
    )
    displacement: float = Field(
        0.0, ge=0, le=1000, description="Displacement height d in m: z − d stands for z throughout."
    )
    directional: bool = Field(False, description="Add the shear from the turning of the wind.")
    against: Against = Field(
        "zeta",
        description="The stability parameter: z/Λ, the flux Richardson number or the gradient one.",
    )


class SimilarityOptions(Scaling):
    """How φm and its stability parameter are formed, and how their relation is tested."""

    draws: int = Field(1000, ge=20, le=100_000, description="How many shuffled data sets.")
    sampling: Literal["permutation", "replacement"] = Field(
        "permutation", description="Shuffle each quantity, or draw from it with replacement."
    )
    correlation: Literal["pearson", "spearman"] = Field(
        "pearson", description="Spearman’s r uses ranks, so a few large values cannot rule it."
    )
    seed: int = Field(0, ge=0, lt=2**32, description="The seed of the shuffling.")
