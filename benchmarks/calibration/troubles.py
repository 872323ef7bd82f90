"""The campaigns of the group `trust`. Each function draws one, from a seed's random stream."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import RandomState

from windprofile.analysis.arrays import Mask
from windprofile.analysis.simulation import failures
from windprofile.analysis.simulation.failures import SensorFailure
from windprofile.analysis.simulation.ground import GrowingCrop, OpenSea, SteadyGround
from windprofile.analysis.simulation.log import LoggedKind, SimulatedLog
from windprofile.analysis.simulation.station import SimulatedStation

from . import stations
from .stations import (
    WITH_TWINS,
    YEAR,
    gradient_station,
    happens,
    in_climate,
    in_winter,
    lasting,
    log_uniform,
    one_of,
    starting,
    station,
    survey_station,
)

FAILED_SHARES = (0.05, 0.5)
"""A failure lasts for between these shares of the campaign."""
ICING_DAYS = (1, 8)
HUB_RATIOS = (1.15, 1.45)
"""The hub's height over the top cup's. The wind industry asks for no more than 1.5."""
CROP_D_SHARES = (0.55, 0.8)
CROP_Z0_SHARES = (0.06, 0.13)
"""Of a crop's height."""


@dataclass(frozen=True, eq=False)
class Campaign:
    """A station and what it logged."""

    station: SimulatedStation
    log: SimulatedLog
    hub: float
    """The height in m that the speed is asked for."""
    canopy: float = 0.0
    """A steady crop's height, in m."""
    is_daily: bool = False
    """Whether the file holds only each day's means."""


def logged(random: RandomState, drawn: SimulatedStation) -> Campaign:
    hub = round(drawn.cups[-1] * random.uniform(*HUB_RATIOS), 1)
    return Campaign(drawn, drawn.log(random), hub)


def _period(random: RandomState, campaign: Campaign, share: float) -> Mask:
    """A share of the records on end. One period in four lasts until the campaign is over."""
    start = 1 - share if happens(random, 0.25) else random.uniform(0, 1 - share)
    elapsed = np.linspace(0, 1, campaign.log.is_logged.size, endpoint=False)
    return (elapsed >= start) & (elapsed < start + share)


def _one_fails(
    random: RandomState, drawn: SimulatedStation, kind: LoggedKind, ways: Sequence[SensorFailure]
) -> Campaign:
    campaign = logged(random, drawn)
    period = _period(random, campaign, log_uniform(random, *FAILED_SHARES))
    channel = one_of(random, campaign.log.of_kind(kind))
    failed = one_of(random, ways)(random, channel, period)
    return replace(campaign, log=campaign.log.with_channels([failed]))


# Sound masts


def sound(random: RandomState) -> Campaign:
    return logged(random, station(random, fluxes=1))


def sound_in_weak_winds(random: RandomState) -> Campaign:
    """Calms fill up to a tenth of the time, and on stable nights the lowest cup stalls alone."""
    drawn = station(random, fluxes=0.3)
    weak = in_climate(drawn, speed=random.uniform(2.5, 4), calm_share=random.uniform(0.04, 0.1))
    return logged(random, weak)


def sound_in_frost(random: RandomState) -> Campaign:
    """Calms near 0 °C look like ice, but there is none."""
    drawn = in_winter(random, station(random, fluxes=0.3))
    return logged(random, in_climate(drawn, calm_share=random.uniform(0.02, 0.08)))


def sound_year(random: RandomState) -> Campaign:
    return logged(random, survey_station(random, YEAR, fluxes=1, twins=WITH_TWINS))


def sound_gradient(random: RandomState) -> Campaign:
    return logged(random, gradient_station(random))


def sound_twins(random: RandomState) -> Campaign:
    return logged(random, station(random, fluxes=0.3, twins=1))


# Sensors that fail


def failed_cup(random: RandomState, way: SensorFailure) -> Campaign:
    return _one_fails(random, station(random), "cup", [way])


def _with_a_witness(drawn: SimulatedStation) -> SimulatedStation:
    """A lone cup gets a sonic beside it: with nothing to compare, its drag is a weaker wind."""
    if len(drawn.cups) == 1 and not drawn.has_twins:
        return replace(drawn, sonic=drawn.cups[0])
    return drawn


def slow_cup(random: RandomState, way: SensorFailure) -> Campaign:
    return _one_fails(random, _with_a_witness(station(random)), "cup", [way])


def failed_twin(random: RandomState, ways: Sequence[SensorFailure]) -> Campaign:
    return _one_fails(random, station(random, fluxes=0.3, twins=1), "cup", ways)


def failed_cup_in_a_year(random: RandomState, ways: Sequence[SensorFailure]) -> Campaign:
    drawn = survey_station(random, YEAR, fluxes=0, twins=WITH_TWINS)
    return _one_fails(random, _with_a_witness(drawn), "cup", ways)


def _icing(random: RandomState, campaign: Campaign) -> Mask:
    return _period(random, campaign, random.uniform(*ICING_DAYS) / campaign.station.logger.days)


def one_cup_iced(random: RandomState) -> Campaign:
    campaign = logged(random, in_winter(random, station(random)))
    cup = one_of(random, campaign.log.of_kind("cup"))
    log = failures.iced(random, campaign.log, [cup], _icing(random, campaign))
    return replace(campaign, log=log)


def all_iced(random: RandomState, kinds: Sequence[LoggedKind]) -> Campaign:
    """The sonic, if there is one, is heated and goes on."""
    campaign = logged(random, in_winter(random, station(random)))
    channels = campaign.log.of_kind(*kinds)
    log = failures.iced(random, campaign.log, channels, _icing(random, campaign))
    return replace(campaign, log=log)


def all_iced_in_a_year(random: RandomState) -> Campaign:
    """The ice comes in the year's first two months, and stays for 5 to 25 days."""
    drawn = in_winter(random, survey_station(random, YEAR, fluxes=0, twins=WITH_TWINS))
    campaign = logged(random, drawn)
    day = np.arange(campaign.log.is_logged.size) / 24
    start = random.uniform(0, 35)
    period = (day >= start) & (day < start + random.uniform(5, 25))
    channels = campaign.log.of_kind(*one_of(random, [("cup",), ("cup", "vane")]))
    return replace(campaign, log=failures.iced(random, campaign.log, channels, period))


def failed_vane(random: RandomState) -> Campaign:
    return _one_fails(random, station(random), "vane", [failures.stuck, failures.dead])


def failed_vane_in_a_year(random: RandomState) -> Campaign:
    drawn = survey_station(random, YEAR, fluxes=0, twins=0)
    with_veer = replace(drawn, vanes=drawn.cups[-3:])
    return _one_fails(random, with_veer, "vane", [failures.stuck, failures.dead])


def failed_thermometer(random: RandomState) -> Campaign:
    drawn = station(random, fluxes=0.5)
    return _one_fails(random, drawn, "thermometer", [failures.stuck, failures.dead])


def failed_sonic(random: RandomState) -> Campaign:
    """Both of its fluxes repeat one value, or are 0."""
    campaign = logged(random, station(random, fluxes=1))
    period = _period(random, campaign, log_uniform(random, *FAILED_SHARES))
    way = one_of(random, [failures.stuck, failures.dead])
    failed = [way(random, channel, period) for channel in campaign.log.of_kind("ustar", "wt")]
    return replace(campaign, log=campaign.log.with_channels(failed))


# Surfaces that change


def _over_crop(random: RandomState, height: float) -> SimulatedStation:
    """One sonic at 1.8 to 4 times the crop's height, and at 2 m or more."""
    z = round(max(2, height * random.uniform(1.8, 4)), 1)
    return station(random, [(z,)], fluxes=1, twins=0)


def growing_crop(random: RandomState) -> Campaign:
    """Three months to a year, which always hold the crop's fastest growth."""
    emergence = random.randint(110, 160)
    maturity = emergence + random.randint(50, 90)
    crop = GrowingCrop(
        bare_z0=log_uniform(random, 0.001, 0.01),
        height=log_uniform(random, 0.5, 2.5),
        z0_share=random.uniform(*CROP_Z0_SHARES),
        d_share=random.uniform(*CROP_D_SHARES),
        emergence=emergence,
        maturity=maturity,
        harvest=maturity + random.randint(30, 70),
    )
    days = one_of(random, [90, 120, 180, YEAR])
    start = (emergence + maturity) // 2 - round(days * random.uniform(0.3, 0.7))
    drawn = starting(lasting(_over_crop(random, crop.height), days), start)
    return logged(random, replace(drawn, ground=crop))


def steady_crop(random: RandomState) -> Campaign:
    height = round(log_uniform(random, 0.4, 2), 2)
    ground = SteadyGround(
        z0=height * random.uniform(*CROP_Z0_SHARES), d=height * random.uniform(*CROP_D_SHARES)
    )
    drawn = starting(_over_crop(random, height), random.randint(180, 220))
    return replace(logged(random, replace(drawn, ground=ground)), canopy=height)


def sea(random: RandomState) -> Campaign:
    """Charnock's coefficient lies between the open ocean's and a coast's."""
    drawn = station(random, [(10,), (20,), (10, 30), (10, 20, 40), (30, 50, 70, 90)], fluxes=1)
    climate = replace(drawn.climate, speed=random.uniform(8, 11), is_maritime=True)
    ground = OpenSea(charnock=random.uniform(0.011, 0.03))
    return logged(random, replace(drawn, ground=ground, climate=climate))


def uneven_seasons(random: RandomState) -> Campaign:
    """15 to 22 months, whose months beyond the year lie around midwinter or midsummer."""
    extra_days = random.randint(90, 300)
    middle = one_of(random, [15, 15, 197]) + random.randint(-30, 30)
    drawn = survey_station(random, YEAR + extra_days, fluxes=0, twins=0)
    seasonal = in_climate(drawn, seasonality=random.uniform(0.15, 0.35))
    return logged(random, starting(seasonal, middle - extra_days // 2))


# No log layer


def drainage_flow(random: RandomState) -> Campaign:
    drawn = in_climate(station(random, stations.SEVERAL_HEIGHTS), speed=random.uniform(2, 5))
    return logged(random, replace(drawn, drainage=random.uniform(0.05, 0.3)))


def dead_calm(random: RandomState) -> Campaign:
    return logged(random, in_climate(station(random), speed=random.uniform(0.2, 0.7)))


def daily_means(random: RandomState) -> Campaign:
    drawn = lasting(station(random, twins=0), one_of(random, [60, 120, YEAR]))
    return replace(logged(random, drawn), is_daily=True)


# What an expert checks


def wrong_sign_of_l(random: RandomState) -> Campaign:
    """From spring to autumn, when midday is unstable. One file in three has no heat flux."""
    drawn = starting(station(random, fluxes=1), random.randint(70, 230))
    campaign = logged(random, replace(drawn, logs_l=True))
    (length,) = campaign.log.of_kind("L")
    log = campaign.log.with_channels([failures.scaled(length, -1)])
    if happens(random, 1 / 3):
        log = replace(log, channels=tuple(one for one in log.channels if one.kind != "wt"))
    return replace(campaign, log=log)


def miscalibrated(random: RandomState) -> Campaign:
    """φm in neutral air is 15 to 35 % off, through the sonic's u∗ or through the cup above it."""
    campaign = logged(random, gradient_station(random))
    drawn, log = campaign.station, campaign.log
    neutral_phi = 1 + one_of(random, [-1, 1]) * random.uniform(0.15, 0.35)
    if happens(random, 0.5):
        (channel,) = log.of_kind("ustar")
        gain = 1 / neutral_phi
    else:
        at_sonic = drawn.cups.index(drawn.sonic)
        below, above = drawn.cups[at_sonic - 1], drawn.cups[at_sonic + 1]
        channel = log.of_kind("cup")[at_sonic + 1]
        # In the log law, the difference between two cups is this share of the upper one's speed.
        difference = np.log(above / below) / np.log(above / drawn.ground.z0)
        gain = 1 + (neutral_phi - 1) * difference
    return replace(campaign, log=log.with_channels([failures.scaled(channel, gain)]))


def close_pair(random: RandomState) -> Campaign:
    """One more cup stands 2 to 12 % above or below the sonic's, and is 0.5 to 2 % off."""
    drawn = gradient_station(random)
    near = round(drawn.sonic * (1 + one_of(random, [-1, 1]) * random.uniform(0.02, 0.12)), 1)
    cups = tuple(sorted([*drawn.cups, near]))
    campaign = logged(random, replace(drawn, cups=cups))
    gain = 1 + one_of(random, [-1, 1]) * random.uniform(0.005, 0.02)
    extra = failures.scaled(campaign.log.of_kind("cup")[cups.index(near)], gain)
    return replace(campaign, log=campaign.log.with_channels([extra]))
