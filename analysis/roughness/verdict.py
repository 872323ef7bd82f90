"""What the fits to each profile say, in a sentence."""

from ..text import counted, listed, significant
from ..verdict import Verdict
from .profile_fits import QUANTITIES, STATUSES
from .result import WindRoughness

_FEW = 20
_WAYS_OUT = {
    "too-few-heights": "Fitting d needs four heights: fix d instead.",
    "no-shear": "Set a least speed.",
    "d-at-bound": "These heights do not determine d: fix it instead.",
    "implausible": "Keep to neutral air or strong winds.",
    "poor-fit": "Keep to the heights of the surface layer.",
}


def verdict(result: WindRoughness) -> Verdict:
    commonest = max(_WAYS_OUT, key=result.statuses.__getitem__)
    rejection = f"{STATUSES[commonest][0].lower()}{STATUSES[commonest][1:]}"
    if not result.accepted:
        evidence = (
            f"of {counted(result.records, 'profile')}, {result.statuses[commonest]:,} failed "
            f"with “{rejection}”"
        )
        return Verdict("No fit is accepted", evidence, (_WAYS_OUT[commonest], *result.warnings))
    shown = [key for key in result.distributions if key != "ustar_m_s"]

    def written(key: str, *levels: int) -> str:
        numbers = (
            significant(result.distributions[key].spread[i], 3 if i == 1 else 2) for i in levels
        )
        return f"{' to '.join(numbers)} {QUANTITIES[key].unit}".strip()

    headline = listed(f"{QUANTITIES[key].symbol} = {written(key, 1)}" for key in shown)
    if result.options.kind == "fixed-d":
        headline += f" with d fixed at {result.options.fixed_d or 0:g} m"
    if result.records == 1:
        return Verdict(headline, "from the one selected profile", result.warnings)
    evidence = (
        f"median{'s' * (len(shown) > 1)} of the {result.accepted:,} accepted of "
        f"{result.records:,} profiles, "
        f"with 15–85 % ranges of {listed(written(key, 0, 2) for key in shown)}"
    )
    cautions = list(result.warnings)
    if result.accepted < min(_FEW, result.records) or result.accepted < result.records / 2:
        cautions.insert(
            0, f"Most rejections are for “{rejection}”, so the accepted fits may not be typical."
        )
    return Verdict(headline, evidence, tuple(cautions))
