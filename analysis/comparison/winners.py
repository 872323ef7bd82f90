"""Which model wins in each sector and stability class."""

from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from ..physics.directions import Arc
from ..physics.stability import CLASSES, class_index
from ..progress import Progress, unwatched
from ..selection.records import Records
from .contest import hold_contest
from .ranking import Ranking
from .result import Comparison

FEWEST_RECORDS = 20


class CellRanking(NamedTuple):
    """`ranking` is None where there are too few records to fit."""

    records: int
    ranking: Ranking | None


@dataclass(frozen=True, eq=False)
class Winners:
    """Cells by sector and by class. None stands for all directions, or for all classes."""

    sectors: list[Arc | None]
    classes: list[str | None]
    cells: dict[tuple[Arc | None, str | None], CellRanking]


def winners(records: Records, comparison: Comparison, progress: Progress = unwatched) -> Winners:
    """Every cell is fitted and cross-validated on its own, just as if it were the selection."""
    options = comparison.options
    candidates = {key: result.candidate for key, result in comparison.running.items()}
    everything = np.ones(len(records), bool)
    by_sector: dict[Arc | None, np.ndarray] = {None: everything}
    by_class: dict[str | None, np.ndarray] = {None: everything}
    if records.has_direction:
        index = options.compass.index(records.direction)
        by_sector |= {arc: index == i for i, arc in enumerate(options.compass.arcs)}
    if records.inverse_l is not None:
        index = class_index(records.inverse_l)
        by_class |= {key: index == i for i, key in enumerate(CLASSES)}

    done = count()

    def cell(inside: np.ndarray) -> CellRanking:
        progress(next(done) / (len(by_sector) * len(by_class)))
        part = records.take(inside)
        if len(part) < FEWEST_RECORDS:
            return CellRanking(len(part), None)
        contest = hold_contest(candidates, part, options)
        return CellRanking(len(part), contest.ranking if contest.ranking.standings else None)

    cells = {
        (arc, key): cell(in_sector & in_class)
        for arc, in_sector in by_sector.items()
        for key, in_class in by_class.items()
    }
    return Winners(list(by_sector), list(by_class), cells)
