"""The options of the Climate page."""

from collections import ChainMap
from typing import Annotated, Any, Literal

from pydantic import Field

from ..comparison.models import MODELS
from ..options import BY_ANALYSIS, Need, Scope, need, one_of, option
from ..selection.options import Binning, Height
from .jets import FEWEST_HEIGHTS

TARGET_GIVEN: Need = need(
    lambda situation: situation.options(ClimateOptions).target_height, "no target height is given"
)
_THREE_HEIGHTS = need(
    lambda situation: situation.heights.size >= FEWEST_HEIGHTS, "a jet needs three heights"
)


class ClimateOptions(Binning):
    """How jets are told, and which height to give the speed at."""

    jet_rule: Literal["baas", "fall-off", "relative"] = option(
        "baas",
        "The rule by which a profile is a low-level jet.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(_THREE_HEIGHTS,),
    )
    jet_minutes: float = option(
        0,
        "How many minutes a jet must last. Baas et al. ask for 90.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(_THREE_HEIGHTS,),
        ge=0,
        le=1440,
    )
    target_height: Height | None = option(
        None,
        "A height in m to give the speed at, such as a hub’s or a roof’s.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
    )
    target_model: Annotated[str, one_of(ChainMap[str, Any](MODELS, {"best": None}))] = option(
        "best",
        "The model that carries the speed there: the best, or a model’s id.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(TARGET_GIVEN,),
    )
    rotor_diameter: Annotated[float, Field(gt=0, le=1000)] | None = option(
        None,
        "The diameter in m of a rotor whose hub is at the target height.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(TARGET_GIVEN,),
    )
