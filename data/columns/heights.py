"""Each column's height: from its name, from the mapping, or by asking."""

import re
from collections import Counter

from ...analysis.text import exact, metres, quoted
from ..findings.left_out import LeftOut
from ..quantities import ANY_HEIGHT
from ..wording import some
from .meanings import WIND_OR_FLUX, Plan, PlannedColumn
from .questions import Question

_LOWEST_TOP = 10
_LEAST_SPACING = 1.5
"""Metres. Numbers that stay below 10, or lie closer together than this, only count sensors."""


def settle_heights(plan: Plan) -> None:
    """Sets each column's height in metres, and asks for those that are missing or in doubt."""
    if plan.heights is None:
        _from_bare_numbers(plan)
    _doubtful(plan)
    for column in plan.used():
        if column.quantity == "zi":
            column.height = 0.0
        elif column.answer.height is not None:
            column.height = column.answer.height
        elif column.height is not None:
            column.height = round(column.height + plan.mapping.offset, 9)
    if plan.heights is None:
        _stated(plan)
        _heightless(plan)
    for column in plan.used():
        may_be_zero = column.quantity in ("T", *ANY_HEIGHT)
        if column.height is not None and (column.height < 0 or not (column.height or may_be_zero)):
            column.left_out = LeftOut.NOT_ABOVE_GROUND


def _from_bare_numbers(plan: Plan) -> None:
    """Takes the numbers of WS10, WS40 and WS80 as heights, but not those of WS1, WS2 and WS3."""
    speeds = plan.used("ws", "u")
    numbers = {float(c.guess.digits) for c in speeds if c.height is None and c.guess.digits}
    if any(column.height is not None for column in speeds) or len(numbers) < 2:
        return
    if max(numbers) < _LOWEST_TOP or max(numbers) - min(numbers) < _LEAST_SPACING * len(numbers):
        return
    for column in plan.used():
        if column.height is None and column.guess.digits:
            column.height = float(column.guess.digits)
    if any(column.answer.height is None for column in speeds):
        plan.table.log.warn(
            f"The numbers in the columns’ names are read as heights: {metres(sorted(numbers))}."
        )


def _doubtful(plan: Plan) -> None:
    """Asks about heights with two readings: WS_05m at 0.5 or 5 m, and u_1_5m at 1.5 or 5 m."""
    written = [
        c for c in plan.used() if c.height is not None and c.guess.digits and not c.guess.listed
    ]
    for column in written:
        digits = column.guess.digits
        why = ""
        if re.fullmatch(r"[1-9]_\d", digits):
            before, after = digits.split("_")
            choices = [float(f"{before}.{after}"), float(after)]
        elif re.fullmatch(r"0\d*[1-9]\d*", digits):
            other = _unpadded(column, written)
            if other is None:
                continue
            why = f" beside {quoted(other.name)}"
            choices = [float(f"0.{digits.removeprefix('0')}"), float(digits)]
        else:
            continue
        if column.answer.height is None:
            column.left_out = LeftOut.HEIGHT_IN_DOUBT
            low, high = map(exact, choices)
            plan.ask(
                column,
                "height",
                f"Is {quoted(column.name)}{why} at {low} m or at {high} m?",
                "METRES",
                choices={low: f"{low} m", high: f"{high} m"},
                required=plan.needs(column),
            )


def _unpadded(column: PlannedColumn, columns: list[PlannedColumn]) -> PlannedColumn | None:
    """A column of this quantity which shows that the file does not pad heights with zeros."""
    others = [
        other
        for other in columns
        if other.quantity == column.quantity
        and other.guess.digits.isdigit()
        and len(other.guess.digits) < len(column.guess.digits)
    ]
    return min(others, key=lambda other: other.height != column.height, default=None)


def _stated(plan: Plan) -> None:
    """Gives columns the height that the file states for all sensors, unless the user gave one."""
    if plan.mapping.height is not None:
        return
    heights = plan.table.stated.heights
    lacking = [column for column in plan.used() if column.height is None]
    counts = Counter(column.quantity for column in lacking)
    placed = {}
    for column in lacking:
        height = heights.get(str(column.quantity), heights.get(""))
        if height and counts[column.quantity] == 1:
            column.height = round(height + plan.mapping.offset, 9)
            placed[column.name] = height
    if placed:
        at = metres(sorted(set(placed.values())))
        plan.table.log.warn(f"The file’s own height, {at}, is taken for {some(list(placed))}.")


def _heightless(plan: Plan) -> None:
    """Gives the user's height to columns that still have none, or else asks for theirs."""
    lacking = [column for column in plan.used() if column.height is None]
    placed = {column.quantity for column in plan.used() if column.height is not None}
    for column in lacking:
        if column.quantity in ANY_HEIGHT:
            column.height = plan.mapping.height or 0.0
            column.left_out = LeftOut.GIVEN_BY_ANOTHER if column.quantity in placed else None
            placed.add(column.quantity)
    lacking = [column for column in lacking if column.height is None]
    # Several columns of one quantity are likely to be at several heights.
    counts = Counter(column.quantity for column in lacking)
    single = [column for column in lacking if counts[column.quantity] == 1]
    for column in lacking:
        if column in single and plan.mapping.height is not None:
            column.height = plan.mapping.height
        else:
            column.left_out = LeftOut.NO_HEIGHT
    lacking = [column for column in lacking if column.left_out]
    nothing_placed = not placed & set(WIND_OR_FLUX) and not any(q.required for q in plan.questions)
    if single:
        names = [column.name for column in sorted(single, key=lambda c: c.quantity != "ws")]
        plan.questions.append(
            Question(
                path=("height",),
                text=f"The file gives no height for {some(names)}. What is it, in metres?",
                kind="number",
                required=nothing_placed
                and any(c.left_out and c.quantity in WIND_OR_FLUX for c in single),
                flag="--height METRES",
            )
        )
    needed = ("ws", "u", "v") if counts["ws"] + counts["u"] else WIND_OR_FLUX
    for column in lacking:
        if column not in single:
            text = f"The file gives no height for {quoted(column.name)}. What is it, in metres?"
            required = nothing_placed and column.quantity in needed
            plan.ask(column, "height", text, "METRES", required=required)
