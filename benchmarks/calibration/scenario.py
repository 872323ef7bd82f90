"""A row of the calibration's table: campaigns, statements about them, and targets for those."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

BETAS = (4.7, 6.0)
GAMMAS = (15.0, 19.3)
"""The true φm is drawn from between Businger's coefficients and Högström's revision of them."""
Z0_TOLERANCE = 0.2
"""As a share of the true z0."""


class Target(NamedTuple):
    """The share of the campaigns, in per cent, of which the statement `what` must be true."""

    what: str
    low: float = 0
    high: float = 100

    def __str__(self) -> str:
        if self.low and self.high < 100:
            return f"{self.low:g}–{self.high:g} %"
        return f"≥ {self.low:g} %" if self.low else f"≤ {self.high:g} %"

    def is_met(self, share: float) -> bool:
        return self.low <= share <= self.high

    def is_hurt_by(self, statement: float) -> bool:
        """Whether one campaign counts against the target."""
        return 100 * statement < self.low if self.low else 100 * statement > self.high


Statements = dict[Target, float]
"""Whether each target's statement is true of one campaign, or of what share of its values."""


class Scenario(NamedTuple):
    """A row of the table: `judge` is called with the campaign and each of `seeds` seeds.

    `campaign` is a `SimulatedCampaign`, or in the group `trust` a function that draws one.
    """

    name: str
    campaign: Any
    judge: Callable[[Any, int], Statements]
    seeds: int

    def statements(self, seeds: int, mapper: Callable = map) -> list[Statements]:
        """Those about each of the first `seeds` campaigns."""
        return list(mapper(partial(_judged, self), range(seeds)))

    def shares(self, seeds: int) -> dict[Target, float]:
        """For each target, the per cent of the first `seeds` campaigns of which it is true."""
        return shares_in(self.statements(seeds))


def _judged(scenario: Scenario, seed: int) -> Statements:
    try:
        return scenario.judge(scenario.campaign, seed)
    except Exception as error:
        error.add_note(f"In the row “{scenario.name}”, with seed {seed}.")
        raise


def shares_in(found: list[Statements]) -> dict[Target, float]:
    """For each target, the per cent of the campaigns of which it is true."""
    return {target: 100 * sum(one[target] for one in found) / len(found) for target in found[0]}


def holds(ends: Sequence[float] | None, truth: float) -> bool:
    """Whether there is an interval, and the truth lies in it."""
    if ends is None:
        return False
    low, high = ends
    return low <= truth <= high


def is_near(value: float | None, truth: float, tolerance: float) -> bool:
    """Whether there is a value, and it is within the tolerance of the truth."""
    return value is not None and abs(value - truth) <= tolerance
