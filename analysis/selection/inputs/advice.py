"""What to suggest for the sign of L, and for fluxes that a mast lacks."""

from typing import NamedTuple

import numpy as np

from ...dataset import Dataset
from ...findings import Finding
from ...options import written
from ...physics.profile_method import can_estimate
from ...physics.sign_of_l import signs_of_l
from . import findings

_USEFUL_L = 0.1
"""A measured L is kept if it is in this share of the records. A rarer one describes other days."""


class Offer(NamedTuple):
    """An option's value in its text form, and the reason for it."""

    value: str
    reason: Finding


def share_with_l(dataset: Dataset) -> float:
    """The share of the records in which the file's lowest column of L has a value."""
    lengths = dataset["inverse_l"]
    return float(np.isfinite(lengths.values[0]).mean()) if lengths else 0.0


def has_useful_l(dataset: Dataset) -> bool:
    """Whether the file's own L goes before an estimated one."""
    return share_with_l(dataset) >= _USEFUL_L


def reversal_of_l(dataset: Dataset, *, at_sea: bool) -> Offer | None:
    """For `reverse-l`: the heights at which the evidence against the sign is firm."""
    checks = signs_of_l(dataset, at_sea=at_sea).values()
    firm = [check for check in checks if check.outcome == "reversed"]
    if not firm:
        return None
    return Offer(written(tuple(check.height for check in firm)), firm[0])


def estimate_of_fluxes(dataset: Dataset, *, uses_ustar: bool) -> Offer | None:
    """For `fluxes`: the estimate of just what the mast lacks and the question uses."""
    if dataset["ustar"]:
        return None
    if has_useful_l(dataset):
        return Offer("wind", findings.UstarFromWind()) if uses_ustar else None
    if can_estimate(dataset):
        return Offer("profile", findings.FluxesFromProfiles(share_with_l(dataset)))
    return None
