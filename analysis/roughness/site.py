"""The estimate for all directions and by sector, with the methods for one sonic beside it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, evenly_spaced, mean_of_present, plain
from ..physics.constants import KAPPA
from ..physics.directions import Compass
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..physics.surface_layer import D_OVER_H, Z0_OVER_H
from ..selection.filters import Filtered
from ..selection.surface import Surface
from ..selection.suspects import Suspects
from . import one_sonic
from .estimator import log_law_sums
from .estimator.choosing import Observations
from .estimator.estimate import Estimate
from .estimator.ranging import Lengths, with_range
from .estimator.solving import point_estimate
from .one_sonic import METHODS, Sonic, SonicAnswer
from .options import RoughnessOptions

RULE = "canopy-height"
"""The key of d = 0.7 H among the methods for one sonic."""

_SONIC_SEES_D = 0.1
"""Where d is below this share of the sonic's height, the d of these methods is noise."""
_PROFILE_HEIGHTS = 3
"""The z0 of the profile's own shape is taken from so many of the lowest heights."""
_DRAWN_RECORDS = 2000
_DRAWN_HEIGHTS = 40


class ProfileBehind(NamedTuple):
    """Mean speeds of the estimate's records at `heights`, and those of its own `law` at `z`."""

    heights: Array
    speed: Array
    z: Array
    law: Array


@dataclass(frozen=True, eq=False)
class Estimates:
    surface: Surface
    compass: Compass
    whole: Estimate
    """For all directions."""
    sectors: tuple[Estimate, ...]
    """Empty without directions."""
    sonic_height: float | None
    sonic: dict[str, SonicAnswer]
    """Empty unless a sonic stands above a canopy."""
    profile_z0: float
    """What the shape of the strong-wind profile gives on its own, without u∗."""
    profile: ProfileBehind | None

    @property
    def sector_z0(self) -> list[float]:
        """The z0 of the sectors that have an estimate."""
        return [sector.z0 for sector in self.sectors if not sector.lack]

    @property
    def sector_factor(self) -> float:
        """The roughest sector's z0 over the smoothest one's."""
        return max(self.sector_z0, default=1) / min(self.sector_z0, default=1)

    def to_dict(self) -> dict[str, Any]:
        of_sonic = None
        if self.sonic:
            methods = {key: answer.to_dict() for key, answer in self.sonic.items()}
            of_sonic = {"height_m": self.sonic_height, "methods": methods}
        return plain(
            {
                "estimate": self.whole.to_dict() | {"profile_z0_m": self.profile_z0},
                "canopy": str(self.surface.evidence) if self.surface.has_canopy else None,
                "one_sonic": of_sonic,
            }
        )


def _sonic(observations: Observations, whole: Estimate) -> Sonic | None:
    """The selected records at the flux height, if that is over a canopy and has speed and L."""
    dataset, z = observations.dataset, observations.basis.flux_height
    if whole.lack or not observations.surface.has_canopy or z is None or z not in dataset["ws"]:
        return None
    inverse_l = observations.inverse_l(z)
    if inverse_l is None:
        return None
    rows = np.flatnonzero(observations.selected)

    def series(quantity: str) -> Array:
        if z in dataset[quantity]:
            return dataset[quantity].at(z)[rows]
        return np.full(rows.size, np.nan)

    return Sonic(
        z=z,
        canopy=observations.surface.height or whole.z0 / Z0_OVER_H,
        speed=series("ws"),
        ustar=series("ustar"),
        inverse_l=inverse_l[rows],
        wt=series("wt"),
        sigw=series("sigw"),
        sigt=series("sigT"),
        function=STABILITY_FUNCTIONS[observations.basis.psi],
    )


def _sonic_answers(sonic: Sonic, canopy_height: float | None) -> dict[str, SonicAnswer]:
    answers = {}
    if canopy_height and D_OVER_H * canopy_height < sonic.z:
        answers[RULE] = one_sonic.with_known_d(sonic, D_OVER_H * canopy_height)
    return answers | {key: one_sonic.answer(method, sonic) for key, method in METHODS.items()}


def _profile_z0(observations: Observations, whole: Estimate) -> float:
    heights, speeds = observations.heights[:_PROFILE_HEIGHTS], observations.dataset["ws"]
    speed = speeds.values[speeds.rows(heights)][:, whole.rows]
    speed = speed[:, np.isfinite(speed).all(axis=0)]
    if heights.size < 2 or not speed.size or whole.lack:
        return np.nan
    sums = speed.sum(axis=1, keepdims=True)
    return log_law_sums.from_profile(heights, sums, np.array([whole.basis.d])).z0


def _profile_behind(observations: Observations, whole: Estimate) -> ProfileBehind | None:
    if whole.lack:
        return None
    basis, mast = whole.basis, observations.mast
    rows = whole.rows[evenly_spaced(whole.records, _DRAWN_RECORDS)]
    speed = mean_of_present(mast.speed[:, rows])
    # The curve runs a little beyond the anemometers, and stays clear of d + z0.
    bottom = max(0.7 * basis.lowest, basis.d + 1.5 * whole.z0)
    z = np.geomspace(bottom, 1.1 * mast.heights[-1], _DRAWN_HEIGHTS)
    shape = np.log((z - basis.d) / whole.z0)
    if basis.flux_height is None:
        used = np.isin(mast.heights, basis.heights)
        scale = speed[used].sum() / np.log((mast.heights[used] - basis.d) / whole.z0).sum()
        return ProfileBehind(mast.heights, speed, z, scale * shape)
    ustar = observations.dataset["ustar"].at(basis.flux_height)[rows]
    known = observations.inverse_l(basis.flux_height)
    inverse_l = np.zeros(rows.size) if known is None else np.nan_to_num(known[rows])
    psi = STABILITY_FUNCTIONS[basis.psi].psi((z[:, None] - basis.d) * inverse_l)
    law = (ustar / KAPPA * (shape[:, None] - psi)).mean(axis=1)
    return ProfileBehind(mast.heights, speed, z, law)


def _by_sector(
    observations: Observations, compass: Compass, of_sonic: list[Lengths]
) -> tuple[Estimate, ...]:
    sector = compass.index(observations.mast.direction)
    if not (sector[observations.selected] >= 0).any():
        return ()
    # The sonic's z0 is that of all directions, so only its d says something of one sector.
    only_d = [Lengths(np.nan, lengths.d) for lengths in of_sonic]
    found = []
    for number in range(len(compass)):
        among = np.flatnonzero(sector == number)
        estimate = point_estimate(observations, among, is_sector=True)
        found.append(with_range(observations, estimate, among, only_d))
    return tuple(found)


def estimate_alone(
    filtered: Filtered, surface: Surface, suspects: Suspects, options: RoughnessOptions
) -> Estimate:
    """The estimate for all directions without its range, for less work."""
    observations = Observations(filtered, surface, suspects, options)
    return point_estimate(observations, np.arange(len(observations.dataset)))


def estimates(
    filtered: Filtered, surface: Surface, suspects: Suspects, options: RoughnessOptions
) -> Estimates:
    """z0 and d with their ranges, from those of the selected records that suit the log law."""
    observations = Observations(filtered, surface, suspects, options)
    everything = np.arange(len(observations.dataset))
    point = point_estimate(observations, everything)

    sonic = _sonic(observations, point)
    answers = _sonic_answers(sonic, surface.height) if sonic else {}
    of_sonic = []
    if sonic and point.basis.d > _SONIC_SEES_D * sonic.z:
        of_sonic = [Lengths(one.z0, one.d) for one in answers.values() if not one.flags]

    whole = with_range(observations, point, everything, of_sonic)
    return Estimates(
        surface=surface,
        compass=options.compass,
        whole=whole,
        sectors=_by_sector(observations, options.compass, of_sonic),
        sonic_height=sonic.z if sonic else None,
        sonic=answers,
        profile_z0=_profile_z0(observations, whole),
        profile=_profile_behind(observations, whole),
    )
