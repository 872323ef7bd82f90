"""The three rules for low-level jets."""

import made_up
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import windprofile
from windprofile.analysis.climate.jets import JET_RULES, find_jets

HEIGHTS = np.array([10.0, 20, 40, 80, 140, 200])
JET, WEAK, RISING = [3, 4.5, 6.5, 9, 7.5, 6], [5, 7, 9, 12, 11, 9.8], [4, 5, 6, 7, 8, 9]


def noses(speed, heights=HEIGHTS):
    found = {
        key: np.ravel(find_jets(np.array(heights), np.c_[speed] * 1.0, key)) for key in JET_RULES
    }
    return {key: nose.round(6).tolist() for key, nose in found.items() if np.isfinite(nose[0])}


def test_profiles_checked_by_hand():
    assert noses(JET) == {key: [80, 9, 3] for key in JET_RULES}
    assert noses(WEAK) == {"fall-off": [80, 12, 2.2]}
    assert noses(RISING) == noses(RISING[::-1]) == {}


def test_baas_passes_over_a_minimum_only_if_the_wind_regains_under_1_m_s():
    assert noses([3, 8, 7, 7.9, 5.5, 5.6])["baas"] == [20, 8, 2.5]
    assert noses([3, 8.5, 7, 8, 5.5, 5.6])["baas"] == [80, 8, 2.5]


def test_baas_takes_the_lowest_nose_and_only_under_500_m():
    double = noses([2, 6, 3, 12, 5, 5])
    assert (double["baas"], double["fall-off"]) == ([20, 6, 3], [80, 12, 7])
    assert "baas" not in noses(JET, 7 * HEIGHTS)


def test_the_other_rules_read_the_profile_only_up_to_500_and_530_m():
    assert set(noses(JET, [10, 20, 40, 80, 140, 500])) == set(JET_RULES)
    # Without the top speed, the fall-off is 1.5 m/s, or a sixth.
    assert set(noses(JET, [10, 20, 40, 80, 140, 520])) == {"baas", "relative"}
    assert set(noses(JET, [10, 20, 40, 80, 140, 540])) == {"baas"}
    assert noses(JET, 100 * HEIGHTS) == {}


def test_a_limit_that_is_just_met_counts_and_a_gap_is_passed_over():
    assert noses([7, 7.5, 8, 8.2, 7, 6.2]) == {"fall-off": [80, 8.2, 2]}
    assert noses([np.nan, 4.5, np.nan, 9, np.nan, 6]) == noses(JET)
    assert noses([3, 4.5, 6.5, 9, np.nan, np.nan]) == {}


@given(st.lists(st.integers(0, 24), min_size=6, max_size=6))
def test_the_fall_off_is_that_of_a_plain_loop(halves):
    u = [half / 2 for half in halves]
    falls = [u[i] - min(u[i:]) for i in range(1, 5) if u[i - 1] < u[i] >= u[i + 1]]
    found = noses(u)
    assert found.get("fall-off", [0])[-1] == max((f for f in falls if f >= 2), default=0)
    assert "fall-off" in found or "baas" not in found


def test_a_least_duration_keeps_the_long_runs_and_a_gap_in_time_ends_one():
    speed = np.transpose([JET] * 3 + [RISING] + [JET] * 4)
    time = made_up.times(9, every="30m")[[0, 1, 2, 3, 4, 5, 7, 8]]
    dataset = made_up.dataset(HEIGHTS, speed, time=time)
    found = windprofile.climate(dataset, jet_minutes=90)["jets"]
    assert (found["records"], found["share"], found["top_height_m"]) == (3, 3 / 8, 200)
    assert [found["by_hour"][hour]["share"] for hour in "012"] == [1, 0.5, 0]
    assert windprofile.climate(dataset)["jets"]["by_height"]["80"] == 7


def test_a_jets_duration_is_measured_before_the_filters():
    speed = np.transpose([JET] * 3 + [RISING] + [JET] * 2 + [RISING] * 2)
    dataset = made_up.dataset(HEIGHTS, speed, time="30m")
    by_hour = [
        windprofile.climate(dataset, jet_minutes=90, hours=hours)["jets"]["records"]
        for hours in ("0:1", "1:2", "2:3")
    ]
    assert by_hour == [2, 1, 0]


def test_a_rule_names_the_heights_that_it_read_and_has_no_share_without_three():
    def found(heights):
        dataset = made_up.dataset(heights, np.transpose([JET] * 4))
        result = windprofile.climate(dataset, jet_rule="fall-off")
        return result["jets"]["top_height_m"], result["jets"]["share"], result["verdict"]

    assert found([50, 100, 200, 300, 400, 600])[:2] == (400, 0)
    top, share, verdict = found([300, 450, 600, 750, 900, 1050])
    assert (top, share) == (450, None)
    assert "no profile has" not in verdict


def test_cabauw_has_the_jets_that_a_second_implementation_counts(real_data):
    found = windprofile.climate(windprofile.load(real_data / "towers" / "cabauw-2014-08.csv"))
    assert found["records"] == 4455
    assert found["jets"]["by_rule"] == {"baas": 39, "fall-off": 39, "relative": 117}
