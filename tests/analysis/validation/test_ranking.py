"""Several candidates: a ranking that is fair, whatever their order, and a verdict that is frank."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from two_sides import noise, side, weather

from windprofile import InputError
from windprofile.views.advice.report import view_of
from windprofile.views.validation.page import PAGE
from windprofile.views.validation.results import remarks, validation

DAY = 144
TRUE = weather(20 * DAY)
MAST = side({50: TRUE})


def viewed(*candidates, reference=MAST):
    return view_of(PAGE, reference, {"candidate": candidates, "keep_faults": True})


def verdict(view):
    return str(PAGE.analysis.verdict(view))


def candidate(name, size, first=0, last=20, minutes=0, seed=1):
    """With errors of this size in m/s, from one day to another, and a clock `minutes` ahead."""
    rows = slice(first * DAY, last * DAY)
    speed = (TRUE + noise(TRUE.size, size, seed))[rows]
    start = MAST.time[rows][0] + np.timedelta64(minutes, "m")
    return replace(side({50: speed}, start=start), name=name, simulated=False)


def hourly(name, skipped, size):
    """True hourly means from so many records on, with errors of ± `size` in turn."""
    means = TRUE[skipped : skipped - 6].reshape(-1, 6).mean(axis=1)
    dataset = side({50: means + np.resize([size, -size], means.size)}, "1h", MAST.time[skipped])
    return replace(dataset, name=name, simulated=False)


def test_a_candidate_on_an_offset_grid_keeps_its_errors_in_any_order():
    # A blend of two of its records would have no error at all.
    for order in permutations([hourly("on the hour", 0, 0.5), hourly("at half past", 3, 1.0)]):
        view = viewed(*order)
        found = {one.name: one.rmse.value for one in validation(view).ranking.placings}
        assert found == pytest.approx({"on the hour": 0.5, "at half past": 1.0})
        assert "start at different times" in " ".join(remarks(view))


def test_a_lone_candidate_on_an_offset_grid_of_equal_length_keeps_its_errors():
    ramp = np.linspace(4, 12, 101)
    between = (ramp[1:] + ramp[:-1]) / 2 + np.resize([1, -1], 100)
    view = viewed(side({50: between}, start="2020-01-01T00:05"), reference=side({50: ramp}))
    assert validation(view).leader.headline.rmse.value == pytest.approx(1)


def test_a_loser_that_is_out_of_line_with_the_reference_is_given_the_benefit_of_a_doubt():
    mast = hourly("mast", 0, 0)
    view = viewed(hourly("in line", 0, 0.01), hourly("offset", 3, 0.01), reference=mast)
    [doubt] = PAGE.analysis.doubts(view)
    assert str(doubt).startswith("“offset” may be ranked too low")


def test_who_is_left_out_does_not_depend_on_the_order():
    three = candidate("early", 1, 0, 9), candidate("whole", 0.5), candidate("late", 0.1, 9, 20)
    for order in permutations(three):
        ranking = validation(viewed(*order)).ranking
        assert (ranking.leaders, ranking.left_out, ranking.records) == (
            ["late"],
            ["early"],
            11 * DAY,
        )


def test_a_short_candidate_does_not_stop_the_ranking_of_the_others():
    view = viewed(candidate("short", 0.1, 0, 1), candidate("good", 0.2), candidate("bad", 1))
    assert validation(view).ranking.records == TRUE.size
    assert verdict(view).startswith("The candidate “good” matches")
    assert "“short” could not be ranked" in verdict(view)
    assert list(map(str, PAGE.analysis.doubts(view))) == [
        "“short” meets the reference on only 1 day."
    ]


def test_candidates_that_share_no_time_have_no_winner():
    view = viewed(candidate("early", 1, 0, 9), candidate("late", 0.1, 9, 20))
    assert verdict(view).startswith("The candidates cannot be ranked")


def test_the_verdict_says_who_would_win_with_a_right_clock():
    view = viewed(candidate("late", 0.1, minutes=180), candidate("noisy", 0.6))
    assert "“noisy” matches the reference best as the times stand, but “late” would" in verdict(
        view
    )
    view = viewed(candidate("late", 0.6, minutes=180), candidate("good", 0.1))
    assert "as the times stand" not in verdict(view)


def test_few_days_that_all_candidates_have_are_doubted_once_with_the_reference():
    view = viewed(candidate("one", 0.2, 0, 12), candidate("other", 0.5, 0, 12))
    assert not list(PAGE.analysis.doubts(view))


def test_a_kept_ranking_is_not_used_for_records_of_another_length():
    sampled = replace(side({50: TRUE[::6]}, "1h"), interval=3600.0)
    other = candidate("other", 0.5)
    first = viewed(sampled, other)
    second = replace(viewed(replace(sampled, interval=600.0), other), store=first.store)
    assert [validation(view).ranking.seconds for view in (first, second)] == [3600, 600]


def test_the_ninth_candidate_is_refused_by_its_name():
    with pytest.raises(InputError, match=r"Cannot use “lidar”: at most 8 .* leave some out"):
        viewed(*[candidate("lidar", 0.1)] * 9)
