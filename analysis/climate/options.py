"""The options of the Climate page."""

from typing import Annotated, Literal

from pydantic import Field

from ..comparison.models import MODELS
from ..options import one_of
from ..selection.options import Binning, Height


class ClimateOptions(Binning):
    """How jets are told, and which height to give the speed at."""

    jet_rule: Literal["baas", "fall-off", "relative"] = Field(
        "baas", description="The rule by which a profile is a low-level jet."
    )
    jet_minutes: float = Field(
        0, ge=0, le=1440, description="How many minutes a jet must last. Baas et al. ask for 90."
    )
    target_height: Height | None = Field(
        None, description="A height in m to give the speed at, such as a hub’s or a roof’s."
    )
    target_model: Annotated[str, one_of(("best", *MODELS))] = Field(
        "best", description="The model that carries the speed there: the best, or a model’s id."
    )
    rotor_diameter: Annotated[float, Field(gt=0, le=1000)] | None = Field(
        None, description="The diameter in m of a rotor whose hub is at the target height."
    )
