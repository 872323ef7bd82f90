"""Each profile fitted on its own, with a status that says whether to believe the fit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask, Number, bounded_exp, ratio
from ..errors import EmptySelectionError, InputError
from ..physics.constants import KAPPA, PLAUSIBLE_Z0
from ..selection.records import Records
from ..statistics.lines import HIGHEST_D, Lines, displaced_lines, straight_lines

STATUSES = {
    "accepted": "Accepted",
    "too-few-heights": "Too few heights",
    "no-shear": "No shear",
    "d-at-bound": "d on a bound",
    "implausible": "Implausible",
    "poor-fit": "Poor fit",
}
"""A fit has the first status after "accepted" that applies to it."""
LEAST_R2 = 0.9
_ON_BOUND = 0.001
"""A d within this share of its range from either end is on a bound."""
_HEIGHTS_FOR_D = 4
_LENGTHS = ("z0_m", "d_m")


class FittedQuantity(NamedTuple):
    symbol: str
    unit: str
    plausible: tuple[float, float]
    logarithmic: bool = False


QUANTITIES = {
    "z0_m": FittedQuantity("z₀", "m", PLAUSIBLE_Z0, logarithmic=True),
    "d_m": FittedQuantity("d", "m", (0, 500)),
    "ustar_m_s": FittedQuantity("u∗", "m/s", (0, 5)),
    "alpha": FittedQuantity("α", "", (0, 20)),
    "beta": FittedQuantity("β", "", (-100, 50)),
    "exponent": FittedQuantity("Exponent", "", (0, 1)),
}


@dataclass(frozen=True, eq=False)
class ProfileFits:
    """One value per record of each fitted quantity. `status` is a place in STATUSES.

    A rejected fit keeps its numbers where they mean anything, for the reader to judge.
    """

    values: dict[str, Array]
    lines: Lines
    status: Index

    @property
    def accepted(self) -> Mask:
        return self.status == 0


def _judged(
    values: dict[str, Array], lines: Lines, fewest: int, at_bound: Mask | bool = False
) -> ProfileFits:
    """The fits with their statuses. `fewest` is how many heights a fit needs."""
    too_few = lines.points < fewest
    no_shear = ~(lines.slope > 0)
    plausible = np.ones_like(too_few)
    kept = {}
    for key, value in values.items():
        low, high = QUANTITIES[key].plausible
        plausible &= (value >= low) & (value <= high)
        meaningless = too_few | no_shear if key in _LENGTHS else too_few
        kept[key] = np.where(meaningless, np.nan, value)
    faults = np.broadcast_arrays(too_few, no_shear, at_bound, ~plausible, lines.r2 < LEAST_R2)
    status = np.select(faults, range(1, len(STATUSES)), 0)
    # As many points as parameters are always met, which is no evidence.
    parameters = 3 if "d_m" in values else 2
    r2 = np.where(lines.points > parameters, lines.r2, np.nan)
    return ProfileFits(kept, lines._replace(r2=r2), status)


def roughness_length(lines: Lines) -> Array:
    """The height at which a line against ln z reaches 0."""
    return bounded_exp(-ratio(lines.intercept, lines.slope))


def is_on_bound(d: Number, lowest_height: float) -> Mask:
    """Whether a d lies at either end of the range in which it was sought."""
    share = d / (HIGHEST_D * lowest_height)
    return np.logical_or(share <= _ON_BOUND, share >= 1 - _ON_BOUND)


def _free(records: Records, d: float) -> ProfileFits:
    found, lines = displaced_lines(records.heights, records.speed)
    values = {"z0_m": roughness_length(lines), "d_m": found, "ustar_m_s": KAPPA * lines.slope}
    return _judged(values, lines, _HEIGHTS_FOR_D, is_on_bound(found, records.heights[0]))


def _fixed_d(records: Records, d: float) -> ProfileFits:
    if d >= records.heights[0]:
        raise EmptySelectionError(
            f"The fixed d, {d:g} m, must be below the lowest height, {records.heights[0]:g} m.",
            ("fixed-d",),
        )
    lines = straight_lines(np.log(records.heights - d), records.speed)
    return _judged({"z0_m": roughness_length(lines), "ustar_m_s": KAPPA * lines.slope}, lines, 2)


def _generalised(records: Records, d: float) -> ProfileFits:
    if records.estimated or np.isnan(records.ustar).all():
        raise InputError("Rome’s α and β need a measured u∗. Choose another fit.")
    lines = straight_lines(np.log(records.heights), KAPPA * records.speed / records.ustar)
    values = {"alpha": lines.slope, "beta": lines.intercept, "z0_m": roughness_length(lines)}
    return _judged(values, lines, 2)


def _power_law(records: Records, d: float) -> ProfileFits:
    speed = np.log(np.where(records.speed > 0, records.speed, np.nan))
    lines = straight_lines(np.log(records.heights), speed)
    return _judged({"exponent": lines.slope}, lines, 2)


class FitKind(NamedTuple):
    """`speed` turns the values of a fitted line into speeds, given the measured u∗."""

    name: str
    equation: str
    fit: Callable[[Records, float], ProfileFits]
    speed: Callable[[Array, float], Array] = lambda line, ustar: line
    source: str = "aoyagi"


KINDS = {
    "free": FitKind("u∗, z₀ and d", "U = (u∗/κ) ln((z − d)/z₀)", _free),
    "fixed-d": FitKind("u∗ and z₀, with d fixed", "U = (u∗/κ) ln((z − d)/z₀)", _fixed_d),
    "generalised": FitKind(
        "Rome’s α and β",
        "U = (u∗/κ)(α ln z + β)",
        _generalised,
        lambda line, ustar: line * ustar / KAPPA,
        source="rome_power",
    ),
    "power-law": FitKind(
        "The power-law exponent", "U ∝ zᵅ", _power_law, lambda line, _: np.exp(line), source=""
    ),
}
