"""u∗, the heat flux and L without a sonic, from the profiles of speed and temperature.

The method assumes Monin–Obukhov similarity, so its fluxes can test neither φm nor a log law.
"""

from dataclasses import dataclass
from threading import Lock
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask, mean_of_present, ratio, record_dot
from ..dataset import Dataset, Levels
from ..errors import EmptySelectionError
from ..text import metres
from .constants import DRY_LAPSE_RATE, GRAVITY, KAPPA, ZERO_CELSIUS
from .stability_functions import STABILITY_FUNCTIONS, dyer_psi_heat

VALID_ZETA = (-2.0, 1.0)
"""About where the method holds, in z/L at the top of its layer."""
SURFACE_LAYER = 30.0
"""Anemometers are used up to so many metres above d, or up to twice the lowest one."""

_WIDEST_ZETA = 10.0
_DISPLACEMENT = 0.7
_KEPT = 6


class Layer(NamedTuple):
    """The heights of the anemometers and thermometers that are used, and the displacement d."""

    speed: tuple[float, ...]
    temperature: tuple[float, ...]
    d: float = 0.0

    def __str__(self) -> str:
        both = self.speed == self.temperature
        sensors = "speed and" if both else f"speed at {metres(self.speed)} and"
        displaced = f", with d = {self.d:.3g} m" if self.d else ""
        return f"{sensors} temperature at {metres(self.temperature)}{displaced}"

    @property
    def middle(self) -> float:
        """The geometric mean of the lowest and highest anemometer, to a decimetre."""
        return round(float(np.sqrt(self.speed[0] * self.speed[-1])), 1) or self.speed[-1]

    @property
    def top(self) -> float:
        """The highest sensor, above d."""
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
    def flags(self) -> np.ndarray:
        """Why a record has no fluxes, or doubtful ones; else an empty text."""
        zeta = self.layer.top * self.inverse_l
        faults = ~self.offered, np.isnan(zeta), zeta < VALID_ZETA[0], zeta > VALID_ZETA[1]
        names = np.array(["", "no input", "no solution", "too unstable", "too stable"], object)
        return names[np.select(faults, [1, 2, 3, 4], 0)]


def _slopes(x: Array, y: Array) -> Array:
    """Of each record's y against its x (height × record), over the heights that have a y."""
    present = np.isfinite(y)
    x = (x - ratio((x * present).sum(axis=0), present.sum(axis=0))) * present
    return ratio(record_dot(x, np.where(present, y, 0.0)), record_dot(x, x))


def profile_method(layer: Layer, speed: Array, celsius: Array) -> ProfileFluxes:
    """Solves 1/L = κ g θ∗/(T̄ u∗²) for all records (height × record) at once.

    For a trial 1/L, u∗ is κ times the slope of U against ln zm − ψm(zm/L), and θ∗ is κ times that
    of θ against ln zm − ψh(zm/L), with Dyer's functions. The root is sought between 0 and
    |ζ| = 10 at the top height, on the side of θ∗'s sign. Humidity is ignored.
    """
    from scipy.optimize.elementwise import find_root

    z_u, z_t = (np.array(heights)[:, None] - layer.d for heights in layer[:2])
    theta = celsius + DRY_LAPSE_RATE * z_t
    kelvin = mean_of_present(celsius, axis=0) + ZERO_CELSIUS
    # Centred and rounded, so that equal values have no slope rather than a rounding error.
    speed, theta = ((y - mean_of_present(y, axis=0)).round(12) for y in (speed, theta))
    psi = STABILITY_FUNCTIONS["dyer"].psi

    def scales(inverse_l: Array, rows: Index) -> tuple[Array, Array]:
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
    if (rows := np.flatnonzero((ustar > 0) & (np.abs(theta_star) > 0))).size:
        end = np.sign(theta_star[rows]) * _WIDEST_ZETA / layer.top
        bracket = np.minimum(end, 0), np.maximum(end, 0)
        root = find_root(imbalance, bracket, args=(rows,), tolerances={"xrtol": 1e-9})
        inverse_l[rows] = np.where(root.success, root.x, np.nan)
    ustar, theta_star = scales(inverse_l, every)
    solved = [np.where(ustar > 0, values, np.nan) for values in (ustar, theta_star, inverse_l)]
    for values in solved:
        values.flags.writeable = False
    return ProfileFluxes(layer, solved[0], solved[1], solved[2], offered)


def working_heights(levels: Levels) -> Array:
    """The heights with at least half as many values as the second best."""
    counts = np.isfinite(levels.values).sum(axis=1)
    return levels.heights[counts >= max(np.sort(counts)[-2:].min(initial=counts.sum()) / 2, 1)]


def can_estimate(dataset: Dataset) -> bool:
    """Whether the dataset has speed at two heights and temperature at two."""
    return all(working_heights(dataset[quantity]).size >= 2 for quantity in ("ws", "T"))


def _two_or_more(heights: Array, what: str, roof: float, whose: str) -> Array:
    if (above := heights[heights > roof]).size < 2:
        where = f" above the canopy’s {roof:g} m" * bool(roof)
        has = f"it only at {metres(heights)}" if heights.size else "none"
        raise EmptySelectionError(
            f"Estimating u∗ and L needs {what} at two heights{where}, and {whose} has {has}.",
            ("fluxes",),
        )
    return above


def layer_of(dataset: Dataset, heights: Array, canopy_height: float | None = None) -> Layer:
    """The lowest of the chosen anemometers, and the thermometers nearest to them in ln z.

    Sensors inside a canopy of a stated height are left out, and d is 0.7 of that height.
    """
    roof = canopy_height or 0.0
    whose = "the dataset" if heights.size == dataset["ws"].heights.size else "the selection"
    cups = _two_or_more(heights, "wind speed", roof, whose)
    thermometers = _two_or_more(working_heights(dataset["T"]), "temperature", roof, "the dataset")
    d = _DISPLACEMENT * roof
    cups = cups[cups - d <= max(SURFACE_LAYER, 2 * (cups[0] - d), cups[1] - d)]
    distance = np.abs(np.log((thermometers[:, None] - d) / (cups - d)))
    nearest = np.unique(distance.argmin(axis=0))
    if nearest.size < 2:
        nearest = np.sort(distance.mean(axis=1).argsort(kind="stable")[:2])
    return Layer(tuple(cups.tolist()), tuple(thermometers[nearest].tolist()), d)


_latest: dict[tuple[str, Layer], ProfileFluxes] = {}
_LOCK = Lock()


def estimated_fluxes(dataset: Dataset, layer: Layer) -> ProfileFluxes:
    """The method on all of a dataset's records. No filter changes it, so the latest are kept."""
    key = dataset.content_hash, layer
    if (found := _latest.get(key)) is None:
        speed, celsius = (
            dataset[quantity].values[dataset[quantity].rows(np.array(heights))]
            for quantity, heights in (("ws", layer.speed), ("T", layer.temperature))
        )
        found = profile_method(layer, speed, celsius)
        with _LOCK:
            _latest[key] = found
            if len(_latest) > _KEPT:
                del _latest[next(iter(_latest))]
    return found
