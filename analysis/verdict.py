"""A page's answer in words."""

from typing import NamedTuple


class Verdict(NamedTuple):
    """One sentence, in two parts, and the cautions that go with it."""

    headline: str
    evidence: str
    cautions: tuple[str, ...] = ()
    is_refusal: bool = False
    """Whether it says that there is no answer, so that nothing can be taken at face value."""

    def __str__(self) -> str:
        return " ".join([f"{self.headline}: {self.evidence}.", *self.cautions])
