"""What a dataset holds."""

from typing import Any

import numpy as np

from ..arrays import mean_of_present, plain
from ..dataset import EMPTY, Dataset
from ..physics.stability import stability_of
from ..selection.mast import flux_heights
from ..text import exact, stamp, written_offset


def summarise(dataset: Dataset) -> dict[str, Any]:
    """Its extent, mean speeds and import warnings, as `windprofile inspect` prints them."""
    speeds, time, report = dataset["ws"], dataset.time, dataset.report
    means = dict(zip(speeds.heights.tolist(), mean_of_present(speeds.values), strict=True))
    shares = dict(zip(speeds.heights.tolist(), np.isfinite(speeds.values).mean(1), strict=True))
    heights = sorted(means.keys() | _empty_heights(dataset))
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
            "first_time": None if time is None else _on_clock(time[0], dataset.utc_offsets[0]),
            "last_time": None if time is None else _on_clock(time[-1], dataset.utc_offsets[1]),
            "stamp": None if time is None else dataset.stamp,
            "interval_s": dataset.interval,
            "heights_m": {name: levels.heights for name, levels in dataset.quantities.items()},
            "mean_speed_m_s": {exact(z): means.get(z) for z in heights},
            "availability": {exact(z): shares.get(z, 0.0) for z in heights},
            "stability_source": stability.source if stability else None,
            "doubts": dataset.doubts,
            "warnings": dataset.warnings,
            "questions": report["questions"] if report else [],
            "report": report and {key: part for key, part in report.items() if key != "questions"},
        }
    )


def _empty_heights(dataset: Dataset) -> set[float]:
    """Where a file has a column of speeds with nothing in it."""
    return {
        column["height"]
        for file in (dataset.report["files"] if dataset.report else [])
        for column in file["columns"]
        if column["quantity"] == "ws" and column["left_out"] == EMPTY and column["height"]
    }


def _on_clock(time: np.datetime64, minutes: int) -> str:
    """A UTC time as a clock that is so far ahead shows it, with its offset."""
    zone = written_offset(minutes) if minutes else "Z"
    return stamp(time + np.timedelta64(minutes, "m")).removesuffix("Z") + zone
