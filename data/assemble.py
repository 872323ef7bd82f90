"""From columns of numbers to a Dataset's quantities: checked, derived and in order of time."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..analysis import fluxes
from ..analysis.arrays import Array, Times, ratio
from ..analysis.dataset import Levels, nearest_height
from ..analysis.errors import InputError
from ..analysis.text import counted, quoted, stamp
from .quantities import MISSING_CODES, QUANTITIES

_KEPT = ("ws", "wd", "T", "ustar", "wt", "inverse_l", "sigw", "sigwd", "zi")

Series = dict[str, dict[float, Array]]
"""Quantity → height → values."""


class Column(NamedTuple):
    """One series in its quantity's own unit. `name` is what the file calls it."""

    name: str
    quantity: str
    height: float
    values: Array


class Assembled(NamedTuple):
    time: Times | None
    quantities: dict[str, Levels]
    warnings: list[str]


def assemble(time: Times | None, columns: Iterable[Column]) -> Assembled:
    """Whatever is dropped on the way is counted in the warnings."""
    warnings: list[str] = []
    rows: np.ndarray | slice = slice(None)
    if time is not None:
        rows = _in_order(time, warnings)
        time = time[rows]
    series: Series = defaultdict(dict)
    for column in columns:
        values = _in_range(column._replace(values=column.values[rows]), warnings)
        if np.isnan(values).all():
            warnings.append(f"{quoted(column.name)} has no usable value, and is left out.")
        else:
            series[column.quantity][column.height] = values
    _derive(series, warnings)
    quantities = stacked({name: series[name] for name in _KEPT})
    if not quantities:
        raise InputError(" ".join(["it holds no usable value.", *warnings[:2]]))
    return Assembled(time, quantities, warnings)


def stacked(series: Series) -> dict[str, Levels]:
    """Each quantity's series, in order of height."""
    return {
        name: Levels(np.array(sorted(levels), float), np.stack([levels[z] for z in sorted(levels)]))
        for name, levels in series.items()
        if levels
    }


def _in_order(time: Times, warnings: list[str]) -> np.ndarray | slice:
    if (time[1:] > time[:-1]).all() and not np.isnat(time[0]):
        return slice(None)
    known = np.flatnonzero(~np.isnat(time))
    if not known.size:
        raise InputError("no row has a time.")
    if known.size < time.size:
        warnings.append(f"Left out {counted(time.size - known.size, 'row')} without a time.")
    stamps, first, counts = np.unique(time[known], return_index=True, return_counts=True)
    if first.size < known.size:
        warnings.append(
            f"Left out {counted(known.size - first.size, 'row')} with a repeated time, "
            f"such as {stamp(stamps[counts > 1][0])}. The first row of each time is kept."
        )
    if (np.diff(first) < 0).any():
        warnings.append("The rows were not in order of time, and are now.")
    return known[first]


def _in_range(column: Column, warnings: list[str]) -> Array:
    quantity, values = QUANTITIES[column.quantity], column.values
    bad = (values < quantity.low) | (values > quantity.high)
    reason = f"outside {round(quantity.low, 9):g} to {quantity.high:g} {quantity.unit}".strip()
    if column.quantity in ("L", "zL", "zi"):
        bad |= np.isin(values, MISSING_CODES) | ((values == 0) & (column.quantity == "L"))
        reason = "impossible or a missing-value code"
    if not bad.any():
        return values
    warnings.append(
        f"{quoted(column.name)}: {counted(int(bad.sum()), 'value')} {reason}, now missing."
    )
    return np.where(bad, np.nan, values)


def _nearest(levels: dict[float, Array], height: float, like: Array) -> Array:
    if not levels:
        return np.full_like(like, np.nan)
    return levels[nearest_height(np.array(sorted(levels)), height)]


def _derive(series: Series, warnings: list[str]) -> None:
    """u∗ from covariances, w′T′ from H, and 1/L from L or z/L, where they are not given."""

    def add(quantity: str, height: float, values: Array) -> None:
        if height not in series[quantity]:
            name = f"{QUANTITIES[quantity].label} at {height:g} m"
            values = _in_range(Column(name, quantity, height, values), warnings)
            if np.isfinite(values).any():
                series[quantity][height] = values

    for height, uw in series["uw"].items():
        if height in series["vw"]:
            add("ustar", height, fluxes.friction_velocity(uw, series["vw"][height]))
        elif height not in series["ustar"]:
            warnings.append(f"There is no u∗ at {height:g} m: it needs v′w′ as well as u′w′.")
    for height, heat in series["H"].items():
        given, pressure, celsius = (_nearest(series[q], height, heat) for q in ("rho", "p", "T"))
        density = np.where(np.isnan(given), fluxes.air_density(pressure, celsius), given)
        add("wt", height, fluxes.kinematic_heat_flux(heat, density))
    series["inverse_l"] = {height: zeta / height for height, zeta in series["zL"].items()}
    series["inverse_l"] |= {height: ratio(1.0, length) for height, length in series["L"].items()}
