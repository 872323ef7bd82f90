"""The selected records, as the analyses take them."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from ..arrays import Array, Index, Mask, Times, mean_of_present
from ..dataset import Dataset
from .filters import Filtered, apply_filters
from .mast import Mast, mast_of
from .options import Selection

_MANY = 200_000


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
    speed: Array
    ustar: Array
    layer_ustar: Array
    direction: Array
    inverse_l: Array | None
    zi: Array | None
    estimated: bool = False
    """Whether u∗ and L come from the profile method."""
    every_inverse_l: bytes = b""
    """Of all records, unless they are very many: a key to work that no filter changes."""

    def __len__(self) -> int:
        return self.rows.size

    def take(self, which: Index | Mask | slice) -> Self:
        """Some of the records, in their order."""
        is_mask = not isinstance(which, slice) and which.dtype == np.bool_
        index = np.flatnonzero(np.asarray(which)) if is_mask else which
        series = {f.name: getattr(self, f.name) for f in fields(self)[2:-2]}
        taken = {
            name: values[..., index] if isinstance(index, slice) else values.take(index, axis=-1)
            for name, values in series.items()
            if values is not None
        }
        return replace(self, **taken)


def records_of(mast: Mast, selected: Mask) -> Records:
    """The records of a mast that a mask selects."""
    dataset, inverse_l = mast.dataset, mast.stability.inverse_l if mast.stability else None
    return Records(
        heights=mast.heights,
        latitude=dataset.latitude,
        rows=np.arange(len(dataset)),
        time=dataset.time,
        speed=mast.speed,
        ustar=mast.ustar,
        layer_ustar=mast.ustar
        if mast.estimated
        else mean_of_present(dataset["ustar"].values, axis=0),
        direction=mast.direction,
        inverse_l=inverse_l,
        zi=dataset["zi"].values[0] if dataset["zi"] else None,
        estimated=mast.estimated,
        every_inverse_l=b"" if inverse_l is None or len(dataset) > _MANY else inverse_l.tobytes(),
    ).take(selected)


def select(
    dataset: Dataset, selection: Selection, *, needs_ustar: bool = False, fewest_heights: int = 2
) -> tuple[Filtered, Records]:
    """The records that an analysis runs on. An empty selection is an error."""
    mast = mast_of(dataset, selection, fewest_heights)
    filtered = apply_filters(mast, selection, needs_ustar=needs_ustar)
    filtered.require_records()
    return filtered, records_of(filtered.mast, filtered.passing())
