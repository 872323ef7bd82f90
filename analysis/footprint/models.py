"""The footprint models. x is the distance upwind and y across the wind, in metres.

In each, f(x, y) = f(x) exp(−y²/2σy²)/(√(2π) σy). Every quantity has one value for each record, so
a column of distances broadcasts against them.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Index, Mask, Number
from ..physics.constants import KAPPA
from ..physics.stability_functions import STABILITY_FUNCTIONS, StabilityFunction


class Air(NamedTuple):
    """What a footprint depends on, for each record, in metres and seconds.

    `zm` is z − d. Where the `speed` at the sensor is NaN, it follows from `z0`.
    """

    zm: Array
    ustar: Array
    inverse_l: Array
    sigma_v: Array
    zi: Array
    speed: Array
    z0: Array

    @classmethod
    def of(cls, **values: ArrayLike) -> "Air":
        """Air from series and constants, by the fields' names. A field not given is NaN."""
        given = (np.array(values.get(name, np.nan), float, ndmin=1) for name in cls._fields)
        return cls(*np.broadcast_arrays(*given))

    def changed(self, **values: ArrayLike) -> "Air":
        """The same air, with series or constants in place of some fields."""
        return Air.of(**(self._asdict() | values))

    def take(self, which: Index | Mask | slice) -> "Air":
        """The air of some of the records."""
        return Air(*(values[which] for values in self))

    @property
    def zeta(self) -> Array:
        return self.zm * self.inverse_l

    @np.errstate(all="ignore")
    def scaled_speed(self, function: StabilityFunction) -> Array:
        """κU/u∗, as measured or else as ln(zm/z0) − ψm. NaN unless it is positive."""
        from_z0 = np.log(self.zm / self.z0) - function.psi(self.zeta)
        scaled = np.where(np.isnan(self.speed), from_z0, KAPPA * self.speed / self.ustar)
        above_surface = self.zm > np.nan_to_num(self.z0)
        holds = (scaled > 0) & np.isfinite(scaled) & above_surface
        return np.where(holds, scaled, np.nan)


class Footprint(ABC):
    """The footprints of some records. All is NaN for a record that the model cannot take."""

    peak: Array
    """The distance in m at which f(x) is greatest."""

    @abstractmethod
    def density(self, x: Number) -> Array:
        """f(x) in 1/m, for x > 0."""

    @abstractmethod
    def spread(self, x: Number) -> Array:
        """σy in m, for x > 0."""

    @abstractmethod
    def reach(self, share: float) -> Array:
        """The distance in m within which f(x) holds a share of the flux."""

    def at(self, x: Number, y: Number) -> Array:
        """f(x, y) in 1/m², for x > 0."""
        spread = self.spread(x)
        return self.density(x) * np.exp(-0.5 * (y / spread) ** 2) / (math.tau**0.5 * spread)


class KormannMeixner(Footprint):
    """f(x) = ξ^μ exp(−ξ/x)/(Γ(μ) x^(1+μ)), from power laws for U (exponent m) and K (exponent n).

    m = u∗ φm/(κU), r = 2 + m − n, μ = (1 + m)/r and ξ = U zm φh/(r² κ u∗), with Dyer's functions.
    σy = σv x/ū, where the plume moves at ū = U (Γ(μ)/Γ(1/r)) (x/ξ)^(m/r).
    """

    @np.errstate(all="ignore")
    def __init__(self, air: Air) -> None:
        from scipy.special import gammaln

        dyer = STABILITY_FUNCTIONS["dyer"]
        zeta = air.zeta
        scaled_speed = air.scaled_speed(dyer)
        phi_m = dyer.phi(zeta)
        phi_h = np.where(zeta < 0, phi_m**2, phi_m)
        m = phi_m / scaled_speed
        n = np.where(zeta < 0, (1 - 24 * zeta) / (1 - 16 * zeta), 1 / phi_m)
        r = 2 + m - n
        self.mu = (1 + m) / r
        self.xi = scaled_speed * air.zm * phi_h / (r * KAPPA) ** 2
        self.peak = self.xi / (1 + self.mu)
        self._log_gamma_mu = gammaln(self.mu)
        self._m_over_r = m / r
        speed = scaled_speed * air.ustar / KAPPA
        plume_speed_at_xi = speed * np.exp(self._log_gamma_mu - gammaln(1 / r))
        self._width_at_xi = air.sigma_v / plume_speed_at_xi

    def density(self, x: Number) -> Array:
        ratio = self.xi / x
        return np.exp(self.mu * np.log(ratio) - ratio - self._log_gamma_mu) / x

    def spread(self, x: Number) -> Array:
        return self._width_at_xi * x * (self.xi / x) ** self._m_over_r

    def reach(self, share: float) -> Array:
        from scipy.special import gammainccinv

        return self.xi / gammainccinv(self.mu, share)


class Kljun(Footprint):
    """FFP: f(x) = a (X − d)^b exp(−c/(X − d))/S, with X = x/S and S = zm (κU/u∗)/(1 − zm/zi).

    σy = 2.17 √(1.66 X²/(1 + 20 X)) zm σv/(u∗ p). p is min(1, 1e-5/|ζ| + p0), with p0 0.80
    in unstable air and 0.55 in stable. For |L| > 5000 m it is that of L = −10⁶ m.
    """

    A = 1.4524
    B = -1.9914
    C = 1.4622
    D = 0.1359
    NEUTRAL_BEYOND_M = 5000
    """The |L| beyond which the authors' code takes the width of neutral air."""
    NEUTRAL_L_M = -1e6
    """The L that their code then uses."""
    _LEAST_BEYOND = 1e-3
    """A floor of X − d. There the exponential is 0, as f is for X ≤ d."""

    @np.errstate(all="ignore")
    def __init__(self, air: Air) -> None:
        scaled = air.scaled_speed(STABILITY_FUNCTIONS["hogstrom-1996"])
        # With a measured speed the distances do not use L, but the width and the limits do.
        holds = (air.zm < air.zi) & ~np.isnan(air.inverse_l)
        self.scale = np.where(holds, air.zm * scaled / (1 - air.zm / air.zi), np.nan)
        self.peak = (self.D - self.C / self.B) * self.scale
        is_neutral = np.abs(air.inverse_l) < 1 / self.NEUTRAL_BEYOND_M
        zeta = np.where(is_neutral, air.zm / self.NEUTRAL_L_M, air.zeta)
        p = np.minimum(1, 1e-5 / np.abs(zeta) + np.where(zeta < 0, 0.80, 0.55))
        self._width = 2.17 * air.zm * air.sigma_v / (air.ustar * p)

    def density(self, x: Number) -> Array:
        beyond = np.maximum(x / self.scale - self.D, self._LEAST_BEYOND)
        return self.A * np.exp(self.B * np.log(beyond) - self.C / beyond) / self.scale

    def spread(self, x: Number) -> Array:
        scaled = x / self.scale
        return self._width * scaled * np.sqrt(1.66 / (1 + 20 * scaled))

    def reach(self, share: float) -> Array:
        """By the integral of f, an incomplete gamma function. Its total is 1.0016."""
        from scipy.special import gammainccinv

        shape = -self.B - 1
        total = self.A * self.C**-shape * math.gamma(shape)
        return (self.D + self.C / gammainccinv(shape, share / total)) * self.scale


LimitCode = Literal[
    "below-surface",
    "calm",
    "above-boundary-layer",
    "shallow",
    "weak-turbulence",
    "free-convection",
    "far-from-neutral",
    "roughness-sublayer",
    "incomplete",
]
"""The ways to lie outside a model, as `limits.py` tests them. An `incomplete` record breaks none
of the others, and lacks an input."""


class FootprintModel(NamedTuple):
    name: str
    summary: str
    footprint: Callable[[Air], Footprint]
    limits: tuple[LimitCode, ...]
    source: str
    uses_zi: bool = False


MODELS = {
    "kljun": FootprintModel(
        "Kljun (FFP)",
        "A fit to Lagrangian simulations of the whole boundary layer.",
        Kljun,
        (
            "below-surface",
            "calm",
            "above-boundary-layer",
            "shallow",
            "weak-turbulence",
            "free-convection",
            "roughness-sublayer",
        ),
        source="kljun2015",
        uses_zi=True,
    ),
    "kormann-meixner": FootprintModel(
        "Kormann–Meixner",
        "An analytical solution for the surface layer, with a long tail.",
        KormannMeixner,
        ("below-surface", "calm", "far-from-neutral", "roughness-sublayer"),
        source="kormann2001",
    ),
}
