"""z0 and d from the fluxes at one height. Each method really estimates z − d, and not well."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Mask, evenly_spaced, percentiles, ratio
from ..physics.constants import KAPPA
from ..physics.stability_functions import STABILITY_FUNCTIONS, StabilityFunction
from ..statistics.lines import HIGHEST_D

D_OVER_H = 0.7
Z0_OVER_H = 0.1
FEWEST_RECORDS = 30
_MOST_RECORDS = 3000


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


class Answer(NamedTuple):
    """d and z0 are NaN where `flag` says that the method cannot run."""

    d: float
    z0: float
    records: int
    flag: str = ""


def record_z0(sonic: Sonic, d: float) -> Array:
    """z0 = (z − d) exp(−κU/u∗ − ψm((z − d)/L)) of each record."""
    above = sonic.z - d
    shape = ratio(KAPPA * sonic.speed, sonic.ustar) + sonic.function.psi(above * sonic.inverse_l)
    return above * np.exp(np.minimum(-shape, 50))


def with_known_d(sonic: Sonic, d: float) -> Answer:
    """The median of the records' z0, less those above the canopy's height, as in bigleaf."""
    z0 = record_z0(sonic, d)
    z0 = z0[z0 <= sonic.canopy]
    return Answer(d, percentiles(z0[None], [50]).item(), z0.size)


def _least(cost: Callable[[Array], Array], z: float) -> float:
    """The d in [0, 0.99 z] of least cost: on a grid, and then on a finer one."""
    low, high = 0.0, HIGHEST_D * z
    for _ in range(3):
        grid = np.linspace(low, high, 23)
        best = int(np.argmin(cost(z - grid[:, None])))
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
    return float(grid[best])


def _near_neutral(sonic: Sonic) -> Mask:
    """The limits of Graf and others."""
    scaled = Z0_OVER_H * sonic.canopy * sonic.inverse_l
    within = (scaled > -0.084) & (scaled < 0.037) & (sonic.z * sonic.inverse_l < 1)
    return within & (sonic.speed > 1.5) & (sonic.ustar > 0)


def martano(sonic: Sonic) -> tuple[float, float]:
    """The d at which κU/u∗ + ψm((z − d)/L) varies least."""

    def shape(above: Array) -> Array:
        return KAPPA * sonic.speed / sonic.ustar + sonic.function.psi(above * sonic.inverse_l)

    d = _least(lambda above: shape(above).std(axis=1), sonic.z)
    return d, float((sonic.z - d) * np.exp(-shape(np.array(sonic.z - d)).mean()))


def regression(sonic: Sonic) -> tuple[float, float]:
    """κU/u∗ = a + b β/L, so that d = z − b and z0 = b exp(−a)."""
    beta = float(sonic.function.phi(np.array(1e-6)) - 1) * 1e6
    b, a = np.polyfit(beta * sonic.inverse_l, KAPPA * sonic.speed / sonic.ustar, 1)
    d = float(np.clip(sonic.z - b, 0, HIGHEST_D * sonic.z))
    return d, float((sonic.z - d) * np.exp(-a))


def _convective(sonic: Sonic) -> Mask:
    return (sonic.ustar > 0.05) & (ratio(sonic.wt, sonic.ustar) > 0.3) & (sonic.inverse_l < 0)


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


class Method(NamedTuple):
    """`solve` gives d, and z0 if the method has one of its own."""

    name: str
    needs: str
    usable: Callable[[Sonic], Mask]
    solve: Callable[[Sonic], tuple[float, float]]
    source: str


METHODS = {
    "martano": Method("Martano", "near neutral", _near_neutral, martano, source="martano2000"),
    "regression": Method(
        "Regression on 1/L",
        "near neutral",
        lambda sonic: _near_neutral(sonic) & (sonic.z * sonic.inverse_l > -0.103),
        regression,
        source="graf2014",
    ),
    "sigma-w": Method(
        "From σw",
        "in convection, with σw",
        lambda sonic: _convective(sonic) & np.isfinite(sonic.sigw),
        vertical_variance,
        source="toda2003",
    ),
    "sigma-t": Method(
        "From σT",
        "in convection, with σT",
        lambda sonic: _convective(sonic) & np.isfinite(sonic.sigt),
        temperature_variance,
        source="rotach1994",
    ),
}


def answer(method: Method, sonic: Sonic) -> Answer:
    """One method on the records that suit it, with what must be said of its d."""
    rows = np.flatnonzero(method.usable(sonic))
    if rows.size < FEWEST_RECORDS:
        lack = f"Needs {FEWEST_RECORDS} records {method.needs}, and has {rows.size}."
        return Answer(np.nan, np.nan, rows.size, lack)
    if np.ptp(sonic.inverse_l[rows]) < 1e-9:
        return Answer(np.nan, np.nan, rows.size, "Records of one stability say nothing of d.")
    some = rows[evenly_spaced(rows.size, _MOST_RECORDS)]
    series = {name: getattr(sonic, name)[some] for name in Sonic._fields[2:-1]}
    d, z0 = method.solve(sonic._replace(**series))
    share = d / (HIGHEST_D * sonic.z)
    flag = "" if 0.001 < share < 0.999 else "d is on its bound, so the method has found none."
    return Answer(d, with_known_d(sonic, d).z0 if np.isnan(z0) else z0, rows.size, flag)
