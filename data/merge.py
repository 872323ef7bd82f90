"""Several datasets as one."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.text import counted, quoted
from .assemble import Series, stacked


def merge(datasets: Sequence[Dataset]) -> Dataset:
    """Joins records with the same time, and appends the rest. Where two differ, the first holds."""
    if len(datasets) == 1:
        return datasets[0]
    times = [dataset.time for dataset in datasets if dataset.time is not None]
    if len(times) < len(datasets):
        timeless = next(dataset for dataset in datasets if dataset.time is None)
        raise InputError(f"{quoted(timeless.name)} has no times, so it cannot be merged.")
    latitudes = [dataset.latitude for dataset in datasets if dataset.latitude is not None]
    if latitudes and np.ptp(latitudes) > 0.5:
        raise InputError(
            f"The files are from different sites, at latitudes {min(latitudes):g}° and "
            f"{max(latitudes):g}°, so they cannot be merged."
        )
    time = np.unique(np.concatenate(times))
    series: Series = defaultdict(dict)
    conflicts = 0
    for dataset, own in zip(datasets, times, strict=True):
        rows = np.searchsorted(time, own)
        for quantity, levels in dataset.quantities.items():
            for height, new in zip(levels.heights.tolist(), levels.values, strict=True):
                merged = series[quantity].setdefault(height, np.full(time.size, np.nan))
                old = merged[rows]
                conflicts += int((np.abs(old - new) > 0).sum())
                merged[rows] = np.where(np.isnan(old), new, old)
    warnings = [f"{d.name}: {warning}" for d in datasets for warning in d.warnings]
    if conflicts:
        warnings.append(
            f"The files differ in {counted(conflicts, 'value')}; the first file’s hold."
        )

    def joined(texts: list[str], between: str) -> str:
        return between.join(dict.fromkeys(filter(None, texts)))

    names = list(dict.fromkeys(dataset.name for dataset in datasets))
    return Dataset(
        time,
        stacked(series),
        name=" + ".join(names) if len(names) < 3 else f"{names[0]} and {len(names) - 1} more",
        latitude=latitudes[0] if latitudes else None,
        credit=joined([dataset.credit for dataset in datasets], " "),
        description=joined([dataset.description for dataset in datasets], " "),
        simulated=any(dataset.simulated for dataset in datasets),
        format=joined([dataset.format for dataset in datasets], " + "),
        warnings=tuple(warnings),
    )
