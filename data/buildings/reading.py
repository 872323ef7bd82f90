"""The way in: files of buildings, told apart by their content, to one BuildingData."""

import re
import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import replace
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ...analysis.errors import InputError
from ...analysis.text import counted, listed, quoted
from ..errors import naming
from ..limits import Limits
from . import geotiff, shapefile
from .footprints import footprints
from .geojson import is_geojson, read_geojson
from .geopackage import read_geopackage
from .limits import ZIP_MEMBERS, check_count
from .model import BuildingData

_HEAD = 65_536
_ZIP = b"PK\3\4"
_PACKED = (*shapefile.PARTS, ".geojson", ".json", ".gpkg", ".tif", ".tiff")
_FORMATS = "GeoJSON, a shapefile, a GeoPackage or a GeoTIFF"
_WKT = re.compile(rb"(\xef\xbb\xbf)?\s*(PROJ|GEOG|GEOD|COMPD_|COMPOUND|BOUND|LOCAL_)CR?S\s*\[")
_DBF_HEADER_BYTES = 32
_LONGEST_CPG = 64
"""Bytes. A .cpg file holds only the name of an encoding."""


class File(NamedTuple):
    name: str
    content: bytes
    format: str | None
    """A shapefile's part goes by its suffix."""


def looks_like_buildings(path: Path, name: str) -> bool:
    """Whether a file is for `read_buildings`, judging by its first bytes or a zip's contents."""
    try:
        with path.open("rb") as stream:
            head = stream.read(_HEAD)
        if not head.startswith(_ZIP):
            return _format(head, name) is not None
        with zipfile.ZipFile(path) as archive:
            return any(_suffix(member.filename) != ".json" for member in _members(archive))
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def read_buildings(
    files: Sequence[tuple[Path, str]],
    ground: tuple[Path, str] | None = None,
    limits: Limits | None = None,
) -> BuildingData:
    """One layer of footprints, or one or two GeoTIFFs. Each file comes with its original name."""
    if not files:
        raise InputError("No file of buildings was given.")
    limits = limits or Limits.from_environment()
    loaded = _load(files, limits)
    usable = [file for file in loaded if file.format]
    if not usable:
        _, name = files[0]
        raise InputError(f"Cannot read {name}: it is not {_FORMATS}.")
    rasters = [file for file in usable if file.format == "geotiff"]
    if len(rasters) == len(usable):
        data = _read_rasters(rasters, ground, limits)
    elif ground:
        raise InputError("A ground model goes with a surface model, not with footprints.")
    else:
        data = _read_footprints(usable, limits)
    if unread := [quoted(file.name) for file in loaded if not file.format]:
        note = f"Did not read {counted(len(unread), 'other file')}, such as {unread[0]}."
        return replace(data, warnings=(*data.warnings, note))
    return data


def _read_rasters(
    files: list[File], ground: tuple[Path, str] | None, limits: Limits
) -> BuildingData:
    if ground:
        grounds = [file for file in _load([ground], limits) if file.format == "geotiff"]
        if len(grounds) != 1:
            _, name = ground
            raise InputError(f"Cannot read {name}: a ground model must be one GeoTIFF.")
        files = files + grounds
    if len(files) > 2:
        raise InputError(
            f"There are {len(files)} GeoTIFFs. Give one surface model and at most one ground "
            "model; merge tiles first."
        )
    models = []
    for file in files:
        with naming(file.name):
            models.append(geotiff.read_geotiff(file.name, file.content))
    if len(models) == 1:
        return geotiff.above_ground(models[0])
    return geotiff.difference(models[0], models[1], told=ground is not None)


def _read_footprints(files: list[File], limits: Limits) -> BuildingData:
    parts = {file.format: file.content for file in files if file.format and "." in file.format}
    stems = {PurePosixPath(file.name).stem.lower() for file in files}
    if len(files) > 1 and (len(parts) < len(files) or len(stems) > 1):
        raise InputError(
            "Give one layer of footprints, or else a surface model with its ground model. These "
            f"do not belong together: {listed(quoted(file.name) for file in files[:8])}."
        )
    main = next((file for file in files if file.format == ".shp"), files[0])
    with naming(main.name):
        if parts:
            return footprints(main.name, shapefile.read_shapefile(parts))
        if main.format == "geojson":
            return footprints(main.name, read_geojson(main.content))
        return footprints(main.name, read_geopackage(main.content, limits))


def _load(files: Sequence[tuple[Path, str]], limits: Limits) -> list[File]:
    """The files' bytes, with zips unpacked. No library is handed a user's path or name."""
    loaded: list[File] = []
    for path, name in files:
        used = sum(len(file.content) for file in loaded)
        with naming(name):
            limits.check_bytes(used + path.stat().st_size)
            with path.open("rb") as stream:
                content = stream.read(path.stat().st_size)
            if content.startswith(_ZIP):
                loaded += _unzipped(content, used, limits)
            else:
                loaded.append(File(name, content, _format(content[:_HEAD], name)))
    return loaded


def _unzipped(content: bytes, used: int, limits: Limits) -> list[File]:
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            check_count(len(archive.infolist()), ZIP_MEMBERS, "files")
            members = _members(archive)
            limits.check_unpacked(used + sum(member.file_size for member in members))
            files = []
            for member in members:
                # Only these two are unpacked no further than the size that is asked for.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise NotImplementedError
                with archive.open(member) as stream:
                    unpacked = stream.read(member.file_size)
                name = _base(member.filename)
                files.append(File(name, unpacked, _format(unpacked[:_HEAD], name)))
            return files
    except (NotImplementedError, RuntimeError):
        raise InputError("the zip has a password or an unusual compression.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError("the zip is damaged or cut short.") from None


def _members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    # macOS adds a hidden twin of each file.
    visible = (item for item in archive.infolist() if not _base(item.filename).startswith("."))
    return [item for item in visible if _suffix(item.filename) in _PACKED and not item.is_dir()]


def _base(name: str) -> str:
    return PurePosixPath(name.replace("\\", "/")).name


def _suffix(name: str) -> str:
    return PurePosixPath(_base(name)).suffix.lower()


def _format(head: bytes, name: str) -> str | None:
    suffix = _suffix(name)
    if head.startswith(geotiff.MAGIC):
        # Overviews and masks are TIFFs too.
        return None if suffix in (".ovr", ".msk") else "geotiff"
    if head.startswith(b"SQLite format 3\0"):
        return "geopackage"
    if head.startswith(shapefile.MAGIC):
        # The index has the same header as the shapes, and spatial indexes the same first bytes.
        return {".shx": ".shx", ".sbn": None, ".sbx": None}.get(suffix, ".shp")
    if is_geojson(head):
        return "geojson"
    fits = {
        ".dbf": len(head) > _DBF_HEADER_BYTES and b"\0" in head[:_DBF_HEADER_BYTES],
        ".prj": bool(_WKT.match(head)),
        ".cpg": len(head) < _LONGEST_CPG,
    }
    return suffix if fits.get(suffix) else None
