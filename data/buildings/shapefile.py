"""A shapefile, from its parts."""

import codecs
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ...analysis.errors import InputError
from . import limits
from .footprints import FeatureLayer, from_wkb
from .projection import UNUSABLE, vetted

MAGIC = b"\0\0\x27\x0a"
SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
PARTS = (".shp", *SIDECARS)
_HEADER = 100
_INDEX_ENTRY_BYTES = 8

# The header of a .dbf file: two counts, and then a descriptor for each field.
_DBF_ROWS = slice(4, 8)
_DBF_HEADER_SIZE = slice(8, 10)
_DESCRIPTOR_BYTES = 32
_FIELD_NAME_BYTES = 11


def read_shapefile(parts: Mapping[str, bytes]) -> FeatureLayer:
    """`parts` holds the content of each file under its suffix."""
    from pyogrio import errors, raw

    for suffix in (".shp", ".shx"):
        if suffix not in parts:
            raise InputError(
                f"the shapefile lacks its {suffix} file. Give the .shp, .shx, .dbf and .prj "
                "together, or zipped."
            )
        if not parts[suffix].startswith(MAGIC) or len(parts[suffix]) < _HEADER:
            raise InputError(f"its {suffix} file is not part of a shapefile.")
    _check_sizes(parts)

    # GDAL gets copies under fixed names, with no sidecar to follow and no projection to parse.
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for suffix in parts.keys() & {".shp", ".shx", ".dbf"}:
            Path(folder, f"layer{suffix}").write_bytes(parts[suffix])
        try:
            facts, _, blobs, columns = raw.read(
                Path(folder, "layer.shp"), encoding=_encoding(parts), force_2d=True
            )
        except (errors.DataSourceError, errors.DataLayerError, ValueError):
            raise InputError("the shapefile is damaged, or its parts do not match.") from None

    crs = vetted(parts[".prj"].decode("utf-8-sig", "replace")) if ".prj" in parts else None
    notes = [UNUSABLE] if ".prj" in parts and not crs else []
    if ".dbf" not in parts:
        notes.append("The shapefile lacks its .dbf file, which holds the attributes.")
    named = dict(zip(map(str, facts["fields"]), columns, strict=True))
    return FeatureLayer(from_wkb([] if blobs is None else blobs), named, crs, tuple(notes))


def _check_sizes(parts: Mapping[str, bytes]) -> None:
    count = (len(parts[".shx"]) - _HEADER) // _INDEX_ENTRY_BYTES
    table = parts.get(".dbf", b"")
    limits.check_table(
        count, int.from_bytes(table[_DBF_HEADER_SIZE], "little") // _DESCRIPTOR_BYTES
    )
    # The index counts in words of two bytes. One that repeats a record could fill the memory.
    lengths = np.frombuffer(parts[".shx"], ">u4", 2 * count, _HEADER)[1::2]
    if 2 * int(lengths.sum(dtype=np.int64)) > len(parts[".shp"]):
        raise InputError("its .shp file is cut short, or its .shx file belongs to another.")
    if table and int.from_bytes(table[_DBF_ROWS], "little") != count:
        raise InputError("its .dbf file does not have one row for each shape.")


def _encoding(parts: Mapping[str, bytes]) -> str:
    """UTF-8 where the .cpg says so. Otherwise Latin-1, which reads any bytes."""
    stated = parts.get(".cpg", b"").removeprefix(codecs.BOM_UTF8).strip().upper()
    if stated not in (b"UTF-8", b"UTF8", b"65001"):
        return "ISO-8859-1"
    table = parts.get(".dbf", b"")
    start = int.from_bytes(table[_DBF_HEADER_SIZE], "little")
    descriptors = range(_DESCRIPTOR_BYTES, start - 1, _DESCRIPTOR_BYTES)
    names = [table[at : at + _FIELD_NAME_BYTES] for at in descriptors]
    try:
        for text in (table[start:], *names):
            text.decode()
    except UnicodeDecodeError:
        # Fields have a fixed width, which can cut a character in two.
        return "ISO-8859-1"
    return "UTF-8"
