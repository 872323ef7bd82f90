"""What gives cause to doubt a survey of buildings, and its methods in words."""

import math
from collections.abc import Collection, Iterator, Mapping

from ..footprint.models import MODELS
from ..text import counted, listed, percent
from ..trust import Reason
from .morphometry import METHODS, Buildings
from .terrain_classes import ClassLength
from .wedges import Survey
from .weighting import LEADING, MOSTLY, SETTLED_M

_LEAST_COVERAGE = 0.8


def reasons(survey: Survey, choices: Buildings) -> Iterator[Reason]:
    coverage, count = survey.whole.coverage, len(survey.sectors)
    if survey.weighting is None:
        if coverage < _LEAST_COVERAGE:
            text = (
                f"The file of buildings covers {percent(coverage)} of the circle around the site."
            )
            yield Reason("fair", text, "Use a radius that fits it", {"radius": None})
        return
    if coverage < MOSTLY:
        yield Reason(
            "poor" if coverage < MOSTLY / 2 else "fair",
            f"Only {percent(coverage)} of the footprint lies on the map of buildings.",
            "Give buildings, and a radius, that reach farther upwind",
        )
    built = [wedge for wedge in survey.sectors if wedge.plan_density != 0]
    if lost := sum(math.isnan(wedge.roughness(LEADING, choices).z0) for wedge in built):
        reason = next(w.flags[0] for w in built if math.isnan(w.roughness(LEADING, choices).z0))
        yield Reason(
            "poor" if 2 * lost > count else "fair",
            f"Weighting by the footprint fails in {lost} of {counted(count, 'sector')}. {reason}",
            "Weight by area",
            {"weighting": None},
        )


def methods(used: Collection[str], survey: Survey | None) -> list[str]:
    """Of the building methods that gave an answer."""
    sources = dict.fromkeys(f"@{METHODS[key].source}" for key in used)
    said = [f"Morphometric z₀ and d follow {listed(sources)}."] if sources else []
    if survey and survey.weighting:
        height, model = survey.weighting
        said.append(
            f"In each of {len(survey.sectors)} sectors, the buildings within {survey.radius:g} m "
            f"were weighted by the footprint [@{MODELS[model].source}] of a sensor at "
            f"{height:.3g} m, after @kent2017, and each method was repeated until d and z₀ moved "
            f"by less than {SETTLED_M:g} m."
        )
    elif survey:
        said.append(
            f"The buildings’ figures were measured in {len(survey.sectors)} wedges of "
            f"{survey.radius:g} m."
        )
    return said


def class_methods(classes: Mapping[str, ClassLength]) -> list[str]:
    return [f"{one.name} gave a z₀ by the table of @{one.source}." for one in classes.values()]
