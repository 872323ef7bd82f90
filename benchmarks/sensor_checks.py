"""What the checks of the sensors add to opening a mast with twin cups and three faults."""

import tempfile
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from measure import Row, duration, seconds
from twin_mast import changed, days, logger_frame

import windprofile
from windprofile.analysis.dataset import Dataset
from windprofile.analysis.instruments.faults.examination import examination, without_failed_twins

MOST_SECONDS = 0.5
MOST_GROWTH = 1.2
LONGER = 4


def _write(path: Path, years: int) -> None:
    """Eight cups, three vanes and a thermometer."""
    frame = logger_frame(365 * years, heights=(20, 40, 60, 80), wake=0.2).drop(columns="Dir18m")
    frame = changed(frame, "Spd80mS", days(100, 180), 0)
    frame = changed(frame, "Dir58m", days(200, 300), 275)
    changed(frame, "Spd40mN", days(30, 40), lambda speed: 0.8 * speed).to_csv(path)


def _check(dataset: Dataset) -> None:
    """As on import, and then for the first view. A copy has no kept result."""
    without_failed_twins(dataset)
    examination(replace(dataset))


def _peak_per_byte(dataset: Dataset) -> float:
    tracemalloc.start()
    _check(dataset)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / sum(one.values.nbytes for one in (*dataset.quantities.values(), *dataset.twins))


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mast.csv")
        _write(path, 1)
        year, opening = windprofile.load(path), seconds(lambda: windprofile.load(path), 3)
        _write(path, LONGER)
        longer = windprofile.load(path)
    checks = seconds(lambda: _check(year))
    yield Row(
        "The checks of a year with 12 sensors",
        "importing that file",
        f"{checks / opening:.2f}× as long ({duration(checks)} against {duration(opening)})",
        duration(MOST_SECONDS),
        checks <= MOST_SECONDS,
    )
    short, long = _peak_per_byte(year), _peak_per_byte(longer)
    yield Row(
        f"Their memory for each byte of data, with {LONGER} years",
        "one year",
        f"{long / short:.2f}× ({long:.1f} bytes against {short:.1f})",
        f"{MOST_GROWTH:g}×",
        long <= MOST_GROWTH * short,
    )
