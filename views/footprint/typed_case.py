"""The footprint of one case, typed with no dataset."""

from collections.abc import Mapping
from typing import Any

from ..analysis.bibliography import bibtex, written_out
from ..analysis.errors import InputError
from ..analysis.footprint.case import OneCase, one_case
from ..analysis.footprint.models import MODELS
from ..analysis.footprint.options import CaseWind, FootprintOptions, SurfaceLengths, idle_options
from ..analysis.options import Options
from ..analysis.selection.options import Selection
from ..analysis.text import listed
from ..components.footprint.tables import case_inputs

OPTIONS: tuple[type[Options], ...] = (FootprintOptions, SurfaceLengths, CaseWind)


def with_model(values: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that are given. In a link `model` would be ambiguous, so it has a longer key."""
    rest = {key.replace("_", "-"): value for key, value in values.items() if value is not None}
    if "model" in rest:
        rest["footprint-model"] = rest.pop("model")
    return rest


def remarks(options: FootprintOptions) -> list[str]:
    return [f"The option {key} has no effect: {why}." for key, why in idle_options(options).items()]


def typed_case(values: Mapping[str, Any]) -> tuple[OneCase, dict[str, Any]]:
    """The case, and what `windprofile footprint --json` prints of it."""
    given = with_model(values)
    canopy = Selection.checked({"canopy-height": given.pop("canopy-height", None)}).canopy_height
    if others := [key for key in given if not any(kind.owns(key) for kind in OPTIONS)]:
        raise InputError(f"Cannot use {listed(key[:40] for key in others)} without a dataset.")
    own, lengths, wind = ({k: v for k, v in given.items() if kind.owns(k)} for kind in OPTIONS)
    options = FootprintOptions.checked(own)
    case = one_case(options, CaseWind.checked(wind), SurfaceLengths.checked(lengths), canopy)
    source = MODELS[case.model].source
    said = [
        written_out(f"The footprint was computed with the model of @{source}."),
        case_inputs({case.model: case}),
        *map(str, case.stand_ins),
        *map(str, case.doubts),
    ]
    texts = {"methods_paragraph": " ".join(said), "bibtex": bibtex([source])}
    return case, case.to_dict() | texts | {"warnings": remarks(options)}
