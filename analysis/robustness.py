"""Would another reasonable choice change the answer?"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from .arrays import plain
from .text import counted

FEWEST_CHOICES = 12


class Variation(NamedTuple):
    """Another choice, as a change of a link's keys. `group` is what it is a choice of."""

    group: str
    label: str
    sets: Mapping[str, str | None]


class Headline(NamedTuple):
    """An analysis's answer as a few words and one number, and whether it is the original's."""

    text: str
    value: float
    agrees: bool = True
    interval: tuple[float, float] | None = None


@dataclass(frozen=True)
class Robustness:
    """`rule` says what it is to agree. Values are compared by their ratio if `logarithmic`."""

    original: Headline
    trials: tuple[tuple[Variation, Headline], ...]
    rule: str
    logarithmic: bool

    @property
    def agree(self) -> int:
        return sum(headline.agrees for _, headline in self.trials)

    def _shift(self, headline: Headline) -> float:
        value, own = headline.value, self.original.value
        if self.logarithmic and min(value, own) > 0:
            value, own = math.log(value), math.log(own)
        return abs(value - own) if math.isfinite(value - own) else 0.0

    @property
    def weightiest(self) -> tuple[Variation, Headline]:
        """The choice that moves the number most, of those that disagree if any do."""

        def weight(trial: tuple[Variation, Headline]) -> tuple[bool, float]:
            _, headline = trial
            return not headline.agrees, self._shift(headline)

        return max(self.trials, key=weight)

    def __str__(self) -> str:
        variation, headline = self.weightiest
        few = " These data allow no more." if len(self.trials) < FEWEST_CHOICES else ""
        return (
            f"{self.agree} of {counted(len(self.trials), 'other choice')} agree, in that "
            f"{self.rule}.{few} The choice of {variation.group} matters most: “{variation.label}” "
            f"gives {headline.text}."
        )

    def to_dict(self) -> dict[str, Any]:
        weightiest, _ = self.weightiest
        choices = [
            {
                "options": dict(variation.sets),
                "choice": variation.group,
                "label": variation.label,
                "headline": headline.text,
                "value": headline.value,
                "interval": headline.interval,
                "agrees": headline.agrees,
            }
            for variation, headline in self.trials
        ]
        return plain(
            {
                "agree": self.agree,
                "tried": len(self.trials),
                "matters_most": weightiest.group,
                "summary": str(self),
                "headline": self.original.text,
                "value": self.original.value,
                "choices": choices,
            }
        )
