"""Which heights and records to analyse: the filters' settings."""

from collections.abc import Callable, Mapping
from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from ..errors import InputError
from ..options import (
    BY_ANALYSIS,
    EntryError,
    Options,
    Range,
    Scope,
    Setting,
    Several,
    Situation,
    need,
    one_of,
    option,
)
from ..physics.directions import Compass
from ..physics.stability import CLASSES
from ..text import listed, quoted
from .faults import Fault
from .sensors import Sensor
from .spans import Period, Periods, Sectors, SomeHours, SomePeriods

Height = Annotated[float, Field(gt=0, le=20_000)]
Speed = Annotated[float, Field(ge=0)]


def _limits_speed(situation: Situation) -> bool:
    selection = situation.options(Selection)
    return selection.min_speed is not None or selection.max_speed is not None


def _is_on_land(situation: Situation) -> bool:
    return situation.options(Selection).surface == "land"


def _periods_as(kind: str) -> Callable[[Setting], str]:
    def phrase(setting: Setting) -> str:
        return f"the {kind} dates {listed(period.in_words for period in setting.value)} (UTC)"

    return phrase


def _values_of(fate: str) -> Callable[[Setting], str]:
    def phrase(setting: Setting) -> str:
        periods = listed(period.in_words for period in setting.value)
        return f"the values of {quoted(setting.entry)} {fate}, {periods} (UTC)"

    return phrase


def _classes(setting: Setting) -> str:
    return f"the stability classes {listed(CLASSES[key].name.lower() for key in setting.value)}"


def _canopy(setting: Setting) -> str:
    return f"a canopy {setting.value:g} m high" if setting.value else "open ground with no canopy"


_DIRECTION = need(
    lambda situation: situation.has_direction or situation.has_buildings,
    "the records have no direction",
)


class Cleaning(Options):
    """Which values of the sensors are set aside. With none of these, only a failed twin's are."""

    clean: bool = option(
        False,
        "Set aside the values of sensors that the checks find dead, stuck, iced or dragging.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
    )
    avoid_wake: bool = option(
        False,
        "Of two cups at one height, take the one that is out of the mast’s wake.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
    )
    set_aside: dict[str, SomePeriods] = option(
        {},
        "Set aside one sensor’s values in UTC periods, such as ws_10m=2014-08-09/2014-08-10.",
        of=Scope.DATASET,
        told=_values_of("set aside by hand"),
    )
    keep: dict[str, SomePeriods] = option(
        {},
        "Keep one sensor’s values in UTC periods, whatever the checks find; written as set-aside.",
        of=Scope.DATASET,
        told=_values_of("kept whatever the checks found"),
    )

    def keeps(self, fault: Fault) -> bool:
        """Whether the user has chosen to keep some of a fault's values."""
        own = Period.between(fault.start, fault.end)
        names = (name for channel in fault.channels for name in channel.names)
        return any(own.overlaps(period) for name in names for period in self.keep.get(name, ()))


class Selection(Cleaning):
    """A record is selected when it passes every filter that is set."""

    heights: Several[Height] = option(
        (),
        "Speed heights in m. By default, those present in half of the records.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
    )
    flux_height: Height | None = option(
        None,
        "The height in m of u∗ and z/L. By default, the lowest with u∗.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
    )
    allow_gaps: bool = option(
        False,
        "Keep records that lack some heights, if they have two speeds.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
    )
    shift: dict[str, Annotated[float, Field(ge=-1e5, le=1e5)]] = option(
        {},
        "Correct a sensor’s clock by so many minutes, such as ws_15m=-10.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
    )
    canopy_height: Annotated[float, Field(ge=0, le=500)] | None = option(
        None,
        "The height in m of the trees or roofs around the mast; 0 on open ground.",
        of=Scope.DATASET,
        told=_canopy,
        fixes=True,
        needs=(need(_is_on_land, "the sea has no canopy"),),
    )
    surface: Literal["land", "sea"] = option(
        "land",
        "What lies under the mast. The sea is never guessed, since ice and snow are as smooth.",
        of=Scope.DATASET,
        told="the {} as the surface",
        fixes=True,
        renews_suggestion=True,
    )
    fluxes: Literal["measured", "profile", "wind"] = option(
        "measured",
        "Take u∗ and L as measured, or estimate them from the profiles of speed and temperature. "
        "With wind, keep the file’s L and estimate only u∗.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
    )
    reverse_l: Several[Height] = option(
        (),
        "Heights in m at which the file’s L or z/L has the wrong sign, which is then reversed.",
        of=Scope.DATASET,
        told="the sign of the file’s L reversed at {} m",
    )
    zeta: Range | None = option(
        None,
        "Stability z/L at the flux height: 0 is neutral, above 0 is stable.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
    )
    abs_zeta: bool = option(
        False,
        "Apply the z/L range to |z/L|.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(
            need(lambda situation: situation.options(Selection).zeta, "no range of z/L is set"),
        ),
    )
    stability: Several[Annotated[str, one_of(CLASSES)]] = option(
        (), "Gryning’s stability classes, by the Obukhov length L.", of=Scope.VISIT, told=_classes
    )
    sector: Sectors = option(
        (),
        "Directions to keep, clockwise from:to, such as 270:30 or 0:90,180:270.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
    )
    exclude_sector: Sectors = option(
        (), "Directions to leave out, clockwise from:to.", of=Scope.DATASET, told=BY_ANALYSIS
    )
    wake: Sectors = option(
        (),
        "Directions to leave out if the wind is in them at any chosen height.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
    )
    min_speed: Speed | None = option(
        None, "Least speed in m/s, at every height.", of=Scope.VISIT, told=BY_ANALYSIS
    )
    max_speed: Speed | None = option(
        None, "Greatest speed in m/s, at every height.", of=Scope.VISIT, told=BY_ANALYSIS
    )
    speed_height: Height | None = option(
        None,
        "Apply the speed limits at this one height in m.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
        needs=(need(_limits_speed, "no limit on the speed is set"),),
    )
    max_veer: Annotated[float, Field(ge=0, le=360)] | None = option(
        None,
        "The widest arc, in degrees, that a profile’s directions may span.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
    )
    min_log_r2: Annotated[float, Field(ge=0, le=1)] | None = option(
        None,
        "Least R² of U against ln z. U must also rise from height to height.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
    )
    dates: Periods = option(
        (),
        "UTC periods to keep, such as 2014-08-01/2014-08-15.",
        of=Scope.DATASET,
        told=_periods_as("chosen"),
    )
    exclude_dates: Periods = option(
        (),
        "UTC periods to leave out, as first/last.",
        of=Scope.DATASET,
        told=_periods_as("excluded"),
    )
    months: Several[Annotated[int, Field(ge=1, le=12)]] = option(
        (), "Months to keep, 1 to 12.", of=Scope.VISIT, told=BY_ANALYSIS
    )
    hours: SomeHours = option(
        (), "UTC hours to keep, from:to, such as 22:6.", of=Scope.VISIT, told=BY_ANALYSIS
    )
    daylight: Literal["day", "night"] | None = option(
        None,
        "Keep the records with the sun above the horizon, or below.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
    )
    longitude: Annotated[float, Field(ge=-180, le=360)] | None = option(
        None,
        "The site’s longitude in °E, for day and night. By default the daily cycle tells noon.",
        of=Scope.DATASET,
        told="a longitude of {}° E",
        needs=(
            need(
                lambda situation: situation.tells_day_from_night, "day and night are not told apart"
            ),
        ),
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
    def cleaning(self) -> Cleaning:
        """These options alone, as the key of what they lead to."""
        own = self.model_fields_set & Cleaning.model_fields.keys()
        return Cleaning.model_construct(own, **{name: getattr(self, name) for name in own})

    @property
    def filters_direction(self) -> bool:
        return bool(self.sector or self.exclude_sector or self.wake) or self.max_veer is not None

    def changed(self, changes: Mapping[str, str | None]) -> "Selection":
        """With some options replaced, by their keys. None or an empty text removes one."""
        query = {key: text for key, text in {**self.to_query(), **changes}.items() if text}
        selection, problems = Selection.from_query(query)
        if problems:
            raise InputError(next(iter(problems.values())))
        return selection


SETUP_KEYS = (
    "heights",
    "flux-height",
    "allow-gaps",
    "shift",
    "canopy-height",
    "surface",
    "fluxes",
    "clean",
    "avoid-wake",
    "set-aside",
    "keep",
    "reverse-l",
    "longitude",
)
"""The options that say what a profile is; the rest filter records."""

FILTER_KEYS = tuple(
    str(field.alias) for field in Selection.model_fields.values() if field.alias not in SETUP_KEYS
)


def _has_equal_sectors(situation: Situation) -> bool:
    return not situation.options(Binning).sector_edges


class Binning(Options):
    """How directions are sorted into sectors."""

    sectors: int = option(
        12,
        "How many equal sectors, the first centred on north.",
        of=Scope.VISIT,
        told="{} equal sectors",
        needs=(_DIRECTION, need(_has_equal_sectors, "the sector edges take its place")),
        ge=2,
        le=72,
    )
    sector_edges: Several[Annotated[float, Field(ge=0, le=360)]] = option(
        (),
        "Edges of your own in place of equal sectors, such as 20,110,250.",
        of=Scope.DATASET,
        told="sectors with their edges at {}°",
        needs=(_DIRECTION,),
        max_length=72,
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
