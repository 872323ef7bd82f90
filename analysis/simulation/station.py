"""A mast of sound sensors, with all that makes sound sensors look faulty.

Cups and vanes rest in a calm, twin cups stand in the mast's wake by turns, the logger rounds, and
there are gaps. Channels are named as in a commercial logger's file, such as `Spd80mN`.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array, Mask
from .air import TrueAir, true_air
from .atmosphere import LevellingShear, ShearFunction
from .ground import TrueGround
from .log import LoggedChannel, SimulatedLog
from .seasons import SimulatedClimate
from .sensors import speed_error
from .weather import lasting_noise

_SCATTER_HOURS = 3
"""How long the wind's departure from the similarity profile lasts."""
_CALIBRATION_ERROR = 0.005
"""The greatest error of a sound cup's gain."""
_CUP_NOISE = 0.005
_SPREAD_NOISE = 0.12
_HEAT_FLUX_NOISE = 0.08
"""Standard deviations of the relative errors that are new in every record."""
_VANE_NOISE = 1.0
"""In degrees."""
_THERMOMETER_NOISE = 0.03
"""In K."""
_LATERAL_RATIO = 0.8
"""σv/σu."""
_WIDEST_MEANDER = 80.0
"""The greatest standard deviation of the direction, in degrees."""
_BOOMS = {"N": 0.0, "S": 180.0}
"""Where the booms point, in degrees: across the prevailing westerly, as a mast is built."""
_BOOM_TWIST = 25.0
"""The booms may be turned by up to so many degrees from that."""
_WAKE_DEPTHS = (0.1, 0.3)
_WAKE_WIDTHS = (7.0, 13.0)
"""The ranges of a wake's deficit, as a share, and of its Gaussian width, in degrees."""
_GAP_HOURS = 12
"""How long whatever causes a gap lasts."""
_STRAY_GAPS = 0.001
"""The share of a cup's values that is missing, one by one."""


@dataclass(frozen=True)
class SimulatedLogger:
    """When and how finely a mast is logged."""

    start: np.datetime64
    days: int
    minutes: int = 30
    speed_step: float = 0.01
    direction_step: float = 0.1
    celsius_step: float = 0.01
    logs_spread: bool = True
    """Whether cups and vanes have a column for their standard deviation."""
    outages: float = 0.0
    """The share of the records that is lost, in spells of hours."""


@dataclass(frozen=True)
class SimulatedStation:
    """A site, its mast and its logger. Heights are in metres."""

    ground: TrueGround
    logger: SimulatedLogger
    cups: tuple[float, ...]
    has_twins: bool = False
    """Whether each height has two cups, on opposite booms."""
    vanes: tuple[float, ...] = ()
    thermometers: tuple[float, ...] = ()
    sonic: float | None = None
    logs_l: bool = False
    """Whether the sonic's Obukhov length has a column too."""
    climate: SimulatedClimate = field(default_factory=SimulatedClimate)
    phi: ShearFunction = field(default_factory=LevellingShear)
    drainage: float = 0.0
    """As in `TrueAir`."""
    scatter: float = 0.02
    """The standard deviation of the wind about the similarity profile, as a share."""
    ustar_noise: float = 0.05
    """The standard deviation of the error of ln u∗, which is new in every record."""
    rain: float = 0.0
    """The share of the time in which the sonic gives no fluxes."""
    threshold: float = 0.4
    """The speed in m/s below which cups and vanes rest."""
    cup_offset: float = 0.0
    """What a cup at rest reads, in m/s."""

    def log(self, random: np.random.RandomState) -> SimulatedLog:
        """A random campaign at this station."""
        per_hour = 60 // self.logger.minutes
        count = self.logger.days * 24 * per_hour
        time = self.logger.start + np.arange(count) * np.timedelta64(self.logger.minutes, "m")
        air = true_air(self.climate.weather(random, time), self.ground, self.phi)
        air = replace(air, drainage=self.drainage)

        shape = (len(self.cups), count)
        scatter = speed_error(random, shape, self.scatter, _SCATTER_HOURS * per_hour)
        wind = {z: air.speed(z) * factor for z, factor in zip(self.cups, scatter, strict=True)}
        channels = [
            *self._cup_channels(random, air, wind),
            *(self._vane(random, air, z) for z in self.vanes),
            *(self._thermometer(random, air, z) for z in self.thermometers),
        ]
        if self.sonic is not None:
            is_wet = _spells(random, count, per_hour, self.rain)
            channels += self._sonic_channels(random, air, self.sonic, is_wet)
        is_off = _spells(random, count, per_hour, self.logger.outages)
        return SimulatedLog(air, tuple(channels), ~is_off, wind)

    def _cup_channels(
        self, random: np.random.RandomState, air: TrueAir, wind: dict[float, Array]
    ) -> list[LoggedChannel]:
        if not self.has_twins:
            return [self._cup(random, air, z, speed, boom="") for z, speed in wind.items()]
        twist = random.uniform(-_BOOM_TWIST, _BOOM_TWIST)
        return [
            self._cup(random, air, z, speed * _wake(random, air.direction(z), points + twist), boom)
            for z, speed in wind.items()
            for boom, points in _BOOMS.items()
        ]

    def _cup(
        self, random: np.random.RandomState, air: TrueAir, z: float, speed: Array, boom: str
    ) -> LoggedChannel:
        gain = 1 + random.uniform(-_CALIBRATION_ERROR, _CALIBRATION_ERROR)
        reading = gain * speed * random.normal(1, _CUP_NOISE, speed.size)
        spread = air.sigma_u(z) * random.lognormal(0, _SPREAD_NOISE, speed.size)
        rests = speed < self.threshold
        is_missing = random.random_sample(speed.size) < _STRAY_GAPS
        return LoggedChannel(
            name=f"Spd{z:g}m{boom}",
            kind="cup",
            height=z,
            values=np.select([is_missing, rests], [np.nan, self.cup_offset], reading),
            step=self.logger.speed_step,
            spread=np.where(rests, 0, spread) if self.logger.logs_spread else None,
            at_rest=self.cup_offset,
        )

    def _vane(self, random: np.random.RandomState, air: TrueAir, z: float) -> LoggedChannel:
        speed = air.speed(z)
        rests = speed < self.threshold
        reading = air.direction(z) + random.normal(0, _VANE_NOISE, speed.size)
        last_turned = np.maximum.accumulate(np.where(rests, 0, np.arange(speed.size)))
        spread = np.degrees(_LATERAL_RATIO * air.sigma_u(z) / speed)
        spread *= random.lognormal(0, _SPREAD_NOISE, speed.size)
        spread = np.where(rests, 0, np.minimum(spread, _WIDEST_MEANDER))
        return LoggedChannel(
            name=f"Dir{z:g}m",
            kind="vane",
            height=z,
            values=reading[last_turned] % 360,
            step=self.logger.direction_step,
            spread=spread if self.logger.logs_spread else None,
        )

    def _thermometer(self, random: np.random.RandomState, air: TrueAir, z: float) -> LoggedChannel:
        reading = random.normal(air.celsius(z), _THERMOMETER_NOISE)
        return LoggedChannel(f"T{z:g}m", "thermometer", z, reading, self.logger.celsius_step)

    def _sonic_channels(
        self, random: np.random.RandomState, air: TrueAir, z: float, is_wet: Mask
    ) -> list[LoggedChannel]:
        ustar_error = np.where(is_wet, np.nan, random.lognormal(0, self.ustar_noise, is_wet.size))
        wt_error = np.where(is_wet, np.nan, random.lognormal(0, _HEAT_FLUX_NOISE, is_wet.size))
        channels = [
            LoggedChannel(f"ustar_{z:g}m", "ustar", z, air.ustar * ustar_error, step=0.001),
            LoggedChannel(f"wt_{z:g}m", "wt", z, air.wt * wt_error, step=0.00001),
        ]
        if self.logs_l:
            length = ustar_error**3 / (wt_error * air.inverse_l)
            channels.append(LoggedChannel(f"L_{z:g}m", "L", z, length, step=0.01))
        return channels


def _wake(random: np.random.RandomState, direction: Array, boom: float) -> Array:
    """The share of the wind that reaches a cup whose boom points to `boom`, in degrees."""
    off_centre = (direction - boom) % 360 - 180
    depth = random.uniform(*_WAKE_DEPTHS)
    width = random.uniform(*_WAKE_WIDTHS)
    return 1 - depth * np.exp(-((off_centre / width) ** 2) / 2)


def _spells(random: np.random.RandomState, count: int, per_hour: int, share: float) -> Mask:
    """A random `share` of the records, in spells that last from one record to a day or so."""
    cause = lasting_noise(random, count, _GAP_HOURS * per_hour)
    return cause < np.quantile(cause, share)
