"""Writing the native table: `# key: value` lines, then `time,ws_10m,…`. See docs/formats.md."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...analysis.arrays import ratio
from ...analysis.dataset import Dataset
from ...analysis.text import exact
from ..quantities import QUANTITIES


def native_frame(dataset: Dataset) -> pd.DataFrame:
    """The dataset under the native table's column names, indexed by time if it has times."""
    columns = {}
    for quantity, levels in dataset.quantities.items():
        for height, values in zip(levels.heights, levels.values, strict=True):
            if quantity == "inverse_l":
                columns[f"L_{exact(height)}m"] = np.where(values == 0, np.inf, ratio(1.0, values))
            else:
                suffix = f"_{exact(height)}m" if QUANTITIES[quantity].has_height else ""
                columns[f"{quantity}{suffix}"] = values
    return pd.DataFrame(columns, index=time_index(dataset))


def time_index(dataset: Dataset) -> pd.DatetimeIndex | None:
    return None if dataset.time is None else pd.DatetimeIndex(dataset.time, tz="UTC", name="time")


def native_text(dataset: Dataset) -> str:
    """The dataset as a native table."""
    facts = {
        "name": dataset.name,
        "credit": dataset.credit,
        "description": dataset.description,
        "latitude": "" if dataset.latitude is None else exact(dataset.latitude),
        "simulated": "yes" if dataset.simulated else "",
        "stamp": "" if dataset.time is None or dataset.stamp == "start" else dataset.stamp,
        "interval": f"{exact(dataset.interval)} s" if dataset.interval else "",
    }
    frame = native_frame(dataset)
    if dataset.time is not None:
        whole_seconds = (dataset.time == dataset.time.astype("datetime64[s]")).all()
        stamps = np.datetime_as_string(dataset.time, "s" if whole_seconds else "ms", "UTC")
        frame.insert(0, "time", stamps)
    return comment_lines(facts) + frame.to_csv(index=False, lineterminator="\n")


def comment_lines(facts: Mapping[str, str]) -> str:
    """A `# key: value` line for each fact that is not empty, safe to open in a spreadsheet."""
    return "".join(f"# {key}: {_inert(text)}\n" for key, text in facts.items() if text)


def _inert(text: str) -> str:
    """One line in which no cell starts as a formula or a quotation, whatever the separator."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return re.sub(r"""([,;] ?)(?=[-=+@"'])""", r"\1'", line)
