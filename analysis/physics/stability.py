"""Each record's stability, from the best source that a dataset has, and its class."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index
from ..dataset import Dataset, Levels
from ..errors import InputError
from ..keeping import kept_with_dataset
from ..text import metres
from .fluxes import (
    bulk_richardson,
    gradient_richardson,
    inverse_obukhov_length,
    zeta_from_richardson,
)
from .profile_method import Layer, layer_of, working_heights
from .spacing import lowest_pair, spans_a_gradient

NEEDS_STABILITY = "L, or u∗ with a heat flux, or temperature and speed at two heights"

MOSTLY_PRESENT = 0.5
"""An anemometer is used by default if it has a speed in this share of the records."""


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
    # From the most unstable air to the most stable. The first condition that holds decides.
    conditions = [
        inverse_l < -1 / 50,  # no class
        inverse_l < -1 / 100,  # very unstable
        inverse_l < -1 / 200,  # unstable
        inverse_l <= -1 / 500,  # near unstable
        inverse_l < 1 / 500,  # neutral
        inverse_l <= 1 / 200,  # near stable
        inverse_l <= 1 / 50,  # stable
        inverse_l <= 1 / 10,  # very stable
        inverse_l > 1 / 10,  # no class
    ]
    return np.select(conditions, [NO_CLASS, *range(len(CLASSES)), NO_CLASS], default=-1)


@dataclass(frozen=True, eq=False)
class Stability:
    """1/L of each record in 1/m, and the height in metres at which ζ = z/L is quoted.

    `source` names where L comes from, for a reader.
    """

    inverse_l: Array
    height: float
    source: str
    from_richardson: bool = False
    column: float | None = None
    """The height of the file's own column of L, if it is from one."""
    sonic_height: float | None = None
    """The height at which it was measured; None if it is from the profiles."""

    @cached_property
    def cache_key(self) -> str:
        return hashlib.sha256(self.inverse_l.tobytes()).hexdigest()

    @cached_property
    def zeta(self) -> Array:
        # Rounded, so that a z/L read from a file still equals a limit typed with the same digits.
        return (self.height * self.inverse_l).round(14)


@kept_with_dataset
def stability_of(dataset: Dataset, flux_height: float | None) -> Stability | None:
    """The stability from an L column, else from u∗ and heat flux, else from the Richardson number.

    Fluxes at the flux height go before an L column from another height. None without any source.
    """
    if flux_height is not None:
        lengths = dataset["inverse_l"]
        has_ustar = flux_height in dataset["ustar"]
        has_both_fluxes = has_ustar and flux_height in dataset["wt"]
        if flux_height in lengths or (lengths and not has_both_fluxes):
            return from_column(dataset, flux_height)
        if has_ustar and dataset["wt"]:
            return _from_fluxes(dataset, flux_height)
    try:
        return richardson_of(dataset).stability()
    except InputError:
        return None


def from_column(dataset: Dataset, height: float) -> Stability:
    """The file's own L that is nearest to this height. The dataset must have one."""
    lengths = dataset["inverse_l"]
    level = lengths.nearest(height)
    source = f"the file’s L at {level:g} m"
    return Stability(lengths.at(level), height, source, column=level, sonic_height=level)


def _from_fluxes(dataset: Dataset, height: float) -> Stability:
    """L from u∗ at this height, with the nearest heat flux and the nearest temperature."""
    heat = dataset["wt"]
    temperature = dataset["T"]
    level = heat.nearest(height)
    celsius = temperature.at(temperature.nearest(height)) if temperature else np.nan
    inverse_l = inverse_obukhov_length(dataset["ustar"].at(height), heat.at(level), celsius)
    ustar = "u∗" if level == height else f"u∗ at {height:g} m"
    source = f"{ustar} and heat flux at {level:g} m"
    return Stability(inverse_l, height, source, sonic_height=min(height, level))


class Richardson(NamedTuple):
    """Each record's gradient Richardson number Ri across a layer, and its bulk number Rb.

    Rb is None unless the thermometers stand at the anemometers' heights.
    """

    layer: Layer
    gradient: Array
    bulk: Array | None

    def stability(self) -> Stability:
        """The L that follows from Ri. Both hold at the anemometers' geometric mean height."""
        low, high = self.layer.speed
        height = float(np.sqrt(low * high))
        source = f"the Richardson number between {low:g} and {high:g} m"
        if self.layer.temperature != self.layer.speed:
            source += f", with temperature at {metres(self.layer.temperature)}"
        inverse_l = zeta_from_richardson(self.gradient) / height
        return Stability(inverse_l, height, source, from_richardson=True)


def richardson_of(dataset: Dataset, heights: Array | None = None) -> Richardson:
    """The Richardson numbers of all records, or an InputError that says what the mast lacks.

    They are taken between the lowest two anemometers that have a working thermometer at their own
    height, and are far enough apart for a gradient. Without two of those, they are taken across
    the layer of the profile method.

    Chosen `heights` that span a gradient say which anemometers to use. Whether the mast has a
    Richardson number does not depend on them.
    """
    working_thermometers = working_heights(dataset["T"])
    if heights is None or not spans_a_gradient(heights):
        heights = _default_anemometers(dataset["ws"])
    if heights.size < 2:
        raise InputError("The Richardson number needs wind speed at two heights.")
    if working_thermometers.size < 2:
        raise InputError("The Richardson number needs temperature at two heights.")
    for sensors, what in ((heights, "anemometers"), (working_thermometers, "thermometers")):
        if not spans_a_gradient(sensors):
            raise InputError(
                f"The {what} at {metres(sensors)} are too close together for a Richardson number."
            )

    shared = lowest_pair(np.intersect1d(heights, working_thermometers))
    if shared:
        cups = thermometers = shared
    else:
        layer = layer_of(dataset, heights)
        cups = (layer.speed[0], layer.speed[-1])
        thermometers = (layer.temperature[0], layer.temperature[-1])

    speed = np.array([dataset["ws"].at(height) for height in cups])
    celsius = np.array([dataset["T"].at(height) for height in thermometers])
    return Richardson(
        layer=Layer(cups, thermometers),
        gradient=gradient_richardson(cups, speed, celsius, thermometers),
        bulk=bulk_richardson(cups, speed, celsius) if cups == thermometers else None,
    )


def mostly_present(levels: Levels) -> Array:
    """The heights that have a value in at least half of the records."""
    return levels.heights[levels.counts >= MOSTLY_PRESENT * levels.values.shape[1]]


def _default_anemometers(speeds: Levels) -> Array:
    """The heights of a selection that names none; on a mast full of gaps, the best that it has."""
    heights = mostly_present(speeds)
    return heights if heights.size >= 2 else working_heights(speeds)
