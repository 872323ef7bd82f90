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
from .self_correlation import FEWEST_RECORDS, ShuffleTest, shuffle_test
from .shear import Level, ShearPoints, level_of, usable_levels

Split = Literal["level", "sector", "method"]


def _levels(dataset: Dataset, selection: Selection, options: SimilarityOptions) -> Iterator[Level]:
    """Each level as if it were the chosen one. One that gives no point is passed over."""
    for height in usable_levels(mast_of(dataset, selection)).tolist():
        with suppress(InputError):
            yield level_of(dataset, selection.model_copy(update={"flux_height": height}), options)


def _sectors(level: Level, options: SimilarityOptions) -> dict[Arc, ShearPoints]:
    """The points by sector: the selection's own if it keeps several, and else the options'."""
    kept = level.filtered.selection.sector
    direction = level.mast.direction[level.points.rows]
    arcs = kept if len(kept) > 1 else options.compass.arcs
    return {arc: level.points.take(arc.holds(direction)) for arc in arcs}


class PointGroup(NamedTuple):
    """A sample of one group's points, and the bins of all of them."""

    cloud: Cloud
    bins: Bins


def split_points(
    dataset: Dataset, selection: Selection, options: SimilarityOptions, by: Split
) -> dict[Side, dict[str, PointGroup]]:
    """Each group's bins and some of its points, by side and label."""
    level = level_of(dataset, selection, options)
    if by == "level":
        groups = {f"{one.height:g} m": one.points for one in _levels(dataset, selection, options)}
    elif by == "sector":
        if level.mast.vane_height is None:
            raise InputError("The dataset has no directions to split the points by.")
        groups = {f"{arc.label}°": points for arc, points in _sectors(level, options).items()}
    else:
        groups = {}
        for key in usable_methods(level.mast.heights):
            with_method = options.model_copy(update={"gradient": key})
            groups[GRADIENTS[key].name] = level_of(dataset, selection, with_method).points

    def group(points: ShearPoints, sign: int) -> PointGroup:
        drawn = points.take(evenly_spaced(len(points), DRAWN_POINTS // len(groups)))
        # A click can open only the records that the chosen level has too.
        known = np.isin(drawn.rows, level.points.rows)
        numbers = np.where(known, np.searchsorted(level.points.rows, drawn.rows) + 1, 0)
        cloud = Cloud(drawn.parameter, drawn.phi, numbers)
        return PointGroup(cloud, binned(points.parameter, points.phi, sign))

    return {
        side: {label: group(points.on(side), sign) for label, points in groups.items()}
        for side, sign in SIDES.items()
    }


class SectorTests(NamedTuple):
    """The tests at one level and sector: one row of the thesis's tables.

    `sector` is None for all directions. `test` has the chosen way of sampling, and `other` the
    other way.
    """

    height: float
    sector: Arc | None
    test: ShuffleTest
    other: ShuffleTest


def tested_cases(
    dataset: Dataset,
    selection: Selection,
    options: SimilarityOptions,
    side: Side,
    progress: Progress,
) -> list[SectorTests]:
    """The tests of every level × sector that can be tested on one side."""
    other_way = "replacement" if options.sampling == "permutation" else "permutation"
    other_options = options.model_copy(update={"sampling": other_way})
    cells = []
    for level in _levels(dataset, selection, options):
        for arc, points in [(None, level.points), *_sectors(level, options).items()]:
            on_side = points.on(side)
            if len(on_side) >= FEWEST_RECORDS:
                cells.append((level.height, arc, on_side))

    cases = []
    stages = 2 * len(cells)
    for number, (height, arc, points) in enumerate(cells):
        test = shuffle_test(points, options, part(progress, 2 * number, stages))
        other = shuffle_test(points, other_options, part(progress, 2 * number + 1, stages))
        if isinstance(test, ShuffleTest) and isinstance(other, ShuffleTest):
            cases.append(SectorTests(height, arc, test, other))
    return cases
