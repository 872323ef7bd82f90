"""How the wind's climate was described, as a methods paragraph tells it. Sources are `@key`."""

from collections.abc import Iterator

from ..comparison.models import MODELS
from ..physics.stability_functions import StabilityFunction
from ..text import metres, percent, significant
from .jets import JET_RULES
from .options import ClimateOptions
from .result import Climate
from .sonic import BesideSonic
from .target.extrapolation import Extrapolation, SonicBasis
from .target.one_sonic import ZETA_LIMITS
from .target.rotor import Rotor
from .turbulence import LEAST_SPEED, Intensities
from .veer import WEAK_WIND


def sentences(
    found: Climate,
    options: ClimateOptions,
    beside: BesideSonic | None,
    rotor: Rotor | None,
    turbulence: Intensities | None,
) -> Iterator[str]:
    if not found.speeds.share_records:
        yield (
            "Each height’s mean speed was of all its sound values, and the shear of whole profiles."
        )
    if not found.headline.seasons.missing:
        yield "The mean of monthly means gave the twelve calendar months equal weights."
    if found.shear:
        yield (
            "The shear exponent was the least-squares slope of ln U against ln z for the mean "
            f"speeds at {metres(found.shear.heights)}."
        )
    if found.veer:
        yield (
            f"Veer was summed over neighbouring vanes at {metres(found.veer.heights)}, in records "
            f"with at least {WEAK_WIND:g} m/s at each."
        )
    if found.jets is not None:
        rule = JET_RULES[options.jet_rule]
        lasting = f", for at least {options.jet_minutes:g} min" if options.jet_minutes else ""
        yield (
            f"A profile up to {found.jets.top_height:g} m counted as a low-level jet if it had "
            f"{rule.needs}{lasting} [@{rule.source}]."
        )
    if turbulence:
        yield (
            f"The turbulence intensity was each record’s σu/U at {metres(turbulence.heights)}, "
            f"averaged over winds of at least {LEAST_SPEED:g} m/s, and in classes of 1 m/s."
        )
    if beside:
        yield (
            f"Fluxes estimated from {beside.layer} by the profile method [@bonan] were "
            f"compared with the sonic at {beside.height:g} m."
        )
    target = found.target
    if target and target.is_measured:
        yield f"The speed at {target.height:g} m was the measured one."
    elif target and target.sonic:
        yield from _from_sonic(target, target.sonic)
    elif target:
        model = MODELS[target.model]
        source = f" [@{model.source}]" if model.source else ""
        yield (
            f"Each record’s speed at {metres(target.sources)} was carried to {target.height:g} m "
            f"along the fitted shape of the model “{model.name}”{source}."
        )
        if target.stood_in:
            yield (
                f"In {percent(target.stood_in)} of the records the nearest sound anemometer stood "
                "in for a faulty one."
            )
        if target.check:
            yield "This was checked by leaving out the top anemometer."
    if rotor:
        yield (
            f"The rotor-equivalent speed for a diameter of {rotor.diameter:g} m was formed from "
            f"the speeds at {metres(rotor.heights)} [@iec61400]."
        )


def _from_sonic(target: Extrapolation, sonic: SonicBasis) -> Iterator[str]:
    surface = f"d = {significant(sonic.d, 2)} m" if sonic.d else "d = 0"
    if target.model == "charnock":
        surface = "the z₀ of @charnock1955, with his coefficient from the sonic’s own drag"
    yield (
        f"Each record’s speed at {metres(target.sources)} was carried to {target.height:g} m by "
        f"similarity theory [@monin1954], from its fluxes at {sonic.flux_height:g} m and {surface}."
    )
    if sonic.without_fluxes:
        yield (
            f"Records without fluxes ({percent(sonic.without_fluxes)}) took the others’ mean ratio "
            "of speeds."
        )


def stability_sentence(function: StabilityFunction) -> str:
    """How a speed from one sonic was corrected for stability."""
    least, most = ZETA_LIMITS
    return f"ψₘ was after @{function.source}, with z/L held within −{-least:g} to {most:g}."
