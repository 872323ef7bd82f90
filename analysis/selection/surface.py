"""What lies under a mast: open ground, or a canopy of trees or roofs, and what stands clear of it.

It is read from the windiest records, which are nearest to neutral and in which u∗ changes with
height because of the surface and not the weather.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import (
    Array,
    Index,
    Mask,
    evenly_spaced,
    mean_of_present,
    median_of_present,
    percentiles,
    ratio,
)
from ..dataset import Dataset
from ..findings import Finding
from ..keeping import kept_with_dataset
from ..physics.constants import KAPPA
from ..physics.stability import stability_of
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..physics.surface_layer import CLEAR_OVER_H, D_OVER_H
from . import findings

STRONG_WINDS = 0.25
"""The share of the records, by speed, that counts as windy."""
ROUGH_Z0 = 0.3
"""Ground this rough, in metres, has obstacles tall enough to displace the profile."""
CROP_Z0 = ROUGH_Z0 / 3
"""From this z0 on, the ground may bear a tall crop or bushes."""

_SHELTERED = 0.8
"""A u∗ below this share of the mast's greatest is inside a canopy."""
_CONSTANT_FLUX = 0.9
"""From this share on, it is that of the surface layer."""
_NEAR_FLUX_HEIGHT = 0.9
"""An anemometer from this share of a good flux height up is taken to be clear of the canopy too."""
_FEWEST_CLEAR = 3
"""So many anemometers above a canopy are kept, even if they stand close to its top."""
_VALID_ZETA = (-1, 0.5)
"""The range of z/L in which Dyer's function is trusted here."""

# The shear peaks at a canopy's top.
_PEAK_OVER_LOWEST = 1.3
"""A peak has this many times the shear of the lowest layer."""
_SLOW_INSIDE = 0.55
"""And the lowest speed is below this share of the speed above the peak."""
_TALLEST = 60.0
"""Above this, in metres, a peak of shear is a jet's or a valley's."""

_GUESS_BELOW_SENSORS = 1.25
"""A guessed canopy lies below the lowest sensor by this factor."""
_LOWEST_GUESS = 1.0
"""A guessed canopy of under so many metres is no canopy."""
_SAMPLE = 6000


@dataclass(frozen=True)
class Surface:
    evidence: Finding | None = None
    """What shows a canopy; None on open ground."""
    height: float | None = None
    """The canopy's height in m, if the user has stated it."""
    clear_from: float = 0.0
    """Anemometers from this height up are above the canopy."""
    flux_height: float | None = None
    """The lowest good one."""
    sheltered: tuple[float, ...] = ()
    """The flux heights that lie inside the canopy."""
    is_sea: bool = False
    """Whether the user has stated that it is open water."""

    @property
    def has_canopy(self) -> bool:
        return self.evidence is not None

    def clear(self, heights: Array) -> Array:
        """Those of the heights that are above the canopy."""
        return heights[heights >= self.clear_from]


class _Sonics(NamedTuple):
    """The flux heights that mostly work, and each one's median u∗ over the greatest."""

    heights: Array
    shares: Array


def windiest(speed: Array, share: float) -> Index:
    """A sample of the records (height × record) whose mean speed is in that highest share."""
    mean = mean_of_present(speed, axis=0)
    rows = np.flatnonzero(mean >= percentiles(mean[None], [100 * (1 - share)]).item())
    return rows[evenly_spaced(rows.size, _SAMPLE)]


def _on_common_records(values: Array) -> Array:
    """The records in which every height has a value; all records if there is no such one."""
    whole = np.isfinite(values).all(axis=0)
    return values[:, whole] if whole.any() else values


def mean_shape(speed: Array) -> Array:
    """Each height's median share of a record's mean speed. A spell of faults does not move it."""
    speed = _on_common_records(speed)
    return percentiles(ratio(speed, mean_of_present(speed, axis=0)), [50])[0]


def _working(values: Array) -> Mask:
    """The heights that have at least half as many values as the best one."""
    counts = np.isfinite(values).sum(axis=1)
    return counts >= max(counts.max(initial=0) / 2, 1)


def _sonics(dataset: Dataset, rows: Index) -> _Sonics:
    ustar = dataset["ustar"].values[:, rows]
    working = _working(ustar)
    medians = percentiles(_on_common_records(ustar[working]), [50])[0]
    return _Sonics(dataset["ustar"].heights[working], ratio(medians, medians.max(initial=0)))


def _apparent_z0(dataset: Dataset, rows: Index, heights: Array, level: float) -> float:
    """The z0 that the u∗ at `level` and the nearest anemometer give with d = 0."""
    z = float(heights[np.abs(np.log(heights / level)).argmin()])
    shape = ratio(KAPPA * dataset["ws"].at(z)[rows], dataset["ustar"].at(level)[rows])
    stability = stability_of(dataset, level)
    if stability:
        zeta = np.nan_to_num(z * stability.inverse_l[rows]).clip(*_VALID_ZETA)
        shape = shape + STABILITY_FUNCTIONS["dyer"].psi(zeta)
    return z * float(np.exp(-median_of_present(shape)))


def _layer_of_peak_shear(heights: Array, shape: Array) -> tuple[float, float] | None:
    """The two heights between which the shear peaks as it does at a canopy's top, if it does."""
    if heights.size < 3 or np.isnan(shape).any():
        return None
    shear = np.diff(shape) / np.diff(heights)
    peak = int(shear.argmax())
    is_peak = peak > 0 and shear[peak] > _PEAK_OVER_LOWEST * shear[0]
    is_slow_inside = shape[0] < _SLOW_INSIDE * shape[peak + 1]
    if is_peak and is_slow_inside and heights[peak] < _TALLEST:
        return float(heights[peak]), float(heights[peak + 1])
    return None


def _evidence_of_fluxes(sonics: _Sonics, z0: float) -> Finding | None:
    if sonics.shares[0] < _SHELTERED and z0 >= CROP_Z0:
        greatest = float(sonics.heights[sonics.shares.argmax()])
        return findings.ShelteredUstar(float(sonics.heights[0]), float(sonics.shares[0]), greatest)
    if z0 >= ROUGH_Z0:
        return findings.RoughAsCanopy(z0)
    return None


def _open_ground(sonics: _Sonics, canopy_height: float | None) -> Surface:
    """The lowest sonic is then the best, unless it reads far below the others."""
    if not sonics.heights.size:
        return Surface(height=canopy_height)
    sound = sonics.heights[sonics.shares >= _SHELTERED * np.median(sonics.shares)]
    return Surface(height=canopy_height, flux_height=float(sound[0]) if sound.size else None)


@kept_with_dataset
def surface_of(dataset: Dataset, canopy_height: float | None = None) -> Surface:
    """The surface under a mast.

    A stated height goes first. Otherwise a canopy shows in a sheltered u∗, in a large z0, or in a
    peak of the shear.
    """
    speeds = dataset["ws"]
    working = _working(speeds.values)
    if not working.any():
        return Surface(height=canopy_height)
    heights = speeds.heights[working]
    rows = windiest(speeds.values[working], STRONG_WINDS)
    sonics = _sonics(dataset, rows)

    evidence: Finding | None = None
    top = 0.0  # What stands at or below this height is known to be inside the canopy.
    if canopy_height:
        evidence, top = findings.StatedCanopy(canopy_height), canopy_height
    elif canopy_height is None:
        peak = _layer_of_peak_shear(heights, mean_shape(speeds.values[:, rows][working]))
        if peak:
            top, above_peak = peak
            evidence = findings.ShearPeak(above_peak)

    flux_height = None
    if sonics.heights.size:
        good = sonics.heights[(sonics.shares >= _CONSTANT_FLUX) & (sonics.heights > top)]
        flux_height = float(good[0] if good.size else sonics.heights[-1])
        if canopy_height is None:
            z0 = _apparent_z0(dataset, rows, heights, flux_height)
            evidence = _evidence_of_fluxes(sonics, z0) or evidence
    if evidence is None:
        return _open_ground(sonics, canopy_height)

    is_weak = (sonics.shares < _SHELTERED) & (sonics.heights < (flux_height or 0))
    sheltered = sonics.heights[(sonics.heights <= top) | is_weak]
    above = heights[heights > sheltered.max(initial=top)]
    clear_from = _clear_from(above, canopy_height, flux_height)
    return Surface(evidence, canopy_height, clear_from, flux_height, tuple(sheltered.tolist()))


def _clear_from(above: Array, canopy_height: float | None, flux_height: float | None) -> float:
    """The lowest of the anemometers `above` a canopy that is also well clear of it."""
    if not above.size:
        return np.inf
    # Only the flux height is known to be clear of a canopy whose height is not stated.
    safe = CLEAR_OVER_H * canopy_height if canopy_height else _NEAR_FLUX_HEIGHT * (flux_height or 0)
    return float(above[above >= min(safe, above[-_FEWEST_CLEAR:].min())].min())


def guessed_canopy_height(d: float, lowest_sensor: float) -> float | None:
    """The canopy's height in m that goes with a displacement height d, to two digits.

    None if that is too low to be a canopy.
    """
    height = min(d / D_OVER_H, lowest_sensor / _GUESS_BELOW_SENSORS)
    return float(f"{height:.2g}") if height >= _LOWEST_GUESS else None
