"""What sensors do to the truth. Each function returns the factor by which a reading is off.

To add a fault, write a function like `_wake` and give it a name in FAULTS.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Array, Number
from .weather import Weather, lasting_noise

_WHITE_SHARE = 1 / 4
"""The part of a speed's error that is new in every record, relative to the part that lasts."""
_SPELL_LENGTH = 0.1
"""As a share of the campaign."""
_WAKE_CENTRE = 240.0
_WAKE_WIDTH = 30.0
"""In degrees. The wake lies in the prevailing wind, so that it touches many records."""


def white_error(random: np.random.RandomState, shape: tuple[int, int], size: float) -> Array:
    """A factor around 1, with the standard deviation `size`, that is new in every record."""
    return 1 + size * random.standard_normal(shape)


def speed_error(
    random: np.random.RandomState, shape: tuple[int, int], size: float, memory: int
) -> Array:
    """A factor around 1, as height × record, whose error of `size` lasts for `memory` records.

    Half of that error's variance is common to all heights.
    """
    heights, count = shape
    common = lasting_noise(random, count, memory)
    own = np.stack([lasting_noise(random, count, memory) for _ in range(heights)])
    lasting = 1 + size * (common + own) / np.sqrt(2)
    return lasting * white_error(random, shape, _WHITE_SHARE * size)


def _spell(weather: Weather, chance: float) -> Number:
    """35 % high for a tenth of the campaign."""
    since_start = np.linspace(0, 1, weather.ustar.size) - (1 - _SPELL_LENGTH) * chance
    return np.where((since_start > 0) & (since_start < _SPELL_LENGTH), 1.35, 1.0)


def _offset(weather: Weather, chance: float) -> Number:
    """Always 15 % low."""
    return 0.85


def _wake(weather: Weather, chance: float) -> Number:
    """25 % low in the wake of the mast."""
    return np.where(np.abs(weather.direction - _WAKE_CENTRE) < _WAKE_WIDTH / 2, 0.75, 1.0)


FAULTS: dict[str, Callable[[Weather, float], Number]] = {
    "spell": _spell,
    "offset": _offset,
    "wake": _wake,
}
"""An anemometer's faults. `chance` is a random number from 0 to 1, such as when a fault begins."""
