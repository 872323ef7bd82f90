"""Roughly how much time and memory a comparison takes, if the filters keep every record."""

from ..dataset import Dataset
from ..selection.options import Selection
from .fitting.fit import route_for
from .options import CompareOptions

_SERIES_AS_HEIGHTS = 3
"""A record's other series, such as u∗ and its direction, weigh as much as this many heights."""

# For each point of each model, and what the general route of fitting adds to that.
_SECONDS = 4e-8
_GENERAL_SECONDS = 2e-6
# For each point, however many models there are.
_BYTES = 30
_GENERAL_BYTES = 20
_BASE_BYTES = 3e7


def _general_fits(dataset: Dataset, selection: Selection, options: CompareOptions) -> int:
    """How many of the chosen models have no quick route."""
    has_ustar = bool(dataset["ustar"]) and selection.fluxes == "measured"
    routes = [
        route_for(
            model,
            options.source(key, has_ustar=has_ustar),
            options.free_parameters(key),
            has_gaps=selection.allow_gaps,
        )
        for key, model in options.chosen.items()
        if options.free_parameters(key) and not model.from_buildings
    ]
    return routes.count("general")


def _points(dataset: Dataset, selection: Selection) -> int:
    heights = len(selection.heights) or dataset["ws"].heights.size
    return len(dataset) * (heights + _SERIES_AS_HEIGHTS)


def expected_seconds(dataset: Dataset, selection: Selection, options: CompareOptions) -> float:
    general = _general_fits(dataset, selection, options)
    each = _SECONDS * len(options.models) + _GENERAL_SECONDS * general
    return _points(dataset, selection) * each


def expected_bytes(dataset: Dataset, selection: Selection, options: CompareOptions) -> float:
    """Beyond the dataset's own."""
    each = _BYTES + _GENERAL_BYTES if _general_fits(dataset, selection, options) else _BYTES
    return _BASE_BYTES + _points(dataset, selection) * each
