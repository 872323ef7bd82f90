"""The wind's z0 and d beside each building method's, sector by sector."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, mean_of_present
from ..errors import InputError
from .result import WindRoughness
from .site import Estimates


class Closeness(NamedTuple):
    """Over the sectors that both have. A factor of 2 is twice or half the wind's z0."""

    sectors: int
    z0_factor: float
    z0_bias: float
    d_error_m: float
    d_bias_m: float
    closest_z0: int
    closest_d: int


def of_estimates(found: Estimates) -> Array:
    """z0 and d as 2 × sector; for all directions as one, where no sector has its own."""
    sectors = found.sectors if any(not one.lack for one in found.sectors) else (found.whole,)
    return np.array([(one.z0, one.d) for one in sectors]).T


def of_single_fits(wind: WindRoughness) -> Array:
    """The medians of z0 and d, as 2 × sector."""
    if wind.options.kind not in ("free", "fixed-d"):
        raise InputError("Building methods give the log law’s z₀ and d, which this fit has not.")
    z0 = wind.distributions["z0_m"].by_sector[1]
    d = wind.distributions["d_m"].by_sector[1] if "d_m" in wind.distributions else np.nan * z0
    return np.array([z0, d])


def closeness(wind: Array, methods: dict[str, Array]) -> dict[str, Closeness]:
    """How far each method is from the wind's z0 and d; the closest in z0 first."""
    if not methods:
        raise InputError("This needs buildings: upload them, or type their figures.")
    (z0, d), lengths = wind, np.array(list(methods.values()))
    if z0.size == 1:
        lengths = mean_of_present(lengths)[..., None]
    factors, errors = np.log(lengths[:, 0] / z0), lengths[:, 1] - d
    if np.isnan(factors).all():
        raise InputError("No sector has both buildings and a z₀ from the wind.")
    wins = [(abs(off) == np.fmin.reduce(abs(off))).sum(axis=1) for off in (factors, errors)]
    columns = (
        np.isfinite(factors).sum(axis=1),
        np.exp(mean_of_present(abs(factors))),
        np.exp(mean_of_present(factors)),
        mean_of_present(abs(errors)),
        mean_of_present(errors),
        *wins,
    )
    rows = zip(methods, *(column.tolist() for column in columns), strict=True)
    found = {method: Closeness(*row) for method, *row in rows if row[0]}
    return dict(sorted(found.items(), key=lambda item: item[1].z0_factor))
