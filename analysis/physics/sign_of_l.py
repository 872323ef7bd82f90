"""Whether a file's L has the right sign: negative where the heat flux is upward."""

from dataclasses import replace

import numpy as np

from ..dataset import Dataset, Levels
from ..errors import EmptySelectionError
from ..keeping import kept_with_dataset
from ..text import metres
from .findings import SignOfL, Witness
from .sign_evidence import of_daily_cycle, of_profiles

_CLEAR_HEAT_FLUX = 0.005
"""In K m/s, about 6 W/m². Below it, humidity can give the buoyancy flux the other sign."""
_FEWEST_RECORDS = 5
_MOSTLY = 0.8
"""The share of the records that must agree on one sign. Gap filling spoils some of the rest."""
_ENOUGH_ALONE: tuple[Witness, ...] = ("temperature-gradient", "shear")
"""These measure the stability itself. A lake, a glacier or a coast can mislead any other one."""


def _share_with_sign_of_flux(dataset: Dataset, height: float) -> float:
    """The share of the records in which L has the sign of the nearest heat flux; NaN if few."""
    heat = dataset["wt"]
    if not heat:
        return np.nan
    flux = heat.at(heat.nearest(height))
    products = flux * dataset["inverse_l"].at(height)
    products = products[(np.abs(flux) >= _CLEAR_HEAT_FLUX) & (np.abs(products) > 0)]
    return float((products > 0).mean()) if products.size >= _FEWEST_RECORDS else np.nan


def _by_other_sensors(dataset: Dataset, height: float, at_sea: bool) -> SignOfL:
    said = of_profiles(dataset, height)
    # The profiles go before the daily cycle, since a lake or melting snow is stable at midday.
    is_settled = True in said.values() or any(said[one] is False for one in _ENOUGH_ALONE)
    if not at_sea and not is_settled:
        said |= of_daily_cycle(dataset, height)
    defending = tuple(witness for witness, is_right in said.items() if is_right)
    accusing = tuple(witness for witness, is_right in said.items() if is_right is False)
    if len(defending) > len(accusing):
        return SignOfL(height, "right", defending)
    if len(defending) == len(accusing):
        return SignOfL(height, "unchecked")
    is_enough = len(accusing) > 1 or accusing[0] in _ENOUGH_ALONE
    return SignOfL(height, "reversed" if is_enough and not defending else "suspect", accusing)


def _check(dataset: Dataset, height: float, at_sea: bool) -> SignOfL:
    share = _share_with_sign_of_flux(dataset, height)
    if share <= 1 - _MOSTLY:
        return SignOfL(height, "right", ("heat-flux",))
    by_others = _by_other_sensors(dataset, height, at_sea)
    if share >= _MOSTLY:
        # One of the two is reversed. Weather models count a heat flux as positive downward.
        if by_others.outcome == "right":
            return SignOfL(height, "flux-reversed", by_others.witnesses, share)
        return SignOfL(height, "reversed", ("heat-flux",), share)
    # A heat flux at another height may well differ in sign, around sunrise and sunset.
    if np.isfinite(share) and height in dataset["wt"]:
        return SignOfL(height, "mixed", ("heat-flux",), share)
    return by_others


@kept_with_dataset
def signs_of_l(dataset: Dataset, *, at_sea: bool = False) -> dict[float, SignOfL]:
    """For each height with a column of L or z/L: whether its sign could be checked, and the result.

    It is empty without such a column, since an L that is worked out here has the right sign.
    `at_sea` says that the surface is stated to be water, which need not be unstable at midday.
    """
    heights = dataset["inverse_l"].heights.tolist()
    return {height: _check(dataset, height, at_sea) for height in heights}


def _reversed(dataset: Dataset, heights: tuple[float, ...]) -> Dataset:
    lengths = dataset["inverse_l"]
    absent = np.setdiff1d(heights, lengths.heights)
    if absent.size:
        has = f"It has one at {metres(lengths.heights)}." if lengths else "It has none at all."
        raise EmptySelectionError(
            f"The dataset has no column of L at {metres(absent)} to reverse. {has}", ("reverse-l",)
        )
    signs = np.where(np.isin(lengths.heights, heights), -1.0, 1.0)
    turned = Levels(lengths.heights, signs[:, None] * lengths.values)
    return replace(dataset, quantities={**dataset.quantities, "inverse_l": turned})


# Kept, so that what is kept with the corrected dataset is found again.
_latest_reversed = kept_with_dataset(_reversed, most=1)


def with_l_reversed(dataset: Dataset, heights: tuple[float, ...]) -> Dataset:
    """The dataset with the sign of its L turned at these heights. The original stays as it was."""
    return _latest_reversed(dataset, heights) if heights else dataset
