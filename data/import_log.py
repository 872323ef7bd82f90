"""What reading drops and assumes, gathered for the import report and the warnings."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from .findings.drops import Drop, DropCause
from .findings.notes import ImportFinding, Remark, RowsDropped, ValuesDropped


@dataclass
class Log:
    notes: list[ImportFinding] = field(default_factory=list)
    dropped: list[Drop] = field(default_factory=list)
    doubts: list[ImportFinding] = field(default_factory=list)

    def warn(self, note: ImportFinding | str) -> None:
        self.notes.append(Remark(note) if isinstance(note, str) else note)

    def doubt(self, finding: ImportFinding) -> None:
        """Notes a sign that the file may be misread."""
        self.doubts.append(finding)

    def rows(self, count: int, cause: DropCause) -> None:
        """Notes that so many whole rows are dropped."""
        if count:
            self.dropped.append(Drop(None, int(count), cause))

    def values(self, column: str, count: int, cause: DropCause) -> None:
        """Notes that so many of a column's values are dropped."""
        if count:
            self.dropped.append(Drop(column, int(count), cause))

    def findings(self) -> list[ImportFinding]:
        """The doubts, the notes, and then what was dropped, with one finding for each cause."""
        found = [*self.doubts, *self.notes]
        values = defaultdict[DropCause, Counter[str]](Counter)
        for drop in self.dropped:
            if drop.column is None:
                found.append(RowsDropped(drop.count, drop.cause))
            else:
                values[drop.cause][drop.column] += drop.count
        for cause, counts in values.items():
            found.append(ValuesDropped(tuple(counts), counts.total(), cause))
        return found


def worded(findings: Iterable[ImportFinding]) -> list[str]:
    """The findings' sentences, each once."""
    return list(dict.fromkeys(map(str, findings)))
