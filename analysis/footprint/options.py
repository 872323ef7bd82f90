"""The options of a footprint."""

import math
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from ..options import BY_ANALYSIS, Options, Scope, Setting, Situation, need, one_of, option, written
from .models import MODELS


def _model_uses_zi(situation: Situation, setting: Setting) -> str | None:
    model = MODELS[situation.options(FootprintOptions).footprint_model]
    return None if model.uses_zi else f"{model.name}’s footprint knows no zᵢ"


class FootprintOptions(Options):
    """The model, the sensor, and what a dataset may lack."""

    footprint_model: Annotated[str, one_of(MODELS)] = option(
        "kljun", f"The footprint model: {' or '.join(MODELS)}.", of=Scope.VISIT, told=BY_ANALYSIS
    )
    sensor_height: Annotated[float, Field(gt=0, le=2000)] | None = option(
        None,
        "The sensor’s height in m above the ground. By default, the flux height.",
        of=Scope.DATASET,
        told="a footprint’s sensor at {} m",
        fixes=True,
    )
    sigma_v: Annotated[float, Field(ge=0.01, le=20)] | None = option(
        None,
        "The crosswind’s σv in m/s. By default measured, or else 2 u∗.",
        of=Scope.DATASET,
        told="σv = {} m/s",
        fixes=True,
    )
    zi: Annotated[float, Field(ge=1, le=20_000)] | None = option(
        None,
        "Boundary-layer depth zᵢ in m. By default measured, or else 1,000 m.",
        of=Scope.DATASET,
        told="zᵢ = {} m",
        fixes=True,
        needs=(_model_uses_zi,),
    )


class SurfaceLengths(Options):
    """The d and z0 of the ground under a footprint."""

    displacement: Annotated[float, Field(ge=0, le=1000)] | None = option(
        None,
        "The displacement height d in m. By default, the wind’s estimate.",
        of=Scope.PAGE | Scope.DATASET,
        told="d = {} m under the footprint",
        fixes=True,
    )
    z0: Annotated[float, Field(ge=1e-6, le=50)] | None = option(
        None,
        "The roughness length z₀ in m, which then takes the place of the speed at "
        "the sensor. Where there is no speed, by default the wind’s estimate.",
        of=Scope.PAGE | Scope.DATASET,
        told="z₀ = {} m under the footprint",
        fixes=True,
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


def _length_of_case(setting: Setting) -> str:
    if abs(setting.value) == _NEUTRAL_L:
        return "neutral air for the one case"
    return f"L = {written(setting.value).replace('-', '−')} m for the one case"


class Turbulence(Options):
    """The turbulence of one case."""

    friction_velocity: Annotated[float, Field(ge=0.001, le=5)] | None = option(
        None,
        "Friction velocity u∗ in m/s.",
        of=Scope.PAGE | Scope.DATASET,
        told="u∗ = {} m/s for the one case",
    )
    obukhov_length: Length | None = option(
        None,
        "Obukhov length L in m: below 0 in unstable air, and inf in neutral.",
        of=Scope.PAGE | Scope.DATASET,
        told=_length_of_case,
    )


def _has_no_z0(situation: Situation) -> bool:
    return situation.options(SurfaceLengths).z0 is None


class CaseWind(Turbulence):
    """The wind of one case."""

    speed: Annotated[float, Field(ge=0.01, le=75)] | None = option(
        None,
        "Wind speed U at the sensor in m/s.",
        of=Scope.PAGE | Scope.DATASET,
        told="U = {} m/s for the one case",
        needs=(need(_has_no_z0, "z₀ takes its place"),),
    )
