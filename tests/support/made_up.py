"""Builders of small datasets for tests."""

import numpy as np

from windprofile.analysis.dataset import Dataset, Levels


def times(count, *, every="1h", start="2020-01-01"):
    """`count` UTC times, a step such as "10m", "6h" or "1D" apart."""
    step = np.timedelta64(int(every[:-1]), every[-1])
    return np.datetime64(start, "ms") + np.arange(count) * step


def dataset(heights, speed, *, time="1h", latitude=52.0, **quantities):
    """A dataset of speeds, given as height × record, or as one profile.

    `time` is a step for `times`, a list of times, or None. Any other quantity is a mapping from
    height to a series or a constant, as in `ustar={3: 0.4}`; without the mapping it stands at the
    lowest height, and `zi` at 0.
    """
    speed = np.array(speed, float).reshape(len(heights), -1)
    count = speed.shape[1]
    levels = {"ws": _levels(dict(zip(heights, speed, strict=True)), count)}
    for name, given in quantities.items():
        by_height = (
            given if isinstance(given, dict) else {0 if name == "zi" else min(heights): given}
        )
        levels[name] = _levels(by_height, count)
    if time is not None:
        time = (
            times(count, every=time) if isinstance(time, str) else np.array(time, "datetime64[ms]")
        )
    return Dataset(time, levels, name="Made up", latitude=latitude, simulated=True)


def _levels(by_height, count):
    heights = sorted(by_height)
    series = [np.broadcast_to(np.array(by_height[height], float), count) for height in heights]
    return Levels(np.array(heights, float), np.array(series))
