"""Each record's stability, from the best source that a dataset has, and its class."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index
from ..dataset import Dataset
from .fluxes import gradient_richardson, inverse_obukhov_length, zeta_from_richardson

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
    speed, temperature = dataset["ws"], dataset["T"]
    pair = np.intersect1d(speed.heights, temperature.heights)[:2]
    if pair.size < 2:
        return None
    low, high = pair.tolist()
    richardson = gradient_richardson(
        (low, high), speed.values[speed.rows(pair)], temperature.values[temperature.rows(pair)]
    )
    height = float(np.sqrt(low * high))
    source = f"the Richardson number between {low:g} and {high:g} m"
    return Stability(zeta_from_richardson(richardson) / height, height, source)
