"""The quick fit of z0 alone, with a measured u∗, for a model that declares LINEAR_IN_LOG_Z0."""

import numpy as np

from ...arrays import ratio, record_dot
from ...statistics.blocks import Blocks
from ..prediction import Evaluator
from .search_space import EDGE, SearchSpace, Solution

_LOG_Z0 = np.array([[0.0], [1.0]])
"""Two points, which fix a straight line in ln z0."""


def _highest_log_z0(space: SearchSpace) -> float:
    """The ln z0 beyond which the model would cease to hold at some height."""
    at_0, at_1 = space.shape(_LOG_Z0).T
    return float(((at_0 - EDGE) / (at_0 - at_1)).min())


def fit_log_z0(evaluator: Evaluator, space: SearchSpace, blocks: Blocks) -> Solution:
    """With U = A + B ln z0 at every point, the best ln z0 is ΣB(U − A)/ΣB²."""
    products, squares = np.empty((2, len(evaluator.records)))
    for _, run in blocks.runs(len(evaluator.z)):
        part = evaluator.part(run)
        ustar = part.ustar({})
        # Both points in one call, as point × height × record, so that they share the other terms.
        offset, at_1 = part.formula(space.values(_LOG_Z0[:, None, None]), ustar)
        slope = at_1 - offset
        excess = part.records.speed - offset
        counted = np.isfinite(excess) & part.below_top(ustar)
        counted[~space.usable] = False
        if not counted.all():
            slope = np.where(counted, slope, 0.0)
            excess = np.where(counted, excess, 0.0)
        products[run] = record_dot(slope, excess)
        squares[run] = record_dot(slope, slope)
    log_z0 = ratio(blocks.sums(products), blocks.sums(squares))
    log_z0 = np.clip(log_z0, space.lower[0], _highest_log_z0(space))
    return Solution(log_z0[:, None], np.ones((1, 1)))
