"""Villa Pamphili, Rome, 2005–2006: a roughness length that is a power of height."""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from ..arrays import Array
from ..comparison.models.model import Values
from ..comparison.models.site_values import generalised_log_law
from ..options import Options
from ..physics import profiles
from ..physics.constants import KAPPA
from ..statistics.lines import straight_lines
from .published import Beside, Printed, beside
from .single import records, rp_percent, speeds

HEIGHTS = np.array([10.0, 40, 60, 80, 100, 120, 140, 160, 180, 200])
MEAN_Z0 = np.array([2.841, 3.061, 1.624, 1.280, 1.092, 1.002, 0.917, 0.789, 0.761, 0.673])
"""Table 1: the mean over profiles of the z0 that each height gives, in m."""
MEAN_SPEED = np.array([1.44, 3.15, 4.35, 5.08, 5.58, 6.07, 6.41, 6.85, 7.10, 7.23])
"""Table 3, the measured row: the mean of 336 neutral profiles, read as m/s."""
ALPHA = 1.65
BETA = -2.72
Z0 = 5.30
"""Table 2: means over the profiles' own fits of κU/u∗ = α ln z + β."""
USTAR = 0.443
"""Not printed. `table_3_factor` infers it."""

_LOG_ROWS = {0.33: {10: 3.78, 40: 5.32, 200: 7.10}, 1.0: {10: 2.55, 40: 4.09, 200: 5.87}}
"""Table 3's speeds of the log law, by z0 and then by height."""
_POWER_ROW = {10: 1.16, 40: 3.69, 200: 6.63}
"""And those of the power law, by height."""

PRINTED = (
    Printed("line_a", "a of the line through the mean z₀", "", 13.37, 2, "eq. 3"),
    Printed("line_b", "b of that line", "", -0.54, 2, "eq. 3"),
    Printed("line_r2", "R² of that line", "", 0.842, 3, "eq. 3"),
    Printed("log_40", "U at 40 m, one z₀", "m/s", _LOG_ROWS[1.0][40], 2, "table 3, z₀ = 1 m"),
    Printed("log_200", "U at 200 m, one z₀", "m/s", _LOG_ROWS[1.0][200], 2, "table 3, z₀ = 1 m"),
    Printed("power_40", "U at 40 m, z₀ = a zᵇ", "m/s", _POWER_ROW[40], 2, "table 3"),
    Printed("power_200", "U at 200 m, z₀ = a zᵇ", "m/s", _POWER_ROW[200], 2, "table 3"),
    Printed("zero_height", "Height at which U is 0", "m", Z0, 2, "table 2"),
    Printed("mean_r2", "Mean R² of the single profiles’ fits", "", 0.74, 2, "table 2"),
)


class RomePowerSettings(Options):
    rome_z0: float = Field(1.0, ge=0.1, le=5, description="The log law’s one roughness length.")
    rome_a: float = Field(15.63, ge=2, le=400, description="z₀ in metres at a height of 1 m.")
    rome_b: float = Field(-0.65, ge=-2, le=0, description="The power of height: 0 is the log law.")


class LawProfile(NamedTuple):
    """A model's speed and z0 at the heights `z`. A miss is modelled less measured speed, in m/s."""

    z: Array
    speed: Array
    z0: Array
    miss_40: float
    miss_200: float
    rp_percent: float


def _models(settings: RomePowerSettings) -> dict[str, Values]:
    return {
        "log": {"z0_m": settings.rome_z0},
        "z0-power": {"a": settings.rome_a, "b": settings.rome_b},
    }


def _speeds(model: str, values: Values, z: Array) -> Array:
    return speeds(model, values, records(HEIGHTS, ustar=USTAR), z)


def laws(settings: RomePowerSettings) -> dict[str, LawProfile]:
    """The profiles of the log law and of the power law, by the model's id."""
    z = np.geomspace(5, 220, 60)
    found = {}
    for model, values in _models(settings).items():
        if model == "log":
            z0 = np.full(z.size, settings.rome_z0)
        else:
            z0 = profiles.power_length_scale(z, settings.rome_a, settings.rome_b)
        at_levels = _speeds(model, values, HEIGHTS)
        miss_at = dict(zip(HEIGHTS, at_levels - MEAN_SPEED, strict=True))
        found[model] = LawProfile(
            z=z,
            speed=_speeds(model, values, z),
            z0=z0,
            miss_40=miss_at[40],
            miss_200=miss_at[200],
            rp_percent=rp_percent(at_levels, MEAN_SPEED),
        )
    return found


def needed_z0() -> Array:
    """At each height, the one z0 with which the log law meets the measured mean speed."""
    return np.exp(profiles.log_law(HEIGHTS, 1.0) - KAPPA * MEAN_SPEED / USTAR)


def zero_height(a: float, b: float) -> float:
    """The height in m at which U is 0, because z0(z) = a z^b reaches z. It is exp(−β/α)."""
    derived = generalised_log_law({"a": a, "b": b})
    return next(value for term, value in derived.items() if term.key == "z0_m")


def table_3_factor() -> float:
    """The least-squares factor from the paper's equations to the model rows of its table 3."""
    computed = []
    printed = []
    for z0, row in _LOG_ROWS.items():
        computed += list(profiles.log_law(np.array(list(row)), z0))
        printed += list(row.values())
    computed += list(ALPHA * profiles.log_law(np.array(list(_POWER_ROW)), Z0))
    printed += list(_POWER_ROW.values())
    return float(np.dot(computed, printed) / np.dot(computed, computed))


class Means(NamedTuple):
    """What follows from table 2's means: z0 = exp(−β/α), a = exp(−β) and a = z0^α."""

    z0_from_beta: float
    a_from_beta: float
    a_from_z0: float


def table_2_routes() -> Means:
    """The power law from table 2's mean β, and from its mean z0. The two differ a little."""
    a = float(np.exp(-BETA))
    return Means(zero_height(a, 1 - ALPHA), a, Z0**ALPHA)


def _numbers(settings: RomePowerSettings) -> dict[str, float]:
    numbers = {"zero_height": zero_height(settings.rome_a, settings.rome_b)}
    models = _models(settings)
    z = np.array([40.0, 200.0])
    numbers["log_40"], numbers["log_200"] = _speeds("log", models["log"], z)
    numbers["power_40"], numbers["power_200"] = _speeds("z0-power", models["z0-power"], z)
    return numbers


def compared(settings: RomePowerSettings) -> dict[str, Beside]:
    """The paper's numbers beside ours."""
    line = straight_lines(np.log(HEIGHTS), np.log(MEAN_Z0)[:, None])
    fit = {"line_a": np.exp(line.intercept[0]), "line_b": line.slope[0], "line_r2": line.r2[0]}
    return beside(PRINTED, fit | _numbers(RomePowerSettings()), _numbers(settings))
