"""The footprint's sentences of the methods paragraph. Sources are named as `@key`."""

from ..text import counted
from .models import MODELS
from .result import Footprints
from .verdict import surface


def methods(found: Footprints) -> list[str]:
    conditions = found.conditions
    return [
        f"Flux footprints at {conditions.height:.3g} m were computed for each record with "
        f"the model of @{MODELS[found.model].source}, for {surface(conditions)}.",
        f"Of {counted(found.used.size, 'record')}, {found.whole.records:,} were within the model’s "
        "limits or only in the roughness sublayer, and gave the median distances and, as the mean "
        "of their footprints, the source area.",
        *(stand_in.worded("past") for stand_in in conditions.stand_ins),
    ]
