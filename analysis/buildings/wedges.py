"""A survey: the figures of the buildings in each wedge around a site.

`area_survey.py` and `weighting.py` measure them on a grid of heights.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field

from ..arrays import plain
from ..errors import InputError
from ..findings import Finding
from ..options import BY_ANALYSIS, Options, Scope, Setting, need, option, split_list
from ..physics.directions import Arc, Compass
from ..text import quoted
from .findings import NoBuildingLengths
from .morphometry import DENSEST_FRONTAL, METHODS, TALLEST_M, Buildings, Roughness, roughness

WHOLE_CIRCLE = Arc(0.0, 360.0)

LOCAL = "local"
"""The `crs` of coordinates that are plain metres, with y to the north."""

FIGURES = ("mean_height", "max_height", "height_sd", "plan_density", "frontal_density")
"""The fields of `Buildings` that a survey measures."""


def _pair(value: Any) -> Any:
    items = split_list(value.replace("−", "-") if isinstance(value, str) else value)
    if len(items) != 2:
        raise ValueError("write it as LAT,LON, or as X,Y for plain metres")
    return items


def _epsg_or_local(text: str) -> str:
    # Nothing else may reach PROJ, which would take a path or an address as well.
    if text.strip().lower() == LOCAL:
        return LOCAL
    code = re.fullmatch(r"(?:epsg:)?([0-9]{4,6})", text.strip().lower())
    if not code:
        raise ValueError("give an EPSG code such as EPSG:27700, or local for plain metres")
    return f"EPSG:{int(code[1])}"


Point = Annotated[tuple[float, float], BeforeValidator(_pair)]
Projection = Annotated[str, BeforeValidator(str), AfterValidator(_epsg_or_local)]


_FILE = need(lambda situation: situation.has_buildings, "there is no file of buildings")


def _attribute(setting: Setting) -> str:
    return f"building heights from the attribute {quoted(setting.value)}"


class Site(Options):
    """Where the wedges stand, and how a file of buildings becomes a grid of heights."""

    at: Point | None = option(
        None,
        "The site as LAT,LON, or as X,Y where the file is in plain metres. "
        "By default, the middle of the data.",
        of=Scope.DATASET,
        told="the site at {}",
        needs=(_FILE,),
    )
    radius: Annotated[float, Field(ge=10, le=5000)] | None = option(
        None,
        "Length of the wedges, in m. By default, the most that fits the data, "
        "up to 500 m; weighted by the footprint, all the data up to 1,000 m.",
        of=Scope.DATASET,
        told="wedges {} m long",
        needs=(_FILE,),
    )
    height_attribute: Annotated[str, Field(min_length=1, max_length=200)] | None = option(
        None,
        "The footprints’ attribute that holds the height above ground.",
        of=Scope.DATASET,
        told=_attribute,
        needs=(_FILE,),
    )
    height_unit: Literal["m", "ft", "dm", "cm", "mm"] | None = option(
        None,
        "The unit of the file’s heights. By default what it states, or else m.",
        of=Scope.DATASET,
        told="building heights in {}",
        needs=(_FILE,),
    )
    crs: Projection | None = option(
        None,
        "The projection of a file that states none: an EPSG code, or local for plain metres.",
        of=Scope.DATASET,
        told="the buildings’ coordinates in {}",
        needs=(_FILE,),
    )
    min_building_height: float = option(
        2.0,
        "A cell is built on if it is higher than this, in m.",
        of=Scope.DATASET,
        told="buildings higher than {} m",
        needs=(_FILE,),
        ge=0,
        le=100,
    )
    cell: Annotated[float, Field(ge=0.1, le=100)] | None = option(
        None,
        "Width of the grid’s cells, in m. By default 1 m, or a raster’s own.",
        of=Scope.DATASET,
        told="cells {} m wide",
        needs=(_FILE,),
    )
    weighting: Literal["area", "footprint"] = option(
        "area",
        "Count every part of a wedge alike, or by its share of a sensor’s footprint.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
        needs=(_FILE,),
    )


@dataclass(frozen=True)
class Wedge:
    """One sector, or the whole circle, whose `centre` is NaN. What is not known is NaN too.

    Weighted by a footprint, `coverage` is the share of that which lies on the map. Each method
    then has a source area of its own, and so figures of its own in `by_method`.
    Where the figures give no z0 or d, the first of the `flags` says why.
    """

    arc: Arc
    centre: float
    mean_height: float
    max_height: float
    height_sd: float
    plan_density: float
    frontal_density: float
    coverage: float
    flags: tuple[Finding, ...]
    passes: int = 0
    by_method: Mapping[str, "Wedge"] = field(default_factory=dict)

    def buildings(self, choices: Buildings | None = None) -> Buildings | None:
        """The figures as the methods take them; None if they cannot, and a flag says why."""
        if not self.frontal_density > 0:
            return None
        figures = plain({name: getattr(self, name) for name in FIGURES})
        try:
            return Buildings.checked((choices or Buildings()).model_dump() | figures)
        except InputError:
            return None

    def roughness(self, method: str, choices: Buildings | None = None) -> Roughness:
        """One method's z0 and d, with the flags that it adds to the wedge's own.

        Where the figures give no z0 or d, its one flag says why.
        """
        own = self.by_method.get(method, self)
        buildings = own.buildings(choices)
        if buildings is None:
            return Roughness(math.nan, math.nan, own.flags[:1])
        found = roughness(method, buildings)
        added = [flag for flag in own.flags if flag not in (*self.flags, *found.flags)]
        return replace(found, flags=(*found.flags, *added))

    def _figures(self) -> dict[str, Any]:
        return {
            "mean_height_m": self.mean_height,
            "max_height_m": self.max_height,
            "height_sd_m": self.height_sd,
            "plan_density": self.plan_density,
            "frontal_density": self.frontal_density,
            "coverage": self.coverage,
        }

    def _iteration(self) -> dict[str, Any]:
        passes = self.passes if self.passes > 0 else None
        return {"footprint_share": self.coverage, "passes": passes}

    def to_dict(self, choices: Buildings) -> dict[str, Any]:
        methods = {method: self.roughness(method, choices).to_dict() for method in METHODS}
        for method, own in self.by_method.items():
            methods[method] |= own._figures() | own._iteration()
        report = {"direction_deg": self.centre, "from_deg": self.arc.start, "to_deg": self.arc.end}
        report |= self._figures()
        if self.by_method:
            report |= self._iteration()
        return plain(report | {"flags": [str(flag) for flag in self.flags], "methods": methods})


class Weighting(NamedTuple):
    sensor_height: float
    model: str


@dataclass(frozen=True)
class Survey:
    """The wedges of a compass, and the circle that they make up.

    `weighting` is the height of the sensor whose footprint weights the figures, and the model.
    """

    radius: float
    sectors: tuple[Wedge, ...]
    whole: Wedge
    weighting: Weighting | None = None

    @property
    def compass(self) -> Compass:
        return Compass(tuple(wedge.arc.end for wedge in self.sectors))

    def buildings(self, sector: int, choices: Buildings | None = None) -> Buildings | None:
        """A sector's figures, with the `array` and `z0_factor` of `choices`."""
        return self.sectors[sector].buildings(choices)

    def to_dict(self, choices: Buildings) -> dict[str, Any]:
        """The figures and every method's answer, as `windprofile morphometry` prints them."""
        return {
            "weighting": "footprint" if self.weighting else "area",
            "sensor_height_m": self.weighting.sensor_height if self.weighting else None,
            "footprint_model": self.weighting.model if self.weighting else None,
            "sectors": [wedge.to_dict(choices) for wedge in self.sectors],
            "all_directions": self.whole.to_dict(choices),
        }


def lack_of_lengths(plan: float, frontal: float, height: float) -> NoBuildingLengths | None:
    """Why ground with this λp, λf and height of buildings has no z0 or d; None if it has them."""
    if plan == 0:
        return NoBuildingLengths("no-buildings")
    if math.isnan(height):
        return NoBuildingLengths("no-heights")
    if plan == 1:
        return NoBuildingLengths("no-open-ground")
    if frontal == 0:
        return NoBuildingLengths("no-windward-wall")
    if height > TALLEST_M or frontal > DENSEST_FRONTAL:
        return NoBuildingLengths("too-tall")
    return None
