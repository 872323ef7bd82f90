"""GeoPackage, read as plain SQLite tables: a view or a virtual table can run code or open files."""

import re
import sqlite3
import struct
from contextlib import closing
from typing import Any, NamedTuple

from ...analysis.errors import InputError
from ...analysis.text import quoted
from ..limits import Limits
from .footprints import FeatureLayer, from_wkb
from .limits import check_table
from .projection import UNUSABLE, vetted

_BLOB_HEADER_BYTES = 8
_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)
"""By the envelope's code, which is bits 1 to 3 of the fourth byte of a geometry's blob."""
_WKB_HEADER_BYTES = 9
# WKB's codes for kinds of geometry.
_POLYGON = 3
_LISTS = (6, 7)


class _PolygonTable(NamedTuple):
    name: str
    geometry_column: str
    srs_id: Any


_LAYERS = "SELECT table_name, column_name, geometry_type_name, srs_id FROM gpkg_geometry_columns"


def read_geopackage(content: bytes, limits: Limits) -> FeatureLayer:
    """The layer of polygons that is named for buildings, or else the largest."""
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # A database in memory cannot be in write-ahead mode, which these two bytes set.
            database.deserialize(b"".join([content[:18], b"\1\1", memoryview(content)[20:]]))
            database.text_factory = lambda text: text.decode(errors="replace")
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("PRAGMA cell_size_check = ON")
            return _read(database, limits)
    except (sqlite3.Error, UnicodeError):
        raise InputError("the GeoPackage is damaged or cut short.") from None


def _read(database: sqlite3.Connection, limits: Limits) -> FeatureLayer:
    if not _stored(database, "gpkg_geometry_columns"):
        raise InputError("it is not a GeoPackage with a layer of features.")
    layers = [
        _PolygonTable(str(table), str(column), srs)
        for table, column, kind, srs in database.execute(f"{_LAYERS} LIMIT 100").fetchall()
        if re.search("POLYGON|SURFACE|GEOMETRY", str(kind).upper())
    ]
    counts = {
        table: database.execute(f"SELECT count(*) FROM {_identifier(table)}").fetchone()[0]
        for table, _, _ in layers
        if _stored(database, table)
    }
    if not counts:
        raise InputError(
            "it has no table of polygons. Views, virtual tables and tables with computed "
            "columns are not read."
        )
    table, geometry, srs = max(
        (layer for layer in layers if layer.name in counts),
        key=lambda layer: ("build" in layer.name.lower(), counts[layer.name]),
    )
    names = [
        name
        for _, name, _, _, _, is_key, _ in _columns(database, table)
        if not is_key and name.lower() != geometry.lower()
    ]
    check_table(counts[table], len(names))
    # Long text is no height, and a long default would be repeated for every row.
    wanted = [f"CASE WHEN length({c}) < 40 THEN {c} END" for c in map(_identifier, names)]
    query = f"SELECT {', '.join([_identifier(geometry), *wanted])} FROM {_identifier(table)}"
    rows = []
    size = 0
    for blob, *values in database.execute(query):
        wkb = _wkb(blob)
        rows.append((wkb, *values))
        size += len(wkb or b"")
        limits.check_unpacked(size)
    blobs, *columns = list(zip(*rows, strict=True)) or [()] * (len(names) + 1)

    crs, warnings = _projection(database, srs)
    if len(layers) > 1:
        warnings += (f"Of the {len(layers)} layers of polygons, {quoted(table)} was read.",)
    return FeatureLayer(from_wkb(blobs), dict(zip(names, columns, strict=True)), crs, warnings)


def _identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _columns(database: sqlite3.Connection, table: str) -> list[Any]:
    return database.execute(f"PRAGMA table_xinfo({_identifier(table)})").fetchall()


def _stored(database: sqlite3.Connection, table: str) -> bool:
    """Whether the table exists and all its values lie in the file, with nothing to compute."""
    query = "SELECT sql FROM sqlite_master WHERE name = ? COLLATE NOCASE AND type != 'trigger'"
    found = [str(sql) for (sql,) in database.execute(query, (table,))]
    plain = bool(found) and all(sql.upper().startswith("CREATE TABLE ") for sql in found)
    return plain and not any(hidden for *_, hidden in _columns(database, table))


def _wkb(blob: Any) -> bytes | None:
    """The geometry behind a GeoPackage's header, if it is a polygon or a flat list of them.

    GEOS cannot use curves, and lists nested deeply enough crash it.
    """
    if not isinstance(blob, bytes) or len(blob) < _BLOB_HEADER_BYTES or not blob.startswith(b"GP"):
        return None
    envelope_code = (blob[3] >> 1) & 0b111
    wkb = blob[_BLOB_HEADER_BYTES + _ENVELOPE_BYTES[envelope_code] :]
    try:
        _, kind, _, count = _header(wkb, 0)
        if kind == _POLYGON:
            return wkb
        if kind not in _LISTS:
            return None
        start = _WKB_HEADER_BYTES
        for _ in range(count):
            order, kind, dimensions, rings = _header(wkb, start)
            if kind != _POLYGON:
                return None
            start += _WKB_HEADER_BYTES
            for _ in range(rings):
                # A count of four bytes, and eight for each coordinate.
                (points,) = struct.unpack_from(f"{order}I", wkb, start)
                start += 4 + 8 * dimensions * points
    except (struct.error, LookupError):
        return None
    return wkb


def _header(wkb: bytes, start: int) -> tuple[str, int, int, int]:
    """The byte order, kind, dimensions and number of parts of a geometry in ISO's WKB."""
    order = "><"[wkb[start]]
    code, count = struct.unpack_from(f"{order}II", wkb, start + 1)
    # The thousands say whether points are xy, xyz, xym or xyzm.
    thousands, kind = divmod(code, 1000)
    return order, kind, (2, 3, 3, 4)[thousands], count


def _projection(database: sqlite3.Connection, srs: Any) -> tuple[str | None, tuple[str, ...]]:
    if srs in (0, -1) or not _stored(database, "gpkg_spatial_ref_sys"):
        return None, ()
    query = (
        "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys "
        "WHERE srs_id = ?"
    )
    authority, code, wkt = database.execute(query, (srs,)).fetchone() or ("", "", "undefined")
    if str(wkt).startswith(("undefined", "LOCAL_CS")) and str(authority).upper() != "EPSG":
        return None, ()
    crs = vetted(f"{str(authority).upper()}:{code}") or vetted(str(wkt))
    return crs, () if crs else (UNUSABLE,)
