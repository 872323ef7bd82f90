"""What each column is read as: the guesses, corrected by a mapping, and what they leave open."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from ...analysis.dataset import ColumnRead
from ...analysis.text import listed, quoted
from ..quantities import AXES, FLUXES, MISSING_CODES, QUANTITIES, WIND
from .mapping import ColumnAnswer, Mapping
from .names import UNKNOWN, Guess
from .questions import Question, column_flag
from .table import FileTable
from .units import UNITS, own_unit, unit_by_size, unit_named, units_of

NO_HEIGHT = "it has no height"
WIND_OR_FLUX = (*WIND, *FLUXES)


@dataclass
class PlannedColumn:
    """A column. `unit` is a key of UNITS, or "" for none."""

    position: int
    name: str
    guess: Guess
    answer: ColumnAnswer
    quantity: str | None
    height: float | None
    unit: str = ""
    left_out: str = ""

    @property
    def reversed(self) -> bool:
        return self.guess.reversed if self.answer.reversed is None else self.answer.reversed

    def entry(self) -> ColumnRead:
        return {
            "name": self.name,
            "quantity": self.quantity,
            "height": self.height,
            "unit": self.unit,
            "left_out": self.left_out,
        }


@dataclass
class Plan:
    """`heights` is the column that gives each row's height, in a table that has one."""

    table: FileTable
    mapping: Mapping
    columns: list[PlannedColumn]
    has_time: bool
    heights: PlannedColumn | None = None
    questions: list[Question] = field(default_factory=list)
    ground: float = 0.0
    """What to take from the rows' heights, for them to be above the ground."""
    is_ascent: bool = False
    """Whether the rows are a balloon's, each with a time of its own."""
    aloft: bool = False
    """Whether the lowest levels will do, if there are too many."""

    def used(self, *quantities: str) -> list[PlannedColumn]:
        """The measurements that are read; of these quantities only, if any are given."""
        return [
            column
            for column in self.columns
            if not column.left_out
            and column.quantity not in AXES
            and (not quantities or column.quantity in quantities)
        ]

    @property
    def is_profiles(self) -> bool:
        """Whether each column of speeds is a mean profile."""
        return self.heights is not None and not self.has_time

    def turn_of(self, column: PlannedColumn) -> float:
        """The degrees to add to a vane's directions."""
        own = column.answer.direction_offset
        return self.mapping.direction_offset if own is None else own

    def needs(self, column: PlannedColumn) -> bool:
        """Whether a doubt about the column should stop the read."""
        if column.guess.plain or column.quantity == "height":
            return column.quantity in (*WIND_OR_FLUX, "height")
        return column.quantity in WIND and not self.used(*WIND)

    def ask(
        self, column: PlannedColumn, part: str, text: str, example: str, **more: object
    ) -> None:
        question = {
            "path": ("columns", column.name, part),
            "text": text,
            "kind": "number" if part == "height" else "choice",
            "flag": column_flag(column.name, example),
        }
        self.questions.append(Question.model_validate(question | more))


def first_plan(table: FileTable, mapping: Mapping, time_columns: list[int]) -> Plan:
    """Each column's quantity."""
    answers = {name.lower(): answer for name, answer in mapping.columns.items()}
    exact = {name.lower() for name in mapping.columns if name in table.keys}
    columns = []
    for position, (name, guess) in enumerate(zip(table.keys, table.guesses, strict=True)):
        # Letter case matters only where the header itself tells "u" from "U".
        listed_name = name in mapping.columns or name.lower() in answers.keys() - exact
        answer = mapping.columns.get(name, answers[name.lower()]) if listed_name else ColumnAnswer()
        column = PlannedColumn(
            position, name, guess, answer, answer.quantity or guess.quantity, None
        )
        column.height = guess.height
        if position in time_columns:
            column.quantity = "time"
        elif answer.ignore or (mapping.only_listed and not listed_name):
            column.left_out = "the mapping leaves it out"
        elif column.quantity == "time":
            column.left_out = "it is not needed for the time"
        elif column.quantity is None:
            column.left_out = guess.reason
        columns.append(column)
    plan = Plan(table, mapping, columns, bool(time_columns))
    _synoptic_directions(plan)
    _airport_speeds(plan)
    _bare_heights(plan)
    _bare_speeds(plan)
    return plan


def _synoptic_directions(plan: Plan) -> None:
    """DD is a day, except beside the weather services' FF."""
    if any("ff" in column.guess.words for column in plan.used("ws")):
        for column in plan.columns:
            if column.left_out == UNKNOWN and column.guess.words == {"dd"}:
                column.quantity, column.left_out = "wd", ""


def _airport_speeds(plan: Plan) -> None:
    """SPED is in m/s, as GEMPAK has it, except in the Iowa Mesonet's tables."""
    if plan.table.find("valid|tmpf"):
        for column in plan.used("ws"):
            if "sped" in column.guess.words and not column.guess.unit:
                column.guess = replace(column.guess, implied="mph")


def _bare_heights(plan: Plan) -> None:
    """Columns such as "10m" and "20m" are speeds, in a table that names no other wind."""
    if plan.used("ws", "u", "v"):
        return
    numbered = [
        c for c in plan.columns if re.fullmatch(r"\d{1,5}([.,]\d+)?([eE][-+]?0?\d)?", c.name)
    ]
    numbers = [float(column.name.replace(",", ".")) for column in numbered]
    counts = sorted(numbers) in (list(range(len(numbers))), list(range(1, len(numbers) + 1)))
    if not counts and all(column.quantity != "height" for column in plan.columns):
        for column, number in zip(numbered, numbers, strict=True):
            column.height = number
    bare = [
        column
        for column in plan.columns
        if column.left_out == UNKNOWN
        and column.height
        and (column.guess.plain or column in numbered)
    ]
    if len(bare) > 1:
        for column in bare:
            column.quantity, column.left_out = "ws", ""
        plan.table.log.warn(
            f"Columns such as {quoted(bare[0].name)} name only a height, and are read as speeds."
        )


def _bare_speeds(plan: Plan) -> None:
    """A paper heads its profiles "Neutral (m/s)" and "Stable (m/s)"."""
    if plan.used("ws", "u", "v"):
        return
    if plan.has_time:
        _by_units(plan)
        return
    for column in plan.columns:
        is_speed = unit_named(column.guess.unit) in units_of("ws")
        if column.left_out == UNKNOWN and is_speed and not column.guess.words & {"w", "uz"}:
            column.quantity, column.left_out = "ws", ""
            plan.table.log.warn(f"{quoted(column.name)} is read as a speed, by its unit.")


def _by_units(plan: Plan) -> None:
    """With one column in m/s whose name is a letter, as M(m/s) and D(deg), the units tell."""
    for quantity in ("ws", "wd"):
        lettered = [
            column
            for column in plan.columns
            if (column.left_out == UNKNOWN and re.match(r"(?i)[dfms]{1,2}(\W|$)", column.name))
            and unit_named(column.guess.unit) in units_of(quantity)
        ]
        if len(lettered) != 1 or plan.used(quantity):
            return
        lettered[0].quantity, lettered[0].left_out = quantity, ""
        label = QUANTITIES[quantity].label
        plan.table.log.warn(f"{quoted(lettered[0].name)} is read as the {label}, by its unit.")


def settle_units(plan: Plan) -> None:
    """Each column's unit; a question where the file names one that is not known."""
    table, unstated = plan.table, []
    around = "\n".join([*table.preamble, *table.footer])
    named = re.search(r"(?i)\b(knots|kts|mph|km/h|ft/s|cm/s|miles per hour)\b", around)
    in_title = named[0] if named else ""
    for column in [*plan.used(), *filter(None, [plan.heights])]:
        quantity = str(column.quantity)
        unit = column.answer.unit or unit_named(column.guess.implied or column.guess.unit)
        choices = units_of(quantity)
        if unit == "°" and "°C" in choices:
            unit = ""
        is_speed = quantity in ("ws", "u", "v")
        if unit == "" and (is_speed or quantity in ("wd", "T", "p", "height")):
            unit = table.stated.units.get(own_unit(quantity), "")
        if not choices or unit in choices:
            column.unit = str(unit) if choices else ""
        elif unit == "" and not (is_speed and in_title):
            sample = (
                table.sample(column.position) if quantity in ("T", "Trho", "p") else np.empty(0)
            )
            sample = sample[~np.isin(sample, MISSING_CODES)]
            column.unit = unit_by_size(quantity, float(np.median(sample)) if sample.size else 0)
            unstated += [column] if is_speed else []
            if column.unit != own_unit(quantity) and table.format != "ameriflux":
                table.log.warn(
                    f"{quoted(column.name)} has no unit; by its size it is {column.unit}."
                )
        elif unit and not (column.answer.quantity or column.answer.unit or quantity == "height"):
            kind = "" if unit == "other" else f", as {UNITS[unit].base} is"
            column.left_out = f"its unit {quoted(column.guess.unit)} is of another quantity{kind}"
            if column.guess.plain and quantity in (*WIND_OR_FLUX, "wd"):
                table.log.warn(f"{quoted(column.name)} is left out, as {column.left_out}.")
        else:
            column.left_out = "its unit is not known"
            spelt = column.answer.unit or column.guess.unit
            has = f"has the unit {quoted(spelt)}" if spelt else f"is under {quoted(in_title)}"
            plan.ask(
                column,
                "unit",
                f"{quoted(column.name)} {has}. Is it in {listed(choices, 'or')}?",
                "UNIT",
                choices={choice: choice for choice in choices},
                required=plan.needs(column),
            )
    if unstated and table.format == "table":
        table.log.warn("The speeds name no unit, and are read as m/s.")
