"""The buildings' figures weighted by a sensor's source area [@kent2017].

The footprint depends on d and z0, which depend on the buildings under it, so each method is
repeated in each sector until its own d and z0 settle.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array, ratio
from ..findings import Finding
from ..footprint.contour import contour_of
from ..footprint.limits import limits_of_one
from ..footprint.models import MODELS, Air, Footprint
from ..physics.directions import Arc, Compass
from ..progress import Progress, unwatched
from .findings import (
    BuildingsWithoutHeight,
    FootprintMostlyOffMap,
    LengthsDoNotSettle,
    NoBuildingLengths,
    NoFootprintToWeightBy,
    SensorAmongBuildings,
    SomeSourceAreasMissing,
    WeightedOutsideLimit,
)
from .height_grid import HeightGrid
from .morphometry import METHODS, Buildings
from .polar_bins import GroundSums, PolarBins, Upwind
from .wedges import WHOLE_CIRCLE, Survey, Wedge, Weighting, lack_of_lengths

LEADING = "macdonald"
"""The method whose source area gives a sector's own figures."""
MOST_PASSES = 30
SETTLED_M = 0.01
"""The iteration ends once d and z0 both move by less."""
NEAR_SENSOR = 0.9
"""The iteration stops where d + z0 reaches this share of the sensor's height."""
MOSTLY_ON_MAP = 0.5
"""With a smaller share of the footprint on the map, most of what the sensor sees is unknown."""

_FIRST_Z0_M = 0.1
_LEAST_SENSOR_OVER_FIRST_Z0 = 100
"""A low sensor starts from a smaller z0, so that its first pass has a footprint."""
_DAMPED_FROM_PASS = 8
_DAMPED_STEP = 0.5
"""Half steps end most swings between two source areas."""
_TALLEST_WITHIN_SHARE = 0.8
"""Hmax is sought in the source area of this share, so that it does not grow with the map."""
_LEAST_ON_MAP = 1e-3
"""A smaller share of the footprint is only its far flank, and gives no figures."""
_NOTABLE_HEIGHTLESS = 0.01
"""Buildings without a height are flagged above this share of the built area."""

# Densities are rounded, so that what lies far aside, where the weight is all but 0, is nothing.
_DENSITY_DECIMALS = 6
_LEAST_PLAN_DENSITY = 5e-7
# Heights are rounded, so that equal ones give H = Hmax and σH = 0 exactly.
_MEAN_DECIMALS = 9
_SPREAD_DECIMALS = 4


class FootprintSensor(NamedTuple):
    """The sensor whose footprint weights the buildings, at a `height` in m above the ground.

    `air` has one record for each sector. The iteration sets its zm and z0.
    """

    height: float
    model: str
    air: Air


class Settled(NamedTuple):
    """A method's last pass in one sector. `sums` are None if it has no source area."""

    wedge: Wedge
    sums: GroundSums | None


def weighted_survey(
    grid: HeightGrid,
    radius: float,
    compass: Compass,
    sensor: FootprintSensor,
    choices: Buildings,
    threshold: float = 2.0,
    progress: Progress = unwatched,
) -> Survey:
    """Each sector's figures under the footprint of a wind from its centre line."""
    bins = PolarBins(grid.cells, radius, threshold)
    by_sector: list[dict[str, Settled]] = []
    for i, (arc, centre) in enumerate(zip(compass.arcs, compass.centres.tolist(), strict=True)):
        # The first half of the work was to make the grid and the bins.
        progress(0.5 + 0.5 * i / len(compass))
        upwind = bins.upwind(centre)
        own = sensor._replace(air=sensor.air.take(np.array([i])))
        by_sector.append(
            {method: settle(upwind, own, (arc, centre), method, choices) for method in METHODS}
        )

    sectors = tuple(
        _with_every_method({method: one.wedge for method, one in settled.items()})
        for settled in by_sector
    )
    pooled = {
        method: _pooled([settled[method] for settled in by_sector], compass.widths)
        for method in METHODS
    }
    whole = _with_every_method(pooled)
    return Survey(radius, sectors, whole, Weighting(sensor.height, sensor.model))


def _with_every_method(by_method: dict[str, Wedge]) -> Wedge:
    """The leading method's wedge, which carries those of all methods."""
    return replace(by_method[LEADING], by_method=by_method)


def settle(
    upwind: Upwind,
    sensor: FootprintSensor,
    sector: tuple[Arc, float],
    method: str,
    choices: Buildings,
    guess: tuple[float, float] | None = None,
) -> Settled:
    """Repeats one method from a `guess` of (d, z0) in metres, until both settle.

    `sector` is an arc and its centre, and `sensor.air` is the one record of that sector.
    """
    arc, centre = sector
    model = MODELS[sensor.model]
    if guess is None:
        guess = (0.0, min(_FIRST_Z0_M, sensor.height / _LEAST_SENSOR_OVER_FIRST_Z0))
    d, z0 = guess

    def failed(cause: Finding) -> Settled:
        return Settled(_without_figures(arc, centre, cause), None)

    for passes in range(1, MOST_PASSES + 1):
        air = sensor.air.changed(zm=sensor.height - d, z0=z0)
        footprint = model.footprint(air)
        if np.isnan(footprint.peak).any():
            return failed(NoFootprintToWeightBy(limits_of_one(model, air)[0]))

        sums, tallest = _under(footprint, upwind)
        wedge = replace(_wedge(arc, centre, sums, tallest), passes=passes)
        found = wedge.roughness(method, choices)
        if math.isnan(found.z0):
            # Open ground has no z0 or d, but counts in the circle's densities.
            if wedge.plan_density == 0:
                return Settled(wedge, sums)
            return Settled(replace(wedge, flags=found.flags), None)
        if found.d + found.z0 >= NEAR_SENSOR * sensor.height:
            return failed(SensorAmongBuildings(sensor.height))

        change = max(abs(found.d - d), abs(found.z0 - z0))
        if change < SETTLED_M:
            outside = [WeightedOutsideLimit(limit) for limit in limits_of_one(model, air)]
            return Settled(replace(wedge, flags=(*wedge.flags, *outside)), sums)
        step = 1.0 if passes < _DAMPED_FROM_PASS else _DAMPED_STEP
        d += step * (found.d - d)
        z0 += step * (found.z0 - z0)
    return failed(LengthsDoNotSettle(MOST_PASSES, change))


def _under(footprint: Footprint, upwind: Upwind) -> tuple[GroundSums, float]:
    """The sums that a footprint weights, and Hmax in m; NaN if its source area has no building."""
    weights = footprint.at(upwind.x, upwind.y)
    in_source_area = weights >= contour_of(footprint, _TALLEST_WITHIN_SHARE).level
    tallest = float(upwind.tallest[in_source_area].max(initial=0))
    return upwind.weighted(weights), tallest if tallest > 0 else math.nan


def _wedge(arc: Arc, centre: float, sums: GroundSums, tallest: float) -> Wedge:
    """A wedge's figures and flags from its weighted sums.

    λp = Σwb/Σw, H = Σwbh/Σwb, σH² = Σwb(h − H)²/Σwb and λf = Σ(w × upward step)/(Δ Σw).
    """
    on_map = float(sums.covered)
    built = float(sums.built + sums.heightless)
    has_heights = sums.built > _LEAST_PLAN_DENSITY * on_map
    plan = float(ratio(built, on_map).round(_DENSITY_DECIMALS))
    frontal = float(ratio(max(sums.frontal, 0.0), on_map).round(_DENSITY_DECIMALS))
    if has_heights:
        mean = float(sums.height / sums.built)
        variance = max(float(sums.height_squared / sums.built) - mean**2, 0)
        mean = round(mean, _MEAN_DECIMALS)
        spread = round(math.sqrt(variance), _SPREAD_DECIMALS)
    else:
        mean = spread = math.nan
        frontal = 0.0 if plan == 0 else math.nan

    flags: list[Finding] = []
    if on_map < _LEAST_ON_MAP:
        flags.append(NoBuildingLengths("footprint-off-map"))
        mean = tallest = spread = plan = frontal = math.nan
    else:
        lack = lack_of_lengths(plan, frontal, mean)
        if lack is not None:
            flags.append(lack)
        if on_map < MOSTLY_ON_MAP:
            flags.append(FootprintMostlyOffMap())
    if has_heights and sums.heightless > _NOTABLE_HEIGHTLESS * built:
        flags.append(BuildingsWithoutHeight())
    return Wedge(arc, centre, mean, tallest, spread, plan, frontal, on_map, tuple(flags))


def _without_figures(arc: Arc, centre: float, cause: Finding) -> Wedge:
    return Wedge(
        arc,
        centre,
        mean_height=math.nan,
        max_height=math.nan,
        height_sd=math.nan,
        plan_density=math.nan,
        frontal_density=math.nan,
        coverage=math.nan,
        flags=(cause,),
    )


def _pooled(sectors: Sequence[Settled], widths: Array) -> Wedge:
    """The circle's figures, from the sectors that have a source area, weighted by their widths."""
    has_source_area = np.array([one.sums is not None for one in sectors])
    kept = [one for one in sectors if one.sums is not None]
    if not kept:
        return _without_figures(WHOLE_CIRCLE, math.nan, cause=sectors[0].wedge.flags[0])
    sums = np.average(np.array([one.sums for one in kept]), axis=0, weights=widths[has_source_area])
    tallest = float(np.fmax.reduce([one.wedge.max_height for one in kept]))
    wedge = _wedge(WHOLE_CIRCLE, math.nan, GroundSums(*sums), tallest)
    if len(kept) == len(sectors):
        return wedge
    return replace(wedge, flags=(*wedge.flags, SomeSourceAreasMissing(len(kept), len(sectors))))
