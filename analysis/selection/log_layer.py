"""Whether the selected records can hold a logarithmic layer at all.

Records that cannot have no z0, and no ranking of profile models.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array, Mask, evenly_spaced
from ..dataset import Dataset
from ..findings import Doubt, Remedy
from ..text import percent, sentence, significant
from .filters import Filtered
from .surface import mean_shape

_DAY_S = 86_400
_LIGHT_AIR = 1.5
"""In m/s, the top of Beaufort's force 1. Weaker winds do not keep up turbulence by their shear."""
_CALM_SHARE = 0.9
"""It is a calm if this share of the records has no more than light air at any height."""
_TURNING = 0.5
"""In m/s. A cup that reads less may be stalled or dead, and says nothing of the profile's shape."""
_FALL = 0.05
"""The top must be slower than the bottom by this share, which is more than calibration explains."""
_DRAINAGE_NOSE = 10.0
"""In m. A maximum higher up, with a rising wind at two heights below it, is a jet's."""
_SAMPLE = 3000


@dataclass(frozen=True)
class NoLogLayer(Doubt):
    """Why there is no logarithmic layer. Its level is always poor."""

    filter_keys: tuple[str, ...] = field(default=(), kw_only=True)
    """The options of the user's filters, if the records that they remove would mend it."""

    def clause(self) -> str:
        raise NotImplementedError

    def advice(self) -> Remedy:
        """The remedy where no filter is to blame."""
        raise NotImplementedError

    def __str__(self) -> str:
        return sentence(self.clause())

    def remedy(self) -> Remedy:
        if self.filter_keys:
            return Remedy("Drop the filters that select this", dict.fromkeys(self.filter_keys))
        return self.advice()


@dataclass(frozen=True)
class RecordsTooLong(NoLogLayer):
    days: float

    def clause(self) -> str:
        length = "a day" if self.days == 1 else f"{significant(self.days, 2)} days"
        return (
            f"each record stands for {length}, and so mixes stable nights, unstable days and "
            "wind directions, to which no profile law applies"
        )

    def advice(self) -> Remedy:
        return Remedy("Load the means over 10 to 60 minutes that these were made from")


@dataclass(frozen=True)
class CalmThroughout(NoLogLayer):
    share: float

    def clause(self) -> str:
        return (
            f"the wind is under {_LIGHT_AIR:g} m/s at every height in {percent(self.share)} of "
            "the records, and a calm has no logarithmic layer"
        )

    def advice(self) -> Remedy:
        return Remedy("Use a period with wind, or check the speeds’ unit", evidence="import-report")


@dataclass(frozen=True)
class ProfileFalls(NoLogLayer):
    lowest: float
    top: float
    fall: float
    """By which share the top is slower than the lowest height."""

    def clause(self) -> str:
        return (
            f"the mean wind falls by {percent(self.fall)} from {self.lowest:g} to {self.top:g} m, "
            "as in a drainage flow, so these heights are in no logarithmic layer"
        )

    def advice(self) -> Remedy:
        return Remedy(
            "Measure below the wind’s maximum, or check that no heights are swapped",
            evidence="import-report",
        )


def _too_long(dataset: Dataset) -> NoLogLayer | None:
    seconds = dataset.interval
    if seconds is None and dataset.step is not None:
        seconds = float(dataset.step / np.timedelta64(1, "s"))
    if dataset.time is None or seconds is None or seconds < _DAY_S:
        return None
    return RecordsTooLong(seconds / _DAY_S, level="poor")


def _calm(speed: Array) -> NoLogLayer | None:
    share = float(np.mean(np.fmax.reduce(speed) < _LIGHT_AIR))
    return CalmThroughout(share, level="poor") if share >= _CALM_SHARE else None


def _falling(heights: Array, speed: Array) -> NoLogLayer | None:
    """A fall through most of the mast. One slow anemometer, a wake or a jet aloft is none."""
    speed = speed[:, np.fmin.reduce(speed) > _TURNING]
    if heights.size < 2 or not speed.size:
        return None
    shape = mean_shape(speed)
    fall = float(1 - shape[-1] / shape[0])
    most_layers_fall = np.mean(np.diff(shape) < 0) > 1 / 2
    nose = int(shape.argmax())
    is_jet = nose >= 2 and heights[nose] > _DRAINAGE_NOSE
    if fall > _FALL and most_layers_fall and not is_jet:
        return ProfileFalls(float(heights[0]), float(heights[-1]), fall, level="poor")
    return None


def _in_speeds(dataset: Dataset, heights: Array, records: Mask) -> NoLogLayer | None:
    rows = np.flatnonzero(records)
    if not rows.size:
        return None
    speeds = dataset["ws"]
    speed = speeds.values[np.ix_(speeds.rows(heights), rows[evenly_spaced(rows.size, _SAMPLE)])]
    return _calm(speed) or _falling(heights, speed)


def no_log_layer(filtered: Filtered, heights: Array | None = None) -> NoLogLayer | None:
    """Why the selected records hold no logarithmic layer; None if they may hold one.

    `heights` are the anemometers to judge by, in m. By default they are the selected ones.
    """
    dataset = filtered.mast.dataset
    if heights is None:
        heights = filtered.mast.heights
    too_long = _too_long(dataset)
    if too_long:
        return too_long
    found = _in_speeds(dataset, heights, filtered.passing())
    if found is None:
        return None
    complete = np.logical_and.reduce([one.passes for one in filtered.filters if not one.keys])
    if _in_speeds(dataset, heights, complete):
        return found
    return replace(found, filter_keys=tuple(key for one in filtered.filters for key in one.keys))
