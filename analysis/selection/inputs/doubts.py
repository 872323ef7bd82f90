"""The checks on the sign of L, on a sonic under a canopy, and on anemometers that are too close.

`flux_height` is the height in metres of the measured u∗ that a result uses, if it uses one.
"""

from collections.abc import Iterator

from ...findings import Doubt, Severity
from ...physics.findings import SignOfL
from ...physics.sign_of_l import signs_of_l
from ...physics.spacing import spans_a_gradient
from ...physics.stability import Stability, mostly_present, stability_of
from ..filters import Filtered
from ..mast import Mast, flux_heights
from ..surface import Surface
from . import findings
from .advice import has_useful_l, share_with_l


def _stability_in_use(mast: Mast, flux_height: float | None) -> Stability | None:
    if flux_height is None or flux_height == mast.flux_height:
        return mast.stability
    return stability_of(mast.dataset, flux_height)


def sign_of_l_in_use(filtered: Filtered, flux_height: float | None = None) -> SignOfL | None:
    """Whether the sign of the L that a result uses could be checked, and what was found.

    The check is of L as the selection leaves it, after any reversal. None if no column of L is in
    use, so that there is nothing to check.
    """
    mast = filtered.mast
    stability = _stability_in_use(mast, flux_height)
    if stability is None or stability.column is None:
        return None
    return signs_of_l(mast.dataset, at_sea=filtered.selection.surface == "sea")[stability.column]


def of_sign_of_l(filtered: Filtered, flux_height: float | None) -> Iterator[Doubt]:
    check = sign_of_l_in_use(filtered, flux_height)
    if check and check.is_faulty:
        # Where the heat flux is the one at fault, the L that is used is right.
        level: Severity = "fair" if check.outcome == "flux-reversed" else "poor"
        yield findings.WrongSignOfL(check, filtered.selection.reverse_l, level=level)


def of_l_without_ustar(mast: Mast) -> Doubt | None:
    """The doubt about the fluxes of a mast whose L is measured, and whose u∗ in use is not."""
    dataset = mast.dataset
    if mast.estimated and not mast.has_estimated_l:
        return findings.UstarEstimated(bool(dataset["ustar"]), level="fair")
    if dataset["ustar"] or not dataset["inverse_l"]:
        return None
    if not mast.estimated:
        return findings.NoUstarBesideL(level="fair")
    if has_useful_l(dataset):
        return findings.MeasuredLSetAside(share_with_l(dataset), level="fair")
    return None


def of_sonic_under_canopy(
    mast: Mast, flux_height: float | None, surface: Surface
) -> Iterator[Doubt]:
    """Whether the u∗ or the L in use was measured below the stated top of the canopy."""
    if not surface.height:
        return
    stability = _stability_in_use(mast, flux_height)
    in_use = [flux_height, stability.sonic_height if stability else None]
    under = [height for height in in_use if height is not None and height <= surface.height]
    if not under:
        return
    levels = flux_heights(mast.dataset)
    above = levels[levels > surface.height].tolist()
    clear_height = surface.flux_height if surface.flux_height in above else min(above, default=None)
    if clear_height == mast.flux_height:
        # It is chosen already, and has no L of its own.
        clear_height = None
    yield findings.SonicUnderCanopy(under[0], surface.height, clear_height, level="poor")


def of_close_heights(mast: Mast, level: Severity) -> Iterator[Doubt]:
    """For a result that rests on the shear: whether its anemometers span enough to show any."""
    if mast.heights.size < 2 or spans_a_gradient(mast.heights):
        return
    present = mostly_present(mast.dataset["ws"])
    wider = tuple(present.tolist()) if spans_a_gradient(present) else ()
    yield findings.AllHeightsClose(
        float(mast.heights[0]), float(mast.heights[-1]), wider, level=level
    )
