"""What an estimate of z0 and d can find, and the words for it."""

from dataclasses import dataclass, field
from typing import Literal

from ..findings import Changes, Doubt, Finding, Remedy
from ..options import written
from ..physics.surface_layer import D_OVER_H, Z0_OVER_H
from ..selection.log_layer import NoLogLayer
from ..text import metres, sentence, significant

# Why there is no estimate.


@dataclass(frozen=True)
class NoZ0(Finding):
    def clause(self) -> str:
        raise NotImplementedError

    def __str__(self) -> str:
        return sentence(self.clause())

    def remedy(self) -> Remedy:
        return Remedy("Check the heights and the filters")


@dataclass(frozen=True)
class OutsideLogLayer(NoZ0):
    cause: NoLogLayer

    def clause(self) -> str:
        return self.cause.clause()

    def remedy(self) -> Remedy:
        return self.cause.remedy()


@dataclass(frozen=True)
class OneAnemometer(NoZ0):
    def clause(self) -> str:
        return "one anemometer gives z₀ only with a measured u∗"

    def remedy(self) -> Remedy:
        return Remedy("Add a second height, or a sonic’s file")


@dataclass(frozen=True)
class NoneAboveD(NoZ0):
    d: float

    def clause(self) -> str:
        return f"no anemometer stands above d = {self.d:g} m"


@dataclass(frozen=True)
class TooFewSuitable(NoZ0):
    least_speed: float

    def clause(self) -> str:
        return f"too few records are sound, near neutral and above {self.least_speed:g} m/s"


@dataclass(frozen=True)
class NoLogProfile(NoZ0):
    def clause(self) -> str:
        return "the wind does not grow with height as it does over any real surface"


# Of the methods for one sonic.


@dataclass(frozen=True)
class TooFewForMethod(Finding):
    needed: int
    kind: str
    """The method's own words for the records that it needs."""
    records: int

    def __str__(self) -> str:
        return f"Needs {self.needed} records {self.kind}, and has {self.records}."


@dataclass(frozen=True)
class OneStability(Finding):
    def __str__(self) -> str:
        return "Records of one stability say nothing of d."


@dataclass(frozen=True)
class SonicDOnBound(Finding):
    def __str__(self) -> str:
        return "d is on its bound, so the method has found none."


# Of the fits to each profile.


@dataclass(frozen=True)
class TwoHeightsOnly(Finding):
    def __str__(self) -> str:
        return "A line passes through any two heights, so such a fit has no R²."


@dataclass(frozen=True)
class StabilityNotFiltered(Finding):
    has_stability: bool

    def __str__(self) -> str:
        way = "Filter by z/L." if self.has_stability else "Keep to strong winds."
        return f"The log law assumes neutral air, and stability is not filtered. {way}"


# What lowers the trust in the estimate.


@dataclass(frozen=True)
class NoEstimate(Doubt):
    lack: NoZ0

    def __str__(self) -> str:
        return str(self.lack)

    def remedy(self) -> Remedy:
        return self.lack.remedy()


_BY_MONTH = Remedy("Compare the months", {"group-by": "month"})

WideBecause = Literal[
    "sectors-differ", "few-days", "few-selected", "varies", "no-fluxes", "smooth", "choices-differ"
]

_WIDE_BECAUSE: dict[WideBecause, tuple[str, Remedy]] = {
    "sectors-differ": ("the sectors differ", Remedy("Select one sector")),
    "few-days": ("the record is short", Remedy("Add more days of records")),
    "few-selected": ("few days have suitable records", Remedy("Widen the filters")),
    "varies": (
        "z₀ varies from one part of the record to another",
        _BY_MONTH,
    ),
    "no-fluxes": (
        "without fluxes it is extrapolated from the shear, far down to the ground",
        Remedy("Measure nearer the ground, or add a sonic"),
    ),
    "smooth": (
        "so far above so smooth a surface, a few per cent in u∗ move z₀ that much",
        Remedy("Quote the range: more records would not narrow it"),
    ),
    "choices-differ": (
        "other reasonable choices give another z₀",
        Remedy("Quote the range: it comes from the choice of d, heights and limits"),
    ),
}


def _rounded(factor: float) -> str:
    return f"{float(f'{factor:.2g}'):,.0f}"


@dataclass(frozen=True)
class WideRange(Doubt):
    factor: float
    cause: WideBecause

    def __str__(self) -> str:
        cause, _ = _WIDE_BECAUSE[self.cause]
        return f"The range of z₀ spans a factor of {_rounded(self.factor)}: {cause}."

    def remedy(self) -> Remedy:
        _, remedy = _WIDE_BECAUSE[self.cause]
        return remedy


@dataclass(frozen=True)
class SurfaceChanges(Doubt):
    by: Literal["month", "speed"]
    factor: float
    state: str
    """The label of the group with most records, which the filters `keeps` keep."""
    keeps: Changes
    state_z0: float
    may_be_sea: bool

    def __str__(self) -> str:
        cause = "the month" if self.by == "month" else "the wind speed"
        changes = f"z₀ changes with {cause} by a factor of {significant(self.factor, 2)}"
        if self.may_be_sea:
            return f"{changes}, as it does over waves, but also over drifting snow or sand."
        return f"{changes}, so no one value describes the site."

    def remedy(self) -> Remedy:
        if self.may_be_sea:
            return Remedy("If this is open water, say so", {"surface": "sea"})
        if self.by == "month":
            return _BY_MONTH
        return Remedy(
            f"Keep {self.state} with z₀ near {significant(self.state_z0, 1)} m", self.keeps
        )


@dataclass(frozen=True)
class CanopyNotStated(Doubt):
    def __str__(self) -> str:
        return "The canopy’s height is not stated, so d is not determined, and z₀ depends on d."

    def remedy(self) -> Remedy:
        return Remedy("State the height of the trees or roofs")


@dataclass(frozen=True)
class MayBearCrop(Doubt):
    height: float
    """The aerodynamic canopy height in metres."""
    month: str = ""
    """Empty if it holds for all records. Else `keeps` are the filters for the crop's months."""
    keeps: Changes = field(default_factory=dict)

    def __str__(self) -> str:
        wind = f"The wind of {self.month}" if self.month else "The wind"
        return (
            f"{wind} suits a crop or bushes about {significant(self.height, 2)} m tall as well as "
            "open ground, so d is not determined."
        )

    def remedy(self) -> Remedy:
        if self.keeps:
            return Remedy("Keep the crop’s months, then state the canopy’s height", self.keeps)
        return Remedy("State the canopy’s height, or 0 if there is none")


@dataclass(frozen=True)
class TooRoughAsStated(Doubt):
    z0: float
    is_sea: bool

    def __str__(self) -> str:
        stated = "open water" if self.is_sea else "open ground"
        return f"A z₀ of {significant(self.z0, 2)} m is too large for the {stated} that is stated."

    def remedy(self) -> Remedy:
        if self.is_sea:
            return Remedy("Keep to winds from the sea, or take it as land", {"surface": None})
        return Remedy("Let the wind show the canopy, or state its height", {"canopy-height": None})


@dataclass(frozen=True)
class DByRuleOfThumb(Doubt):
    def __str__(self) -> str:
        return (
            f"d is a rule of thumb, {D_OVER_H} of the canopy’s height, and so close above the "
            "canopy z₀ depends on it."
        )

    def remedy(self) -> Remedy:
        return Remedy("Measure the wind at three heights above the canopy")


@dataclass(frozen=True)
class SonicNearCanopy(Doubt):
    d: float
    flux_height: float
    is_inside: bool

    def __str__(self) -> str:
        where = "inside the canopy" if self.is_inside else "close to the canopy’s top"
        d = significant(self.d, 2)
        return f"With d = {d} m, the u∗ at {self.flux_height:g} m is from {where}."

    def remedy(self) -> Remedy:
        return Remedy("State the canopy’s height, or measure the fluxes higher")


@dataclass(frozen=True)
class TooRoughForCanopy(Doubt):
    z0_over_h: float

    def __str__(self) -> str:
        return (
            f"z₀ is {self.z0_over_h:.1f} of the stated canopy’s height, where {Z0_OVER_H} is usual."
        )

    def remedy(self) -> Remedy:
        return Remedy("Check that height")


@dataclass(frozen=True)
class LimitsEased(Doubt):
    has_stability: bool

    def __str__(self) -> str:
        wanted = "both windy and near neutral" if self.has_stability else "windy"
        return f"Few records are {wanted}, so others were used too."

    def remedy(self) -> Remedy:
        return Remedy("Add windier days")


@dataclass(frozen=True)
class HeightsAboveSurfaceLayer(Doubt):
    heights: tuple[float, ...]
    lower_heights: tuple[float, ...]
    """Empty unless they are enough for an estimate."""

    def __str__(self) -> str:
        return f"The wind at {metres(self.heights)} may be above the surface layer."

    def remedy(self) -> Remedy:
        if not self.lower_heights:
            return Remedy("Measure lower")
        return Remedy("Keep to the lower heights", {"heights": written(self.lower_heights)})


@dataclass(frozen=True)
class HeightsDisagree(Doubt):
    factor: float

    def __str__(self) -> str:
        return f"The heights disagree on z₀, by a factor of {self.factor:.1f}."

    def remedy(self) -> Remedy:
        return Remedy("Look at the instrument checks", evidence="instrument-checks")


@dataclass(frozen=True)
class LandUpwindDiffers(Doubt):
    z0: float
    profile_z0: float

    def __str__(self) -> str:
        other = "rougher" if self.profile_z0 > self.z0 else "smoother"
        return (
            "This z₀ is that of the surface near the sonic. The profile’s own shape gives "
            f"{significant(self.profile_z0, 1)} m, so it may be {other} farther upwind."
        )

    def remedy(self) -> Remedy:
        return Remedy("See the source area", evidence="source-area")
