"""A year of 10-minute records at ten heights, validated, beside its bare scores in pandas."""

import statistics
import time
import timeit
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from measure import Row, duration

import windprofile
from windprofile.analysis.dataset import Dataset, Levels

HIGHER = 1.07
"""The candidate's heights over the reference's, so that it must be interpolated."""
ABOUT_A_SECOND = 1.25


def lidar_beside(mast: Dataset) -> Dataset:
    random = np.random.default_rng(0)
    heights = np.append(9.0, HIGHER * mast["ws"].heights[1:])
    noise = random.standard_normal(mast["ws"].values.shape)
    quantities = {
        "ws": Levels(heights, mast["ws"].values * (1.02 + 0.05 * noise)),
        "wd": Levels(heights, (mast["wd"].values + 3 * noise) % 360),
    }
    return Dataset(mast.time, quantities, name="Simulated lidar", simulated=True)


def in_pandas(lidar: Dataset, mast: Dataset) -> list[object]:
    """The scores by height, sector, hour and speed, and r at each shift. No interval, no check."""
    ours = pd.DataFrame(mast["ws"].values.T, mast.time, np.log(mast["ws"].heights))
    theirs = pd.DataFrame(lidar["ws"].values.T, lidar.time, np.log(lidar["ws"].heights))
    every = theirs.reindex(columns=theirs.columns.union(ours.columns))
    for place in ours.columns:
        above = theirs.columns.searchsorted(place)
        low, high = theirs.columns[above - 1], theirs.columns[above]
        every[place] = theirs[low] + (theirs[high] - theirs[low]) * (place - low) / (high - low)
    theirs = every[ours.columns]
    error = theirs - ours
    x, y, top = ours.iloc[:, -1], theirs.iloc[:, -1], error.iloc[:, -1]
    sector = (mast["wd"].values[0] + 15) // 30 % 12
    return [
        (error.mean(), (error**2).mean() ** 0.5, theirs.corrwith(ours)),
        *(top.groupby(key).agg(["mean", "std"]) for key in (sector, top.index.hour, x // 1)),
        [x.corr(y.shift(records)) for records in range(-84, 85)],
    ]


def seconds(work: Callable[[], object]) -> float:
    """The median processor time of five runs."""
    return statistics.median(timeit.repeat(work, timer=time.process_time, repeat=5, number=1))


def run() -> Iterator[Row]:
    mast = windprofile.example("city")
    lidar = lidar_beside(mast)
    baseline = seconds(lambda: in_pandas(lidar, mast))
    work = "Processor time of validating a year at 10 heights"
    beside = "its scores and lags in pandas, with no interval, direction or check"

    windprofile.validate(lidar, reference=mast)
    again = seconds(lambda: windprofile.validate(lidar, reference=mast))
    # A copy is a new dataset, whose sensors have not been checked.
    first = seconds(lambda: windprofile.validate(replace(lidar), reference=replace(mast)))
    for when, taken in (("", again), (", with the first check of its sensors", first)):
        times = f"{duration(taken)} against {duration(baseline)}"
        result = f"{taken / baseline:.1f}× the time ({times})"
        yield Row(work + when, beside, result, "about 1 s", taken <= ABOUT_A_SECOND)
