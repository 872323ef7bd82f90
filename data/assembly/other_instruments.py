"""The wind of a second instrument in a file, where the heights' own values do not use it.

Such columns are kept for a validation. They are settled and read last, and by themselves, so they
never raise a question, and never change how another column is read.
"""

from collections import defaultdict
from copy import copy
from dataclasses import replace

import numpy as np

from ...analysis.arrays import Times
from ...analysis.dataset import Levels
from ...analysis.instruments.names import instrument_of
from ..columns.column_units import settle_units
from ..columns.compass import settle_compass
from ..columns.meanings import Plan, PlannedColumn
from ..findings.left_out import LeftOut, OtherSensorUsed
from ..findings.notes import KeptForValidation
from ..import_log import Log
from ..limits import Limits
from ..series import Series, spare_key, stacked
from .cleaning import turned
from .layouts import lay_out


def _alone(plan: Plan, columns: list[PlannedColumn]) -> Plan:
    """A plan that reads copies of these columns only, with a log and questions of its own."""
    table = copy(plan.table)
    table.log = Log()
    copies = [replace(column, left_out=None) for column in columns]
    return replace(plan, table=table, columns=copies, questions=[])


def _height_of(plan: Plan, column: PlannedColumn) -> float | None:
    """The height in metres of a column that was left out before the heights were settled."""
    for other in plan.used("ws", "wd"):
        is_alike = other.guess.height == column.guess.height and (
            other.guess.digits == column.guess.digits
        )
        if is_alike:
            return other.height
    height = column.height
    has_bare_numbers = all(c.guess.digits and c.guess.height is None for c in plan.used("ws"))
    if height is None and column.guess.digits and has_bare_numbers and plan.heights is None:
        height = float(column.guess.digits)
    return None if height is None else round(height + plan.mapping.offset, 9)


def _is_of_another(plan: Plan, column: PlannedColumn) -> bool:
    """Whether the columns that are read in its place are all of other instruments."""
    read = [c for c in plan.used(str(column.quantity)) if c.height == column.height]
    return instrument_of(column.name) not in {instrument_of(other.name) for other in read}


def settle_other_instruments(plan: Plan) -> None:
    """Marks the speeds and directions that were left out in favour of another instrument's."""
    passed_over = []
    for column in plan.columns:
        if column.quantity not in ("ws", "wd"):
            continue
        if column.left_out in (LeftOut.PLAINER_NAME, LeftOut.SECOND_INSTRUMENT):
            column.height = _height_of(plan, column)
            passed_over.append(column)
        elif isinstance(column.left_out, OtherSensorUsed):
            passed_over.append(column)
    spare = [column for column in passed_over if _is_of_another(plan, column)]
    if not (spare and plan.has_time):
        return
    alone = replace(_alone(plan, spare), heights=None)
    settle_units(alone)
    settle_compass(alone)
    for column, settled in zip(spare, alone.columns, strict=True):
        has_height = plan.heights is not None if column.height is None else column.height > 0
        if settled.left_out or not has_height:
            column.left_out = settled.left_out or LeftOut.NO_HEIGHT
        else:
            column.left_out = LeftOut.KEPT_FOR_VALIDATION
            column.unit = settled.unit
            column.alphabet = settled.alphabet
    if kept := _kept(plan):
        instruments = {instrument_of(column.name) for column in kept} - {""}
        still_read = [c.name for c in plan.used("ws") if instrument_of(c.name) in instruments]
        plan.table.log.warn(KeptForValidation(tuple(c.name for c in kept), tuple(still_read)))


def _kept(plan: Plan) -> list[PlannedColumn]:
    return [column for column in plan.columns if column.left_out == LeftOut.KEPT_FOR_VALIDATION]


def spare_series(plan: Plan, time: Times | None, limits: Limits) -> dict[str, Levels]:
    """The marked columns' values in the file's records, each under its `spare_key`."""
    kept = _kept(plan)
    if not kept:
        return {}
    alone = _alone(plan, kept)
    series: Series = defaultdict(dict)
    for column in turned(alone, lay_out(alone, time, limits).columns):
        if not np.isnan(column.values).all():
            series[spare_key(column.quantity, column.name)][column.height] = column.values
    plan.table.log.dropped += [drop for drop in alone.table.log.dropped if drop.column]
    return stacked(series)
