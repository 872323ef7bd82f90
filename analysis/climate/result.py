"""The parts of a wind climate that its verdict and its doubts are made from."""

from typing import NamedTuple

from .extrapolation import Extrapolation
from .jets import Jets
from .shear import Shear, Speeds
from .veer import Veer

DAYS_OF_A_YEAR = 330
"""Records from so many days hold every season. A month of outages is allowed for."""


class Climate(NamedTuple):
    """A part that the data do not allow is None, and so is a target that was not asked for."""

    speeds: Speeds
    shear: Shear | None
    veer: Veer | None
    jets: Jets | None
    target: Extrapolation | None
