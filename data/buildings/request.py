"""Buildings from the paths that a command or a Python call names."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from ...analysis.errors import InputError
from .model import BuildingData, load_buildings
from .reading import read_buildings
from .shapefile import SIDECARS

Paths = str | PathLike[str] | Sequence[str | PathLike[str]]


def read_paths(files: Paths, ground: Paths | None = None) -> BuildingData:
    """Files on the user's own disk, where a .shp finds its other parts. Not for uploads.

    An .npz is buildings as the dashboard has saved them.
    """
    paths = _paths(files)
    grounds = _paths(ground or ())
    if any(path.suffix.lower() == ".npz" for path in paths):
        if len(paths) > 1 or grounds:
            raise InputError("A saved .npz is the buildings whole: give no other file with it.")
        return load_buildings(paths[0])
    found = list(paths)
    for path in paths:
        if path.suffix.lower() == ".shp":
            for suffix in SIDECARS:
                spellings = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
                found += [sibling for sibling in spellings if sibling.is_file()][:1]
    if len(grounds) > 1:
        raise InputError("Give one ground model, not several.")
    named = [_named(path) for path in dict.fromkeys(found)]
    return read_buildings(named, _named(grounds[0]) if grounds else None)


def _paths(given: Paths) -> list[Path]:
    return [Path(one) for one in ([given] if isinstance(given, str | PathLike) else given)]


def _named(path: Path) -> tuple[Path, str]:
    return path, path.name or str(path)
