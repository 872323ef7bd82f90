"""Each profile fitted on its own, with a status that says whether to believe the fit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask, ratio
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
LEAST_R2 = 0.9


class Quantity(NamedTuple):
    symbol: str
    unit: str
    plausible: tuple[float, float]
    logarithmic: bool = False


QUANTITIES = {
    "z0_m": Quantity("z₀", "m", PLAUSIBLE_Z0, logarithmic=True),
    "d_m": Quantity("d", "m", (0, 500)),
    "ustar_m_s": Quantity("u∗", "m/s", (0, 5)),
    "alpha": Quantity("α", "", (0, 20)),
    "beta": Quantity("β", "", (-100, 50)),
    "exponent": Quantity("Exponent", "", (0, 1)),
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
    too_few, no_shear = lines.points < fewest, ~(lines.slope > 0)
    ranges = ((value, *QUANTITIES[key].plausible) for key, value in values.items())
    implausible = ~np.logical_and.reduce([(v >= low) & (v <= high) for v, low, high in ranges])
    faults = np.broadcast_arrays(too_few, no_shear, at_bound, implausible, lines.r2 < LEAST_R2)
    lengths = ("z0_m", "d_m")
    kept = {
        k: np.where(too_few | (no_shear & (k in lengths)), np.nan, v) for k, v in values.items()
    }
    # As many points as parameters are always met, which is no evidence.
    lines = lines._replace(r2=np.where(lines.points > 2 + ("d_m" in values), lines.r2, np.nan))
    return ProfileFits(kept, lines, np.select(faults, range(1, len(STATUSES)), 0))


def roughness_length(lines: Lines) -> Array:
    """Where a line against ln z reaches 0."""
    return np.exp(np.clip(-ratio(lines.intercept, lines.slope), -700, 700))


def _free(records: Records, d: float) -> ProfileFits:
    found, lines = displaced_lines(records.heights, records.speed)
    share = found / (HIGHEST_D * records.heights[0])
    values = {"z0_m": roughness_length(lines), "d_m": found, "ustar_m_s": KAPPA * lines.slope}
    return _judged(values, lines, 4, (share <= 0.001) | (share >= 0.999))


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


class Kind(NamedTuple):
    """`speed` turns the values of a fitted line into speeds, given the measured u∗."""

    name: str
    equation: str
    fit: Callable[[Records, float], ProfileFits]
    speed: Callable[[Array, float], Array] = lambda line, ustar: line
    source: str = "aoyagi"


KINDS = {
    "free": Kind("u∗, z₀ and d", "U = (u∗/κ) ln((z − d)/z₀)", _free),
    "fixed-d": Kind("u∗ and z₀, with d fixed", "U = (u∗/κ) ln((z − d)/z₀)", _fixed_d),
    "generalised": Kind(
        "Rome’s α and β",
        "U = (u∗/κ)(α ln z + β)",
        _generalised,
        lambda line, ustar: line * ustar / KAPPA,
        source="rome_power",
    ),
    "power-law": Kind(
        "The power-law exponent", "U ∝ zᵅ", _power_law, lambda line, _: np.exp(line), source=""
    ),
}
