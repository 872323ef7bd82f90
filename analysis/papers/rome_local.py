"""Villa Pamphili, Rome, 2005–2006: the local length scale of the NM model, and five rivals."""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from ..arrays import Array
from ..buildings.morphometry import SITES, roughness
from ..comparison.models import MODELS
from ..comparison.models.model import Values
from ..comparison.prediction import UstarSource
from ..options import Options
from .published import Beside, Printed, beside
from .rome_power import HEIGHTS, MEAN_SPEED
from .single import neutral_shear, records, rp_percent, speeds

USTAR = 0.49
"""The mean of the 36 profiles, in m/s (section 3.1)."""
BUILDINGS = SITES["Rome"]
TEXT_Z0_FACTOR = 0.033
"""GO99's z0/H according to the text of section 4."""

_WITH_MEASURED_USTAR = ("NM", "CC02_zref")
_SODAR_HEIGHTS = HEIGHTS[1:]
_SODAR_SPEED = MEAN_SPEED[1:]
"""The mean profile without its 10 m, which lies below every rival's d."""
_NM_CURVE_START = 2.0
"""In m. It stands in for the z0 that NM lacks, just above which a curve begins."""


class Entry(NamedTuple):
    """A column of tables 1 (the 36 fitted profiles) and 2 (143 others). NM has no z0 or d."""

    model: str
    z0: float
    d: float
    rp: float
    r2: float
    test_rp: float
    test_r2: float
    test_slope: float


ENTRIES = {
    "NM": Entry("nm", np.nan, np.nan, 5.6, 0.98, 7.5, 0.97, 0.91),
    "KR04": Entry("kastner-klein-rotach", 1.10, 16.9, 29.3, 0.74, 14.3, 0.93, 0.56),
    "MGH98": Entry("macdonald", 0.53, 15.1, 10.3, 0.34, 9.3, 0.93, 0.54),
    "GO99": Entry("grimmond-oke", 1.80, 12.6, 28.9, 0.78, 20.9, 0.94, 0.52),
    "CC02_zref": Entry("log-displaced", 0.40, 30.9, 5.6, 0.92, 6.1, 0.92, 0.77),
    "CC02_SL": Entry("log-displaced", 0.29, 32.6, 5.5, 0.91, 9.4, 0.92, 0.81),
}
_FROM_BUILDINGS = {k: entry for k, entry in ENTRIES.items() if MODELS[entry.model].from_buildings}

PRINTED = (
    Printed("peak_height", "Height of NM’s greatest φₘ", "m", 130, 0, "section 4, “about”"),
    Printed("lc_over_h", "Lc/H", "", 3.5, 1, "section 3.2"),
    *(
        Printed(f"{entry.model}_{key}", f"{symbol} of {name}", "m", value, places, "table 1")
        for name, entry in _FROM_BUILDINGS.items()
        for key, symbol, value, places in (("z0", "z₀", entry.z0, 2), ("d", "d", entry.d, 1))
    ),
    Printed("rp", "NM’s error RP", "%", ENTRIES["NM"].rp, 1, "table 1"),
)


class RomeLocalSettings(Options):
    rome_alpha: float = Field(
        3.247, ge=0, le=8, description="How much the length at the ground exceeds γ."
    )
    rome_lc: float = Field(62.5, ge=10, le=110, description="The height over which it decays.")
    rome_gamma: float = Field(0.345, ge=0.05, le=2, description="What is left of it far above.")

    @property
    def nm(self) -> Values:
        """The sliders, as the NM model's parameters."""
        return {"alpha_m": self.rome_alpha, "lc_m": self.rome_lc, "gamma_m": self.rome_gamma}


class Profile(NamedTuple):
    """A model's speed (m/s) and φm at the heights `z`.

    `rp_percent` is its error against the companion paper's mean profile, from 40 m up.
    """

    z: Array
    speed: Array
    phi: Array
    rp_percent: float


def _values(entry: Entry, settings: RomeLocalSettings) -> Values:
    if entry.model == "nm":
        return settings.nm
    found = roughness(entry.model, BUILDINGS) if MODELS[entry.model].from_buildings else entry
    return {"z0_m": found.z0, "d_m": found.d}


def model_profiles(settings: RomeLocalSettings) -> dict[str, Profile]:
    """The profile of each of the six models, by its name in the paper.

    The paper's 36 profiles are not printed, so the site's other mean profile stands in.
    As in the paper, the building methods fit their u∗ to it. So does CC02_SL here, since the
    layer's mean u∗ is not printed. The other two take the measured one.
    """
    record = records(HEIGHTS, MEAN_SPEED, ustar=USTAR)
    found = {}
    for name, entry in ENTRIES.items():
        values = _values(entry, settings)
        source: UstarSource = "measured" if name in _WITH_MEASURED_USTAR else "fitted"
        start = 1.02 * values.get("z0_m", _NM_CURVE_START)
        z = values.get("d_m", 0) + np.geomspace(start, 220, 50)
        # One call for both sets of heights, so that u∗ is fitted once.
        both = speeds(entry.model, values, record, np.append(z, _SODAR_HEIGHTS), source)
        curve, at_sodar = np.split(both, [z.size])
        phi = neutral_shear(entry.model, values, z)
        found[name] = Profile(z, curve, phi, rp_percent(at_sodar, _SODAR_SPEED))
    return found


def shear_peak(settings: RomeLocalSettings) -> tuple[float, float]:
    """The height of NM's greatest φm, to 0.1 m, and that φm. With α = 0 there is no peak."""
    z = np.arange(1, 10_000) / 10
    phi = np.nan_to_num(neutral_shear("nm", settings.nm, z))
    height = z[phi.argmax()] if settings.rome_alpha else np.nan
    return height, phi.max()


def text_z0() -> float:
    """GO99's z0 in m, with the factor that the text gives."""
    return roughness("grimmond-oke", BUILDINGS.model_copy(update={"z0_factor": TEXT_Z0_FACTOR})).z0


def _numbers(settings: RomeLocalSettings) -> dict[str, float]:
    assert BUILDINGS.mean_height is not None
    peak_height, _ = shear_peak(settings)
    return {"peak_height": peak_height, "lc_over_h": settings.rome_lc / BUILDINGS.mean_height}


def compared(settings: RomeLocalSettings) -> dict[str, Beside]:
    """The paper's numbers beside ours."""
    recomputed = _numbers(RomeLocalSettings())
    for entry in _FROM_BUILDINGS.values():
        found = roughness(entry.model, BUILDINGS)
        recomputed |= {f"{entry.model}_z0": found.z0, f"{entry.model}_d": found.d}
    return beside(PRINTED, recomputed, _numbers(settings))
