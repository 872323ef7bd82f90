"""Buildings as they were read, in the file's own coordinates, and their stored form."""

import hashlib
import json
import re
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import IO, Any, Literal

import numpy as np
from numpy.typing import NDArray

from ...analysis.arrays import Array, Index
from ...analysis.errors import InputError

VERSION = 1

# In order of preference. A shapefile cuts names to ten characters.
_HEIGHT_NAMES = (
    r"^(height|h)$",
    r"height.?roo|roof.?h|(building|bldg|measured).?h",
    r"height|hauteur|h(oe|ö|o)he$|altura|altezza|hoogte|h[öø]jd|hgt",
)
_OTHER_HEIGHTS = r"min|base|ground|gnd|elev|abs|sea|asl|floor|level|storey|err|acc|var|source"


@dataclass(frozen=True, eq=False)
class BuildingOutlines:
    """Valid polygons as ragged arrays: polygons index `rings`, and rings index `points`."""

    points: Array
    rings: Index
    polygons: Index
    feature: Index
    """The feature that each polygon is a part of."""
    values: Array
    """Attribute × feature, NaN where missing."""

    @cached_property
    def boxes(self) -> tuple[Array, Array]:
        """Each polygon's least x and y, and its greatest."""
        starts = self.rings[self.polygons[:-1]]
        return np.minimum.reduceat(self.points, starts), np.maximum.reduceat(self.points, starts)

    @cached_property
    def extent(self) -> tuple[Array, Array]:
        least, greatest = self.boxes
        return least.min(0), greatest.max(0)

    def to_unit(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Coordinates in which the data span 0 to 1."""
        low, high = self.extent
        return (x - low[0]) / (high[0] - low[0]), (y - low[1]) / (high[1] - low[1])

    def from_unit(self, u: Array, v: Array) -> tuple[Array, Array]:
        low, high = self.extent
        return low[0] + u * (high[0] - low[0]), low[1] + v * (high[1] - low[1])


@dataclass(frozen=True, eq=False)
class Raster:
    """Heights, NaN where missing. `transform` (2 × 3) takes (column, row, 1) to x and y."""

    heights: NDArray[np.float32]
    transform: Array

    def to_unit(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Coordinates in which the data span 0 to 1."""
        (a, b), (c, d) = np.linalg.inv(self.transform[:, :2] * self.heights.shape[::-1])
        x, y = x - self.transform[0, 2], y - self.transform[1, 2]
        return a * x + b * y, c * x + d * y

    def from_unit(self, u: Array, v: Array) -> tuple[Array, Array]:
        (a, b), (c, d) = self.transform[:, :2] * self.heights.shape[::-1]
        return self.transform[0, 2] + a * u + b * v, self.transform[1, 2] + c * u + d * v


@dataclass(frozen=True, eq=False)
class BuildingData:
    """`crs` is an EPSG code or vetted WKT, or None where the file states no usable projection.

    A raster's heights are in metres if it has a `unit`, which is the one that they had in the file.
    """

    name: str
    content: BuildingOutlines | Raster
    crs: str | None
    attributes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    unit: str | None = None

    @property
    def kind(self) -> Literal["footprints", "raster"]:
        return "footprints" if isinstance(self.content, BuildingOutlines) else "raster"

    @property
    def guessed_attribute(self) -> str | None:
        """The attribute whose name says that it is the buildings' height, if there is one."""
        names = [name for name in self.attributes if not re.search(_OTHER_HEIGHTS, name.lower())]
        found = (
            name for known in _HEIGHT_NAMES for name in names if re.search(known, name.lower())
        )
        return next(found, None)

    @cached_property
    def content_hash(self) -> str:
        """SHA-256 of all that a result can depend on."""
        digest = hashlib.sha256(json.dumps([self.crs, self.attributes]).encode())
        for name, array in self._arrays().items():
            digest.update(f"{name} {array.shape}".encode())
            digest.update(np.ascontiguousarray(array).data)
        return digest.hexdigest()

    def save(self, file: Path | IO[bytes]) -> None:
        """Writes one npz, which `load_buildings` reads without unpickling."""
        if isinstance(file, Path):
            # Given a path, NumPy would add a suffix to it.
            with file.open("wb") as stream:
                self.save(stream)
            return
        names = ("name", "kind", "crs", "attributes", "warnings", "unit")
        facts = {"version": VERSION} | {name: getattr(self, name) for name in names}
        np.savez(file, facts=np.array(json.dumps(facts)), **self._arrays())

    def _arrays(self) -> Mapping[str, Any]:
        return {field.name: getattr(self.content, field.name) for field in fields(self.content)}


def load_buildings(path: Path) -> BuildingData:
    """What `BuildingData.save` wrote."""
    try:
        with path.open("rb") as stream, np.load(stream, allow_pickle=False) as stored:
            facts = json.loads(stored["facts"].item())
            if facts["version"] == VERSION:
                kind = BuildingOutlines if facts["kind"] == "footprints" else Raster
                content = kind(**{field.name: stored[field.name] for field in fields(kind)})
                return BuildingData(
                    facts["name"],
                    content,
                    facts["crs"],
                    attributes=tuple(facts["attributes"]),
                    warnings=tuple(facts["warnings"]),
                    unit=_stored_unit(facts),
                )
    except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile):
        raise InputError("The stored buildings are missing or damaged: load them again.") from None
    raise InputError("The buildings were stored by another version: load them again.")


def _stored_unit(facts: dict[str, Any]) -> str | None:
    """The unit that the heights had in their file.

    Release efa4a9c stored no unit. It converted only feet, and its warning is the only record.
    """
    was_feet = any(note.endswith("converted from feet.") for note in facts["warnings"])
    unit: str | None = facts.get("unit", "ft" if was_feet else None)
    return unit
