"""What to suggest for a test of similarity, and which other choices test its finding."""

from collections.abc import Iterator

from ..arrays import Array
from ..options import written
from ..robustness import Headline, Variation
from ..selection.suggestion import Choice, LimitsToTry, RecordsWanted
from ..text import decimals
from . import findings
from .close_heights import heights_for_gradient
from .fixed_ustar import LARGEST_ZETA, FixedUstar
from .gradients import GRADIENTS
from .options import SimilarityOptions

WANTED = RecordsWanted(
    above_canopy=True,
    least_speed=LimitsToTry((3.0, 2.0, 1.0), "weak-gradient"),
    largest_zeta=LimitsToTry((LARGEST_ZETA,), "intermittent"),
    gradient=True,
    spaced=heights_for_gradient,
)
AGREEMENT = "the finding is the same"

_D_FACTORS = (0.75, 1.25)
"""A displacement height is seldom known better than this."""


def usable_d(estimated_d: float, heights: Array) -> float | None:
    """The site's displacement height, if it has one and every anemometer stands above it."""
    return estimated_d if 0 < estimated_d < heights[0] else None


def choices(estimated_d: float, heights: Array) -> Iterator[Choice]:
    d = usable_d(estimated_d, heights)
    if d:
        yield Choice("displacement", written(d), findings.HeightsCountFromD())
    if heights.size == 2:
        yield Choice("gradient", "log-difference", findings.OnlyADifference())


def other_gradients(options: SimilarityOptions) -> Iterator[Variation]:
    for key, method in GRADIENTS.items():
        yield Variation("gradient method", method.name, {"gradient": key})
    if not options.displacement:
        return
    for factor in _D_FACTORS:
        other = float(f"{factor * options.displacement:.2g}")
        yield Variation("d", f"d = {other:g} m", {"displacement": written(other)})


def headline(found: FixedUstar, original: FixedUstar) -> Headline:
    """A varied test, and whether its finding is the original's."""
    text = f"k = {decimals(found.k, 2)}, {found.finding}"
    return Headline(text, found.k, found.finding == original.finding, found.interval)
