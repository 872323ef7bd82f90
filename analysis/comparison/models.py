"""The registry of profile models. A model is U = (u∗/κ)(shape + correction)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from ..arrays import Array
from ..buildings.morphometry import METHODS
from ..buildings.terrain_classes import KINDS, class_lengths
from ..errors import InputError
from ..physics import profiles
from ..physics.stability import NEEDS_STABILITY
from ..selection.records import Records
from . import corrections, parameters
from .corrections import Correction, ModelSettings, Values
from .parameters import ATTENUATION, CANOPY, Parameter, Term

__all__ = ["ADJUSTABLE", "DEFAULT_MODELS", "MODELS", "Model", "ModelSettings", "Values"]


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
    given: Callable[[Array, ModelSettings, float | None], dict[Term, float]] = lambda *site: {}
    """From the heights, the settings and the canopy's height: the values that the site supplies.

    A parameter among them is not fitted, and has no value if it is NaN. It may raise InputError.
    """
    category: Callable[[Mapping[str, float]], profiles.Category | None] = lambda values: None
    undefined: str = "not above d + z₀"
    """What a height is, at which the model has no value."""
    settings: tuple[str, ...] = ()
    """The options of its own that it reads, by their keys."""
    uses_stability: bool = False
    surface_layer: bool = False
    """Whether it claims to hold in the surface layer only."""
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


def _sublayer_shape(z: Array, p: Values) -> Array:
    height, d = p[CANOPY.key], p["d_m"]
    above = np.maximum(z, height)
    shape = profiles.log_law(above, p["z0_m"], d) + profiles.sublayer_psi(above - d, 2 * height - d)
    return np.where(np.asarray(d).real < height, shape, np.nan) * corrections.inside_canopy(z, p)


def _canopy(heights: Array, settings: ModelSettings, height: float | None) -> dict[Term, float]:
    """The attenuation is fitted where a height can show it, and else follows from λf if given."""
    if not height:
        raise InputError("Needs the height of the trees or roofs: give a canopy height above 0.")
    if heights[-1] < height:
        raise InputError(f"Needs a height at or above the canopy’s top, {height:g} m.")
    if heights[0] < height:
        return {CANOPY: height}
    attenuation = profiles.cube_attenuation(settings.frontal_density or math.nan)
    return {CANOPY: height, ATTENUATION.term: attenuation}


def _class_length(
    key: str, heights: Array, settings: ModelSettings, height: float | None
) -> dict[Term, float]:
    if (chosen := class_lengths(settings).get(key)) is None:
        raise InputError(f"Needs the site’s class: give {KINDS[key].option}.")
    return {parameters.Z0.term: chosen.z0}


def _design_figures(values: Mapping[str, float]) -> dict[Term, float]:
    z0 = values["z0_m"]
    return {
        parameters.TERRAIN_FACTOR: profiles.terrain_factor(z0),
        parameters.LEAST_HEIGHT: float(profiles.least_height(z0)),
    }


MODELS = {
    "log": Model(
        "Log law",
        "U = (u∗/κ) ln(z/z₀)",
        "The neutral surface layer over flat ground.",
        (parameters.Z0,),
        _log_shape,
        surface_layer=True,
    ),
    "log-displaced": Model(
        "Displaced log law",
        "U = (u∗/κ) ln((z − d)/z₀)",
        "The log law, lifted by buildings or trees.",
        (parameters.Z0, parameters.D),
        _log_shape,
        surface_layer=True,
    ),
    "most": Model(
        "Monin–Obukhov",
        "U = (u∗/κ)[ln((z − d)/z₀) − ψₘ((z − d)/L)]",
        "The log law with a stability correction.",
        (parameters.Z0, parameters.D_HELD),
        _log_shape,
        correction=corrections.most_correction,
        needs=lambda records, settings: (
            f"Needs stability: {NEEDS_STABILITY}." if records.inverse_l is None else ""
        ),
        cautions=corrections.most_cautions,
        settings=("psi",),
        uses_stability=True,
        surface_layer=True,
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
        correction=corrections.gryning_correction,
        ceiling=corrections.gryning_depth,
        needs=corrections.gryning_needs,
        cautions=corrections.neutral_caution,
        undefined="not between z₀ and zᵢ",
        settings=("gryning-b", "gryning-full", "zi", "latitude"),
        uses_stability=True,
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
            surface_layer=True,
            from_buildings=True,
            source=method.source,
        )
        for key, method in METHODS.items()
    },
    "roughness-sublayer": Model(
        "Roughness sublayer",
        "U = (u∗/κ)[ln((z − d)/z₀) − ψₘ + ψ*] above H, and U(H) exp(a (z/H − 1)) below",
        "In and just above trees or buildings of height H, where the shear is below the log law’s.",
        (parameters.Z0, parameters.D, ATTENUATION),
        _sublayer_shape,
        correction=corrections.sublayer_correction,
        cautions=corrections.most_cautions,
        given=_canopy,
        undefined="d + z₀ leaves no wind at the canopy’s top",
        settings=("psi",),
        uses_stability=True,
        surface_layer=True,
        source="deridder2010",
    ),
    "deaves-harris": Model(
        "Deaves–Harris",
        "U = (u∗/κ)[ln((z − d)/z₀) + 5.75η − 1.875η² − 4η³/3 + η⁴/4], η = 6f (z − d)/u∗",
        "The design profile for strong neutral winds, up to the height u∗/6f.",
        (parameters.Z0, parameters.D_HELD),
        _log_shape,
        correction=corrections.deaves_harris_correction,
        ceiling=corrections.deaves_harris_depth,
        needs=corrections.deaves_harris_needs,
        undefined="not between d + z₀ and u∗/6f",
        settings=("latitude",),
        source="deaves1978",
    ),
    "eurocode": Model(
        "Eurocode",
        "U = vb kr ln(max(z, zmin)/z₀), with vb kr = u∗/κ",
        "The design profile for storms over flat ground, up to 200 m.",
        (parameters.Z0,),
        lambda z, p: profiles.eurocode(z, p["z0_m"]),
        derived=_design_figures,
        category=lambda values: profiles.nearest_category(values["z0_m"]),
        undefined="not between z₀ and the standard’s 200 m",
        source="eurocode",
    ),
    **{
        key: Model(
            kind.name,
            "U = (u∗/κ) ln((z − d)/z₀)",
            "The log law with the z₀ of the site’s class, which gives no d.",
            (parameters.Z0, parameters.D_HELD),
            _log_shape,
            given=partial(_class_length, key),
            settings=(kind.option,),
            surface_layer=True,
            source=kind.source,
        )
        for key, kind in KINDS.items()
    },
}
"""Colours go by this order, so a new model comes last."""

DEFAULT_MODELS = ("log", "log-displaced", "nm", "gryning")

ADJUSTABLE = {
    f"{key}.{parameter.key}": parameter
    for key, model in MODELS.items()
    if not model.from_buildings
    for parameter in model.parameters
}
"""The parameters that can be fitted or fixed, by their names in the options."""
