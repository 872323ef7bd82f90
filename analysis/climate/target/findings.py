"""What gives cause to doubt a speed at another height, in words.

Heights are in metres. The limits that lead to each doubt are in `doubts.py`.
"""

from dataclasses import dataclass

from ...comparison.models import MODELS
from ...findings import Doubt, Remedy
from ...selection.surface import Surface
from ...text import percent, significant
from ..findings import LEAVE_OUT_SUSPECTS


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
        return LEAVE_OUT_SUSPECTS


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
