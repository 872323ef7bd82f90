"""Writing a file whole or not at all."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ..analysis.errors import InputError


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """The file appears under its name only once it is complete and on the disk."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=path.parent) as scratch:
        partial = Path(scratch, path.name)
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)


def write_whole(path: Path, content: str | bytes, *, make_folder: bool = False) -> None:
    """As `whole_file`, for a path that a user chose: a failure is an error that names it."""
    written = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        if not make_folder:
            path.parent.stat()
        # A pipe or a device must be written to, not replaced.
        special = path.exists() and not path.is_file()
        with path.open("wb") if special else whole_file(path.resolve()) as file:
            file.write(written)
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise InputError(f"Cannot write {path}: {reason}.") from None
