"""What a flux–gradient analysis notices, in words. Heights are in metres.

First come the remarks on the points, then the reasons why a side has no test, and then the doubts.
The limits that lead to each doubt are in `doubts.py`.
"""

from dataclasses import dataclass

from ..findings import Doubt, Finding, Remedy
from ..options import written
from ..selection.surface import Surface
from ..statistics.intervals import Interval
from ..text import counted, decimals, exact, metres, percent, sentence
from .options import PARAMETERS, Against, Side


def with_interval(value: float, interval: Interval | None) -> str:
    """A coefficient to two decimals, as in “0.84 (0.80 to 0.88)”."""
    if interval is None:
        return decimals(value, 2)
    low, high = interval
    return f"{decimals(value, 2)} ({decimals(low, 2)} to {decimals(high, 2)})"


@dataclass(frozen=True)
class RecordsWithoutPoint(Finding):
    """How many selected records give no point, by the first cause that each has."""

    against: Against
    without_fluxes: int
    zero_heat_flux: int
    without_gradient: int
    without_shear: int

    def __str__(self) -> str:
        causes = {
            "without both fluxes": self.without_fluxes,
            "with zero heat flux, which is on neither side": self.zero_heat_flux,
            "without a value that the gradient needs": self.without_gradient,
            f"with no shear, where {PARAMETERS[self.against]} is infinite": self.without_shear,
        }
        parts = [f"{counted(count, 'record')} {cause}" for cause, count in causes.items() if count]
        return f"Left out: {'; '.join(parts)}."


@dataclass(frozen=True)
class FluxAtEndOfSpan(Finding):
    """The fluxes are at the height of the lowest or the highest anemometer."""

    height: float

    def __str__(self) -> str:
        return f"{self.height:g} m is an end of the anemometers’ span: the gradient is one-sided."


@dataclass(frozen=True)
class NonLocalStability(Finding):
    """The flux level has no heat flux or L of its own. `source` is that of its `Stability`."""

    source: str

    def __str__(self) -> str:
        return f"Λ is not local: it is from {self.source}."


@dataclass(frozen=True)
class NegativeGradients(Finding):
    """In so many records the speed falls with height."""

    records: int

    def __str__(self) -> str:
        return (
            f"The speed falls with height in {counted(self.records, 'record')}: "
            "their negative φₘ stays in the statistics."
        )


@dataclass(frozen=True)
class ForcedSlopeSpoiled(Finding):
    """The flag on a β that is forced through φm = 1, where the records give `phi_neutral`."""

    phi_neutral: float

    def __str__(self) -> str:
        return (
            "The forced β is not reliable: it takes φₘ as 1 in neutral air, where the records "
            f"give {decimals(self.phi_neutral, 2)}."
        )


@dataclass(frozen=True)
class NoSimilarityTest(Finding):
    """Why one side's points cannot be tested."""

    def clause(self) -> str:
        """The reason, as part of a sentence."""
        raise NotImplementedError

    def __str__(self) -> str:
        return sentence(self.clause())


@dataclass(frozen=True)
class TooFewForFixedUstar(NoSimilarityTest):
    """Only so many `records` have φm > 0 and |ζ| up to `largest_zeta`."""

    records: int
    needed: int
    largest_zeta: float

    def clause(self) -> str:
        return (
            f"the test needs {self.needed} records with φₘ above 0 and |z/Λ| up to "
            f"{self.largest_zeta:g}, and has {counted(self.records, 'record')}"
        )


@dataclass(frozen=True)
class StabilityFollowsUstar(NoSimilarityTest):
    """At a fixed u∗ there is only one stability, so k has nothing to be fitted to."""

    def clause(self) -> str:
        return "the stability does not vary apart from u∗, so the two cannot be told apart"


@dataclass(frozen=True)
class TooFewToShuffle(NoSimilarityTest):
    """The side has only so many `records`."""

    records: int
    needed: int

    def clause(self) -> str:
        return f"the test needs {self.needed} records, and has {counted(self.records, 'record')}"


@dataclass(frozen=True)
class NoCorrelation(NoSimilarityTest):
    """φm or the stability parameter is constant."""

    against: Against

    def clause(self) -> str:
        return f"there is no correlation to test: φₘ or {PARAMETERS[self.against]} does not vary"


@dataclass(frozen=True)
class SideUntested(Doubt):
    """The side that the verdict is about has no k."""

    why: NoSimilarityTest

    def __str__(self) -> str:
        return str(self.why)

    def remedy(self) -> Remedy:
        return Remedy("Select more records")


@dataclass(frozen=True)
class WideIntervalOfK(Doubt):
    """The interval of k is so wide that it could hold both answers."""

    width: float

    def __str__(self) -> str:
        return "The interval of k is wider than the step from self-correlation to similarity."

    def remedy(self) -> Remedy:
        return Remedy("Add more days of records")


@dataclass(frozen=True)
class SteeperThanSimilarity(Doubt):
    """k is surely far above 1."""

    k: float

    def __str__(self) -> str:
        return "The shear grows with stability much faster than any published function does."

    def remedy(self) -> Remedy:
        return Remedy("Check the heat flux’s unit, and the anemometers")


@dataclass(frozen=True)
class GradientAcrossClosePair(Doubt):
    """The gradient hangs on two anemometers that are too close.

    `spaced` are the heights with one of each close pair, if there is such a choice.
    `needs_difference` says that they are too few for the chosen gradient method.
    """

    lower: float
    upper: float
    spaced: tuple[float, ...]
    needs_difference: bool

    def __str__(self) -> str:
        return (
            f"The anemometers at {metres([self.lower, self.upper])} are too close together for a "
            "gradient: their difference is mostly calibration error."
        )

    def remedy(self) -> Remedy:
        if not self.spaced:
            return Remedy("Measure the wind further above and below the fluxes")
        changes = {"heights": written(self.spaced)}
        if self.needs_difference:
            changes["gradient"] = "log-difference"
        return Remedy(f"Keep to {metres(self.spaced)}", changes)


@dataclass(frozen=True)
class ScaledFromInsideCanopy(Doubt):
    """Surface scaling takes its fluxes from a sonic at `height`, inside the canopy."""

    height: float
    surface: Surface

    def __str__(self) -> str:
        return (
            f"Surface scaling takes the fluxes from inside the canopy, at {self.height:g} m: "
            f"{self.surface.evidence}."
        )

    def remedy(self) -> Remedy:
        return Remedy("Use local scaling", {"scaling": None})


@dataclass(frozen=True)
class NeutralLimitOff(Doubt):
    """φm does not tend to 1 in neutral air.

    `of_method` is the φm that the gradient method gives for a log profile, if that is itself off.
    """

    phi_neutral: float
    interval: Interval | None
    of_method: float | None

    def __str__(self) -> str:
        if self.phi_neutral < 1:
            of_site = "too large a d, or the roughness sublayer of a canopy"
        else:
            of_site = "too small a d, as over a canopy, or rougher ground upwind"
        causes = f"Likely causes are the calibration of an anemometer or of u∗, {of_site}."
        if self.of_method is not None:
            causes = (
                f"On these heights the gradient method itself gives {decimals(self.of_method, 2)} "
                f"for a log profile. {causes}"
            )
        return (
            f"In neutral air φₘ is {with_interval(self.phi_neutral, self.interval)} and not 1, "
            f"which spoils the β that is forced through 1. {causes}"
        )

    def remedy(self) -> Remedy:
        if self.of_method is not None:
            return Remedy("Take the gradient in ln z", {"gradient": "log-difference"})
        return Remedy("Check the sensors, d and the flux height, and quote the free fit")


@dataclass(frozen=True)
class UncalibratedSide(Doubt):
    """The verdict is about the unstable side."""

    has_stable_side: bool

    def __str__(self) -> str:
        return "The test of k is calibrated on stable air only."

    def remedy(self) -> Remedy:
        return Remedy("Test the stable side", {"side": None} if self.has_stable_side else {})


@dataclass(frozen=True)
class OneSidedGradient(Doubt):
    """The flux level is at an end of the mast. `inner_height` is one between its ends, if any."""

    height: float
    inner_height: float | None

    def __str__(self) -> str:
        return f"The gradient at {self.height:g} m is one-sided: no anemometer stands beyond it."

    def remedy(self) -> Remedy:
        if self.inner_height is None:
            return Remedy("Measure the wind above and below the fluxes")
        return Remedy(f"Use {self.inner_height:g} m", {"flux-height": exact(self.inner_height)})


@dataclass(frozen=True)
class ManyNegativeGradients(Doubt):
    """The speed falls with height in a `share` of one side's records.

    `min_speed` is the least speed in m/s to keep; None if weak winds are left out already.
    """

    side: Side
    share: float
    min_speed: float | None

    def __str__(self) -> str:
        return f"The speed falls with height in {percent(self.share)} of the {self.side} records."

    def remedy(self) -> Remedy:
        if self.min_speed is None:
            return Remedy("Check the anemometers")
        return Remedy(f"Keep {self.min_speed:g} m/s or more", {"min-speed": exact(self.min_speed)})


@dataclass(frozen=True)
class FewRecordsForK(Doubt):
    """There are enough records for a test, but not many."""

    records: int

    def __str__(self) -> str:
        return f"k rests on only {counted(self.records, 'record')}."

    def remedy(self) -> Remedy:
        return Remedy("Select more records")


@dataclass(frozen=True)
class NoDisplacementOverCanopy(Doubt):
    """d is 0 over a canopy. `estimated_d` is the roughness estimate's, if it has one to offer."""

    surface: Surface
    estimated_d: float | None

    def __str__(self) -> str:
        return f"Heights count from the ground, with d = 0, over a canopy: {self.surface.evidence}."

    def remedy(self) -> Remedy:
        if self.estimated_d is None:
            return Remedy("State d, under Scaling")
        return Remedy("Use the estimated d", {"displacement": exact(self.estimated_d)})


@dataclass(frozen=True)
class HeightsCountFromD(Finding):
    """Why a displacement height is suggested."""

    def __str__(self) -> str:
        return "Over a canopy, heights count from d, here as the Roughness page estimates it."


@dataclass(frozen=True)
class OnlyADifference(Finding):
    """Why a gradient method is suggested."""

    def __str__(self) -> str:
        return "Two anemometers allow only a difference."
