"""A simulated site whose z0 and d are known, and what each of four methods makes of its records."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from ..arrays import Array, mean_of_present
from ..comparison.compare import compare
from ..comparison.options import CompareOptions
from ..dataset import Dataset
from ..options import Options
from ..physics.constants import KAPPA
from ..physics.surface_layer import D_OVER_H, Z0_OVER_H
from ..roughness import one_sonic
from ..roughness.options import RoughnessOptions
from ..roughness.profile_fits import KINDS, ProfileFits
from ..roughness.site import estimate_alone
from ..selection.filters import Filtered
from ..selection.options import Selection
from ..selection.records import Records, select
from ..selection.surface import surface_of
from ..selection.suspects import Suspects
from ..simulation.campaign import SimulatedCampaign
from ..text import counted

Z0_FACTOR = 1.5
"""A z0 within this factor of the truth counts as found. The limit is the lesson's own."""
D_METRES = 3.0
"""And so does a d within this many metres."""
NOISES = (0, 1, 2, 5, 10, 20)
"""The errors of the speeds, in %, for which the lesson's last table repeats the campaign."""

_STEPS = np.array([1, 1.4, 2, 2.8, 4])
"""The anemometers' heights, as multiples of the lowest."""
_DISPLACEMENT_REMARKS = {
    "open": "It takes the ground for open.",
    "guessed": f"It only guesses d, as {D_OVER_H / Z0_OVER_H:g} z₀.",
}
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
    """A method's z0 and d in m, NaN where it has none. `remark` says why, or what to beware of."""

    z0: float
    d: float
    records: int
    remark: str = ""


class Measured(NamedTuple):
    """What the methods are given: a campaign's records, and those within the limit on z/L.

    `fits` are the fits to each of the near-neutral profiles.
    """

    dataset: Dataset
    filtered: Filtered
    records: Records
    neutral_filtered: Filtered
    neutral_records: Records
    fits: ProfileFits


def _estimate(seen: Measured) -> RecoveredLengths:
    surface = surface_of(seen.dataset)
    found = estimate_alone(seen.filtered, surface, Suspects(), RoughnessOptions())
    remark = str(found.lack or _DISPLACEMENT_REMARKS.get(found.basis.displacement, ""))
    return RecoveredLengths(found.z0, found.d, found.records, remark)


def _single_fits(seen: Measured) -> RecoveredLengths:
    z0 = seen.fits.values["z0_m"][seen.fits.accepted]
    d = seen.fits.values["d_m"][seen.fits.accepted]
    rejected = seen.fits.status.size - z0.size
    remark = f"It rejects {counted(rejected, 'profile')}." if rejected else ""
    if not z0.size:
        return RecoveredLengths(np.nan, np.nan, 0, remark)
    return RecoveredLengths(float(np.median(z0)), float(np.median(d)), z0.size, remark)


def _least_squares(seen: Measured) -> RecoveredLengths:
    comparison = compare(seen.neutral_filtered, seen.neutral_records, _LEAST_SQUARES)
    found = comparison.models["log-displaced"]
    z0 = found.parameters.get("z0_m", np.nan)
    d = found.parameters.get("d_m", np.nan)
    return RecoveredLengths(z0, d, len(seen.neutral_records), found.needs)


def _one_sonic(seen: Measured) -> RecoveredLengths:
    records = seen.records
    assert records.inverse_l is not None
    z = float(records.heights[0])
    missing = np.full(len(records), np.nan)
    # The method's limits on stability need a canopy's height; a guess at it will do.
    sonic = one_sonic.Sonic(
        z=z,
        canopy=z / 2,
        speed=records.speed[0],
        ustar=records.ustar,
        inverse_l=records.inverse_l,
        wt=missing,
        sigw=missing,
        sigt=missing,
    )
    found = one_sonic.answer(one_sonic.METHODS["martano"], sonic)
    return RecoveredLengths(found.z0, found.d, found.records, " ".join(map(str, found.flags)))


class RecoveryMethod(NamedTuple):
    """A way to find z0 and d. `how` describes it in a few words."""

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


class Hits(NamedTuple):
    """Which of the two lengths a method has got back."""

    z0: bool
    d: bool


class Recovery(NamedTuple):
    """A campaign, and each method's answer.

    `shape` is the mean κU/u∗ at `heights` of the records within the limit on z/L.
    """

    campaign: SimulatedCampaign
    answers: dict[str, RecoveredLengths]
    fits: ProfileFits
    heights: Array
    shape: Array

    def hits(self, key: str) -> Hits:
        """Whether a method's z0, and its d, are near enough to the truth."""
        answer = self.answers[key]
        truth = self.campaign
        return Hits(
            z0=bool(truth.z0 / Z0_FACTOR <= answer.z0 <= truth.z0 * Z0_FACTOR),
            d=bool(abs(answer.d - truth.d) <= D_METRES),
        )


def outcome(settings: RecoverySettings, noise: float | None = None) -> Recovery:
    """The methods' answers at the settings' site. A `noise` in % replaces that of the settings."""
    share = (settings.truth_noise if noise is None else noise) / 100
    lowest = settings.truth_d + settings.truth_clearance
    heights = tuple((lowest * _STEPS).round(1).tolist())
    campaign = SimulatedCampaign(
        z0=settings.truth_z0,
        heights=heights,
        flux_heights=(heights[0],),
        d=settings.truth_d,
        days=round(settings.truth_days),
        noise=share,
        ustar_noise=share / 2,
    )
    return _outcome(campaign, settings.truth_zeta, settings.truth_seed)


@lru_cache(maxsize=16)
def _outcome(campaign: SimulatedCampaign, zeta: float, seed: int) -> Recovery:
    dataset = campaign.dataset(seed)
    all_filtered, all_records = select(dataset, Selection())
    filtered, records = select(dataset, Selection(zeta=(-zeta, zeta)), needs_ustar=True)
    fits = KINDS["free"].fit(records, 0)
    seen = Measured(dataset, all_filtered, all_records, filtered, records, fits)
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
