"""What a validation doubts, remarks on and admits, where the fault or the gap was put in."""

import re

import made_up
import numpy as np
import pytest
from two_sides import noise, side, weather

from windprofile import InputError
from windprofile.views.advice.report import view_of
from windprofile.views.validation.page import PAGE
from windprofile.views.validation.results import remarks, validation

DAY = 144
COUNT = 20 * DAY
TRUE = weather(COUNT)
DIRECTION = 30 * weather(COUNT, seed=2) % 360
MAST = side({50: TRUE}, wd=DIRECTION)
SPEED = TRUE + noise(COUNT, 0.2)
FIRST_QUARTER = np.arange(COUNT) < COUNT / 4


def viewed(candidate, reference=MAST, **options):
    return view_of(PAGE, reference, {"candidate": [candidate], **options})


def doubts(view):
    return list(PAGE.analysis.doubts(view))


def power_law(heights, alpha=0.2):
    return {z: TRUE * (z / 50) ** alpha for z in heights}


@pytest.mark.parametrize(
    ("speed", "turn", "words", "level"),
    [
        (np.where(FIRST_QUARTER, 0, SPEED), 0, "faulty values in 25 %.*dead", "poor"),
        (np.where(np.arange(COUNT) % 50 == 9, 0, SPEED), 0, "faulty values in 2 %", "fair"),
        (SPEED, np.where(FIRST_QUARTER, 90 - DIRECTION, 0), "vane at 50 m.*stuck at 90", "fair"),
        (SPEED, np.where(FIRST_QUARTER, 180, 0), "reversed in 2[456] %", "fair"),
        (SPEED, np.where(FIRST_QUARTER, 60, 0), "by about (59|60)°.*from 2020-01-01", "fair"),
        (np.where(FIRST_QUARTER, SPEED, np.roll(SPEED, 6)), 0, "unmoved.*but 1 h earlier", "fair"),
    ],
)
def test_a_candidate_that_fails_for_a_time_is_doubted_and_stays_as_read(speed, turn, words, level):
    view = viewed(side({50: speed}, wd=(DIRECTION + turn) % 360))
    [doubt] = [one for one in doubts(view) if re.search(words, str(one))]
    assert (doubt.name, doubt.level) == (validation(view).leader.name, level)
    assert validation(view).leader.headline.bias.value == pytest.approx(np.mean(speed - TRUE))


def test_a_noisy_but_sound_candidate_is_not_doubted():
    model = side({50: TRUE + noise(COUNT, 1)}, wd=(DIRECTION + noise(COUNT, 70)) % 360)
    assert not doubts(viewed(model))


def test_no_interval_of_a_direction_s_rmse_goes_beyond_180_degrees():
    lidar = side({50: SPEED}, wd=(DIRECTION + np.where(FIRST_QUARTER, 180, 1)) % 360)
    rmse = validation(viewed(lidar)).leader.directions[50].rmse
    assert (rmse.value, rmse.interval[1]) == (pytest.approx(90, abs=0.1), 180)


@pytest.mark.parametrize(
    ("days", "swing", "words"),
    [
        (4, 0.001, "reads the same.*too few days.*with no interval"),
        (20, 0.2, "cannot tell whether.*may be anything from"),
        (20, 0.001, "has no clear bias.*with no clear difference"),
    ],
)
def test_no_clear_difference_is_said_only_where_a_large_one_is_ruled_out(days, swing, words):
    count = days * DAY
    mast = {z: speed[:count] for z, speed in power_law([25, 50]).items()}
    error = 8 * swing * np.repeat([1, -1], count // 2)
    view = viewed(side({25: mast[25], 50: mast[50] + error}), side(mast), keep_faults=True)
    assert re.search(words, str(PAGE.analysis.verdict(view)))


def test_a_candidate_around_one_of_the_reference_s_heights_has_its_shear_and_veer_judged():
    def profile(heights, alpha, veer):
        turned = {z: (DIRECTION + veer * np.log(z / 45) / np.log(75 / 45)) % 360 for z in heights}
        return side(power_law(heights, alpha), wd=turned)

    one = validation(viewed(profile([45, 75], 0.3, 5), profile([40, 60, 80], 0.2, 2))).leader
    [shear], [veer] = one.shear.classes, one.veer.classes
    assert list(one.speeds) == [60]
    assert (shear.reference.value, shear.candidate.value) == pytest.approx((0.2, 0.3), abs=0.003)
    assert (veer.reference.value, veer.candidate.value) == pytest.approx((2, 5))


def test_a_nearly_empty_gate_is_passed_over():
    gates = power_law([30, 45, 70]) | {45: np.where(np.arange(COUNT) < 5, TRUE, np.nan)}
    view = viewed(side(gates))
    assert validation(view).leader.headline.records == COUNT
    assert "few values at 45 m" in remarks(view)[0]


def test_a_height_of_the_reference_that_is_left_out_for_its_gaps_is_named():
    mast = side(power_law([40]) | {80: np.where(FIRST_QUARTER, TRUE, np.nan)})
    assert remarks(viewed(side(power_law([40, 80])), mast))[0].startswith("At 80 m the reference")
    assert not remarks(viewed(side(power_law([40, 80])), mast, heights=[40, 80]))


def test_a_vane_within_a_few_per_cent_of_a_height_is_that_height_s():
    lidar = side({80: SPEED}, wd=(DIRECTION + 7) % 360)
    view = viewed(lidar, side({80: TRUE}, wd={78: DIRECTION}))
    assert validation(view).leader.directions[78].bias.value == pytest.approx(7)
    assert "at 80 m is compared with the reference’s vane at 78 m" in remarks(view)[0]
    assert not validation(viewed(lidar, side({80: TRUE}, wd={70: DIRECTION}))).leader.directions


def test_a_score_height_that_is_not_compared_is_remarked_on():
    assert "not compared at 500 m" in remarks(viewed(side({50: SPEED}), score_height=500))[0]


def test_records_that_change_their_spacing_are_remarked_on():
    rows = np.append(np.arange(0, 2 * DAY, 6), np.arange(2 * DAY, COUNT))
    [remark] = remarks(viewed(made_up.dataset([50], [SPEED[rows]], time=MAST.time[rows])))
    assert "1 h apart from 2020-01-01 00:00 to 2020-01-03 00:00 UTC, and else 10 min" in remark


def test_a_reference_that_is_stuck_throughout_is_told_to_keep_its_faults():
    stuck = side({50: np.full(COUNT, 5.0)})
    with pytest.raises(InputError, match="keep-faults"):
        validation(viewed(MAST, stuck))
    assert len(validation(viewed(MAST, stuck, keep_faults=True)).leader.matched) == COUNT


def test_long_records_are_not_counted_as_days():
    means = side({50: TRUE.reshape(2, -1).mean(axis=1)}, "10D")
    assert str(doubts(viewed(means))[0]).endswith("in only 2 records of 10 d.")


def test_the_remedy_that_undoes_a_shift_sets_it_to_zero():
    [doubt] = doubts(viewed(side({50: SPEED}), candidate_shift=60))
    assert doubt.remedy().changes == {"candidate-shift.1": "0"}
