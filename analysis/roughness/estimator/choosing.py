"""Which records an estimate uses: the selected ones that are sound, windy and near neutral."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Array, Index, Mask, percentile_of_present
from ...dataset import Dataset
from ...keeping import kept_with_dataset
from ...physics.stability import stability_of
from ...selection.filters import Filtered
from ...selection.surface import Surface
from ...selection.suspects import Suspects
from ...statistics.intervals import allows_interval
from ..options import RoughnessOptions
from .basis import Basis, basis_for

FEWEST_SUITABLE = 20
"""An estimate should rest on at least so many. Its limits are eased until it does."""
LEAST_SPEED = 1.0
"""In m/s, at every height: below it cups are unreliable."""

_LASTING_FAULT = 0.5
"""A fault in more than this share of the records costs the anemometer, and else those records."""
_EASED_WINDIEST = 3
_EASED_ZETA = 2.5
"""Where records are too few, the share of the winds and the limit on z/L grow by these factors."""
_RECORDS_FOR_HOURS = 200
"""So many records are needed to tell which hours of the day have the least shear."""


class _Sound(NamedTuple):
    mean_speed: Array
    """Of each record, over the heights that are used."""
    usable: Mask
    """The records that are selected, complete, above the least speed and free of faults."""


@kept_with_dataset
def _speeds(dataset: Dataset, heights: tuple[float, ...]) -> tuple[Array, Mask]:
    """Each record's mean speed over some heights, and whether all exceed the least speed."""
    speeds = dataset["ws"].at_each(np.array(heights))
    return speeds.mean(axis=0), speeds.min(axis=0) > LEAST_SPEED


def _windy_limit(speed: Array, windiest: float) -> float:
    """The speed that this share of the records reaches."""
    return percentile_of_present(speed, 100 * (1 - windiest))


def _limit_of_all(dataset: Dataset, heights: tuple[float, ...], windiest: float) -> float:
    mean_speed, _ = _speeds(dataset, heights)
    return _windy_limit(mean_speed, windiest)


# One estimate and its alternatives ask for up to ten, and each is a single number.
_kept_limit_of_all = kept_with_dataset(_limit_of_all, most=50)


class Observations:
    """The selected records of a mast, from which the estimate and its alternatives choose."""

    def __init__(
        self, filtered: Filtered, surface: Surface, suspects: Suspects, options: RoughnessOptions
    ) -> None:
        self.filtered = filtered
        self.mast = filtered.mast
        self.dataset = filtered.mast.dataset
        self.surface = surface
        self.selected = filtered.passing()
        self._faults = suspects.of_wind(self.dataset)
        # The alternatives and the sectors ask for the same few of these again and again.
        self._inverse_l: dict[float | None, Array | None] = {}
        self._sound: dict[tuple[tuple[float, ...], float | None], _Sound] = {}
        self._among: Index | None = None
        self._windy: dict[object, Index] = {}

        flux_height = None
        if self.mast.has_measured_ustar:
            flux_height = filtered.selection.flux_height or surface.flux_height
        self.heights = self._sound_heights(fewest=1 if flux_height else 2)
        """The anemometers that may be used."""
        has_stability = self.inverse_l(flux_height) is not None
        basis = basis_for(self.heights, flux_height, surface, options, has_stability=has_stability)
        self._least_sheared = (
            None if flux_height or has_stability else self._hours_of_least_shear(basis)
        )
        self.basis = basis._replace(least_sheared_hours=self._least_sheared is not None)
        """The first choice, before any limit is eased."""

    def _sound_heights(self, fewest: int) -> Array:
        """The anemometers above the canopy and without a lasting fault, as far as enough remain."""
        broken = [
            height
            for fault in self._faults
            if fault.records.mean() > _LASTING_FAULT
            for height in fault.anemometers
        ]
        sound = np.setdiff1d(self.mast.heights, broken)
        for heights in (self.surface.clear(sound), sound):
            if heights.size >= fewest:
                return heights
        return self.mast.heights

    def uses_suspect_sensor(self, basis: Basis) -> bool:
        """Whether a fault stays in the records, because it touches too many to leave them out."""
        return any(
            fault.concerns(basis.heights, basis.flux_height)
            and fault.records.mean() > _LASTING_FAULT
            for fault in self._faults
        )

    def inverse_l(self, flux_height: float | None) -> Array | None:
        """1/L of all records at a flux height, or else the mast's own. None without stability."""
        if flux_height not in self._inverse_l:
            stability = self.mast.stability
            if flux_height is not None:
                stability = stability_of(self.dataset, flux_height)
            self._inverse_l[flux_height] = stability.inverse_l if stability else None
        return self._inverse_l[flux_height]

    def _hours_of_least_shear(self, basis: Basis) -> Mask | None:
        """The records in the twelve hours of the day with the least shear, if the data can tell.

        They stand for the daytime where nothing else tells the stability. Stable nights are fast
        aloft, so they would fill the strongest winds and raise z0.
        """
        time, usable = self.dataset.starts, self._sound_records(basis).usable
        if time is None or usable.sum() < _RECORDS_FOR_HOURS or not allows_interval(time[usable]):
            return None
        hour = time.astype("datetime64[h]").astype(int) % 24
        # Row h marks the twelve hours that begin at hour h.
        half_days = (np.arange(24) - np.arange(24)[:, None]) % 24 < 12

        def summed_speed(height: float) -> np.ndarray:
            return half_days @ np.bincount(hour[usable], self.dataset["ws"].at(height)[usable], 24)

        low, high = summed_speed(basis.lowest), summed_speed(basis.top)
        if not low.all():
            return None
        return half_days[np.argmin(high / low)][hour]

    def _sound_records(self, basis: Basis) -> _Sound:
        sensors = basis.heights, basis.flux_height
        if sensors not in self._sound:
            mean_speed, is_fast_enough = _speeds(self.dataset, basis.heights)
            usable = self.selected & is_fast_enough
            if basis.flux_height is not None:
                usable &= self.dataset["ustar"].at(basis.flux_height) > 0
            for fault in self._faults:
                if fault.concerns(*sensors) and fault.records.mean() <= _LASTING_FAULT:
                    usable &= ~fault.records
            self._sound[sensors] = _Sound(mean_speed, usable)
        return self._sound[sensors]

    def _windy_rows(self, basis: Basis, among: Index) -> Index:
        """Those of the dataset's records `among` that are sound and windy.

        What is windy is judged on all of `among`, selected or not, so that a user's filter on the
        speed does not narrow them twice.
        """
        sound = self._sound_records(basis)
        is_everything = among.size == len(self.dataset) and not basis.least_sheared_hours
        if is_everything and basis.windiest < 1:
            limit = _kept_limit_of_all(self.dataset, basis.heights, basis.windiest)
            return np.flatnonzero(sound.usable & (sound.mean_speed >= limit))
        keep = sound.usable[among]
        if not keep.any():
            return among[keep]
        speed = sound.mean_speed[among]
        if basis.least_sheared_hours and self._least_sheared is not None:
            speed = np.where(self._least_sheared[among], speed, np.nan)
            keep &= np.isfinite(speed)
        if basis.windiest < 1 and keep.any():
            keep &= speed >= _windy_limit(speed, basis.windiest)
        return among[keep]

    def rows(self, basis: Basis, among: Index) -> Index:
        """Those of the dataset's records `among` that pass the limits of a basis."""
        if among is not self._among:
            self._among = among
            self._windy = {}
        limits = basis.heights, basis.flux_height, basis.windiest, basis.least_sheared_hours
        if limits not in self._windy:
            self._windy[limits] = self._windy_rows(basis, among)
        rows = self._windy[limits]
        inverse_l = self.inverse_l(basis.flux_height)
        if inverse_l is None or np.isinf(basis.zeta_limit):
            return rows
        return rows[np.abs(inverse_l[rows]) * (basis.top - basis.d) < basis.zeta_limit]

    def _easing(self, *, to_any_stability: bool) -> Iterator[Basis]:
        """The first choice, and then ever wider limits."""
        first = self.basis
        yield first
        yield first._replace(windiest=min(_EASED_WINDIEST * first.windiest, 1))
        yield first._replace(windiest=1, zeta_limit=_EASED_ZETA * first.zeta_limit)
        if to_any_stability:
            yield first._replace(windiest=1, zeta_limit=np.inf)

    def strictest(
        self, among: Index, fewest: int, *, to_any_stability: bool
    ) -> tuple[Basis, Index]:
        """The strictest limits that leave `fewest` records, or else the widest; and the records."""
        for basis in self._easing(to_any_stability=to_any_stability):
            rows = self.rows(basis, among)
            if rows.size >= fewest:
                break
        return basis, rows
