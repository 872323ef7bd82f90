"""z0 and d from the fluxes at one height. Each method really estimates z − d, and not well."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask, bounded_exp, evenly_spaced, median_of_present, ratio
from ..findings import Finding
from ..physics.constants import KAPPA
from ..physics.stability_functions import STABILITY_FUNCTIONS, StabilityFunction
from ..physics.surface_layer import Z0_OVER_H
from ..statistics.lines import HIGHEST_D
from . import findings
from .profile_fits import is_on_bound

# The limits of Graf and others (2014).
_FEWEST_RECORDS = 30
_LEAST_SPEED = 1.5
_Z0_OVER_L = (-0.084, 0.037)
_MOST_ZETA = 1
_LEAST_ZETA_OF_REGRESSION = -0.103
_LEAST_USTAR = 0.05
_LEAST_TEMPERATURE_SCALE = 0.3
"""|T∗| in K, for the methods that take a variance."""

_MOST_RECORDS = 3000
_GRID_POINTS = 23
_GRID_REFINEMENTS = 3
_SMALL_ZETA = 1e-6
_SAME_INVERSE_L = 1e-9


class Sonic(NamedTuple):
    """One value per record; NaN is missing. `canopy` is its height, or a guess at it."""

    z: float
    canopy: float
    speed: Array
    ustar: Array
    inverse_l: Array
    wt: Array
    sigw: Array
    sigt: Array
    function: StabilityFunction = STABILITY_FUNCTIONS["dyer"]

    def take(self, rows: Index) -> "Sonic":
        return self._replace(
            speed=self.speed[rows],
            ustar=self.ustar[rows],
            inverse_l=self.inverse_l[rows],
            wt=self.wt[rows],
            sigw=self.sigw[rows],
            sigt=self.sigt[rows],
        )


class SonicAnswer(NamedTuple):
    """d and z0 are NaN where a flag says that the method cannot run."""

    d: float
    z0: float
    records: int
    flags: tuple[Finding, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        flags = [str(flag) for flag in self.flags]
        return {"d_m": self.d, "z0_m": self.z0, "records": self.records, "flags": flags}


def record_z0(sonic: Sonic, d: float) -> Array:
    """z0 = (z − d) exp(−κU/u∗ − ψm((z − d)/L)) of each record."""
    above = sonic.z - d
    shape = ratio(KAPPA * sonic.speed, sonic.ustar) + sonic.function.psi(above * sonic.inverse_l)
    return above * bounded_exp(-shape)


def with_known_d(sonic: Sonic, d: float) -> SonicAnswer:
    """The median of the records' z0, less those above the canopy's height, as in bigleaf."""
    z0 = record_z0(sonic, d)
    z0 = z0[z0 <= sonic.canopy]
    return SonicAnswer(d, median_of_present(z0), z0.size)


def _least(cost: Callable[[Array], Array], z: float) -> float:
    """The d in [0, 0.99 z] of least cost: on a grid, and then on a finer one."""
    low, high = 0.0, HIGHEST_D * z
    for _ in range(_GRID_REFINEMENTS):
        grid = np.linspace(low, high, _GRID_POINTS)
        best = int(np.argmin(cost(z - grid[:, None])))
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
    return float(grid[best])


def _near_neutral(sonic: Sonic) -> Mask:
    least, most = _Z0_OVER_L
    z0_over_l = Z0_OVER_H * sonic.canopy * sonic.inverse_l
    within = (z0_over_l > least) & (z0_over_l < most) & (sonic.z * sonic.inverse_l < _MOST_ZETA)
    return within & (sonic.speed > _LEAST_SPEED) & (sonic.ustar > 0)


def _hardly_unstable(sonic: Sonic) -> Mask:
    return _near_neutral(sonic) & (sonic.z * sonic.inverse_l > _LEAST_ZETA_OF_REGRESSION)


def martano(sonic: Sonic) -> tuple[float, float]:
    """The d at which κU/u∗ + ψm((z − d)/L) varies least."""

    def shape(above: Array) -> Array:
        return KAPPA * sonic.speed / sonic.ustar + sonic.function.psi(above * sonic.inverse_l)

    d = _least(lambda above: shape(above).std(axis=1), sonic.z)
    return d, float((sonic.z - d) * np.exp(-shape(np.array(sonic.z - d)).mean()))


def regression(sonic: Sonic) -> tuple[float, float]:
    """κU/u∗ = a + b β/L, so that d = z − b and z0 = b exp(−a)."""
    # β is the slope of φm just on the stable side of neutral.
    beta = float(sonic.function.phi(np.array(_SMALL_ZETA)) - 1) / _SMALL_ZETA
    b, a = np.polyfit(beta * sonic.inverse_l, KAPPA * sonic.speed / sonic.ustar, 1)
    d = float(np.clip(sonic.z - b, 0, HIGHEST_D * sonic.z))
    return d, float((sonic.z - d) * np.exp(-a))


def _convective(sonic: Sonic) -> Mask:
    is_heated = ratio(sonic.wt, sonic.ustar) > _LEAST_TEMPERATURE_SCALE
    return is_heated & (sonic.ustar > _LEAST_USTAR) & (sonic.inverse_l < 0)


def _by_variance(sonic: Sonic, seen: Array, law: Callable[[Array], Array]) -> tuple[float, float]:
    d = _least(lambda above: ((law(above * sonic.inverse_l) - seen) ** 2).sum(axis=1), sonic.z)
    return d, np.nan


def vertical_variance(sonic: Sonic) -> tuple[float, float]:
    """σw/u∗ = 1.3 (1 − 2ζ)^⅓."""
    return _by_variance(sonic, sonic.sigw / sonic.ustar, lambda zeta: 1.3 * np.cbrt(1 - 2 * zeta))


def temperature_variance(sonic: Sonic) -> tuple[float, float]:
    """σT/|T∗| = 0.99 (0.06 − ζ)^−⅓."""
    seen = sonic.sigt * sonic.ustar / sonic.wt
    return _by_variance(sonic, seen, lambda zeta: 0.99 / np.cbrt(0.06 - zeta))


class SonicMethod(NamedTuple):
    """`solve` gives d, and z0 if the method has one of its own."""

    name: str
    needs: str
    usable: Callable[[Sonic], Mask]
    solve: Callable[[Sonic], tuple[float, float]]
    source: str
    needs_convection: bool = False
    """If so, it takes its records without the selection's limits on z/L and the least speed."""


METHODS = {
    "martano": SonicMethod("Martano", "near neutral", _near_neutral, martano, source="martano2000"),
    "regression": SonicMethod(
        "Regression on 1/L",
        "near neutral",
        _hardly_unstable,
        regression,
        source="graf2014",
    ),
    "sigma-w": SonicMethod(
        "From σw",
        "in convection, with σw",
        lambda sonic: _convective(sonic) & np.isfinite(sonic.sigw),
        vertical_variance,
        source="toda2003",
        needs_convection=True,
    ),
    "sigma-t": SonicMethod(
        "From σT",
        "in convection, with σT",
        lambda sonic: _convective(sonic) & np.isfinite(sonic.sigt),
        temperature_variance,
        source="rotach1994",
        needs_convection=True,
    ),
}


def answer(method: SonicMethod, sonic: Sonic) -> SonicAnswer:
    """One method on the records that suit it, with what must be said of its d."""
    rows = np.flatnonzero(method.usable(sonic))
    if rows.size < _FEWEST_RECORDS:
        lack = findings.TooFewForMethod(_FEWEST_RECORDS, method.needs, rows.size)
        return SonicAnswer(np.nan, np.nan, rows.size, (lack,))
    if np.ptp(sonic.inverse_l[rows]) < _SAME_INVERSE_L:
        return SonicAnswer(np.nan, np.nan, rows.size, (findings.OneStability(),))
    d, z0 = method.solve(sonic.take(rows[evenly_spaced(rows.size, _MOST_RECORDS)]))
    if np.isnan(z0):
        z0 = with_known_d(sonic, d).z0
    flags = (findings.SonicDOnBound(),) if is_on_bound(d, sonic.z) else ()
    return SonicAnswer(d, z0, rows.size, flags)
