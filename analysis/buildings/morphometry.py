"""Roughness length z0 and displacement height d from the geometry of buildings."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from ..arrays import plain
from ..errors import InputError
from ..findings import Finding
from ..options import Options, Scope, option
from ..physics.constants import KAPPA
from ..physics.surface_layer import D_OVER_H, Z0_OVER_H
from .findings import (
    DAboveTallestBuilding,
    FrontalDensityEstimated,
    NoBuildingLengths,
    NoLengthsCause,
    OutsideKandasRange,
)

TALLEST_M = 1000
"""No building is this tall, so a greater height is in some other unit."""
DENSEST_FRONTAL = 20
"""Far above the λf of any city."""
_LEAST_FIGURE = 1e-9
"""An H, λp or λf below this is taken as 0. The methods divide by them."""

Length = Annotated[float, Field(ge=0, le=TALLEST_M)]


class Buildings(Options):
    """The figures of a built-up area, and the choices that the methods leave open."""

    mean_height: Length | None = option(
        None,
        "Mean building height H, in m.",
        of=Scope.DATASET,
        told="a mean building height of {} m",
        fixes=True,
    )
    plan_density: Annotated[float, Field(ge=0, lt=1)] | None = option(
        None,
        "Plan density λp: the share of the ground that is built on.",
        of=Scope.DATASET,
        told="a plan density λp of {}",
        fixes=True,
    )
    frontal_density: Annotated[float, Field(ge=0, le=DENSEST_FRONTAL)] | None = option(
        None,
        "Frontal density λf: wall area facing the wind, over ground area. "
        "By default, 1.42 λp² + 0.4 λp.",
        of=Scope.DATASET,
        told="a frontal density λf of {}",
        fixes=True,
    )
    max_height: Length | None = option(
        None,
        "Height Hmax of the tallest, in m.",
        of=Scope.DATASET,
        told="a tallest building of {} m",
        fixes=True,
    )
    height_sd: Length | None = option(
        None,
        "Standard deviation σH of heights, in m.",
        of=Scope.DATASET,
        told="a σH of {} m",
        fixes=True,
    )
    array: Literal["staggered", "square"] = option(
        "staggered",
        "The layout of the blocks in Macdonald’s method.",
        of=Scope.DATASET,
        told="a {} array in Macdonald’s method",
    )
    z0_factor: float = option(
        Z0_OVER_H,
        "z₀/H in Grimmond and Oke’s rule.",
        of=Scope.DATASET,
        told="z₀ = {} H in Grimmond and Oke’s rule",
        gt=0,
        le=1,
    )


SITES = {
    "Rome": Buildings(mean_height=18, plan_density=0.6, frontal_density=0.55),
    "Shibuya": Buildings(mean_height=7.15, plan_density=0.4, max_height=29.5, height_sd=3.47),
}
"""Rome's λp and λf are not printed in the paper; these reproduce its table."""


@dataclass(frozen=True)
class Roughness:
    """z0 and d in metres. Both are NaN where the method has no answer, and a flag says why."""

    z0: float
    d: float
    flags: tuple[Finding, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return plain({"z0_m": self.z0, "d_m": self.d, "flags": [str(flag) for flag in self.flags]})


class Geometry(NamedTuple):
    """What the formulas take: H, λp and λf, all above 0, and Hmax and σH, which may be NaN."""

    height: float
    plan: float
    frontal: float
    tallest: float
    spread: float
    array: str
    z0_factor: float


def grimmond_oke(site: Geometry) -> Roughness:
    """The rule of thumb: d = 0.7 H and z0 = 0.1 H."""
    return Roughness(site.z0_factor * site.height, D_OVER_H * site.height)


def kastner_klein_rotach(site: Geometry) -> Roughness:
    """d = H λp (0.4 E + 0.6) and z0 = 0.072 H λp (E − 1), with E = exp(−2.2 (λp − 1))."""
    e = math.exp(-2.2 * (site.plan - 1))
    built = site.height * site.plan
    return Roughness(0.072 * built * (e - 1), built * (0.4 * e + 0.6))


def macdonald(site: Geometry) -> Roughness:
    """d = H (1 + A^−λp (λp − 1)); z0 = (H − d) exp(−[0.5 β (1.2/κ²)(1 − d/H) λf]^−½)."""
    a, beta = {"staggered": (4.43, 1.0), "square": (3.59, 0.55)}[site.array]
    exposed = a**-site.plan * (1 - site.plan)
    drag = 0.5 * beta * 1.2 / KAPPA**2 * exposed * site.frontal
    z0 = site.height * exposed * math.exp(-(drag**-0.5))
    return Roughness(z0, site.height * (1 - exposed))


def kanda(site: Geometry) -> Roughness:
    """Macdonald's staggered z0, and d, corrected for buildings of unequal height.

    d = Hmax (−0.17 X² + (1.29 λp^0.36 + 0.17) X), with X = (σH + H)/Hmax up to 1;
    z0 is multiplied by 20.21 Y² − 0.77 Y + 0.71, with Y = λp σH/H.
    """
    if math.isnan(site.tallest) or math.isnan(site.spread):
        return _no_answer("height-spread-missing")
    if site.tallest < site.height:
        return _no_answer("tallest-below-mean")
    x = (site.spread + site.height) / site.tallest
    y = site.plan * site.spread / site.height
    z0 = (20.21 * y**2 - 0.77 * y + 0.71) * macdonald(site._replace(array="staggered")).z0
    d = site.tallest * (-0.17 * x**2 + (1.29 * site.plan**0.36 + 0.17) * x)
    if x > 1:
        return Roughness(z0, d, (OutsideKandasRange(x),))
    return Roughness(z0, d)


def raupach(site: Geometry) -> Roughness:
    """d = H (1 − (1 − exp(−q))/q), q = √(15 λf); z0 = (H − d) exp(−κ/r + 0.193).

    r = u∗/U(H) = √(0.003 + 0.3 λf), up to 0.3.
    """
    q = math.sqrt(15 * site.frontal)
    d = site.height * (1 + math.expm1(-q) / q)
    r = min(math.sqrt(0.003 + 0.3 * site.frontal), 0.3)
    return Roughness((site.height - d) * math.exp(-KAPPA / r + 0.193), d)


def bottema(site: Geometry) -> Roughness:
    """d = H λp^0.6; z0 = (H − d) exp(−κ/√(0.4 λf))."""
    d = site.height * site.plan**0.6
    return Roughness((site.height - d) * math.exp(-KAPPA / math.sqrt(0.4 * site.frontal)), d)


class BuildingMethod(NamedTuple):
    name: str
    summary: str
    formula: Callable[[Geometry], Roughness]
    source: str
    uses_frontal: bool = True


METHODS = {
    "grimmond-oke": BuildingMethod(
        "Grimmond–Oke",
        "z₀ and d as shares of H.",
        grimmond_oke,
        source="grimmond1999",
        uses_frontal=False,
    ),
    "kastner-klein-rotach": BuildingMethod(
        "Kastner-Klein–Rotach",
        "z₀ and d from H and λp.",
        kastner_klein_rotach,
        source="kastnerklein2004",
        uses_frontal=False,
    ),
    "macdonald": BuildingMethod(
        "Macdonald",
        "z₀ and d from the drag on an array of blocks.",
        macdonald,
        source="macdonald1998",
    ),
    "kanda": BuildingMethod(
        "Kanda", "Macdonald’s method, for buildings of unequal height.", kanda, source="kanda2013"
    ),
    "raupach": BuildingMethod(
        "Raupach", "z₀ and d from H and λf, by drag partition.", raupach, source="raupach1994"
    ),
    "bottema": BuildingMethod(
        "Bottema",
        "z₀ and d from H, λp and λf, as Grimmond and Oke give it.",
        bottema,
        source="grimmond1999",
    ),
}


def under_canopy(buildings: Buildings, canopy_height: float | None) -> Buildings:
    """The buildings, with the canopy's height in place of a mean height that is missing."""
    if buildings.mean_height is not None or not canopy_height or buildings.plan_density is None:
        return buildings
    return buildings.model_copy(update={"mean_height": canopy_height})


def _no_answer(cause: NoLengthsCause) -> Roughness:
    return Roughness(math.nan, math.nan, (NoBuildingLengths(cause),))


def _geometry(buildings: Buildings) -> Geometry | NoBuildingLengths:
    """The figures as the formulas take them, or else why no method can have an answer."""
    height = buildings.mean_height
    plan = buildings.plan_density
    frontal = buildings.frontal_density
    if height is None or plan is None:
        return NoBuildingLengths("figures-missing")
    if any(figure is not None and figure < _LEAST_FIGURE for figure in (height, plan, frontal)):
        return NoBuildingLengths("figures-zero")
    if frontal is None:
        frontal = 1.42 * plan**2 + 0.4 * plan
    return Geometry(
        height,
        plan,
        frontal,
        tallest=math.nan if buildings.max_height is None else buildings.max_height,
        spread=math.nan if buildings.height_sd is None else buildings.height_sd,
        array=buildings.array,
        z0_factor=buildings.z0_factor,
    )


def roughness(method: str, buildings: Buildings) -> Roughness:
    """The z0 and d of one of `METHODS`, with their flags."""
    site = _geometry(buildings)
    if isinstance(site, NoBuildingLengths):
        return _no_answer(site.cause)
    result = METHODS[method].formula(site)
    if math.isnan(result.z0):
        return result
    if not (result.z0 > 0 and result.d >= 0):
        return _no_answer("answer-not-positive")
    flags = list(result.flags)
    if result.d > site.tallest:
        flags.append(DAboveTallestBuilding())
    if buildings.frontal_density is None and METHODS[method].uses_frontal:
        flags.append(FrontalDensityEstimated(site.frontal))
    return replace(result, flags=tuple(flags))


def all_methods(buildings: Buildings) -> dict[str, Any]:
    """Every method's answer, as `windprofile morphometry` prints it. No buildings is an error."""
    site = _geometry(buildings)
    if isinstance(site, NoBuildingLengths):
        raise InputError(str(site))
    return {"methods": {method: roughness(method, buildings).to_dict() for method in METHODS}}
