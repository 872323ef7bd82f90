"""The table with a row for each group, and that of their differences."""

from itertools import pairwise

from ...analysis.errors import InputError
from ...analysis.groups import verdict
from ...analysis.groups.differences import FALSE_ALARMS, Difference
from ...analysis.groups.measures import Compared
from ...analysis.groups.result import GroupResult, SideBySide
from ...analysis.statistics.intervals import FEWEST_DAYS
from ...analysis.text import MISSING, counted, listed
from ..table import Cell, Column, Row, Table
from .styles import style_of
from .values import bar_of, heading

_MOST_PAIRS = 28
"""All the pairs of eight groups. Of more, the table has neighbours in time, and the clearest."""


def _reading_cell(found: SideBySide, group: GroupResult, quantity: Compared) -> Cell:
    reading = group.reading(quantity)
    if reading is None:
        return Cell(MISSING)
    text = quantity.number(reading.value)
    if len(found.kinds_of(quantity)) > 1:
        text += f" {reading.of}"
    ends = dict.fromkeys(quantity.number(end) for end in bar_of(found, reading) or ())
    return Cell(text, " to ".join(ends) if len(ends) > 1 else "")


def _trust_cell(group: GroupResult) -> Cell:
    if group.problem:
        return Cell("no result", tone="warning")
    reasons = " ".join(map(str, group.trust.doubts))
    is_poor = group.trust.level == "poor"
    return Cell(group.trust.level, help=reasons, tone="warning" if is_poor else "")


def _flags(group: GroupResult) -> list[str]:
    if group.problem:
        return [group.problem]
    poor = [str(doubt) for doubt in group.trust.doubts if doubt.level == "poor"]
    if poor or group.has_interval:
        return poor
    return [f"No interval: the records that suit the analysis are from under {FEWEST_DAYS} days."]


def _group_row(found: SideBySide, group: GroupResult, *, has_answers: bool) -> Row:
    name = Cell(group.label, line=style_of(found, group), verbatim=True, sets=group.alone or None)
    cells = [name, Cell(f"{group.records:,}")]
    cells += [_reading_cell(found, group, quantity) for quantity in found.quantities]
    if has_answers:
        best, *tied = group.answers or [MISSING]
        cells.append(Cell(best, f"tied with {listed(tied)}" if tied else ""))
    return Row([*cells, _trust_cell(group)], _flags(group))


def groups_table(found: SideBySide) -> Table:
    has_answers = any(group.answers for group in found.groups)
    columns = [
        Column("Group", help="Click a group to see it by itself.", numeric=False),
        Column("Records", help="The selected records of the group."),
        *(Column(heading(found, one), one.unit) for one in found.quantities),
    ]
    if has_answers:
        columns.append(Column(found.answer_title, numeric=False))
    columns.append(Column("Trust", help="In the group’s own result.", numeric=False))
    rows = [_group_row(found, group, has_answers=has_answers) for group in found.groups]
    note = "With 95 % intervals."
    if found.shows_ranges:
        note = "With the ranges to quote, or else 95 % intervals."
    return Table(columns, rows, note)


def _difference_cells(found: SideBySide, difference: Difference | None) -> list[Cell]:
    if difference is None:
        return [Cell(MISSING), Cell(MISSING)]
    value = Cell(verdict.size(difference.quantity, difference.value), verdict.span(difference))
    if difference.interval is None:
        return [value, Cell("not tested", "no interval", tone="muted")]
    note = verdict.p_statement(difference.p_value)
    if found.poor_among(difference):
        return [value, Cell(difference.finding, f"{note}; trust poor", tone="warning")]
    is_found = difference.finding == "differ"
    return [value, Cell(difference.finding, note, tone="strong" if is_found else "")]


def _shown_pairs(found: SideBySide) -> list[tuple[str, str]]:
    order = [group.label for group in found.groups]
    pairs = {one.between for one in found.differences}
    if len(pairs) > _MOST_PAIRS:
        neighbours = set(pairwise(group.label for group in found.groups if group.readings))
        clearest = filter(None, map(found.clearest_in, found.quantities))
        pairs &= neighbours | {one.between for one in clearest}
    return sorted(pairs, key=lambda pair: [order.index(label) for label in pair])


def differences_table(found: SideBySide) -> Table:
    if not found.differences:
        raise InputError("No two groups have the same quantity.")
    by_pair = {(one.between, one.quantity): one for one in found.differences}
    quantities = [one for one in found.quantities if any(one == key for _, key in by_pair)]
    columns = [Column("Group", numeric=False), Column("Against", numeric=False)]
    for quantity in quantities:
        title = heading(found, quantity)
        size = Column("Difference", quantity.unit, "The group less the other.", group=title)
        if quantity.is_positive:
            size = Column("Ratio", help="The group over the other.", group=title)
        meaning = f"Alike is within {verdict.margin(quantity)}."
        columns += [size, Column("Finding", help=meaning, numeric=False, group=title)]
    pairs = _shown_pairs(found)
    rows = []
    for pair in pairs:
        earlier, later = map(found.group, pair)
        cells = [
            Cell(one.label, line=style_of(found, one), verbatim=True) for one in (later, earlier)
        ]
        for quantity in quantities:
            cells += _difference_cells(found, by_pair.get((pair, quantity)))
        rows.append(Row(cells))
    tests = sum(one.interval is not None for one in found.differences)
    note = "The interval is of 95 %."
    if tests != 1:
        note = (
            "The intervals and p-values hold the chance of any false “differ” among the "
            f"{counted(tests, 'test')} to {100 * FALSE_ALARMS:g} %."
        )
    if len(pairs) < len({pair for pair, _ in by_pair}):
        note += " Shown are neighbours in time and the clearest pairs; the JSON has all."
    return Table(columns, rows, note)
