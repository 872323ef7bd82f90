"""The profile models and their score, for profiles that a paper prints or a lesson invents."""

import numpy as np

from ..arrays import Array
from ..comparison import shear
from ..comparison.models import MODELS
from ..comparison.models.model import Values
from ..comparison.models.settings import ModelSettings
from ..comparison.prediction import Candidate, Evaluator, UstarSource
from ..selection.records import Records
from ..statistics.scores import Points, scores

_SETTINGS = ModelSettings()


def records(
    heights: Array,
    speed: Array | None = None,
    *,
    ustar: float = np.nan,
    inverse_l: float = 0.0,
    latitude: float | None = None,
) -> Records:
    """One record for each column of `speed` (m/s), all with the same u∗ (m/s) and 1/L (1/m).

    Without `speed`, there is one record whose speeds are missing.
    """
    speed = np.full(heights.size, np.nan) if speed is None else speed
    speed = speed.reshape(heights.size, -1)
    count = speed.shape[1]
    return Records(
        heights=heights,
        latitude=latitude,
        rows=np.arange(count),
        time=None,
        speed=speed,
        ustar=np.full(count, ustar, float),
        layer_ustar=np.full(count, ustar, float),
        direction=np.full(count, np.nan),
        inverse_l=np.full(count, inverse_l, float),
        zi=None,
    )


def speeds(
    model: str, values: Values, record: Records, z: Array, source: UstarSource = "measured"
) -> Array:
    """A model's speeds in m/s at the heights `z` for one record; NaN where it does not hold."""
    candidate = Candidate(model, MODELS[model], source, _SETTINGS, record.heights[0])
    ustar = Evaluator(candidate, record).ustar(values)
    return Evaluator(candidate, record, z).speed(values, ustar)[:, 0]


def neutral_shear(model: str, values: Values, z: Array) -> Array:
    """φm, the slope of κU/u∗ against ln z; NaN where the model does not hold."""
    candidate = Candidate(model, MODELS[model], "measured", _SETTINGS, z[0])
    return shear.neutral_shear(Evaluator(candidate, records(z)), values, z)


def rp_percent(modelled: Array, observed: Array) -> float:
    """RP, the mean of |modelled − observed|/observed in %; NaN if a modelled speed is missing."""
    every = np.ones((observed.size, 1), bool)
    (sums,) = Points(observed[:, None], every, every).sums(modelled[:, None], "record")
    return float(scores(sums)["rp_percent"][0])
