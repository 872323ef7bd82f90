"""One footprint: its reach along the wind, and its source area."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import plain
from ..errors import InputError
from ..text import listed
from ..trust import Reason, Trust
from . import stand_ins
from .models import LIMITS, MODELS, Air, Footprint, broken_limits
from .options import Case, FootprintOptions, SurfaceLengths, Turbulence

SHARES = (0.5, 0.8)
"""The shares of the flux whose distances and source areas are given."""


class Contour(NamedTuple):
    """The least ground that holds a share of the flux: where f(x, y) is above `level`.

    `reach` is how far it extends along the wind.
    """

    level: float
    area: float
    reach: float


def contour_of(one: Footprint, share: float) -> Contour:
    """Across the wind f is Gaussian, so the flux above a level is an integral along x alone."""
    from scipy.optimize import brentq
    from scipy.special import erf

    x = np.geomspace(one.reach(1e-6)[0], one.reach(0.98)[0], 600)
    step, spread = x * math.log(x[1] / x[0]), one.spread(x)
    flux, ridge = one.density(x) * step, np.log(np.maximum(one.at(x, 0.0), 1e-300))

    def excess(level: float) -> float:
        return float(flux @ erf(np.sqrt(np.maximum(ridge - level, 0)))) - share

    level = brentq(excess, ridge.max() - 200, ridge.max(), xtol=1e-4)
    area = 2 * (spread * np.sqrt(2 * np.maximum(ridge - level, 0))) @ step
    tail = slice(int(ridge.argmax()), None)
    reach = np.interp(-level, -ridge[tail], x[tail])
    return Contour(math.exp(level), float(area), float(reach))


@dataclass(frozen=True, eq=False)
class OneCase:
    """`stand_ins` say what was assumed, by quantity."""

    model: str
    air: Air
    d: float
    stand_ins: dict[str, str]

    @property
    def footprint(self) -> Footprint | None:
        one = MODELS[self.model].footprint(self.air)
        return one if np.isfinite(one.peak).all() else None

    @property
    def reasons(self) -> list[Reason]:
        model = MODELS[self.model]
        limits = [LIMITS[key] for key, hit in broken_limits(model, self.air).items() if hit.any()]
        lead = f"Outside the limits of {model.name}" if self.footprint else "There is no footprint"
        return [
            Reason(
                "fair" if limit.tolerated else "poor",
                f"{lead}: {limit.text}.",
                "Check the inputs, or try the other model",
            )
            for limit in limits
            if self.footprint or not limit.tolerated
        ]

    @property
    def flags(self) -> list[str]:
        """All that bears on the distances, which σv does not."""
        assumed = [text for name, text in self.stand_ins.items() if name != "sigma_v"]
        return [*(reason.text for reason in self.reasons), *assumed]

    def to_dict(self) -> dict[str, Any]:
        one, none = MODELS[self.model].footprint(self.air), Contour(*[math.nan] * 3)
        areas = {}
        for share in SHARES:
            found = contour_of(one, share) if self.footprint else none
            areas[f"{100 * share:.0f}"] = {"area_m2": found.area, "reach_m": found.reach}
        return plain(
            {
                "model": self.model,
                "x_peak_m": one.peak[0],
                **{f"x_{percent}_m": one.reach(percent / 100)[0] for percent in (50, 80, 90)},
                "source_area": areas,
                "sensor_height_m": self.air.zm[0] + self.d,
                "d_m": self.d,
                "flags": self.flags,
                "stand_ins": list(self.stand_ins.values()),
                "trust": Trust.of(self.reasons).to_dict(),
            }
        )


def typed_air(
    options: FootprintOptions, case: Turbulence
) -> tuple[dict[str, float], dict[str, str]]:
    """The fields of `Air` that describe the turbulence, and the stand-ins among them."""
    # Without a speed, only σv/u∗ bears on a footprint.
    ustar, length = case.friction_velocity or 1.0, case.obukhov_length
    values = {
        "ustar": ustar,
        "inverse_l": 1 / length if length else 0.0,
        "sigma_v": options.sigma_v or stand_ins.SIGMA_V_OVER_USTAR * ustar,
        "zi": options.zi or stand_ins.ZI,
    }
    if options.sigma_v and not case.friction_velocity:
        raise InputError("σv counts only beside u∗: give friction-velocity too.")
    uses_zi = MODELS[options.footprint_model].uses_zi
    known = {"stability": length, "zi": options.zi or not uses_zi, "sigma_v": options.sigma_v}
    return values, {name: stand_ins.SAID[name] for name, given in known.items() if not given}


def one_case(
    options: FootprintOptions,
    case: Case,
    surface: SurfaceLengths,
    canopy_height: float | None = None,
) -> OneCase:
    """From typed values alone. Without d or a canopy, the sensor stands over open ground."""
    lacking = {
        "the sensor’s height (sensor-height)": options.sensor_height,
        "u∗ (friction-velocity)": case.friction_velocity or surface.z0,
        "the wind speed (speed) or else z₀ (z0)": case.speed or surface.z0,
    }
    if options.sensor_height is None or not all(lacking.values()):
        needs = listed(what for what, given in lacking.items() if not given)
        raise InputError(f"The footprint of one case needs {needs}.")
    values, assumed = typed_air(options, case)
    d = surface.displacement or 0.0
    if surface.displacement is None and canopy_height:
        d = stand_ins.D_OVER_CANOPY * canopy_height
        assumed["d"] = f"d is taken as {stand_ins.D_OVER_CANOPY} of the canopy’s height: {d:.3g} m."
    elif surface.displacement is not None and canopy_height is not None:
        assumed["d"] = "canopy-height has no effect, since d is given."
    if surface.z0 and case.speed:
        assumed["speed"] = "speed has no effect, since z₀ takes its place."
    wind = {"z0": surface.z0} if surface.z0 else {"speed": case.speed or math.nan}
    air = Air.of(zm=options.sensor_height - d, **wind, **values)
    return OneCase(options.footprint_model, air, d, assumed)


def varied(air: Air, options: FootprintOptions, case: Case, surface: SurfaceLengths) -> Air:
    """One case with what is typed put in. σv keeps its ratio to u∗, unless it is typed too."""
    ustar = case.friction_velocity or float(air.ustar[0])
    typed = {
        "ustar": ustar,
        "sigma_v": options.sigma_v or float(air.sigma_v[0] / air.ustar[0]) * ustar,
        "inverse_l": case.obukhov_length and 1 / case.obukhov_length,
        "speed": None if surface.z0 else case.speed,
    }
    return air._replace(**{k: np.array([v]) for k, v in typed.items() if v is not None})
