"""Schiavon's thesis on the tower at Ny-Ålesund, chapter 5: self-correlation."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from pydantic import Field

from ..arrays import Array
from ..options import Options
from ..physics import profiles
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..similarity.options import SimilarityOptions
from ..similarity.relation import overlay_of
from ..similarity.self_correlation import ShuffleTest, Variability, self_correlation
from ..similarity.shear import ShearPoints
from ..statistics.bins import Bins, binned
from ..statistics.lines import straight_lines
from .published import Beside, Printed, beside

LAW = STABILITY_FUNCTIONS["businger"]
_MEDIAN_USTAR = 0.2
"""Of the invented records, in m/s."""
_MEDIAN_ZETA = 0.08
_SCATTER = 0.1
"""The relative scatter of the invented φm around the law."""
_OVERLAY_DRAWS = 20
"""Enough shuffled sets for smooth medians. The test itself uses a thousand."""


class ThesisCase(NamedTuple):
    """What the thesis prints for one height (m) and one sector (°).

    `r_observed` and `r_random` are from table 5.2, `p_value` from 5.3, and the rest from 5.1.
    """

    height: float
    sector: str
    records: int
    r_analytic: float
    variation: Variability
    r_observed: float
    r_random: float
    p_value: float


CASES = tuple(
    ThesisCase(height, sector, records, r, Variability(*variation), *tested)
    for height, sector, records, r, variation, tested in (
        (3.7, "120–150", 656, 0.61, (0.80, 0.47, 2.3, 0.22, 0.56, 0.41), (0.85, 0.640, 0.006)),
        (3.7, "90–120", 717, 0.54, (0.77, 0.57, 3.7, 0.32, 0.62, 0.40), (0.58, 0.581, 0.96)),
        (3.7, "30–330", 530, 0.58, (0.87, 0.45, 1.8, 0.33, 0.53, 0.38), (0.72, 0.592, 0.012)),
        (3.7, "300–330", 256, 0.61, (0.82, 0.45, 3.5, 0.24, 0.56, 0.33), (0.64, 0.657, 0.85)),
        (7.5, "120–150", 656, 0.63, (0.87, 0.44, 1.7, 0.23, 0.58, 0.40), (0.70, 0.634, 0.15)),
        (7.5, "90–120", 717, 0.48, (0.69, 0.50, 3.3, 0.29, 0.66, 0.40), (0.67, 0.557, 0.19)),
        (7.5, "30–330", 530, 0.59, (0.86, 0.45, 2.1, 0.30, 0.56, 0.36), (0.68, 0.604, 0.21)),
        (7.5, "300–330", 256, 0.50, (0.83, 0.57, 6.3, 0.27, 1.0, 0.34), (0.80, 0.647, 0.18)),
        (20.5, "120–150", 656, 0.39, (0.78, 0.61, 3.0, 0.49, 1.0, 0.55), (0.60, 0.439, 0.05)),
        (20.5, "90–120", 717, 0.31, (0.70, 0.65, 5.5, 0.49, 1.3, 0.43), (0.28, 0.445, 0.16)),
        (20.5, "30–330", 530, 0.52, (0.75, 0.61, 5.1, 0.36, 0.64, 0.43), (0.53, 0.568, 0.71)),
        (20.5, "300–330", 256, 0.45, (0.80, 0.71, 7.4, 0.41, 1.0, 0.37), (0.05, 0.602, 0.008)),
    )
)
FIRST = CASES[0]

PRINTED = (
    Printed("r_analytic", "r expected from the shared u∗", "", FIRST.r_analytic, 2, "table 5.1"),
    Printed("r_observed", "r of φₘ and z/Λ", "", FIRST.r_observed, 2, "table 5.2"),
    Printed("r_random", "Mean r of the shuffled sets", "", FIRST.r_random, 3, "table 5.2"),
    Printed("p_value", "p-value", "", FIRST.p_value, 3, "table 5.3"),
)


class NyAlesundSettings(Options):
    """A spread is the standard deviation over the mean. The defaults are those of FIRST."""

    chance_ustar: float = Field(
        FIRST.variation.v_ustar, ge=0.02, le=0.62, description="How much u∗ varies: its SD/mean."
    )
    chance_shear: float = Field(
        FIRST.variation.v_x, ge=0.02, le=0.82, description="How much the random shear varies."
    )
    chance_heat: float = Field(
        FIRST.variation.v_y, ge=0.02, le=1.42, description="How much the heat flux varies."
    )
    chance_physics: float = Field(
        0.0, ge=0, le=100, description="At 0 the shear is random; at 100 it obeys 1 + 4.7 z/Λ."
    )
    chance_seed: int = Field(0, ge=0, le=200, description="Which set of random numbers.")


class InventedRecords(NamedTuple):
    """Invented records, their bins, the bins of their shuffled copies, and the test."""

    points: ShearPoints
    bins: Bins
    shuffled: Bins
    outcome: ShuffleTest


def invented_points(settings: NyAlesundSettings) -> ShearPoints:
    """Records of independent log-normal u∗, shear and heat flux.

    ln(shear) is then moved `chance_physics` per cent of the way to Businger's law.
    """
    random = np.random.RandomState(settings.chance_seed)

    def log_normal(spread: float) -> Array:
        """Factors with a median of 1, whose standard deviation over their mean is `spread`."""
        return np.exp(np.sqrt(np.log1p(spread**2)) * random.standard_normal(FIRST.records))

    ustar_factor = log_normal(settings.chance_ustar)
    shear_factor = log_normal(settings.chance_shear)
    heat_factor = log_normal(settings.chance_heat)
    scatter = log_normal(_SCATTER)

    ustar = _MEDIAN_USTAR * ustar_factor
    zeta = _MEDIAN_ZETA * heat_factor / ustar_factor**3
    random_shear = shear_factor * _MEDIAN_USTAR * LAW.phi(np.array(_MEDIAN_ZETA))
    lawful_shear = scatter * ustar * LAW.phi(zeta)
    share = settings.chance_physics / 100
    shear = random_shear ** (1 - share) * lawful_shear**share
    return ShearPoints("zeta", np.arange(zeta.size), ustar, shear, zeta * ustar**3, zeta)


def trial(settings: NyAlesundSettings) -> InventedRecords:
    """The invented records, and their test for self-correlation."""
    # The page's settings hold the other lessons' sliders too, which must not enter the cache's key.
    own = settings.model_dump(include=set(NyAlesundSettings.model_fields))
    return _trial(NyAlesundSettings(**own))


@lru_cache(maxsize=4)
def _trial(settings: NyAlesundSettings) -> InventedRecords:
    points = invented_points(settings)
    overlay = overlay_of(points, "stable", SimilarityOptions(draws=_OVERLAY_DRAWS))
    assert overlay is not None
    outcome = self_correlation(points, SimilarityOptions())
    return InventedRecords(points, binned(points.zeta, points.phi, 1), overlay.bins, outcome)


def compared(settings: NyAlesundSettings) -> dict[str, Beside]:
    """The thesis's numbers for its first case, beside ours."""
    outcome = trial(settings).outcome
    live = {
        "r_analytic": outcome.r_analytic,
        "r_observed": outcome.r_observed,
        "r_random": outcome.r_random,
        "p_value": outcome.p_value,
    }
    return beside(PRINTED, {"r_analytic": FIRST.variation.r_analytic}, live)


def psi_signs(z: float, z0: float, length: float) -> tuple[float, float, float]:
    """κU/u∗ in neutral air, by eq. 1.61, and by eq. 1.65, with the thesis's own ψm (eq. 1.62)."""
    neutral = profiles.log_law(np.array(z), z0)
    psi = -LAW.psi(np.array(z / length))
    return float(neutral), float(neutral + psi), float(neutral - psi)


def richardson_power() -> float:
    """The slope of ln φm against ln Ri when nothing but the shear varies."""
    shear: Array = np.geomspace(0.1, 1, 5)
    same = np.ones(shear.size)
    points = ShearPoints("ri", np.arange(shear.size), same, shear, same, same)
    return float(straight_lines(np.log(points.parameter), np.log(points.phi)[:, None]).slope[0])


def equation_5_8(v: Variability) -> float:
    """The r of φm and Rf that self-correlation gives, by the thesis's eq. 5.8 as printed."""
    return v.r_ab / (v.v_a * math.sqrt(v.v_y**2 * (1 + v.v_b**2) + v.v_b**2))
