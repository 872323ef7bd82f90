"""What the tests of φm mean, in words, and what gives cause to doubt them."""

from collections.abc import Iterator

import numpy as np

from ..statistics.intervals import FEWEST_DAYS
from ..text import counted, decimals, exact, percent
from ..trust import Reason
from ..verdict import Verdict
from .options import Side
from .result import Similarity
from .self_correlation import Outcome

_IN_FULL = 0.75
"""An interval of k that ends below this shows similarity only in part."""
_TOO_STEEP = 1.5
"""No published function is this much steeper than the reference."""


def verdict(result: Similarity, side: Side, test: Outcome | str | None) -> Verdict:
    """k decides. The shuffled `test` only stands beside it, and is None until it has run."""
    fixed = result.sides[side].fixed_ustar
    if isinstance(fixed, str):
        return Verdict(f"The {side} side is not tested", fixed[0].lower() + fixed[1:-1])
    ends = f" ({' to '.join(decimals(end, 2) for end in fixed.interval)})" if fixed.interval else ""
    evidence = (
        f"at fixed u∗, φₘ follows the stability with k = {decimals(fixed.k, 2)}{ends} in "
        f"{fixed.records:,} {side} records, where self-correlation alone gives 0 and similarity 1"
    )
    cautions = []
    if fixed.interval is None:
        cautions.append(f"There is no interval from fewer than {FEWEST_DAYS} days.")
    if isinstance(test, Outcome):
        word = "is below the" if abs(test.r_observed) < abs(test.r_random) else "against"
        cautions.append(
            f"Beside it, r = {decimals(test.r_observed, 2)} {word} {decimals(test.r_random, 2)} "
            f"by chance: {test.serial_statement} with the weather’s memory kept, and "
            f"{test.p_statement} by the thesis’s test."
        )
    headline = {
        "similarity": "Similarity holds",
        "self-correlation": "Self-correlation explains this curve",
        "undecided": "Undecided",
    }[fixed.finding]
    if fixed.interval and fixed.finding == "similarity" and fixed.interval[1] < _IN_FULL:
        headline = "More than self-correlation, but short of similarity"
    if fixed.interval and fixed.interval[0] > _TOO_STEEP:
        headline = "More than self-correlation, but steeper than similarity"
    return Verdict(headline, evidence, tuple(cautions))


def reasons(result: Similarity, side: Side, clear_from: float) -> Iterator[Reason]:
    """Heights from `clear_from` up are above any canopy."""
    relation, heights, level = result.sides[side], result.heights, result.flux_height
    fixed, calms = relation.fixed_ustar, {"min-speed": "3"}
    if isinstance(fixed, str):
        yield Reason("poor", fixed, "Select more records")
    elif fixed.interval and fixed.interval[1] - fixed.interval[0] > 1:
        text = "The interval of k is wider than the step from self-correlation to similarity."
        yield Reason("fair", text, "Add more days of records")
    if not isinstance(fixed, str) and fixed.interval and fixed.interval[0] > _TOO_STEEP:
        text = "The shear grows with stability much faster than any published function does."
        yield Reason("fair", text, "Check the heat flux’s unit, and the anemometers")
    if side == "unstable":
        text = "The test of k is calibrated on stable air only."
        stable = {"side": None} if "stable" in result.sides else {}
        yield Reason("fair", text, "Test the stable side", stable)
    if level in heights[[0, -1]]:
        inner = result.levels[(result.levels > heights[0]) & (result.levels < heights[-1])]
        inner = inner[inner > clear_from]
        text = f"The gradient at {level:g} m is one-sided: no anemometer stands beyond it."
        if inner.size:
            other = inner[np.abs(inner - level).argmin()]
            yield Reason("fair", text, f"Use {other:g} m", {"flux-height": exact(other)})
        else:
            yield Reason("fair", text, "Measure the wind above and below the fluxes")
    if (share := relation.negative / relation.records) > 0.1:
        text = f"The speed falls with height in {percent(share)} of the {side} records."
        has_limit = (result.selection.min_speed or 0) >= 3
        way = ("Check the anemometers", {}) if has_limit else ("Keep 3 m/s or more", calms)
        yield Reason("poor" if share > 0.3 else "fair", text, *way)
    if not isinstance(fixed, str) and fixed.records < 50:
        text = f"k rests on only {counted(fixed.records, 'record')}."
        yield Reason("fair", text, "Select more records")
