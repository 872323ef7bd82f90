"""How the wind's climate was described, as a methods paragraph tells it. Sources are `@key`."""

from collections.abc import Iterator

from ..comparison.models import MODELS
from ..text import metres
from .jets import JET_RULES
from .options import ClimateOptions
from .result import Climate
from .rotor import Rotor
from .sonic import BesideSonic
from .veer import WEAK_WIND


def sentences(
    found: Climate, options: ClimateOptions, beside: BesideSonic | None, rotor: Rotor | None
) -> Iterator[str]:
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
            f"A profile up to {found.jets.heights[-1]:g} m counted as a low-level jet if it had "
            f"{rule.needs}{lasting} [@{rule.source}]."
        )
    if beside:
        yield (
            f"Fluxes estimated from {beside.layer} by the profile method [@bonan] were "
            f"compared with the sonic at {beside.height:g} m."
        )
    target = found.target
    if target and target.is_measured:
        yield f"The speed at {target.height:g} m was the measured one."
    elif target:
        model = MODELS[target.model]
        source = f" [@{model.source}]" if model.source else ""
        yield (
            f"Each record’s speed at {metres(target.sources)} was carried to {target.height:g} m "
            f"along the fitted shape of the model “{model.name}”{source}."
        )
        if target.check:
            yield "This was checked by leaving out the top anemometer."
    if rotor:
        yield (
            f"The rotor-equivalent speed for a diameter of {rotor.diameter:g} m was formed from "
            f"the speeds at {metres(rotor.heights)} [@iec61400]."
        )
