"""A dataset whole in one file: NumPy arrays and a JSON header, with nothing pickled."""

import json
import zipfile
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..analysis.dataset import Dataset, Levels, Twin
from ..analysis.errors import InputError

FORMAT_VERSION = 2
"""Version 2 adds twins and spares. A dataset with neither is written as version 1."""
_ARRAYS_OF = {"twins": "twins", "spares": "twins.spare"}
"""How their arrays' names start. A release that knows no spares passes over names like these."""
ENDING = ".dataset.npz"
"""That of such a file in a bundle."""
_FACTS = ("name", "latitude", "credit", "description", "simulated", "format", "warnings")
_OPTIONAL_FACTS = ("stamp", "interval", "utc_offsets", "campaign", "report")
DAMAGE = Exception
"""What zipfile, zlib and NumPy raise on damaged bytes has no narrower kind."""


def write_stored(dataset: Dataset, file: IO[bytes]) -> None:
    header = {fact: getattr(dataset, fact) for fact in _FACTS + _OPTIONAL_FACTS}
    header |= {"version": 1, "quantities": list(dataset.quantities)}
    sensors = {"twins": dataset.twins, "spares": dataset.spares}
    if dataset.twins or dataset.spares:
        header |= {"version": FORMAT_VERSION, "twins": list(map(_described, dataset.twins))}
    if dataset.spares:
        header["spares"] = list(map(_described, dataset.spares))
    header["timed"] = dataset.time is not None
    arrays: dict[str, Any] = {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}
    if dataset.time is not None:
        arrays["time"] = dataset.time
    for name, levels in dataset.quantities.items():
        arrays |= {f"{name}.heights": levels.heights, f"{name}.values": levels.values}
    for kind, several in sensors.items():
        for number, twin in enumerate(several):
            arrays[f"{_ARRAYS_OF[kind]}.{number}.values"] = twin.values
            if twin.spread is not None:
                arrays[f"{_ARRAYS_OF[kind]}.{number}.spread"] = twin.spread
    # As np.savez_compressed writes it, but several times faster.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)


def _described(twin: Twin) -> dict[str, Any]:
    has_spread = twin.spread is not None
    return {
        "name": twin.name,
        "quantity": twin.quantity,
        "height": twin.height,
        "spread": has_spread,
    }


def _sensors(arrays: Any, header: dict[str, Any], kind: str) -> tuple[Twin, ...]:
    twins = []
    for number, one in enumerate(header.get(kind, ())):
        values = arrays[f"{_ARRAYS_OF[kind]}.{number}.values"]
        spread = arrays[f"{_ARRAYS_OF[kind]}.{number}.spread"] if one["spread"] else None
        twins.append(Twin(one["name"], one["quantity"], one["height"], values, spread))
    return tuple(twins)


def header_of(arrays: Any) -> dict[str, Any]:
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
    """The dataset in a file that `write_stored` wrote."""
    try:
        with path.open("rb") as file, np.load(file) as arrays:
            header = header_of(arrays)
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
                    arrays.get("time"),
                    quantities,
                    **facts,
                    twins=_sensors(arrays, header, "twins"),
                    spares=_sensors(arrays, header, "spares"),
                )
    except DAMAGE:
        raise InputError(f"The stored dataset {path.name} is damaged. Upload it again.") from None
    raise InputError(f"{path.name} was stored by a newer windprofile. Upgrade to open it.")


def is_stored(file: str | PathLike[str]) -> bool:
    """Whether this is the file of a bundle's dataset."""
    return Path(file).name.endswith(ENDING) and Path(file).is_file()


def open_stored(files: Sequence[str | PathLike[str]], *, has_answers: bool) -> Dataset:
    """A bundle's dataset, which was imported before, and so takes no mapping and no other file."""
    path = Path(next(filter(is_stored, files)))
    if len(files) > 1 or has_answers:
        raise InputError(
            f"{path.name} is a finished dataset. Give it alone, with no flags for reading, or use "
            "the CSV table beside it."
        )
    return read_stored(path)
