"""What the command and the Python API ask: keywords and paths in, and the report out."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from ...analysis.buildings.morphometry import Buildings
from ...analysis.buildings.wedges import FIGURES, Site
from ...analysis.errors import InputError
from ...analysis.physics.directions import Compass
from ...analysis.selection.options import Binning
from ...analysis.text import listed
from .model import BuildingData, load_buildings
from .placing import place
from .reading import read_buildings
from .shapefile import PARTS

Paths = str | PathLike[str] | Sequence[str | PathLike[str]]


def split(options: Mapping[str, Any], *, has_file: bool) -> tuple[Buildings, Site, Binning]:
    """The options by their kinds. Those that would have no effect are refused."""
    given = {key.replace("_", "-"): value for key, value in options.items() if value is not None}
    site = {key: given.pop(key) for key in list(given) if Site.owns(key)}
    binning = {key: given.pop(key) for key in list(given) if Binning.owns(key)}
    typed = [key for key in given if key.replace("-", "_") in FIGURES]
    if has_file and typed:
        raise InputError(f"Give either a file of buildings or typed figures ({listed(typed)}).")
    if not has_file and (site or binning):
        raise InputError(f"Cannot use {listed(site | binning)} without a file of buildings.")
    return Buildings.checked(given), Site.checked(site), Binning.checked(binning)


def read_paths(files: Paths, ground: Paths | None = None) -> BuildingData:
    """Files on the user's own disk, where a .shp finds its other parts. Not for uploads.

    An .npz is buildings as the dashboard has saved them.
    """
    paths, grounds = _paths(files), _paths(ground or ())
    if paths and paths[0].suffix == ".npz":
        return load_buildings(paths[0])
    found = list(paths)
    for path in paths:
        if path.suffix.lower() == ".shp":
            for suffix in PARTS[1:]:
                spellings = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
                found += [sibling for sibling in spellings if sibling.is_file()][:1]
    return read_buildings([_named(path) for path in dict.fromkeys(found)], *map(_named, grounds))


def _paths(given: Paths) -> list[Path]:
    return [Path(one) for one in ([given] if isinstance(given, str | PathLike) else given)]


def _named(path: Path) -> tuple[Path, str]:
    return path, path.name or str(path)


def report(data: BuildingData, site: Site, compass: Compass, choices: Buildings) -> dict[str, Any]:
    """What `windprofile morphometry --buildings` prints."""
    placed = place(data, site)
    return {
        "name": data.name,
        "kind": data.kind,
        "at": list(placed.site.at or ()),
        "radius_m": placed.site.radius,
        "cell_m": placed.site.cell,
        "height_attribute": placed.site.height_attribute,
        **placed.survey(compass).to_dict(choices),
        "warnings": [*data.warnings, *placed.notes],
    }
