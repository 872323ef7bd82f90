"""u∗, z0 and d of each profile of a year, beside a loop of curve_fit."""

import time
from collections.abc import Iterator

import numpy as np
from measure import Row, faster, seconds
from scipy.optimize import curve_fit

from windprofile.analysis.statistics.lines import displaced_lines

HEIGHTS, RECORDS, LOOPED = np.arange(40.0, 201, 20), 52_560, 2_000


def log_law(z: np.ndarray, ustar: float, ln_z0: float, d: float) -> np.ndarray:
    return ustar / 0.4 * (np.log(z - d) - ln_z0)


def run() -> Iterator[Row]:
    random = np.random.default_rng(0)
    truth = random.uniform([0.2, -3, 0], [0.8, 0.5, 30], (RECORDS, 3)).T
    speed = log_law(HEIGHTS[:, None], *truth) + random.normal(0, 0.1, (HEIGHTS.size, RECORDS))
    ours = seconds(lambda: displaced_lines(HEIGHTS, speed))

    bounds, start = (
        ([-np.inf, -np.inf, 0], [np.inf, np.inf, 0.99 * HEIGHTS[0]]),
        time.perf_counter(),
    )
    fits = [
        curve_fit(log_law, HEIGHTS, u, (0.5, -1, 15), bounds=bounds)[0] for u in speed.T[:LOOPED]
    ]
    loop = (time.perf_counter() - start) * RECORDS / LOOPED
    beside = f"a `curve_fit` loop, scaled up from {LOOPED:,} records"
    yield faster("Three-parameter fits of a year at 9 heights", ours, beside, loop, 100)

    theirs = ((log_law(HEIGHTS[:, None], *np.transpose(fits)) - speed[:, :LOOPED]) ** 2).sum(axis=0)
    worst = (displaced_lines(HEIGHTS, speed)[1].squares[:LOOPED] / theirs).max()
    result = f"at most {worst:.9f}×"
    yield Row("Their sums of squares", "the loop’s", result, "never worse", worst < 1 + 1e-9)
