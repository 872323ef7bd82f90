"""The rows of the group `trust`: is "good" earned where sensors fail and surfaces change?"""

from collections.abc import Callable, Iterator
from functools import partial
from zlib import crc32

from numpy.random import RandomState

from windprofile.analysis.simulation.failures import creeping, dead, dragging, nearly_stuck, stuck

from . import judges, troubles
from .reading import Reading
from .scenario import Scenario, Statements
from .troubles import Campaign

SEEDS = 100
SEEDS_OF_LONG_CAMPAIGNS = 60

Draw = Callable[[RandomState], Campaign]
Judge = Callable[[Reading], Statements]


def _drawn(name: str, draw: Draw, seed: int) -> Campaign:
    # The name is part of the seed, or every row would meet the same hundred masts.
    return draw(RandomState([crc32(name.encode()), seed]))


def _judged(judge: Judge, campaign: Callable[[int], Campaign], seed: int) -> Statements:
    return judge(Reading(campaign(seed)))


def _row(name: str, draw: Draw, judge: Judge, seeds: int = SEEDS) -> Scenario:
    """A scenario whose `campaign` is a function of the seed."""
    return Scenario(name, partial(_drawn, name, draw), partial(_judged, judge), seeds)


_long_row = partial(_row, seeds=SEEDS_OF_LONG_CAMPAIGNS)


def _sound_masts() -> Iterator[Scenario]:
    yield _row("sound, with fluxes", troubles.sound, judges.sound_with_fluxes)
    yield _long_row("sound, a year", troubles.sound_year, judges.sound_year)
    yield _row("sound, weak winds and calms", troubles.sound_in_weak_winds, judges.sound_but_hard)
    yield _row("sound, frost without ice", troubles.sound_in_frost, judges.sound_but_hard)
    yield _row("sound, a mast for φₘ", troubles.sound_gradient, judges.sound_gradient)


def _failed_sensors() -> Iterator[Scenario]:
    for name, draw in {
        "a cup dead": partial(troubles.failed_cup, way=dead),
        "a cup stuck": partial(troubles.failed_cup, way=stuck),
        "a cup nearly stuck": partial(troubles.failed_cup, way=nearly_stuck),
        "a cup drags suddenly": partial(troubles.slow_cup, way=dragging),
        "a cup drags more and more": partial(troubles.slow_cup, way=creeping),
        "a cup iced": troubles.one_cup_iced,
        "all cups iced, vanes free": partial(troubles.all_iced, kinds=["cup"]),
        "all cups and vanes iced": partial(troubles.all_iced, kinds=["cup", "vane"]),
    }.items():
        yield _row(name, draw, judges.failed_cup)
    yield _row("a vane stuck or dead", troubles.failed_vane, judges.failed_vane)
    for name, draw in {
        "a thermometer stuck or dead": troubles.failed_thermometer,
        "a sonic stuck or dead": troubles.failed_sonic,
    }.items():
        yield _row(name, draw, judges.failed_flux_or_temperature)

    # Only from a year on can Climate be good.
    in_a_year = troubles.failed_cup_in_a_year
    for name, draw in {
        "a year, a cup dead or stuck": partial(in_a_year, ways=[dead, stuck, nearly_stuck]),
        "a year, a cup drags": partial(in_a_year, ways=[dragging, creeping]),
        "a year, all cups iced": troubles.all_iced_in_a_year,
    }.items():
        yield _long_row(name, draw, judges.failed_cup_in_a_year)
    yield _long_row("a year, a vane fails", troubles.failed_vane_in_a_year, judges.failed_vane)


def _twins() -> Iterator[Scenario]:
    for name, draw in {
        "twins, both sound": troubles.sound_twins,
        "twins, one dead or stuck": partial(troubles.failed_twin, ways=[dead, stuck, nearly_stuck]),
        "twins, one drags": partial(troubles.failed_twin, ways=[dragging, creeping]),
    }.items():
        yield _row(name, draw, judges.twins)


def _sites_and_files() -> Iterator[Scenario]:
    yield _row("a steady crop, height not stated", troubles.steady_crop, judges.steady_crop)
    yield _row("the sea, stated", troubles.sea, judges.stated_sea)
    yield _row("the sea, not stated", troubles.sea, judges.unstated_sea)
    yield _long_row("a growing crop", troubles.growing_crop, judges.growing_crop)
    yield _long_row("uneven seasons", troubles.uneven_seasons, judges.uneven_seasons)
    yield _row("L with the wrong sign", troubles.wrong_sign_of_l, judges.wrong_sign_of_l)
    yield _row("a drainage flow", troubles.drainage_flow, judges.no_log_layer)
    yield _row("a dead calm", troubles.dead_calm, judges.no_log_layer)
    yield _row("daily means", troubles.daily_means, judges.no_log_layer)
    for name, draw, names in [
        ("a calibration error in φₘ", troubles.miscalibrated, judges.NAMES_NEUTRAL_LIMIT),
        ("two cups too close", troubles.close_pair, judges.NAMES_CLOSE_PAIR),
    ]:
        yield _row(name, draw, partial(judges.spoilt_gradient, names=names))


def trust() -> Iterator[Scenario]:
    yield from _sound_masts()
    yield from _failed_sensors()
    yield from _twins()
    yield from _sites_and_files()
