"""The same analysis for each flux level, sector or gradient method."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import evenly_spaced
from ..dataset import Dataset
from ..errors import InputError
from ..physics.directions import Arc
from ..progress import Progress, part
from ..selection.mast import mast_of
from ..selection.options import Selection
from ..statistics.bins import Bins, binned
from .gradients import GRADIENTS, usable_methods
from .options import SIDES, Side, SimilarityOptions
from .relation import DRAWN_POINTS, Cloud
from .self_correlation import FEWEST_RECORDS, Outcome, self_correlation
from .shear import Level, Points, level_of, usable_levels

Split = Literal["level", "sector", "method"]


def _levels(dataset: Dataset, selection: Selection, options: SimilarityOptions) -> Iterator[Level]:
    """Each level as if it were the chosen one. One that gives no point is passed over."""
    for height in usable_levels(mast_of(dataset, selection)).tolist():
        with suppress(InputError):
            yield level_of(dataset, selection.model_copy(update={"flux_height": height}), options)


def _sectors(level: Level, options: SimilarityOptions) -> dict[Arc, Points]:
    """The selection's own sectors if it keeps several, and else those of the options."""
    kept, direction = level.filtered.selection.sector, level.mast.direction[level.points.rows]
    arcs = kept if len(kept) > 1 else options.compass.arcs
    return {arc: level.points.take(arc.holds(direction)) for arc in arcs}


class Group(NamedTuple):
    cloud: Cloud
    bins: Bins


def split_points(
    dataset: Dataset, selection: Selection, options: SimilarityOptions, by: Split
) -> dict[Side, dict[str, Group]]:
    """Each group's bins and some of its points, by side and label."""
    level = level_of(dataset, selection, options)
    if by == "level":
        groups = {f"{one.height:g} m": one.points for one in _levels(dataset, selection, options)}
    elif by == "sector":
        if level.mast.vane_height is None:
            raise InputError("The dataset has no directions to split the points by.")
        groups = {f"{arc.label}°": points for arc, points in _sectors(level, options).items()}
    else:
        methods = {
            m: options.model_copy(update={"gradient": m})
            for m in usable_methods(level.mast.heights)
        }
        groups = {
            GRADIENTS[key].name: level_of(dataset, selection, own).points
            for key, own in methods.items()
        }

    def group(points: Points, sign: int) -> Group:
        drawn = points.take(evenly_spaced(len(points), DRAWN_POINTS // len(groups)))
        # A click can open only the records that the chosen level has too.
        known = np.isin(drawn.rows, level.points.rows)
        numbers = np.where(known, np.searchsorted(level.points.rows, drawn.rows) + 1, 0)
        cloud = Cloud(drawn.parameter, drawn.phi, numbers)
        return Group(cloud, binned(points.parameter, points.phi, sign))

    return {
        side: {label: group(points.on(side), sign) for label, points in groups.items()}
        for side, sign in SIDES.items()
    }


class Case(NamedTuple):
    """One row of the thesis's tables. `sector` is None for all directions.

    `other` is the same test with the other way of sampling.
    """

    height: float
    sector: Arc | None
    outcome: Outcome
    other: Outcome


def tested_cases(
    dataset: Dataset,
    selection: Selection,
    options: SimilarityOptions,
    side: Side,
    progress: Progress,
) -> list[Case]:
    """Every level × sector that has enough records on one side."""
    sampling = "replacement" if options.sampling == "permutation" else "permutation"
    both = (options, options.model_copy(update={"sampling": sampling}))
    cells = [
        (level.height, arc, points.on(side))
        for level in _levels(dataset, selection, options)
        for arc, points in ((None, level.points), *_sectors(level, options).items())
        if len(points.on(side)) >= FEWEST_RECORDS
    ]
    cases = []
    for number, (height, arc, points) in enumerate(cells):
        with suppress(InputError):
            tests = (
                self_correlation(points, own, part(progress, 2 * number + i, 2 * len(cells)))
                for i, own in enumerate(both)
            )
            cases.append(Case(height, arc, *tests))
    return cases
