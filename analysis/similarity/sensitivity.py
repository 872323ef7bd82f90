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
LOG_CLASS_PERCENTILES = (30, 60)
"""Of the χ² of a log fit: where one of LOG_CLASSES ends and the next begins."""
LOG_LINEAR_TERM = 0.094
"""Of the thesis's stable test profile U = ln z + 0.094 z."""

WEAK_ZETA = 0.1
"""Up to this |ζ| the air is near neutral, and the fluxes should change least with height."""

_DRAWN = 600
_D_POINTS = 21
_CURVE_POINTS = 80


@dataclass(frozen=True, eq=False)
class MethodComparison:
    """dU/dz in 1/s by each method for a sample of records, and their `classes` in LOG_CLASSES.

    `limits` are the χ² in m²/s² that part the classes. `slopes` are those of each method's gradient
    against the chosen one's, through the origin, over all records of each class.
    """

    limits: Array
    classes: Index
    gradients: dict[str, Array]
    slopes: dict[str, Array]


def compare_methods(level: Level, options: Scaling, side: Side) -> MethodComparison:
    """The methods against each other, on profiles that are classed by the χ² of a log fit."""
    mast = level.mast
    rows = level.points.on(side).rows
    if mast.heights.size < 3:
        raise InputError("With two heights every profile is logarithmic. This needs three.")
    rows = rows[np.isfinite(mast.speed[:, rows]).all(axis=0)]
    if not rows.size:
        raise InputError("This needs records with a speed at every chosen height.")
    design = np.vander(np.log(mast.heights - options.displacement), 2)
    speed = mast.speed[:, rows]
    chi2 = ((speed - design @ np.linalg.pinv(design) @ speed) ** 2).sum(axis=0)
    limits = np.percentile(chi2, LOG_CLASS_PERCENTILES)
    classes = np.searchsorted(limits, chi2)
    drawn = evenly_spaced(rows.size, _DRAWN)
    gradients = {
        key: speed_gradient(mast, rows, level.height, options.model_copy(update={"gradient": key}))
        for key in usable_methods(mast.heights)
    }
    chosen = gradients[options.gradient]

    def sums_by_class(values: Array) -> Array:
        return np.bincount(classes, values, minlength=len(LOG_CLASSES)).astype(float)

    squares = sums_by_class(chosen * chosen)
    slopes = {key: ratio(sums_by_class(own * chosen), squares) for key, own in gradients.items()}
    sample = {key: gradient[drawn] for key, gradient in gradients.items()}
    return MethodComparison(limits, classes[drawn], sample, slopes)


@dataclass(frozen=True, eq=False)
class DisplacementEffect:
    """Curves over the displacement heights `d`, by gradient method.

    `on_log` and `on_log_linear` are the computed φm over the true one, for an exact neutral or
    stable profile whose true displacement is d. `on_data` is the data's median φm if d is assumed.
    """

    d: Array
    on_log: dict[str, Array]
    on_log_linear: dict[str, Array]
    on_data: dict[str, Array]


def displacement_effect(level: Level, options: Scaling, side: Side) -> DisplacementEffect:
    """What a wrong displacement height does to φm at this mast's heights."""
    heights = level.mast.heights
    z = level.height
    assumed = options.displacement
    # Up to halfway between the assumed d and the lowest anemometer.
    d = np.linspace(0, (assumed + heights[0]) / 2, _D_POINTS)
    above_d = heights[:, None] - d
    log_profile = np.log(above_d)
    log_linear_profile = log_profile + LOG_LINEAR_TERM * above_d
    true_log_linear_phi = 1 + LOG_LINEAR_TERM * (z - d)
    points = level.points.on(side)
    scaled_speed = KAPPA * level.mast.speed[:, points.rows] / points.ustar

    def phi_weights(method: str, d: float) -> Array:
        """The weights on κU/u∗ at each height that give φm, if this d is assumed."""
        return (z - d) * weights(method, heights - d, z - d).slope[0]

    def median_phi(method: str, d: float) -> float:
        phi = weighted(phi_weights(method, d), scaled_speed)
        return percentiles(phi[None], [50]).item()

    effect = DisplacementEffect(d, {}, {}, {})
    for method in usable_methods(heights):
        as_assumed = phi_weights(method, assumed)
        effect.on_log[method] = as_assumed @ log_profile
        effect.on_log_linear[method] = as_assumed @ log_linear_profile / true_log_linear_phi
        effect.on_data[method] = np.array([median_phi(method, one) for one in d])
    return effect


class FluxRatios(NamedTuple):
    """15th, 50th and 85th percentiles (× height) of a flux over that at the lowest level."""

    heights: Array
    percentiles: Array
    records: int


class FluxProfiles(NamedTuple):
    """One flux by height, in the records with |z/Λ| up to WEAK_ZETA, and in those beyond."""

    weak: FluxRatios
    strong: FluxRatios


def _flux_ratios(heights: Array, flux: Array) -> FluxRatios:
    ratios = ratio(flux, flux[0])
    records = int(np.isfinite(ratios[0]).sum())
    return FluxRatios(heights, percentiles(ratios, SPREAD_AND_MEDIAN), records)


def fluxes_by_height(level: Level, side: Side) -> dict[str, FluxProfiles]:
    """The fluxes of "momentum" (u∗²) and "heat", if they are measured at two heights or more."""
    points = level.points.on(side)
    is_weak = np.abs(points.zeta) <= WEAK_ZETA
    found = {}
    for name, quantity, power in (("momentum", "ustar", 2), ("heat", "wt", 1)):
        levels = level.mast.dataset[quantity]
        if levels.heights.size > 1:
            flux = levels.values[:, points.rows] ** power
            found[name] = FluxProfiles(
                weak=_flux_ratios(levels.heights, flux[:, is_weak]),
                strong=_flux_ratios(levels.heights, flux[:, ~is_weak]),
            )
    if not found:
        raise InputError("This needs fluxes at two heights or more, and the dataset has one.")
    return found


class FluxRichardson(NamedTuple):
    """A sample of one side's ζ and Rf, and the bins of all, mirrored on the unstable side.

    So many points have a `negative` shear, or none.
    """

    zeta: Array
    rf: Array
    bins: Bins
    negative: int


def flux_richardson(level: Level, side: Side) -> FluxRichardson:
    """Rf = ζ/φm of one side's points."""
    points = level.points.on(side)
    sign = SIDES[side]
    rf = ratio(points.zeta, points.phi)
    drawn = evenly_spaced(len(points), DRAWN_POINTS)
    bins = binned(sign * points.zeta, sign * rf, 1)
    return FluxRichardson(points.zeta[drawn], rf[drawn], bins, int((points.phi <= 0).sum()))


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
    """The curves of the `number`th point's record, counted from 1; past the end, the last one's."""
    mast = level.mast
    points = level.points
    d = options.displacement
    number = min(number, len(points))
    row = points.rows[number - 1 : number]
    record = records_of(mast, np.arange(len(mast.dataset)) == row)
    z = np.geomspace(mast.heights[0], mast.heights[-1], _CURVE_POINTS)
    curves = {}
    phi = {}
    for key in usable_methods(mast.heights):
        value = weights(key, mast.heights - d, z - d).value
        curves[key] = np.array([weighted(own, record.speed).item() for own in value])
        gradient = speed_gradient(
            mast, row, level.height, options.model_copy(update={"gradient": key})
        )
        phi[key] = (KAPPA * (level.height - d) * gradient / points.ustar[number - 1]).item()
    return MethodCurves(number, len(points), record, level.height, z, curves, phi)
