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
_MEDIAN_USTAR, _MEDIAN_ZETA, _SCATTER = 0.2, 0.08, 0.1
"""Of the simulation: u∗ in m/s, z/Λ, and the relative scatter of φm around the law."""


class Case(NamedTuple):
    """A level and a sector: a row of tables 5.1 (to `variation`), 5.2 and 5.3 (`p_value`)."""

    height: float
    sector: str
    records: int
    r_analytic: float
    variation: Variability
    r_observed: float
    r_random: float
    p_value: float


CASES = tuple(
    Case(height, sector, records, r, Variability(*variation), *tested)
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


class Settings(Options):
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


class Trial(NamedTuple):
    """Invented records, their bins, the bins of their shuffled copies, and the test."""

    points: ShearPoints
    bins: Bins
    shuffled: Bins
    outcome: ShuffleTest


def invented_points(settings: Settings) -> ShearPoints:
    """Independent log-normal u∗, shear and heat flux; then the shear is drawn towards the law."""
    spreads = [settings.chance_ustar, settings.chance_shear, settings.chance_heat, _SCATTER]
    normal = np.random.RandomState(settings.chance_seed).standard_normal((4, FIRST.records))
    ustar, shear, heat, scatter = np.exp(np.sqrt(np.log1p(np.square(spreads)))[:, None] * normal)
    zeta, ustar = _MEDIAN_ZETA * heat / ustar**3, _MEDIAN_USTAR * ustar
    random = shear * _MEDIAN_USTAR * LAW.phi(np.array(_MEDIAN_ZETA))
    lawful, share = scatter * ustar * LAW.phi(zeta), settings.chance_physics / 100
    shear = random ** (1 - share) * lawful**share
    return ShearPoints("zeta", np.arange(zeta.size), ustar, shear, zeta * ustar**3, zeta)


def trial(settings: Settings) -> Trial:
    return _trial(Settings(**settings.model_dump(include=set(Settings.model_fields))))


@lru_cache(maxsize=4)
def _trial(settings: Settings) -> Trial:
    points = invented_points(settings)
    # Twenty sets are enough for smooth medians; the test itself uses a thousand.
    overlay = overlay_of(points, "stable", SimilarityOptions(draws=20))
    assert overlay is not None
    outcome = self_correlation(points, SimilarityOptions())
    return Trial(points, binned(points.zeta, points.phi, 1), overlay.bins, outcome)


def compared(settings: Settings) -> dict[str, Beside]:
    outcome = trial(settings).outcome
    live = {one.key: getattr(outcome, one.key) for one in PRINTED}
    return beside(PRINTED, {"r_analytic": FIRST.variation.r_analytic}, live)


def psi_signs(z: float, z0: float, length: float) -> tuple[float, float, float]:
    """κU/u∗ in neutral air, by eq. 1.61, and by eq. 1.65, with the thesis's own ψm (eq. 1.62)."""
    neutral, psi = profiles.log_law(np.array(z), z0), -LAW.psi(np.array(z / length))
    return float(neutral), float(neutral + psi), float(neutral - psi)


def richardson_power() -> float:
    """The slope of ln φm against ln Ri when nothing but the shear varies."""
    shear: Array = np.geomspace(0.1, 1, 5)
    same = np.ones(shear.size)
    points = ShearPoints("ri", np.arange(shear.size), same, shear, same, same)
    return float(straight_lines(np.log(points.parameter), np.log(points.phi)[:, None]).slope[0])


def equation_5_8(v: Variability) -> float:
    """The self-correlation against Rf, as printed."""
    return v.r_ab / (v.v_a * math.sqrt(v.v_y**2 * (1 + v.v_b**2) + v.v_b**2))
