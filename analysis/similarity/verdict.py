"""What a self-correlation test means, in a sentence."""

from ..text import decimals
from ..verdict import Verdict
from .options import PARAMETERS, SimilarityOptions
from .relation import Relation
from .self_correlation import Outcome

_SHARED = {"zeta": "u∗", "rf": "u∗ and shear", "ri": "shear"}


def verdict(relation: Relation, test: Outcome | str, options: SimilarityOptions) -> Verdict:
    """Similarity makes φm rise with its parameter on both sides, so it shows as a higher r."""
    if isinstance(test, str):
        return Verdict(f"The {relation.side} side is not tested", test[0].lower() + test[1:-1])
    evidence = (
        f"in {test.records:,} {relation.side} records φₘ and {PARAMETERS[options.against]} have "
        f"r = {decimals(test.r_observed, 2)}, where the shared {_SHARED[options.against]} alone "
        f"would give {decimals(test.r_random, 2)} ({test.p_statement})"
    )
    cautions: tuple[str, ...] = ()
    if relation.top_heavy and options.correlation == "pearson":
        cautions = (f"A few large {PARAMETERS[options.against]} rule Pearson’s r: try Spearman’s.",)
    if not test.significant:
        return Verdict("Self-correlation could explain this curve", evidence, cautions)
    if test.r_observed > test.r_random:
        return Verdict("More than self-correlation", evidence, cautions)
    return Verdict("Below self-correlation, so no support for similarity", evidence, cautions)
