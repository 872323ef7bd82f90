"""What gives cause to doubt a wind climate, in words.

Heights are in metres. The limits that lead to each doubt are in `doubts.py`.
"""

from dataclasses import dataclass

from ..findings import Doubt, Finding, Remedy
from ..text import counted, decimals, exact, listed, percent
from .groups import MONTHS

LEAVE_OUT_SUSPECTS = Remedy(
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
        return LEAVE_OUT_SUSPECTS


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
class ShearOfObstacles(Finding):
    """Why the heights above a canopy are suggested."""

    evidence: Finding | None

    def __str__(self) -> str:
        return f"Shear and veer inside a canopy are the obstacles’ doing: {self.evidence}."
