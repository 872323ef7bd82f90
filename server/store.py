"""Datasets on disk, one file each: NumPy arrays and a JSON header, with nothing pickled."""

import json
import re
import zipfile
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..analysis.dataset import Dataset, Levels, Twin
from ..analysis.errors import InputError
from ..data.files import whole_file
from ..views.output.recipe import ID_LENGTH

FORMAT_VERSION = 2
"""Version 2 adds twin sensors. A dataset without any is written as version 1, which it equals."""
STORED_ID = re.compile(f"[0-9a-f]{{{ID_LENGTH}}}")
_FACTS = ("name", "latitude", "credit", "description", "simulated", "format", "warnings")
_OPTIONAL_FACTS = ("stamp", "interval", "utc_offsets", "campaign", "report")
_DAMAGE = Exception
"""What zipfile, zlib and NumPy raise on damaged bytes has no narrower kind."""


class Store:
    """A dataset's id is the start of its content hash, so the same data is kept once.

    `writing` opens the file of a new dataset, and may refuse to keep it.
    """

    def __init__(
        self,
        folder: Path,
        writing: Callable[[Path], AbstractContextManager[IO[bytes]]] = whole_file,
    ) -> None:
        self.folder = folder
        self._writing = writing

    def path(self, key: str) -> Path | None:
        """The file of a stored dataset; None if there is none by that id."""
        path = self.folder / f"{key}.npz"
        return path if STORED_ID.fullmatch(key) and path.is_file() else None

    def names(self) -> dict[str, str]:
        """Each dataset's name by its id, the newest first."""
        names = {}
        for path in sorted(self.folder.glob("*.npz"), key=_stored_at, reverse=True):
            try:
                with path.open("rb") as file, np.load(file) as arrays:
                    names[path.stem] = str(_header(arrays)["name"])
            except _DAMAGE:
                names[path.stem] = f"{path.name} (damaged)"
        return names

    def campaigns(self) -> dict[str, str]:
        """The id of each fetched campaign, by the campaign's name."""
        found = {}
        for path in self.folder.glob("*.npz"):
            with suppress(_DAMAGE), path.open("rb") as file, np.load(file) as arrays:
                if campaign := _header(arrays).get("campaign"):
                    found[campaign] = path.stem
        return found

    def add(self, dataset: Dataset) -> str:
        """Stores the dataset whole or not at all, and returns its id."""
        key = dataset.content_hash[:ID_LENGTH]
        header = {fact: getattr(dataset, fact) for fact in _FACTS + _OPTIONAL_FACTS}
        header |= {"version": 1, "quantities": list(dataset.quantities)}
        if dataset.twins:
            header |= {"version": FORMAT_VERSION, "twins": list(map(_described, dataset.twins))}
        header["timed"] = dataset.time is not None
        arrays: dict[str, Any] = {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}
        if dataset.time is not None:
            arrays["time"] = dataset.time
        for name, levels in dataset.quantities.items():
            arrays |= {f"{name}.heights": levels.heights, f"{name}.values": levels.values}
        for number, twin in enumerate(dataset.twins):
            arrays[f"twins.{number}.values"] = twin.values
            if twin.spread is not None:
                arrays[f"twins.{number}.spread"] = twin.spread
        # As np.savez_compressed writes it, but several times faster.
        with (
            self._writing(self.folder / f"{key}.npz") as file,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            for name, array in arrays.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, array, allow_pickle=False)
        return key


def _described(twin: Twin) -> dict[str, Any]:
    has_spread = twin.spread is not None
    return {
        "name": twin.name,
        "quantity": twin.quantity,
        "height": twin.height,
        "spread": has_spread,
    }


def _twins(arrays: Any, header: dict[str, Any]) -> tuple[Twin, ...]:
    twins = []
    for number, one in enumerate(header["twins"] if header["version"] > 1 else ()):
        values = arrays[f"twins.{number}.values"]
        spread = arrays[f"twins.{number}.spread"] if one["spread"] else None
        twins.append(Twin(one["name"], one["quantity"], one["height"], values, spread))
    return tuple(twins)


def _stored_at(path: Path) -> float:
    """Returns the Unix time at which the file was written; 0 if another request has deleted it."""
    with suppress(OSError):
        return path.stat().st_mtime
    return 0


def _header(arrays: Any) -> dict[str, Any]:
    return json.loads(arrays["header"].tobytes())


def _agrees_with_header(arrays: Any, header: dict[str, Any]) -> bool:
    """Whether the file has times if its header says so, and no array of an unlisted quantity.

    A damaged zip directory can lose or rename a member without an error, and times are optional.
    """
    has_time = "time" in arrays
    if header.get("timed", has_time) != has_time:
        return False
    quantities = {name.partition(".")[0] for name in arrays if name not in ("header", "time")}
    if "twins" in header:
        quantities.discard("twins")
    return quantities <= set(header["quantities"])


def read_stored(path: Path) -> Dataset:
    """The dataset in one of the store's files."""
    try:
        with path.open("rb") as file, np.load(file) as arrays:
            header = _header(arrays)
            if header["version"] <= FORMAT_VERSION:
                quantities = {
                    name: Levels(arrays[f"{name}.heights"], arrays[f"{name}.values"])
                    for name in header["quantities"]
                }
                facts = {fact: header[fact] for fact in _FACTS}
                facts |= {fact: header[fact] for fact in _OPTIONAL_FACTS if fact in header}
                facts["warnings"] = tuple(facts["warnings"])
                facts["utc_offsets"] = tuple(facts.get("utc_offsets", (0, 0)))
                if not _agrees_with_header(arrays, header):
                    raise KeyError("The arrays are not those that the header lists.")
                return Dataset(
                    arrays.get("time"), quantities, **facts, twins=_twins(arrays, header)
                )
    except _DAMAGE:
        raise InputError(f"The stored dataset {path.name} is damaged. Upload it again.") from None
    raise InputError(f"{path.name} was stored by a newer windprofile. Upgrade to open it.")
