"""The estimate for all records and by sector, month and speed, with other methods beside it."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Mask, evenly_spaced, mean_of_present, plain
from ..physics.constants import KAPPA
from ..physics.directions import Compass
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..physics.surface_layer import D_OVER_H, Z0_OVER_H
from ..physics.terrain import terrain_in_words
from ..selection.filters import Filtered
from ..selection.surface import Surface
from ..selection.suspects import Suspects
from ..statistics.intervals import Interval, days_in
from . import findings, one_sonic
from .change import Change, Steadiness, holding, steadiness
from .estimator import log_law_sums
from .estimator.choosing import Observations
from .estimator.crop import CropReading, crop_reading
from .estimator.estimate import Estimate
from .estimator.ranging import WIDE_RANGE, Lengths, alternatives_of, with_ranges
from .estimator.solving import point_estimate, site_estimate
from .one_sonic import METHODS, Sonic, SonicAnswer
from .options import RoughnessOptions
from .over_sea import SeaState, sea_state
from .turbulence import FromTurbulence, from_turbulence

RULE = "canopy-height"
"""The key of d = 0.7 H among the methods for one sonic."""

_SONIC_SEES_D = 0.1
"""Where d is below this share of the sonic's height, the d of these methods is noise."""
_PROFILE_HEIGHTS = 3
"""The z0 of the profile's own shape is taken from so many of the lowest heights."""
_NEUTRAL_LIMITS = {"zeta", "min-speed"}
"""The filters that keep records for the log law, and so remove those in convection."""
_DRAWN_RECORDS = 2000
_DRAWN_HEIGHTS = 40


class ProfileBehind(NamedTuple):
    """Mean speeds of the estimate's records at `heights`, and those of its own `law` at `z`."""

    heights: Array
    speed: Array
    z: Array
    law: Array
    ustar: float = np.nan
    """The mean of the measured u∗."""


@dataclass(frozen=True, eq=False)
class Estimates:
    surface: Surface
    compass: Compass
    whole: Estimate
    """For all directions. Its ranges hold every change in `steadiness`."""
    steady_range: Interval | None
    """The range of z0 before it is widened to hold those changes."""
    steadiness: Steadiness
    days: int
    """How many days the dataset has records of, selected or not."""
    crop: CropReading | None
    sea: SeaState | None
    turbulence: FromTurbulence | None
    sectors: tuple[Estimate, ...]
    """Empty without directions."""
    sonic_height: float | None
    sonic: dict[str, SonicAnswer]
    """Empty unless a sonic stands above a canopy."""
    profile_z0: float
    """What the shape of the strong-wind profile gives on its own, without u∗."""
    profile: ProfileBehind | None

    @property
    def change(self) -> Change | None:
        """The largest change of z0, with the month or with the speed, if there is one."""
        return next(iter(self.steadiness.changes), None)

    @property
    def has_one_terrain(self) -> bool:
        """False if the months differ so much that no one class of terrain describes them."""
        return all(
            terrain_in_words(change.smoothest.z0) == terrain_in_words(change.roughest.z0)
            for change in self.steadiness.changes
            if change.by == "month"
        )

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
        estimate = self.whole.to_dict() | {
            "profile_z0_m": self.profile_z0,
            "aerodynamic_canopy_height_m": self.crop.height if self.crop else None,
        }
        if not self.has_one_terrain:
            estimate |= {"terrain": None, "davenport_class": None}
        by_speed = self.steadiness.speeds.to_list()
        if self.sea:
            pairs = zip(by_speed, self.sea.classes, strict=True)
            by_speed = [numbers | over_sea.to_dict() for numbers, over_sea in pairs]
        return plain(
            {
                "estimate": estimate,
                "by_month": self.steadiness.months.to_list(),
                "by_speed": by_speed,
                "changes": [change.to_dict() for change in self.steadiness.changes],
                "sea": self.sea.to_dict() if self.sea else None,
                "from_turbulence": self.turbulence.to_dict() if self.turbulence else None,
                "canopy": str(self.surface.evidence) if self.surface.has_canopy else None,
                "one_sonic": of_sonic,
            }
        )


def _sonic(observations: Observations, whole: Estimate, records: Mask) -> Sonic | None:
    """These records at the flux height, if that is over a canopy and has speed and L."""
    dataset, z = observations.dataset, observations.basis.flux_height
    if whole.lack or not observations.surface.has_canopy or z is None or z not in dataset["ws"]:
        return None
    inverse_l = observations.inverse_l(z)
    if inverse_l is None:
        return None
    rows = np.flatnonzero(records)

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


def _sonic_answers(observations: Observations, whole: Estimate) -> dict[str, SonicAnswer]:
    """By the key of each method; empty unless a sonic stands above a canopy."""
    sonic = _sonic(observations, whole, observations.selected)
    if sonic is None:
        return {}
    others = [one for one in observations.filtered.filters if _NEUTRAL_LIMITS.isdisjoint(one.keys)]
    in_any_air = _sonic(observations, whole, np.logical_and.reduce([one.passes for one in others]))
    assert in_any_air is not None

    answers = {}
    canopy_height = observations.surface.height
    if canopy_height and D_OVER_H * canopy_height < sonic.z:
        answers[RULE] = one_sonic.with_known_d(sonic, D_OVER_H * canopy_height)
    for key, method in METHODS.items():
        answers[key] = one_sonic.answer(method, in_any_air if method.needs_convection else sonic)
    return answers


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
    return ProfileBehind(mast.heights, speed, z, law, float(ustar.mean()))


def _by_sector(
    observations: Observations, compass: Compass, whole: Estimate, of_sonic: list[Lengths]
) -> tuple[Estimate, ...]:
    sector = compass.index(observations.mast.direction)
    if not (sector[observations.selected] >= 0).any():
        return ()
    if isinstance(whole.lack, findings.OutsideLogLayer):
        return (whole,) * len(compass)
    # The sonic's z0 is that of all directions, so only its d says something of one sector.
    only_d = [Lengths(np.nan, lengths.d) for lengths in of_sonic]
    points = []
    alternatives = []
    for number in range(len(compass)):
        among = np.flatnonzero(sector == number)
        point = point_estimate(observations, among, is_sector=True)
        points.append(point)
        alternatives.append(alternatives_of(observations, point, among, only_d))
    return with_ranges(observations, points, alternatives, only_d)


def estimate_alone(
    filtered: Filtered, surface: Surface, suspects: Suspects, options: RoughnessOptions
) -> Estimate:
    """The estimate for all directions without its range, for less work."""
    return site_estimate(Observations(filtered, surface, suspects, options))


def steadiness_alone(filtered: Filtered, surface: Surface, suspects: Suspects) -> Steadiness:
    """Whether z0 changes, with none of the estimate's options, ranges or sectors."""
    observations = Observations(filtered, surface, suspects, RoughnessOptions())
    return steadiness(observations, site_estimate(observations))


def _needs_sectors(estimate: Estimate) -> bool:
    """Whether the range is so wide that the trust looks for its cause in the sectors."""
    low, high = estimate.z0_range or (1, 1)
    return high / low > WIDE_RANGE


def estimates(
    filtered: Filtered,
    surface: Surface,
    suspects: Suspects,
    options: RoughnessOptions,
    *,
    is_brief: bool = False,
) -> Estimates:
    """z0 and d with their ranges, from those of the selected records that suit the log law.

    The sectors are most of the work. If it `is_brief`, they are left out unless the trust asks.
    """
    observations = Observations(filtered, surface, suspects, options)
    point = site_estimate(observations)

    answers = _sonic_answers(observations, point)
    sonic_height = point.basis.flux_height if answers else None
    of_sonic = []
    if sonic_height and point.basis.d > _SONIC_SEES_D * sonic_height:
        of_sonic = [Lengths(one.z0, one.d) for one in answers.values() if not one.flags]

    everything = np.arange(len(observations.dataset))
    alternatives = alternatives_of(observations, point, everything, of_sonic)
    (steady,) = with_ranges(observations, [point], [alternatives], of_sonic)
    in_groups = steadiness(observations, steady)
    whole = holding(steady, in_groups)
    has_log_layer = not isinstance(whole.lack, findings.OutsideLogLayer)
    sectors: tuple[Estimate, ...] = ()
    if not is_brief or _needs_sectors(steady):
        sectors = _by_sector(observations, options.compass, whole, of_sonic)
    return Estimates(
        surface=surface,
        compass=options.compass,
        whole=whole,
        steady_range=steady.z0_range,
        steadiness=in_groups,
        days=days_in(observations.dataset.starts),
        crop=None if whole.lack else crop_reading(surface, whole.basis, whole.z0),
        sea=sea_state(observations, whole, in_groups.speeds),
        turbulence=from_turbulence(observations, whole.basis) if has_log_layer else None,
        sectors=sectors,
        sonic_height=sonic_height,
        sonic=answers,
        profile_z0=_profile_z0(observations, whole),
        profile=_profile_behind(observations, whole),
    )
