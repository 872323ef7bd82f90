"""What a change of filter costs, as JSON: `filter_change.py YEARS HEIGHTS REPEATS`.

It uses only what the release has too, so that scaling.py can run it on both.
"""

import json
import statistics
import sys
import time
import tracemalloc
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

import windprofile
from windprofile.analysis.dataset import Dataset, Levels


def simulated(years: int, heights: int) -> Dataset:
    """The simulated year, over and over; interpolated in ln z if it is to have other heights."""
    city = windprofile.example("city")
    quantities, own = dict(city.quantities), city["ws"]
    if heights != own.heights.size:
        z = np.linspace(own.heights[0], own.heights[-1], heights).round(1)
        weights = [
            np.interp(np.log(z), np.log(own.heights), one) for one in np.eye(len(own.values))
        ]
        speeds = np.transpose(weights) @ own.values
        quantities["ws"] = Levels(
            z, speeds + np.random.default_rng(0).normal(0, 0.05, speeds.shape)
        )
    stamps = city.time[0] + np.arange(years * len(city)) * np.timedelta64(10, "m")
    repeated = {k: Levels(q.heights, np.tile(q.values, years)) for k, q in quantities.items()}
    return replace(city, time=stamps, quantities=repeated)


def main(years: int, heights: int, repeats: int) -> None:
    # As the server runs: see server/factory.py.
    threadpool_limits(1, "blas")
    bytes(30_000_000)
    dataset, times = simulated(years, heights), []
    # What no filter changes is done here, on a few days.
    windprofile.compare(dataset, months=1, hours="12:13")
    for step in range(repeats):
        start = time.process_time()
        windprofile.compare(dataset, min_speed=1 + step / 100)
        times.append(time.process_time() - start)
    tracemalloc.start()
    windprofile.compare(dataset, min_speed=0.99)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    print(json.dumps([statistics.median(times), peak]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
