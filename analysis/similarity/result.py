"""From a dataset and a selection to the flux–gradient result, and its JSON form."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, plain
from ..dataset import Dataset
from ..errors import InputError
from ..progress import Progress, part, unwatched
from ..selection.filters import Step
from ..selection.options import Selection
from ..text import counted
from .options import SIDES, Side, SimilarityOptions
from .relation import Overlay, Relation, overlay_of, relation_of
from .self_correlation import Outcome, self_correlation
from .shear import Level, level_of, usable_levels

Tests = dict[Side, Outcome | str]
"""Each side's outcome, or why it has none."""

_TEST_KEYS = ("r_observed", "r_analytic", "r_random", "p_value", "p_value_serial")


@dataclass(frozen=True, eq=False)
class Similarity:
    """All but the test, which may take longer. `sides` has those with any record, stable first."""

    selection: Selection
    options: SimilarityOptions
    heights: Array
    flux_height: float
    levels: Array
    funnel: tuple[Step, ...]
    sides: dict[Side, Relation]
    overlays: dict[Side, Overlay | None]
    warnings: tuple[str, ...]

    @property
    def records(self) -> int:
        return sum(relation.records for relation in self.sides.values())

    def to_dict(self, tests: Tests) -> dict[str, Any]:
        """The top level is the stable side's, unless there are only unstable records."""
        sides = {side: _side_dict(found, tests[side]) for side, found in self.sides.items()}
        first = next(iter(sides))
        untested = [f"{side.capitalize()}: {t}" for side, t in tests.items() if isinstance(t, str)]
        return plain(
            {
                "side": first,
                **sides[first],
                "heights_m": self.heights,
                "flux_height_m": self.flux_height,
                "options": self.selection.to_query() | self.options.to_query(),
                "funnel": [{"filter": s.label, "records": s.records} for s in self.funnel],
                "sides": sides,
                "warnings": [*self.warnings, *untested],
            }
        )


def _side_dict(relation: Relation, test: Outcome | str) -> dict[str, Any]:
    slope, names = relation.slope, ("records", "median_x", "median_phi_m", "p15", "p85", "interval")
    fixed = None if isinstance(relation.fixed_ustar, str) else relation.fixed_ustar
    intervals = [ends if np.isfinite(ends).all() else None for ends in relation.bins.interval.T]
    bins = zip(*relation.bins[:-1], intervals, strict=True)
    return {
        "records": relation.records,
        "median_phi_m": relation.median_phi,
        "median_phi_m_interval": relation.median_interval,
        "k": fixed and fixed.k,
        "k_interval": fixed and fixed.interval,
        "k_records": fixed.records if fixed else 0,
        "finding": fixed.finding if fixed else "undecided",
        "negative_gradients": relation.negative,
        **(dict.fromkeys(_TEST_KEYS) if isinstance(test, str) else test.to_dict()),
        "beta": slope and slope.beta,
        "beta_interval": slope and slope.interval,
        "functions": {key: misfit._asdict() for key, misfit in relation.misfits.items()},
        "bins": [dict(zip(names, row, strict=True)) for row in bins],
    }


def similarity(dataset: Dataset, selection: Selection, options: SimilarityOptions) -> Similarity:
    """φm against its stability parameter on each side, and the same from shuffled data."""
    level = level_of(dataset, selection, options)
    points, mast = level.points, level.mast
    present = [side for side in SIDES if len(points.on(side))]
    sides = {side: relation_of(points, side, dataset.time) for side in present}
    remarks = [*level.filtered.notes, *level.remarks]
    if negative := sum(relation.negative for relation in sides.values()):
        remarks.append(
            f"The speed falls with height in {counted(negative, 'record')}: "
            "their negative φₘ stays in the statistics."
        )
    return Similarity(
        selection=selection,
        options=options,
        heights=mast.heights,
        flux_height=level.height,
        levels=usable_levels(mast),
        funnel=level.filtered.funnel(),
        sides=sides,
        overlays={side: overlay_of(points.on(side), side, options) for side in present},
        warnings=tuple(remarks),
    )


def shuffle_sides(
    level: Level, options: SimilarityOptions, progress: Progress = unwatched
) -> Tests:
    """The self-correlation test on each side."""
    tests: Tests = {}
    for number, side in enumerate(SIDES):
        if len(points := level.points.on(side)):
            try:
                tests[side] = self_correlation(
                    points, options, part(progress, number, len(SIDES)), serial=True
                )
            except InputError as error:
                tests[side] = str(error)
    return tests
