"""Importing ten years of 10-minute records at 10 heights, against pandas reading the same file."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from measure import Row, duration, peak_megabytes, seconds

import windprofile

HEIGHTS = range(20, 201, 20)
RECORDS = 10 * 365 * 144
# The name of each spelling, how it writes a time, and its separator and decimal mark.
SPELLINGS = (
    ("native table", "%Y-%m-%dT%H:%M:%SZ", ",", "."),
    ("day-first dates, decimal commas", "%d.%m.%Y %H:%M", ";", ","),
)


def _ten_years() -> pd.DataFrame:
    random = np.random.default_rng(0)
    columns = {f"ws_{z}m": 8 * random.weibull(2, RECORDS) for z in HEIGHTS}
    columns |= {f"wd_{z}m": random.uniform(0, 360, RECORDS) for z in HEIGHTS}
    frame = pd.DataFrame(columns, pd.date_range("2010", periods=RECORDS, freq="10min", name="time"))
    return frame.round(2).mask(random.random(frame.shape) < 0.02)


def _rows(path: Path, name: str, dates: str, separator: str, decimal: str) -> Iterator[Row]:
    # pandas is quickest on ISO 8601 when it is told so.
    dates = "ISO8601" if "T" in dates else dates
    theirs = seconds(
        lambda: pd.read_csv(
            path, sep=separator, decimal=decimal, parse_dates=["time"], date_format=dates
        ),
        3,
    )
    ours = seconds(lambda: windprofile.load(path), 3)
    work = f"Import ten years at 10 heights ({name})"
    result = f"{ours / theirs:.2f}× as long ({duration(ours)} against {duration(theirs)})"
    yield Row(work, "pandas.read_csv with its dates parsed", result, "3×", ours <= 3 * theirs)
    peak = peak_megabytes(f"import windprofile; windprofile.load({str(path)!r})")
    yield Row(f"{work}: memory", "the whole process", f"{peak:,.0f} MB", "1,500 MB", peak < 1500)


def run() -> Iterator[Row]:
    frame = _ten_years()
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "mast.csv")
        for name, dates, separator, decimal in SPELLINGS:
            frame.to_csv(path, sep=separator, decimal=decimal, date_format=dates)
            yield from _rows(path, name, dates, separator, decimal)
