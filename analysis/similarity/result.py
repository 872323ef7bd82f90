"""From a dataset and a selection to the flux–gradient result, and its JSON form."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, plain
from ..dataset import Dataset
from ..findings import Finding
from ..progress import Progress, part, unwatched
from ..selection.filters import Step
from ..selection.options import Selection
from ..statistics.bins import Bins
from .findings import ForcedSlopeSpoiled, NegativeGradients, NoSimilarityTest
from .fixed_ustar import LARGEST_ZETA, FixedUstar
from .gradients import MethodResponse
from .options import SIDES, Side, SimilarityOptions
from .relation import Relation, Untested, relation_of, untested_of
from .self_correlation import ShuffleTest, shuffle_test
from .shear import Level, level_of, points_beyond, scaling_height, usable_levels
from .slope import Slope

Tests = dict[Side, ShuffleTest | NoSimilarityTest]
"""Each side's shuffled test, or why it has none."""

_TEST_KEYS = ("r_observed", "r_analytic", "r_random", "p_value", "p_value_serial")


@dataclass(frozen=True, eq=False)
class Similarity:
    """The result without the shuffled tests and overlay, which may take longer.

    `sides` has those with any record, the stable one first. `levels` are the flux heights that
    could be chosen.
    """

    selection: Selection
    options: SimilarityOptions
    heights: Array
    flux_height: float
    scaling_height: float
    """That of the fluxes: under surface scaling the lowest, and else the flux height."""
    response: MethodResponse
    levels: Array
    funnel: tuple[Step, ...]
    sides: dict[Side, Relation]
    untested: dict[Side, Untested | None]
    """The records that the z/L filter removed at the test's limit. They are only shown."""
    remarks: tuple[Finding, ...]
    """The findings of the selection's filters, and then those of the points."""

    @property
    def warnings(self) -> list[str]:
        return [str(remark) for remark in self.remarks]

    @property
    def records(self) -> int:
        return sum(relation.records for relation in self.sides.values())

    def to_dict(self, tests: Tests) -> dict[str, Any]:
        """The JSON form. Its top level is the stable side's, if there are stable records."""
        sides = {side: _side_dict(found, tests[side]) for side, found in self.sides.items()}
        for side, numbers in sides.items():
            numbers["outside_test"] = _untested_dict(self.untested[side])
        first = next(iter(sides))
        untested = [
            f"{side.capitalize()}: {test}"
            for side, test in tests.items()
            if isinstance(test, NoSimilarityTest)
        ]
        return plain(
            {
                "side": first,
                **sides[first],
                "heights_m": self.heights,
                "flux_height_m": self.flux_height,
                "options": self.selection.to_query() | self.options.to_query(),
                "funnel": [step.to_dict() for step in self.funnel],
                "sides": sides,
                "warnings": [*self.warnings, *untested],
            }
        )


def _bin_dicts(bins: Bins) -> list[dict[str, Any]]:
    return [
        {
            "records": bins.points[i],
            "median_x": bins.x[i],
            "median_phi_m": bins.y[i],
            "p15": bins.low[i],
            "p85": bins.high[i],
            "interval": interval if np.isfinite(interval).all() else None,
        }
        for i, interval in enumerate(bins.interval.T)
    ]


def _k_dict(fixed: FixedUstar | NoSimilarityTest) -> dict[str, Any]:
    if isinstance(fixed, NoSimilarityTest):
        return {"k": None, "k_interval": None, "k_records": 0, "finding": "undecided"}
    return {
        "k": fixed.k,
        "k_interval": fixed.interval,
        "k_records": fixed.records,
        "finding": fixed.finding,
    }


def _untested_dict(untested: Untested | None) -> dict[str, Any]:
    if untested is None:
        return {"records": 0, "bins": []}
    return {"records": untested.records, "bins": _bin_dicts(untested.bins)}


def _slope_dict(slope: Slope | None) -> dict[str, Any]:
    free = None if slope is None else slope.free
    flags = []
    if free and free.misses_one:
        flags.append(str(ForcedSlopeSpoiled(free.phi_neutral)))
    return {
        "beta": None if slope is None else slope.beta,
        "beta_interval": None if slope is None else slope.interval,
        "beta_range": None if slope is None else slope.range,
        "beta_unbiased": None if slope is None else slope.unbiased_beta,
        "beta_flags": flags,
        "phi_neutral": None if free is None else free.phi_neutral,
        "phi_neutral_interval": None if free is None else free.phi_neutral_interval,
        "beta_free": None if free is None else free.beta,
        "beta_free_interval": None if free is None else free.beta_interval,
    }


def _side_dict(relation: Relation, test: ShuffleTest | NoSimilarityTest) -> dict[str, Any]:
    return {
        "records": relation.records,
        "median_phi_m": relation.median_phi,
        "median_phi_m_interval": relation.median_interval,
        **_k_dict(relation.fixed_ustar),
        "negative_gradients": relation.negative,
        **(test.to_dict() if isinstance(test, ShuffleTest) else dict.fromkeys(_TEST_KEYS)),
        **_slope_dict(relation.slope),
        "functions": {key: misfit._asdict() for key, misfit in relation.misfits.items()},
        "bins": _bin_dicts(relation.bins),
    }


def similarity(
    dataset: Dataset, selection: Selection, options: SimilarityOptions, only: Side | None = None
) -> Similarity:
    """φm against its stability parameter on each side.

    With `only` it does what that side's verdict and trust need, and leaves out what is just drawn.
    """
    level = level_of(dataset, selection, options)
    points = level.points
    mast = level.mast
    present = [side for side in SIDES if len(points.on(side))]
    if only in present:
        present = [only]
    sides = {side: relation_of(level, side) for side in present}
    untested: dict[Side, Untested | None] = dict.fromkeys(present)
    if only is None:
        beyond = points_beyond(level, LARGEST_ZETA, options)
        untested = {side: untested_of(beyond, side, dataset.starts) for side in present}
    remarks = [*level.filtered.findings, *level.remarks]
    negative = sum(relation.negative for relation in sides.values())
    if negative:
        remarks.append(NegativeGradients(negative))
    return Similarity(
        selection=selection,
        options=options,
        heights=mast.heights,
        flux_height=level.height,
        scaling_height=scaling_height(mast, level.height, options),
        response=level.response,
        levels=usable_levels(mast),
        funnel=level.filtered.funnel(),
        sides=sides,
        untested=untested,
        remarks=tuple(remarks),
    )


def shuffle_sides(
    level: Level, options: SimilarityOptions, progress: Progress = unwatched
) -> Tests:
    """The self-correlation test on each side."""
    tests: Tests = {}
    for number, side in enumerate(SIDES):
        points = level.points.on(side)
        if len(points):
            own_progress = part(progress, number, len(SIDES))
            tests[side] = shuffle_test(points, options, own_progress, serial=True)
    return tests
