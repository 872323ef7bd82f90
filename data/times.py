"""Time stamps from text."""

import pandas as pd

from ..analysis.arrays import Times
from ..analysis.errors import InputError
from ..analysis.text import quoted


def parse_times(column: pd.Series, warnings: list[str]) -> Times:
    """UTC times from ISO 8601; NaT where a cell is empty or is no time."""
    text = column.astype("str")
    times = pd.to_datetime(text, format="ISO8601", utc=True, errors="coerce")
    if times.isna().any():
        text = text.str.strip()
        times = pd.to_datetime(text, format="ISO8601", utc=True, errors="coerce")
    unread = text[times.isna() & text.notna()]
    if len(unread) > max(2, len(text) // 100) or (len(unread) and times.isna().all()):
        raise InputError(
            f"cannot read the time {quoted(unread.iloc[0])}. Write times as 2014-08-01T12:30:00Z."
        )
    if (
        times.notna().any()
        and not text[times.notna()].head(1).str.contains(r"Z$|:\d\d.*[+-]\d").all()
    ):
        warnings.append("The times name no zone, and are taken as UTC.")
    return times.dt.tz_localize(None).to_numpy("datetime64[ms]")
