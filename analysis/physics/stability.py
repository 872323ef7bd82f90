"""Each record's stability, from the best source that a dataset has, and its class."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index
from ..dataset import Dataset
from ..errors import InputError
from .fluxes import (
    bulk_richardson,
    gradient_richardson,
    inverse_obukhov_length,
    zeta_from_richardson,
)
from .profile_method import Layer, can_estimate, layer_of, working_heights

NEEDS_STABILITY = "L, or u∗ with a heat flux, or temperature and speed at two heights"


class StabilityClass(NamedTuple):
    name: str
    lengths: str


CLASSES = {
    "very-unstable": StabilityClass("Very unstable", "−100 < L ≤ −50 m"),
    "unstable": StabilityClass("Unstable", "−200 < L ≤ −100 m"),
    "near-unstable": StabilityClass("Near unstable", "−500 ≤ L ≤ −200 m"),
    "neutral": StabilityClass("Neutral", "|L| > 500 m"),
    "near-stable": StabilityClass("Near stable", "200 ≤ L ≤ 500 m"),
    "stable": StabilityClass("Stable", "50 ≤ L < 200 m"),
    "very-stable": StabilityClass("Very stable", "10 ≤ L < 50 m"),
}
"""Gryning's classes. Records with L between −50 and 10 m belong to none."""

NO_CLASS = len(CLASSES)


def class_index(inverse_l: Array) -> Index:
    """Each record's place in CLASSES; NO_CLASS outside them, and −1 where L is missing."""
    x = inverse_l
    upper_ends = [x < -1 / 50, x < -1 / 100, x < -1 / 200, x <= -1 / 500, x < 1 / 500]
    upper_ends += [x <= 1 / 200, x <= 1 / 50, x <= 1 / 10, x > 1 / 10]
    return np.select(upper_ends, [NO_CLASS, *range(len(CLASSES)), NO_CLASS], -1)


@dataclass(frozen=True, eq=False)
class Stability:
    """1/L of each record, the height at which ζ = z/L is quoted, and where they come from."""

    inverse_l: Array
    height: float
    source: str

    @property
    def zeta(self) -> Array:
        # Rounded, so that a z/L read from a file still equals a limit typed with the same digits.
        return (self.height * self.inverse_l).round(14)


def stability_of(dataset: Dataset, flux_height: float | None) -> Stability | None:
    """From an L column, else from u∗ and heat flux, else from Ri; None without any of them.

    What was measured at the flux height goes before an L column from another height.
    """
    lengths, heat = dataset["inverse_l"], dataset["wt"]
    if flux_height is not None:
        has_ustar = flux_height in dataset["ustar"]
        if lengths and (flux_height in lengths or not (has_ustar and flux_height in heat)):
            level = lengths.nearest(flux_height)
            return Stability(lengths.at(level), flux_height, f"the file’s L at {level:g} m")
        if has_ustar and heat:
            return _from_fluxes(dataset, flux_height)
    return _from_richardson(dataset)


def _from_fluxes(dataset: Dataset, height: float) -> Stability:
    heat, temperature = dataset["wt"], dataset["T"]
    level = heat.nearest(height)
    celsius = temperature.at(temperature.nearest(height)) if temperature else np.nan
    inverse_l = inverse_obukhov_length(dataset["ustar"].at(height), heat.at(level), celsius)
    ustar = "u∗" if level == height else f"u∗ at {height:g} m"
    return Stability(inverse_l, height, f"{ustar} and heat flux at {level:g} m")


def _from_richardson(dataset: Dataset) -> Stability | None:
    pair = np.intersect1d(dataset["ws"].heights, dataset["T"].heights)[:2]
    if pair.size < 2:
        return None
    low, high = pair.tolist()
    height = float(np.sqrt(low * high))
    zeta = zeta_from_richardson(_richardson(dataset, (low, high), (low, high)).gradient)
    return Stability(zeta / height, height, f"the Richardson number between {low:g} and {high:g} m")


class Richardson(NamedTuple):
    """Each record's Ri, and its bulk number Rb, which needs both quantities at the same heights."""

    layer: Layer
    gradient: Array
    bulk: Array | None


def richardson_of(dataset: Dataset, heights: Array) -> Richardson:
    """Between the lowest two of the chosen heights that have a thermometer; failing those,
    across the layer of the profile method.
    """
    if heights.size < 2 or not can_estimate(dataset):
        raise InputError(
            "The Richardson number needs "
            f"{'wind speed' if heights.size < 2 else 'temperature'} at two heights."
        )
    pair = np.intersect1d(heights, working_heights(dataset["T"]))[:2].tolist()
    cups, thermometers = (pair, pair) if len(pair) == 2 else layer_of(dataset, heights)[:2]
    return _richardson(dataset, (cups[0], cups[-1]), (thermometers[0], thermometers[-1]))


def _richardson(
    dataset: Dataset, cups: tuple[float, float], thermometers: tuple[float, float]
) -> Richardson:
    speed = np.array([dataset["ws"].at(height) for height in cups])
    celsius = np.array([dataset["T"].at(height) for height in thermometers])
    return Richardson(
        Layer(cups, thermometers),
        gradient_richardson(cups, speed, celsius, thermometers),
        bulk_richardson(cups, speed, celsius) if cups == thermometers else None,
    )
