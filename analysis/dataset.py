"""A campaign's measurements and the facts of its site."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, NotRequired, TypedDict

import numpy as np

from .arrays import Array, Index, Mask, Times

Stamp = Literal["start", "middle", "end"]
"""Where in its averaging interval a record's time lies."""

_DAY_S = 86400
_MONTH_DAYS = (28, 29, 30, 31)

EMPTY = "it has no usable value"
"""One of the reasons for which a column is left out."""


class ColumnRead(TypedDict):
    """What a column was read as, and from which unit; or else why it was left out."""

    name: str
    quantity: str | None
    height: float | None
    unit: str
    left_out: str


class Dropped(TypedDict):
    """So many values of a column; or, if `column` is None, so many rows."""

    column: str | None
    count: int
    reason: str


class FileReport(TypedDict):
    """`quality_flags` is "applied", "not applied" or "none"; `answers` are those in effect."""

    name: str
    format: str
    records: int
    columns: list[ColumnRead]
    dropped: list[Dropped]
    quality_flags: str
    answers: dict[str, Any]
    stated_name: NotRequired[str]
    """What the file calls its dataset; empty if nothing."""


class Overlap(TypedDict):
    """The records that more than one file contributes to."""

    records: int
    first_time: str | None
    last_time: str | None


class ImportReport(TypedDict):
    """Plain data, as JSON holds it. `dropped` is what was lost after the files were read.

    `doubts` are the warnings that a file may have been misread. `about_files` are those that say
    which files are left out, and how the others are joined. Older stored reports lack both keys.
    """

    files: list[FileReport]
    overlap: Overlap | None
    dropped: list[Dropped]
    questions: list[dict[str, Any]]
    doubts: NotRequired[list[str]]
    about_files: NotRequired[list[str]]


@dataclass(frozen=True, eq=False)
class Levels:
    """One quantity at rising heights, as height × record. NaN is missing."""

    heights: Array
    values: Array

    def __post_init__(self) -> None:
        # Results are cached under a hash of these arrays, so they must not change.
        self.heights.flags.writeable = False
        self.values.flags.writeable = False

    def __bool__(self) -> bool:
        return self.heights.size > 0

    def __contains__(self, height: float | None) -> bool:
        return height in self.heights.tolist()

    def nearest(self, height: float) -> float:
        """The nearest of these heights; the lower one on a tie."""
        return nearest_height(self.heights, height)

    def at(self, height: float) -> Array:
        """The series at one of these heights."""
        return self.values[self.heights.tolist().index(height)]

    def at_each(self, heights: Array) -> Array:
        """The series at some of these heights, as height × record. Neighbours are not copied."""
        rows = self.rows(heights)
        if rows.size and rows[-1] - rows[0] + 1 == rows.size:
            return self.values[rows[0] : rows[-1] + 1]
        return self.values[rows]

    def rows(self, heights: Array) -> Index:
        """Where those of `heights` that were measured stand in `values`."""
        return np.flatnonzero((self.heights[:, None] == heights).any(axis=1))

    @cached_property
    def counts(self) -> Index:
        """How many records have a value at each height."""
        # Row by row, since NumPy counts along an axis several times more slowly.
        return np.array([np.count_nonzero(np.isfinite(row)) for row in self.values], np.intp)


class Twin(NamedTuple):
    """One of several sensors of one quantity at one height, as the file has it."""

    name: str
    """That of its column."""
    quantity: str
    height: float
    values: Array
    spread: Array | None = None
    """A cup's own σu, if the file has it."""


def record_interval(time: Times) -> np.timedelta64:
    """The commonest step between records."""
    steps, counts = np.unique(np.diff(time), return_counts=True)
    return steps[counts.argmax()]


def nearest_height(heights: Array, height: float) -> float:
    """The nearest of rising `heights`; the lower one on a tie."""
    # Rounded, or binary fractions would decide ties such as 0.2 between 0.1 and 0.3.
    return float(heights[np.argmin(np.abs(heights - height).round(9))])


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """Records in order of time. `time` is UTC, or None for mean profiles that have no time.

    `quantities` may hold `ws` (m/s), `wd` (°), `T` (°C), `ustar` (m/s), `wt` (K m/s),
    `inverse_l` (1/m), `sigu`, `sigv` and `sigw` (m/s), `sigT` (K), `sigwd` (°) and `zi` (m, filed
    under height 0).

    Where a height has several sensors, `twins` keeps each of them, and `quantities` has the mean
    of those that work. `spares` are the speeds and directions of a second instrument in the file,
    such as a model beside a mast, that have no part in `quantities`. Only a validation reads them.

    Times are the file's own stamps: `stamp` says what they mark in a record of `interval` seconds.
    Whatever filters or groups records by time takes `starts` instead.
    `utc_offsets` are the minutes by which the file's clock is ahead, at its first and last record.
    """

    time: Times | None
    quantities: Mapping[str, Levels]
    name: str = ""
    latitude: float | None = None
    credit: str = ""
    description: str = ""
    simulated: bool = False
    format: str = "native"
    warnings: tuple[str, ...] = ()
    stamp: Stamp = "start"
    interval: float | None = None
    utc_offsets: tuple[int, int] = (0, 0)
    campaign: str = ""
    report: ImportReport | None = None
    twins: tuple[Twin, ...] = ()
    spares: tuple[Twin, ...] = ()
    set_aside: Mask | None = None
    """In a cleaned dataset: the speeds, as height × record, that are missing through a fault."""

    def __len__(self) -> int:
        if self.time is not None:
            return self.time.size
        return int(next(iter(self.quantities.values())).values.shape[1])

    def __getitem__(self, quantity: str) -> Levels:
        """A quantity's levels; none of them if it was not measured."""
        return self.quantities.get(quantity) or Levels(np.empty(0), np.empty((0, len(self))))

    def __repr__(self) -> str:
        return f"<Dataset {self.name!r}: {len(self)} records of {', '.join(self.quantities)}>"

    @property
    def doubts(self) -> list[str]:
        """The first of `warnings`: those that a file may have been misread."""
        return self.report.get("doubts", []) if self.report else []

    @cached_property
    def step(self) -> np.timedelta64 | None:
        """The commonest step between records; None without two times."""
        if self.time is None or self.time.size < 2:
            return None
        return record_interval(self.time)

    @cached_property
    def starts(self) -> Times | None:
        """When each record's interval starts, in UTC. That gives its hour, day and month."""
        if self.time is None or self.stamp == "start":
            return self.time
        seconds = self.interval or 0.0
        if not seconds and self.step is not None:
            seconds = float(self.step / np.timedelta64(1, "s"))
        passed = seconds if self.stamp == "end" else seconds / 2
        starts = self.time - np.timedelta64(round(1000 * passed), "ms")
        if seconds / _DAY_S in _MONTH_DAYS:
            # Months differ in length, so each record takes the month that holds its middle.
            middles = starts + np.timedelta64(round(seconds / 2), "s")
            return middles.astype("datetime64[M]").astype(starts.dtype)
        return starts

    @property
    def cache_key(self) -> Any:
        """All that a result can depend on: the content, and the time that each record covers."""
        return [self.content_hash, self.stamp, self.interval]

    @cached_property
    def content_hash(self) -> str:
        """SHA-256 of the times, heights, values and latitude."""
        latitude = None if self.latitude is None else float(self.latitude)
        digest = hashlib.sha256(f"{latitude} {self.time is None}".encode())
        if self.time is not None:
            digest.update(self.time.astype("datetime64[ms]").astype("<i8").tobytes())
        for quantity, levels in sorted(self.quantities.items()):
            digest.update(f"{quantity} {levels.values.shape}".encode())
            for numbers in (levels.heights, *levels.values):
                digest.update(_bytes_of(numbers))
        for twin in self.twins:
            digest.update(f"{twin.name} {twin.quantity} {twin.height}".encode())
            digest.update(_bytes_of(twin.values))
            if twin.spread is not None:
                digest.update(_bytes_of(twin.spread))
        for spare in self.spares:
            digest.update(f"spare {spare.name} {spare.quantity} {spare.height}".encode())
            digest.update(_bytes_of(spare.values))
        if self.set_aside is not None:
            digest.update(self.set_aside.tobytes())
        return digest.hexdigest()


def _bytes_of(numbers: Array) -> bytes:
    """With one bit pattern for every NaN."""
    return np.where(np.isnan(numbers), np.nan, numbers).astype("<f8").tobytes()
