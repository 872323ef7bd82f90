"""What a selection keeps: the funnel, and the distributions behind its main filters."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Index, Mask
from ..physics.directions import Compass
from ..physics.stability import NO_CLASS, class_index
from .filters import Filtered, Step, limiting_speed
from .options import Binning

_DECADES = (0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0)
ZETA_EDGES = (*(-edge for edge in reversed(_DECADES)), 0.0, *_DECADES)
SPEED_EDGES = tuple(edge / 2 for edge in range(1, 31))
"""Inner bin edges: the first and the last bin are open."""


class Counts(NamedTuple):
    """Per bin: the records that the other filters leave, and those that this one keeps too."""

    available: Index
    selected: Index


@dataclass(frozen=True, eq=False)
class Overview:
    funnel: tuple[Step, ...]
    notes: tuple[str, ...]
    heights: tuple[float, ...]
    flux_height: float | None
    vane_height: float | None
    stability_source: str | None
    compass: Compass
    rose: Counts | None
    zeta: Counts | None
    classes: Counts | None
    speed: Counts


def overview(filtered: Filtered, binning: Binning) -> Overview:
    """Counts for the side panel. They exist for an empty selection too."""
    mast, selected, compass = filtered.mast, filtered.passing(), binning.compass

    def counts(index: Index, bins: int, key: str) -> Counts:
        def tally(mask: Mask) -> Index:
            return np.bincount(index[mask & (index >= 0)], minlength=bins)

        return Counts(tally(filtered.passing(ignoring=key)), tally(selected))

    def histogram(values: np.ndarray, edges: tuple[float, ...], key: str) -> Counts:
        index = np.where(np.isnan(values), -1, np.searchsorted(edges, values, side="right"))
        return counts(index, len(edges) + 1, key)

    rose = zeta = classes = None
    if mast.vane_height is not None:
        rose = counts(compass.index(mast.direction), len(compass), "sector")
    if mast.stability:
        values = mast.stability.zeta
        zeta = histogram(abs(values) if filtered.selection.abs_zeta else values, ZETA_EDGES, "zeta")
        classes = counts(class_index(mast.stability.inverse_l), NO_CLASS + 1, "stability")
    return Overview(
        funnel=filtered.funnel(),
        notes=filtered.notes,
        heights=tuple(mast.heights.tolist()),
        flux_height=mast.flux_height,
        vane_height=mast.vane_height,
        stability_source=mast.stability.source if mast.stability else None,
        compass=compass,
        rose=rose,
        zeta=zeta,
        classes=classes,
        speed=histogram(limiting_speed(mast, filtered.selection), SPEED_EDGES, "min-speed"),
    )
