"""A dataset as a view uses it: cleaned as far as the options ask, and what is still wrong in it."""

from dataclasses import replace

import numpy as np

from ...arrays import Mask
from ...dataset import Dataset
from ...keeping import kept_with_dataset
from ...selection.faults import Fault
from ...selection.options import Cleaning
from ...selection.suspects import Suspects
from .cleaning import SetAside, set_aside
from .examination import examination, sound_part


def _sifted(dataset: Dataset, wanted: Cleaning) -> SetAside:
    found = examination(dataset)
    return set_aside(dataset, found.faults, found.wakes, wanted)


# Few are kept, as each holds a copy of the quantities that it changes.
_latest_sifted = kept_with_dataset(_sifted, most=3)


def sifted(dataset: Dataset, wanted: Cleaning) -> SetAside | None:
    """What these options set aside; None if there is nothing that they could."""
    found = examination(dataset)
    is_by_hand = bool(wanted.set_aside or wanted.keep)
    if not is_by_hand:
        if found.clean is None:
            return None
        if wanted.clean and (wanted.avoid_wake or not found.wakes):
            return found.clean
    return _latest_sifted(dataset, wanted)


def cleaned(dataset: Dataset, wanted: Cleaning) -> Dataset:
    """The dataset without what these options set aside."""
    result = sifted(dataset, wanted) if wanted.to_query() else None
    return result.dataset if result else dataset


def fully_cleaned(dataset: Dataset) -> Dataset:
    """The dataset without all that the checks find."""
    return sound_part(dataset, examination(dataset).clean)


def still_in_use(dataset: Dataset, fault: Fault, result: SetAside) -> Mask:
    """The records in which some value of a fault has not been set aside."""
    in_use = np.zeros(len(dataset), bool)
    for channel in fault.channels:
        in_use[fault.rows] |= result.used(channel)[fault.rows]
    return in_use


@kept_with_dataset
def suspects(dataset: Dataset, wanted: Cleaning) -> Suspects:
    """What is still to be held against the sensors, once these options have had their way."""
    found, result = examination(dataset), sifted(dataset, wanted)
    if result is None:
        return found.suspects
    records = {fault: still_in_use(dataset, fault, result) for fault in found.faults}
    return replace(
        found.suspects,
        faults={fault: in_use for fault, in_use in records.items() if in_use.any()},
        twin_wakes=() if wanted.avoid_wake else found.wakes,
    )
