"""How far to trust a result: as far as its gravest doubt allows.

With no doubt the trust is good. The checks that raise doubts are in `selection/doubts.py` for the
site, its sensors and its records, and in each topic's `doubts.py` for its own result. A page says
which topics count for it, in `Analysis.doubts`: Profiles also counts the buildings that it uses.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from .checklist import Check
from .findings import Doubt
from .verdict import NoAnswer, Verdict

TrustLevel = Literal["good", "fair", "poor"]


@dataclass(frozen=True)
class Trust:
    doubts: tuple[Doubt, ...] = ()
    """The gravest come first."""
    checks: tuple[Check, ...] = ()
    """What was looked at, and what could not be."""

    @classmethod
    def of(cls, doubts: Iterable[Doubt], checks: Iterable[Check] = ()) -> "Trust":
        """From the doubts of all checks. One that two checks raise counts once, at its worst."""
        distinct: list[Doubt] = []
        for doubt in doubts:
            if doubt not in distinct:
                distinct.append(doubt)
        poor = [doubt for doubt in distinct if doubt.level == "poor"]
        fair = [doubt for doubt in distinct if replace(doubt, level="poor") not in poor]
        return cls((*poor, *fair), tuple(checks))

    @property
    def level(self) -> TrustLevel:
        return self.doubts[0].level if self.doubts else "good"

    @property
    def checked(self) -> list[str]:
        return [str(one) for one in self.checks if not one.lack]

    @property
    def not_checked(self) -> list[str]:
        return [str(one) for one in self.checks if one.lack]

    def __str__(self) -> str:
        return " ".join([f"Trust: {self.level}.", *map(str, self.doubts)])

    def tempered(self, verdict: Verdict) -> Verdict:
        """The verdict as it may be told: a poor result must not read like a finding."""
        if self.level != "poor" or isinstance(verdict, NoAnswer):
            return verdict
        evidence = f"at face value the data say “{verdict.headline}”; {verdict.evidence}"
        return Verdict("No reliable answer", evidence, verdict.cautions)
