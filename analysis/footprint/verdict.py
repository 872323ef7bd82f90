"""The footprint's verdict in words."""

import math

import numpy as np

from ..text import counted, decimals, significant
from ..verdict import NoAnswer, Verdict
from .conditions import Conditions
from .findings import D_ORIGINS, Z0_ORIGINS
from .models import MODELS
from .result import Footprints


def two_digits(value: float) -> str:
    """A distance or an area to two significant digits: a footprint is no surer than that."""
    if math.isnan(value) or value < 100:
        return significant(value, 2)
    places = 1 - math.floor(math.log10(value))
    return decimals(round(value, places), 0)


def surface(conditions: Conditions) -> str:
    """A phrase with the d and z0 that were used, and where they come from."""
    ground = conditions.ground
    d = f"d = {significant(ground.d)} m ({D_ORIGINS[ground.d_origin]})"
    if ground.z0_origin is not None and np.isnan(conditions.air.speed).any():
        return f"{d} and z₀ = {significant(ground.z0, 2)} m ({Z0_ORIGINS[ground.z0_origin]})"
    return f"{d} and the measured speed"


def verdict(found: Footprints) -> Verdict:
    conditions = found.conditions
    whole = found.whole
    cautions = tuple(str(stand_in) for stand_in in conditions.stand_ins)
    if whole.records == 0:
        evidence = (
            f"no record at {conditions.height:g} m is within the model’s limits, "
            f"with {surface(conditions)}"
        )
        return NoAnswer("There is no footprint", evidence, cautions)

    if whole.x_80.interval is None:
        interval = "too few days or records for an interval"
    else:
        low, high = whole.x_80.interval
        interval = f"95 % interval {two_digits(low)} to {two_digits(high)} m"
    headline = (
        f"Typically 80 % of the flux at {conditions.height:.3g} m comes from within "
        f"{two_digits(whole.x_80.median)} m upwind"
    )
    evidence = (
        f"the median of {counted(whole.records, 'record')} by {MODELS[found.model].name} "
        f"({interval}), with its peak at {two_digits(whole.x_peak.median)} m, "
        f"for {surface(conditions)}"
    )
    return Verdict(headline, evidence, cautions)
