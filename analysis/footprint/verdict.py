"""The footprint in words: its verdict, what gives cause to doubt it, and its methods."""

import math
from collections.abc import Iterator

import numpy as np

from ..text import counted, decimals, percent, significant
from ..trust import Reason
from ..verdict import Verdict
from . import stand_ins
from .conditions import TYPED
from .models import MODELS
from .result import TEXTS, Footprints, is_tolerated

_MANY_LEFT_OUT, _MOST_LEFT_OUT = 0.25, 0.6
_SURFACE_LAYER = 0.1 * stand_ins.ZI
_SURE_ENOUGH = 1.5
_TALL = 0.05 * stand_ins.ZI
"""Above this z − d, the depth of a stable night's boundary layer would change the footprint."""


def distance(metres: float) -> str:
    """To two digits, which is more than a footprint is sure of."""
    if not metres >= 100:
        return significant(metres, 2)
    return decimals(round(metres, 1 - math.floor(math.log10(metres))), 0)


def surface(found: Footprints) -> str:
    """The d and z0 that were used, and where they are from."""
    ground, air = found.conditions.ground, found.conditions.air
    said = f"d = {significant(ground.d)} m ({ground.d_from})"
    if np.isnan(air.speed).any() and ground.z0_from:
        return f"{said} and z₀ = {significant(ground.z0, 2)} m ({ground.z0_from})"
    return f"{said} and the measured speed"


def verdict(found: Footprints) -> Verdict:
    whole, height = found.whole, found.conditions.height
    cautions = tuple(found.conditions.stand_ins.values())
    if not whole.records:
        evidence = f"no record at {height:g} m is within the model’s limits, with {surface(found)}"
        return Verdict("There is no footprint", evidence, cautions)
    peak, _, far = map(distance, whole.medians)
    ends = whole.intervals[2]
    interval = f"95 % interval {distance(ends[0])} to {distance(ends[1])} m" if ends else ""
    return Verdict(
        f"Typically 80 % of the flux at {height:.3g} m comes from within {far} m upwind",
        f"the median of {counted(whole.records, 'record')} by {MODELS[found.model].name} "
        f"({interval or 'too few days or records for an interval'}), with its peak at {peak} m, "
        f"for {surface(found)}",
        cautions,
    )


def reasons(found: Footprints) -> Iterator[Reason]:
    conditions, total, used = found.conditions, found.used.size, found.whole.records
    ground, left_out = conditions.ground, 1 - found.used.mean()
    if left_out > _MANY_LEFT_OUT:
        cause = next(key for key in found.counts if not is_tolerated(key))
        yield Reason(
            "poor" if left_out > _MOST_LEFT_OUT else "fair",
            f"Of the selected records, {percent(left_out)} are outside the footprint model’s "
            f"limits and left out, most often because {TEXTS[cause]}.",
            "Choose a higher flux height, or type a smaller d"
            if cause == "below-surface"
            else "Read it as the footprint of the other records",
        )
    if (inside := found.counts.get("roughness-sublayer", 0)) > _MANY_LEFT_OUT * total:
        yield Reason(
            "fair",
            f"In {percent(inside / used)} of the records used, "
            f"{TEXTS['roughness-sublayer']}, which the footprint models do not describe.",
            "Use a higher sonic, if there is one",
        )
    if not ground.d_is_known:
        yield Reason(
            "fair",
            "The footprint’s size follows z − d, and d is not determined.",
            "Give the canopy’s height (0 on open ground), or type d",
        )
    elif ground.d_range:
        least, most = (max(conditions.height - d, 0) for d in reversed(ground.d_range))
        if most > _SURE_ENOUGH * least:
            yield Reason(
                "fair",
                f"The footprint’s size follows z − d, which the range of d leaves between "
                f"{significant(least, 2)} and {significant(most, 2)} m. No interval includes that.",
                "Give the canopy’s height, or type d",
            )
    if ground.z0_from != TYPED and np.isnan(conditions.air.speed[found.used]).sum() > used / 2:
        yield Reason(
            "fair",
            f"With no wind speed at {conditions.height:.3g} m, the footprint rests on the estimate "
            "of z₀. No interval includes its error.",
            "Add the speed at the sensor, or type z₀",
        )
    if "stability" in conditions.stand_ins:
        yield Reason(
            "fair",
            "A neutral footprint is too long by day, and too short at night.",
            "Add a heat flux or L to the dataset",
        )
    if "zi" in conditions.stand_ins and conditions.height - ground.d > _TALL:
        yield Reason(
            "fair",
            "This high up, the footprint depends on zᵢ, which is not measured.",
            "Type zᵢ, or add it to the dataset",
        )
    if not MODELS[found.model].uses_zi and conditions.height - ground.d > _SURFACE_LAYER:
        yield Reason(
            "fair",
            f"{MODELS[found.model].name}’s model is for the surface layer, which often ends below "
            "this sensor.",
            f"Use {MODELS['kljun'].name}",
            {"footprint-model": None},
        )


def methods(found: Footprints) -> list[str]:
    model, whole = MODELS[found.model], found.whole
    return [
        f"Flux footprints at {found.conditions.height:.3g} m were computed for each record with "
        f"the model of @{model.source}, for {surface(found)}.",
        f"Of {counted(found.used.size, 'record')}, {whole.records:,} were within the model’s "
        "limits or only in the roughness sublayer, and gave the median distances and, as the mean "
        "of their footprints, the source area.",
        *(text.replace(" is taken", " was taken") for text in found.conditions.stand_ins.values()),
    ]
