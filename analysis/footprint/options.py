"""The options of a footprint."""

import math
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from ..options import Options, one_of
from .models import MODELS


class FootprintOptions(Options):
    """The model, the sensor, and what a dataset may lack."""

    footprint_model: Annotated[str, one_of(MODELS)] = Field(
        "kljun", description=f"The footprint model: {' or '.join(MODELS)}."
    )
    sensor_height: Annotated[float, Field(gt=0, le=2000)] | None = Field(
        None, description="The sensor’s height in m above the ground. By default, the flux height."
    )
    sigma_v: Annotated[float, Field(ge=0.01, le=20)] | None = Field(
        None, description="The crosswind’s σv in m/s. By default measured, or else 2 u∗."
    )
    zi: Annotated[float, Field(ge=1, le=20_000)] | None = Field(
        None, description="Boundary-layer depth zᵢ in m. By default measured, or else 1,000 m."
    )


def idle_options(options: FootprintOptions) -> dict[str, str]:
    """Those that are set and have no effect, each with the reason as a clause."""
    model = MODELS[options.footprint_model]
    return (
        {"zi": f"{model.name}’s footprint knows no zᵢ"} if options.zi and not model.uses_zi else {}
    )


class SurfaceLengths(Options):
    """The d and z0 of the ground under a footprint."""

    displacement: Annotated[float, Field(ge=0, le=1000)] | None = Field(
        None, description="The displacement height d in m. By default, the wind’s estimate."
    )
    z0: Annotated[float, Field(ge=1e-6, le=50)] | None = Field(
        None,
        description="The roughness length z₀ in m, which then takes the place of the speed at "
        "the sensor. Where there is no speed, by default the wind’s estimate.",
    )


_NEUTRAL_L = 1e12
"""The |L| in metres that stands for an endless one, since an option must be finite."""
_SHORTEST_L = 1e-3
"""An |L| under a millimetre is taken as a typed 0."""


def _endless_is_neutral(value: Any) -> Any:
    text = str(value).strip().lower().replace("−", "-").lstrip("+-")
    return _NEUTRAL_L if text in ("inf", "infinity", "neutral") else value


def _not_zero(length: float) -> float:
    if abs(length) < _SHORTEST_L:
        raise ValueError("L is never 0. In neutral air it is endless: write inf")
    return math.copysign(min(abs(length), _NEUTRAL_L), length)


Length = Annotated[float, BeforeValidator(_endless_is_neutral), AfterValidator(_not_zero)]


class Turbulence(Options):
    """The turbulence of one case."""

    friction_velocity: Annotated[float, Field(ge=0.001, le=5)] | None = Field(
        None, description="Friction velocity u∗ in m/s."
    )
    obukhov_length: Length | None = Field(
        None, description="Obukhov length L in m: below 0 in unstable air, and inf in neutral."
    )


class CaseWind(Turbulence):
    """The wind of one case."""

    speed: Annotated[float, Field(ge=0.01, le=75)] | None = Field(
        None, description="Wind speed U at the sensor in m/s."
    )
