"""The analyses of a dataset, applied to profiles that belong to none."""

import numpy as np

from ..arrays import Array
from ..comparison.models import MODELS, ModelSettings, Values
from ..comparison.options import Source
from ..comparison.prediction import Candidate, Evaluator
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
    """One record for each column of `speed`; without speeds, one record that has none."""
    speed = np.full(heights.size, np.nan) if speed is None else speed
    speed = speed.reshape(heights.size, -1)
    each = np.ones(speed.shape[1])
    return Records(
        heights=heights,
        latitude=latitude,
        rows=np.arange(each.size),
        time=None,
        speed=speed,
        ustar=ustar * each,
        layer_ustar=ustar * each,
        direction=np.nan * each,
        inverse_l=inverse_l * each,
        zi=None,
    )


def speeds(
    model: str, values: Values, record: Records, z: Array, source: Source = "measured"
) -> Array:
    """A model's speeds at the heights `z` for one record; NaN where it does not hold."""
    candidate = Candidate(model, source, _SETTINGS, record.heights[0])
    ustar = Evaluator(candidate, record).ustar(values)
    return Evaluator(candidate, record, z).speed(values, ustar)[:, 0]


@np.errstate(invalid="ignore", divide="ignore")
def neutral_shear(model: str, values: Values, z: Array) -> Array:
    """φm, the slope of κU/u∗ against ln z; NaN where the model does not hold."""
    step = 1e-5
    below, above = (MODELS[model].shape(z * np.exp(h), values) for h in (-step, step))
    return np.where(below > 0, (above - below) / (2 * step), np.nan)


def rp_percent(modelled: Array, observed: Array) -> float:
    """Rome's score of one profile; NaN unless the model holds at every height."""
    every = np.ones((observed.size, 1), bool)
    (sums,) = Points(observed[:, None], every, every).sums(modelled[:, None], "record")
    return float(scores(sums)["rp_percent"][0])
