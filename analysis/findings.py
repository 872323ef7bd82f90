"""What the science notices, as values.

A finding's class is its code, and its fields are its numbers. The calculations of a topic return
findings. The topic's `findings.py` defines them and puts them into words. To decide something, look
at a finding's class and fields, and never at its sentence.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Changes = Mapping[str, str | None]
"""Options to set, by their keys and in their text form. None removes one."""

Evidence = Literal[
    "import-report",
    "availability",
    "faulty-sensors",
    "instrument-checks",
    "source-area",
    "winners-by-sector",
]
"""Something that a user can go and look at. The views know where it is shown."""

Severity = Literal["fair", "poor"]


@dataclass(frozen=True)
class Finding:
    """Something that the user should be told."""

    def __str__(self) -> str:
        """The finding in words."""
        raise NotImplementedError


@dataclass(frozen=True)
class Remedy:
    """What would remove a doubt: options to change, evidence to look at, or else only advice."""

    advice: str
    changes: Changes = field(default_factory=dict)
    evidence: Evidence | None = None


@dataclass(frozen=True)
class Doubt(Finding):
    """A finding that lowers the trust in a result, to `level`."""

    level: Severity = field(kw_only=True)

    def remedy(self) -> Remedy:
        """What would remove the doubt."""
        raise NotImplementedError
