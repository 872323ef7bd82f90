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
    sign, reference, bins = SIDES[side], REFERENCES[side], found.bins
    size = np.geomspace(1e-4, LARGEST_ZETA, 60)
    similar = STABILITY_FUNCTIONS[reference].phi(sign * size) * found.pivot[1] / found.pivot[0]
    y = Axis("φₘ", log=True, limits=bulk(found.phi, log=True))
    low, high = np.maximum(bins.interval, y.limits[0] if y.limits else 0)
    series = [
        Series("cloud", "", sign * found.zeta, found.phi, CLOUD),
        Series("line", "k = 1", size, similar, FUNCTION_STYLES[reference]),
        Series("line", "k = 0", size[[0, -1]], [found.pivot[1]] * 2, SHUFFLED),
        Series("markers", "Medians", sign * bins.x, bins.y, OBSERVED, (low, high), "y"),
    ]
    return Panel(parameter_axis("zeta", side, sign * found.zeta, log=True), y, series, title)


def fixed_ustar_figure(relations: Sequence[Relation]) -> Figure:
    tested = {one.side: f for one in relations if isinstance(f := one.fixed_ustar, FixedUstar)}
    if not tested:
        raise InputError(str(relations[0].fixed_ustar))
    panels = [_panel(f, side, side.capitalize() * (len(tested) > 1)) for side, f in tested.items()]
    ustar = " and ".join(significant(found.ustar, 2) for found in tested.values())
    note = f"φₘ brought to u∗ = {ustar} m/s. Self-correlation alone leaves it flat. Bars: 95 %."
    return Figure(panels, note)
