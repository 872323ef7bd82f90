"""The quantities that a column can hold, by their names in the native table and in a mapping."""

from typing import NamedTuple


class Quantity(NamedTuple):
    """A value outside [low, high] is a fault or a missing-value code, and becomes missing."""

    label: str
    unit: str
    low: float
    high: float
    has_height: bool = True


ABOVE_ZERO = 1e-30

QUANTITIES = {
    "ws": Quantity("wind speed", "m/s", 0, 75),
    "wd": Quantity("wind direction", "°", 0, 360),
    "u": Quantity("wind towards the east", "m/s", -75, 75),
    "v": Quantity("wind towards the north", "m/s", -75, 75),
    "T": Quantity("temperature", "°C", -90, 60),
    "ustar": Quantity("u∗", "m/s", ABOVE_ZERO, 5),
    "wt": Quantity("kinematic heat flux", "K m/s", -2, 2),
    "H": Quantity("heat flux", "W/m²", -2400, 2400),
    "L": Quantity("Obukhov length", "m", float("-inf"), float("inf")),
    "invL": Quantity("1/L", "1/m", -1e6, 1e6),
    "zL": Quantity("z/L", "", -1e6, 1e6),
    "uw": Quantity("covariance u′w′", "m²/s²", -25, 25),
    "vw": Quantity("covariance v′w′", "m²/s²", -25, 25),
    "ww": Quantity("variance of w", "m²/s²", 0, 400),
    "uu": Quantity("variance of the speed", "m²/s²", 0, 400),
    "vv": Quantity("variance of v", "m²/s²", 0, 400),
    "TT": Quantity("variance of temperature", "K²", 0, 400),
    "sigu": Quantity("σu", "m/s", 0, 20),
    "TI": Quantity("turbulence intensity", "share", 0, 10),
    "sigw": Quantity("σw", "m/s", 0, 20),
    "sigv": Quantity("σv", "m/s", 0, 20),
    "sigT": Quantity("σT", "K", 0, 20),
    "sigwd": Quantity("σ of direction", "°", 0, 180),
    "rho": Quantity("air density", "kg/m³", 0.3, 2),
    "p": Quantity("pressure", "hPa", 300, 1100),
    "Trho": Quantity("temperature, for the air density only", "°C", -90, 60),
    "zi": Quantity("boundary-layer depth", "m", ABOVE_ZERO, 20_000, has_height=False),
}

AXES = {"time": "time, or a part of it", "height": "height of each row"}
"""What else a column can be."""

QUANTITY_LABELS = {name: quantity.label for name, quantity in QUANTITIES.items()} | AXES
"""What a column can be read as."""

ANY_HEIGHT = ("p", "rho", "Trho", "zi")
"""The quantities that are of use without a height. They are then filed under height 0."""

COVARIANCES = ("wt", "uw", "vw", "ww", "vv", "TT")

SIGMAS = {"ww": "sigw", "vv": "sigv", "TT": "sigT"}
"""The standard deviation that each variance gives."""

WIND = ("ws", "u", "v")
FLUXES = ("ustar", "wt", "H", "L", "zL", "invL", "uw", "vw")
MAIN_QUANTITIES = (*WIND, *FLUXES, "wd", "T")
"""Those whose loss raises a doubt."""

MISSING_CODES = (
    *(-999.0, -999.9, -999.99, -6999.0, -7999.0, -8888.0, -9999.9, -9999.99, -32768.0, -32767.0),
    *(sign * code for code in (9999.0, 99999.0, 999999.0) for sign in (1, -1)),
)
"""Missing in any column. Other codes, such as a speed of 99.9, fall outside the ranges."""
