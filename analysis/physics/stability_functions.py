"""Monin–Obukhov functions for momentum: φm(ζ), and ψm(ζ) = ∫₀^ζ (1 − φm(t))/t dt."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array

Curve = Callable[[Array], Array]


@dataclass(frozen=True)
class StabilityFunction:
    """A stable branch that was fitted up to ζ = `limit`, and φm = (1 − γζ)^−¼ below ζ = 0."""

    name: str
    limit: float
    gamma: float
    stable_phi: Curve
    stable_psi: Curve
    source: str

    # The unstable branch is costly, so it is worked out only where it holds.

    def phi(self, zeta: Array) -> Array:
        zeta = np.asarray(zeta, float)
        phi = np.array(self.stable_phi(np.maximum(zeta, 0)))
        unstable = zeta < 0
        phi[unstable] = (1 - self.gamma * zeta[unstable]) ** -0.25
        return phi

    def psi(self, zeta: Array) -> Array:
        zeta = np.asarray(zeta, float)
        psi = np.array(self.stable_psi(np.maximum(zeta, 0)))
        unstable = zeta < 0
        x = np.sqrt(np.sqrt(1 - self.gamma * zeta[unstable]))
        psi[unstable] = np.log((1 + x) ** 2 * (1 + x * x) / 8) - 2 * np.arctan(x) + np.pi / 2
        return psi


def dyer_psi_heat(zeta: Array) -> Array:
    """ψh = −5ζ when stable, and 2 ln((1 + 1/φh)/2) with φh = (1 − 16ζ)^−½ when unstable."""
    unstable = 2 * np.log((1 + np.sqrt(1 - 16 * np.minimum(zeta, 0))) / 2)
    return np.where(zeta < 0, unstable, -5 * zeta)


def _linear(name: str, beta: float, limit: float, gamma: float, source: str) -> StabilityFunction:
    return StabilityFunction(
        name, limit, gamma, lambda zeta: 1 + beta * zeta, lambda zeta: -beta * zeta, source
    )


def _beljaars_holtslag_phi(zeta: Array) -> Array:
    return 1 + zeta + 0.667 * zeta * (6 - 0.35 * zeta) * np.exp(-0.35 * zeta)


def _beljaars_holtslag_psi(zeta: Array) -> Array:
    return -zeta - 0.667 * ((zeta - 5 / 0.35) * np.exp(-0.35 * zeta) + 5 / 0.35)


def _cheng_brutsaert_phi(zeta: Array) -> Array:
    power = zeta**2.5
    return 1 + 6.1 * (zeta + power * (1 + power) ** -0.6) / (zeta + (1 + power) ** 0.4)


def _cheng_brutsaert_psi(zeta: Array) -> Array:
    return -6.1 * np.log(zeta + (1 + zeta**2.5) ** 0.4)


_GRACHEV_A, _GRACHEV_B = 5.0, 5 / 6.5


def _grachev_phi(zeta: Array) -> Array:
    return 1 + _GRACHEV_A * zeta * np.cbrt(1 + zeta) / (1 + _GRACHEV_B * zeta)


def _grachev_psi(zeta: Array) -> Array:
    c = np.cbrt(1 / _GRACHEV_B - 1)

    def antiderivative(x: Array) -> Array:
        logarithm = np.log((x + c) ** 2 / (x * x - x * c + c * c))
        angle = np.arctan((2 * x - c) / (np.sqrt(3) * c))
        return 3 * x - c / 2 * (logarithm + 2 * np.sqrt(3) * angle)

    rise = antiderivative(np.cbrt(1 + zeta)) - antiderivative(np.ones(()))
    return -_GRACHEV_A / _GRACHEV_B * rise


STABILITY_FUNCTIONS = {
    "businger": _linear("Businger", 4.7, 1, 15, source="businger1971"),
    "dyer": _linear("Dyer", 5, 1, 16, source="dyer1974"),
    "businger-hogstrom": _linear("Businger–Högström", 6, 1, 19.3, source="hogstrom1988"),
    "hogstrom-1988": _linear("Högström 1988", 4.8, 0.5, 19.3, source="hogstrom1988"),
    "hogstrom-1996": _linear("Högström 1996", 5.3, 0.5, 19, source="hogstrom1996"),
    "beljaars-holtslag": StabilityFunction(
        "Beljaars–Holtslag",
        10,
        16,
        _beljaars_holtslag_phi,
        _beljaars_holtslag_psi,
        source="beljaars1991",
    ),
    "cheng-brutsaert": StabilityFunction(
        "Cheng–Brutsaert", 5, 16, _cheng_brutsaert_phi, _cheng_brutsaert_psi, source="cheng2005"
    ),
    "grachev": StabilityFunction(
        "Grachev", 100, 16, _grachev_phi, _grachev_psi, source="grachev2007"
    ),
}
