"""The buildings' sentences of the methods paragraph. Sources are named as `@key`."""

from collections.abc import Collection, Mapping

from ..footprint.models import MODELS
from ..text import listed
from .morphometry import METHODS
from .terrain_classes import ClassLength
from .wedges import Survey
from .weighting import SETTLED_M


def methods(used: Collection[str], survey: Survey | None) -> list[str]:
    """The sources of the `used` building methods, and how a survey measured its figures."""
    sentences = []
    if used:
        sources = dict.fromkeys(f"@{METHODS[key].source}" for key in used)
        sentences.append(f"Morphometric z₀ and d follow {listed(sources)}.")
    if survey is not None:
        sentences.append(_how_measured(survey))
    return sentences


def _how_measured(survey: Survey) -> str:
    sectors = len(survey.sectors)
    weighting = survey.weighting
    if weighting is None:
        return f"The buildings’ figures were measured in {sectors} wedges of {survey.radius:g} m."
    return (
        f"In each of {sectors} sectors, the buildings within {survey.radius:g} m "
        f"were weighted by the footprint [@{MODELS[weighting.model].source}] of a sensor at "
        f"{weighting.sensor_height:.3g} m, after @kent2017, and each method was repeated until "
        f"d and z₀ moved by less than {SETTLED_M:g} m."
    )


def class_methods(classes: Mapping[str, ClassLength]) -> list[str]:
    """A sentence for each terrain class that gave a z0."""
    return [f"{one.name} gave a z₀ by the table of @{one.source}." for one in classes.values()]
