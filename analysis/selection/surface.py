"""What lies under a mast: open ground, or a canopy of trees or roofs, and what stands clear of it.

It is read from the windiest records, which are nearest to neutral and in which u∗ changes with
height because of the surface and not the weather.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Index, evenly_spaced, mean_of_present, percentiles, ratio
from ..dataset import Dataset
from ..physics.constants import KAPPA
from ..physics.stability import stability_of
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..text import percent, significant

SHELTERED = 0.8
"""A u∗ below this share of the mast's greatest is inside a canopy."""
CONSTANT_FLUX = 0.9
"""From this share on, it is that of the surface layer."""
ROUGH_Z0 = 0.3
"""Ground this rough, in metres, has obstacles tall enough to displace the profile."""
_TALLEST = 60.0
"""Above this, in metres, a peak of shear is a jet's or a valley's."""
_SAMPLE = 6000


@dataclass(frozen=True)
class Surface:
    """`evidence` is a clause that says what shows a canopy; on open ground it is empty.

    `height` is the canopy's, if it is stated. Anemometers from `clear_from` up are above it.
    `flux_height` is the lowest good one, and `sheltered` are those that lie inside the canopy.
    """

    evidence: str = ""
    height: float | None = None
    clear_from: float = 0.0
    flux_height: float | None = None
    sheltered: tuple[float, ...] = ()

    @property
    def has_canopy(self) -> bool:
        return bool(self.evidence)

    def clear(self, heights: Array) -> Array:
        """Those that are above the canopy."""
        return heights[heights >= self.clear_from]


def windiest(speed: Array, share: float) -> Index:
    """Some of the records whose mean speed (height × record) is among that share of the highest."""
    mean = mean_of_present(speed, axis=0)
    rows = np.flatnonzero(mean >= percentiles(mean[None], [100 * (1 - share)]).item())
    return rows[evenly_spaced(rows.size, _SAMPLE)]


def mean_shape(speed: Array) -> Array:
    """Each height's usual share of a record's mean speed. A spell of faults does not move it."""
    whole = np.isfinite(speed).all(axis=0)
    speed = speed[:, whole] if whole.any() else speed
    return percentiles(ratio(speed, mean_of_present(speed, axis=0)), [50])[0]


def _flux_shares(dataset: Dataset, rows: Index) -> tuple[Array, Array]:
    """The flux heights that mostly work, and their median u∗ over the greatest."""
    levels = dataset["ustar"]
    values = levels.values[:, rows]
    counts = np.isfinite(values).sum(axis=1)
    working = counts >= max(counts.max(initial=0) / 2, 1)
    values = values[working]
    shared = np.isfinite(values).all(axis=0)
    medians = percentiles(values[:, shared] if shared.any() else values, [50])[0]
    return levels.heights[working], ratio(medians, medians.max(initial=0))


def _apparent_z0(dataset: Dataset, rows: Index, heights: Array, level: float) -> float:
    """The z0 that u∗ and the nearest anemometer give with d = 0."""
    z = float(heights[np.abs(np.log(heights / level)).argmin()])
    ustar, speed = dataset["ustar"].at(level)[rows], dataset["ws"].at(z)[rows]
    stability = stability_of(dataset, level)
    zeta = np.nan_to_num(z * stability.inverse_l[rows]).clip(-1, 0.5) if stability else 0 * speed
    shape = ratio(KAPPA * speed, ustar) + STABILITY_FUNCTIONS["dyer"].psi(zeta)
    return z * float(np.exp(-percentiles(shape[None], [50]).item()))


def _inflection(heights: Array, shape: Array) -> float:
    """The lowest height above a peak of shear, which marks a canopy's top; 0 if there is none."""
    if heights.size < 3 or np.isnan(shape).any():
        return 0.0
    shear = np.diff(shape) / np.diff(heights)
    peak = int(shear.argmax())
    is_clear = peak > 0 and shear[peak] > 1.3 * shear[0] and shape[0] < 0.55 * shape[peak + 1]
    return float(heights[peak + 1]) if is_clear and heights[peak] < _TALLEST else 0.0


def surface_of(dataset: Dataset, canopy_height: float | None = None) -> Surface:
    """A stated height goes first; then u∗ by height, the profile's shape and its roughness."""
    speeds = dataset["ws"]
    counts = np.isfinite(speeds.values).sum(axis=1)
    working = counts >= max(counts.max(initial=0) / 2, 1)
    if not working.any():
        return Surface(height=canopy_height)
    heights, rows = speeds.heights[working], windiest(speeds.values[working], 0.25)
    levels, shares = _flux_shares(dataset, rows)
    bend = _inflection(heights, mean_shape(speeds.values[:, rows][working]))
    top = 0.99 * bend if canopy_height is None else canopy_height
    if canopy_height is None and bend:
        top = float(heights[heights < bend][-1])

    evidence, level = "", None
    if levels.size:
        good = (shares >= CONSTANT_FLUX) & (levels > top)
        level = float(levels[good.argmax()] if good.any() else levels[-1])
        z0 = _apparent_z0(dataset, rows, heights, level)
        if shares[0] < SHELTERED and z0 >= ROUGH_Z0 / 3:
            evidence = (
                f"u∗ at {levels[0]:g} m is only {percent(shares[0])} of that at "
                f"{levels[shares.argmax()]:g} m"
            )
        elif z0 >= ROUGH_Z0:
            evidence = (
                f"the wind shows a surface as rough as trees or roofs (z₀ ≈ {significant(z0, 1)} m)"
            )
    if bend and not evidence:
        evidence = f"the shear peaks just below {bend:g} m, as at the top of a canopy"
    if canopy_height is not None:
        evidence = f"the canopy is {canopy_height:g} m high" if canopy_height else ""
    if not evidence:
        # On open ground the lowest sonic is the best, unless it reads far below the others.
        sound = levels[shares >= SHELTERED * np.median(shares)] if levels.size else levels
        return Surface("", canopy_height, 0.0, float(sound[0]) if sound.size else None)

    inside = levels[(levels <= top) | ((shares < SHELTERED) & (levels < (level or 0)))]
    above = heights[heights > inside.max(initial=top)]
    # Only the flux height is known to be clear of a canopy whose height is not stated.
    safe = 1.2 * canopy_height if canopy_height else 0.9 * (level or 0)
    if above.size:
        above = above[above >= min(safe, above[-3:][0])]
    clear_from = float(above[0]) if above.size else np.inf
    return Surface(evidence, canopy_height, clear_from, level, tuple(inside.tolist()))
