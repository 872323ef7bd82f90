"""What a dataset holds."""

from typing import Any

import numpy as np

from .arrays import mean_of_present, plain
from .dataset import Dataset
from .mast import flux_heights
from .stability import stability_of
from .text import exact, stamp


def summarise(dataset: Dataset) -> dict[str, Any]:
    """Its extent, mean speeds and import warnings, as `windprofile inspect` prints them."""
    speeds, time = dataset["ws"], dataset.time
    heights = [exact(height) for height in speeds.heights]
    stability = stability_of(dataset, next(iter(flux_heights(dataset).tolist()), None))
    return plain(
        {
            "format": dataset.format,
            "name": dataset.name,
            "credit": dataset.credit,
            "description": dataset.description,
            "simulated": dataset.simulated,
            "latitude": dataset.latitude,
            "hash": dataset.content_hash,
            "records": len(dataset),
            "first_time": None if time is None else stamp(time[0]),
            "last_time": None if time is None else stamp(time[-1]),
            "heights_m": {name: levels.heights for name, levels in dataset.quantities.items()},
            "mean_speed_m_s": dict(zip(heights, mean_of_present(speeds.values), strict=True)),
            "availability": dict(zip(heights, np.isfinite(speeds.values).mean(1), strict=True)),
            "stability_source": stability.source if stability else None,
            "warnings": dataset.warnings,
        }
    )
