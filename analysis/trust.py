"""How far to trust a result, and why."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from .findings import Doubt
from .verdict import Verdict

Level = Literal["good", "fair", "poor"]


@dataclass(frozen=True)
class Reason:
    """One sentence that holds the trust down to `level`, and what would lift it.

    `sets` is the remedy as a change of the link's keys, in which None removes one. It is empty
    where no option can help, and `remedy` then says what would.
    """

    level: Literal["fair", "poor"]
    text: str
    remedy: str = ""
    sets: Mapping[str, str | None] = field(default_factory=dict)


def _worded(doubt: Doubt) -> Reason:
    remedy = doubt.remedy()
    places = {
        "import-report": {"@": "/data", "tab": "report"},
        "instrument-checks": {"@": "/data", "tab": "checks"},
        "source-area": {"tab": "footprint"},
        "winners-by-sector": {"tab": "winners"},
    }
    sets = places[remedy.evidence] if remedy.evidence else remedy.changes
    return Reason(doubt.level, str(doubt), remedy.advice, sets)


@dataclass(frozen=True)
class Trust:
    """The gravest reasons come first."""

    reasons: tuple[Reason, ...] = ()

    @classmethod
    def of(cls, found: Iterable[Reason | Doubt]) -> "Trust":
        reasons = [one if isinstance(one, Reason) else _worded(one) for one in found]
        distinct = {reason.text: reason for reason in reasons}.values()
        return cls(tuple(sorted(distinct, key=lambda reason: reason.level != "poor")))

    @property
    def level(self) -> Level:
        return self.reasons[0].level if self.reasons else "good"

    def __str__(self) -> str:
        return " ".join([f"Trust: {self.level}.", *(reason.text for reason in self.reasons)])

    def tempered(self, verdict: Verdict) -> Verdict:
        """A poor result must not read like a finding."""
        if self.level != "poor":
            return verdict
        evidence = f"at face value the data say “{verdict.headline}”; {verdict.evidence}"
        return Verdict("No reliable answer", evidence, verdict.cautions)

    def to_dict(self) -> dict[str, Any]:
        return {
            "level": self.level,
            "reasons": [reason.text for reason in self.reasons],
            "remedies": [
                {"level": reason.level, "remedy": reason.remedy, "options": dict(reason.sets)}
                for reason in self.reasons
            ],
        }
