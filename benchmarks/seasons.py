"""How often a mean speed's intervals hold the truth: `python benchmarks/seasons.py`.

The wind is simulated: 8 m/s, a cosine through the year, and weather with a standard deviation of
40 % that lasts for some days. Years do not differ otherwise.
"""

import numpy as np
from scipy.signal import lfilter

from windprofile.analysis.climate.groups import Groups
from windprofile.analysis.climate.seasons import seasons_by_height

SEEDS = 1000
TRUTH = 8.0
RECORDS_A_DAY = 4


def campaign(seed: int, days: int, swing: float, memory: float) -> tuple[np.ndarray, np.ndarray]:
    """Times from 1 October and speeds. `memory` is the weather's e-folding time in days."""
    count = days * RECORDS_A_DAY
    day = np.arange(count) / RECORDS_A_DAY
    kept = np.exp(-1 / (memory * RECORDS_A_DAY))
    noise = np.random.default_rng(seed).normal(size=2 * count)
    weather = lfilter([np.sqrt(1 - kept**2)], [1, -kept], noise)[count:]
    season = 1 + swing * np.cos(2 * np.pi * (day - 106) / 365)
    time = np.datetime64("2020-10-01", "ms") + (day * 86_400_000).astype("timedelta64[ms]")
    return time, TRUTH * season * (1 + 0.4 * weather)


def row(days: int, swing: float, memory: float) -> str:
    """For each mean: the share of its intervals that hold the truth, and their half width."""
    intervals = []
    for seed in range(SEEDS):
        time, speed = campaign(seed, days, swing, memory)
        every = np.ones(speed.size, bool)
        _, plain = Groups.whole(time, every).means(speed).at()
        (seasons,) = seasons_by_height(time, speed[None], every[None])
        intervals.append([plain, seasons.interval])
    low, high = np.array(intervals).T
    held = ((low <= TRUTH) & (high >= TRUTH)).mean(axis=1)
    half = np.median(high - low, axis=1) / 2 / TRUTH
    cells = [f"{100 * h:.0f} %, ±{100 * w:.0f} %" for h, w in zip(held, half, strict=True)]
    return f"| {days} | ±{100 * swing:.0f} % | {memory:g} | {' | '.join(cells)} |"


if __name__ == "__main__":
    print("| days | seasons | weather lasts (days) | plain mean | mean of monthly means |")
    print("|---|---|---|---|---|")
    for case in [(365, 0, 1), (365, 0.25, 1), (365, 0.25, 3), (547, 0.25, 1), (730, 0.25, 1)]:
        print(row(*case))
