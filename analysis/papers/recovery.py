"""A simulated site whose z0 and d are known, and what each of four methods makes of its records."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from ..arrays import Array, mean_of_present
from ..comparison.compare import compare_records
from ..comparison.options import CompareOptions
from ..dataset import Dataset
from ..options import Options
from ..physics.constants import KAPPA
from ..roughness import one_sonic
from ..roughness.estimator import Estimator
from ..roughness.options import RoughnessOptions
from ..roughness.profile_fits import KINDS, ProfileFits
from ..selection.filters import Filtered
from ..selection.options import Selection
from ..selection.records import Records, select
from ..selection.surface import surface_of
from ..selection.suspects import Suspects
from ..text import counted
from .campaign import SimulatedCampaign

Z0_FACTOR, D_METRES = 1.5, 3.0
"""How near an answer must come to count as the truth."""
NOISES = (0, 1, 2, 5, 10, 20)

_STEPS = np.array([1, 1.4, 2, 2.8, 4])
_LEAST_SQUARES = CompareOptions(models=("log-displaced",))


class RecoverySettings(Options):
    truth_z0: float = Field(0.8, ge=0.01, le=2, description="The true roughness length.")
    truth_d: float = Field(12, ge=0, le=30, description="The true displacement height.")
    truth_noise: float = Field(
        4,
        ge=0,
        le=20,
        description="The error of each speed, which lasts for hours. That of u∗ is half as large.",
    )
    truth_clearance: float = Field(
        18, ge=10, le=100, description="How far above d the sonic and the lowest anemometer stand."
    )
    truth_days: float = Field(20, ge=2, le=42, description="How long the campaign lasts.")
    truth_zeta: float = Field(
        0.1,
        ge=0.01,
        le=2,
        description="The greatest |z/L| at the sonic for the single fits and for least squares. "
        "The other two methods choose their own records.",
    )
    truth_seed: int = Field(1, ge=1, le=201, description="Other weather, and other errors.")


class RecoveredLengths(NamedTuple):
    """z0 and d are NaN where the method has none. `remark` says why, or what to beware of."""

    z0: float
    d: float
    records: int
    remark: str = ""


class Measured(NamedTuple):
    """A campaign's records: all, and those within the limit on z/L with each one's own fit."""

    dataset: Dataset
    whole: tuple[Filtered, Records]
    near_neutral: tuple[Filtered, Records]
    fits: ProfileFits


def _estimate(seen: Measured) -> RecoveredLengths:
    surface = surface_of(seen.dataset)
    estimator = Estimator(seen.whole[0], surface, Suspects(), RoughnessOptions())
    found = estimator.point(np.arange(len(seen.dataset)))
    remark = {"open": "It takes the ground for open.", "guessed": "It only guesses d, as 7 z₀."}
    return RecoveredLengths(
        found.z0, found.d, found.records, found.lack or remark.get(found.basis.displacement, "")
    )


def _single_fits(seen: Measured) -> RecoveredLengths:
    z0, d = (seen.fits.values[key][seen.fits.accepted] for key in ("z0_m", "d_m"))
    rejected = seen.fits.status.size - z0.size
    remark = f"It rejects {counted(rejected, 'profile')}." * bool(rejected)
    if not z0.size:
        return RecoveredLengths(np.nan, np.nan, 0, remark)
    return RecoveredLengths(float(np.median(z0)), float(np.median(d)), z0.size, remark)


def _least_squares(seen: Measured) -> RecoveredLengths:
    (found,) = compare_records(*seen.near_neutral, _LEAST_SQUARES).models.values()
    z0, d = (found.parameters.get(key, np.nan) for key in ("z0_m", "d_m"))
    return RecoveredLengths(z0, d, len(seen.near_neutral[1]), found.needs)


def _one_sonic(seen: Measured) -> RecoveredLengths:
    records = seen.whole[1]
    assert records.inverse_l is not None
    z, none = float(records.heights[0]), np.full(len(records), np.nan)
    # The method's limits on stability need a canopy's height; a guess at it will do.
    sonic = one_sonic.Sonic(
        z, z / 2, records.speed[0], records.ustar, records.inverse_l, none, none, none
    )
    found = one_sonic.answer(one_sonic.METHODS["martano"], sonic)
    return RecoveredLengths(found.z0, found.d, found.records, found.flag)


class RecoveryMethod(NamedTuple):
    name: str
    how: str
    answer: Callable[[Measured], RecoveredLengths]


METHODS = {
    "estimate": RecoveryMethod(
        "The estimate", "sums of U and u∗, corrected for stability", _estimate
    ),
    "single-fits": RecoveryMethod(
        "Single fits", "Shibuya’s way: the median, without u∗", _single_fits
    ),
    "least-squares": RecoveryMethod(
        "Least squares", "one neutral log law, with u∗", _least_squares
    ),
    "one-sonic": RecoveryMethod(
        "One sonic", "Martano’s way, from the lowest height alone", _one_sonic
    ),
}


class Recovery(NamedTuple):
    """`shape` is the mean κU/u∗ of the records within the limit on z/L, at `heights`."""

    campaign: SimulatedCampaign
    answers: dict[str, RecoveredLengths]
    fits: ProfileFits
    heights: Array
    shape: Array

    def hits(self, key: str) -> tuple[bool, bool]:
        """Whether a method has got z0 back, and whether d."""
        z0, d = self.answers[key][:2]
        near = self.campaign.z0 / Z0_FACTOR <= z0 <= self.campaign.z0 * Z0_FACTOR
        return bool(near), bool(abs(d - self.campaign.d) <= D_METRES)


def outcome(settings: RecoverySettings, noise: float | None = None) -> Recovery:
    """With another `noise` in %, all else being the same."""
    share = (settings.truth_noise if noise is None else noise) / 100
    heights = tuple(((settings.truth_d + settings.truth_clearance) * _STEPS).round(1).tolist())
    campaign = SimulatedCampaign(
        settings.truth_z0,
        heights,
        heights[:1],
        d=settings.truth_d,
        days=round(settings.truth_days),
        noise=share,
        ustar_noise=share / 2,
    )
    return _outcome(campaign, settings.truth_zeta, settings.truth_seed)


@lru_cache(maxsize=16)
def _outcome(campaign: SimulatedCampaign, zeta: float, seed: int) -> Recovery:
    dataset = campaign.dataset(seed)
    filtered, records = select(dataset, Selection(zeta=(-zeta, zeta)), needs_ustar=True)
    fits = KINDS["free"].fit(records, 0)
    seen = Measured(dataset, select(dataset, Selection()), (filtered, records), fits)
    answers = {key: method.answer(seen) for key, method in METHODS.items()}
    shape = KAPPA * mean_of_present(records.speed) / records.ustar.mean()
    return Recovery(campaign, answers, fits, records.heights, shape)


def compared(settings: RecoverySettings) -> dict[str, Any]:
    """Each method's answer, as the JSON has it."""
    found = outcome(settings)
    return {
        key: {"z0_m": one.z0, "d_m": one.d, "records": one.records, "found": all(found.hits(key))}
        for key, one in found.answers.items()
    }
