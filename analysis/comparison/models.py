"""The registry of profile models. A model is U = (u∗/κ)(shape + correction)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ..arrays import Array, Number
from ..buildings.morphometry import METHODS, Buildings
from ..options import one_of
from ..physics import profiles
from ..physics.fluxes import coriolis_parameter
from ..physics.stability import NEEDS_STABILITY
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..selection.records import Records
from ..text import counted
from . import parameters
from .parameters import Parameter, Term

Values = Mapping[str, Number]
Correction = Callable[[Values, Array], Array]
"""From parameter values and each record's u∗, to height × record."""


class ModelSettings(Buildings):
    """What the models need beyond the records and their own parameters."""

    psi: Annotated[str, one_of(STABILITY_FUNCTIONS)] = Field(
        "dyer", description="The stability function ψₘ of the Monin–Obukhov model."
    )
    gryning_b: float = Field(
        4.7, ge=0, le=100, description="b in Gryning’s stable term; the paper gives no value."
    )
    gryning_full: bool = Field(
        False, description="Keep the unstable z/zᵢ term that Gryning’s paper drops."
    )
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = Field(
        None, description="Latitude in degrees, in place of the dataset’s."
    )
    zi: Annotated[float, Field(ge=1, le=20_000)] | None = Field(
        None, description="Boundary-layer depth zᵢ in m. By default measured, or else 0.1 u∗/f."
    )


@dataclass(frozen=True)
class Model:
    """One way to describe a wind profile.

    `shape` is the part that all records share, and the model is undefined where it is not
    positive. It must accept complex parameters, which give the fit its derivatives.
    """

    name: str
    equation: str
    summary: str
    parameters: tuple[Parameter, ...]
    shape: Callable[[Array, Values], Array]
    correction: Callable[[Array, Records, ModelSettings], Correction] | None = None
    """Prepares the part that differs between records. It must be linear in ln z0."""
    ceiling: Callable[[Array, Records, ModelSettings], Array] | None = None
    """From u∗, the height at which the model ends."""
    needs: Callable[[Records, ModelSettings], str] = lambda records, settings: ""
    """What the model lacks to run at all, if anything."""
    cautions: Callable[[Records, ModelSettings], list[str]] = lambda records, settings: []
    derived: Callable[[Mapping[str, float]], dict[Term, float]] = lambda values: {}
    length_fit: Literal["linear", "logarithmic"] | None = None
    """How its paper fitted it to the mean z0L(z), if it did."""
    has_ustar: bool = True
    from_buildings: bool = False
    source: str = ""
    """Its key in the bibliography. A textbook formula has none."""


def _log_shape(z: Array, p: Values) -> Array:
    return profiles.log_law(z, p["z0_m"], p.get("d_m", 0.0))


def _nm_shape(z: Array, p: Values) -> Array:
    z0 = profiles.local_length_scale(z, p["alpha_m"], p["lc_m"], p["gamma_m"])
    return profiles.log_law(z, z0)


def _generalised_log_law(values: Mapping[str, float]) -> dict[Term, float]:
    alpha, beta = 1 - values["b"], -math.log(values["a"])
    z0 = math.exp(-beta / alpha) if alpha > 0 and abs(beta / alpha) < 700 else math.nan
    return {parameters.LOG_SLOPE: alpha, parameters.LOG_OFFSET: beta, parameters.Z0.term: z0}


def _inverse_l(records: Records) -> Array:
    return np.zeros(len(records)) if records.inverse_l is None else records.inverse_l


def _most_correction(z: Array, records: Records, settings: ModelSettings) -> Correction:
    psi, inverse_l = STABILITY_FUNCTIONS[settings.psi].psi, _inverse_l(records)
    latest: dict[float, Array] = {}

    def correction(p: Values, ustar: Array) -> Array:
        d = float(p["d_m"])
        if d not in latest:
            latest.clear()
            latest[d] = -psi((z - d) * inverse_l)
        return latest[d]

    return correction


def _most_cautions(records: Records, settings: ModelSettings) -> list[str]:
    function = STABILITY_FUNCTIONS[settings.psi]
    beyond = int((records.heights[-1] * _inverse_l(records) > function.limit).sum())
    message = (
        f"{function.name}’s function holds up to z/L = {function.limit:g}, "
        f"which the top height exceeds in {counted(beyond, 'record')}."
    )
    return [message] if beyond else []


def _latitude(records: Records, settings: ModelSettings) -> float | None:
    return records.latitude if settings.latitude is None else settings.latitude


def _coriolis(records: Records, settings: ModelSettings) -> float:
    # 1/L_MBL tends to 0 with f; the floor keeps that limit at the equator itself.
    return max(coriolis_parameter(_latitude(records, settings) or 0.0), 1e-15)


def _depth(ustar: Array, records: Records, settings: ModelSettings) -> Array:
    if settings.zi is not None:
        return np.full(len(records), settings.zi)
    if records.zi is not None:
        return records.zi
    return profiles.boundary_layer_depth(ustar, _coriolis(records, settings))


def _gryning_correction(z: Array, records: Records, settings: ModelSettings) -> Correction:
    """S + (z/L_MBL)(1 − z/(2 zi)), with S = b (z/L)(1 − z/(2 zi)) if stable and −ψ if not."""
    inverse_l, coriolis = _inverse_l(records), _coriolis(records, settings)
    stable = settings.gryning_b * np.maximum(inverse_l, 0)
    unstable = np.flatnonzero(inverse_l < 0)
    psi = np.zeros((len(z), len(records)))
    psi[:, unstable] = profiles.gryning_psi(z * inverse_l[unstable])
    dropped = profiles.gryning_dropped_factor(z * inverse_l) if settings.gryning_full else None

    def correction(p: Values, ustar: Array) -> Array:
        zi = _depth(ustar, records, settings)
        middle = profiles.inverse_middle_length(ustar, p["z0_m"], inverse_l, coriolis)
        total = (stable + middle) * profiles.tapered_height(z, zi) - psi
        return total if dropped is None else total + np.minimum(z / zi, 1) * dropped

    return correction


def _gryning_needs(records: Records, settings: ModelSettings) -> str:
    latitude = _latitude(records, settings)
    if latitude is None:
        return "Needs the site’s latitude."
    if abs(latitude) < 5 and records.zi is None and settings.zi is None:
        return "Needs a boundary-layer depth zᵢ: within 5° of the equator 0.1 u∗/f does not hold."
    return ""


def _gryning_cautions(records: Records, settings: ModelSettings) -> list[str]:
    neutral = "Runs as neutral: the dataset has no stability information."
    return [neutral] if records.inverse_l is None else []


MODELS = {
    "log": Model(
        "Log law",
        "U = (u∗/κ) ln(z/z₀)",
        "The neutral surface layer over flat ground.",
        (parameters.Z0,),
        _log_shape,
    ),
    "log-displaced": Model(
        "Displaced log law",
        "U = (u∗/κ) ln((z − d)/z₀)",
        "The log law, lifted by buildings or trees.",
        (parameters.Z0, parameters.D),
        _log_shape,
    ),
    "most": Model(
        "Monin–Obukhov",
        "U = (u∗/κ)[ln((z − d)/z₀) − ψₘ((z − d)/L)]",
        "The log law with a stability correction.",
        (parameters.Z0, parameters.D_HELD),
        _log_shape,
        correction=_most_correction,
        needs=lambda records, settings: (
            f"Needs stability: {NEEDS_STABILITY}." if records.inverse_l is None else ""
        ),
        cautions=_most_cautions,
        source="monin1954",
    ),
    "nm": Model(
        "NM",
        "U = (u∗/κ) ln(z/z₀L), z₀L = α exp(−z/Lc) + γ",
        "A roughness length that decays exponentially with height, from Rome.",
        (parameters.NM_ALPHA, parameters.NM_LC, parameters.NM_GAMMA),
        _nm_shape,
        length_fit="linear",
        source="rome_local",
    ),
    "z0-power": Model(
        "Power-law z₀",
        "U = (u∗/κ) ln(z/z₀(z)), z₀(z) = a zᵇ",
        "A roughness length that is a power of height, from Rome.",
        (parameters.POWER_A, parameters.POWER_B),
        lambda z, p: profiles.log_law(z, profiles.power_length_scale(z, p["a"], p["b"])),
        derived=_generalised_log_law,
        length_fit="logarithmic",
        source="rome_power",
    ),
    "gryning": Model(
        "Gryning",
        "U = (u∗/κ)[ln(z/z₀) + S(z/L) + (z/LMBL)(1 − z/2zᵢ)]",
        "The whole boundary layer up to its depth zᵢ, at any stability.",
        (parameters.Z0,),
        _log_shape,
        correction=_gryning_correction,
        ceiling=_depth,
        needs=_gryning_needs,
        cautions=_gryning_cautions,
        source="gryning2007",
    ),
    "power-law": Model(
        "Power law",
        "U = Uref (z/zref)ᵅ",
        "The wind industry’s baseline. It has no u∗.",
        (parameters.EXPONENT,),
        lambda z, p: z ** p["alpha"],
        has_ustar=False,
    ),
    **{
        key: Model(
            method.name,
            "U = (u∗/κ) ln((z − d)/z₀)",
            method.summary,
            (parameters.Z0, parameters.D),
            _log_shape,
            from_buildings=True,
            source=method.source,
        )
        for key, method in METHODS.items()
    },
}

DEFAULT_MODELS = ("log", "log-displaced", "nm", "gryning")

ADJUSTABLE = {
    f"{key}.{parameter.key}": parameter
    for key, model in MODELS.items()
    if not model.from_buildings
    for parameter in model.parameters
}
"""The parameters that can be fitted or fixed, by their names in the options."""
