"""u∗, the heat flux and L without a sonic, from the profiles of speed and temperature.

The method assumes Monin–Obukhov similarity, so its fluxes can test neither φm nor a log law.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask, mean_of_present, ratio, record_dot
from ..dataset import Dataset, Levels
from ..errors import EmptySelectionError
from ..keeping import kept_with_dataset
from ..text import metres
from .constants import DRY_LAPSE_RATE, GRAVITY, KAPPA, ZERO_CELSIUS
from .spacing import LEAST_LOG_SPAN, lowest_pair, spans_a_gradient
from .stability_functions import STABILITY_FUNCTIONS, dyer_psi_heat
from .surface_layer import D_OVER_H

VALID_ZETA = (-2.0, 1.0)
"""About where the method holds, in z/L at the top of its layer."""
LAYER_DEPTH = 30.0
"""The depth in metres above d of the layer whose anemometers the method uses.

It is well under the depth of the surface layer by day, because the method must hold at night too.
"""
LAYER_SPAN = 2.0
"""On a mast that starts high, the layer reaches to so many times the lowest anemometer's z − d."""

_WIDEST_ZETA = 10.0
"""A solution is sought up to this |z/L| at the top sensor, far beyond where the method holds."""
_WORKING_SHARE = 0.5
"""A sensor works if it has this share of the number of values that the second best one has."""


class Layer(NamedTuple):
    """The heights of the anemometers and thermometers that are used, and the displacement d."""

    speed: tuple[float, ...]
    temperature: tuple[float, ...]
    d: float = 0.0

    def __str__(self) -> str:
        same_heights = self.speed == self.temperature
        sensors = "speed and" if same_heights else f"speed at {metres(self.speed)} and"
        displaced = f", with d = {self.d:.3g} m" if self.d else ""
        return f"{sensors} temperature at {metres(self.temperature)}{displaced}"

    @property
    def middle(self) -> float:
        """The geometric mean of the lowest and highest anemometer, to a decimetre."""
        middle = round(float(np.sqrt(self.speed[0] * self.speed[-1])), 1)
        return middle if middle > 0 else self.speed[-1]

    @property
    def top(self) -> float:
        """The height of the highest sensor above d, in metres."""
        return max(self.speed[-1], self.temperature[-1]) - self.d


@dataclass(frozen=True, eq=False)
class ProfileFluxes:
    """One value per record; all are NaN where the method has no solution.

    `offered` are the records with two speeds and two temperatures.
    """

    layer: Layer
    ustar: Array
    theta_star: Array
    inverse_l: Array
    offered: Mask

    @property
    def wt(self) -> Array:
        """The kinematic heat flux, w′T′ = −u∗ θ∗, in K m/s."""
        return -self.ustar * self.theta_star

    @property
    def obukhov_length(self) -> Array:
        """L in metres, which is infinite in neutral air."""
        return np.where(self.inverse_l == 0, np.inf, ratio(1.0, self.inverse_l))

    @property
    def flags(self) -> np.ndarray:
        """Each record's code for why it has no fluxes, or doubtful ones; else an empty text."""
        zeta = self.layer.top * self.inverse_l
        lowest, highest = VALID_ZETA
        flags = np.full(zeta.size, "", object)
        flags[zeta < lowest] = "too unstable"
        flags[zeta > highest] = "too stable"
        flags[np.isnan(zeta)] = "no solution"
        flags[~self.offered] = "no input"
        return flags


def _slopes(x: Array, y: Array) -> Array:
    """Each record's least-squares slope of y against x (height × record), where y is present."""
    present = np.isfinite(y)
    x_mean = ratio(np.where(present, x, 0.0).sum(axis=0), present.sum(axis=0))
    x = np.where(present, x - x_mean, 0.0)
    return ratio(record_dot(x, np.where(present, y, 0.0)), record_dot(x, x))


def _centred(values: Array) -> Array:
    """Values (height × record) less each record's mean."""
    # Rounded, so that equal values have no slope rather than a rounding error.
    return (values - mean_of_present(values, axis=0)).round(12)


def profile_method(layer: Layer, speed: Array, celsius: Array) -> ProfileFluxes:
    """Solves 1/L = κ g θ∗/(T̄ u∗²) for all records (height × record) at once.

    For a trial 1/L, u∗ is κ times the slope of U against ln zm − ψm(zm/L), and θ∗ is κ times that
    of θ against ln zm − ψh(zm/L), with Dyer's functions. The root is sought between 0 and
    |ζ| = 10 at the top height, on the side of θ∗'s sign. Humidity is ignored.
    """
    from scipy.optimize.elementwise import find_root

    z_u = np.array(layer.speed)[:, None] - layer.d
    z_t = np.array(layer.temperature)[:, None] - layer.d
    speed = _centred(speed)
    theta = _centred(celsius + DRY_LAPSE_RATE * z_t)
    kelvin = mean_of_present(celsius, axis=0) + ZERO_CELSIUS
    psi = STABILITY_FUNCTIONS["dyer"].psi

    def scales(inverse_l: Array, rows: Index) -> tuple[Array, Array]:
        """u∗ and θ∗ of some records, for a trial 1/L."""
        return (
            KAPPA * _slopes(np.log(z_u) - psi(z_u * inverse_l), speed[:, rows]),
            KAPPA * _slopes(np.log(z_t) - dyer_psi_heat(z_t * inverse_l), theta[:, rows]),
        )

    def imbalance(inverse_l: Array, places: Array) -> Array:
        rows = places.astype(np.intp)
        ustar, theta_star = scales(inverse_l, rows)
        return inverse_l * kelvin[rows] * ustar**2 - KAPPA * GRAVITY * theta_star

    every = np.arange(kelvin.size)
    ustar, theta_star = scales(np.zeros(every.size), every)
    offered = np.isfinite(ustar + theta_star)
    inverse_l = np.where(theta_star == 0, 0.0, np.nan)
    rows = np.flatnonzero((ustar > 0) & (np.abs(theta_star) > 0))
    if rows.size:
        end = np.sign(theta_star[rows]) * _WIDEST_ZETA / layer.top
        bracket = np.minimum(end, 0), np.maximum(end, 0)
        root = find_root(imbalance, bracket, args=(rows,), tolerances={"xrtol": 1e-9})
        inverse_l[rows] = np.where(root.success, root.x, np.nan)
    ustar, theta_star = scales(inverse_l, every)
    solved = ustar > 0
    found = ProfileFluxes(
        layer=layer,
        ustar=np.where(solved, ustar, np.nan),
        theta_star=np.where(solved, theta_star, np.nan),
        inverse_l=np.where(solved, inverse_l, np.nan),
        offered=offered,
    )
    # The result is kept and shared, so nobody may change it.
    for values in (found.ustar, found.theta_star, found.inverse_l):
        values.flags.writeable = False
    return found


def working_heights(levels: Levels) -> Array:
    """The heights that have values, and at least half as many as the second best height has."""
    counts = levels.counts
    second_best = np.sort(counts)[-2] if counts.size >= 2 else 0
    return levels.heights[(counts > 0) & (counts >= _WORKING_SHARE * second_best)]


def can_estimate(dataset: Dataset) -> bool:
    """Whether the dataset has speed at two heights and temperature at two, far enough apart."""
    return all(spans_a_gradient(working_heights(dataset[quantity])) for quantity in ("ws", "T"))


def _above_canopy(heights: Array, roof: float, what: str, whose: str) -> Array:
    """The heights above `roof`, if they span a gradient. The error names `what` they measure."""
    above = heights[heights > roof]
    if above.size < 2:
        where = f" above the canopy’s {roof:g} m" if roof else ""
        has = f"it only at {metres(heights)}" if heights.size else "none"
        raise EmptySelectionError(
            f"Estimating fluxes needs {what} at two heights{where}, and {whose} has {has}.",
            ("fluxes",),
        )
    if not spans_a_gradient(above - D_OVER_H * roof):
        raise EmptySelectionError(
            f"Estimating fluxes needs {what} at two heights that are well apart, and {whose} has "
            f"it only at {metres(above)}.",
            ("fluxes",),
        )
    return above


def _lowest_anemometers(dataset: Dataset, heights: Array, roof: float) -> Array:
    """Those of the chosen heights that are in the layer: at least two that span a gradient."""
    whose = "the dataset" if heights.size == dataset["ws"].heights.size else "the selection"
    cups = _above_canopy(heights, roof, "wind speed", whose)
    above_d = cups - D_OVER_H * roof
    pair = lowest_pair(above_d)
    assert pair is not None
    lowest, next_apart = pair
    return cups[above_d <= max(LAYER_DEPTH, LAYER_SPAN * lowest, next_apart)]


def _nearest_thermometers(thermometers: Array, cups: Array) -> Index:
    """The places of the thermometers nearest to the anemometers in ln z. Heights count from d."""
    distance = np.abs(np.log(thermometers[:, None] / cups))
    nearest = np.unique(distance.argmin(axis=0))
    if spans_a_gradient(thermometers[nearest]):
        return nearest
    # Those are one, or too close: take the pair that is far enough apart and nearest on average.
    mean_distance = distance.mean(axis=1)
    is_apart = np.log(thermometers / thermometers[:, None]) >= LEAST_LOG_SPAN
    of_pairs = np.where(is_apart, mean_distance + mean_distance[:, None], np.inf)
    return np.array(np.unravel_index(of_pairs.argmin(), of_pairs.shape))


def layer_of(dataset: Dataset, heights: Array, canopy_height: float | None = None) -> Layer:
    """The sensors that the method uses: the lowest two or more of the chosen anemometers, and the
    thermometers nearest to them in ln z.

    Sensors inside a canopy of a stated height are left out, and d is 0.7 of that height.
    """
    roof = canopy_height or 0.0
    d = D_OVER_H * roof
    cups = _lowest_anemometers(dataset, heights, roof)
    thermometers = _above_canopy(working_heights(dataset["T"]), roof, "temperature", "the dataset")
    nearest = _nearest_thermometers(thermometers - d, cups - d)
    return Layer(tuple(cups.tolist()), tuple(thermometers[nearest].tolist()), d)


def ustar_from_wind(
    dataset: Dataset, heights: Array, inverse_l: Array, canopy_height: float | None = None
) -> Array:
    """u∗ in m/s where L is known: κ times the slope of U against ln(z − d) − ψm((z − d)/L).

    It takes the anemometers of the method's layer, and is NaN unless the speed rises with height.
    """
    roof = canopy_height or 0.0
    cups = _lowest_anemometers(dataset, heights, roof)
    z = cups[:, None] - D_OVER_H * roof
    shape = np.log(z) - STABILITY_FUNCTIONS["dyer"].psi(z * inverse_l)
    ustar = KAPPA * _slopes(shape, _centred(dataset["ws"].at_each(cups)))
    return np.where((ustar > 0) & np.isfinite(inverse_l), ustar, np.nan)


@kept_with_dataset
def estimated_fluxes(dataset: Dataset, layer: Layer) -> ProfileFluxes:
    """The method on all of a dataset's records."""
    speeds, temperatures = dataset["ws"], dataset["T"]
    speed = speeds.values[speeds.rows(np.array(layer.speed))]
    celsius = temperatures.values[temperatures.rows(np.array(layer.temperature))]
    return profile_method(layer, speed, celsius)
