"""Sensors that share a quantity and a height. Each is kept, so that each can be checked.

While files are merged and averaged, a twin travels as a quantity of its own, under the key that
`series.twin_key` gives it.
"""

from dataclasses import replace

import numpy as np

from ...analysis.dataset import Dataset, Levels, Twin
from ...analysis.instruments.faults.examination import without_failed_twins
from ...analysis.text import exact
from ..series import is_spare, quantity_of, twin_key, twin_name


def with_twins(dataset: Dataset) -> Dataset:
    """The dataset with its twins in their own place, and any that fail left out of their means."""
    plain = {key: levels for key, levels in dataset.quantities.items() if not twin_name(key)}
    twins: list[Twin] = []
    spares: list[Twin] = []
    for key, levels in dataset.quantities.items():
        quantity, name = quantity_of(key), twin_name(key)
        if not name or quantity == "sigu":
            continue
        spreads = dataset[twin_key("sigu", name)]
        for height in levels.heights.tolist():
            # In a long table, one column serves every height.
            own = name if levels.heights.size == 1 else f"{name} at {height:g} m"
            if is_spare(key):
                spares.append(Twin(own, quantity, height, levels.at(height)))
            elif height in dataset[quantity]:
                spread = spreads.at(height) if quantity == "ws" and height in spreads else None
                twins.append(Twin(own, quantity, height, levels.at(height), spread))
    twins += _from_other_files(plain, twins)
    placed = replace(dataset, quantities=plain, twins=tuple(twins), spares=tuple(spares))
    return without_failed_twins(placed)


def _from_other_files(quantities: dict[str, Levels], twins: list[Twin]) -> list[Twin]:
    """The values at the twins' heights that came from a file with only one sensor there."""
    found = []
    for quantity, height in dict.fromkeys((twin.quantity, twin.height) for twin in twins):
        own = [twin.values for twin in twins if (twin.quantity, twin.height) == (quantity, height)]
        rest = np.where(np.isnan(own).all(axis=0), quantities[quantity].at(height), np.nan)
        if np.isfinite(rest).any():
            found.append(
                Twin(f"{quantity}_{exact(height)}m of another file", quantity, height, rest)
            )
    return found
