"""Footprints the usual way, one grid for each record, for tests and benchmarks.

The formulas are written out from the papers, and share nothing with the product's.
"""

import math
from typing import NamedTuple

import numpy as np


class Record(NamedTuple):
    speed: float
    ustar: float
    length: float
    sigma_v: float
    direction: float


def weather(count, seed=0):
    """Invented records, within both models' limits at 20 m, with two prevailing winds."""
    draw = np.random.default_rng(seed)
    ustar = draw.uniform(0.2, 0.8, count)
    length = 1 / np.clip(draw.normal(-0.001, 0.004, count), -0.02, 0.008)
    direction = np.where(draw.random(count) < 0.7, 240, 40) + draw.normal(0, 35, count)
    speed, sigma_v = ustar * draw.uniform(8, 12, count), ustar * draw.uniform(1.5, 3, count)
    return Record(speed, ustar, length, sigma_v, direction % 360)


def kljun(x, zm, one, zi=1000):
    scale = zm * 0.4 * one.speed / one.ustar / (1 - zm / zi)
    beyond = np.maximum(x / scale - 0.1359, 1e-9)
    along = 1.4524 * beyond**-1.9914 * np.exp(-1.4622 / beyond) / scale
    p = min(1, 1e-5 * abs(one.length) / zm + (0.8 if one.length < 0 else 0.55))
    p = 1 if abs(one.length) > 5000 else p
    spread = 2.17 * np.sqrt(1.66 * (x / scale) ** 2 / (1 + 20 * x / scale))
    return along, spread * zm * one.sigma_v / (one.ustar * p)


def kormann_meixner(x, zm, one):
    zeta = zm / one.length
    if zeta >= 0:
        phi_m = phi_h = 1 + 5 * zeta
        n = 1 / phi_m
    else:
        phi_m, phi_h = (1 - 16 * zeta) ** -0.25, (1 - 16 * zeta) ** -0.5
        n = (1 - 24 * zeta) / (1 - 16 * zeta)
    m = one.ustar * phi_m / (0.4 * one.speed)
    r = 2 + m - n
    mu, xi = (1 + m) / r, one.speed * zm * phi_h / (r**2 * 0.4 * one.ustar)
    along = xi**mu * np.exp(-xi / x) / (math.gamma(mu) * x ** (1 + mu))
    plume = one.speed * math.gamma(mu) / math.gamma(1 / r) * (x / xi) ** (m / r)
    return along, one.sigma_v * x / plume


MODELS = {"kljun": kljun, "kormann-meixner": kormann_meixner}


def mean_grid(model, zm, records, half, cells):
    """The share of the flux from each of cells × cells, reaching `half` to each side."""
    cell = 2 * half / cells
    centres = (np.arange(cells) + 0.5) * cell - half
    east, north = np.meshgrid(centres, centres)
    total = np.zeros_like(east)
    for one in map(Record._make, zip(*records, strict=True)):
        sin, cos = math.sin(math.radians(one.direction)), math.cos(math.radians(one.direction))
        x, y = east * sin + north * cos, east * cos - north * sin
        upwind = x > 1e-6
        along, spread = MODELS[model](x[upwind], zm, one)
        across = np.exp(-0.5 * (y[upwind] / spread) ** 2) / (math.sqrt(math.tau) * spread)
        total[upwind] += along * across
    return total * cell**2 / len(records.speed), east, north


def least_area(grid, cell, share):
    """That of the fewest cells that hold a share of the flux, in m²."""
    held = np.cumsum(np.sort(grid, axis=None)[::-1])
    assert held[-1] > share, "the grid is too small"
    return float(np.interp(share, held, np.arange(1, held.size + 1))) * cell**2
