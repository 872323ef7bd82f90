"""The rotor-equivalent speed of IEC 61400-12-1."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Number
from ..comparison.curves import Fitted
from ..dataset import Levels
from ..errors import EmptySelectionError
from ..selection.records import Records
from .extrapolation import carried
from .groups import Estimates, Groups
from .veer import turning

_OUTER = 2 / 3
_STAND_IN = 0.8


def segment_weights(heights: Array, hub: float, radius: float) -> Array:
    """Each height's share of the swept area, cut midway between the heights."""
    t = np.concatenate([[-1], ((heights[1:] + heights[:-1]) / 2 - hub) / radius, [1]])
    return np.diff(t * np.sqrt(1 - t * t) + np.arcsin(t)) / np.pi


def equivalent_speed(weights: Array, speed: Array, turned: Number = 0.0) -> Array:
    """Ueq = (Σ w (U cos φ)³)^⅓ of speeds as height × record, with φ in degrees from the hub's
    direction. It is the even wind that would carry as much energy through the rotor.
    """
    return np.cbrt(weights @ (speed * np.cos(np.radians(turned))) ** 3)


def rotor_heights(measured: Array, hub: float, radius: float) -> Array:
    """The measured heights within the rotor, and those that the standard asks for besides:
    the hub, and one beyond two thirds of the radius on each side.
    """
    if radius >= hub:
        raise EmptySelectionError(
            f"A rotor of {2 * radius:g} m on a hub at {hub:g} m would reach the ground. "
            "Give a smaller diameter, or a greater height.",
            ("rotor-diameter",),
        )
    inside = measured[np.abs(measured - hub) <= radius]
    lacking = [
        round(hub + side * _STAND_IN * radius, 6)
        for side in (-1, 1)
        if not (side * (inside - hub) > _OUTER * radius).any()
    ]
    return np.union1d(inside, [hub, *lacking])


def _turned(vanes: Levels, z: Array, hub: float) -> Array | None:
    """Directions less the hub's, linear between vanes; None if those do not span the heights."""
    if vanes.heights.size < 2 or z[0] < vanes.heights[0] or z[-1] > vanes.heights[-1]:
        return None
    shares = np.array([np.interp(z, vanes.heights, unit) for unit in np.eye(vanes.heights.size)]).T
    shares -= shares[z == hub]
    needed = shares.any(axis=0) | ((vanes.heights >= z[0]) & (vanes.heights <= z[-1]))
    return shares[:, needed] @ turning(vanes.values[needed])


@dataclass(frozen=True, eq=False)
class Rotor:
    """Each record's Ueq, without veer and with it, and their means. `modelled` are those of the
    `heights` that were not measured.
    """

    diameter: float
    heights: Array
    modelled: Array
    weights: Array
    speed: Array
    veered: Array | None
    mean: Estimates
    mean_veered: Estimates | None

    def to_dict(self) -> dict[str, Any]:
        return self.mean.entry("mean_m_s") | {
            "diameter_m": self.diameter,
            "heights_m": self.heights,
            "modelled_heights_m": self.modelled,
            "weights": self.weights,
            "with_veer": self.mean_veered and self.mean_veered.entry("mean_m_s"),
        }


def rotor(model: Fitted, records: Records, vanes: Levels, hub: float, diameter: float) -> Rotor:
    z = rotor_heights(records.heights, hub, diameter / 2)
    weights, speeds = segment_weights(z, hub, diameter / 2), carried(model, records, z)
    speed, turned = equivalent_speed(weights, speeds), _turned(vanes, z, hub)
    if np.isnan(speed).all():
        raise EmptySelectionError(
            f"No record has a speed at all of the rotor’s heights, from {z[0]:g} to {z[-1]:g} m.",
            ("rotor-diameter",),
        )
    veered = None if turned is None else equivalent_speed(weights, speeds, turned)

    def mean(series: Array) -> Estimates:
        return Groups.whole(records.time, np.isfinite(series)).means(series).within(0)

    modelled = np.setdiff1d(z, records.heights)
    return Rotor(
        diameter,
        z,
        modelled,
        weights,
        speed,
        veered,
        mean(speed),
        None if veered is None else mean(veered),
    )
