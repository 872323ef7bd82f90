"""From columns of numbers to a Dataset's quantities: checked, combined and derived."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...analysis.arrays import Array, ratio
from ...analysis.dataset import Levels
from ...analysis.instruments.faults.channels import mean_of_sensors
from ...analysis.physics import fluxes
from ..findings.drops import DropCause, Impossible, ZeroObukhovLength
from ..import_log import Log
from ..quantities import ABOVE_ZERO, COVARIANCES, QUANTITIES, SIGMAS
from ..series import Series, direction_of, nearest_series, stacked, twin_key, twin_name, unstacked

_KEPT = ("ws", "wd", "T", "ustar", "wt", "inverse_l", "sigu", "sigw", "sigv", "sigT", "sigwd", "zi")
_CHECKED = ("ws", "wd", "T", "ustar")
"""Of these, each of several sensors at one height is kept."""


class SensorSeries(NamedTuple):
    """One series in its quantity's own unit. `name` is what the file calls it."""

    name: str
    quantity: str
    height: float
    values: Array
    spread_of: str = ""
    """The name of the speed, if this is its spread."""


def in_range(column: SensorSeries, log: Log) -> Array:
    """The values, with NaN for those that the quantity cannot have."""
    quantity = QUANTITIES[column.quantity]
    values = column.values
    cause: DropCause
    if column.quantity == "L":
        bad = np.abs(values) < ABOVE_ZERO
        cause = ZeroObukhovLength()
    else:
        bad = (values < quantity.low) | (values > quantity.high)
        cause = Impossible(quantity.low, quantity.high, quantity.unit)
    log.values(column.name, int(bad.sum()), cause)
    return np.where(bad, np.nan, values) if bad.any() else values


def assemble(columns: Iterable[SensorSeries], log: Log, turn: float = 0) -> dict[str, Levels]:
    """One file's series. Fluxes are left as they were given, for `derived` to finish.

    `turn` is added to the directions that come from components.
    """
    sensors = defaultdict[tuple[str, float], list[SensorSeries]](list)
    for column in _with_sigma_u([one for one in columns if not np.isnan(one.values).all()]):
        sensors[column.quantity, column.height].append(column)
    series: Series = defaultdict(dict)
    for (quantity, height), several in sensors.items():
        series[quantity][height] = mean_of_sensors(quantity, list(map(_averageable, several)))
        for column in several:
            if quantity in _CHECKED and len(several) > 1:
                series[twin_key(quantity, column.name)][height] = column.values
            elif column.spread_of and len(sensors.get(("ws", height), ())) > 1:
                series[twin_key(quantity, column.spread_of)][height] = column.values
    east, north = series.pop("u", {}), series.pop("v", {})
    for height in east.keys() & north.keys():
        speed = SensorSeries(
            f"speed at {height:g} m", "ws", height, np.hypot(east[height], north[height])
        )
        if height not in series["ws"]:
            series["ws"][height] = in_range(speed, log)
        if height not in series["wd"]:
            series["wd"][height] = (direction_of(east[height], north[height]) + turn) % 360
            log.warn("Directions come from components, taken to point east and north.")
    series["inverse_l"] = series.pop("zL", {}) | series.pop("invL", {}) | series.pop("L", {})
    return stacked(series)


def _with_sigma_u(columns: list[SensorSeries]) -> Iterator[SensorSeries]:
    """The columns, with each variance of the speed and each turbulence intensity as σu."""
    speeds = [column for column in columns if column.quantity == "ws"]
    for column in columns:
        if column.quantity == "uu":
            yield column._replace(quantity="sigu", values=np.sqrt(column.values))
        elif column.quantity == "TI":
            level = [speed for speed in speeds if speed.height == column.height]
            own = [speed for speed in level if speed.name == column.spread_of] or level
            if own:
                yield column._replace(quantity="sigu", values=column.values * own[0].values)
        else:
            yield column


def _averageable(column: SensorSeries) -> Array:
    """L and z/L become 1/L, which passes smoothly through neutral."""
    if column.quantity == "L":
        return ratio(1.0, column.values)
    return ratio(column.values, column.height) if column.quantity == "zL" else column.values


def _nearest(levels: dict[float, Array], height: float, like: Array) -> Array:
    """The series nearest to a height; all missing, if there is none."""
    return nearest_series(levels, height) if levels else np.full_like(like, np.nan)


def derived(quantities: Mapping[str, Levels], log: Log) -> dict[str, Levels]:
    """u∗ from covariances, w′T′ from H and σ from variances, where they are not given.

    This comes last, as the pressure may be in another file, and covariances are averaged first.
    """
    series = unstacked(quantities)

    def checked(quantity: str, height: float, values: Array) -> Array:
        name = f"{QUANTITIES[quantity].label} at {height:g} m"
        return in_range(SensorSeries(name, quantity, height, values), log)

    def add(quantity: str, height: float, values: Array) -> None:
        values = checked(quantity, height, values)
        given = series[quantity].get(height, values)
        if np.isfinite(values).any():
            series[quantity][height] = np.where(np.isnan(given), values, given)

    for quantity in COVARIANCES:
        series[quantity] = {z: checked(quantity, z, row) for z, row in series[quantity].items()}
    for height, uw in series["uw"].items():
        if height in series["vw"]:
            add("ustar", height, fluxes.friction_velocity(uw, series["vw"][height]))
        elif height not in series["ustar"]:
            log.warn(f"There is no u∗ at {height:g} m: it needs v′w′ as well as u′w′.")
    for name, sigma in SIGMAS.items():
        for height, variance in series[name].items():
            add(sigma, height, np.sqrt(variance))
    for height, heat in series["H"].items():
        given = _nearest(series["rho"], height, heat)
        pressure = _nearest(series["p"], height, heat)
        celsius = _nearest(series["Trho"] or series["T"], height, heat)
        density = np.where(np.isnan(given), fluxes.air_density(pressure, celsius), given)
        add("wt", height, fluxes.kinematic_heat_flux(heat, density))
    changed = stacked({name: series[name] for name in ("ustar", "wt", *SIGMAS.values())})
    finished = {**quantities, **changed}
    kept = [*_KEPT, *filter(twin_name, finished)]
    return {name: finished[name] for name in kept if finished.get(name)}
