"""A made-up mast, and candidates of it whose errors are known."""

import made_up
import numpy as np
import pandas as pd

from windprofile.analysis.simulation.weather import lasting_noise


def weather(count, seed=0, memory=30):
    """Speeds around 8 m/s that stay alike for `memory` records."""
    return 8 + 1.8 * lasting_noise(np.random.RandomState(seed), count, memory)


def noise(count, size, seed=1):
    return size * np.random.RandomState(seed).standard_normal(count)


def side(speeds, every="10m", start="2020-01-01", **quantities):
    """A dataset from a series by height."""
    count = len(next(iter(speeds.values())))
    time = made_up.times(count, every=every, start=start)
    return made_up.dataset(list(speeds), list(speeds.values()), time=time, **quantities)


def write_one_file(path, mast="Mast", lidar="Lidar"):
    """A lidar that reads 0.5 m/s high, in one table with a mast. They share the height 40 m."""
    count = 1000
    columns = {}
    for z in (40, 80):
        true = weather(count) * (z / 40) ** 0.2
        columns[f"{mast}_WS_{z}m"] = true + noise(count, 0.02, z)
    columns[f"{lidar}_WS_40m"] = columns[f"{mast}_WS_40m"] + 0.5
    columns[f"{lidar}_WS_60m"] = weather(count) * 1.5**0.2 + 0.5
    time = pd.DatetimeIndex(made_up.times(count, every="10m"), tz="UTC", name="time")
    pd.DataFrame(columns, time).round(3).to_csv(path)
    return path
