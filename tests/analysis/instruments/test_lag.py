"""Which two sensors the figure of the time lag compares."""

import numpy as np
import pytest

from windprofile.analysis.instruments.lag import pair_to_compare
from windprofile.analysis.selection.sensors import Sensor

HEIGHTS = np.array([10.0, 20, 40, 80])


@pytest.mark.parametrize(
    ("late", "expected"),
    [([], (20, 10)), ([40], (40, 20)), ([40, 20], (40, 10)), ([40, 10, 20, 80], (40, 20))],
)
def test_by_default_a_late_sensor_is_set_against_the_nearest_in_step(late, expected):
    pair = pair_to_compare(HEIGHTS, [Sensor("ws", z) for z in late])
    assert tuple(sensor.height for sensor in pair) == expected


def test_a_chosen_sensor_is_kept():
    sonic = Sensor("ustar", 70)
    assert pair_to_compare(HEIGHTS, [], sensor=sonic) == (sonic, Sensor("ws", 80))
    assert pair_to_compare(HEIGHTS, [], reference=sonic) == (Sensor("ws", 20), sonic)
