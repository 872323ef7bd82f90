"""Errors of reading, told with the file's name."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..analysis.errors import InputError
from .columns.questions import UnansweredError


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Any error names the file by `name`, which for an upload is not its name on disk."""
    try:
        yield
    except UnansweredError:
        raise
    except InputError as error:
        raise InputError(f"Cannot read {name}: {error}") from None
    except OSError as error:
        raise InputError(f"Cannot read {name}: {(error.strerror or str(error)).lower()}.") from None
