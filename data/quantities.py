"""The quantities that a table can hold, by their names in the native table."""

from typing import NamedTuple


class Quantity(NamedTuple):
    """A value outside [low, high] is a fault or a missing-value code, and becomes missing."""

    label: str
    unit: str
    low: float
    high: float
    has_height: bool = True


_ABOVE_ZERO = 1e-30

QUANTITIES = {
    "ws": Quantity("wind speed", "m/s", 0, 75),
    "wd": Quantity("wind direction", "°", 0, 360),
    "T": Quantity("temperature", "°C", -90, 60),
    "ustar": Quantity("u∗", "m/s", _ABOVE_ZERO, 5),
    "wt": Quantity("kinematic heat flux", "K m/s", -2, 2),
    "H": Quantity("heat flux", "W/m²", -2400, 2400),
    "L": Quantity("Obukhov length", "m", float("-inf"), float("inf")),
    "zL": Quantity("z/L", "", -1e6, 1e6),
    "uw": Quantity("covariance u′w′", "m²/s²", -25, 25),
    "vw": Quantity("covariance v′w′", "m²/s²", -25, 25),
    "sigw": Quantity("σw", "m/s", 0, 20),
    "sigwd": Quantity("σ of direction", "°", 0, 180),
    "rho": Quantity("air density", "kg/m³", 0.3, 2),
    "p": Quantity("pressure", "hPa", 300, 1100),
    "zi": Quantity("boundary-layer depth", "m", _ABOVE_ZERO, 20_000, has_height=False),
}

MISSING_CODES = (-9999.0, -999.0, -99999.0, 9999.0, 99999.0, -6999.0, -7999.0, -9999.9, -999.9)
"""Looked for in the lengths, whose ranges are too wide to catch them."""
