"""z0 and d from the chosen records, with their 95 % interval."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array, Index, Number, bounded_exp
from ...physics.profiles import is_plausible
from ...physics.stability_functions import STABILITY_FUNCTIONS
from ...selection.log_layer import no_log_layer
from ...statistics.intervals import (
    BLOCKS,
    Interval,
    allows_interval,
    half_width,
    jackknife,
    refit_sums,
)
from .. import findings
from . import log_law_sums
from .basis import Basis
from .choosing import FEWEST_SUITABLE, LEAST_SPEED, Observations
from .crop import crop_reading
from .estimate import Estimate
from .log_law_sums import Solved

_CREDIBLE_D_OVER_H = (0.3, 1.5)
"""A fitted d outside these shares of a stated canopy's height is not believed."""
_ON_BOUND = 0.99
"""A fitted d above this share of the highest that is sought has run into that bound."""
_HIGHEST_GUESS = 0.9
"""A guessed d stays below this share of the lowest height."""
_WIDEST_LOG_INTERVAL = 20
"""An interval in ln z0 is cut to this half-width, which is endless for every purpose."""


def terms_of(observations: Observations, basis: Basis, rows: Index) -> Array:
    """What `log_law_sums` takes the sums of, as term × record."""
    dataset = observations.dataset
    speed = np.stack([dataset["ws"].at(height)[rows] for height in basis.heights])
    if basis.flux_height is None:
        return speed
    inverse_l = observations.inverse_l(basis.flux_height)
    return log_law_sums.flux_terms(
        np.array(basis.heights),
        speed=speed,
        ustar=dataset["ustar"].at(basis.flux_height)[rows],
        inverse_l=np.zeros(rows.size) if inverse_l is None else np.nan_to_num(inverse_l[rows]),
        function=STABILITY_FUNCTIONS[basis.psi],
    )


def at_displacement(basis: Basis, sums: Array, d: Number) -> Solved:
    """ln z0 from sums of `terms_of` (term × set), at one d in metres or at one for each set."""
    return _at_displacement(basis, sums, d, basis.sublayer_canopy)


def _at_displacement(basis: Basis, sums: Array, d: Number, canopy: Number) -> Solved:
    heights, each_d = np.array(basis.heights), np.full(sums.shape[1], d, float)
    if basis.flux_height is None:
        return log_law_sums.from_profile(heights, sums, each_d)
    return log_law_sums.with_d(heights, sums, each_d, canopy)


def solve(
    observations: Observations, basis: Basis, rows: Index, *, with_refits: bool = False
) -> Solved:
    """ln z0 and d from all the rows, and then, if asked, with each block of time left out."""
    terms = terms_of(observations, basis, rows)
    sums = terms.sum(axis=1, keepdims=True)
    if with_refits:
        sums = np.hstack([sums, refit_sums(terms)])
    return solve_sums(basis, sums)


def solve_sums(basis: Basis, sums: Array) -> Solved:
    """ln z0 and d from each set of sums of `terms_of` (term × set)."""
    return _solve_sums(basis, sums, basis.d, basis.sublayer_canopy)


def _solve_sums(basis: Basis, sums: Array, d: Number, canopy: Number) -> Solved:
    """`d` and `canopy` stand in for those of the basis, and may be one for each set."""
    if basis.displacement == "fitted":
        return log_law_sums.with_best_d(np.array(basis.heights), sums, canopy)
    if basis.displacement == "guessed":
        at_no_d = _at_displacement(basis, sums, 0, canopy)
        d = log_law_sums.rule_of_thumb_d(basis.lowest, at_no_d.log_z0)
        d = np.nan_to_num(d).clip(0, _HIGHEST_GUESS * basis.lowest)
    return _at_displacement(basis, sums, d, canopy)


class Trial(NamedTuple):
    """A basis, and the dataset's records to solve it on. There must be at least one."""

    basis: Basis
    rows: Index


def solve_each(observations: Observations, trials: Sequence[Trial]) -> tuple[Array, Array]:
    """z0 and d in metres of each trial.

    Those that share their sensors and formula are solved together: the sectors of a site have
    over a hundred trials, of about ten such kinds.
    """
    kinds = defaultdict(list)
    for number, (basis, _) in enumerate(trials):
        formula = basis.psi, basis.displacement, basis.sublayer_canopy > 0
        kinds[basis.heights, basis.flux_height, formula].append(number)
    log_z0, d = np.empty((2, len(trials)))
    for numbers in kinds.values():
        found = _solve_alike(observations, [trials[number] for number in numbers])
        log_z0[numbers] = found.log_z0
        d[numbers] = found.d
    return bounded_exp(log_z0), d


def _solve_alike(observations: Observations, trials: list[Trial]) -> Solved:
    """Trials of one kind. A record's terms are worked out once, however many of them use it."""
    basis = trials[0].basis
    is_used = np.zeros(len(observations.dataset), bool)
    for trial in trials:
        is_used[trial.rows] = True
    rows = np.flatnonzero(is_used)
    terms = terms_of(observations, basis, rows)
    sums = [terms.take(rows.searchsorted(trial.rows), axis=1).sum(axis=1) for trial in trials]
    d = np.array([trial.basis.d for trial in trials])
    canopy = np.array([trial.basis.sublayer_canopy for trial in trials])
    return _solve_sums(basis, np.transpose(sums), d, canopy)


def interval_of_z0(log_z0: Array) -> Interval | None:
    """The 95 % interval in metres, from ln z0 of all records followed by that of each refit."""
    if not np.isfinite(log_z0).all():
        return None
    z0 = float(np.exp(log_z0[0]))
    factor = float(np.exp(np.minimum(half_width(log_z0[1:]), _WIDEST_LOG_INTERVAL)))
    return z0 / factor, z0 * factor


def _is_credible(fitted_d: float, basis: Basis, observations: Observations) -> bool:
    """Whether a fitted d is off its upper bound, and suits what is known of the canopy."""
    surface = observations.surface
    if not fitted_d < _ON_BOUND * log_law_sums.HIGHEST_TRIAL_D * basis.lowest:
        return False
    if surface.height:
        least, most = _CREDIBLE_D_OVER_H
        return least * surface.height < fitted_d < most * surface.height
    # A canopy that shelters a sonic cannot have d = 0.
    return fitted_d > 0 or not surface.sheltered


def point_estimate(
    observations: Observations, among: Index, *, is_sector: bool = False
) -> Estimate:
    """z0 and d from the dataset's records `among`, with their intervals but no range yet.

    A sector with too few suitable records has no estimate. The whole site makes do with any.
    """
    first = observations.basis
    if first.flux_height is None and len(first.heights) < 2:
        return Estimate(first, lack=findings.OneAnemometer())
    if first.d >= first.lowest:
        return Estimate(first, lack=findings.NoneAboveD(first.d))

    wanted = (
        FEWEST_SUITABLE if is_sector else min(FEWEST_SUITABLE, int(observations.selected.sum()))
    )
    basis, rows = observations.strictest(among, wanted, to_any_stability=not is_sector)
    needed = FEWEST_SUITABLE if is_sector else 1
    if rows.size < needed:
        return Estimate(basis, rows, lack=findings.TooFewSuitable(LEAST_SPEED))
    is_eased = basis != first

    time = observations.dataset.starts
    with_refits = time is not None and rows.size >= BLOCKS and allows_interval(time[rows])
    found = solve(observations, basis, rows, with_refits=with_refits)
    if basis.displacement == "fitted" and not _is_credible(found.d[0], basis, observations):
        basis = basis._replace(displacement="canopy" if observations.surface.height else "guessed")
        found = solve(observations, basis, rows, with_refits=with_refits)
    if not is_plausible(found.z0):
        return Estimate(basis, rows, lack=findings.NoLogProfile())

    d = max(float(found.d[0]), 0.0)
    estimate = Estimate(
        basis._replace(d=d),
        rows,
        z0=found.z0,
        d=d,
        spread=float(found.spread[0]),
        eased=is_eased,
        has_stability=observations.inverse_l(basis.flux_height) is not None,
        is_sea=observations.surface.is_sea,
        has_suspect_sensor=observations.uses_suspect_sensor(basis),
    )
    z0_interval = interval_of_z0(found.log_z0) if with_refits else None
    if z0_interval is None:
        return estimate
    return replace(estimate, z0_interval=z0_interval, d_interval=jackknife(found.d[0], found.d[1:]))


def site_estimate(observations: Observations) -> Estimate:
    """z0 and d from all records, with their intervals but no range yet.

    Under one low sonic that seems to stand over a crop, d is not taken as 0. `observations.basis`
    then says so, so that every sector is treated alike.
    """
    cause = no_log_layer(observations.filtered, observations.heights)
    if cause:
        return Estimate(observations.basis, lack=findings.OutsideLogLayer(cause))
    everything = np.arange(len(observations.dataset))
    found = point_estimate(observations, everything)
    if found.lack or len(found.basis.heights) > 1:
        return found
    crop = crop_reading(observations.surface, found.basis, found.z0)
    if crop is None or not crop.is_likely:
        return found
    observations.basis = observations.basis._replace(displacement="guessed")
    return point_estimate(observations, everything)
