"""The side panel's Compare control. It is declared here, and assets/compare-control.js draws it."""

import json
from collections.abc import Iterable

from dash import html
from dash.development.base_component import Component

from ..analysis.groups.options import LONGEST_NAME, Grouping
from ..analysis.selection.options import FILTER_KEYS
from .elements import Static, attributes

_SPLITS = {
    "month": "By month",
    "season": "By season",
    "year": "By year",
    "day-night": "Day and night",
}


def compare_section(paths: Iterable[str], default_dataset: str) -> Component:
    """An empty section, to be shown on the pages at `paths`. It has no callback."""
    declared = {
        "paths": list(paths),
        "options": [key for key, role in Grouping.roles().items() if role.told is not None],
        "filters": FILTER_KEYS,
        "splits": _SPLITS,
        "longestName": LONGEST_NAME,
        "defaultDataset": default_dataset,
    }
    described = attributes(data_declared=json.dumps(declared))
    return Static(html.Section(id="compare", hidden=True, **described))
