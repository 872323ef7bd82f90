"""Each filter with its edges, the funnel, and the counts behind the side panel."""

import numpy as np
import pytest
from made_up import dataset
from scipy.stats import linregress

from windprofile.analysis.errors import EmptySelectionError
from windprofile.analysis.selection.filters import apply_filters, log_shape
from windprofile.analysis.selection.mast import mast_of
from windprofile.analysis.selection.options import Binning, Selection
from windprofile.analysis.selection.overview import overview

NAN = np.nan


def filtered(data, *, needs_ustar=True, **options):
    selection = Selection.checked(options)
    return apply_filters(mast_of(data, selection), selection, needs_ustar=needs_ustar)


def kept(data, **options):
    return np.flatnonzero(filtered(data, **options).passing()).tolist()


def steady(count, **quantities):
    """Records that differ in the given quantities alone."""
    return dataset([10, 40], [[3] * count, [5] * count], **quantities)


def profiles(*rows, **quantities):
    return dataset([10, 20, 40], np.transpose(rows), **quantities)


def test_a_complete_record_has_every_speed_and_ustar_where_that_is_used():
    data = profiles([1, 2, 3], [1, NAN, 3], [1, 2, 3], [NAN, 2, NAN], ustar=[1, 1, NAN, 1])
    assert kept(data) == [0]
    assert kept(data, needs_ustar=False) == [0, 2]
    assert kept(data, heights="10,40") == kept(data, allow_gaps=True) == [0, 1]


def test_the_default_heights_have_a_speed_in_at_least_half_of_the_records():
    data = profiles([1, 2, 3], [1, 2, NAN], [1, NAN, NAN], [1, NAN, NAN], ustar={40: 1, 3: 1})
    mast = filtered(data).mast
    assert (mast.heights.tolist(), mast.flux_height) == ([10, 20], 3)


def test_the_zeta_range_includes_its_ends():
    zeta = np.array([-0.021, -0.02, -0.01, 0, 0.01, 0.07, 0.071, NAN])
    data = steady(8, ustar={3: 0.4}, inverse_l={3: zeta / 3})
    assert kept(data, zeta="-0.02:0.07") == [1, 2, 3, 4, 5]
    assert kept(data, zeta="0:") == [3, 4, 5, 6]
    assert kept(data, zeta=":0") == [0, 1, 2, 3]
    assert kept(data, zeta="0.01:0.02", abs_zeta=True) == [1, 2, 4]


def test_zeta_is_taken_at_the_flux_height():
    data = steady(2, ustar={10: 0.4, 40: 0.4}, inverse_l={10: [0.01, 0.002], 40: [0.002, 0.01]})
    assert kept(data, zeta="0:0.09") == [1]
    assert kept(data, zeta="0:0.09", flux_height=40) == [0]


def test_stability_classes():
    data = steady(5, inverse_l=1 / np.array([-70, 900, 100, 5, NAN]))
    assert kept(data, stability="very-unstable,stable") == [0, 2]


def test_without_stability_the_zeta_filter_is_off_and_says_why():
    result = filtered(steady(2), zeta="0:0.1")
    assert result.passing().all()
    assert result.notes[0].startswith("The z/L filter is off: stability needs L")


COMPASS = steady(8, wd=[0, 29.9, 30, 180, 269.9, 270, 360, NAN])


def test_a_sector_through_north():
    assert kept(COMPASS, sector="270:30") == [0, 1, 5, 6]
    assert kept(COMPASS, sector="30:270") == kept(COMPASS, exclude_sector="270:30") == [2, 3, 4]


def test_north_is_both_0_and_360():
    assert kept(COMPASS, sector="0:30") == kept(COMPASS, sector="360:30") == [0, 1, 6]
    assert kept(COMPASS, sector="270:360") == kept(COMPASS, sector="270:0") == [5]
    assert kept(COMPASS, sector="0:360") == list(range(7))


def test_several_sectors_are_kept_and_excluded():
    assert kept(COMPASS, sector="10:40,170:190") == [1, 2, 3]
    assert kept(COMPASS, sector="10:300", exclude_sector="30:31,270:280") == [1, 3, 4]


@pytest.mark.parametrize(
    ("vanes", "columns", "height"),
    [
        ([10, 20, 40], {}, 10),
        ([10, 20, 40], {"ustar": {35: 1}}, 40),
        ([10, 20, 40], {"ustar": {30: 1}}, 20),
        ([15, 29], {"ustar": {28: 1}}, 15),
    ],
)
def test_which_vane_gives_the_direction(vanes, columns, height):
    data = profiles([1, 2, 3], wd={vane: vane for vane in vanes}, **columns)
    assert filtered(data).mast.direction.tolist() == [height]


def test_a_wake_is_excluded_at_every_height():
    data = steady(4, wd={10: [100, 80, 80, 80], 40: [80, 100, 110, NAN]})
    assert kept(data, wake="90:110") == [2]
    assert kept(data, exclude_sector="90:110") == [1, 2, 3]


def test_speed_limits_hold_at_every_height_or_at_one():
    data = profiles([3, 4, 8], [2.9, 4, 5], [4, 2, 5], [3, 4, 8.1], [3, NAN, 5])
    assert kept(data, min_speed=3) == [0, 3]
    assert kept(data, min_speed=3, max_speed=8) == [0]
    assert kept(data, min_speed=3, speed_height=10) == [0, 2, 3]
    assert kept(data, min_speed=3, allow_gaps=True) == [0, 3, 4]
    assert kept(data, min_speed=3, heights="10,40", speed_height=20) == [0, 1, 3]


def test_veer_is_measured_across_north_and_includes_its_limit():
    vanes = {10: [350.1, 350, 10, 10], 20: [0, 0, 60, NAN], 40: [12.6, 12.6, 12, 12]}
    data = profiles(*[[1, 2, 3]] * 4, wd=vanes)
    assert kept(data, max_veer=22.5) == [0]
    assert kept(data, max_veer=22.5, heights="10,40") == [0, 2, 3]


def test_a_gap_needs_no_direction():
    data = profiles([1, 2, 3], [1, NAN, 3], wd={10: 5, 20: [5, NAN], 40: 15})
    assert kept(data, max_veer=10, wake="90:110", allow_gaps=True) == [0, 1]


def test_log_shape_is_the_r2_against_ln_z():
    z, speed = np.array([10.0, 20, 40, 80]), np.array([[2, 3.5, 3.7, 6], [2, NAN, 3, 6]])
    expected = [linregress(np.log(z)[u > 0], u[u > 0]).rvalue ** 2 for u in speed]
    assert log_shape(z, speed.T) == pytest.approx(expected)


def test_a_log_shaped_profile_must_also_rise():
    data = profiles([1, 2, 3], [3, 2, 1], [1, 1.1, 3], [1, 3, 2.9], [2, 2, 2])
    assert kept(data, min_log_r2=1) == [0]
    assert kept(data, min_log_r2=0.5) == [0, 2]


def test_dates_months_and_hours():
    time = ["1969-12-31T22:00", "2020-01-31T23:59", "2020-02-01", "2020-02-01T06", "2020-03-05T12"]
    data = steady(5, time=time)
    assert kept(data, dates="2020-01-01/2020-01-31") == [1]
    assert kept(data, dates="2020-02-01") == kept(data, months="2") == [2, 3]
    assert kept(data, dates="2020-02-01T01:00+01:00/2020-02-01T06:00") == [2]
    assert kept(data, dates="2020-02-01/") == [2, 3, 4]
    assert kept(data, dates="/2020-01-31") == [0, 1]
    assert kept(data, exclude_dates="2020-02-01,2020-03-01/") == [0, 1]
    assert kept(data, months="12,3") == [0, 4]
    assert kept(data, hours="22:6") == [0, 1, 2]


SIX = dataset(
    [10, 40],
    [[NAN, 3, 3, 3, 1, 4], [5] * 6],
    ustar=0.4,
    inverse_l=[0, 0.1, 0, 0, 0, 0],
    wd=[0, 0, 200, 10, 10, 50],
)


def test_the_funnel_counts_what_each_filter_leaves():
    funnel = filtered(SIX, zeta="-0.1:0.1", sector="270:60", min_speed=2).funnel()
    assert [(step.label, step.records) for step in funnel] == [
        ("in the dataset", 6),
        ("complete, with u∗", 5),
        ("−0.1 ≤ z/L ≤ 0.1", 4),
        ("from 270–60°", 3),
        ("U ≥ 2 m/s", 2),
    ]


def test_a_histogram_shows_what_its_own_filter_removes():
    found = overview(filtered(SIX, sector="315:45", min_speed=2), Binning(sectors=4))
    assert found.rose.available.tolist() == [2, 1, 1, 0]
    assert found.rose.selected.tolist() == [2, 0, 0, 0]
    assert (found.speed.available.sum(), found.speed.selected.sum()) == (3, 2)
    assert found.classes.selected.tolist() == [0, 0, 0, 1, 0, 0, 1, 0]


@pytest.mark.parametrize(
    ("options", "key", "message"),
    [
        ({"min_speed": 9}, "min-speed", "“U ≥ 9 m/s” removed the last 5. .* from 1.00 to 4.00"),
        ({"sector": "90:100", "min_speed": 9}, "sector", "commonest direction is 345–15°"),
        ({"zeta": "2:3"}, "zeta", "z/L runs from 0 to 1.00"),
        ({"dates": "1999-01-01"}, "dates", "from 2020-01-01 to 2020-01-01"),
        ({"max_veer": 5}, "max-veer", "no direction at two of the chosen heights"),
    ],
)
def test_a_filter_that_leaves_nothing_is_named(options, key, message):
    with pytest.raises(EmptySelectionError, match=message) as error:
        filtered(SIX, **options).require_records()
    assert key in error.value.keys


@pytest.mark.parametrize(
    "options",
    [
        {"sector": "0:90"},
        {"exclude_sector": "0:90"},
        {"wake": "0:90"},
        {"months": "1"},
        {"hours": "0:24"},
        {"dates": "2020-01-01"},
        {"exclude_dates": "2020-01-01"},
    ],
)
def test_a_record_fails_a_filter_whose_input_it_lacks(options):
    with pytest.raises(EmptySelectionError, match=r"The dataset has no (wind direction|times)"):
        filtered(steady(2, time=None), **options).require_records()
