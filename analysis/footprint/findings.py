"""What is found about a footprint, and its words: origins, limits, stand-ins and doubts."""

from dataclasses import dataclass
from typing import Literal

from ..findings import Doubt, Finding, Remedy
from ..physics.stability import NEEDS_STABILITY
from ..physics.surface_layer import D_OVER_H, Z0_OVER_H
from ..text import counted, percent, significant
from . import limits
from .ground import DisplacementOrigin, Z0Origin
from .models import MODELS, LimitCode

D_ORIGINS: dict[DisplacementOrigin, str] = {
    "typed": "typed",
    "open": "an open surface",
    "given": "as given",
    "canopy": f"{D_OVER_H:g} of the canopy’s height",
    "fitted": "estimated from the wind",
    "guessed": f"not determined, and taken as {D_OVER_H / Z0_OVER_H:g} z₀",
    "unknown": "not determined, and taken as 0",
}

Z0_ORIGINS: dict[Z0Origin, str] = {
    "typed": "typed",
    "wind": "estimated from the wind",
    "wind-by-sector": "estimated from the wind; each sector’s own where it has one",
}

LIMIT_CLAUSES: dict[LimitCode, str] = {
    "incomplete": "L or the wind speed is missing",
    "below-surface": "the sensor is at or below d + z₀",
    "calm": "the wind speed at the sensor is not positive",
    "above-boundary-layer": "the sensor is at or above the boundary layer’s top zᵢ",
    "shallow": f"zᵢ is {limits.SHALLOWEST_ZI_M:g} m or less",
    "weak-turbulence": f"u∗ is {limits.WEAKEST_USTAR_M_S:g} m/s or less",
    "free-convection": f"(z − d)/L is {significant(limits.MOST_UNSTABLE_ZETA)} or less",
    "far-from-neutral": f"|(z − d)/L| is above {limits.LARGEST_ABS_ZETA:g}",
    "roughness-sublayer": (
        f"the sensor is in the roughness sublayer (z − d ≤ {limits.SUBLAYER_OVER_Z0:g} z₀)"
    ),
}
"""How each limit is broken."""


@dataclass(frozen=True)
class RecordsOutsideLimit(Finding):
    limit: LimitCode
    records: int
    kept: bool

    def __str__(self) -> str:
        fate = "kept, and less sure" if self.kept else "left out"
        return f"In {counted(self.records, 'record')} {LIMIT_CLAUSES[self.limit]}: {fate}."


# Stand-ins

Tense = Literal["present", "past"]
_IS: dict[Tense, str] = {"present": "is", "past": "was"}
_ARE: dict[Tense, str] = {"present": "are", "past": "were"}


@dataclass(frozen=True)
class StandIn(Finding):
    """What takes the place of a quantity that is neither measured nor typed."""

    def worded(self, tense: Tense) -> str:
        """Its sentence. A verdict is in the present tense, and a methods paragraph in the past."""
        raise NotImplementedError

    def __str__(self) -> str:
        return self.worded("present")


@dataclass(frozen=True)
class NeutralAirAssumed(StandIn):
    """`lacking` is a value of L, or anything in the dataset from which L could follow."""

    lacking: Literal["obukhov-length", "source-of-stability"]

    def worded(self, tense: Tense) -> str:
        if self.lacking == "obukhov-length":
            return f"With no Obukhov length, the air {_IS[tense]} taken as neutral."
        return f"The air {_IS[tense]} taken as neutral: stability needs {NEEDS_STABILITY}."


@dataclass(frozen=True)
class ZiAssumed(StandIn):
    zi: float

    def worded(self, tense: Tense) -> str:
        return f"With no boundary-layer depth, zᵢ {_IS[tense]} taken as {self.zi:,.0f} m."


@dataclass(frozen=True)
class SigmaVAssumed(StandIn):
    over_ustar: float

    def worded(self, tense: Tense) -> str:
        return (
            f"With no σv, it {_IS[tense]} taken as {self.over_ustar:g} u∗. "
            "That sets only the width."
        )


@dataclass(frozen=True)
class GapsTakeMedian(StandIn):
    """`median` is in metres for zi, and a multiple of u∗ for σv."""

    quantity: Literal["sigma_v", "zi"]
    records: int
    median: float

    def worded(self, tense: Tense) -> str:
        symbol, unit = {"sigma_v": ("σv", "u∗"), "zi": ("zᵢ", "m")}[self.quantity]
        return (
            f"In {counted(self.records, 'record')} without {symbol}, it {_IS[tense]} taken as the "
            f"median of the others, {significant(self.median)} {unit}."
        )


@dataclass(frozen=True)
class TurbulenceFromProfiles(StandIn):
    has_estimated_l: bool

    def worded(self, tense: Tense) -> str:
        if not self.has_estimated_l:
            return f"u∗ {_IS[tense]} estimated from the wind profile and the measured L."
        return f"u∗ and L {_ARE[tense]} estimated from the profiles, not measured."


@dataclass(frozen=True)
class TurbulenceFromOtherHeight(StandIn):
    sensor_height: float
    flux_height: float

    def worded(self, tense: Tense) -> str:
        return (
            f"The turbulence at {self.sensor_height:.3g} m {_IS[tense]} taken as that at "
            f"{self.flux_height:g} m."
        )


@dataclass(frozen=True)
class SensorSpeedInterpolated(StandIn):
    """`below` and `above` are the heights of the two anemometers, in metres."""

    sensor_height: float
    below: float
    above: float

    def worded(self, tense: Tense) -> str:
        return (
            f"The speed at {self.sensor_height:.3g} m {_IS[tense]} interpolated between "
            f"{self.below:g} and {self.above:g} m."
        )


@dataclass(frozen=True)
class SensorSpeedFromZ0(StandIn):
    """In `records` of the `selected` records."""

    sensor_height: float
    records: int
    selected: int

    def worded(self, tense: Tense) -> str:
        where = "" if self.records == self.selected else f" in {counted(self.records, 'record')}"
        follows = "follows" if tense == "present" else "followed"
        return f"With no wind speed at {self.sensor_height:.3g} m{where}, it {follows} from z₀."


@dataclass(frozen=True)
class CanopyGivesD(StandIn):
    d: float

    def worded(self, tense: Tense) -> str:
        return f"d {_IS[tense]} taken as {D_ORIGINS['canopy']}: {self.d:.3g} m."


@dataclass(frozen=True)
class CaseFromMedians(StandIn):
    def worded(self, tense: Tense) -> str:
        return f"What {_IS[tense]} not typed {_IS[tense]} the median of the selected records."


# Doubts


@dataclass(frozen=True)
class CaseOutsideLimit(Doubt):
    model: str
    limit: LimitCode
    has_footprint: bool

    def __str__(self) -> str:
        if self.has_footprint:
            return f"Outside the limits of {MODELS[self.model].name}: {LIMIT_CLAUSES[self.limit]}."
        return f"There is no footprint: {LIMIT_CLAUSES[self.limit]}."

    def remedy(self) -> Remedy:
        return Remedy("Check the inputs, or try the other model")


@dataclass(frozen=True)
class FootprintInsideCanopy(Doubt):
    """The sensor is no higher than the stated canopy. Both heights are in metres."""

    sensor_height: float
    canopy_height: float

    def __str__(self) -> str:
        return (
            f"The sensor at {self.sensor_height:.3g} m is inside the canopy, which is "
            f"{self.canopy_height:g} m high. The footprint models hold only above it."
        )

    def remedy(self) -> Remedy:
        return Remedy("Check the heights of the sensor and the canopy")


@dataclass(frozen=True)
class ManyFootprintsLeftOut(Doubt):
    """`share` is of the selected records, and `limit` is the one that most of them break."""

    share: float
    limit: LimitCode

    def __str__(self) -> str:
        return (
            f"Of the selected records, {percent(self.share)} are outside the footprint model’s "
            f"limits and left out, most often because {LIMIT_CLAUSES[self.limit]}."
        )

    def remedy(self) -> Remedy:
        if self.limit == "below-surface":
            return Remedy("Choose a higher flux height, or type a smaller d")
        return Remedy("Read it as the footprint of the other records")


@dataclass(frozen=True)
class FootprintInSublayer(Doubt):
    """`share` is of the records that are used."""

    share: float

    def __str__(self) -> str:
        return (
            f"In {percent(self.share)} of the records used, "
            f"{LIMIT_CLAUSES['roughness-sublayer']}, which the footprint models do not describe."
        )

    def remedy(self) -> Remedy:
        return Remedy("Use a higher sonic, if there is one")


@dataclass(frozen=True)
class FootprintWithoutD(Doubt):
    def __str__(self) -> str:
        return "The footprint’s size follows z − d, and d is not determined."

    def remedy(self) -> Remedy:
        return Remedy("Give the canopy’s height (0 on open ground), or type d")


@dataclass(frozen=True)
class FootprintWithUnsureD(Doubt):
    """The least and the greatest z − d that the range of d allows, in metres."""

    least_zm: float
    greatest_zm: float

    def __str__(self) -> str:
        return (
            "The footprint’s size follows z − d, which the range of d leaves between "
            f"{significant(self.least_zm, 2)} and {significant(self.greatest_zm, 2)} m. "
            "No interval includes that."
        )

    def remedy(self) -> Remedy:
        return Remedy("Give the canopy’s height, or type d")


@dataclass(frozen=True)
class FootprintRestsOnZ0(Doubt):
    sensor_height: float

    def __str__(self) -> str:
        return (
            f"With no wind speed at {self.sensor_height:.3g} m, the footprint rests on the "
            "estimate of z₀. No interval includes its error."
        )

    def remedy(self) -> Remedy:
        return Remedy("Add the speed at the sensor, or type z₀")


@dataclass(frozen=True)
class FootprintWithoutStability(Doubt):
    def __str__(self) -> str:
        return "A neutral footprint is too long by day, and too short at night."

    def remedy(self) -> Remedy:
        return Remedy("Add a heat flux or L to the dataset")


@dataclass(frozen=True)
class FootprintWithoutZi(Doubt):
    def __str__(self) -> str:
        return "This high up, the footprint depends on zᵢ, which is not measured."

    def remedy(self) -> Remedy:
        return Remedy("Type zᵢ, or add it to the dataset")


@dataclass(frozen=True)
class FootprintAboveSurfaceLayer(Doubt):
    model: str

    def __str__(self) -> str:
        return (
            f"{MODELS[self.model].name}’s model is for the surface layer, which often ends below "
            "this sensor."
        )

    def remedy(self) -> Remedy:
        return Remedy(f"Use {MODELS['kljun'].name}", {"footprint-model": None})
