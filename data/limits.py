"""How much the importer takes on."""

import math
import os
from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

from ..analysis.errors import InputError
from .import_log import Log

_BYTES = "WINDPROFILE_MAX_UPLOAD_MB"
_RECORDS = "WINDPROFILE_MAX_RECORDS"
_HEIGHTS = "WINDPROFILE_MAX_HEIGHTS"
_LARGEST_SETTING = 1e15
"""Far beyond any machine, and still exact as a whole number."""

ALOFT = 3000
"""Metres. Only soundings, profilers and models reach higher, with many more levels than a mast."""


class LimitError(InputError):
    """A file is refused for its size, which no answer about its layout can change."""


@dataclass(frozen=True)
class Limits:
    bytes: int = 500_000_000
    unpacked_bytes: int = 500_000_000
    records: int = 5_000_000
    heights: int = 200

    @classmethod
    def from_environment(cls) -> Self:
        size = round(1e6 * _setting(_BYTES, cls.bytes / 1e6))
        return cls(
            bytes=size,
            unpacked_bytes=size,
            records=round(_setting(_RECORDS, cls.records)),
            heights=round(_setting(_HEIGHTS, cls.heights)),
        )

    def check_bytes(self, size: int) -> None:
        if size > self.bytes:
            raise _over(f"it is over the limit of {self.bytes / 1e6:g} MB", _BYTES)

    def check_unpacked(self, size: float) -> None:
        if size > self.unpacked_bytes:
            raise _over(
                f"unpacked, it is over the limit of {self.unpacked_bytes / 1e6:g} MB", _BYTES
            )

    def check_records(self, count: int) -> None:
        if count > self.records:
            raise _over(f"{count:,} records are over the limit of {self.records:,}", _RECORDS)

    def check_heights(self, count: int) -> None:
        if count > self.heights:
            raise _over(f"{count:,} heights are over the limit of {self.heights:,}", _HEIGHTS)

    def ceiling(self, heights: Collection[float], aloft: bool, log: Log) -> float:
        """The greatest height to keep. Too many levels are an error, unless they reach `aloft`."""
        if not aloft or len(heights) <= self.heights:
            self.check_heights(len(heights))
            return math.inf
        top = sorted(heights)[self.heights - 1]
        log.warn(f"Only the lowest {self.heights} levels are read. Set {_HEIGHTS} for more.")
        return top


def _over(what: str, variable: str) -> InputError:
    return LimitError(f"{what}. Set {variable} to raise it.")


def _setting(variable: str, default: float) -> float:
    text = os.environ.get(variable)
    try:
        value = float(text) if text else default
    except ValueError:
        value = math.nan
    if not 0 < value < _LARGEST_SETTING:
        raise InputError(f"Cannot use {variable}={text}: it should be a number above 0.")
    return value
