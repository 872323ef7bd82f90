"""The warnings of an import that are no doubts."""

from dataclasses import dataclass

from ...analysis.findings import Finding
from ...analysis.text import counted, quoted
from ..quantities import QUANTITY_LABELS
from ..wording import some
from .drops import DropCause
from .left_out import WhyLeftOut


@dataclass(frozen=True)
class ImportFinding(Finding):
    """Something that a user should know about how a file was read."""

    @property
    def tells_of_loss(self) -> bool:
        """Whether it says that data were left out, and so can explain why nothing is left."""
        return False


@dataclass(frozen=True)
class ColumnFinding(ImportFinding):
    """A finding about one column. Those of one `kind` are told together."""

    column: str

    @property
    def kind(self) -> object:
        return type(self)


@dataclass(frozen=True)
class AlikeFindings(ImportFinding):
    """`first`, and the other columns with a finding of its kind."""

    first: ColumnFinding
    others: tuple[str, ...]

    @property
    def tells_of_loss(self) -> bool:
        return self.first.tells_of_loss

    def __str__(self) -> str:
        return f"{self.first} Likewise {some(self.others)}."


@dataclass(frozen=True)
class NoSpeed(ImportFinding):
    def __str__(self) -> str:
        return (
            "No wind speed is read from this file, so it gives no profile unless it is joined to "
            "one that has speeds. If a column holds the speed, say so with --column NAME=ws."
        )


@dataclass(frozen=True)
class ReadByEvidence(ColumnFinding):
    quantity: str

    @property
    def kind(self) -> object:
        return type(self), self.quantity

    def __str__(self) -> str:
        label = QUANTITY_LABELS[self.quantity]
        return f"{quoted(self.column)} is read as {label}, by its unit or its values."


@dataclass(frozen=True)
class MayBeDepth(ColumnFinding):
    def __str__(self) -> str:
        return (
            f"{quoted(self.column)} is read as the air’s temperature, but its level may be a depth."
        )


@dataclass(frozen=True)
class UnitBySize(ColumnFinding):
    unit: str

    @property
    def kind(self) -> object:
        return type(self), self.unit

    def __str__(self) -> str:
        return f"{quoted(self.column)} has no unit; by its size it is {self.unit}."


@dataclass(frozen=True)
class CompassLetters(ColumnFinding):
    """`alphabet` has the letters for north, east, south and west, with spaces between."""

    alphabet: str

    @property
    def kind(self) -> object:
        return type(self), self.alphabet

    def __str__(self) -> str:
        north, east, south, west = self.alphabet.split()
        return (
            f"The letters of {quoted(self.column)} are read with {north} for north, {east} for "
            f"east, {south} for south and {west} for west."
        )


@dataclass(frozen=True)
class StillOpen(ColumnFinding):
    """The column is left out until the `question` about this `part` of it is answered."""

    part: str
    question: str

    @property
    def kind(self) -> object:
        return type(self), self.part

    def __str__(self) -> str:
        return self.question


@dataclass(frozen=True)
class AboutFiles(ImportFinding):
    """Says that a whole file is left out, or how files are joined."""


@dataclass(frozen=True)
class Remark(ImportFinding):
    """An assumption that was made. It is only shown, and nothing depends on it."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class RowsDropped(ImportFinding):
    count: int
    cause: DropCause
    tells_of_loss = True

    def __str__(self) -> str:
        return f"Left out {counted(self.count, 'row')} {self.cause}."


@dataclass(frozen=True)
class ValuesDropped(ImportFinding):
    columns: tuple[str, ...]
    count: int
    cause: DropCause
    tells_of_loss = True

    def __str__(self) -> str:
        return f"{some(self.columns)}: left out {counted(self.count, 'value')} {self.cause}."


@dataclass(frozen=True)
class EmptyColumns(ImportFinding):
    columns: tuple[str, ...]
    tells_of_loss = True

    def __str__(self) -> str:
        return f"Left out, with no usable value: {some(self.columns)}."


@dataclass(frozen=True)
class ColumnLeftOut(ColumnFinding):
    reason: WhyLeftOut
    tells_of_loss = True

    @property
    def kind(self) -> object:
        return self.reason

    def __str__(self) -> str:
        return f"{quoted(self.column)} is left out, as {self.reason}."


@dataclass(frozen=True)
class NegativeVariance(ImportFinding):
    column: str
    tells_of_loss = True

    def __str__(self) -> str:
        return f"The variance {quoted(self.column)} is negative, so the stresses are left out."


@dataclass(frozen=True)
class NotAboveSea(ImportFinding):
    """The heights `name` would be underground at the site’s `elevation`, in metres."""

    name: str
    elevation: float

    def __str__(self) -> str:
        return (
            f"{quoted(self.name)} is labelled as above the sea, but has measurements below the "
            f"site’s {self.elevation:g} m. It is read as the height above the ground. If it is "
            "not, give the ground’s height as a negative --offset."
        )


@dataclass(frozen=True)
class MovingLevels(ImportFinding):
    """`share` is the usual movement, as a share of the height. A large one is a doubt."""

    name: str
    share: float

    def __str__(self) -> str:
        return (
            f"The levels of {quoted(self.name)} move with time, usually by "
            f"{100 * self.share:.2g} %. Each is read at its median height."
        )


@dataclass(frozen=True)
class LevelsMoveBetweenFiles(ImportFinding):
    """`share` is the greatest distance of a level from its median, as a share of its height."""

    files: int
    share: float

    def __str__(self) -> str:
        return (
            f"The levels move from file to file, by up to {100 * self.share:.2g} %, as a model’s "
            f"do. Each is read at its median height over the {self.files:,} files."
        )


@dataclass(frozen=True)
class SensorsDisagree(ImportFinding):
    """A doubt, if nothing showed which vane or flux to read."""

    columns: tuple[str, ...]
    measured: str
    read: str

    def __str__(self) -> str:
        return (
            f"{some(self.columns)} differ too much to be sensors of one {self.measured}, "
            f"so only {quoted(self.read)} is read. Choose with --column NAME=ignore."
        )


@dataclass(frozen=True)
class KeptForValidation(ImportFinding):
    """`still_read` are the speeds of the same instruments that the profile does hold."""

    columns: tuple[str, ...]
    still_read: tuple[str, ...]

    def __str__(self) -> str:
        text = (
            f"Only a validation reads these columns of a second instrument: {some(self.columns)}."
        )
        if self.still_read:
            text += (
                f" Other analyses do take {some(self.still_read)} into the profile. To prevent "
                "that, use --column NAME=ignore."
            )
        return text


@dataclass(frozen=True)
class MemberNotRead(AboutFiles):
    """A doubt, if the file is named like those that are read. With no `error`, it has no wind."""

    member: str
    error: str | None

    def __str__(self) -> str:
        return f"The archive’s {quoted(self.member)} is not read: {self.why()}"

    def why(self) -> str:
        return self.error or "no column is recognised as a wind or a flux."
