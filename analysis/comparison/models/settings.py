"""The options that models read, beyond their own parameters."""

from typing import Annotated

import numpy as np
from pydantic import Field

from ...buildings.morphometry import Buildings
from ...buildings.terrain_classes import TerrainClasses
from ...options import BY_ANALYSIS, Need, Scope, Setting, Situation, one_of, option
from ...physics.stability_functions import STABILITY_FUNCTIONS
from ...selection.held_out import HeldOut
from ...text import listed


def read_by_a_model(situation: Situation, setting: Setting) -> str | None:
    """The need of an option that only some models read."""
    readers = [model for model in situation.models.values() if setting.key in model.reads]
    if not readers:
        return "no chosen model uses it"
    if not any(model.can_run for model in readers):
        return f"it is for {listed(model.name for model in readers)}, which cannot run"
    return None


def _records_with(signs: tuple[int, ...], otherwise: str) -> Need:
    """The need for a record whose 1/L has one of these signs."""

    def why_not(situation: Situation, setting: Setting) -> str | None:
        if situation.inverse_l is None:
            return otherwise
        # A test set may hold the air that the selection lacks.
        if situation.options(HeldOut).test or np.isin(np.sign(situation.inverse_l), signs).any():
            return None
        return otherwise

    return why_not


class ModelSettings(TerrainClasses, Buildings):
    """What the models need beyond the records and their own parameters."""

    psi: Annotated[str, one_of(STABILITY_FUNCTIONS)] = option(
        "dyer",
        "The stability function ψₘ of the Monin–Obukhov and sublayer models.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(read_by_a_model, _records_with((-1, 1), "every selected record counts as neutral")),
    )
    gryning_b: float = option(
        4.7,
        "b in Gryning’s stable term; the paper gives no value.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(read_by_a_model, _records_with((1,), "no selected record is stable")),
        ge=0,
        le=100,
    )
    gryning_full: bool = option(
        False,
        "Keep the unstable z/zᵢ term that Gryning’s paper drops.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(read_by_a_model, _records_with((-1,), "no selected record is unstable")),
    )
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = option(
        None,
        "Latitude in degrees, in place of the dataset’s.",
        of=Scope.DATASET,
        told="a latitude of {}°",
        fixes=True,
        needs=(read_by_a_model,),
    )
    zi: Annotated[float, Field(ge=1, le=20_000)] | None = option(
        None,
        "Boundary-layer depth zᵢ in m. By default measured, or else 0.1 u∗/f.",
        of=Scope.DATASET,
        told="zᵢ = {} m",
        fixes=True,
        needs=(read_by_a_model,),
    )
