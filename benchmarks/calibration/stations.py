"""Sound stations, drawn anew for each seed: site, mast, logger and weather."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.random import RandomState

from windprofile.analysis.simulation.atmosphere import LevellingShear
from windprofile.analysis.simulation.ground import SteadyGround
from windprofile.analysis.simulation.seasons import SimulatedClimate
from windprofile.analysis.simulation.station import SimulatedLogger, SimulatedStation

from .scenario import BETAS, GAMMAS

T = TypeVar("T")
Masts = Sequence[tuple[float, ...]]

ONE_HEIGHT = ((3,), (6,), (10,), (30,))
TWO_HEIGHTS = ((2, 10), (4, 12), (10, 30), (30, 50))
MANY_HEIGHTS = (
    (2, 5, 10),
    (10, 20, 40),
    (40, 60, 80),
    (2, 4, 8, 16),
    (10, 25, 40, 60),
    (2, 5, 10, 20, 40, 60),
)
SEVERAL_HEIGHTS = TWO_HEIGHTS + MANY_HEIGHTS
ANY_HEIGHTS = ONE_HEIGHT + SEVERAL_HEIGHTS
SURVEY_HEIGHTS = ((10,), (30, 50), (2, 5, 10), (10, 20, 40), (40, 60, 80), (10, 25, 40, 60))
"""The heights of the cups, in m. Most survey masts have three, which a good hub speed needs."""

WITH_FLUXES = 0.75
"""The share of the masts that has a sonic. Without one, no z₀ is ever good."""
WITH_TWINS = 0.35
NEW_YEAR = np.datetime64("2021-01-01T00:00")
YEAR = 365


def one_of(random: RandomState, choices: Sequence[T]) -> T:
    return choices[random.randint(len(choices))]


def happens(random: RandomState, chance: float) -> bool:
    return bool(random.random_sample() < chance)


def log_uniform(random: RandomState, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def logger(random: RandomState) -> SimulatedLogger:
    """30 to 60 days from any date. Shorter records go with shorter campaigns, for speed."""
    minutes, most_days = one_of(random, [(10, 32), (30, 45), (30, 45), (60, 60), (60, 60)])
    is_coarse = happens(random, 0.4)
    return SimulatedLogger(
        start=NEW_YEAR + np.timedelta64(random.randint(YEAR), "D"),
        days=random.randint(30, most_days + 1),
        minutes=minutes,
        speed_step=0.1 if is_coarse else 0.01,
        direction_step=one_of(random, [1, 10]) if is_coarse else 0.1,
        celsius_step=0.1 if is_coarse else 0.01,
        logs_spread=happens(random, 0.6),
        outages=one_of(random, [0, 0.01, 0.05]),
    )


def station(
    random: RandomState,
    masts: Masts = ANY_HEIGHTS,
    fluxes: float = WITH_FLUXES,
    twins: float = WITH_TWINS,
) -> SimulatedStation:
    """A mast on open ground. `fluxes` and `twins` are the chances of a sonic and of twin cups."""
    cups = one_of(random, masts)
    ends = tuple(sorted({cups[0], cups[-1]}))
    has_two_thermometers = len(cups) > 1 and happens(random, 0.4)
    sonic = one_of(random, cups[:2]) if len(cups) > 2 else cups[0]
    return SimulatedStation(
        # Nobody puts a cup within a hundred roughness lengths of open ground.
        ground=SteadyGround(log_uniform(random, 0.003, min(0.15, cups[0] / 100))),
        logger=logger(random),
        cups=cups,
        has_twins=happens(random, twins),
        vanes=one_of(random, [cups[-1:], ends, cups[-3:]]),
        thermometers=ends if has_two_thermometers else (2,),
        sonic=sonic if happens(random, fluxes) else None,
        climate=SimulatedClimate(
            speed=random.uniform(5, 9),
            seasonality=random.uniform(0.05, 0.2),
            calm_share=random.uniform(0.005, 0.04),
            celsius=random.uniform(5, 14),
        ),
        phi=LevellingShear(beta=random.uniform(*BETAS), gamma=random.uniform(*GAMMAS)),
        scatter=random.uniform(0.01, 0.04),
        ustar_noise=random.uniform(0.02, 0.1),
        rain=one_of(random, [0, 0.03, 0.1]),
        threshold=random.uniform(0.25, 0.6),
        cup_offset=one_of(random, [0, 0.2, 0.25]),
    )


def gradient_station(random: RandomState) -> SimulatedStation:
    """A mast built to measure φm: heights in even ratios, a sonic among them, and little noise."""
    ratio = random.uniform(1.5, 2)
    sonic = one_of(random, [6, 10, 15])
    steps = one_of(random, [(-1, 0, 1), (-1, 0, 1, 2), (-2, -1, 0, 1, 2)])
    cups = tuple(round(sonic * ratio**step, 1) for step in steps)
    drawn = station(random, [cups], twins=0)
    return replace(drawn, sonic=sonic, scatter=0.01, ustar_noise=random.uniform(0.01, 0.05))


def survey_station(random: RandomState, days: int, fluxes: float, twins: float) -> SimulatedStation:
    """A mast of a long wind survey, whose climate can be good.

    It has one thermometer, since fluxes that are estimated from two would make every answer fair.
    """
    drawn = station(random, SURVEY_HEIGHTS, fluxes, twins)
    return replace(lasting(drawn, days), thermometers=(2,))


def lasting(drawn: SimulatedStation, days: int) -> SimulatedStation:
    """The station logged for so many days, by the hour for speed."""
    return replace(drawn, logger=replace(drawn.logger, days=days, minutes=60))


def starting(drawn: SimulatedStation, day_of_year: int) -> SimulatedStation:
    start = NEW_YEAR + np.timedelta64(day_of_year, "D")
    return replace(drawn, logger=replace(drawn.logger, start=start))


def in_climate(drawn: SimulatedStation, **changes: float) -> SimulatedStation:
    return replace(drawn, climate=replace(drawn.climate, **changes))


def in_winter(random: RandomState, drawn: SimulatedStation) -> SimulatedStation:
    """The station from December or January on, when the mean temperature is about 0 °C."""
    return in_climate(starting(drawn, random.randint(-30, 30)), celsius=random.uniform(4, 11))
