"""Matching in time and height, by science.md section 17, on cases that can be done by hand."""

from dataclasses import replace

import made_up
import numpy as np
import pytest
from two_sides import side, weather

from windprofile import InputError, load, validate


def scores(candidate, reference, **options):
    """At the lowest height. These series are too regular for the checks of a sensor."""
    return validate(candidate, reference=reference, keep_faults=True, **options)["heights"][0]


def test_merra2_against_the_cleaned_mast_gives_the_check_values(real_data):
    merra, mast = (
        load(real_data / "sites" / name)
        for name in ("demo-mast-merra2.csv", "demo-mast-cleaned.csv.gz")
    )
    found = validate(merra, reference=mast)
    [at_50] = found["heights"]
    assert (found["records"], at_50["height_m"], found["lag_min"]) == (12_365, 50, 120)
    numbers = [at_50[key] for key in ("bias_m_s", "rmse_m_s", "r", "slope")]
    assert numbers == pytest.approx([0.681, 2.151, 0.848, 0.774], abs=5e-4)
    assert found["clock"]["r_at_lag"] == pytest.approx(0.862, abs=5e-4)
    assert found["trust"]["remedies"][0]["options"] == {"candidate-shift.1": "120"}


def test_an_hour_needs_five_of_its_six_records():
    fine = np.array([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, np.nan, 1, 1, 1, 1, np.nan, np.nan])
    mast, model = side({50: fine}), side({50: [4.0, 10, 20]}, "1h")
    found = scores(model, mast)
    assert (found["records"], found["reference_mean_m_s"], found["bias_m_s"]) == (2, 6.25, 0.75)
    assert scores(model, mast, coverage=60)["records"] == 3
    assert scores(mast, model)["bias_m_s"] == -0.75


@pytest.mark.parametrize(("stamp", "start"), [("middle", "T00:30"), ("end", "T01:00")])
def test_intervals_go_by_what_a_stamp_marks(stamp, start):
    model = replace(side({50: [3.5, 9.5]}, "1h", f"2020-01-01{start}"), stamp=stamp)
    found = scores(model, side({50: np.arange(1.0, 19)}))
    assert (found["records"], found["rmse_m_s"]) == (2, 0)


def test_a_record_across_an_edge_counts_by_its_overlap():
    mast, model = side({50: [3.0, 6, 9, 12]}), side({50: [4.0, 8, 0]}, "15m")
    found = scores(model, mast)  # (2 × 3 + 6)/3 and (6 + 2 × 9)/3. The third has 10 min of 15.
    assert (found["records"], found["rmse_m_s"]) == (2, 0)
    late = validate(side({50: [4.5, 7.5]}, start="2020-01-01T00:05"), reference=mast)
    assert any("do not line up" in warning for warning in late["warnings"])


def test_monthly_means_take_each_month_s_own_length():
    months = ["2021-01-01", "2021-02-01", "2021-03-01", "2021-04-01"]
    model = made_up.dataset([50], [[1.0, 2, 3, 4]], time=months)
    daily = side({50: np.repeat([1.0, 2, 3, 4], [31, 28, 31, 30])}, "1D", months[0])
    found = scores(model, daily)
    assert (found["records"], found["rmse_m_s"]) == (4, 0)


def test_the_candidate_is_interpolated_in_ln_z_and_never_extrapolated_or_filled():
    mast = side({10: [1.0, 1, 1], 40: [5.0, 6, 7], 100: [9.0, 9, 9]})
    lidar = side({20: [4.0, 5, 6], 80: [6.0, np.nan, 8], 90: [7.0, 7, 7]})
    [at_40] = validate(lidar, reference=mast)["heights"]
    assert (at_40["height_m"], at_40["records"]) == (40, 2)
    assert at_40["rmse_m_s"] == pytest.approx(0, abs=1e-9)


def test_the_reference_is_interpolated_to_a_candidate_that_spans_none_of_its_heights():
    found = scores(side({40: [6.0, 7]}), side({20: [4.0, 5], 80: [6.0, 7]}))
    assert (found["height_m"], found["bias_m_s"]) == (40, 1)


def test_a_gap_at_one_height_costs_no_other_height_its_pair():
    mast = side({10: [4.0, 5, 6, 7], 20: [5.0, np.nan, 7, 8]})
    found = validate(side({10: [4.0] * 4, 20: [5.0] * 4}), reference=mast)
    assert [one["records"] for one in found["heights"]] == [4, 3]


def test_directions_are_averaged_and_interpolated_on_the_circle_and_not_in_calms():
    mast = side({40: [5.0] * 6 + [1.0] * 6}, wd=[350, 10] * 3 + [90] * 6)
    model = side({20: [5.0, 5], 80: [5.0, 5]}, "1h", wd={20: 340, 80: 10})
    found = scores(model, mast)
    assert (found["direction_records"], found["direction_bias_deg"]) == (1, pytest.approx(-5))


def test_the_filters_select_the_reference_s_records():
    speed = weather(288)
    assert scores(side({50: speed + 5}), side({50: speed}), max_speed=8)["records"] == sum(
        speed <= 8
    )


def test_the_reference_s_faulty_values_are_set_aside_unless_they_are_kept():
    true = weather(1500)
    dead = true.copy()
    dead[500:800] = 0
    mast, lidar = side({40: 0.9 * true, 60: dead, 80: 1.1 * true}), side({60: true})
    found = validate(lidar, reference=mast)
    assert (found["records"], found["heights"][0]["bias_m_s"]) == (1200, 0)
    assert "those values are set aside" in found["methods_paragraph"]
    assert "faults set aside" in found["funnel"][1]["filter"]
    kept = validate(lidar, reference=mast, keep_faults=True)
    assert (kept["records"], kept["trust"]["level"]) == (1500, "poor")


SPEEDS = [4.0, 5, 6, 7, 8, 9]


@pytest.mark.parametrize(
    ("candidate", "words"),
    [
        (side({50: SPEEDS}, start="2021-01-01"), "no common time.*from 2021-01-01.*time zones"),
        (side({50: [5.0, 6]}, "2h"), "no common time.*80 %.*lower the coverage"),
        (side({100: SPEEDS}), "no common height.*at 100 m.*Nothing is extrapolated"),
        (made_up.dataset([50], [5], time=None), "has no times.*Import it"),
        (side({50: [np.nan] * 6}), "has no wind speed"),
        (side({50: SPEEDS}), "own dataset.*Choose another"),
        ([], "There is no candidate"),
        ("lidar.csv", "must be a dataset"),
        ([side({50: SPEEDS[::-1]})] * 9, "at most 8 candidates"),
    ],
)
def test_what_cannot_be_compared_names_the_cause_and_the_way_out(candidate, words):
    with pytest.raises(InputError, match=words):
        validate(candidate, reference=side({50: SPEEDS}))
