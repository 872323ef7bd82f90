"""The other half of shear.py: saves brightwind's demo data, and prints its times and answers."""

import json
import sys

import brightwind as bw
import matplotlib
import numpy as np
from measure import seconds

matplotlib.use("Agg")
data = bw.load_csv(bw.demo_datasets.demo_data)
speeds, heights, direction = data[["Spd40mN", "Spd60mN", "Spd80mN"]], [40, 60, 80], data["Dir78mS"]
np.savez(sys.argv[1], speed=speeds.to_numpy().T.copy(), direction=direction.to_numpy()[None])
found = {}


def both(name, shear, *arguments):
    found[name] = [
        shear(speeds, heights, *arguments, calc_method=m) for m in ("power_law", "log_law")
    ]


report = {
    "series_s": seconds(lambda: both("series", bw.Shear.TimeSeries), 1),
    "sectors_s": seconds(lambda: both("sectors", bw.Shear.BySector, direction), 3),
    "medians": [found["series"][0].alpha.median(), found["series"][1].roughness.median()],
    "sectors": [found["sectors"][0].alpha.tolist(), found["sectors"][1].roughness.tolist()],
}
print(json.dumps(report))
