"""What the command and the Python API ask: keywords and paths in, and the report out."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...analysis.buildings.morphometry import Buildings
from ...analysis.buildings.wedges import FIGURES, Site
from ...analysis.errors import InputError
from ...analysis.selection.overview import Binning
from ...analysis.text import listed
from .model import BuildingData
from .placing import place
from .reading import read_buildings
from .shapefile import PARTS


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


def read_paths(paths: Sequence[Path], ground: Path | None = None) -> BuildingData:
    """Files on the user's own disk, where a .shp finds its other parts. Not for uploads."""
    found = list(paths)
    for path in paths:
        if path.suffix.lower() == ".shp":
            for suffix in PARTS[1:]:
                spellings = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
                found += [sibling for sibling in spellings if sibling.is_file()][:1]
    files = [_named(path) for path in dict.fromkeys(found)]
    return read_buildings(files, _named(ground) if ground else None)


def _named(path: Path) -> tuple[Path, str]:
    return path, path.name or str(path)


def report(data: BuildingData, site: Site, sectors: int, choices: Buildings) -> dict[str, Any]:
    """What `windprofile morphometry --buildings` prints."""
    placed = place(data, site)
    return {
        "name": data.name,
        "kind": data.kind,
        "at": list(placed.site.at or ()),
        "radius_m": placed.site.radius,
        "cell_m": placed.site.cell,
        "height_attribute": placed.site.height_attribute,
        **placed.survey(sectors).to_dict(choices),
        "warnings": [*data.warnings, *placed.notes],
    }
