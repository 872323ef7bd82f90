"""The data without the values of faulty sensors, and the list of what was set aside."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...analysis.arrays import Index, Mask
from ...analysis.dataset import Dataset
from ...analysis.instruments.faults import screening
from ...analysis.instruments.faults.examination import examination
from ...analysis.instruments.faults.spells import runs_of
from ...analysis.selection.faults import Channel
from ...analysis.selection.options import Cleaning
from ...analysis.text import counted
from ...components.export.numbers import inert
from ..frame.record_tables import whose


def cleaned_copy(dataset: Dataset, wanted: Cleaning) -> Dataset:
    """A dataset of its own, without every fault that the user has not chosen to keep."""
    result = screening.sifted(dataset, wanted.model_copy(update={"clean": True}))
    if result is None:
        return dataset
    count = sum(
        int((np.isfinite(raw) & ~result.used(one)).sum()) for one, raw in result.raw.items()
    )
    said = f"Cleaned: {counted(count, 'value')} of faulty sensors set aside."
    return replace(
        result.dataset,
        description=f"{dataset.description} {said}".strip(),
        twins=(),
        set_aside=None,
    )


def set_aside_frame(dataset: Dataset, wanted: Cleaning) -> pd.DataFrame:
    """A row for each sensor and period that `cleaned_copy` leaves out."""
    result = screening.sifted(dataset, wanted.model_copy(update={"clean": True}))
    columns = ["column", "quantity", "height_m", "first", "last", "values", "reason", "sector_deg"]
    if result is None or dataset.time is None:
        return pd.DataFrame(columns=columns)
    stamps = pd.DatetimeIndex(dataset.time)
    numbers = np.arange(len(dataset))
    rows = []

    def add(sensor: Channel, out: Mask, span: slice | Index, reason: str, sector: str = "") -> None:
        inside = numbers[span][out[span] & np.isfinite(result.raw[sensor][span])]
        if inside.size:
            period = stamps[inside[0]], stamps[inside[-1]]
            place = inert(sensor.name), sensor.quantity, sensor.height
            rows.append([*place, *period, inside.size, reason, sector])

    found, everything = examination(dataset), slice(0, len(dataset))
    for fault in found.faults:
        for sensor in (one for one in fault.channels if one in result.faulty):
            add(sensor, result.faulty[sensor], fault.rows, fault.state)
    for sensor, marked in result.by_hand.items():
        for span in map(slice, *runs_of(marked)):
            add(sensor, marked, span, "marked by hand")
    for wake, shaded in result.in_wake.items():
        add(wake.channel, shaded, everything, "in the mast’s wake", wake.sector.label)
    return pd.DataFrame(rows, columns=columns).sort_values("first", kind="stable")


def set_aside_text(dataset: Dataset, wanted: Cleaning) -> str:
    frame = set_aside_frame(dataset, wanted)
    table = frame.to_csv(index=False, lineterminator="\n", date_format="%Y-%m-%dT%H:%M:%SZ")
    return whose(dataset) + table
