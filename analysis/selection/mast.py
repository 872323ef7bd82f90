"""A dataset seen through chosen heights: which speeds, vane, u∗ and stability a selection means."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Mask
from ..dataset import Dataset, nearest_height
from ..errors import EmptySelectionError, InputError
from ..physics.profile_method import estimated_fluxes, layer_of, ustar_from_wind
from ..physics.sign_of_l import with_l_reversed
from ..physics.stability import MOSTLY_PRESENT, Stability, from_column, mostly_present, stability_of
from ..text import metres
from .options import Selection
from .sensors import shifted


@dataclass(frozen=True, eq=False)
class Mast:
    """All of a dataset's records at the chosen heights. Series that it lacks are all NaN."""

    dataset: Dataset
    heights: Array
    speed: Array
    flux_height: float | None
    ustar: Array
    vane_height: float | None
    direction: Array
    stability: Stability | None
    estimated: bool = False
    """Whether u∗ comes from the profiles, so that testing a profile with it is circular."""
    set_aside: Mask | None = None
    """Which of the speeds are missing because a faulty sensor's values were set aside."""
    fewest_heights: int = 2
    """So many speeds a record needs for the analysis."""

    @property
    def has_estimated_l(self) -> bool:
        """Whether L is estimated together with u∗, and is not the file's."""
        return self.estimated and self.stability is not None and self.stability.column is None

    @property
    def has_ustar(self) -> bool:
        return self.estimated or self.flux_height in self.dataset["ustar"]

    @property
    def has_measured_ustar(self) -> bool:
        return self.has_ustar and not self.estimated


def flux_heights(dataset: Dataset) -> Array:
    """The heights that can be the flux height: those with u∗, or else those with L."""
    return (dataset["ustar"] or dataset["inverse_l"]).heights


def require_heights(wanted: Array | list[float], measured: Array, what: str, key: str) -> None:
    """Refuses heights that were not measured, and names those that were."""
    absent = sorted(set(wanted) - set(measured))
    if absent:
        others = f"It has {what} at {metres(measured)}." if measured.size else "It has none at all."
        raise EmptySelectionError(
            f"The dataset has no {what} at {metres(absent)}. {others}", (key,)
        )


def _speed_heights(dataset: Dataset, chosen: tuple[float, ...], fewest: int) -> Array:
    speeds = dataset["ws"]
    if speeds.heights.size < fewest:
        has = f"it only at {metres(speeds.heights)}" if speeds else "none"
        way = " One sonic is enough for roughness and footprints." if speeds else ""
        raise InputError(
            f"A profile needs wind speed at two heights, and the dataset has {has}.{way}"
        )
    if chosen:
        require_heights(list(chosen), speeds.heights, "wind speed", "heights")
        if len(chosen) < fewest:
            raise EmptySelectionError("A profile needs two heights. Choose another.", ("heights",))
        return np.sort(chosen)
    heights = mostly_present(speeds)
    if heights.size < fewest and dataset.set_aside is not None:
        # The cups have failed together, for over half of the time.
        as_read = np.isfinite(speeds.values) | dataset.set_aside
        heights = speeds.heights[as_read.mean(axis=1) >= MOSTLY_PRESENT]
    if fewest == 1 and not heights.size:
        return speeds.heights[[np.isfinite(speeds.values).sum(axis=1).argmax()]]
    if heights.size < fewest:
        raise InputError(
            "Fewer than two heights have a speed in half of the records. "
            f"Choose the heights yourself, from {metres(speeds.heights)}."
        )
    return heights


def mast_of(dataset: Dataset, selection: Selection, fewest_heights: int = 2) -> Mast:
    """Settles the heights that the selection leaves open, and corrects the clocks that it names.

    A profile needs two heights; what one sonic can answer asks for one.
    """
    dataset = shifted(dataset, selection.shift)
    dataset = with_l_reversed(dataset, selection.reverse_l)
    speeds, vanes = dataset["ws"], dataset["wd"]
    heights = _speed_heights(dataset, selection.heights, fewest_heights)
    estimated = selection.fluxes != "measured"
    flux_height, ustar, stability = (
        _estimated(dataset, selection, heights) if estimated else _measured(dataset, selection)
    )
    # The direction is that at the anemometer nearest to the fluxes, or else at the lowest one.
    vane = vanes.nearest(nearest_height(heights, flux_height or 0.0)) if vanes else None
    set_aside = None if dataset.set_aside is None else dataset.set_aside[speeds.rows(heights)]
    return Mast(
        dataset=dataset,
        heights=heights,
        speed=speeds.at_each(heights),
        flux_height=flux_height,
        ustar=ustar,
        vane_height=vane,
        direction=np.full(len(dataset), np.nan) if vane is None else vanes.at(vane),
        stability=stability,
        estimated=estimated,
        set_aside=set_aside,
        fewest_heights=fewest_heights,
    )


def _measured(
    dataset: Dataset, selection: Selection
) -> tuple[float | None, Array, Stability | None]:
    """The flux height, and the u∗ and stability there."""
    levels = flux_heights(dataset)
    height = selection.flux_height
    ustar = dataset["ustar"]
    if height is not None:
        require_heights([height], levels, "u∗", "flux-height")
    elif levels.size:
        height = float(levels[0])
    series = ustar.at(height) if ustar and height is not None else np.full(len(dataset), np.nan)
    return height, series, stability_of(dataset, height)


def _estimated(
    dataset: Dataset, selection: Selection, heights: Array
) -> tuple[float, Array, Stability]:
    """The fluxes are those of a whole layer, so a flux height only says where z/L is quoted."""
    if selection.fluxes == "wind":
        return _with_measured_l(dataset, selection, heights)
    layer = layer_of(dataset, heights, selection.canopy_height)
    fluxes, height = estimated_fluxes(dataset, layer), selection.flux_height or layer.middle
    return (
        height,
        fluxes.ustar,
        Stability(fluxes.inverse_l, height, f"L estimated by the profile method ({layer})"),
    )


def _with_measured_l(
    dataset: Dataset, selection: Selection, heights: Array
) -> tuple[float, Array, Stability]:
    """The file's L, and the u∗ that the wind gives with it."""
    if not dataset["inverse_l"]:
        raise EmptySelectionError(
            "Estimating u∗ from the wind alone needs a column of L, and the dataset has none.",
            ("fluxes",),
        )
    height = selection.flux_height or float(dataset["inverse_l"].heights[0])
    stability = from_column(dataset, height)
    ustar = ustar_from_wind(dataset, heights, stability.inverse_l, selection.canopy_height)
    return height, ustar, stability
