"""One estimate of z0 and d, in the three steps that a boundary-layer scientist would take.

1. `basis` and `choosing` pick the sensors, and the windy, near-neutral, sound records.
2. `solving` finds z0 and d from sums over those records (`log_law_sums`), and their 95 % interval.
3. `ranging` widens that interval to the range that a user should quote.

`crop` gives the other reading of a low mast's wind, in which d is not 0.
"""
