"""The estimate for all directions and by sector, with the methods for one sonic beside it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, evenly_spaced, mean_of_present, plain
from ..physics.constants import KAPPA
from ..physics.directions import Compass
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..selection.filters import Filtered
from ..selection.surface import Surface
from ..selection.suspects import Suspects
from . import log_law_sums, one_sonic
from .estimate import Estimate
from .estimator import Estimator
from .one_sonic import D_OVER_H, METHODS, Z0_OVER_H, Answer, Sonic
from .options import RoughnessOptions

RULE = "canopy-height"
"""The key of d = 0.7 H among the methods for one sonic."""


class MeanProfile(NamedTuple):
    """Mean speeds of the estimate's records at `heights`, and those of its own `law` at `z`."""

    heights: Array
    speed: Array
    z: Array
    law: Array


@dataclass(frozen=True, eq=False)
class Estimates:
    """`sectors` is empty without directions, and `sonic` without fluxes beside an anemometer.

    `profile_z0` is what the shape of the strong-wind profile gives on its own.
    """

    surface: Surface
    compass: Compass
    whole: Estimate
    sectors: tuple[Estimate, ...]
    sonic_height: float | None
    sonic: dict[str, Answer]
    profile_z0: float
    profile: MeanProfile | None

    def to_dict(self) -> dict[str, Any]:
        methods = {
            key: {
                "d_m": one.d,
                "z0_m": one.z0,
                "records": one.records,
                "flags": [one.flag] * bool(one.flag),
            }
            for key, one in self.sonic.items()
        }
        return plain(
            {
                "estimate": self.whole.to_dict() | {"profile_z0_m": self.profile_z0},
                "canopy": self.surface.evidence or None,
                "one_sonic": {"height_m": self.sonic_height, "methods": methods}
                if methods
                else None,
            }
        )


def _sonic(estimator: Estimator, whole: Estimate) -> Sonic | None:
    dataset, z = estimator.dataset, estimator.basis.flux_height
    if z is None or z not in dataset["ws"] or (inverse_l := estimator.inverse_l(z)) is None:
        return None
    rows = np.flatnonzero(estimator.selected)
    speed, ustar, wt, sigw, sigt = (
        dataset[name].at(z)[rows] if z in dataset[name] else np.full(rows.size, np.nan)
        for name in ("ws", "ustar", "wt", "sigw", "sigT")
    )
    canopy = estimator.surface.height or whole.z0 / Z0_OVER_H
    function = STABILITY_FUNCTIONS[estimator.basis.psi]
    return Sonic(z, canopy, speed, ustar, inverse_l[rows], wt, sigw, sigt, function)


def _profile_z0(estimator: Estimator, whole: Estimate) -> float:
    heights, speeds = estimator.heights[:3], estimator.dataset["ws"]
    speed = speeds.values[speeds.rows(heights)][:, whole.rows]
    speed = speed[:, np.isfinite(speed).all(axis=0)]
    if heights.size < 2 or not speed.size or whole.lack:
        return np.nan
    sums, d = speed.sum(axis=1, keepdims=True), np.array([whole.basis.d])
    return float(np.exp(log_law_sums.from_profile(heights, sums, d).log_z0[0].clip(-700, 700)))


def _mean_profile(estimator: Estimator, whole: Estimate) -> MeanProfile | None:
    if whole.lack:
        return None
    basis, mast, rows = whole.basis, estimator.mast, whole.rows[evenly_spaced(whole.records, 2000)]
    speed = mean_of_present(mast.speed[:, rows])
    z = np.geomspace(
        max(0.7 * basis.heights[0], basis.d + 1.5 * whole.z0), 1.1 * mast.heights[-1], 40
    )
    law = np.log((z - basis.d) / whole.z0)
    if basis.flux_height is None:
        used = np.isin(mast.heights, basis.heights)
        law *= speed[used].sum() / np.log((mast.heights[used] - basis.d) / whole.z0).sum()
    else:
        ustar, inverse_l = (
            estimator.dataset["ustar"].at(basis.flux_height)[rows],
            estimator.inverse_l(basis.flux_height),
        )
        zeta = (z[:, None] - basis.d) * (
            0 * ustar if inverse_l is None else np.nan_to_num(inverse_l[rows])
        )
        law = (ustar * (law[:, None] - STABILITY_FUNCTIONS[basis.psi].psi(zeta))).mean(
            axis=1
        ) / KAPPA
    return MeanProfile(mast.heights, speed, z, law)


def estimates(
    filtered: Filtered, surface: Surface, suspects: Suspects, options: RoughnessOptions
) -> Estimates:
    """Narrows the selected records, whatever they are."""
    estimator = Estimator(filtered, surface, suspects, options)
    everything = np.arange(len(estimator.dataset))
    answers, first = {}, estimator.point(everything)
    sonic = _sonic(estimator, first) if surface.has_canopy and not first.lack else None
    if sonic:
        if surface.height and D_OVER_H * surface.height < sonic.z:
            answers[RULE] = one_sonic.with_known_d(sonic, D_OVER_H * surface.height)
        answers |= {key: one_sonic.answer(method, sonic) for key, method in METHODS.items()}
    # Far above a low canopy the methods see only z, and their d is noise.
    tell = sonic is not None and first.basis.d > 0.1 * sonic.z
    sound = [one for one in answers.values() if tell and not one.flag]
    other_d, other_z0 = np.reshape([one[:2] for one in sound], (-1, 2)).T
    whole, compass = estimator.ranged(everything, other_d, other_z0), options.compass
    sector = compass.index(filtered.mast.direction)
    sectors = tuple(
        estimator.ranged(np.flatnonzero(sector == i), other_d, other_z0[:0], is_sector=True)
        for i in range(len(compass) * bool((sector[estimator.selected] >= 0).any()))
    )
    height = sonic.z if sonic else None
    shapes = _profile_z0(estimator, whole), _mean_profile(estimator, whole)
    return Estimates(surface, compass, whole, sectors, height, answers, *shapes)
