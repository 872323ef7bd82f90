"""The speed at another height from one sonic, by Monin–Obukhov similarity.

With no second anemometer there is no shape to fit. Each record's own u∗ and L give it instead.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, Mask, evenly_spaced, mean_of_present, median_of_present, ratio
from ...comparison.models.parameters import CHARNOCK
from ...errors import EmptySelectionError
from ...physics.constants import GRAVITY, KAPPA
from ...physics.sea import charnock_z0
from ...physics.stability_functions import StabilityFunction
from ...physics.surface_layer import D_OVER_H, Z0_OVER_H
from ...selection.mast import Mast
from ...selection.records import Records
from ...selection.surface import STRONG_WINDS, Surface, windiest
from ...statistics.intervals import allows_interval
from ...text import metres, significant
from ..groups import Groups
from ..seasons import seasons_by_height
from .extrapolation import Extrapolation, SonicBasis, widened_range

ZETA_LIMITS = (-2.0, 1.0)
"""Of z/L at the upper of the two heights. The stability functions were fitted within these. Beyond
z/L = 1 the stable ones would give a gale aloft on a still night, so L is held there.
"""
_WIDER_ZETA_LIMITS = (-5.0, 5.0)
"""Tried for the range, since the shear of very stable air goes on rising beyond z/L = 1."""
_UNSEEN_SHEAR = 0.1
"""How far the shear exponent strays from the theory's, as the other levels of towers show. A
sonic's u∗ is that of a smaller area than the one which shapes the profile.
"""
_UNSEEN_SHEAR_OF_FEW_DAYS = 0.2
"""The same for records of under five days."""
_D_OVER_H_RANGE = (0.5, 0.85)
"""From sparse canopies to dense ones."""
_MOST_D_OVER_Z = 0.9
"""A d that is only tried, for the range, stays this far below both heights."""
_RECORDS_DRAWN = 5000
_CURVE_POINTS = 12


def require_sonic(mast: Mast) -> None:
    """Refuses one anemometer that has no measured u∗ with it."""
    if not mast.has_measured_ustar:
        raise EmptySelectionError(
            "Carrying the speed to another height needs the shear: wind speed at two heights, or "
            f"a sonic’s u∗. One anemometer, at {metres(mast.heights)}, says nothing of it.",
            ("target-height",),
        )


@dataclass(frozen=True, eq=False)
class SonicProfile:
    """Each record's profile through its one measured speed, with the displacement height `d`.

    Over the sea z0 follows from the coefficient `charnock`. Over land it is each record's own.
    """

    records: Records
    function: StabilityFunction
    d: float
    charnock: float | None
    zeta_limits: tuple[float, float] = ZETA_LIMITS

    @property
    def height(self) -> float:
        return float(self.records.heights[0])

    @property
    def has_fluxes(self) -> Mask:
        """Which records have u∗, and L too unless the dataset has none at all."""
        has_ustar = self.records.ustar > 0
        if self.records.inverse_l is None:
            return has_ustar
        return has_ustar & np.isfinite(self.records.inverse_l)

    def _shape(self, z: Array, upper: Array) -> Array:
        """ln(z − d) − ψm((z − d)/L), with L held within its limits at the heights `upper`."""
        above_d = z - self.d
        if self.records.inverse_l is None:
            return np.log(above_d)
        least, most = self.zeta_limits
        inverse_l = self.records.inverse_l.clip(least / (upper - self.d), most / (upper - self.d))
        return np.log(above_d) - self.function.psi(above_d * inverse_l)

    def log_z0(self) -> Array:
        """Each record's ln z0, from its own speed, u∗ and L."""
        z = np.array([[self.height]])
        return self._shape(z, z)[0] - ratio(KAPPA * self.records.speed[0], self.records.ustar)

    @np.errstate(all="ignore")
    def speed(self, z: Array) -> Array:
        """The speeds in m/s at the heights z (height × record).

        Over land, U(z) = U + (u∗/κ)[ln((z − d)/(zs − d)) − ψm(z) + ψm(zs)], in which z0 has
        cancelled. Over the sea, the measured speed is multiplied by the ratio of Charnock's
        profile. A record without fluxes gets the ratio of the others' means. A calm stays a calm.
        """
        measured = self.records.speed[0]
        column = np.where(z > self.d, z, np.nan)[:, None]
        upper = np.maximum(column, self.height)
        there = self._shape(column, upper)
        here = self._shape(np.full_like(column, self.height), upper)
        if self.charnock is None:
            speed = measured + self.records.ustar / KAPPA * (there - here)
        else:
            log_z0 = np.log(charnock_z0(self.records.ustar, self.charnock))
            speed = measured * ratio(there - log_z0, here - log_z0)
        speed = np.where(self.has_fluxes, np.maximum(speed, 0.0), np.nan)

        known = np.isfinite(speed)
        mean_ratio = ratio(np.nansum(speed, axis=1), np.where(known, measured, 0.0).sum(axis=1))
        speed = np.where(known, speed, measured * mean_ratio[:, None])
        return np.where((measured == 0) | (column == self.height), measured, speed)


def _in_strong_winds(profile: SonicProfile) -> SonicProfile:
    """The same for the windiest records with fluxes, which show the surface best."""
    records = profile.records.take(profile.has_fluxes)
    return replace(profile, records=records.take(windiest(records.speed, STRONG_WINDS)))


def _d_from_drag(undisplaced: SonicProfile) -> float:
    """The d in m of the canopy that explains the drag, if d = 0.7 h and z0 = 0.1 h."""
    z0 = np.exp(median_of_present(_in_strong_winds(undisplaced).log_z0()))
    z = undisplaced.height
    return float(D_OVER_H * z / (D_OVER_H + Z0_OVER_H * z / z0))


def _charnock_from_drag(undisplaced: SonicProfile) -> float:
    """The median of the strong winds' coefficients, within the range that real seas have."""
    windy = _in_strong_winds(undisplaced)
    ustar = windy.records.ustar
    of_waves = np.exp(windy.log_z0()) - charnock_z0(ustar, 0.0)
    return float(np.clip(median_of_present(of_waves * GRAVITY / ustar**2), *CHARNOCK.plausible))


def sonic_profile(records: Records, surface: Surface, function: StabilityFunction) -> SonicProfile:
    """The profiles over this surface.

    d is 0.7 of a stated canopy's height. Over a canopy that only the data show it follows from the
    drag, and on open ground it is 0.
    """
    profile = SonicProfile(records, function, d=0.0, charnock=None)
    if not (profile.has_fluxes & (records.speed[0] > 0)).any():
        raise EmptySelectionError(
            "One sonic carries the speed by its u∗ and L, and no selected record has both and a "
            "wind.",
            ("target-height",),
        )
    if surface.is_sea:
        return replace(profile, charnock=_charnock_from_drag(profile))
    if surface.height:
        if profile.height <= surface.height:
            raise EmptySelectionError(
                f"The anemometer at {profile.height:g} m is inside the canopy of "
                f"{surface.height:g} m, where u∗ and L do not give the profile.",
                ("canopy-height",),
            )
        return replace(profile, d=D_OVER_H * surface.height)
    return replace(profile, d=_d_from_drag(profile)) if surface.has_canopy else profile


def _other_displacements(profile: SonicProfile, surface: Surface) -> tuple[float, ...]:
    """The values of d in m that the site may have instead."""
    if surface.is_sea or surface.height == 0:
        return ()
    if profile.d == 0:
        return (_d_from_drag(profile),)
    return tuple(share * profile.d / D_OVER_H for share in _D_OVER_H_RANGE)


def from_sonic(
    profile: SonicProfile, surface: Surface, flux_height: float, height: float
) -> Extrapolation:
    """The selected records' speed at `height`.

    Its range holds the means in neutral air, with wider limits on z/L, and with other values of d.
    It is then widened by an error in the shear exponent that no sonic can see.
    """
    records = profile.records
    target = np.array([height])
    (speed,) = profile.speed(target)
    has_speed = np.isfinite(speed)
    if not (speed > 0).any() or height <= profile.d:
        raise EmptySelectionError(
            f"There is no speed at {height:g} m: the profile holds only above d + z₀, and d is "
            f"{significant(profile.d, 2)} m.",
            ("target-height",),
        )
    mean = Groups.whole(records.time, has_speed).means(speed).within(0)

    others = _other_displacements(profile, surface)
    highest_d = _MOST_D_OVER_Z * min(height, profile.height)
    variants = [
        replace(profile, records=replace(records, inverse_l=None)),
        replace(profile, zeta_limits=_WIDER_ZETA_LIMITS),
    ]
    variants += [replace(profile, d=min(d, highest_d)) for d in others]
    means = [float(mean_of_present(one.speed(target)[0])) for one in variants]
    unseen_error = _UNSEEN_SHEAR if allows_interval(records.time) else _UNSEEN_SHEAR_OF_FEW_DAYS
    distance = abs(np.log((height - profile.d) / (profile.height - profile.d)))

    z = np.unique(np.geomspace(profile.height, height, _CURVE_POINTS))
    sample = records.take(evenly_spaced(len(records), _RECORDS_DRAWN))
    curve = mean_of_present(replace(profile, records=sample).speed(z))
    # Scaled, so that the sample's curve passes through all records' mean at the height.
    curve = mean.only * ratio(curve, curve[np.abs(z - height).argmin()])
    model = "charnock" if surface.is_sea else "most"
    return Extrapolation(
        height=height,
        sources=records.heights,
        heights=records.heights,
        model=model,
        mean=mean,
        range=widened_range(mean.only, means, distance, 0.0, unseen_error),
        coverage=float(has_speed.mean()),
        means={model: mean.only},
        check=None,
        observed=mean_of_present(records.speed[:, has_speed]),
        z=z,
        curves={model: curve},
        seasons=seasons_by_height(records.time, speed[None], has_speed[None])[0],
        sonic=SonicBasis(
            flux_height=flux_height,
            d=profile.d,
            possible_d=max(others, default=0.0) if profile.d == 0 else 0.0,
            without_fluxes=float(1 - profile.has_fluxes.mean()),
        ),
    )
