"""Which heights and records to analyse: the filters' settings, and the papers' presets."""

import re
from datetime import UTC, date, datetime, timedelta
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator

from ..options import EntryError, Options, Range, Several, one_of
from ..physics.directions import Arc, Compass
from ..physics.stability import CLASSES
from .sensors import Sensor


class Period(NamedTuple):
    """[start, end) in UTC."""

    start: datetime
    end: datetime

    def __str__(self) -> str:
        return f"{self.start.isoformat()}/{self.end.isoformat()}"


def _moment(given: Any, *, is_end: bool) -> datetime:
    text = str(given or "").strip()
    if not text:
        return datetime.max if is_end else datetime.min
    try:
        if len(text) <= len("2014-08-01"):
            day = date.fromisoformat(text) + timedelta(days=is_end)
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


Height = Annotated[float, Field(gt=0, le=20_000)]
Speed = Annotated[float, Field(ge=0)]
Sector = Annotated[Arc, BeforeValidator(_split_arc), _within(360)]
Hours = Annotated[Arc, BeforeValidator(_split_arc), _within(24)]
Sectors = Annotated[Several[Sector], BeforeValidator(_one_pair_is_a_list)]
Periods = Several[Annotated[Period, BeforeValidator(_period)]]


class Selection(Options):
    """A record is selected when it passes every filter that is set."""

    heights: Several[Height] = Field(
        (), description="Speed heights in m. By default, those present in half of the records."
    )
    flux_height: Height | None = Field(
        None, description="The height in m of u∗ and z/L. By default, the lowest with u∗."
    )
    allow_gaps: bool = Field(
        False, description="Keep records that lack some heights, if they have two speeds."
    )
    shift: dict[str, Annotated[float, Field(ge=-1e5, le=1e5)]] = Field(
        {}, description="Correct a sensor’s clock by so many minutes, such as ws_15m=-10."
    )
    canopy_height: Annotated[float, Field(ge=0, le=500)] | None = Field(
        None, description="The height in m of the trees or roofs around the mast; 0 on open ground."
    )
    fluxes: Literal["measured", "profile"] = Field(
        "measured",
        description="Take u∗ and L as measured, or estimate them from the profiles of speed and "
        "temperature.",
    )
    zeta: Range | None = Field(
        None, description="Stability z/L at the flux height: 0 is neutral, above 0 is stable."
    )
    abs_zeta: bool = Field(False, description="Apply the z/L range to |z/L|.")
    stability: Several[Annotated[str, one_of(CLASSES)]] = Field(
        (), description="Gryning’s stability classes, by the Obukhov length L."
    )
    sector: Sectors = Field(
        (), description="Directions to keep, clockwise from:to, such as 270:30 or 0:90,180:270."
    )
    exclude_sector: Sectors = Field((), description="Directions to leave out, clockwise from:to.")
    wake: Sectors = Field(
        (), description="Directions to leave out if the wind is in them at any chosen height."
    )
    min_speed: Speed | None = Field(None, description="Least speed in m/s, at every height.")
    max_speed: Speed | None = Field(None, description="Greatest speed in m/s, at every height.")
    speed_height: Height | None = Field(
        None, description="Apply the speed limits at this one height in m."
    )
    max_veer: Annotated[float, Field(ge=0, le=360)] | None = Field(
        None, description="The widest arc, in degrees, that a profile’s directions may span."
    )
    min_log_r2: Annotated[float, Field(ge=0, le=1)] | None = Field(
        None, description="Least R² of U against ln z. U must also rise from height to height."
    )
    dates: Periods = Field((), description="UTC periods to keep, such as 2014-08-01/2014-08-15.")
    exclude_dates: Periods = Field((), description="UTC periods to leave out, as first/last.")
    months: Several[Annotated[int, Field(ge=1, le=12)]] = Field(
        (), description="Months to keep, 1 to 12."
    )
    hours: Annotated[Several[Hours], BeforeValidator(_one_pair_is_a_list)] = Field(
        (), description="UTC hours to keep, from:to, such as 22:6."
    )

    @field_validator("shift")
    @classmethod
    def _sensors(cls, shifts: dict[str, float]) -> dict[str, float]:
        for name in shifts:
            try:
                Sensor.named(name)
            except ValueError as error:
                raise EntryError(name, str(error)) from None
        return {str(Sensor.named(name)): minutes for name, minutes in shifts.items() if minutes}

    @field_validator("max_speed")
    @classmethod
    def _above_minimum(cls, value: float | None, info: ValidationInfo) -> float | None:
        if value is not None and value < (info.data.get("min_speed") or 0):
            raise ValueError("it is below the least speed")
        return value

    @property
    def idle(self) -> dict[str, str]:
        """The options that are set and have no effect, each with the reason."""
        idle = {"abs-zeta": "no range of z/L is set"} if self.abs_zeta and not self.zeta else {}
        if self.speed_height and self.min_speed is None and self.max_speed is None:
            idle["speed-height"] = "no limit on the speed is set"
        return idle


SETUP_KEYS = ("heights", "flux-height", "allow-gaps", "shift", "canopy-height", "fluxes")
"""The options that say what a profile is; the rest filter records."""

FILTER_KEYS = tuple(
    str(field.alias) for field in Selection.model_fields.values() if field.alias not in SETUP_KEYS
)


class Binning(Options):
    """How directions are sorted into sectors."""

    sectors: int = Field(
        12, ge=2, le=72, description="How many equal sectors, the first centred on north."
    )
    sector_edges: Several[Annotated[float, Field(ge=0, le=360)]] = Field(
        (),
        max_length=72,
        description="Edges of your own in place of equal sectors, such as 20,110,250.",
    )

    @field_validator("sector_edges")
    @classmethod
    def _two_or_more(cls, edges: tuple[float, ...]) -> tuple[float, ...]:
        if len(distinct := sorted({edge % 360 for edge in edges})) == 1:
            raise ValueError("sectors need two edges or more")
        return tuple(distinct)

    @property
    def compass(self) -> Compass:
        return Compass(self.sector_edges) if self.sector_edges else Compass.equal(self.sectors)


class Preset(NamedTuple):
    name: str
    summary: str
    query: dict[str, str]


_ROME = {"zeta": "-0.01:0.01", "sector": "11.25:33.75", "max-veer": "22.5"}

PRESETS = (
    Preset("Rome", "|z/L| ≤ 0.01, wind from 22.5° ± 11.25°, veer within 22.5°.", _ROME),
    Preset(
        "Rome + test set",
        "Fit on Rome’s selection, and rank on 0.01 ≤ |z/L| ≤ 0.02 as the paper does.",
        _ROME | {"test.zeta": "0.01:0.02", "test.abs-zeta": "1"},
    ),
    Preset(
        "Gryning",
        "All seven stability classes, and at least 3 m/s at every height.",
        {"stability": ",".join(CLASSES), "min-speed": "3"},
    ),
)
