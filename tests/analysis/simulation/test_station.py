from dataclasses import replace

import numpy as np
import pytest
from numpy.random import RandomState

from windprofile.analysis.simulation import failures
from windprofile.analysis.simulation.atmosphere import LevellingShear
from windprofile.analysis.simulation.ground import GrowingCrop, OpenSea, SteadyGround
from windprofile.analysis.simulation.seasons import SimulatedClimate
from windprofile.analysis.simulation.station import SimulatedLogger, SimulatedStation

STATION = SimulatedStation(
    ground=SteadyGround(0.05),
    logger=SimulatedLogger(np.datetime64("2021-05-01T00:00"), days=40),
    cups=(2, 10, 40),
    vanes=(10, 40),
    thermometers=(2, 40),
    sonic=10,
    logs_l=True,
    climate=SimulatedClimate(speed=5, calm_share=0.05),
    cup_offset=0.2,
)
LOG = STATION.log(RandomState(0))
COLUMNS = LOG.columns()
HOUR = np.arange(40 * 48) / 2 % 24
PERIOD = np.arange(40 * 48) // 480 == 1
CUP = LOG.of_kind("cup")[1]


def test_a_levelling_phi_integrates_to_a_logarithm():
    by_hand = -5 * 2.5 * (1 + np.log(10 / 2.5))
    assert LevellingShear().psi(np.array([1.0, 10.0])) == pytest.approx([-5, by_hand], rel=1e-4)


def test_the_stable_wind_is_log_linear_and_has_the_weathers_speed():
    air = LOG.air
    stable = (air.inverse_l > 0) & (air.inverse_l < 0.2)
    by_hand = air.ustar / 0.4 * (np.log(10 / 0.05) + 5 * 10 * air.inverse_l)
    assert air.speed(10)[stable] == pytest.approx(by_hand[stable], rel=1e-6)
    assert air.speed(40) == pytest.approx(air.weather.speed)


def test_midday_is_unstable_and_midnight_is_stable():
    assert (COLUMNS["L_10m"][HOUR == 12] < 0).all()
    assert 0.03 < np.median(COLUMNS["wt_10m"][HOUR == 12]) < 0.25
    rise_of_theta = COLUMNS["T40m"] - COLUMNS["T2m"] + 0.0098 * 38
    assert np.median(rise_of_theta[HOUR == 12]) < -0.2
    assert np.median(rise_of_theta[HOUR == 0]) > 0.2


def test_the_sea_has_charnocks_z0():
    # By hand: 0.011 × 0.4²/9.81 + 0.11 × 1.5e-5/0.4.
    z0, _ = OpenSea(0.011).lengths(np.zeros(1), np.array([0.4]))
    assert z0 == pytest.approx([1.8353e-4], rel=1e-4)
    air = replace(STATION, ground=OpenSea(0.011)).log(RandomState(0)).air
    windy = air.ustar > 0.1
    by_hand = 0.011 * air.ustar**2 / 9.81 + 0.11 * 1.5e-5 / air.ustar
    assert air.z0[windy] == pytest.approx(by_hand[windy], rel=1e-3)


def test_a_crop_grows_and_is_harvested():
    crop = GrowingCrop(0.002, 1, 0.1, 0.6, emergence=100, maturity=200, harvest=250)
    time = np.datetime64("2021-01-01") + np.array([50, 150, 220, 300])
    z0, d = crop.lengths(time, np.ones(4))
    assert z0 == pytest.approx([0.002, 0.05, 0.1, 0.002])
    assert d == pytest.approx([0, 0.3, 0.6, 0])


def test_cups_and_vanes_rest_in_a_calm_and_the_lowest_cup_stalls_alone():
    rests = {z: np.isclose(COLUMNS[f"Spd{z}m"], 0.2) for z in (2, 40)}
    assert 0.03 < rests[40].mean() < 0.1
    assert (COLUMNS["Spd40mStd"][rests[40]] == 0).all()
    assert np.mean(np.diff(COLUMNS["Dir10m"])[rests[40][1:]] == 0) > 0.95
    assert (rests[2] & (COLUMNS["Spd40m"] > 1)).sum() > 10


def test_each_twin_is_slow_in_the_wind_from_behind_the_mast():
    twins = replace(STATION, has_twins=True).log(RandomState(0)).columns()
    ratio = twins["Spd40mN"] / twins["Spd40mS"]
    direction = np.where(twins["Spd40mN"] > 2, twins["Dir40m"], np.nan)
    assert np.nanmin(ratio[np.abs(direction - 180) < 30]) < 0.92
    assert np.nanmax(ratio[np.abs(direction - 180) > 150]) > 1.08
    assert np.nanmedian(ratio[np.abs(direction - 270) < 20]) == pytest.approx(1, abs=0.011)


def test_a_coarse_logger_rounds_and_loses_records():
    logger = replace(STATION.logger, speed_step=0.1, direction_step=10, outages=0.05)
    columns = replace(STATION, logger=logger).log(RandomState(0)).columns()
    assert set(columns["Dir40m"]) == set(range(0, 360, 10))
    assert np.nanmax(np.abs(columns["Spd2m"] - columns["Spd2m"].round(1))) < 1e-9
    assert columns["Spd2m"].size == 0.95 * 40 * 48


@pytest.mark.parametrize(
    ("failure", "is_as_named"),
    [
        (failures.dead, lambda read, true: set(read) in ({0}, {0.2})),
        (failures.stuck, lambda read, true: set(read) == {true[0]}),
        (failures.nearly_stuck, lambda read, true: 0.005 < read.std() < 0.07),
        (failures.dragging, lambda read, true: 0.5 < np.nanmedian(read / true) < 0.91),
        (failures.creeping, lambda read, true: read[-1] / true[-1] < 0.92 < read[0] / true[0]),
    ],
)
def test_a_failure_changes_its_period_alone(failure, is_as_named):
    failed = failure(RandomState(0), CUP, PERIOD)
    assert is_as_named(failed.values[PERIOD], CUP.values[PERIOD])
    np.testing.assert_array_equal(failed.values[~PERIOD], CUP.values[~PERIOD])
    assert (failed.failed == PERIOD).all()


def test_ice_stops_the_cups_in_air_near_freezing():
    log = failures.iced(RandomState(0), LOG, LOG.of_kind("cup"), PERIOD)
    columns = log.columns()
    assert np.nanmedian(columns["Spd40m"][PERIOD]) == pytest.approx(0.2)
    assert -6 < columns["T2m"][PERIOD].mean() < 0 < COLUMNS["T2m"][PERIOD].mean()
    assert set(log.failures) == {"Spd2m", "Spd10m", "Spd40m"}
    assert (log.is_untouched == ~PERIOD).all()
