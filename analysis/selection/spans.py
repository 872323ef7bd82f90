"""Periods of time and arcs of direction or of the day, as options read them from text."""

import re
from bisect import bisect_left
from datetime import UTC, date, datetime, timedelta
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from ..arrays import Mask, Times
from ..options import Several
from ..physics.directions import Arc

_MIDNIGHT = datetime.min.time()


class Period(NamedTuple):
    """[start, end) in UTC."""

    start: datetime
    end: datetime

    def __str__(self) -> str:
        return f"{self.start.isoformat()}/{self.end.isoformat()}"

    @classmethod
    def between(cls, start: np.datetime64, end: np.datetime64) -> "Period":
        return cls(*np.array([start, end], "datetime64[ms]").tolist())

    def overlaps(self, other: "Period") -> bool:
        return self.start < other.end and other.start < self.end

    def holds(self, time: Times) -> Mask:
        return (time >= np.datetime64(self.start)) & (time < np.datetime64(self.end))

    def among(self, time: Times) -> slice:
        """Those of rising times that it holds."""
        # np.searchsorted would first convert every time to the unit of the period's ends.
        first = bisect_left(time, np.datetime64(self.start))
        return slice(first, bisect_left(time, np.datetime64(self.end)))

    @property
    def as_typed(self) -> str:
        """The shortest text that reads back as this period: whole days where it has them."""
        first, last = self.start.isoformat(), self.end.isoformat()
        if self.start.time() == _MIDNIGHT:
            first = "" if self.start == datetime.min else self.start.date().isoformat()
        if self.end == datetime.max:
            last = ""
        elif self.end.time() == _MIDNIGHT:
            last = (self.end.date() - timedelta(days=1)).isoformat()
        return f"{first}/{last}"

    @property
    def in_words(self) -> str:
        start, end = (moment.isoformat(" ", "minutes") for moment in self)
        if self.start == datetime.min:
            return f"before {end}"
        if self.end == datetime.max:
            return f"from {start} on"
        return f"{start} to {end}"


def _moment(given: Any, *, is_end: bool) -> datetime:
    text = str(given or "").strip()
    if not text:
        return datetime.max if is_end else datetime.min
    try:
        if len(text) <= len("2014-08-01"):
            day = date.fromisoformat(text)
            if is_end:
                day += timedelta(days=1)
            return datetime(day.year, day.month, day.day)
        moment = datetime.fromisoformat(text)
        return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        raise ValueError("write dates as 2014-08-01/2014-08-15") from None


def _period(value: Any) -> Period:
    """`first/last`, or one day. A last date without a time counts whole."""
    ends = value.split("/") if isinstance(value, str) else value
    if not isinstance(ends, list | tuple) or not 1 <= len(ends) <= 2:
        raise ValueError("write dates as 2014-08-01/2014-08-15")
    period = Period(_moment(ends[0], is_end=False), _moment(ends[-1], is_end=True))
    if period.start >= period.end:
        raise ValueError("the period ends before it starts")
    return period


def _split_arc(value: Any) -> Any:
    ends = (
        re.split(r"[:–]|(?<=\d)\s*-", value.replace("°", "")) if isinstance(value, str) else value
    )
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise ValueError("write it as from:to")
    return tuple(ends)


def _within(period: int) -> AfterValidator:
    def check(arc: Arc) -> Arc:
        if not all(0 <= end <= period for end in arc):
            raise ValueError(f"both ends must be from 0 to {period}")
        if arc.start == arc.end or arc == (period, 0):
            raise ValueError(f"its ends are the same; for all of it write 0:{period}")
        return arc

    return AfterValidator(check)


def _one_pair_is_a_list(value: Any) -> Any:
    is_pair = isinstance(value, list | tuple) and len(value) == 2
    return [value] if is_pair and all(isinstance(end, int | float) for end in value) else value


Sector = Annotated[Arc, BeforeValidator(_split_arc), _within(360)]
Hours = Annotated[Arc, BeforeValidator(_split_arc), _within(24)]
SomeHours = Annotated[Several[Hours], BeforeValidator(_one_pair_is_a_list)]
Sectors = Annotated[Several[Sector], BeforeValidator(_one_pair_is_a_list)]
Periods = Several[Annotated[Period, BeforeValidator(_period)]]
SomePeriods = Annotated[Periods, Field(min_length=1)]
