"""What reading drops and assumes, gathered for the import report and the warnings."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..analysis.dataset import Dropped
from ..analysis.text import counted, listed, quoted


def some(names: Sequence[str], most: int = 4) -> str:
    """Quoted names, the first few of many."""
    more = [f"{len(names) - most} more"] if len(names) > most else []
    return listed([*map(quoted, names[:most]), *more])


@dataclass
class Log:
    notes: list[str] = field(default_factory=list)
    dropped: list[Dropped] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        self.notes.append(text)

    def doubt(self, text: str) -> None:
        """A warning that the file may be misread, which stands before all others."""
        self.doubts.append(text)

    def rows(self, count: int, reason: str) -> None:
        """`reason` follows “3 rows”."""
        if count:
            self.dropped.append({"column": None, "count": int(count), "reason": reason})

    def values(self, column: str, count: int, reason: str) -> None:
        """`reason` follows “3 values”."""
        if count:
            self.dropped.append({"column": column, "count": int(count), "reason": reason})

    def warnings(self) -> list[str]:
        """Values dropped for one reason make one warning, whatever their columns."""
        lines, by_reason = [], defaultdict[str, dict[str, int]](dict)
        for entry in self.dropped:
            column, count, reason = entry["column"], entry["count"], entry["reason"]
            if column is None:
                lines.append(f"Left out {counted(count, 'row')} {reason}.")
            else:
                by_reason[reason][column] = by_reason[reason].get(column, 0) + count
        for reason, counts in by_reason.items():
            total = counted(sum(counts.values()), "value")
            lines.append(f"{some(list(counts))}: left out {total} {reason}.")
        return list(dict.fromkeys([*self.doubts, *self.notes, *lines]))
