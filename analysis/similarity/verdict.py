"""What the tests of φm mean, in words."""

from ..statistics.intervals import FEWEST_DAYS
from ..text import decimals
from ..verdict import Verdict
from .findings import NoSimilarityTest, with_interval
from .fixed_ustar import FixedUstar
from .options import Side
from .result import Similarity
from .self_correlation import ShuffleTest


def verdict(result: Similarity, side: Side, test: ShuffleTest | NoSimilarityTest | None) -> Verdict:
    """One side's verdict, which k decides.

    The shuffled `test` only stands beside it, and is None until it has run.
    """
    fixed = result.sides[side].fixed_ustar
    if isinstance(fixed, NoSimilarityTest):
        return Verdict(f"The {side} side is not tested", fixed.clause())
    k = with_interval(fixed.k, fixed.interval)
    cautions = []
    if fixed.interval is None:
        cautions.append(f"There is no interval from fewer than {FEWEST_DAYS} days.")
    if isinstance(test, ShuffleTest):
        cautions.append(_beside_it(test))
    slope = result.sides[side].slope
    if slope and slope.free:
        limit = with_interval(slope.free.phi_neutral, slope.free.phi_neutral_interval)
        cautions.append(f"In neutral air φₘ tends to {limit}, and should be 1.")
    evidence = (
        f"at fixed u∗, φₘ follows the stability with k = {k} in {fixed.records:,} {side} records, "
        "where self-correlation alone gives 0 and similarity 1"
    )
    return Verdict(_headline(fixed), evidence, tuple(cautions))


def _headline(fixed: FixedUstar) -> str:
    if fixed.finding == "undecided":
        return "Undecided"
    if fixed.finding == "self-correlation":
        return "Self-correlation explains this curve"
    if fixed.is_too_steep:
        return "More than self-correlation, but steeper than similarity"
    if fixed.is_too_flat:
        return "More than self-correlation, but short of similarity"
    return "Similarity holds"


def _beside_it(test: ShuffleTest) -> str:
    return (
        f"Beside it, r = {decimals(test.r_observed, 2)} against {decimals(test.r_random, 2)} "
        f"by chance: {test.serial_statement} allowing for autocorrelation, and "
        f"{test.p_statement} by the thesis’s test."
    )
