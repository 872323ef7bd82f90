"""The models' parameters: what they mean, and where a fit looks for them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from ...physics.constants import PLAUSIBLE_Z0
from ...statistics.intervals import Interval

Origin = Literal["fitted", "fixed", "buildings", "site", "derived"]


class Term(NamedTuple):
    """A reported value's key, symbol, unit and meaning. It need not be a parameter's."""

    key: str
    symbol: str
    unit: str
    summary: str


@dataclass(frozen=True)
class ParameterEstimate:
    """A value that a fit reports, and where it comes from."""

    parameter: Term
    value: float
    origin: Origin
    interval: Interval | None = None
    from_sums: float | None = None
    """Its value by the fit that noise in u∗, or in a reference speed, does not bias."""
    half_width: float | None = None
    """Of the least-squares fit's own interval; in the logarithm for a positive parameter."""


_DEFAULT_STARTS = 7
_SMALLEST = 1e-10
"""Stands for 0 where the fit moves a logarithm."""
_LENGTHS = (0, 10_000)


@dataclass(frozen=True)
class Parameter:
    """A number that a fit can move. Only the first five fields are needed."""

    key: str
    symbol: str
    unit: str
    summary: str
    usual: tuple[float, float]
    """The range that a slider covers, and in which a fit starts unless `starts` is given."""
    allowed: tuple[float, float] = (-10_000, 10_000)
    """The range in which a user may fix it, and a fit move it unless `bounds` is given."""
    plausible: tuple[float, float] = (-np.inf, np.inf)
    """The range that real sites have. A fitted value outside it is flagged."""
    logarithmic: bool = False
    """Whether it is always positive, and may span decades. The fit then moves its logarithm."""
    held_at: float | None = None
    """Its value unless the user frees it."""
    bounds: Callable[[float, float], tuple[float, float]] | None = None
    """From the lowest and the highest height of a fit, in metres, the range to search."""
    starts: Callable[[float, float], Sequence[float]] | None = None
    """From the same two heights, the values at which the search starts."""

    @property
    def term(self) -> Term:
        return Term(self.key, self.symbol, self.unit, self.summary)

    @property
    def limits(self) -> tuple[float, float]:
        """The `allowed` range, kept above 0 for a logarithmic parameter."""
        low, high = self.allowed
        if self.logarithmic and low <= 0:
            low = _SMALLEST
        return low, high

    def bounds_between(self, low: float, top: float) -> tuple[float, float]:
        """The range to search in a fit to the heights from `low` to `top`."""
        return self.bounds(low, top) if self.bounds else self.limits

    def starts_between(self, low: float, top: float) -> Sequence[float]:
        """The starting values of a fit to the heights from `low` to `top`."""
        if self.starts:
            return self.starts(low, top)
        if self.logarithmic:
            return _decades(*self.usual, _DEFAULT_STARTS)
        return np.linspace(*self.usual, _DEFAULT_STARTS).tolist()


def _decades(first: float, last: float, count: int) -> list[float]:
    return np.geomspace(first, last, count).tolist()


Z0 = Parameter(
    "z0_m",
    "z₀",
    "m",
    "Roughness length: the height above d at which the log law reaches zero.",
    usual=(1e-4, 10),
    plausible=PLAUSIBLE_Z0,
    allowed=(_SMALLEST, 10_000),
    bounds=lambda low, top: (_SMALLEST, low),
    starts=lambda low, top: [_SMALLEST, *_decades(1e-6, 0.5 * low, 15)],
    logarithmic=True,
)
D = Parameter(
    "d_m",
    "d",
    "m",
    "Displacement height: how far the obstacles lift the profile.",
    usual=(0, 50),
    plausible=(0, 100),
    allowed=_LENGTHS,
    bounds=lambda low, top: (0, 0.9999 * low),
    starts=lambda low, top: [share * low for share in (0, 0.3, 0.6, 0.8, 0.95)],
)
D_HELD = replace(D, held_at=0.0)
NM_ALPHA = Parameter(
    "alpha_m",
    "α",
    "m",
    "How much the local length scale at the ground exceeds γ.",
    usual=(1e-3, 100),
    plausible=(0, 100),
    allowed=_LENGTHS,
    starts=lambda low, top: [0, *_decades(1e-6 * low, 3 * low, 12)],
)
NM_LC = Parameter(
    "lc_m",
    "Lc",
    "m",
    "The height over which the local length scale decays.",
    usual=(1, 1000),
    plausible=(0.1, 2000),
    allowed=(1e-3, 1e7),
    bounds=lambda low, top: (low / 10, 100 * top),
    starts=lambda low, top: [low / 10, *_decades(low / 2, 3 * top, 6)],
    logarithmic=True,
)
NM_GAMMA = Parameter(
    "gamma_m",
    "γ",
    "m",
    "The local length scale far above the roughness sublayer.",
    usual=(1e-4, 10),
    plausible=PLAUSIBLE_Z0,
    allowed=_LENGTHS,
    bounds=lambda low, top: (0, top),
    starts=lambda low, top: [0, *_decades(1e-7 * low, 0.5 * low, 12)],
)
POWER_A = Parameter(
    "a",
    "a",
    "",
    "z₀ in metres at a height of 1 m.",
    usual=(1e-3, 100),
    plausible=(1e-5, 1000),
    allowed=(1e-30, 1e30),
    starts=lambda low, top: _decades(1e-6, 1e3, 19),
    logarithmic=True,
)
POWER_B = Parameter(
    "b",
    "b",
    "",
    "The power of height in z₀(z): 0 gives the log law.",
    usual=(-2, 1),
    plausible=(-4, 0.9),
    allowed=(-20, 1),
    starts=lambda low, top: [0, -0.5, -1, -2, 0.5],
)
EXPONENT = Parameter(
    "alpha",
    "α",
    "",
    "The shear exponent.",
    usual=(0, 0.8),
    plausible=(-0.2, 1),
    allowed=(-3, 3),
    starts=lambda low, top: [0, 0.15, 0.4, 0.8],
)
ATTENUATION = Parameter(
    "attenuation",
    "a",
    "",
    "How fast the wind falls off inside the canopy: U = U(H) exp(a (z/H − 1)).",
    usual=(0, 5),
    plausible=(0.1, 8),
    allowed=(0, 20),
    starts=lambda low, top: [0.5, 2.5],
)
CHARNOCK = Parameter(
    "charnock",
    "a",
    "",
    "Charnock’s coefficient, z₀ g/u∗²: about 0.011 to 0.018 on the open sea, and more near coasts.",
    usual=(1e-3, 0.1),
    plausible=(1e-3, 0.1),
    allowed=(1e-6, 10),
    logarithmic=True,
)
CANOPY = Term("canopy_height_m", "H", "m", "The height of the trees or roofs.")
TERRAIN_FACTOR = Term("kr", "kr", "", "The terrain factor, 0.19 (z₀/0.05 m)^0.07.")
LEAST_HEIGHT = Term("zmin_m", "zmin", "m", "Below it, the design speed is constant.")
LOG_SLOPE = Term("alpha", "α", "", "The slope of κU/u∗ against ln z, 1 − b.")
LOG_OFFSET = Term("beta", "β", "", "κU/u∗ at a height of 1 m, −ln a.")
