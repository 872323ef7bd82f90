"""What an option declares about itself: where it belongs, what it needs, and how it is told.

Four things follow from that, with no list of keys anywhere else: what is cleared when the dataset
or the page changes, the notice that an option has no effect, the fixed values that are named beside
a verdict, and the methods paragraph.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Flag, auto
from typing import Any, NamedTuple, TypeVar

import numpy as np
from pydantic import Field

from ..arrays import Array
from .values import written

T = TypeVar("T")


class Scope(Flag):
    """What an option belongs to. It is cleared when that changes."""

    VISIT = 0
    """The user's own way of working, such as a least speed: it is never cleared."""
    DATASET = auto()
    """A fact of one site or campaign, such as a height or a wake sector."""
    PAGE = auto()
    """It means something on one page only, and stays behind there."""


def _nothing() -> Array:
    return np.empty(0)


class ModelInUse(NamedTuple):
    """A profile model that a page fits, and the keys of the options that it reads."""

    name: str
    can_run: bool
    reads: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Situation:
    """The facts that decide whether an option has an effect. The defaults stand for no dataset."""

    reader: Callable[[Any], Any]
    """Takes a class of options, and returns their present values."""
    heights: Array = field(default_factory=_nothing)
    """The chosen anemometers."""
    ustar_heights: Array = field(default_factory=_nothing)
    """Every height at which the dataset has a measured u∗."""
    flux_height: float | None = None
    has_measured_ustar: bool = False
    has_direction: bool = False
    inverse_l: Array | None = None
    """1/L of the selected records; None where the data have no stability."""
    has_buildings: bool = False
    """Whether a file of buildings is given."""
    tells_day_from_night: bool = False
    models: Mapping[str, ModelInUse] = field(default_factory=dict)
    """By their ids."""
    in_own_file: tuple[str, ...] = ()
    """The numbers of a validation's candidates that are columns of the reference's dataset."""

    def options(self, kind: type[T]) -> T:
        return self.reader(kind)


class Setting(NamedTuple):
    """An option that is not at its default. For `fix.nm.lc_m`, the `entry` is `nm.lc_m`."""

    key: str
    entry: str
    value: Any
    role: "Role"

    def phrase(self) -> str:
        """The setting in words, as in “a canopy 20 m high”; empty if it has no words of its own."""
        if callable(self.role.told):
            return self.role.told(self)
        value = written(self.value).replace(",", ", ").replace("-", "−")
        return (self.role.told or "").format(value)


Need = Callable[[Situation, Setting], str | None]
"""Returns why a setting has no effect, as a clause, or None if its need is met."""


def need(is_met: Callable[[Situation], Any], otherwise: str) -> Need:
    """A need that is a simple condition, with the clause to say if it does not hold."""

    def why_not(situation: Situation, setting: Setting) -> str | None:
        return None if is_met(situation) else otherwise

    return why_not


BY_ANALYSIS = ""
"""As an option's `told`: the selection's funnel, or the analysis's own sentences, state it."""


@dataclass(frozen=True)
class Role:
    """The defaults suit an option that only says how a page shows its results."""

    of: Scope = Scope.PAGE
    needs: tuple[Need, ...] = ()
    told: str | Callable[[Setting], str] | None = None
    """Its phrase in the methods paragraph, with {} for the value. None if it changes no result."""
    fixes: bool = False
    """Whether it takes the place of a value that would be measured or fitted."""
    keeps_zoom: bool = False
    """Whether a figure's axes mean the same after it has changed."""
    renews_suggestion: bool = False
    """Whether a change of it outdates the suggestion that a link follows."""
    names_datasets: bool = False
    """Whether its entries are the ids of further datasets, as in `beside.1=cabauw`."""


def option(
    default: Any,
    description: str,
    *,
    of: Scope,
    told: str | Callable[[Setting], str] | None,
    needs: tuple[Need, ...] = (),
    fixes: bool = False,
    keeps_zoom: bool = False,
    renews_suggestion: bool = False,
    names_datasets: bool = False,
    **limits: Any,
) -> Any:
    """A field of an Options class, with its Role. `limits` are pydantic's, such as `ge=0`."""
    declared = Field(default, description=description, **limits)
    role = Role(of, needs, told, fixes, keeps_zoom, renews_suggestion, names_datasets)
    declared.metadata.append(role)
    return declared
