"""Charnock's coefficient, and z0 against the neutral wind at 10 m beside COARE's."""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, plain
from ..physics.constants import GRAVITY, KAPPA
from ..physics.sea import charnock_z0, coare_charnock, coare_ustar
from ..statistics.intervals import Interval, jackknife, refit_sums
from .estimator.choosing import Observations
from .estimator.estimate import Estimate
from .estimator.ranging import interval_with_bias
from .estimator.solving import solve
from .groups import Group, Z0Groups

_REFERENCE_HEIGHT = 10.0
"""In metres: the height of the neutral wind U10N."""


class SeaClass(NamedTuple):
    """One class of speed: its U10N in m/s, Charnock's coefficient, and COARE's z0 in metres."""

    neutral_speed: float
    charnock: float
    coare_z0: float

    def to_dict(self) -> dict[str, Any]:
        return plain(
            {
                "u10n_m_s": self.neutral_speed,
                "charnock": self.charnock,
                "coare_z0_m": self.coare_z0,
            }
        )


class SeaState(NamedTuple):
    charnock: float
    """From the estimate's records. NaN if the water is smoother than a smooth wall."""
    charnock_range: Interval | None
    """The 95 % interval, widened by the method's known bias."""
    classes: tuple[SeaClass, ...]
    """One for each class of speed."""
    lacks_humidity: bool
    """Whether L comes from temperatures alone."""

    def to_dict(self) -> dict[str, Any]:
        return plain({"charnock": self.charnock, "charnock_range": self.charnock_range})


def coare_z0(neutral_speed: Array) -> Array:
    """COARE 3.5's z0 in metres, for a neutral speed at 10 m in m/s."""
    return np.asarray(charnock_z0(coare_ustar(neutral_speed), coare_charnock(neutral_speed)))


def _charnock(z0: Array, ustar: Array) -> Array:
    """The a of z0 = a u∗²/g + 0.11 ν/u∗; NaN where smooth flow alone gives more than z0."""
    of_waves = z0 - charnock_z0(ustar, 0.0)
    return np.where(of_waves > 0, of_waves * GRAVITY / ustar**2, np.nan)


def _sea_class(one: Group, height: float) -> SeaClass:
    ustar = one.ustar
    if np.isnan(ustar):
        ustar = KAPPA * one.speed / np.log(height / one.z0)
    neutral_speed = ustar / KAPPA * np.log(_REFERENCE_HEIGHT / one.z0)
    charnock = _charnock(np.array(one.z0), np.array(ustar))
    return SeaClass(float(neutral_speed), float(charnock), float(coare_z0(np.array(neutral_speed))))


def _charnock_of(observations: Observations, whole: Estimate) -> Array:
    """From all of the estimate's records, and then, if it has an interval, from each refit."""
    basis, dataset = whole.basis, observations.dataset
    if basis.flux_height is None:
        speed = dataset["ws"].at(basis.lowest)[whole.rows]
        ustar = KAPPA * speed / np.log(basis.lowest / whole.z0)
    else:
        ustar = dataset["ustar"].at(basis.flux_height)[whole.rows]
    # The estimate's ln z0 is a mean weighted by u∗, so the same mean of ln u∗ goes with it.
    terms = np.stack([ustar * np.log(ustar), ustar])
    sums = terms.sum(axis=1, keepdims=True)
    with_refits = whole.z0_interval is not None
    if with_refits:
        sums = np.hstack([sums, refit_sums(terms)])
    weighted_logs, weights = sums
    log_z0 = solve(observations, basis, whole.rows, with_refits=with_refits).log_z0
    return _charnock(np.exp(log_z0), np.exp(weighted_logs / weights))


def sea_state(observations: Observations, whole: Estimate, speeds: Z0Groups) -> SeaState | None:
    """None unless the surface is stated to be the sea, and has a z0."""
    if not observations.surface.is_sea or whole.lack:
        return None
    found = _charnock_of(observations, whole)
    charnock, charnock_range = float(found[0]), None
    if np.isfinite(charnock):
        # The coefficient is nearly proportional to z0, and so shares its bias.
        z0_per_charnock = whole.z0 / charnock
        interval = None
        if whole.z0_interval:
            interval = jackknife(whole.z0, found[1:], positive=True)
        low, high = interval_with_bias(whole.basis, whole.z0, interval)
        charnock_range = low / z0_per_charnock, high / z0_per_charnock
    mast = observations.mast
    from_temperatures = mast.estimated or bool(mast.stability and mast.stability.from_richardson)
    classes = tuple(_sea_class(one, speeds.speed_height) for one in speeds.groups)
    return SeaState(charnock, charnock_range, classes, from_temperatures)
