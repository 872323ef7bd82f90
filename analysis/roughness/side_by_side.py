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
    z0 = wind.distributions["z0_m"].sector_medians
    d = np.full_like(z0, np.nan)
    if "d_m" in wind.distributions:
        d = wind.distributions["d_m"].sector_medians
    return np.array([z0, d])


def closeness(wind: Array, methods: dict[str, Array]) -> dict[str, Closeness]:
    """How far each method is from the wind's z0 and d; the closest in z0 first."""
    if not methods:
        raise InputError("This needs buildings: upload them, or type their figures.")
    wind_z0, wind_d = wind
    lengths = np.array(list(methods.values()))
    if wind_z0.size == 1:
        lengths = mean_of_present(lengths)[..., None]
    method_z0, method_d = lengths.swapaxes(0, 1)
    # Each of these is method × sector.
    log_ratios = np.log(method_z0 / wind_z0)
    d_errors = method_d - wind_d
    if np.isnan(log_ratios).all():
        raise InputError("No sector has both buildings and a z₀ from the wind.")
    z0_wins, d_wins = _wins(log_ratios), _wins(d_errors)
    found = {
        method: Closeness(
            sectors=int(np.isfinite(log_ratios[i]).sum()),
            z0_factor=float(np.exp(mean_of_present(abs(log_ratios[i])))),
            z0_bias=float(np.exp(mean_of_present(log_ratios[i]))),
            d_error_m=float(mean_of_present(abs(d_errors[i]))),
            d_bias_m=float(mean_of_present(d_errors[i])),
            closest_z0=int(z0_wins[i]),
            closest_d=int(d_wins[i]),
        )
        for i, method in enumerate(methods)
        if np.isfinite(log_ratios[i]).any()
    }
    return {method: found[method] for method in sorted(found, key=lambda m: found[m].z0_factor)}


def _wins(errors: Array) -> Array:
    """In how many sectors each method has the smallest error (method × sector)."""
    return (abs(errors) == np.fmin.reduce(abs(errors))).sum(axis=1)
