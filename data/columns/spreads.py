"""The columns that give the spread of the wind speed: σu, its variance, or σu/U.

They are settled last, and take their height and unit from the speed that they belong to. So they
never raise a question, and never change how another column is read.
"""

import re

import numpy as np

from ...analysis.instruments.names import instrument_of
from ..findings.left_out import LeftOut
from .meanings import Plan, PlannedColumn
from .units import unit_named, units_of
from .words import BOOMS, NEUTRAL, QUANTITY_OF, SPREAD

_VARIANCE = {"var", "variance"}
_INTENSITY = {"ti", "turb", "turbu", "turbulence", "turbulent", "intensity"}
_SPEED = {word for word, quantity in QUANTITY_OF.items() if quantity == "ws"}
_COMPASS = {"north", "south", "east", "west", "ne", "nw", "se", "sw"}
_TELL_TWINS_APART = BOOMS | _COMPASS | {"primary", "secondary", "top", "cup", "sonic"}
_HIGHEST_INTENSITY = 1.5
"""With a greater median, an intensity is in per cent."""
SPREADS = ("sigu", "uu", "TI")
"""The quantities that give σu, the best first."""


def _quantity_of(column: PlannedColumn, *, has_components: bool) -> str | None:
    """Which of SPREADS a column's name gives, if any."""
    words = set(column.guess.words)
    subject = words - NEUTRAL - BOOMS - SPREAD - _VARIANCE - _INTENSITY
    # Beside a V, U is the eastward component. "sigu" is the native table's name for σu.
    allowed = _SPEED if has_components and not {"sig", "u"} <= words else _SPEED | {"u"}
    if not subject <= allowed:
        return None
    if "ti" in words or ("intensity" in words and len(words & _INTENSITY) > 1):
        return None if words & (SPREAD | _VARIANCE) else "TI"
    if not subject and "wind" not in words:
        return None
    if words & _VARIANCE:
        return "uu"
    return "sigu" if words & SPREAD else None


def _marks(column: PlannedColumn) -> tuple[list[str], set[str]]:
    """What tells one anemometer's columns from another's: its numbers and its boom."""
    name = re.sub(r"[(\[].*?[)\]]", "", column.name)
    return re.findall(r"\d+", name), set(column.guess.words & _TELL_TWINS_APART)


def _speed_of(column: PlannedColumn, speeds: list[PlannedColumn]) -> PlannedColumn | None:
    """The column of the mean speed that a spread belongs to."""
    level = [speed for speed in speeds if speed.guess.height == column.guess.height]
    own = [speed for speed in level if instrument_of(speed.name) == instrument_of(column.name)]
    if instrument_of(column.name) and own and all(speed.left_out for speed in own):
        return own[0]
    marked = [speed for speed in level if _marks(speed) == _marks(column)]
    for candidates in (marked, level):
        read = [speed for speed in candidates if not speed.left_out]
        if len(read) == 1 or (candidates and not read):
            return (read or candidates)[0]
    return None


def _unit_of(plan: Plan, column: PlannedColumn, quantity: str, speed_unit: str) -> str | None:
    """The unit to read a spread in; None if it states one that does not suit."""
    stated = unit_named(column.guess.implied or column.guess.unit)
    if quantity == "TI":
        sample = plan.table.sample(column.position)
        sample = sample[sample >= 0]
        return "per cent" if sample.size and np.median(sample) > _HIGHEST_INTENSITY else "share"
    if stated:
        return stated if stated in units_of(quantity) else None
    if quantity == "uu":
        return "m²/s²" if speed_unit == "m/s" else None
    return speed_unit


def settle_spreads(plan: Plan) -> None:
    """Reads the best spread that each speed has, and notes which speed that is."""
    speeds = [column for column in plan.columns if column.quantity == "ws"]
    has_components = bool(plan.used("v"))
    for column in plan.used(*SPREADS):
        speed = _speed_of(column, speeds)
        column.spread_of = speed.name if speed else ""
    if plan.is_profiles or not plan.used():
        return

    unread = [c for c in plan.columns if c.left_out in (LeftOut.NOT_A_MEAN, LeftOut.NOT_USED)]
    named = [(_quantity_of(column, has_components=has_components), column) for column in unread]
    taken = {(column.height, column.spread_of) for column in plan.used(*SPREADS)}
    for quantity in SPREADS:
        for column in (column for found, column in named if found == quantity):
            speed = _speed_of(column, speeds)
            if speed is None:
                if column.guess.height is None or quantity == "TI":
                    continue
                height: float | None = column.guess.height + plan.mapping.offset
                name, speed_unit = "", "m/s"
            elif speed.left_out:
                continue
            else:
                height, name, speed_unit = speed.height, speed.name, speed.unit
            unit = _unit_of(plan, column, quantity, speed_unit)
            if unit is not None and (height, name) not in taken:
                taken.add((height, name))
                column.read_as(quantity)
                column.height, column.unit, column.spread_of = height, unit, name
