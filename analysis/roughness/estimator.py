"""Narrows a selection to what a boundary-layer scientist would use, and estimates z0 and d."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Array, Index, Mask, evenly_spaced, percentiles
from ..physics.profiles import is_plausible
from ..physics.stability import stability_of
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..selection.filters import Filtered
from ..selection.surface import ROUGH_Z0, Surface
from ..selection.suspects import Suspects, touched
from ..statistics.intervals import (
    BLOCKS,
    FEWEST_DAYS,
    Interval,
    block_index,
    days_in,
    half_width,
    left_out,
)
from . import log_law_sums
from .estimate import FEWEST_RECORDS, Basis, Displacement, Estimate
from .log_law_sums import Solved
from .one_sonic import D_OVER_H, Z0_OVER_H
from .options import RoughnessOptions

LEAST_SPEED = 1.0
OPEN_GROUND_TOP = 20.0
_TELLING_D = 0.15
"""A d below this share of the lowest height hardly bends a profile."""
_ENOUGH_FOR_RANGE = 2500
_LEAST_D_OVER_H = 0.5
_MIDDLE_LENGTH = 200.0
"""About Gryning's L_MBL in strong winds: above d the shear exceeds the log law's by z over it."""
USTAR_BIAS = 0.04
"""How far a sonic's u∗ may be off for good, by calibration, tilt or a lost part of the spectrum."""


class Estimator:
    """Narrows one selection. It keeps the work that its bases and sectors share."""

    def __init__(
        self, filtered: Filtered, surface: Surface, suspects: Suspects, options: RoughnessOptions
    ) -> None:
        self.mast, self.surface, self.options = filtered.mast, surface, options
        self.dataset, self.selected = self.mast.dataset, filtered.passing()
        self._faults = {one: touched(self.dataset, one) for one in suspects.disturbances}
        self._inverse_l: dict[float | None, Array | None] = {}
        self._masks: dict[tuple[object, ...], tuple[Array, Mask]] = {}
        lasting = (one for one, mask in self._faults.items() if mask.mean() > 0.5)
        broken = [one.height for one in lasting if one.stuck != "ustar"]
        sound = np.setdiff1d(self.mast.heights, broken)
        level = None
        if self.mast.has_ustar and not self.mast.estimated:
            level = filtered.selection.flux_height or surface.flux_height
        fewest = 1 if level else 2
        candidates = (surface.clear(sound), sound, self.mast.heights)
        self.heights = next((z for z in candidates if z.size >= fewest), self.mast.heights)
        self.basis = self._basis(level)
        self._daytime = self._least_sheared_hours()
        self.basis = self.basis._replace(by_day=self._daytime is not None)

    def _basis(self, level: float | None) -> Basis:
        heights, surface, given = self.heights, self.surface, self.options.given_d
        if level is None:
            heights = heights[heights <= max(2 * heights[0], heights[:3][-1])]
        elif surface.has_canopy:
            heights = heights[:4]
        else:
            heights = heights[heights <= max(OPEN_GROUND_TOP, heights[0])][:6]
        rule = D_OVER_H * (surface.height or 0)
        resolves = level is not None and heights.size >= 3 and rule > _TELLING_D * heights[0]
        kind: Displacement = "unknown" if level is None and surface.height is None else "open"
        if given is not None:
            kind = "given"
        elif surface.height:
            kind = "fitted" if resolves else "canopy"
        elif surface.has_canopy and level is not None:
            kind = "fitted" if heights.size > 1 else "guessed"
        d = rule if given is None else given
        share = 0.1 if level is None else 0.5 if self.inverse_l(level) is not None else 0.25
        limit, psi = self.options.neutral_limit, self.options.psi
        return Basis(tuple(heights.tolist()), level, kind, d, limit, share, psi)

    def alternatives(self, basis: Basis) -> Iterator[Basis]:
        """The other reasonable choices, one at a time."""
        used, fitted = basis.heights, basis.displacement == "fitted"
        fewest = 2 if fitted or basis.flux_height is None else 1
        higher = tuple(self.heights[1 : len(used) + 1].tolist())
        for heights in dict.fromkeys([used[:-1], used[1:], used[:fewest], higher]):
            if len(heights) >= max(fewest, min(len(used) - 1, 3) * fitted) and heights != used:
                yield basis._replace(heights=heights)
        yield basis._replace(windiest=basis.windiest / 2)
        yield basis._replace(windiest=min(1.5 * basis.windiest, 1))
        if basis.displacement == "canopy":
            yield from (basis._replace(d=basis.d * share / D_OVER_H) for share in (0.6, 0.8))
        if basis.by_day:
            yield basis._replace(by_day=False)
        if basis.flux_height is None:
            return
        if fitted or basis.displacement == "canopy":
            tallest = min(basis.d / _LEAST_D_OVER_H, used[0])
            yield basis._replace(sublayer=self.surface.height or tallest)
        # Shear that grows with height passes for a d that is small beside the lowest height.
        if (
            fitted
            and basis.d < 0.3 * used[0]
            and not (self.surface.height or self.surface.sheltered)
        ):
            yield basis._replace(displacement="given", d=0.0)
        levels = self.dataset["ustar"].heights
        for level in levels[(levels > basis.flux_height) & (levels <= used[-1])][:2].tolist():
            yield basis._replace(flux_height=level)
        if self.inverse_l(basis.flux_height) is not None:
            yield from (basis._replace(zeta_limit=basis.zeta_limit * by) for by in (0.5, 2))
            yield basis._replace(psi="businger-hogstrom" if basis.psi == "dyer" else "dyer")

    def inverse_l(self, level: float | None) -> Array | None:
        if level not in self._inverse_l:
            found = self.mast.stability if level is None else stability_of(self.dataset, level)
            self._inverse_l[level] = None if found is None else found.inverse_l
        return self._inverse_l[level]

    def _least_sheared_hours(self) -> Mask | None:
        """Where nothing else tells the stability: the twelve hours with the least shear.

        Stable nights are fast aloft, so they would fill the strongest winds and raise z0.
        """
        basis, time = self.basis, self.dataset.time
        if basis.flux_height or self.inverse_l(None) is not None or time is None:
            return None
        hour, usable = time.astype("datetime64[h]").astype(int) % 24, self._usable(basis)[1]
        if usable.sum() < 10 * FEWEST_RECORDS or days_in(time[usable]) < FEWEST_DAYS:
            return None
        halves = (np.arange(24) - np.arange(24)[:, None]) % 24 < 12
        low, high = (
            halves @ np.bincount(hour[usable], self.dataset["ws"].at(z)[usable], 24)
            for z in (basis.heights[0], basis.heights[-1])
        )
        return halves[np.argmin(high / low)][hour] if low.all() else None

    def _usable(self, basis: Basis) -> tuple[Array, Mask]:
        """Each record's mean speed, and whether it is selected, whole and not suspect."""
        if (key := basis[:2]) not in self._masks:
            speeds = [self.dataset["ws"].at(z) for z in basis.heights]
            usable = self.selected & (np.minimum.reduce(speeds) > LEAST_SPEED)
            if basis.flux_height is not None:
                usable &= self.dataset["ustar"].at(basis.flux_height) > 0
            for one, mask in self._faults.items():
                if one.concerns(basis.heights, basis.flux_height) and mask.mean() <= 0.5:
                    usable &= ~mask
            self._masks[key] = np.mean(speeds, axis=0), usable
        return self._masks[key]

    def _rows(self, basis: Basis, among: Index) -> Index:
        """Windy is judged on all records, so that a filter on speed does not narrow them twice."""
        speed, usable = self._usable(basis)
        speed, keep = speed[among], usable[among]
        if basis.by_day and self._daytime is not None:
            speed = np.where(self._daytime[among], speed, np.nan)
            keep &= np.isfinite(speed)
        if basis.windiest < 1 and keep.any():
            keep &= speed >= percentiles(speed[None], [100 * (1 - basis.windiest)]).item()
        rows, inverse_l = among[keep], self.inverse_l(basis.flux_height)
        if inverse_l is None or np.isinf(basis.zeta_limit):
            return rows
        return rows[np.abs(inverse_l[rows]) * (basis.heights[-1] - basis.d) < basis.zeta_limit]

    def _solve(self, basis: Basis, rows: Index, *, refits: bool = False) -> Solved:
        """From all the rows, and then with each block left out."""
        heights, level = np.array(basis.heights), basis.flux_height
        terms = np.stack([self.dataset["ws"].at(z)[rows] for z in basis.heights])
        if level is not None:
            inverse_l = self.inverse_l(level)
            stability = np.zeros(rows.size) if inverse_l is None else np.nan_to_num(inverse_l[rows])
            ustar, function = self.dataset["ustar"].at(level)[rows], STABILITY_FUNCTIONS[basis.psi]
            terms = log_law_sums.flux_terms(heights, terms, ustar, stability, function)
        sums = terms.sum(axis=1, keepdims=True)
        if refits:
            starts = np.searchsorted(block_index(rows.size), range(BLOCKS))
            sums = np.hstack([sums, left_out(np.add.reduceat(terms, starts, axis=1))])
        if basis.displacement == "fitted":
            return log_law_sums.with_best_d(heights, sums, basis.sublayer)
        solve: Callable[[Array, Array, Array], Solved] = log_law_sums.from_profile
        if level is not None:
            solve = partial(log_law_sums.with_d, canopy=basis.sublayer)
        found = solve(heights, sums, np.full(sums.shape[1], basis.d))
        if basis.displacement == "guessed":
            d = log_law_sums.rule_of_thumb_d(heights[0], found.log_z0.clip(-50, 50))
            return solve(heights, sums, np.nan_to_num(d).clip(0, 0.9 * heights[0]))
        return found

    def _eased(self, among: Index, fewest: int, *, fully: bool) -> tuple[Basis, Index]:
        """The strictest limits that leave enough records."""
        basis, limit = self.basis, self.basis.zeta_limit
        steps = [(basis.windiest, limit), (min(3 * basis.windiest, 1), limit), (1, 2.5 * limit)]
        for share, zeta in [*steps, (1, np.inf)] if fully else steps:
            basis = basis._replace(windiest=share, zeta_limit=zeta)
            if (rows := self._rows(basis, among)).size >= fewest:
                break
        return basis, rows

    def point(self, among: Index, *, is_sector: bool = False) -> Estimate:
        """z0 and d of some of the dataset's records, with the interval but no range."""
        basis = self.basis
        if basis.flux_height is None and len(basis.heights) < 2:
            return Estimate(basis, lack="One anemometer gives z₀ only with a measured u∗.")
        if basis.d >= basis.heights[0]:
            return Estimate(basis, lack=f"No anemometer stands above d = {basis.d:g} m.")
        fewest = FEWEST_RECORDS if is_sector else min(FEWEST_RECORDS, int(self.selected.sum()))
        basis, rows = self._eased(among, fewest, fully=not is_sector)
        if rows.size < (fewest if is_sector else 1):
            lack = f"Too few records are sound, near neutral and above {LEAST_SPEED:g} m/s."
            return Estimate(basis, rows, lack=lack)
        eased, time = basis != self.basis, self.dataset.time
        refits = (
            rows.size >= BLOCKS and days_in(None if time is None else time[rows]) >= FEWEST_DAYS
        )
        found = self._solve(basis, rows, refits=refits)
        if basis.displacement == "fitted" and not self._is_credible(found.d[0], basis):
            basis = basis._replace(displacement="canopy" if self.surface.height else "guessed")
            found = self._solve(basis, rows, refits=refits)
        z0 = float(np.exp(found.log_z0[0].clip(-700, 700)))
        if not is_plausible(z0):
            lack = "The wind does not grow with height as it does over any real surface."
            return Estimate(basis, rows, lack=lack)
        d = max(float(found.d[0]), 0.0)
        estimate = Estimate(
            basis._replace(d=d),
            rows,
            z0,
            d,
            spread=found.spread[0],
            eased=eased,
            corrected=self.inverse_l(basis.flux_height) is not None,
        )
        if refits and np.isfinite(found.log_z0).all():
            widths = (half_width(values[1:]) * np.array([-1, 1]) for values in found[:2])
            z0_ends, d_ends = z0 * np.exp(next(widths).clip(-20, 20)), found.d[0] + next(widths)
            estimate = replace(estimate, z0_interval=_ends(z0_ends), d_range=_ends(d_ends))
        return estimate

    def _is_credible(self, d: float, basis: Basis) -> bool:
        """A d on its upper bound is none; nor is one that a canopy of known height cannot have."""
        if height := self.surface.height:
            return (
                0.3 * height
                < d
                < min(1.5 * height, 0.99 * log_law_sums.HIGHEST_D * basis.heights[0])
            )
        on_ground = d <= 0 and bool(self.surface.sheltered)
        return not on_ground and d < 0.99 * log_law_sums.HIGHEST_D * basis.heights[0]

    def ranged(
        self, among: Index, other_d: Array, other_z0: Array, *, is_sector: bool = False
    ) -> Estimate:
        """With the range: the interval, widened by the known bias and to hold the other choices.

        `other_d` and `other_z0` are those of the methods for one sonic.
        """
        estimate = self.point(among, is_sector=is_sector)
        if estimate.lack:
            return estimate
        basis, log_z0 = estimate.basis, np.log(estimate.z0)
        others = list(self.alternatives(basis))
        logs, ds = [log_z0], [estimate.d, *np.minimum(estimate.d_range or (), basis.heights[0])]
        if basis.displacement in ("canopy", "guessed"):
            logs += np.log(other_z0).tolist()
            others += [basis._replace(displacement="given", d=d) for d in other_d.tolist()]
        if basis.displacement == "guessed":
            others += [basis._replace(displacement="given", d=basis.d * by) for by in (0, 1.3)]
        if basis.displacement == "open" and self.surface.height is None:
            # A tall crop is too smooth to count as a canopy, yet lifts a low mast's profile.
            tallest = 1.3 * D_OVER_H / Z0_OVER_H * estimate.z0
            if tallest > _TELLING_D * basis.heights[0] and estimate.z0 >= ROUGH_Z0 / 3:
                others.append(
                    basis._replace(displacement="given", d=min(tallest, 0.7 * basis.heights[0]))
                )
        if basis.displacement == "unknown" and estimate.z0 >= ROUGH_Z0:
            others.append(basis._replace(displacement="guessed"))
        for other in others:
            rows = self._rows(other, among)
            rows = rows[evenly_spaced(rows.size, _ENOUGH_FOR_RANGE)]
            if other.d < other.heights[0] and rows.size >= min(FEWEST_RECORDS, estimate.records):
                found = self._solve(
                    other._replace(d=other.d * (other.displacement != "guessed")), rows
                )
                logs.append(found.log_z0[0])
                ds.append(found.d[0])
        low, high = _biased(estimate)
        sampling = np.log(estimate.z0_interval[1] / estimate.z0) if estimate.z0_interval else 0.5
        logs += [log_z0 - np.hypot(sampling, low), log_z0 + np.hypot(sampling, high)]
        if basis.displacement in ("fitted", "canopy"):
            margin = min(USTAR_BIAS * _above_d(basis), basis.d / 2 + 1)
            ds += [np.nanmin(ds) - margin, np.nanmax(ds) + margin]
        return replace(
            estimate,
            d=np.nan if basis.displacement in ("guessed", "unknown") else estimate.d,
            z0_range=_ends(np.exp(np.clip(logs, np.log(1e-6), np.log(basis.heights[0])))),
            d_range=None
            if basis.displacement == "unknown"
            else _ends(np.clip(ds, 0, basis.heights[-1])),
        )


def _ends(values: Array) -> Interval:
    low, high = percentiles(values[None], (0, 100))[:, 0].tolist()
    return low, high


def _above_d(basis: Basis) -> float:
    return float(np.exp(np.log(np.array(basis.heights) - basis.d).mean()))


def _biased(estimate: Estimate) -> tuple[float, float]:
    """How far ln z0 may lie below and above the estimate for reasons that no record shows.

    An error of one part in u∗ moves ln z0 by ln((z − d)/z0) parts. Shear beyond the log law's
    lowers z0 where u∗ is measured, and raises it where u∗ is read from that shear.
    """
    above = _above_d(estimate.basis)
    lever = max(float(np.log(above / estimate.z0)), 1.0)
    if estimate.basis.flux_height is not None:
        return USTAR_BIAS * lever, USTAR_BIAS * lever + above / _MIDDLE_LENGTH
    return (0.1 + above / _MIDDLE_LENGTH) * lever, (0.1 + above / 1000) * lever
