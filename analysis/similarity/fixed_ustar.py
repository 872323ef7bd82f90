"""A test that self-correlation cannot pass: at fixed u∗, does the heat flux still tell the shear?

    ln φm = a + b ln u∗ + c (ln u∗)² + k ln φ_ref(ζ)

The shared u∗ goes into b and c, so k is 0 under self-correlation alone and 1 under similarity.
The statistic is this program's own.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Array, Times, evenly_spaced
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..statistics.bins import Bins, binned
from ..statistics.intervals import BLOCKS, FEWEST_DAYS, Interval, block_index, days_in, jackknife
from ..text import counted
from .options import SIDES, Side
from .self_correlation import FEWEST_RECORDS
from .shear import Points

Finding = Literal["similarity", "self-correlation", "undecided"]

REFERENCES: dict[Side, str] = {"stable": "beljaars-holtslag", "unstable": "dyer"}
LARGEST_ZETA = 2.0
_HUBER = 1.345 * 1.4826
_DRAWN_POINTS = 1500


@dataclass(frozen=True, eq=False)
class FixedUstar:
    """`zeta` and `phi` are some of the points, with φm brought to the median u∗, `ustar`.

    The fitted curve passes through `pivot`, a φ_ref and its φm.
    """

    records: int
    days: int
    k: float
    interval: Interval | None
    ustar: float
    pivot: tuple[float, float]
    zeta: Array
    phi: Array
    bins: Bins

    @property
    def finding(self) -> Finding:
        if self.interval is None:
            return "undecided"
        low, high = self.interval
        return "similarity" if low > 0 else "self-correlation" if 0 <= high < 0.5 else "undecided"


def huber(design: Array, y: Array, start: Array | None = None) -> Array:
    """Huber's regression of y on `design` (term × record), with the residuals' median as scale."""
    found: Array = np.asarray(np.linalg.lstsq(design.T, y)[0], float) if start is None else start
    for _ in range(100):
        size = np.abs(y - found @ design)
        limit = _HUBER * np.median(size) + 1e-12
        weighted = design * (limit / np.maximum(size, limit))
        before, found = found, np.linalg.lstsq(weighted @ design.T, weighted @ y)[0].astype(float)
        if np.abs(found - before).max() < 1e-5:
            break
    return found


def fixed_ustar(points: Points, side: Side, time: Times | None) -> FixedUstar | str:
    """The test of one side's points, or why they cannot be tested."""
    points = points.take((np.abs(points.zeta) <= LARGEST_ZETA) & (points.phi > 0))
    if len(points) < FEWEST_RECORDS:
        return (
            f"The test needs {FEWEST_RECORDS} records with φₘ above 0 and |z/Λ| up to "
            f"{LARGEST_ZETA:g}, and has {counted(len(points), 'record')}."
        )
    ustar = float(np.median(points.ustar))
    x, y = np.log(points.ustar / ustar), np.log(points.phi)
    reference = np.log(STABILITY_FUNCTIONS[REFERENCES[side]].phi(points.zeta))
    design = np.stack([np.ones_like(x), x, x * x, reference])
    own = reference - np.linalg.lstsq(design[:3].T, reference)[0] @ design[:3]
    if own.std() <= 1e-6 + 0.1 * reference.std():
        return "The stability does not vary apart from u∗, so the two cannot be told apart."
    fit = huber(design, y)
    times = None if time is None else time[points.rows]
    interval = None
    if days_in(times) >= FEWEST_DAYS:
        kept = block_index(len(points)) != np.arange(BLOCKS)[:, None]
        interval = jackknife(fit[3], np.array([huber(design[:, m], y[m], fit)[3] for m in kept]))
    phi, middle = np.exp(y - fit[1:3] @ design[1:3]), float(np.median(reference))
    drawn = evenly_spaced(len(points), _DRAWN_POINTS)
    return FixedUstar(
        records=len(points),
        days=days_in(times),
        k=float(fit[3]),
        interval=interval,
        ustar=ustar,
        pivot=(float(np.exp(middle)), float(np.exp(fit[0] + fit[3] * middle))),
        zeta=points.zeta[drawn],
        phi=phi[drawn],
        bins=binned(points.zeta, phi, SIDES[side], time=times),
    )
