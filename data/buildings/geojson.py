"""GeoJSON, parsed as plain JSON: GDAL's driver would fetch a projection that is given as a link."""

import json
import re
from typing import Any

import numpy as np

from ...analysis.errors import InputError
from . import limits
from .footprints import FeatureLayer
from .projection import UNUSABLE, WGS84, vetted

_MARK = re.compile(rb'"type"\s*:\s*"(Feature|FeatureCollection|(Multi)?Polygon)"|"features"\s*:')


def is_geojson(head: bytes) -> bool:
    return head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and bool(_MARK.search(head))


def read_geojson(content: bytes) -> FeatureLayer:
    import shapely

    limits.check_size(len(content), limits.GEOJSON_BYTES)
    limits.check_count(content.count(b'"Feature"'), limits.FEATURES, "features")
    try:
        root = json.loads(content.decode("utf-8-sig", "replace"), object_hook=_with_geometry)
    except json.JSONDecodeError as error:
        raise InputError(f"its JSON is broken or cut short at line {error.lineno:,}.") from None
    except (RecursionError, ValueError):
        raise InputError("its JSON is nested too deeply, or holds too long a number.") from None
    if not isinstance(root, dict):
        root = {"geometry": root}
    features = root.get("features", [root])
    if not isinstance(features, list) or not all(isinstance(item, dict) for item in features):
        raise InputError("its “features” are not a list of GeoJSON features.")

    properties = (item.get("properties") for item in features)
    rows = [row if isinstance(row, dict) else {} for row in properties]
    names = dict.fromkeys(name for row in rows for name in row)
    limits.check_table(len(rows), len(names))
    shapes = (item.get("geometry") for item in features)
    geometries = np.array([s if isinstance(s, shapely.Geometry) else None for s in shapes], object)
    columns = {
        name.encode(errors="replace").decode(): [_scalar(row.get(name)) for row in rows]
        for name in names
    }
    if root.get("crs") is not None:
        crs = _named_projection(root["crs"])
        return FeatureLayer(geometries, columns, crs, () if crs else (UNUSABLE,))
    # The standard says degrees, but files in metres that do not say so are common.
    beyond = (np.abs(shapely.get_coordinates(geometries)) > (360, 90)).any(1)
    is_in_degrees = beyond.sum() <= beyond.size / 2
    return FeatureLayer(geometries, columns, WGS84 if is_in_degrees else None)


def _with_geometry(item: dict[str, Any]) -> Any:
    """Turns polygons into shapes while parsing, since lists of floats take ten times the room."""
    import shapely

    try:
        with np.errstate(invalid="ignore"):
            if item.get("type") == "Polygon" and "coordinates" in item:
                return _polygon(item["coordinates"])
            if item.get("type") == "MultiPolygon" and "coordinates" in item:
                return shapely.multipolygons([_polygon(rings) for rings in item["coordinates"]])
            if item.get("type") == "GeometryCollection" and "geometries" in item:
                shapes = [s for s in item["geometries"] if isinstance(s, shapely.Geometry)]
                return shapely.geometrycollections(shapes) if shapes else None
    except (TypeError, ValueError, LookupError, OverflowError, shapely.errors.ShapelyError):
        return None
    return item


def _polygon(rings: Any) -> Any:
    import shapely

    shell, *holes = (shapely.linearrings([point[:2] for point in ring]) for ring in rings)
    polygon = shapely.polygons(shell, holes or None)
    return polygon if isinstance(polygon, shapely.Polygon) else None


def _scalar(value: Any) -> Any:
    if isinstance(value, str):
        return value if value.isascii() else "text"
    return value if isinstance(value, int | float) else None


def _named_projection(member: Any) -> str | None:
    properties = member.get("properties") if isinstance(member, dict) else None
    if not isinstance(properties, dict):
        return None
    name = str(properties.get("name") or f"EPSG:{properties.get('code')}")
    if name.upper().endswith("CRS84"):
        return WGS84
    code = re.search(r"EPSG[:/](?:[0-9.]*[:/])?([0-9]{4,6})$", name[:200], re.I)
    return vetted(f"EPSG:{code[1]}") if code else None
