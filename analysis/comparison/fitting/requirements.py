"""Whether a model can run on some records, and what must be said if it does.

Most of this follows from the inputs that its function asks for.
"""

from collections.abc import Iterator

import numpy as np

from ...errors import InputError
from ...findings import Finding
from ...physics.stability import NEEDS_STABILITY
from ...physics.stability_functions import STABILITY_FUNCTIONS
from ...text import metres
from .. import findings
from ..prediction import Evaluator
from .search_space import SearchSpace

_EQUATORIAL = 5
"""Within so many degrees of the equator, f is too small to set a depth."""


def require_inputs(evaluator: Evaluator) -> None:
    """Raises an InputError that says what the model lacks, if anything."""
    model, inputs = evaluator.model, evaluator.inputs
    if model.is_for_land and evaluator.candidate.over_sea:
        raise InputError("Needs land, and the surface is stated to be the sea.")
    if model.needs_stability and evaluator.records.inverse_l is None:
        raise InputError(f"Needs stability: {NEEDS_STABILITY}.")
    names = (*model.inputs, *model.top_inputs)
    if "canopy_height" in names and evaluator.candidate.canopy_height is None:
        raise InputError("Needs the height of the trees or roofs: give a canopy height above 0.")
    estimates_zi = "zi" in names and not inputs.knows_zi
    if "f" in names or estimates_zi:
        if inputs.latitude is None:
            raise InputError("Needs the site’s latitude.")
        if abs(inputs.latitude) < _EQUATORIAL and estimates_zi:
            raise InputError(
                f"Needs a boundary-layer depth zᵢ: within {_EQUATORIAL}° of the equator "
                "0.1 u∗/f does not hold."
            )
        if abs(inputs.latitude) < _EQUATORIAL and model.needs_rotation:
            raise InputError(
                f"Needs a site more than {_EQUATORIAL}° from the equator, "
                "since its depth goes as u∗/f."
            )
    if not evaluator.candidate.derives_ustar and np.isnan(evaluator.ustar({})).all():
        raise InputError("Needs a measured u∗. Fit u∗ to the profiles instead.")


def require_heights(evaluator: Evaluator, space: SearchSpace) -> None:
    """Raises an InputError if the model holds at too few of the heights."""
    candidate, why = evaluator.candidate, evaluator.model.undefined
    if candidate.source == "reference" and candidate.reference_height not in space.heights:
        raise InputError(
            f"Needs another reference height: it is undefined at {candidate.reference_height:g} m "
            f"({why})."
        )
    fewest = 2 if candidate.derives_ustar else 1
    if evaluator.records.heights.size < fewest:
        raise InputError("Needs a measured u∗, since there is only one height.")
    if space.heights.size < fewest:
        lost = metres(evaluator.records.heights[~space.usable])
        raise InputError(f"Needs more heights: it is undefined at {lost} ({why}).")


def undefined_everywhere(evaluator: Evaluator) -> InputError:
    """The error for a fit that had no point to count, with the likely cause."""
    candidate, model, records = evaluator.candidate, evaluator.model, evaluator.records
    causes = []
    if model.uses_stability:
        causes.append("lack L")
    if model.top:
        causes.append("are above its top")
    at_reference = records.speed[records.heights == candidate.reference_height]
    if candidate.source == "reference" and not (at_reference > 0).any():
        why = f"none has wind at the reference height, {candidate.reference_height:g} m"
    elif causes and (records.speed > 0).any():
        why = f"they {' or '.join(causes)}"
    else:
        why = "they have no wind at enough heights"
    return InputError(f"Is undefined for every selected record: {why}.")


def cautions(evaluator: Evaluator) -> Iterator[Finding]:
    """What must be said of the stability that a model is given."""
    model, records = evaluator.model, evaluator.records
    if not model.uses_stability:
        return
    if records.inverse_l is None:
        yield findings.RunsAsNeutral()
    elif "psi" in model.settings:
        function = STABILITY_FUNCTIONS[evaluator.candidate.settings.psi]
        beyond = np.count_nonzero(records.heights[-1] * records.inverse_l > function.limit)
        if beyond:
            yield findings.BeyondFunction(function.name, function.limit, int(beyond))
    if records.has_estimated_l:
        yield findings.EstimatedStability()
