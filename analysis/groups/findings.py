"""What can be noticed about groups side by side, and its words."""

from dataclasses import dataclass

import numpy as np

from ..findings import Doubt, Finding, Remedy
from ..statistics.intervals import FEWEST_DAYS
from ..text import listed, percent, quoted, sentence
from .measures import Compared
from .mixes import LikeWithLike

_MOST_NAMED = 4


def named(labels: tuple[str, ...]) -> str:
    """As in “DJF and MAM”, or “2011-01, 2011-02, 2011-03 and 5 more”."""
    if len(labels) <= _MOST_NAMED:
        return listed(labels)
    shown = labels[: _MOST_NAMED - 1]
    return listed([*shown, f"{len(labels) - len(shown)} more"])


@dataclass(frozen=True)
class DoubtInGroups(Doubt):
    """A doubt about the analysis of some of the groups themselves."""

    places: tuple[str, ...]
    doubt: Doubt
    way_out: Remedy

    def __str__(self) -> str:
        return f"In {named(self.places)}: {self.doubt}"

    def remedy(self) -> Remedy:
        return self.way_out


@dataclass(frozen=True)
class PoorGroups(Doubt):
    labels: tuple[str, ...]

    def __str__(self) -> str:
        return f"The verdict leaves out {named(self.labels)}, where the trust is poor."

    def remedy(self) -> Remedy:
        return Remedy("The table of groups gives the reasons")


@dataclass(frozen=True)
class UntestedMayDiffer(Doubt):
    """Groups outside the verdict, whose values lie far from those of all the others."""

    quantity: Compared
    labels: tuple[str, ...]

    def __str__(self) -> str:
        return sentence(
            f"{self.quantity.symbol} is far from the others in {named(self.labels)}, which the "
            "verdict cannot judge"
        )

    def remedy(self) -> Remedy:
        return Remedy("Widen the filters, or compare longer periods")


def why_nothing_is_tested(groups_with_a_result: int) -> str:
    if groups_with_a_result < 2:
        return "fewer than two have a result"
    return "no two have an interval of the same quantity"


@dataclass(frozen=True)
class NothingTested(Doubt):
    groups_with_a_result: int

    def __str__(self) -> str:
        return f"The groups are not tested: {why_nothing_is_tested(self.groups_with_a_result)}."

    def remedy(self) -> Remedy:
        return Remedy("The table of groups says what each lacks")


_MIXES = {"direction": "wind direction", "stability": "stability", "season": "time of year"}


@dataclass(frozen=True)
class MixExplains(Finding):
    between: tuple[str, str]
    quantity: Compared
    found: LikeWithLike

    def __str__(self) -> str:
        mix, pair = _MIXES[self.found.mix], listed(self.between)
        if np.isnan(self.found.remaining):
            return (
                f"Only {percent(self.found.overlap)} of the records of {pair} match in {mix}, so "
                f"that alone may explain the difference in {self.quantity.symbol}."
            )
        remains = "none" if self.found.remaining <= 0 else percent(self.found.remaining)
        return (
            f"The {mix} differs enough between {pair} to explain the result: at the same {mix}, "
            f"{remains} of the difference in {self.quantity.symbol} remains."
        )


@dataclass(frozen=True)
class MixMayMislead(Doubt):
    """For a quantity that should be the site's own, in any weather."""

    finding: MixExplains

    def __str__(self) -> str:
        return str(self.finding)

    def remedy(self) -> Remedy:
        if self.finding.found.mix == "direction":
            return Remedy("Select one sector that both have")
        if self.finding.found.mix == "season":
            return Remedy("Select one season")
        return Remedy("Select a narrow range of z/L that both have")


@dataclass(frozen=True)
class NoResult(Finding):
    labels: tuple[str, ...]

    def __str__(self) -> str:
        return f"There is no result for {named(self.labels)}: the table of groups says why."


@dataclass(frozen=True)
class TooFewDaysToTest(Finding):
    labels: tuple[str, ...]

    def __str__(self) -> str:
        return (
            f"Not tested, with too few records for an interval: {named(self.labels)}. "
            f"The records that suit the analysis must come from {FEWEST_DAYS} days."
        )


@dataclass(frozen=True)
class QuantityNotTested(Finding):
    quantity: Compared
    labels: tuple[str, ...]

    def __str__(self) -> str:
        symbol = self.quantity.symbol
        return sentence(
            f"{symbol} has no interval in {named(self.labels)}, and is not tested there"
        )


@dataclass(frozen=True)
class NotOfTheSameThing(Finding):
    quantity: Compared
    kinds: tuple[str, ...]
    """The readings' `of`."""

    def __str__(self) -> str:
        symbol, kinds = self.quantity.symbol, named(self.kinds)
        said = sentence(f"{symbol} is given {kinds}, and only like is tested against like")
        return f"{said} {self.quantity.to_match}".strip()


@dataclass(frozen=True)
class SpansDiffer(Doubt):
    quantity: Compared
    spans: tuple[tuple[float, float], ...]
    """The lowest and the top height of each of the two groups, in metres."""

    def __str__(self) -> str:
        spans = listed(f"{low:g}–{top:g} m" for low, top in self.spans)
        return f"The two are measured over {spans}, and that alone moves {self.quantity.symbol}."

    def remedy(self) -> Remedy:
        return Remedy("Choose heights of a like span in each")


@dataclass(frozen=True)
class SettingsOfAnotherPage(Finding):
    label: str
    keys: tuple[str, ...]

    def __str__(self) -> str:
        keys = named(tuple(map(quoted, self.keys)))
        return f"These settings of {self.label} mean nothing in this analysis: {keys}."
