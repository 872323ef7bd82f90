"""The scores by height and by class, the regressions, the profile's shape and the ranking."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from ...analysis.climate.veer import WEAK_WIND
from ...analysis.errors import InputError
from ...analysis.physics.directions import Compass
from ...analysis.text import counted, metres
from ...analysis.validation import classes, shape
from ...analysis.validation.classes import RecordClasses, SortedBy
from ...analysis.validation.findings import height_span, length_of_time
from ...analysis.validation.matching import Matched
from ...analysis.validation.result import Judged, Validation
from ...analysis.validation.scores import Scored
from ...analysis.validation.shape import ProfileProperty
from ..table import Cell, Column, Row, Table, number
from .each import INTERVALS, at_heights, each, own_records

_HEIGHT = Column("Height", "m", numeric=False)
_RECORDS = Column("Records")
_MEAN = Column("Reference", "m/s", "The reference’s mean speed in these records.")
_BIAS = Column("Bias", "m/s", "The mean of candidate − reference.")
_RMSE = Column("RMSE", "m/s", "The root of the mean squared error, the bias included.")
_R = Column("r", help="Pearson’s correlation.")
_SLOPE = Column("Slope", help="Of the candidate on the reference, with an intercept.")
_CLASS_COLUMNS: dict[SortedBy, Column] = {
    "sector": Column("Sector", "°", numeric=False),
    "hour": Column("Hour", "UTC", numeric=False),
    "speed": Column("Speed", "m/s", numeric=False),
    "stability": Column("Stability", numeric=False),
}

Cells = Sequence[Cell]


def _cell(score: Scored, places: int) -> Cell:
    return number(score.value, places, score.interval)


def _count(records: int) -> Cell:
    return Cell(f"{records:,}")


def _table(
    found: Validation, columns: list[Column], rows_of: Callable[[Judged], list[Cells]], note: str
) -> Table:
    """With several candidates, a first column says whose each run of rows is."""
    parts = each(found, rows_of)
    if len(found.judged) == 1:
        [(_, rows)] = parts
        return Table(columns, list(map(Row, rows)), note)
    named_rows = [
        Row([Cell(one.name, verbatim=True), *cells]) for one, rows in parts for cells in rows
    ]
    return Table(
        [Column("Candidate", numeric=False), *columns], named_rows, note + own_records(found)
    )


def heights_table(found: Validation) -> Table:
    def rows_of(one: Judged) -> list[Cells]:
        return [
            [
                Cell(f"{height:g}"),
                _count(scores.records),
                number(scores.reference_mean, 2),
                _cell(scores.bias, 2),
                number(100 * scores.relative_bias, 1),
                _cell(scores.rmse, 2),
                _cell(scores.r, 3),
            ]
            for height, scores in one.speeds.items()
        ]

    relative = Column("Bias", "%", "Of the reference’s mean speed.")
    columns = [_HEIGHT, _RECORDS, _MEAN, _BIAS, relative, _RMSE, _R]
    return _table(found, columns, rows_of, f"Errors are candidate − reference, with {INTERVALS}.")


def lines_table(found: Validation) -> Table:
    def rows_of(one: Judged) -> list[Cells]:
        return [
            [
                Cell(f"{height:g}"),
                _cell(scores.slope, 3),
                _cell(scores.intercept, 2),
                number(scores.r.value**2, 3),
                _cell(scores.slope_through_zero, 3),
            ]
            for height, scores in one.speeds.items()
        ]

    columns = [
        _HEIGHT,
        _SLOPE,
        Column("Intercept", "m/s"),
        Column("R²"),
        Column("Slope through 0", help="Of the line with no intercept."),
    ]
    note = f"Least squares of the candidate’s speed on the reference’s, with {INTERVALS}."
    return _table(found, columns, rows_of, note)


def directions_table(found: Validation) -> Table:
    def rows_of(one: Judged) -> list[Cells]:
        if not one.directions:
            raise InputError(
                "Directions are compared where one side’s vanes span a height of the other’s, in "
                f"winds of {WEAK_WIND:g} m/s or more. These data have no such record."
            )
        return [
            [Cell(f"{z:g}"), _count(scores.records), _cell(scores.bias, 1), _cell(scores.rmse, 1)]
            for z, scores in one.directions.items()
        ]

    columns = [
        _HEIGHT,
        _RECORDS,
        Column("Bias", "°", "The circular mean of candidate − reference."),
        Column("RMSE", "°", "Each error is taken the shorter way round."),
    ]
    note = (
        f"Positive is a candidate that is turned clockwise. In records with {WEAK_WIND:g} m/s or "
        f"more at the reference, with {INTERVALS}."
    )
    return _table(found, columns, rows_of, note)


def class_table(found: Validation, sorting: SortedBy, compass: Compass) -> Table:
    has_directions = any(one.directions for one in found.judged)

    def rows_of(one: Judged) -> list[Cells]:
        rows: list[Cells] = []
        for label, _, speed, direction in one.scores_by(sorting, compass):
            cells = [Cell(label), _count(speed.records), _cell(speed.bias, 2), _cell(speed.rmse, 2)]
            if sorting == "speed":
                # Within so narrow a class, r and a free line mean nothing.
                cells.append(_cell(speed.slope_through_zero, 3))
            else:
                cells += [_cell(speed.r, 3), _cell(speed.slope, 3)]
            if has_directions:
                cells.append(_cell(direction.bias, 1))
            rows.append(cells)
        return rows

    columns = [_CLASS_COLUMNS[sorting], _RECORDS, _BIAS, _RMSE]
    columns += [Column("Slope through 0")] if sorting == "speed" else [_R, _SLOPE]
    if has_directions:
        columns.append(Column("Direction bias", "°", "At the compared vane nearest in height."))
    note = (
        f"Candidate − reference {at_heights(found.judged)}, by the reference’s {sorting}, with "
        f"{INTERVALS}."
    )
    return _table(found, columns, rows_of, note)


def _property_rows(
    one: Judged, title: str, places: int, of: Callable[[Matched, RecordClasses], ProfileProperty]
) -> list[Cells]:
    """Of all records, and then of each of the reference's stability classes."""
    whole = of(one.matched, classes.all_together(one.matched))
    rows = list(whole.classes)
    with suppress(InputError):
        rows += of(one.matched, classes.by_stability(one.matched, one.mast)).classes
    return [
        [
            Cell(f"{title} {height_span(whole.heights)}" if row is rows[0] else ""),
            Cell(row.label),
            _count(row.records),
            number(row.reference.value, places),
            number(row.candidate.value, places),
            _cell(row.error, places),
        ]
        for row in rows
    ]


def shape_table(found: Validation) -> Table:
    def rows_of(one: Judged) -> list[Cells]:
        rows, lacks = [], []
        for title, places, of in (
            ("α", 3, shape.shear_of_both),
            ("Veer (°)", 1, shape.veer_of_both),
        ):
            try:
                rows += _property_rows(one, title, places, of)
            except InputError as error:
                lacks.append(str(error))
        if not rows:
            raise InputError(" ".join(lacks))
        return rows

    columns = [
        Column("Quantity", numeric=False),
        Column("Stability", numeric=False),
        _RECORDS,
        Column("Reference"),
        Column("Candidate"),
        Column("Error", help="Candidate − reference. Its interval is from a paired jackknife."),
    ]
    note = (
        "α is the shear exponent of the mean profile, and the veer is positive clockwise. In the "
        f"records that both sides have at all these heights, with {INTERVALS}."
    )
    return _table(found, columns, rows_of, note)


def ranking_table(found: Validation) -> Table:
    ranking = found.ranking
    if ranking is None:
        raise InputError("A ranking needs two candidates that share records and a height.")
    ranks = [one.rank for one in ranking.placings]
    rows = [
        Row(
            [
                Cell(one.name, verbatim=True),
                Cell(f"{one.rank} (tied)" if ranks.count(one.rank) > 1 else str(one.rank)),
                _cell(one.rmse, 2),
                Cell("–") if one is ranking.placings[0] else _cell(one.behind, 2),
                _cell(one.bias, 2),
            ]
        )
        for one in ranking.placings
    ]
    columns = [
        Column("Candidate", numeric=False),
        Column("Rank"),
        _RMSE,
        Column("Above the lowest", "m/s", "A tie, if this interval holds 0."),
        _BIAS,
    ]
    note = (
        f"On the {counted(ranking.records, 'record')} of {length_of_time(ranking.seconds)} that "
        f"all share, at {metres(ranking.heights)}, with {INTERVALS}. Those of the differences are "
        "paired, and allow for the number of pairs."
    )
    return Table(columns, rows, note)
