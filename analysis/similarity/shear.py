"""Each record's φm and stability parameter at one flux level."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Array, Index, Mask, ratio
from ..dataset import Dataset
from ..errors import EmptySelectionError, InputError
from ..physics.constants import DRY_LAPSE_RATE, GRAVITY, KAPPA, ZERO_CELSIUS
from ..physics.stability import stability_of
from ..selection.filters import Filtered, apply_filters
from ..selection.mast import Mast, mast_of
from ..selection.options import Selection
from ..text import counted, listed, metres
from .gradients import GRADIENTS, weighted, weights
from .options import PARAMETERS, SIDES, Against, Scaling, Side

POWERS: dict[Against, tuple[int, int]] = {"zeta": (-3, 0), "rf": (-2, -1), "ri": (0, -2)}
"""A stability parameter is Y u∗^p X^q, with these (p, q); and φm is X/u∗."""


@dataclass(frozen=True, eq=False)
class Points:
    """The measured quantities: u∗, the shear X = κ z dU/dz, and the buoyancy Y.

    Y is ζ u∗³, or against Ri (κ z)² (g/T) dθ/dz. `rows` are the records' places in the dataset.
    """

    against: Against
    rows: Index
    ustar: Array
    shear: Array
    buoyancy: Array
    zeta: Array

    def __len__(self) -> int:
        return self.rows.size

    @property
    def phi(self) -> Array:
        return self.shear / self.ustar

    @property
    def parameter(self) -> Array:
        p, q = POWERS[self.against]
        return self.buoyancy * self.ustar**p * self.shear**q

    def take(self, which: Mask | Index) -> Self:
        series = ("rows", "ustar", "shear", "buoyancy", "zeta")
        return replace(self, **{name: getattr(self, name)[which] for name in series})

    def on(self, side: Side) -> Self:
        """Stable and unstable records are always treated apart."""
        return self.take(self.zeta * SIDES[side] > 0)


@dataclass(frozen=True, eq=False)
class Level:
    """The selected records at one flux height. `remarks` count those that give no point."""

    filtered: Filtered
    height: float
    points: Points
    remarks: tuple[str, ...]

    @property
    def mast(self) -> Mast:
        return self.filtered.mast


def usable_levels(mast: Mast) -> Array:
    """The flux levels within the span of the anemometers."""
    levels = mast.dataset["ustar"].heights
    return levels[(levels >= mast.heights[0]) & (levels <= mast.heights[-1])]


def require_fluxes(dataset: Dataset) -> None:
    lacking = [] if dataset["ustar"] else ["u∗"]
    lacking += [] if dataset["wt"] or dataset["inverse_l"] else ["heat flux or L"]
    if lacking:
        raise InputError(
            "φₘ against z/Λ needs measured fluxes, and the dataset has no "
            f"{' and no '.join(lacking)}"
            ". Upload a flux file together with the profiles."
        )


def _flux_height(mast: Mast, displacement: float) -> float:
    height, (low, high) = mast.flux_height or 0.0, mast.heights[[0, -1]]
    if not low <= height <= high:
        others = usable_levels(mast)
        way_out = (
            f"Choose the flux level at {listed((f'{z:g}' for z in others), 'or')} m."
            if others.size
            else ""
        )
        raise InputError(
            f"The flux level, {height:g} m, is outside the anemometers’ span of {low:g} to "
            f"{high:g} m, so the gradient there is not measured. "
            + (way_out or "No flux level lies between the chosen anemometers.")
        )
    if displacement >= low:
        raise EmptySelectionError(
            f"The displacement height, {displacement:g} m, must be below the lowest anemometer, "
            f"at {low:g} m.",
            ("displacement",),
        )
    return height


def _spanning(heights: Array, height: float, what: str) -> Array:
    if heights.size < 2 or not heights[0] <= height <= heights[-1]:
        has = f"them at {metres(heights)}" if heights.size else "none"
        raise InputError(f"{what} below and above {height:g} m, and there are {has}.")
    return heights


def _profile_at(
    heights: Array, values: Array, height: float, options: Scaling
) -> tuple[Array, Array]:
    """A lesser quantity and its gradient: by the chosen method if its heights allow."""
    enough = heights.size >= GRADIENTS[options.gradient].fewest_heights
    method, d = options.gradient if enough else "log-difference", options.displacement
    value, slope = weights(method, heights - d, height - d)
    return weighted(value[0], values), weighted(slope[0], values)


def _turning(mast: Mast, rows: Index, height: float, options: Scaling) -> Array:
    """dγ/dz in radians per metre."""
    vanes = mast.dataset["wd"]
    heights = np.intersect1d(vanes.heights, mast.heights)
    _spanning(heights, height, "Directional shear needs directions at chosen heights")
    angles = np.radians(vanes.values[vanes.rows(heights)].take(rows, axis=1))
    # Measured from the nearest vane, so that a turn through north is no jump.
    turned = angles - angles[np.abs(heights - height).argmin()]
    return _profile_at(heights, (turned + np.pi) % (2 * np.pi) - np.pi, height, options)[1]


def _stratification(mast: Mast, rows: Index, height: float, options: Scaling) -> Array:
    """(g/T) dθ/dz, in 1/s²."""
    levels = mast.dataset["T"]
    heights = levels.heights[levels.heights > options.displacement]
    _spanning(heights, height, "Ri needs temperatures")
    values = levels.values[levels.rows(heights)].take(rows, axis=1)
    celsius, lapse = _profile_at(heights, values, height, options)
    return GRAVITY / (celsius + ZERO_CELSIUS) * (lapse + DRY_LAPSE_RATE)


def speed_gradient(mast: Mast, rows: Index, height: float, options: Scaling) -> Array:
    """dU/dz in 1/s, or with directional shear √((dU/dz)² + U² (dγ/dz)²)."""
    d, speed = options.displacement, mast.speed.take(rows, axis=1)
    value, slope = weights(options.gradient, mast.heights - d, height - d)
    # Rounded, so that equal speeds give no shear rather than a rounding error of either sign.
    gradient = weighted(slope[0], speed).round(12)
    if options.directional:
        return np.hypot(gradient, weighted(value[0], speed) * _turning(mast, rows, height, options))
    return gradient


def level_of(dataset: Dataset, selection: Selection, options: Scaling) -> Level:
    """φm = (κ z/u∗) dU/dz and ζ = z/Λ of the selected records, with z − d for z."""
    if selection.fluxes == "profile":
        raise EmptySelectionError(
            "u∗ and L that are estimated from the profiles assume φₘ, so testing φₘ with them "
            "would be circular. This needs measured fluxes.",
            ("fluxes",),
        )
    require_fluxes(dataset)
    mast = mast_of(dataset, selection)
    height = _flux_height(mast, options.displacement)
    filtered = apply_filters(mast, selection, needs_ustar=True)
    filtered.require_records()
    rows, z = np.flatnonzero(filtered.passing()), height - options.displacement
    source = height if options.scaling == "local" else float(mast.dataset["ustar"].heights[0])
    stability = stability_of(mast.dataset, source)
    assert stability is not None
    ustar, zeta = mast.dataset["ustar"].at(source)[rows], z * stability.inverse_l[rows]
    shear = KAPPA * z * speed_gradient(mast, rows, height, options)
    buoyancy = zeta * ustar**3
    if options.against == "ri":
        buoyancy = (KAPPA * z) ** 2 * _stratification(mast, rows, height, options)

    unusable = {
        "without both fluxes": np.isnan(zeta + ustar),
        "with zero heat flux, which is on neither side": zeta == 0,
        "without a value that the gradient needs": np.isnan(shear + buoyancy),
        f"with no shear, where {PARAMETERS[options.against]} is infinite": (
            np.isnan(ratio(1.0, shear)) & (options.against != "zeta")
        ),
    }
    kept, reasons = np.ones(rows.size, bool), []
    for reason, left_out in unusable.items():
        if count := int((left_out & kept).sum()):
            reasons.append(f"{counted(count, 'record')} {reason}")
        kept &= ~left_out
    remarks = [f"Left out: {'; '.join(reasons)}."] if reasons else []
    if not kept.any():
        raise InputError(f"No selected record gives a point. {remarks[0]}")
    if height in mast.heights[[0, -1]]:
        remarks.append(
            f"{height:g} m is an end of the anemometers’ span: the gradient is one-sided."
        )
    if source not in mast.dataset["wt"] and source not in mast.dataset["inverse_l"]:
        remarks.append(f"Λ is not local: it is from {stability.source}.")
    points = Points(options.against, rows, ustar, shear, buoyancy, zeta).take(kept)
    return Level(filtered, height, points, tuple(remarks))
