"""The options of a roughness analysis."""

from typing import Annotated

from pydantic import Field

from ..buildings.morphometry import Buildings
from ..options import BY_ANALYSIS, Scope, Setting, Several, Situation, need, one_of, option
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..selection.options import Binning
from .profile_fits import KINDS


def _fit_has_a_d(situation: Situation, setting: Setting) -> str | None:
    options = situation.options(RoughnessOptions)
    if options.given_d is None:
        return f"the fit “{KINDS[options.kind].name}” has no d"
    return None


_STABILITY = need(lambda situation: situation.inverse_l is not None, "the data have no stability")
_MEASURED_USTAR = need(
    lambda situation: situation.has_measured_ustar,
    "without a measured u∗ the estimate is not corrected for stability",
)


class RoughnessOptions(Buildings, Binning):
    """How to estimate, what to fit to each profile, and the building figures to set beside it."""

    fit: Annotated[str, one_of(KINDS)] = option(
        "free",
        f"What to fit to each profile: {', '.join(KINDS)}.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
    )
    fixed_d: float | None = option(
        None,
        "The displacement height d in m, where it is not fitted.",
        of=Scope.DATASET,
        told="d = {} m for the estimate and the single fits",
        fixes=True,
        needs=(_fit_has_a_d,),
        ge=0,
        le=1000,
    )
    psi: Annotated[str, one_of(STABILITY_FUNCTIONS)] = option(
        "dyer",
        "The stability function ψₘ that corrects the estimate.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(_STABILITY, _MEASURED_USTAR),
    )
    neutral_limit: float = option(
        0.2,
        "The greatest |(z − d)/L| that the estimate uses, at its top height.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(_STABILITY,),
        gt=0,
        le=2,
    )
    ustar_classes: Several[Annotated[float, Field(gt=0, le=5)]] = option(
        (),
        "The u∗ in m/s that part the classes of z₀L. By default, its quartiles.",
        of=Scope.VISIT,
        told="classes of z₀L that part at a u∗ of {} m/s",
        needs=(need(lambda situation: situation.has_measured_ustar, "there is no measured u∗"),),
        max_length=7,
    )

    @property
    def kind(self) -> str:
        """Giving a d is asking for it to be fixed."""
        return "fixed-d" if self.fit == "free" and self.fixed_d is not None else self.fit

    @property
    def given_d(self) -> float | None:
        """Rome's fit and the power law have no d, and then nothing uses it."""
        return self.fixed_d if self.kind == "fixed-d" else None

    @property
    def needs_ustar(self) -> bool:
        return self.kind == "generalised"
