"""The selected records, as the analyses take them."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..arrays import Array, Index, Mask, Times, mean_of_present
from ..dataset import Dataset
from .filters import Filtered, apply_filters
from .mast import Mast, mast_of
from .options import Selection


@dataclass(frozen=True, eq=False)
class Records:
    """Speeds as height × record, and one value per record of the rest; NaN is missing.

    `rows` are the records' places in the dataset. `inverse_l` and `zi` are None where the
    dataset has no such thing at all, which a model may treat differently from a gap.
    """

    heights: Array
    latitude: float | None
    rows: Index
    time: Times | None
    """When each record's interval starts, in UTC."""
    speed: Array
    ustar: Array
    layer_ustar: Array
    direction: Array
    inverse_l: Array | None
    zi: Array | None
    estimated: bool = False
    """Whether u∗ comes from the profiles."""
    mast: Mast | None = None
    """Where they were taken from, if from a dataset."""
    set_aside: Mask | None = None
    """Which of the speeds are missing because a faulty sensor's values were set aside."""

    def __len__(self) -> int:
        return self.rows.size

    @property
    def stamps(self) -> Times | None:
        """The records' times as the dataset has them, by which a reader finds one in the file."""
        if self.mast is None or self.mast.dataset.time is None:
            return self.time
        return self.mast.dataset.time[self.rows]

    @property
    def has_direction(self) -> bool:
        return bool(np.isfinite(self.direction).any())

    @property
    def has_estimated_l(self) -> bool:
        return self.estimated and (self.mast is None or self.mast.has_estimated_l)

    def take(self, which: Index | Mask | slice) -> Self:
        """Some of the records, in their order."""
        if not isinstance(which, slice) and which.dtype == np.bool_:
            which = np.flatnonzero(which)

        def some(values: Any) -> Any:
            if values is None:
                return None
            return values[..., which] if isinstance(which, slice) else values.take(which, axis=-1)

        return replace(
            self,
            rows=some(self.rows),
            time=some(self.time),
            speed=some(self.speed),
            ustar=some(self.ustar),
            layer_ustar=some(self.layer_ustar),
            direction=some(self.direction),
            inverse_l=some(self.inverse_l),
            zi=some(self.zi),
            set_aside=some(self.set_aside),
        )


def records_of(mast: Mast, selected: Mask) -> Records:
    """The records of a mast that a mask selects."""
    dataset = mast.dataset
    records = Records(
        heights=mast.heights,
        latitude=dataset.latitude,
        rows=np.arange(len(dataset)),
        time=dataset.starts,
        speed=mast.speed,
        ustar=mast.ustar,
        layer_ustar=mast.ustar,
        direction=mast.direction,
        inverse_l=mast.stability.inverse_l if mast.stability else None,
        zi=dataset["zi"].values[0] if dataset["zi"] else None,
        estimated=mast.estimated,
        mast=mast,
        set_aside=mast.set_aside,
    ).take(selected)
    if mast.estimated:
        return records
    every_ustar = dataset["ustar"].values.take(records.rows, axis=1)
    return replace(records, layer_ustar=mean_of_present(every_ustar, axis=0))


def select(
    dataset: Dataset, selection: Selection, *, needs_ustar: bool = False, fewest_heights: int = 2
) -> tuple[Filtered, Records]:
    """The records that an analysis runs on. An empty selection is an error."""
    mast = mast_of(dataset, selection, fewest_heights)
    filtered = apply_filters(mast, selection, needs_ustar=needs_ustar)
    filtered.require_records()
    return filtered, records_of(filtered.mast, filtered.passing())
