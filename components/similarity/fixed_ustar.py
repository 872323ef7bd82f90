"""The figure behind k: the shear against the stability, with what u∗ does to it taken out."""

from collections.abc import Sequence

import numpy as np

from ...analysis.errors import InputError
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.similarity.fixed_ustar import LARGEST_ZETA, REFERENCES, FixedUstar
from ...analysis.similarity.options import SIDES, Side
from ...analysis.similarity.relation import Relation
from ...analysis.text import significant
from ..figure import Axis, Figure, Panel, Series, bulk
from ..styles import CLOUD, FUNCTION_STYLES, OBSERVED, SHUFFLED
from .relation import parameter_axis


def _panel(found: FixedUstar, side: Side, title: str) -> Panel:
    sign = SIDES[side]
    reference = REFERENCES[side]
    bins = found.bins
    size = np.geomspace(1e-4, LARGEST_ZETA, 60)
    reference_phi = STABILITY_FUNCTIONS[reference].phi(sign * size)
    similar = reference_phi * found.pivot_phi / found.pivot_reference
    y = Axis("φₘ", log=True, limits=bulk(found.phi, log=True))
    low, high = np.maximum(bins.interval, min(y.limits) if y.limits else 0)
    series = [
        Series("cloud", "", sign * found.zeta, found.phi, CLOUD),
        Series("line", "k = 1", size, similar, FUNCTION_STYLES[reference]),
        Series("line", "k = 0", size[[0, -1]], [found.pivot_phi] * 2, SHUFFLED),
        Series("markers", "Medians", sign * bins.x, bins.y, OBSERVED, (low, high), "y"),
    ]
    return Panel(parameter_axis("zeta", side, sign * found.zeta, log=True), y, series, title)


def fixed_ustar_figure(relations: Sequence[Relation]) -> Figure:
    tested = {
        one.side: one.fixed_ustar for one in relations if isinstance(one.fixed_ustar, FixedUstar)
    }
    if not tested:
        raise InputError(str(relations[0].fixed_ustar))
    several = len(tested) > 1
    panels = [
        _panel(found, side, side.capitalize() if several else "") for side, found in tested.items()
    ]
    ustar = " and ".join(significant(found.ustar, 2) for found in tested.values())
    note = f"φₘ brought to u∗ = {ustar} m/s. Self-correlation alone leaves it flat. Bars: 95 %."
    return Figure(panels, note)
