"""What to suggest for a comparison, and which other choices test its answer."""

from collections.abc import Iterator

import numpy as np

from ..options import written
from ..robustness import Headline, Variation
from ..selection.mast import Mast
from ..selection.suggestion import Choice, LimitsToTry, RecordsWanted
from ..selection.surface import Surface, guessed_canopy_height
from ..selection.variations import other_stability_functions
from ..text import listed
from . import findings
from .models import DEFAULT_MODELS, SEA_MODELS
from .options import CompareOptions
from .ranking import Ranking

WANTED = RecordsWanted(
    above_canopy=True,
    least_speed=LimitsToTry((3.0, 2.0, 1.0), "calms"),
    largest_zeta=LimitsToTry((0.1, 0.2, 0.5), "models-are-neutral"),
)
AGREEMENT = "the best model is still the best, or tied with it"

_LEAST_SCORE = 1e-12
"""Stands for the score of an exact fit, by which another is divided."""


def further_model(mast: Mast, surface: Surface, d: float) -> Iterator[Choice]:
    """One model beyond the default ones that suits the site, whose displacement height is `d`."""
    if not surface.has_canopy:
        if mast.stability and (mast.has_measured_ustar or mast.stability.column is not None):
            usual = SEA_MODELS if surface.is_sea else DEFAULT_MODELS
            reason = findings.StabilityRival(over_sea=surface.is_sea)
            yield Choice("models", written((*usual, "most")), reason)
        return
    if surface.height is None:
        lowest_sensor = min(mast.heights[0], mast.flux_height or np.inf)
        height = guessed_canopy_height(d, lowest_sensor)
        if height is None:
            return
        yield Choice("canopy-height", written(height), findings.CanopyGuessed())
    models = written((*DEFAULT_MODELS, "roughness-sublayer"))
    yield Choice("models", models, findings.NearCanopy())


def other_contests(options: CompareOptions) -> Iterator[Variation]:
    other = "rp" if options.rank_by == "rmse" else "rmse"
    yield Variation("score", f"ranked by {other.upper()}", {"rank-by": other})
    yield Variation("source of u∗", "u∗ fitted to each profile", {"ustar": "fitted"})
    yield Variation("source of u∗", "u∗ from the lowest speed", {"ustar": "reference"})
    if "most" in options.models or "charnock" in options.models:
        yield from other_stability_functions()


def headline(ranking: Ranking, original: Ranking, options: CompareOptions) -> Headline:
    """The winner of a varied `ranking`, and the first winner's error over its closest rival's."""
    scores = {key: one.scores[ranking.score] for key, one in ranking.standings.items()}
    own = scores.pop(original.best, np.nan)
    names = [options.chosen[key].name for key in ranking.leaders]
    text = f"{listed(names)} tied" if len(names) > 1 else f"{names[0]} as the best"
    rival = max(min(scores.values()), _LEAST_SCORE)
    return Headline(text, own / rival, agrees=original.best in ranking.leaders)
