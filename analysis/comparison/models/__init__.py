"""The registry of profile models. A model is one function in `formulas.py` and one entry here.

Put a new entry last, since the colours go by this order. It may use the parameters of
`parameters.py`, or make its own with `Parameter(...)` in the entry itself.
"""

from functools import partial

from ...buildings.morphometry import METHODS
from ...buildings.terrain_classes import KINDS
from ...physics.profiles import CATEGORIES
from . import formulas, parameters, site_values
from .model import Model, Shortcut
from .parameters import D_HELD, Z0, D, Parameter

__all__ = ["DEFAULT_MODELS", "MODELS", "SEA_MODELS", "Model", "Parameter", "Shortcut", "adjustable"]

_SMOOTH_SHARED_SHAPE = Shortcut.PROPORTIONAL | Shortcut.SHARED_SHAPE | Shortcut.COMPLEX_STEPS

MODELS = {
    "log": Model(
        "Log law",
        "U = (u∗/κ) ln(z/z₀)",
        "The neutral surface layer over flat ground.",
        (Z0,),
        formulas.log_law,
        shortcuts=_SMOOTH_SHARED_SHAPE,
        surface_layer=True,
    ),
    "log-displaced": Model(
        "Displaced log law",
        "U = (u∗/κ) ln((z − d)/z₀)",
        "The log law, lifted by buildings or trees.",
        (Z0, D),
        formulas.log_law,
        shortcuts=_SMOOTH_SHARED_SHAPE,
        surface_layer=True,
    ),
    "most": Model(
        "Monin–Obukhov",
        "U = (u∗/κ)[ln((z − d)/z₀) − ψₘ((z − d)/L)]",
        "The log law with a stability correction.",
        (Z0, D_HELD),
        formulas.monin_obukhov,
        shortcuts=Shortcut.PROPORTIONAL | Shortcut.LINEAR_IN_LOG_Z0,
        source="monin1954",
        surface_layer=True,
        needs_stability=True,
    ),
    "nm": Model(
        "NM",
        "U = (u∗/κ) ln(z/z₀L), z₀L = α exp(−z/Lc) + γ",
        "A roughness length that decays exponentially with height, from Rome.",
        (parameters.NM_ALPHA, parameters.NM_LC, parameters.NM_GAMMA),
        formulas.nm,
        shortcuts=_SMOOTH_SHARED_SHAPE,
        source="rome_local",
        length_fit="linear",
    ),
    "z0-power": Model(
        "Power-law z₀",
        "U = (u∗/κ) ln(z/z₀(z)), z₀(z) = a zᵇ",
        "A roughness length that is a power of height, from Rome.",
        (parameters.POWER_A, parameters.POWER_B),
        formulas.power_law_z0,
        shortcuts=_SMOOTH_SHARED_SHAPE,
        source="rome_power",
        derived=site_values.generalised_log_law,
        length_fit="logarithmic",
    ),
    "gryning": Model(
        "Gryning",
        "U = (u∗/κ)[ln(z/z₀) + S(z/L) + (z/LMBL)(1 − z/2zᵢ)]",
        "The whole boundary layer up to its depth zᵢ, at any stability.",
        (Z0,),
        formulas.gryning,
        shortcuts=Shortcut.LINEAR_IN_LOG_Z0,
        source="gryning2007",
        base=formulas.log_law,
        top=formulas.gryning_top,
        undefined="not between z₀ and zᵢ",
    ),
    "power-law": Model(
        "Power law",
        "U = Uref (z/zref)ᵅ",
        "The wind industry’s baseline. It has no u∗.",
        (parameters.EXPONENT,),
        formulas.power_law,
        shortcuts=_SMOOTH_SHARED_SHAPE,
        has_ustar=False,
    ),
    **{
        key: Model(
            method.name,
            "U = (u∗/κ) ln((z − d)/z₀)",
            method.summary,
            (Z0, D),
            formulas.log_law,
            shortcuts=_SMOOTH_SHARED_SHAPE,
            source=method.source,
            family="buildings",
            surface_layer=True,
        )
        for key, method in METHODS.items()
    },
    "roughness-sublayer": Model(
        "Roughness sublayer",
        "U = (u∗/κ)[ln((z − d)/z₀) − ψₘ + ψ*] above H, and U(H) exp(a (z/H − 1)) below",
        "In and just above trees or buildings of height H, where the shear is below the log law’s.",
        (Z0, D, parameters.ATTENUATION),
        formulas.roughness_sublayer,
        shortcuts=Shortcut.PROPORTIONAL | Shortcut.LINEAR_IN_LOG_Z0,
        source="deridder2010",
        family="special",
        undefined="d + z₀ leaves no wind at the canopy’s top",
        surface_layer=True,
        given=site_values.canopy,
    ),
    "deaves-harris": Model(
        "Deaves–Harris",
        "U = (u∗/κ)[ln((z − d)/z₀) + 5.75η − 1.875η² − 4η³/3 + η⁴/4], η = 6f (z − d)/u∗",
        "The design profile for strong neutral winds, up to the height u∗/6f.",
        (Z0, D_HELD),
        formulas.deaves_harris,
        shortcuts=Shortcut.LINEAR_IN_LOG_Z0,
        source="deaves1978",
        family="special",
        base=formulas.log_law,
        top=formulas.deaves_harris_top,
        undefined="not between d + z₀ and u∗/6f",
        needs_rotation=True,
    ),
    "eurocode": Model(
        "Eurocode",
        "U = vb kr ln(max(z, zmin)/z₀), with vb kr = u∗/κ",
        "The design profile for storms over flat ground, up to 200 m.",
        (Z0,),
        formulas.eurocode,
        shortcuts=Shortcut.PROPORTIONAL | Shortcut.SHARED_SHAPE,
        source="eurocode",
        family="special",
        undefined="not between z₀ and the standard’s 200 m",
        derived=site_values.design_figures,
        categories=CATEGORIES,
    ),
    **{
        key: Model(
            kind.name,
            "U = (u∗/κ) ln((z − d)/z₀)",
            "The log law with the z₀ of the site’s class, which gives no d.",
            (Z0, D_HELD),
            formulas.log_law,
            shortcuts=_SMOOTH_SHARED_SHAPE,
            source=kind.source,
            family="terrain-class",
            surface_layer=True,
            given=partial(site_values.class_z0, key),
            given_by=(kind.option,),
        )
        for key, kind in KINDS.items()
    },
    "charnock": Model(
        "Charnock",
        "U = (u∗/κ)[ln(z/z₀) − ψₘ(z/L)], z₀ = a u∗²/g + 0.11 ν/u∗",
        "The surface layer over open water, whose roughness grows with the wind.",
        (parameters.CHARNOCK,),
        formulas.charnock,
        source="charnock1955",
        family="sea",
        undefined="not above z₀",
        surface_layer=True,
    ),
}

DEFAULT_MODELS = ("log", "log-displaced", "nm", "gryning")
SEA_MODELS = (*DEFAULT_MODELS, "charnock")
"""The default models where the surface is stated to be the sea."""


def adjustable() -> dict[str, Parameter]:
    """The parameters that a user can fix or free, by their names in the options."""
    return {
        f"{key}.{parameter.key}": parameter
        for key, model in MODELS.items()
        if not model.from_buildings
        for parameter in model.parameters
    }
