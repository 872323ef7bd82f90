"""Why rows or values are dropped. The words follow a count, such as “3 rows” or “3 values”."""

from dataclasses import dataclass

import numpy as np

from ...analysis.dataset import Dropped
from ...analysis.findings import Finding
from ...analysis.text import quoted, stamp


@dataclass(frozen=True)
class DropCause(Finding):
    """Why something that the file holds is not in the dataset."""


@dataclass(frozen=True)
class Drop:
    """So many values of a column; or, if `column` is None, so many rows."""

    column: str | None
    count: int
    cause: DropCause

    def stored(self) -> Dropped:
        """As the import report holds it."""
        return {"column": self.column, "count": self.count, "reason": str(self.cause)}


@dataclass(frozen=True)
class CutShort(DropCause):
    def __str__(self) -> str:
        return "at the end of the file, as its last line is cut short"


@dataclass(frozen=True)
class TooManyCells(DropCause):
    first_line: int

    def __str__(self) -> str:
        return f"with more cells than the header, such as line {self.first_line}"


@dataclass(frozen=True)
class TooFewCells(DropCause):
    first_line: int | None = None

    def __str__(self) -> str:
        text = "with fewer cells than the header"
        return f"{text}, such as line {self.first_line}" if self.first_line else text


@dataclass(frozen=True)
class UnclosedQuote(DropCause):
    first_line: int

    def __str__(self) -> str:
        return f"with an unclosed quotation mark, such as line {self.first_line}"


@dataclass(frozen=True)
class NoTime(DropCause):
    def __str__(self) -> str:
        return "without a usable time"


@dataclass(frozen=True)
class NoHeight(DropCause):
    def __str__(self) -> str:
        return "without a height above the ground"


@dataclass(frozen=True)
class RepeatedTime(DropCause):
    example: np.datetime64

    def __str__(self) -> str:
        return f"with a repeated time, such as {stamp(self.example)}; the first holds"


@dataclass(frozen=True)
class RepeatedTimeAndHeight(DropCause):
    def __str__(self) -> str:
        return "with a repeated time and height; the first holds"


@dataclass(frozen=True)
class NotRising(DropCause):
    def __str__(self) -> str:
        return "that are no higher than an earlier one of their ascent"


@dataclass(frozen=True)
class NoNumber(DropCause):
    example: str

    def __str__(self) -> str:
        return f"with no number, such as {quoted(self.example, 20)}"


@dataclass(frozen=True)
class MissingValueCode(DropCause):
    def __str__(self) -> str:
        return "with a missing-value code"


@dataclass(frozen=True)
class OutsideValidRange(DropCause):
    def __str__(self) -> str:
        return "outside the file’s valid range"


@dataclass(frozen=True)
class BadQualityFlag(DropCause):
    def __str__(self) -> str:
        return "with a bad quality flag"


@dataclass(frozen=True)
class FailedCondition(DropCause):
    """The mapping keeps a value only where `column` equals `good`."""

    column: str
    good: float

    def __str__(self) -> str:
        return f"where {quoted(self.column)} is not {self.good:g}"


@dataclass(frozen=True)
class Impossible(DropCause):
    """Outside the range that the quantity can have."""

    low: float
    high: float
    unit: str

    def __str__(self) -> str:
        return f"outside {round(self.low, 9):g} to {self.high:g} {self.unit}".strip()


@dataclass(frozen=True)
class ZeroObukhovLength(DropCause):
    def __str__(self) -> str:
        return "of zero"


@dataclass(frozen=True)
class DirectionInCalm(DropCause):
    def __str__(self) -> str:
        return "of 0 in a calm, which has no direction"


@dataclass(frozen=True)
class ConflictBetweenFiles(DropCause):
    def __str__(self) -> str:
        return "in conflict with an earlier file, whose value holds"


@dataclass(frozen=True)
class IncompleteInterval(DropCause):
    """`coverage` is the share of an interval that a mean needs."""

    coverage: float

    def __str__(self) -> str:
        return f"in intervals that are less than {100 * self.coverage:g} % complete"
