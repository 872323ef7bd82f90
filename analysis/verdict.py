"""A page's answer in words."""

from typing import NamedTuple


class Verdict(NamedTuple):
    """One sentence, in two parts, and the cautions that go with it."""

    headline: str
    evidence: str
    cautions: tuple[str, ...] = ()

    def __str__(self) -> str:
        return " ".join([f"{self.headline}: {self.evidence}.", *self.cautions])


class NoAnswer(Verdict):
    """A verdict that says why there is no answer, so that nothing can be taken at face value."""
