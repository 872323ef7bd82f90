"""What a dataset holds."""

from typing import Any

import numpy as np

from ..arrays import mean_of_present, plain
from ..dataset import EMPTY, Dataset
from ..physics.sign_of_l import signs_of_l
from ..physics.stability import stability_of
from ..selection.mast import flux_heights
from ..text import exact, written_offset
from .faults import account


def summarise(dataset: Dataset) -> dict[str, Any]:
    """A dataset's extent, mean speeds and warnings, as `windprofile inspect` prints them."""
    speeds = dataset["ws"]
    time = dataset.time
    report = dataset.report
    first_offset, last_offset = dataset.utc_offsets
    means = dict(zip(speeds.heights.tolist(), mean_of_present(speeds.values), strict=True))
    shares = dict(zip(speeds.heights.tolist(), np.isfinite(speeds.values).mean(1), strict=True))
    heights = sorted(means.keys() | _empty_heights(dataset))
    lowest_flux_height = min(flux_heights(dataset).tolist(), default=None)
    stability = stability_of(dataset, lowest_flux_height)
    wrong_signs = [str(check) for check in signs_of_l(dataset).values() if check.is_faulty]
    rest_of_report = None
    if report:
        rest_of_report = {key: part for key, part in report.items() if key != "questions"}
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
            "first_time": None if time is None else _on_clock(time[0], first_offset),
            "last_time": None if time is None else _on_clock(time[-1], last_offset),
            "stamp": None if time is None else dataset.stamp,
            "interval_s": dataset.interval,
            "heights_m": {name: levels.heights for name, levels in dataset.quantities.items()},
            "mean_speed_m_s": {exact(z): means.get(z) for z in heights},
            "availability": {exact(z): shares.get(z, 0.0) for z in heights},
            "stability_source": stability.source if stability else None,
            "doubts": [*dataset.doubts, *wrong_signs],
            "warnings": [*wrong_signs, *account.warnings(dataset), *dataset.warnings],
            "set_aside": account.report(dataset),
            "questions": report["questions"] if report else [],
            "report": rest_of_report,
        }
    )


def _empty_heights(dataset: Dataset) -> set[float]:
    """The heights at which a file has a column of speeds with nothing in it."""
    return {
        column["height"]
        for file in (dataset.report["files"] if dataset.report else [])
        for column in file["columns"]
        if column["quantity"] == "ws" and column["left_out"] == EMPTY and column["height"]
    }


def _on_clock(time: np.datetime64, minutes: int) -> str:
    """A UTC time in ISO 8601, on a clock that is so many minutes ahead of UTC."""
    zone = written_offset(minutes) if minutes else "Z"
    return f"{np.datetime_as_string(time + np.timedelta64(minutes, 'm'), unit='s')}{zone}"
