"""The options of a roughness analysis."""

from typing import Annotated

from pydantic import Field

from ..buildings.morphometry import Buildings
from ..options import Several, one_of
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..selection.options import Binning
from .profile_fits import KINDS


class RoughnessOptions(Buildings, Binning):
    """How to estimate, what to fit to each profile, and the building figures to set beside it."""

    fit: Annotated[str, one_of(KINDS)] = Field(
        "free",
        description=f"What to fit to each profile: {', '.join(KINDS)}.",
    )
    fixed_d: float | None = Field(
        None, ge=0, le=1000, description="The displacement height d in m, where it is not fitted."
    )
    psi: Annotated[str, one_of(STABILITY_FUNCTIONS)] = Field(
        "dyer", description="The stability function ψₘ that corrects the estimate."
    )
    neutral_limit: float = Field(
        0.2, gt=0, le=2, description="The greatest |z/L| that the estimate uses, at its top height."
    )
    ustar_classes: Several[Annotated[float, Field(gt=0, le=5)]] = Field(
        (),
        max_length=7,
        description="The u∗ in m/s that part the classes of z₀L. By default, its quartiles.",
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
