"""The selected records as a footprint takes them, with what stands in for what they lack."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, percentiles, ratio
from ..errors import InputError
from ..physics.directions import Compass
from ..physics.stability import NEEDS_STABILITY
from ..selection.mast import Mast
from ..selection.records import Records
from ..text import counted, significant
from . import stand_ins
from .models import MODELS, Air
from .options import FootprintOptions, SurfaceLengths

TYPED = "typed"
_FEWEST_IN_SECTOR = 10


class Ground(NamedTuple):
    """d and z0 in metres, each with a phrase that says where it is from. z0 may be NaN.

    `z0_by_record` is the z0 of each record's sector, where the sectors have their own. `d_range` is
    that of a fitted d.
    """

    d: float
    d_from: str
    z0: float = math.nan
    z0_from: str = ""
    d_is_known: bool = True
    z0_by_record: Array | None = None
    d_range: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Conditions:
    """`stand_ins` say what was assumed, by quantity. `height` is above the ground."""

    height: float
    ground: Ground
    air: Air
    stand_ins: dict[str, str]


def sensor_height(mast: Mast, options: FootprintOptions) -> float:
    height = options.sensor_height or mast.flux_height
    if not mast.has_ustar or height is None:
        raise InputError(
            "A footprint needs u∗, and the dataset has none. With temperatures at two heights, "
            "fluxes=profile estimates it; or type the figures of one case."
        )
    return height


def _series(mast: Mast, records: Records, quantity: str, height: float | None) -> Array:
    levels = mast.dataset[quantity]
    if height is None or height not in levels:
        return np.full(len(records), np.nan)
    return levels.at(height)[records.rows]


def _speed(mast: Mast, records: Records, height: float, d: float) -> tuple[Array, dict[str, str]]:
    """At the sensor: as measured, or else between the anemometers beside it, in ln(z − d)."""
    levels = mast.dataset["ws"].heights
    below, above = levels[(levels > d) & (levels < height)], levels[levels > height]
    if height in mast.dataset["ws"] or not (below.size and above.size):
        return _series(mast, records, "ws", height), {}
    low, high = float(below[-1]), float(above[0])
    share = math.log((height - d) / (low - d)) / math.log((high - d) / (low - d))
    lower, upper = (_series(mast, records, "ws", level) for level in (low, high))
    said = f"The speed at {height:.3g} m is interpolated between {low:g} and {high:g} m."
    return lower + share * (upper - lower), {"interpolated": said}


def _filled(values: Array, name: str, symbol: str, unit: str) -> tuple[Array, dict[str, str]]:
    """Gaps take the median of the rest, and with no value at all the usual stand-in is taken."""
    known = values > 0
    if not known.any():
        usual = stand_ins.ZI if name == "zi" else stand_ins.SIGMA_V_OVER_USTAR
        return np.full(values.size, usual), {name: stand_ins.SAID[name]}
    if known.all():
        return values, {}
    median = float(np.median(values[known]))
    said = (
        f"In {counted(int((~known).sum()), 'record')} without {symbol}, it is taken as the median "
        f"of the others, {significant(median)} {unit}."
    )
    return np.where(known, values, median), {f"some_{name}": said}


def turbulence(
    mast: Mast, records: Records, options: FootprintOptions
) -> tuple[dict[str, Array], dict[str, str]]:
    """The fields of `Air` that describe the turbulence, and the stand-ins among them."""
    ustar, count, assumed = records.ustar, len(records), {}
    if records.estimated:
        assumed["fluxes"] = "u∗ and L are estimated from the profiles, not measured."
    if records.inverse_l is None:
        assumed["stability"] = f"The air is taken as neutral: stability needs {NEEDS_STABILITY}."
    sigma_v = _series(mast, records, "sigv", mast.flux_height)
    if options.sigma_v:
        sigma_v = np.full(count, options.sigma_v)
    scaled, said = _filled(ratio(sigma_v, ustar), "sigma_v", "σv", "u∗")
    zi = np.full(count, options.zi or np.nan) if options.zi or records.zi is None else records.zi
    zi, said_of_zi = _filled(zi, "zi", "zᵢ", "m")
    values = {
        "ustar": ustar,
        "inverse_l": np.zeros(count) if records.inverse_l is None else records.inverse_l,
        "sigma_v": scaled * ustar,
        "zi": zi,
    }
    return values, assumed | said | (said_of_zi if MODELS[options.footprint_model].uses_zi else {})


def conditions(
    mast: Mast, records: Records, options: FootprintOptions, typed: SurfaceLengths, ground: Ground
) -> Conditions:
    """The speed is the one at the sensor. A typed z0, or the lack of one, gives it."""
    height = sensor_height(mast, options)
    values, assumed = turbulence(mast, records, options)
    if height != mast.flux_height and not mast.estimated:
        assumed["level"] = (
            f"The turbulence at {height:.3g} m is taken as that at {mast.flux_height:g} m."
        )
    speed, said = _speed(mast, records, height, ground.d)
    if typed.z0:
        speed, said = np.full(len(records), np.nan), {}
    assumed |= said
    lacking = int(np.isnan(speed).sum())
    if lacking == len(records) and math.isnan(ground.z0):
        raise InputError(
            f"A footprint needs the wind speed at {height:g} m or else z₀, and the data give "
            "neither. Type z0."
        )
    z0 = ground.z0 if ground.z0_by_record is None else ground.z0_by_record
    if lacking and not typed.z0 and not math.isnan(ground.z0):
        where = "" if lacking == len(records) else f" in {counted(lacking, 'record')}"
        assumed["speed"] = f"With no wind speed at {height:.3g} m{where}, it follows from z₀."
    air = Air.of(zm=height - ground.d, speed=speed, z0=z0, **values)
    return Conditions(height, ground, air, assumed)


def air_by_sector(
    mast: Mast, records: Records, options: FootprintOptions, compass: Compass
) -> tuple[Air, dict[str, str]]:
    """Each sector's median stability, σv/u∗ and zi; where it has few records, those of all."""
    values, assumed = turbulence(mast, records, options)
    series = np.array([values["inverse_l"], values["sigma_v"] / values["ustar"], values["zi"]])
    usual = np.array([0.0, stand_ins.SIGMA_V_OVER_USTAR, stand_ins.ZI])
    if np.isnan(series[0]).all():
        assumed["stability"] = stand_ins.SAID["stability"]
    whole, sector = percentiles(series, [50])[0], compass.index(records.direction)
    medians = []
    for own in (series[:, sector == i] for i in range(len(compass))):
        enough = np.isfinite(own).sum(axis=1) >= _FEWEST_IN_SECTOR
        medians.append(np.where(enough, percentiles(own, [50])[0], whole))
    inverse_l, sigma_v, zi = np.where(np.isnan(medians), usual, medians).T
    return Air.of(ustar=1.0, inverse_l=inverse_l, sigma_v=sigma_v, zi=zi), assumed
