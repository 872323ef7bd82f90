"""The column of air at one point of a grid, and WRF's own conventions for it."""

import re
from typing import Any, NamedTuple

import numpy as np

from ....analysis.arrays import Array
from .. import points
from .variables import NetcdfGroup, Variable, said

GRAVITY = 9.80665
"""The standard gravity, in m/s², which defines geopotential height."""
_WRF_GRAVITY = 9.81
_NAMES = {"north": r"x?lat(itude)?|nav_lat|gridlat_0", "east": r"x?long?(itude)?|nav_lon|gridlon_0"}


class Grid(NamedTuple):
    """Each point's latitude and longitude, flattened from `sizes`."""

    north: Array
    east: Array
    sizes: dict[str, int]


def coordinate(variables: dict[str, Variable], towards: str) -> Variable | None:
    """The latitude, towards the "north", or the longitude, towards the "east"."""
    named = [v for name, v in variables.items() if re.fullmatch(_NAMES[towards], name, re.I)]
    told = [
        v
        for v in variables.values()
        if said(v, "standard_name") == {"north": "latitude", "east": "longitude"}[towards]
    ]
    return next((v for v in [*named, *told] if v.size and v.dtype.kind in "fiu"), None)


def grid_of(variables: dict[str, Variable], moving: set[str]) -> Grid | None:
    """None for one place, or for a ship or a balloon, which moves along the dimensions `moving`."""
    north, east = (coordinate(variables, towards) for towards in _NAMES)
    if north is None or east is None:
        return None
    north, east = (v.isel({dim: 0 for dim in v.dims if dim in moving}) for v in (north, east))
    sizes = dict(north.sizes) | dict(east.sizes)
    if not sizes:
        return None
    north, east = (np.asarray(v.set_dims(sizes).values, float).ravel() for v in (north, east))
    return Grid(north, east, sizes) if np.isfinite(north + east).any() else None


def at_point(group: NetcdfGroup, grid: Grid, point: points.Point | None) -> NetcdfGroup:
    """The group at the nearest grid point; at the first, for a preview, while none is chosen."""
    place = points.nearest(grid.north, grid.east, point) if point and grid.north.size > 1 else 0
    index = dict(zip(grid.sizes, np.unravel_index(place, tuple(grid.sizes.values())), strict=True))

    def taken(variable: Variable) -> Variable:
        variable = variable.isel({dim: i for dim, i in index.items() if dim in variable.dims})
        for dim, i in index.items():
            # WRF gives winds on the edges of its cells.
            edges = f"{dim}_stag"
            if edges in variable.dims:
                variable = variable.isel({edges: slice(i, i + 2)}).mean(edges, keep_attrs=True)
        return variable

    return group._replace(variables={name: taken(v) for name, v in group.variables.items()})


_WRF_SURFACE = {
    "U10": ("eastward_wind", 10),
    "V10": ("northward_wind", 10),
    "T2": ("air_temperature", 2),
    "PSFC": ("surface_air_pressure", 0),
    "PBLH": ("atmosphere_boundary_layer_thickness", 0),
    "HFX": ("surface_upward_sensible_heat_flux", 10),
    "UST": ("magnitude_of_surface_friction_velocity_in_air", 10),
}


def from_wrf(group: NetcdfGroup) -> NetcdfGroup:
    """WRF's column in CF's terms: heights from the geopotential, and winds turned to true north.

    Its T and P are perturbations, and its fluxes are the surface layer's, filed at 10 m.
    """
    own = group.variables
    if not (
        {"XLAT", "XLONG"} <= own.keys()
        and own.keys() & {"U", "U10"}
        and own.keys() & {"Times", "XTIME"}
    ):
        return group
    kept = {name: v for name, v in own.items() if name in ("Times", "XTIME", "XLAT", "XLONG")}

    def add(name: str, like: Variable, **attributes: Any) -> None:
        kept[name] = type(like)(like.dims, like.values, attributes)

    for name, (standard, height) in _WRF_SURFACE.items():
        if name in own:
            add(
                name,
                own[name],
                standard_name=standard,
                units=said(own[name], "units"),
                height=height,
            )
    if {"U", "V", "PH", "PHB"} <= own.keys():
        edges = (own["PH"] + own["PHB"]).transpose(..., "bottom_top_stag").values / _WRF_GRAVITY
        middles = (edges[..., 1:] + edges[..., :-1]) / 2 - edges[..., :1]
        like = own["U"].transpose(..., "bottom_top")
        add("z", like.copy(data=middles), standard_name="height", units="m")
        add("U", own["U"], standard_name="eastward_wind", units="m s-1")
        add("V", own["V"], standard_name="northward_wind", units="m s-1")
    if {"COSALPHA", "SINALPHA"} <= own.keys():
        cos, sin = own["COSALPHA"], own["SINALPHA"]
        for x, y in (("U", "V"), ("U10", "V10")):
            if {x, y} <= kept.keys():
                u, v = kept[x], kept[y]
                add(x, u * cos - v * sin, **u.attrs)
                add(y, v * cos + u * sin, **v.attrs)
    return group._replace(variables=kept, own=list(kept))
