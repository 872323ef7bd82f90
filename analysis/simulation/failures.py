"""How the sensors of a simulated station fail.

Each function takes the random stream, a sound channel and the records in which it fails, and
returns the failed channel. The size of the failure is drawn anew each time.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Array, Mask, Number, Times
from .log import LoggedChannel, SimulatedLog

SensorFailure = Callable[[np.random.RandomState, LoggedChannel, Mask], LoggedChannel]

_OPEN_CIRCUIT_CELSIUS = -40.0
"""The bottom of a thermometer's scale."""
_JITTERS = (0.01, 0.06)
"""The range of a nearly stuck cup's standard deviation from record to record, in m/s."""
_LOSSES = (0.1, 0.5)
"""The range of the share of the speed that a dragging cup loses."""
_FREEZING_HOURS = (1.0, 8.0)
"""The range of the time in which ice brings a cup to rest. It thaws at once."""
_ICING_CELSIUS = (-5.0, -0.5)
"""The range of the mean temperature while there is ice."""
_ICING_SWING = 0.3
"""Under the cloud that brings ice, the temperature keeps this share of its variation."""
_COOLING_HOURS = 12.0
"""The time in which the air cools before the ice, and warms after it."""


def _failing(
    channel: LoggedChannel, period: Mask, values: Number, spread_left: Number
) -> LoggedChannel:
    """The channel with these values in the period, and that share of its standard deviation."""
    spread = channel.spread
    if spread is not None:
        spread = np.where(period, spread_left * spread, spread)
    failed_values = np.where(period, values, channel.values)
    return replace(channel, values=failed_values, spread=spread, failed=period)


def _first_value(channel: LoggedChannel, period: Mask) -> float:
    return float(channel.values[period & np.isfinite(channel.values)][0])


def dead(random: np.random.RandomState, channel: LoggedChannel, period: Mask) -> LoggedChannel:
    """It reads 0, or else a cup its offset and a thermometer the bottom of its scale."""
    no_signal = _OPEN_CIRCUIT_CELSIUS if channel.kind == "thermometer" else channel.at_rest
    return _failing(channel, period, random.choice([0.0, no_signal]), spread_left=0)


def stuck(random: np.random.RandomState, channel: LoggedChannel, period: Mask) -> LoggedChannel:
    """It repeats the first value of the period."""
    return _failing(channel, period, _first_value(channel, period), spread_left=0)


def nearly_stuck(
    random: np.random.RandomState, channel: LoggedChannel, period: Mask
) -> LoggedChannel:
    """A cup's reading jitters about the first value of the period."""
    jitter = random.uniform(*_JITTERS)
    values = np.abs(random.normal(_first_value(channel, period), jitter, period.size))
    return _failing(channel, period, values, spread_left=jitter)


def _slowed(channel: LoggedChannel, period: Mask, left: Number) -> LoggedChannel:
    """A cup that turns at the share `left` of its proper rate."""
    values = channel.at_rest + left * (channel.values - channel.at_rest)
    return _failing(channel, period, values, spread_left=left)


def dragging(random: np.random.RandomState, channel: LoggedChannel, period: Mask) -> LoggedChannel:
    """A cup reads 10 to 50 % low from one record to the next."""
    return _slowed(channel, period, 1 - random.uniform(*_LOSSES))


def creeping(random: np.random.RandomState, channel: LoggedChannel, period: Mask) -> LoggedChannel:
    """A cup's bearing wears evenly, until it reads 10 to 50 % low at the end of the period."""
    wear = np.cumsum(period) / period.sum()
    return _slowed(channel, period, 1 - random.uniform(*_LOSSES) * wear)


def _hours_since_start(time: Times, period: Mask) -> Array:
    return (time - time[period][0]) / np.timedelta64(1, "h")


def iced(
    random: np.random.RandomState, log: SimulatedLog, channels: list[LoggedChannel], period: Mask
) -> SimulatedLog:
    """The log with these cups and vanes frozen, each at its own pace, in air just under 0 °C."""
    hours = _hours_since_start(log.air.weather.time, period)
    frozen = []
    for channel in channels:
        freezing_time = random.uniform(*_FREEZING_HOURS)
        if channel.kind == "vane":
            frozen.append(stuck(random, channel, period & (hours >= freezing_time)))
        else:
            frozen.append(_slowed(channel, period, np.interp(hours, [0, freezing_time], [1, 0])))

    celsius = log.air.weather.celsius
    in_cloud = random.uniform(*_ICING_CELSIUS) + _ICING_SWING * (celsius - celsius[period].mean())
    end = hours[period][-1]
    cloud = np.interp(hours, [-_COOLING_HOURS, 0, end, end + _COOLING_HOURS], [0, 1, 1, 0])
    cooled = [
        replace(thermometer, values=thermometer.values + cloud * (in_cloud - celsius))
        for thermometer in log.of_kind("thermometer")
    ]
    return log.with_channels([*frozen, *cooled])


def scaled(channel: LoggedChannel, gain: float) -> LoggedChannel:
    """The channel with a wrong calibration throughout. A gain of −1 gives it the wrong sign."""
    return replace(channel, values=gain * channel.values)
