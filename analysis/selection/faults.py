"""A sensor's fault, as the checks find it and as the selection needs it."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Index
from ..findings import Finding
from ..physics.directions import Arc
from ..text import counted, exact, listed, percent, quoted, significant

INSTRUMENTS = {
    "ws": "anemometer",
    "wd": "vane",
    "T": "thermometer",
    "ustar": "sonic",
    "wt": "heat flux",
}
"""The quantities that are checked, and what measures each."""

_UNITS = {"ws": " m/s", "wd": "°", "T": " °C", "ustar": " m/s", "wt": " K m/s"}
_MOST_NAMED = 3
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_.-]{0,39}")


class Channel(NamedTuple):
    """One sensor's series. Its `name` is that of its column, and no other channel has it."""

    name: str
    quantity: str
    height: float
    twin: int = 0
    """Its number among the sensors at its height, from 1; 0 if it is alone."""

    @property
    def level(self) -> str:
        """The native table's name for its quantity and height, which twins share."""
        return f"{self.quantity}_{exact(self.height)}m"

    @property
    def _numbered(self) -> str:
        return f"{self.level}_{self.twin}" if self.twin else self.level

    @property
    def key(self) -> str:
        """What a link calls it: its name if that is one plain word, and else as in ws_80m_2."""
        return self.name if _PLAIN_NAME.fullmatch(self.name) else self._numbered

    @property
    def names(self) -> set[str]:
        """All that an option may call it."""
        return {self.name, self._numbered, self.level}

    def __str__(self) -> str:
        place = f"{INSTRUMENTS[self.quantity]} at {self.height:g} m"
        return place if self.name == self.level else f"{place} ({quoted(self.name)})"


FaultKind = Literal[
    "dead",  # It stays at 0 or at its offset, while the wind blows.
    "stuck",  # It stays at another value.
    "iced",  # It stops or drags near freezing.
    "dropouts",  # In single records it reads nearly nothing.
    "off",  # It moves, but departs from the other sensors.
    "one-of",  # These sensors disagree, and nothing tells which is wrong.
]


@dataclass(frozen=True)
class Fault(Finding):
    """What is wrong with one or more sensors in the records from `first` up to `stop`."""

    channels: tuple[Channel, ...]
    kind: FaultKind
    first: int
    stop: int
    start: np.datetime64
    end: np.datetime64
    """The period in UTC, which does not include its end."""
    value: float = np.nan
    """The value at which the sensor stays, if it does."""
    excess: float | None = None
    """How far it reads above the others: a share for a speed or a u∗, and else in ° or K.

    None if its values say nothing at all.
    """
    scattered: Index | None = field(default=None, compare=False)
    """The records that it strikes, if those are not all of its period's."""

    @property
    def rows(self) -> slice | Index:
        return slice(self.first, self.stop) if self.scattered is None else self.scattered

    @property
    def records(self) -> int:
        return self.stop - self.first if self.scattered is None else self.scattered.size

    @property
    def sensors(self) -> str:
        """Whose fault it is, in words."""
        if len(self.channels) > _MOST_NAMED:
            kinds = dict.fromkeys(INSTRUMENTS[one.quantity] for one in self.channels)
            first, *_, last = self.channels
            names = f"{quoted(first.name)} to {quoted(last.name)}"
            return f"{len(self.channels)} {listed(f'{kind}s' for kind in kinds)} ({names})"
        first, *others = self.channels
        if others and all(one.quantity == first.quantity for one in others):
            names = listed(quoted(one.name) for one in self.channels)
            return f"the {INSTRUMENTS[first.quantity]}s {names}"
        return listed(f"the {one}" for one in self.channels)

    @property
    def state(self) -> str:
        """What is wrong, as in “stuck at 275°”."""
        quantity = self.channels[0].quantity
        unit = _UNITS[quantity]
        stuck = (
            "each stuck at one value"
            if self.channels[1:]
            else f"stuck at {significant(self.value)}{unit}"
        )
        if self.kind in ("dead", "iced"):
            return f"{self.kind} ({stuck})" if np.isfinite(self.value) else self.kind
        if self.kind == "stuck":
            return stuck
        if self.kind == "one-of":
            return "at odds: one of them is wrong"
        if self.excess is None:
            return f"near 0 in {counted(self.records, 'single record')}"
        if quantity in ("ws", "ustar"):
            return f"{percent(abs(self.excess))} too {'high' if self.excess > 0 else 'low'}"
        return f"off by {abs(self.excess):.0f}{'°' if quantity == 'wd' else ' K'}"

    @property
    def period(self) -> str:
        start, end = np.array([self.start, self.end], "datetime64[s]").tolist()
        if start.date() == end.date():
            return f"{start:%Y-%m-%d %H:%M} to {end:%H:%M}"
        return f"{start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}"

    def __str__(self) -> str:
        verb = "are" if len(self.channels) > 1 else "is"
        if self.kind == "one-of":
            return f"{self.sensors} disagree (one of them is wrong) from {self.period} UTC"
        return f"{self.sensors} {verb} {self.state} from {self.period} UTC"

    def heights_of(self, *quantities: str) -> set[float]:
        return {one.height for one in self.channels if one.quantity in quantities}

    def concerns(self, heights: Collection[float], flux_height: float | None) -> bool:
        """Whether it is about one of these anemometers, or about the fluxes at this height."""
        if flux_height in self.heights_of("ustar", "wt"):
            return True
        return any(height in heights for height in self.heights_of("ws"))


@dataclass(frozen=True)
class TwinWake(Finding):
    """In winds from a sector, one of two cups stands behind the mast and reads low."""

    channel: Channel
    sector: Arc
    excess: float
    """Against its twin, in the deepest part: −0.2 is 20 % low."""

    def __str__(self) -> str:
        return (
            f"the {self.channel} is in the mast’s wake in winds from {self.sector.label}°, and "
            f"reads up to {percent(-self.excess)} below its twin"
        )
