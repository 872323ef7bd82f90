"""What the physics notices about a dataset, in words."""

from dataclasses import dataclass
from typing import Literal

from ..findings import Finding
from ..text import listed, percent


@dataclass(frozen=True)
class UnevenFilling(Finding):
    """Directions are logged in steps of `step` degrees, which the sectors do not share evenly.

    `even_sectors` is the nearest number of equal sectors that would.
    """

    step: float
    even_sectors: int

    def __str__(self) -> str:
        return (
            f"Directions are logged in steps of {self.step:g}°, so some of these sectors catch "
            "more records than others in the same wind. "
            f"{self.even_sectors} equal sectors would be filled evenly."
        )


Witness = Literal[
    "heat-flux", "temperature-gradient", "shear", "drag", "warmest-hours", "windiest-hours"
]
"""Something in the data that can tell the sign of L."""

_WITNESSES: dict[Witness, str] = {
    "heat-flux": "the heat flux",
    "temperature-gradient": "the temperature gradient",
    "shear": "the wind shear",
    "drag": "U/u∗",
    "warmest-hours": "the daily cycle of temperature",
    "windiest-hours": "the daily cycle of the wind",
}

_ACCUSATIONS: dict[Witness, str] = {
    "temperature-gradient": "the temperature gradient says the opposite",
    "shear": "its stable records have less shear than its unstable ones",
    "drag": "its stable records have more drag than its unstable ones",
    "warmest-hours": "it makes midday stable and the night unstable",
    "windiest-hours": "it makes the windy hours of the day stable and the calm ones unstable",
}


@dataclass(frozen=True)
class SignOfL(Finding):
    """The check of the sign of a file's L at `height`, in metres, and the `witnesses` that decided.

    The `outcome` is `reversed` on firm evidence, and `suspect` on less. It is `mixed` if L has the
    sign of the heat flux in only a part of the records, and `flux-reversed` if L is right and the
    heat flux is not. `share` is of the records in which the two have the same sign.
    """

    height: float
    outcome: Literal["right", "unchecked", "suspect", "reversed", "mixed", "flux-reversed"]
    witnesses: tuple[Witness, ...] = ()
    share: float = 0.0

    @property
    def is_checked(self) -> bool:
        return self.outcome != "unchecked"

    @property
    def is_faulty(self) -> bool:
        return self.outcome not in ("right", "unchecked")

    def __str__(self) -> str:
        name = f"L at {self.height:g} m"
        if self.outcome == "unchecked":
            return (
                f"The sign of {name} could not be checked: no heat flux, profile or daily cycle "
                "tells it."
            )
        witnesses = listed(_WITNESSES[witness] for witness in self.witnesses)
        if self.outcome == "right":
            return f"The sign of {name} agrees with {witnesses}."
        like_flux = f"{name} has the sign of the heat flux in {percent(self.share)} of the records"
        if self.outcome == "flux-reversed":
            return f"{like_flux}. It agrees with {witnesses}, so the heat flux has the wrong sign."
        if self.witnesses == ("heat-flux",):
            return f"{like_flux}, but must be negative where that flux is upward."
        has = "has" if self.outcome == "reversed" else "may have"
        first, *others = self.witnesses
        said = f"{name} {has} the wrong sign: {_ACCUSATIONS[first]}."
        if others:
            said += f" It is also at odds with {listed(_WITNESSES[other] for other in others)}."
        return said
