"""The figures of the buildings in each wedge around a site, from a grid of their heights."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from ..arrays import Array, Mask, plain, ratio
from ..errors import InputError
from ..options import Options, split_list
from ..physics.directions import Arc, Compass
from ..text import significant
from . import walls
from .height_grid import Cells, HeightGrid, cell_centres, cells_to_reach
from .morphometry import METHODS, Buildings, Roughness, roughness

__all__ = ["FIGURES", "LOCAL", "HeightGrid", "Site", "Survey", "Wedge", "survey"]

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


class Site(Options):
    """Where the wedges stand, and how a file of buildings becomes a grid of heights."""

    at: Point | None = Field(
        None,
        description="The site as LAT,LON, or as X,Y where the file is in plain metres. "
        "By default, the middle of the data.",
    )
    radius: Annotated[float, Field(ge=10, le=5000)] | None = Field(
        None,
        description="Length of the wedges, in m. By default, the most that fits the data, "
        "up to 500 m; weighted by the footprint, all the data up to 1,000 m.",
    )
    height_attribute: Annotated[str, Field(min_length=1, max_length=200)] | None = Field(
        None, description="The footprints’ attribute that holds the height above ground."
    )
    height_unit: Literal["m", "ft", "dm", "cm", "mm"] | None = Field(
        None, description="The unit of the file’s heights. By default what it states, or else m."
    )
    crs: Projection | None = Field(
        None,
        description="The projection of a file that states none: an EPSG code, "
        "or local for plain metres.",
    )
    min_building_height: float = Field(
        2.0, ge=0, le=100, description="A cell is built on if it is higher than this, in m."
    )
    cell: Annotated[float, Field(ge=0.1, le=100)] | None = Field(
        None, description="Width of the grid’s cells, in m. By default 1 m, or a raster’s own."
    )
    weighting: Literal["area", "footprint"] = Field(
        "area",
        description="Count every part of a wedge alike, or by its share of a sensor’s footprint.",
    )


@dataclass(frozen=True)
class Wedge:
    """One sector, or the whole circle, whose `centre` is NaN. What is not known is NaN too.

    Weighted by a footprint, `coverage` is the share of that which lies on the map. Each method
    then has a source area of its own, and so figures of its own in `by_method`.
    """

    arc: Arc
    centre: float
    mean_height: float
    max_height: float
    height_sd: float
    plan_density: float
    frontal_density: float
    coverage: float
    flags: tuple[str, ...]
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
        """One method's z0 and d, with what must be said of them beyond the wedge's own flags."""
        own = self.by_method.get(method, self)
        if (buildings := own.buildings(choices)) is None:
            return Roughness(math.nan, math.nan, own.flags[:1])
        found = roughness(method, buildings)
        flags = (*found.flags, *(flag for flag in own.flags if flag not in self.flags))
        return replace(found, flags=tuple(dict.fromkeys(flags)))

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
        return {"footprint_share": self.coverage, "passes": self.passes or None}

    def to_dict(self, choices: Buildings) -> dict[str, Any]:
        methods: dict[str, Any] = {}
        for method in METHODS:
            found = self.roughness(method, choices)
            methods[method] = {"z0_m": found.z0, "d_m": found.d, "flags": found.flags}
            if own := self.by_method.get(method):
                methods[method] |= own._figures() | own._iteration()
        return plain(
            {
                "direction_deg": self.centre,
                "from_deg": self.arc.start,
                "to_deg": self.arc.end,
                **self._figures(),
                **(self._iteration() if self.by_method else {}),
                "flags": self.flags,
                "methods": methods,
            }
        )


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
        height, model = self.weighting or (None, None)
        return {
            "weighting": "footprint" if self.weighting else "area",
            "sensor_height_m": height,
            "footprint_model": model,
            "sectors": [wedge.to_dict(choices) for wedge in self.sectors],
            "all_directions": self.whole.to_dict(choices),
        }


def survey(grid: HeightGrid, radius: float, compass: Compass, threshold: float = 2.0) -> Survey:
    """H, Hmax, σH, λp and λf of each wedge, over the part of it that the data cover.

    A cell belongs to the wedge that holds its centre, and is built on if it is higher than
    `threshold`. λf is for a wind from the wedge's centre line; the circle's is the mean of these.
    """
    cells = _holding(grid.cells, radius)
    sector, sectors = _sector_of_cells(cells, radius, compass), len(compass)
    built = cells.heights > threshold
    heightless = np.zeros_like(built) if cells.heightless is None else cells.heightless
    missing = np.isnan(cells.heights)

    def count(which: Mask | None) -> Array:
        chosen = sector.ravel() if which is None else sector[which]
        return np.bincount(chosen, minlength=sectors + 1)[:sectors].astype(float)

    frontal = np.zeros(sectors + 1)
    downwind, crossed = blowing(cells.axes, np.append(compass.centres, 0))
    for steps in walls.steps(np.where(built | missing, cells.heights, 0.0)):
        own = sector[steps.row, steps.column]
        frontal += np.bincount(own, steps.frontal_height(downwind[own]), sectors + 1)
    # Rounding leaves a trace, of either sign, where no wall faces the wind.
    frontal = np.where(frontal > 1e-6, frontal * crossed, 0.0)[:sectors]
    sums = np.array([count(None), count(~missing | heightless), count(heightless), frontal])

    built &= sector < sectors
    heights, owner = cells.heights[built], sector[built]
    wedges = tuple(
        _wedge(arc, centre, heights[owner == i], *sums[:, i].tolist())
        for i, (arc, centre) in enumerate(zip(compass.arcs, compass.centres.tolist(), strict=True))
    )
    return Survey(radius, wedges, _wedge(Arc(0.0, 360.0), math.nan, heights, *sums.sum(1).tolist()))


def blowing(axes: Array, directions: Array) -> tuple[Array, Array]:
    """For each wind direction: its bearing on a grid, and the cells that it crosses in a metre."""
    wind_from = np.radians(directions)
    across, up = np.linalg.solve(axes, [-np.sin(wind_from), -np.cos(wind_from)])
    return np.arctan2(across, up), np.hypot(across, up)


def lack_of_lengths(plan: float, frontal: float, tallest: float) -> str:
    """Why ground with these figures has no z0 or d; empty if it has."""
    causes = {
        "There are no buildings": plan == 0,
        "The buildings have no height": math.isnan(tallest),
        "There is no open ground": plan == 1,
        "No wall faces the wind": frontal == 0,
        "The heights are too great for buildings in metres": tallest > 1000 or frontal > 20,
    }
    return next((f"{cause}, so no z₀ or d." for cause, holds in causes.items() if holds), "")


def _holding(cells: Cells, radius: float) -> Cells:
    """The cells, padded with missing ones if the circle reaches beyond them."""
    short = cells_to_reach(cells.axes, radius) - min(cells.heights.shape) // 2
    if short <= 0:
        return cells
    heightless = None if cells.heightless is None else np.pad(cells.heightless, short)
    return Cells(np.pad(cells.heights, short, constant_values=np.nan), cells.axes, heightless)


def _sector_of_cells(cells: Cells, radius: float, compass: Compass) -> np.typing.NDArray[np.uint8]:
    """Each cell's sector, or the number of sectors beyond the radius."""
    sector = np.empty(cells.heights.shape, np.uint8)
    rows, columns = cell_centres(len(sector), 1), cell_centres(cells.heights.shape[1], 1)
    for start in range(0, len(sector), 256):
        east, north = (a * columns + b * rows[start : start + 256, None] for a, b in cells.axes)
        index = compass.index((np.degrees(np.arctan2(east, north)) % 360).round(9))
        sector[start : start + 256] = np.where(east**2 + north**2 <= radius**2, index, len(compass))
    return sector


def _wedge(
    arc: Arc,
    centre: float,
    heights: Array,
    cells: float,
    covered: float,
    heightless: float,
    frontal: float,
) -> Wedge:
    built = heights.size + heightless
    plan, frontal, coverage = ratio([built, frontal, covered], [covered, covered, cells]).tolist()
    mean = tallest = spread = math.nan
    if heights.size:
        tallest = float(heights.max())
        # Taken from the tallest, equal heights give σH = 0 and H = Hmax exactly.
        below = tallest - heights
        mean, spread = tallest - float(below.mean()), float(below.std())
    elif heightless:
        frontal = math.nan

    # The reason for having no z0 or d comes first.
    flags = []
    if not cells:
        flags.append("The wedge is too narrow to hold a cell.")
    elif not covered:
        flags.append("The wedge runs off the data altogether.")
    elif lack := lack_of_lengths(plan, frontal, tallest):
        flags.append(lack)
    if 0 < covered < cells:
        flags.append(
            f"The wedge runs off the data: {_share(1 - coverage)} of it is missing, "
            "and the figures are for the rest."
        )
    if heights.size and heightless:
        flags.append(
            f"Buildings without a height make up {_share(heightless / built)} of the built area. "
            "They count in λp only, so λf is too low."
        )
    return Wedge(arc, centre, mean, tallest, spread, plan, frontal, coverage, tuple(flags))


def _share(share: float) -> str:
    return f"{significant(min(100 * share, 99), 2)} %"
