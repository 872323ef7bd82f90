"""The footprint models. x is the distance upwind and y across the wind, in metres.

In each, f(x, y) = f(x) exp(−y²/2σy²)/(√(2π) σy). Every quantity has one value for each record, so
a column of distances broadcasts against them.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Index, Mask, Number
from ..physics.constants import KAPPA
from ..physics.stability_functions import STABILITY_FUNCTIONS, StabilityFunction


class Air(NamedTuple):
    """What a footprint depends on. `zm` is z − d; where `speed` at zm is NaN, `z0` gives it."""

    zm: Array
    ustar: Array
    inverse_l: Array
    sigma_v: Array
    zi: Array
    speed: Array
    z0: Array

    @classmethod
    def of(cls, **values: ArrayLike) -> "Air":
        """From series and constants. What is not given is NaN."""
        given = (np.array(values.get(name, np.nan), float, ndmin=1) for name in cls._fields)
        return cls(*np.broadcast_arrays(*given))

    def take(self, which: Index | Mask | slice) -> "Air":
        return Air(*(values[which] for values in self))

    @property
    def zeta(self) -> Array:
        return self.zm * self.inverse_l

    @np.errstate(all="ignore")
    def scaled_speed(self, function: StabilityFunction) -> Array:
        """κU/u∗, as measured or else as ln(zm/z0) − ψm. NaN unless it is positive."""
        from_z0 = np.log(self.zm / self.z0) - function.psi(self.zeta)
        scaled = np.where(np.isnan(self.speed), from_z0, KAPPA * self.speed / self.ustar)
        holds = (scaled > 0) & np.isfinite(scaled) & (self.zm > np.nan_to_num(self.z0))
        return np.where(holds, scaled, np.nan)


class Footprint(ABC):
    """The footprints of some records. All is NaN for a record that the model cannot take."""

    peak: Array
    """Where f(x) is greatest."""

    @abstractmethod
    def density(self, x: Number) -> Array:
        """f(x) in 1/m, for x > 0."""

    @abstractmethod
    def spread(self, x: Number) -> Array:
        """σy in m, for x > 0."""

    @abstractmethod
    def reach(self, share: float) -> Array:
        """The distance within which f(x) holds a share of the flux."""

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

        dyer, zeta = STABILITY_FUNCTIONS["dyer"], air.zeta
        scaled, phi_m = air.scaled_speed(dyer), dyer.phi(zeta)
        phi_h = np.where(zeta < 0, phi_m**2, phi_m)
        m, n = phi_m / scaled, np.where(zeta < 0, (1 - 24 * zeta) / (1 - 16 * zeta), 1 / phi_m)
        r = 2 + m - n
        self.mu, self.xi = (1 + m) / r, scaled * air.zm * phi_h / (r * KAPPA) ** 2
        self.peak = self.xi / (1 + self.mu)
        self._log_gamma, self._quickening = gammaln(self.mu), m / r
        speed_at_xi = scaled * air.ustar / KAPPA * np.exp(self._log_gamma - gammaln(1 / r))
        self._fan = air.sigma_v / speed_at_xi

    def density(self, x: Number) -> Array:
        ratio = self.xi / x
        return np.exp(self.mu * np.log(ratio) - ratio - self._log_gamma) / x

    def spread(self, x: Number) -> Array:
        return self._fan * x * (self.xi / x) ** self._quickening

    def reach(self, share: float) -> Array:
        from scipy.special import gammainccinv

        return self.xi / gammainccinv(self.mu, share)


class Kljun(Footprint):
    """FFP: f(x) = a (X − d)^b exp(−c/(X − d))/S, with X = x/S and S = zm (κU/u∗)/(1 − zm/zi).

    σy = 2.17 √(1.66 X²/(1 + 20 X)) zm σv/(u∗ p). p is 1 for |L| > 5000 m, and otherwise
    min(1, 1e-5/|ζ| + p0), with p0 0.80 in unstable air and 0.55 in stable.
    """

    A, B, C, D = 1.4524, -1.9914, 1.4622, 0.1359

    @np.errstate(all="ignore")
    def __init__(self, air: Air) -> None:
        scaled = air.scaled_speed(STABILITY_FUNCTIONS["hogstrom-1996"])
        self.scale = np.where(air.zm < air.zi, air.zm * scaled / (1 - air.zm / air.zi), np.nan)
        self.peak = (self.D - self.C / self.B) * self.scale
        p = np.minimum(1, 1e-5 / np.abs(air.zeta) + np.where(air.zeta < 0, 0.80, 0.55))
        p = np.where(np.abs(air.inverse_l) < 1 / 5000, 1.0, p)
        self._width = 2.17 * air.zm * air.sigma_v / (air.ustar * p)

    def density(self, x: Number) -> Array:
        # At the floor the exponential is 0, as f is for X ≤ d.
        beyond = np.maximum(x / self.scale - self.D, 1e-3)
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


class Limit(NamedTuple):
    """A bound of a model. `text` is a clause that says how it is broken.

    Records that break it are left out of every summary, unless it is `tolerated`.
    """

    text: str
    breaks: Callable[[Air], Mask]
    tolerated: bool = False


@np.errstate(all="ignore")
def _in_sublayer(air: Air) -> Mask:
    """Without a z0 the speed implies one, as if neutral in stable air, where it is least sure."""
    psi = np.maximum(STABILITY_FUNCTIONS["dyer"].psi(air.zeta), 0)
    implied = air.zm * np.exp(-KAPPA * air.speed / air.ustar - psi)
    return air.zm <= 12.5 * np.where(np.isnan(air.z0), implied, air.z0)


def _calm(air: Air) -> Mask:
    """From z0 too, since ψm can outgrow ln(zm/z0). Högström's does so before Dyer's."""
    known = np.isfinite(air.zeta + air.ustar) & np.isfinite(np.fmax(air.speed, air.z0))
    return known & np.isnan(air.scaled_speed(STABILITY_FUNCTIONS["hogstrom-1996"]))


LIMITS = {
    "below-surface": Limit(
        "the sensor is at or below d + z₀", lambda air: air.zm <= np.nan_to_num(air.z0)
    ),
    "calm": Limit("the wind speed at the sensor is not positive", _calm),
    "above-boundary-layer": Limit(
        "the sensor is at or above the boundary layer’s top zᵢ", lambda air: air.zm >= air.zi
    ),
    "shallow": Limit("zᵢ is 10 m or less", lambda air: air.zi <= 10),
    "weak-turbulence": Limit("u∗ is 0.1 m/s or less", lambda air: air.ustar <= 0.1),
    "free-convection": Limit("(z − d)/L is −15.5 or less", lambda air: air.zeta <= -15.5),
    "far-from-neutral": Limit("|(z − d)/L| is above 3", lambda air: np.abs(air.zeta) > 3),
    "roughness-sublayer": Limit(
        "the sensor is in the roughness sublayer (z − d ≤ 12.5 z₀)", _in_sublayer, tolerated=True
    ),
}


class Model(NamedTuple):
    name: str
    summary: str
    footprint: Callable[[Air], Footprint]
    limits: tuple[str, ...]
    source: str
    uses_zi: bool = False


MODELS = {
    "kljun": Model(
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
    "kormann-meixner": Model(
        "Kormann–Meixner",
        "An analytical solution for the surface layer, with a long tail.",
        KormannMeixner,
        ("below-surface", "calm", "far-from-neutral", "roughness-sublayer"),
        source="kormann2001",
    ),
}


def broken_limits(model: Model, air: Air) -> dict[str, Mask]:
    """The records that break each limit. Of a sensor below the surface no more is said."""
    below = LIMITS["below-surface"].breaks(air)
    broken = {key: LIMITS[key].breaks(air) & ~below for key in model.limits}
    return broken | {"below-surface": below}
