"""How much φm owes to the gradient method, the displacement height and the flux level."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import SPREAD_AND_MEDIAN, Array, Index, evenly_spaced, percentiles, ratio
from ..errors import InputError
from ..physics.constants import KAPPA
from ..selection.records import Records, records_of
from ..statistics.bins import Bins, binned
from .gradients import usable_methods, weighted, weights
from .options import SIDES, Scaling, Side
from .relation import DRAWN_POINTS
from .shear import Level, speed_gradient

LOG_CLASSES = ("Most logarithmic", "In between", "Least logarithmic")
LOG_LINEAR_TERM = 0.094
"""Of the thesis's stable test profile U = ln z + 0.094 z."""

WEAK_ZETA = 0.1
_DRAWN = 600


@dataclass(frozen=True, eq=False)
class MethodComparison:
    """Some records' gradients by each method, and their places in LOG_CLASSES.

    `slopes` are of each method on the chosen one, through the origin, in each class of all records.
    """

    limits: Array
    classes: Index
    gradients: dict[str, Array]
    slopes: dict[str, Array]


def compare_methods(level: Level, options: Scaling, side: Side) -> MethodComparison:
    """Profiles are classed by the χ² of a log fit, at its 30th and 60th percentiles."""
    mast, rows = level.mast, level.points.on(side).rows
    if mast.heights.size < 3:
        raise InputError("With two heights every profile is logarithmic. This needs three.")
    rows = rows[np.isfinite(mast.speed[:, rows]).all(axis=0)]
    if not rows.size:
        raise InputError("This needs records with a speed at every chosen height.")
    design = np.vander(np.log(mast.heights - options.displacement), 2)
    speed = mast.speed[:, rows]
    chi2 = ((speed - design @ np.linalg.pinv(design) @ speed) ** 2).sum(axis=0)
    limits = np.percentile(chi2, (30, 60))
    classes, drawn = np.searchsorted(limits, chi2), evenly_spaced(rows.size, _DRAWN)
    gradients = {
        key: speed_gradient(mast, rows, level.height, options.model_copy(update={"gradient": key}))
        for key in usable_methods(mast.heights)
    }
    chosen = gradients[options.gradient]
    squares = np.bincount(classes, chosen * chosen, 3)
    slopes = {k: ratio(np.bincount(classes, g * chosen, 3), squares) for k, g in gradients.items()}
    sample = {key: gradient[drawn] for key, gradient in gradients.items()}
    return MethodComparison(limits, classes[drawn], sample, slopes)


@dataclass(frozen=True, eq=False)
class DisplacementEffect:
    """By method, over `d`: computed over true φm if the true d is that; and the median φm of the
    data if that d is assumed."""

    d: Array
    on_log: dict[str, Array]
    on_log_linear: dict[str, Array]
    on_data: dict[str, Array]


def displacement_effect(level: Level, options: Scaling, side: Side) -> DisplacementEffect:
    heights, z, assumed = level.mast.heights, level.height, options.displacement
    d = np.linspace(0, max(0.5 * heights[0], (assumed + heights[0]) / 2 * (assumed > 0)), 21)
    points = level.points.on(side)
    scaled = KAPPA * level.mast.speed[:, points.rows] / points.ustar
    above = heights[:, None] - d
    effect = DisplacementEffect(d, {}, {}, {})
    for key in usable_methods(heights):
        slope = (z - assumed) * weights(key, heights - assumed, z - assumed).slope[0]
        effect.on_log[key] = slope @ np.log(above)
        computed = slope @ (np.log(above) + LOG_LINEAR_TERM * above)
        effect.on_log_linear[key] = computed / (1 + LOG_LINEAR_TERM * (z - d))
        phi = (
            weighted((z - one) * weights(key, heights - one, z - one).slope[0], scaled) for one in d
        )
        effect.on_data[key] = np.array([percentiles(row[None], [50]).item() for row in phi])
    return effect


class FluxRatios(NamedTuple):
    """15th, 50th and 85th percentiles (× height) of a flux over that at the lowest level."""

    heights: Array
    percentiles: Array
    records: int


def fluxes_by_height(level: Level, side: Side) -> dict[str, dict[bool, FluxRatios]]:
    """For momentum and heat, in records with |z/Λ| up to 0.1 (True) and beyond."""
    points, dataset, found = level.points.on(side), level.mast.dataset, {}
    for name, quantity, power in (("momentum", "ustar", 2), ("heat", "wt", 1)):
        if (levels := dataset[quantity]).heights.size > 1:
            by_strength = {}
            for weak in (True, False):
                flux = (
                    levels.values[:, points.rows[(abs(points.zeta) <= WEAK_ZETA) == weak]] ** power
                )
                ratios = ratio(flux, flux[0])
                spread = percentiles(ratios, SPREAD_AND_MEDIAN)
                count = int(np.isfinite(ratios[0]).sum())
                by_strength[weak] = FluxRatios(levels.heights, spread, count)
            found[name] = by_strength
    if not found:
        raise InputError("This needs fluxes at two heights or more, and the dataset has one.")
    return found


class Richardson(NamedTuple):
    """Some points, and the bins of |ζ| with Rf given the sign of the side."""

    zeta: Array
    rf: Array
    bins: Bins
    negative: int


def flux_richardson(level: Level, side: Side) -> Richardson:
    """Rf = ζ/φm."""
    points, sign = level.points.on(side), SIDES[side]
    rf, drawn = ratio(points.zeta, points.phi), evenly_spaced(len(points), DRAWN_POINTS)
    bins = binned(sign * points.zeta, sign * rf, 1)
    return Richardson(points.zeta[drawn], rf[drawn], bins, int((points.phi <= 0).sum()))


@dataclass(frozen=True, eq=False)
class MethodCurves:
    """One record's profile as each method draws it, and the φm that follows."""

    number: int
    count: int
    record: Records
    height: float
    z: Array
    curves: dict[str, Array]
    phi: dict[str, float]


def method_curves(level: Level, options: Scaling, number: int) -> MethodCurves:
    """The `number`th record that gives a point, counted from 1; past the end, the last."""
    mast, points, d = level.mast, level.points, options.displacement
    number = min(number, len(points))
    row = points.rows[number - 1 : number]
    record = records_of(mast, np.arange(len(mast.dataset)) == row)
    z = np.geomspace(mast.heights[0], mast.heights[-1], 80)
    curves, phi = {}, {}
    for key in usable_methods(mast.heights):
        value = weights(key, mast.heights - d, z - d).value
        curves[key] = np.array([weighted(own, record.speed).item() for own in value])
        gradient = speed_gradient(
            mast, row, level.height, options.model_copy(update={"gradient": key})
        )
        phi[key] = (KAPPA * (level.height - d) * gradient / points.ustar[number - 1]).item()
    return MethodCurves(number, len(points), record, level.height, z, curves, phi)
