"""The self-correlation test beside a pandas loop that shuffles and correlates."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from measure import Row, faster, peak_megabytes, seconds

from windprofile.analysis.similarity.options import SimilarityOptions
from windprofile.analysis.similarity.self_correlation import self_correlation
from windprofile.analysis.similarity.shear import ShearPoints


def random_points(count: int) -> ShearPoints:
    ustar, shear, heat = np.exp(np.random.default_rng(0).normal(0, 0.35, (3, count)))
    return ShearPoints("zeta", np.arange(count), ustar, shear, heat, heat / ustar**3)


def ours(points: ShearPoints) -> float:
    return self_correlation(points, SimilarityOptions()).r_random


def pandas_loop(points: ShearPoints) -> float:
    table = pd.DataFrame({"ustar": points.ustar, "x": points.shear, "y": points.buoyancy})
    found = []
    for _ in range(1000):
        ustar, x, y = (table[name].sample(frac=1).reset_index(drop=True) for name in table)
        found.append((x / ustar).corr(y / ustar**3))
    return float(np.mean(found))


def run() -> Iterator[Row]:
    for count, times in ((700, 50), (20_000, 10)):
        points = random_points(count)
        assert abs(ours(points) - pandas_loop(points)) < 0.01
        ours_s, loop_s = seconds(partial(ours, points), 9), seconds(partial(pandas_loop, points), 3)
        yield faster(f"1000 shuffles of {count:,} records", ours_s, "a pandas loop", loop_s, times)
    ours_mb, loop_mb = (
        peak_megabytes(f"from shuffles import *; {name}(random_points(20_000))")
        for name in ("ours", "pandas_loop")
    )
    result = f"{ours_mb / loop_mb:.2f}× ({ours_mb:.0f} MB against {loop_mb:.0f} MB)"
    yield Row("Memory for the 20,000", "a pandas loop", result, "500 MB", ours_mb < 500)
