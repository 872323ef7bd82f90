"""What gives cause to doubt a wind climate, or a speed at another height, in words.

Heights are in metres. The limits that lead to each doubt are in `doubts.py`.
"""

from dataclasses import dataclass

from ..comparison.models import MODELS
from ..findings import Doubt, Finding, Remedy
from ..selection.surface import Surface
from ..text import counted, decimals, exact, listed, percent, significant
from .groups import MONTHS

_LEAVE_OUT_SUSPECTS = Remedy(
    "Leave out heights inside a canopy, and sensors that the instrument checks suspect."
)


@dataclass(frozen=True)
class ShelteredStability(Doubt):
    """L is measured inside the canopy. `clear_height` is a flux height above it, if any."""

    flux_height: float
    clear_height: float | None

    def __str__(self) -> str:
        return f"The stability is from inside the canopy, at {self.flux_height:g} m."

    def remedy(self) -> Remedy:
        if self.clear_height is None:
            return Remedy("Measure the fluxes above the canopy")
        changes = {"flux-height": exact(self.clear_height)}
        return Remedy(f"Take it at {self.clear_height:g} m", changes)


@dataclass(frozen=True)
class PartOfYear(Doubt):
    """The records miss some seasons."""

    days: int

    def __str__(self) -> str:
        return (
            f"The records are from {counted(self.days, 'day')}, so they describe that time and "
            "not the site’s year."
        )

    def remedy(self) -> Remedy:
        return Remedy("Measure for a year, or relate them to a long record nearby.")


@dataclass(frozen=True)
class MonthsLacking(Doubt):
    """Calendar months, from 1 for January, that have no records or only a few days of them."""

    missing: tuple[int, ...]
    thin: tuple[int, ...]

    def __str__(self) -> str:
        lacks = []
        if self.missing:
            lacks.append(f"no records from {listed((MONTHS[m - 1] for m in self.missing), 'or')}")
        if self.thin:
            lacks.append(f"only a few days from {listed(MONTHS[m - 1] for m in self.thin)}")
        return f"There are {', and '.join(lacks)}, so the mean is not that of the site’s year."

    def remedy(self) -> Remedy:
        return Remedy("Include those months, or relate the records to a long one nearby.")


@dataclass(frozen=True)
class UnevenSeasons(Doubt):
    """The plain `mean` differs from that of the twelve monthly means. Both are in m/s."""

    mean: float
    of_months: float

    def __str__(self) -> str:
        excess = self.mean / self.of_months - 1
        return (
            f"Some seasons have more records than others, so the plain mean of {self.mean:.2f} m/s "
            f"is {100 * abs(excess):.1f} % {'above' if excess > 0 else 'below'} the mean of the "
            "twelve monthly means."
        )

    def remedy(self) -> Remedy:
        return Remedy(f"Quote {self.of_months:.2f} m/s for a year.")


@dataclass(frozen=True)
class MuchSetAside(Doubt):
    """A `share` of the period has no sound speed for the mean at `height`.

    `can_be_carried` says whether other anemometers were sound in most of that time.
    """

    height: float
    share: float
    can_be_carried: bool

    def __str__(self) -> str:
        return (
            f"Faulty sensors leave {percent(self.share)} of the records without a speed at "
            f"{self.height:g} m. The mean is of the rest, and that of the whole period may lie "
            "outside its range."
        )

    def remedy(self) -> Remedy:
        if self.can_be_carried:
            changes = {"target-height": exact(self.height)}
            return Remedy("Carry the speed there from the sound anemometers", changes)
        return Remedy("Fill that time from a record nearby", evidence="instrument-checks")


@dataclass(frozen=True)
class DailyMeans(Doubt):
    """Each record is a mean over a day or more."""

    def __str__(self) -> str:
        return (
            "Each record stands for a day or more. Its mean speed holds, but it hides the jets, "
            "and mixes the shear and veer of stable nights with those of the day."
        )

    def remedy(self) -> Remedy:
        return Remedy("Load the means over 10 to 60 minutes that these were made from")


@dataclass(frozen=True)
class ManyIncompleteProfiles(Doubt):
    """A `share` of the records is left out for lack of a speed at some chosen height."""

    share: float

    def __str__(self) -> str:
        return (
            f"{percent(self.share)} of the records lack a height and are left out, and gaps often "
            "come with one kind of weather."
        )

    def remedy(self) -> Remedy:
        return Remedy("Choose only the heights with few gaps.")


@dataclass(frozen=True)
class UnusualShearExponent(Doubt):
    """The exponent of the mean profile lies outside the `usual` range."""

    alpha: float
    usual: tuple[float, float]

    def __str__(self) -> str:
        low, high = self.usual
        return (
            f"A shear exponent of {decimals(self.alpha, 2)} is outside the usual "
            f"{low:g} to {high:g}."
        )

    def remedy(self) -> Remedy:
        return _LEAVE_OUT_SUSPECTS


@dataclass(frozen=True)
class MisalignedVanes(Doubt):
    """Two neighbouring vanes differ by `angle` degrees where the wind itself hardly turns."""

    lower: float
    upper: float
    angle: float

    def __str__(self) -> str:
        return (
            f"The vanes at {self.lower:g} and {self.upper:g} m differ by {abs(self.angle):.0f}° "
            "even in well-mixed air, so much of the veer may be an offset or an obstacle’s doing."
        )

    def remedy(self) -> Remedy:
        return Remedy("Check their alignment, or leave one of these heights out.")


@dataclass(frozen=True)
class TargetFarAbove(Doubt):
    """The target `height` is beyond the `reach` of a mast whose highest anemometer is at `top`."""

    height: float
    top: float
    reach: float

    def __str__(self) -> str:
        return (
            f"{self.height:g} m is far above the measurements: {self.height / self.top:.1f} times "
            "the top height."
        )

    def remedy(self) -> Remedy:
        return Remedy(f"Ask for {self.reach:g} m at most.", {"target-height": f"{self.reach:g}"})


@dataclass(frozen=True)
class TargetFarBelow(Doubt):
    """The target `height` is far below the `lowest` anemometer."""

    height: float
    lowest: float

    def __str__(self) -> str:
        return (
            f"{self.height:g} m is far below the lowest anemometer, at {self.lowest:g} m, where "
            "the ground near the mast rules the wind."
        )

    def remedy(self) -> Remedy:
        return Remedy("Measure nearer to that height.")


@dataclass(frozen=True)
class TargetInCanopy(Doubt):
    """The target `height` is no higher than the stated height of the canopy."""

    height: float
    canopy_height: float

    def __str__(self) -> str:
        return (
            f"{self.height:g} m is inside the canopy of {self.canopy_height:g} m, where the wind "
            "differs from spot to spot."
        )

    def remedy(self) -> Remedy:
        return Remedy("Ask for a height above it.")


@dataclass(frozen=True)
class TargetMayBeInCanopy(Doubt):
    """The target `height` is below the anemometers, over a canopy of unknown height."""

    height: float
    surface: Surface

    def __str__(self) -> str:
        return f"{self.height:g} m may be inside a canopy: {self.surface.evidence}."

    def remedy(self) -> Remedy:
        return Remedy("State the canopy’s height.")


@dataclass(frozen=True)
class UndefinedAtTarget(Doubt):
    """The `model` (an id) gives no speed at the target `height` in a `share` of the records."""

    model: str
    height: float
    share: float

    def __str__(self) -> str:
        return (
            f"{MODELS[self.model].name} is undefined at {self.height:g} m in "
            f"{percent(self.share)} of the records, and the mean is of the rest."
        )

    def remedy(self) -> Remedy:
        return Remedy("Use the power law.", {"target-model": "power-law"})


@dataclass(frozen=True)
class TargetUnchecked(Doubt):
    """The top anemometer could not be predicted from the others."""

    height: float

    def __str__(self) -> str:
        return (
            f"The speed at {self.height:g} m could not be checked by leaving out the top "
            "anemometer."
        )

    def remedy(self) -> Remedy:
        return Remedy("The check needs three heights.")


@dataclass(frozen=True)
class FarFromSonic(Doubt):
    """The target `height` is beyond the `reach` of the one anemometer, at `source`."""

    height: float
    source: float
    reach: float

    def __str__(self) -> str:
        side = "above" if self.height > self.source else "below"
        return (
            f"{self.height:g} m is far {side} the sonic at {self.source:g} m, and the wind there "
            "is shaped by other ground and other air than the sonic sees."
        )

    def remedy(self) -> Remedy:
        return Remedy(f"Ask for {self.reach:g} m instead.", {"target-height": f"{self.reach:g}"})


@dataclass(frozen=True)
class ShearNotMeasured(Doubt):
    """The speed is carried from one sonic."""

    def __str__(self) -> str:
        return "The shear comes from one sonic’s fluxes, and no second anemometer checks it."

    def remedy(self) -> Remedy:
        return Remedy("Use a second anemometer, as near to the target height as you can.")


@dataclass(frozen=True)
class CanopyMayDisplace(Doubt):
    """The drag would also fit a canopy with the displacement height `d`."""

    d: float

    def __str__(self) -> str:
        return (
            f"d is taken as 0, but the drag would also fit a crop with a d of "
            f"{significant(self.d, 2)} m. The range holds both."
        )

    def remedy(self) -> Remedy:
        return Remedy("State the canopy’s height, or 0 for open ground.")


@dataclass(frozen=True)
class ManyWithoutFluxes(Doubt):
    """A `share` of the records lacks u∗ or L."""

    share: float

    def __str__(self) -> str:
        return (
            f"{percent(self.share)} of the records lack u∗ or L, and are carried by the others’ "
            "mean ratio of speeds."
        )

    def remedy(self) -> Remedy:
        return Remedy("Select a period in which the sonic gave fluxes.")


@dataclass(frozen=True)
class TopAnemometerMissed(Doubt):
    """Predicted from the others, the top anemometer's mean is off by the share `error`."""

    error: float

    def __str__(self) -> str:
        return f"With the top anemometer left out, its mean is missed by {percent(self.error)}."

    def remedy(self) -> Remedy:
        return _LEAVE_OUT_SUSPECTS


@dataclass(frozen=True)
class RotorFarAbove(Doubt):
    """The hub is within reach of the `top` anemometer, but the rotor's upper `tip` is not."""

    tip: float
    top: float

    def __str__(self) -> str:
        return (
            f"The rotor reaches {self.tip:g} m, which is far above the top height of "
            f"{self.top:g} m."
        )

    def remedy(self) -> Remedy:
        return Remedy("Measure higher, as with a lidar.")


@dataclass(frozen=True)
class ShearOfObstacles(Finding):
    """Why the heights above a canopy are suggested."""

    evidence: Finding | None

    def __str__(self) -> str:
        return f"Shear and veer inside a canopy are the obstacles’ doing: {self.evidence}."
