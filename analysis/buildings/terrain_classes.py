"""A quick z0 from what the ground looks like: a local climate zone, or a Davenport class."""

import math
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field

from ..options import Options, Scope, one_of, option
from ..physics.terrain import DAVENPORT
from .findings import TerrainClassOpenEnded


class Zone(NamedTuple):
    """A zone has no z0 of its own, but spans Davenport's classes `first` to `last`."""

    name: str
    first: int
    last: int


ZONES = {
    "1": Zone("compact high-rise", 8, 8),
    "2": Zone("compact mid-rise", 6, 7),
    "3": Zone("compact low-rise", 6, 6),
    "4": Zone("open high-rise", 7, 8),
    "5": Zone("open mid-rise", 5, 6),
    "6": Zone("open low-rise", 5, 6),
    "7": Zone("lightweight low-rise", 4, 5),
    "8": Zone("large low-rise", 5, 5),
    "9": Zone("sparsely built", 5, 6),
    "10": Zone("heavy industry", 5, 6),
    "A": Zone("dense trees", 8, 8),
    "B": Zone("scattered trees", 5, 6),
    "C": Zone("bush or scrub", 4, 5),
    "D": Zone("low plants", 3, 4),
    "E": Zone("rock or paved", 1, 2),
    "F": Zone("soil or sand", 1, 2),
    "G": Zone("water", 1, 1),
}
"""The local climate zones of @stewart2012."""


class Classification(NamedTuple):
    """A way to class the ground, and the option that takes the class."""

    name: str
    option: str
    source: str


KINDS = {
    "climate-zone": Classification("Local climate zone", "climate-zone", source="stewart2012"),
    "davenport": Classification("Davenport class", "davenport-class", source="wieringa1992"),
}


def _zone(value: Any) -> str:
    """The key in `ZONES` of a zone written as, say, “lcz-2”."""
    return str(value).upper().removeprefix("LCZ").strip(" -")


class TerrainClasses(Options):
    """What the ground around the site looks like."""

    climate_zone: Annotated[str, BeforeValidator(_zone), one_of(ZONES)] | None = option(
        None,
        "A local climate zone, 1 to 10 or A to G, as a quick source of z₀.",
        of=Scope.DATASET,
        told="local climate zone {}",
        fixes=True,
    )
    davenport_class: Annotated[int, Field(ge=1, le=len(DAVENPORT))] | None = option(
        None,
        "A Davenport class, from 1 (sea) to 8 (chaotic), as a quick source of z₀.",
        of=Scope.DATASET,
        told="Davenport class {}",
        fixes=True,
    )


class ClassLength(NamedTuple):
    """The z0 of a span of Davenport's classes, in metres. The last class has no upper end."""

    name: str
    first: int
    last: int
    source: str

    @property
    def ends(self) -> tuple[float, float]:
        """The z0 of the first class and of the last."""
        return DAVENPORT[self.first - 1].z0, DAVENPORT[self.last - 1].z0

    @property
    def z0(self) -> float:
        """Midway in ln z0."""
        return math.sqrt(math.prod(self.ends))

    @property
    def is_open_ended(self) -> bool:
        return self.last == len(DAVENPORT)

    @property
    def flags(self) -> tuple[TerrainClassOpenEnded, ...]:
        return (TerrainClassOpenEnded(self.last),) if self.is_open_ended else ()

    def to_dict(self) -> dict[str, Any]:
        low, high = self.ends
        return {
            "name": self.name,
            "z0_m": self.z0,
            "z0_range_m": [low, None if self.is_open_ended else high],
            "d_m": None,
            "davenport_classes": list(range(self.first, self.last + 1)),
            "flags": [str(flag) for flag in self.flags],
        }


def class_lengths(chosen: TerrainClasses) -> dict[str, ClassLength]:
    """The z0 of each chosen class, by its key in `KINDS`."""
    found = {}
    if chosen.climate_zone is not None:
        zone = ZONES[chosen.climate_zone]
        name = f"Local climate zone {chosen.climate_zone} ({zone.name})"
        found["climate-zone"] = ClassLength(
            name, zone.first, zone.last, KINDS["climate-zone"].source
        )
    if chosen.davenport_class is not None:
        number = chosen.davenport_class
        name = f"Davenport class {number} ({DAVENPORT[number - 1].name})"
        found["davenport"] = ClassLength(name, number, number, KINDS["davenport"].source)
    return found
