"""The words for what is found of a mast's L, u∗ and shear. Heights are in metres."""

from dataclasses import dataclass

from ...findings import Doubt, Finding, Remedy
from ...options import written
from ...physics.findings import SignOfL
from ...text import metres, percent


@dataclass(frozen=True)
class UstarFromWind(Finding):
    """Why u∗ alone is to be estimated."""

    def __str__(self) -> str:
        return "L is measured and u∗ is not, so that L is kept, and u∗ is estimated with it."


@dataclass(frozen=True)
class FluxesFromProfiles(Finding):
    """Why u∗ and L are to be estimated. The file's own L is in a `share_with_l` of the records."""

    share_with_l: float

    def __str__(self) -> str:
        lacking = "Neither u∗ nor L is measured"
        if self.share_with_l:
            lacking = (
                f"u∗ is not measured, and L in only {percent(self.share_with_l)} of the records"
            )
        return f"{lacking}, so both are estimated from speed and temperature."


@dataclass(frozen=True)
class WrongSignOfL(Doubt):
    """The L in use fails its check. `reversed_at` are the heights of the option `reverse-l`."""

    check: SignOfL
    reversed_at: tuple[float, ...]

    def __str__(self) -> str:
        if self.check.height in self.reversed_at:
            return f"{self.check} That is with its sign reversed, as you chose."
        return str(self.check)

    def remedy(self) -> Remedy:
        if self.check.outcome == "mixed":
            return Remedy(
                "Leave the column of L out of the import, so that L follows from the fluxes"
            )
        if self.check.outcome == "flux-reversed":
            return Remedy("Correct the sign of the heat flux in the file")
        height = self.check.height
        heights = tuple(sorted(set(self.reversed_at) ^ {height}))
        advice = (
            "Take L as the file has it" if height in self.reversed_at else "Reverse the sign of L"
        )
        return Remedy(advice, {"reverse-l": written(heights) if heights else None})


@dataclass(frozen=True)
class NoUstarBesideL(Doubt):
    """The file has L but no u∗, and none is estimated."""

    def __str__(self) -> str:
        return "L is measured but u∗ is not, so z₀ rests on the shape of the profile alone."

    def remedy(self) -> Remedy:
        return Remedy("Add the sonic’s u∗")


@dataclass(frozen=True)
class UstarEstimated(Doubt):
    """u∗ is from the wind, with the file's L."""

    has_measured_ustar: bool

    def __str__(self) -> str:
        return "L is measured, but u∗ is estimated from the wind profile."

    def remedy(self) -> Remedy:
        if self.has_measured_ustar:
            return Remedy("Use the measured u∗", {"fluxes": None, "flux-height": None})
        return Remedy("Add the sonic’s u∗")


@dataclass(frozen=True)
class MeasuredLSetAside(Doubt):
    """u∗ and L are both estimated, though the file has an L in a `share` of the records."""

    share: float

    def __str__(self) -> str:
        return (
            "u∗ and L are estimated from the profiles, though the file has a measured L in "
            f"{percent(self.share)} of the records."
        )

    def remedy(self) -> Remedy:
        return Remedy("Keep the measured L", {"fluxes": "wind", "flux-height": None})


@dataclass(frozen=True)
class SonicUnderCanopy(Doubt):
    """A sonic in use is no higher than the stated canopy. `clear_height` is one that is, if any."""

    height: float
    canopy_height: float
    clear_height: float | None

    def __str__(self) -> str:
        return (
            f"The sonic at {self.height:g} m is inside the canopy, which is "
            f"{self.canopy_height:g} m high, so its turbulence is not that of the air above."
        )

    def remedy(self) -> Remedy:
        if self.clear_height is None:
            return Remedy("Check the canopy’s height, or measure the fluxes above it")
        changes = {"flux-height": written(self.clear_height)}
        return Remedy(f"Take the fluxes at {self.clear_height:g} m", changes)


@dataclass(frozen=True)
class AllHeightsClose(Doubt):
    """The anemometers span too little for any shear. `wider` are the mast's, if they span more."""

    lowest: float
    highest: float
    wider: tuple[float, ...]

    def __str__(self) -> str:
        return (
            f"The anemometers at {metres([self.lowest, self.highest])} are too close together for "
            "a gradient: their difference is mostly calibration error."
        )

    def remedy(self) -> Remedy:
        if self.wider:
            return Remedy("Use all of the mast’s heights", {"heights": written(self.wider)})
        return Remedy("Measure the wind at a height well above or below them")
