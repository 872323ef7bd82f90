"""The profile method and the Richardson numbers, against Bonan's program and hand calculations."""

import made_up
import numpy as np
import pytest

import windprofile
from windprofile.analysis.errors import EmptySelectionError, InputError
from windprofile.analysis.physics import profile_method as module
from windprofile.analysis.physics.fluxes import zeta_from_richardson
from windprofile.analysis.physics.profile_method import (
    Layer,
    can_estimate,
    layer_of,
    profile_method,
)
from windprofile.analysis.physics.stability import richardson_of, stability_of
from windprofile.analysis.selection.mast import mast_of
from windprofile.analysis.selection.options import Selection
from windprofile.analysis.selection.records import select
from windprofile.components.records import record_facts

NAN = np.nan
CELSIUS = np.array([[15, 20, 15, 15], [15.3, 19.4, 15.9, 17]])
SPEED = np.array([[3.0] * 4, [4.5] * 4])
PROFILE = Selection(fluxes="profile")


def two_levels():
    return made_up.dataset([2, 10], SPEED, T={2: CELSIUS[0], 10: CELSIUS[1]})


def close(expected, tolerance=1e-5):
    return pytest.approx(expected, abs=tolerance, nan_ok=True)


def test_two_levels_reproduce_bonans_program():
    found = profile_method(Layer((2, 10), (2, 10)), SPEED, CELSIUS)
    assert found.ustar == close([0.28747, 0.43944, 0.15238, NAN])
    assert found.theta_star == close([0.07252, -0.17959, 0.09940, NAN])
    assert found.wt == close([-0.02085, 0.07892, -0.01515, NAN])
    assert 1 / found.inverse_l == close([83.722, -80.250, 17.182, NAN], 1e-3)


def test_richardson_numbers_of_the_same_records():
    found = richardson_of(two_levels(), np.array([2.0, 10.0]))
    assert found.bulk == close([0.04578, -0.06213, 0.11825, 0.25072])
    assert found.gradient == close([0.04119, -0.05589, 0.10639, 0.22557])
    lengths = np.sqrt(20) / zeta_from_richardson(found.gradient)
    assert lengths == close([86.2, -80.0, 19.7, NAN], 0.06)


def test_stable_air_follows_the_closed_form_in_the_bulk_number():
    celsius = np.array([np.full(30, 10.0), np.linspace(10, 11.3, 30)])
    speed = np.array([[3.0], [4.5]]).repeat(30, axis=1)
    bulk = 9.81 * (celsius[1] - 10 + 0.0784) * 8 / ((celsius.mean(axis=0) + 273.15) * 1.5**2)
    found = profile_method(Layer((2, 10), (2, 10)), speed, celsius)
    assert found.inverse_l == pytest.approx(bulk * np.log(5) / (8 * (1 - 5 * bulk)), rel=1e-7)


def test_wind_and_temperature_may_stand_at_different_heights():
    found = profile_method(
        Layer((10, 20, 40), (2, 10, 40)), np.c_[[4, 4.9, 6]], np.c_[[12, 12.3, 12.5]]
    )
    assert [*found.ustar, *found.theta_star, *found.inverse_l] == close([0.13703, 0.03986, 0.02919])


def test_ri_from_thermometers_at_other_heights_is_that_of_the_same_log_profiles():
    def celsius(z):
        return 15 + 0.2 * np.log(z / 20) - 0.0098 * (z - 20)

    heights = np.array([10.0, 40.0])
    dataset = made_up.dataset(heights, np.log(heights / 0.1), T={z: celsius(z) for z in (5, 80)})
    found = richardson_of(dataset, heights)
    assert found.gradient == pytest.approx([9.81 / 288.15 * 0.2 * 20], rel=2e-3)
    assert found.bulk is None


def test_thermometers_at_other_heights_give_the_mast_its_stability():
    # Δθ = 0.1 + 0.0098 × 30 = 0.394 K over ln 16, so 0.197 K over the anemometers' ln 4.
    # Ri = (9.81/288.2) × 0.197 × 20 ln 4 / 2² = 0.046480, and ζ = Ri/(1 − 5 Ri) = 0.060553.
    dataset = made_up.dataset([10, 40], [3, 5], T={2: 15.0, 32: 15.1})
    stability = stability_of(dataset, None)
    assert (stability.height, *stability.zeta) == close([20, 0.060553])
    assert stability.source.endswith("between 10 and 40 m, with temperature at 2 and 32 m")


def dead_at_10_m(quantity):
    """Ten equal records, of which one sensor at 10 m has only the first."""
    series = {"ws": {10: 3.0, 20: 4.0, 80: 7.0}, "T": {10: 15.0, 20: 15.0, 80: 14.8}}
    series[quantity][10] = [series[quantity][10]] + [NAN] * 9
    speed = [np.broadcast_to(values, 10) for values in series["ws"].values()]
    return made_up.dataset([10, 20, 80], speed, T=series["T"])


@pytest.mark.parametrize("quantity", ["T", "ws"])
def test_a_dead_lowest_sensor_is_passed_over(quantity):
    # Δθ = −0.2 + 0.0098 × 60 = 0.388 K.
    # Ri = (9.81/288.05) × 0.388 × 40 ln 4 / 3² = 0.081415, and ζ = Ri/(1 − 5 Ri) = 0.137311.
    stability = stability_of(dead_at_10_m(quantity), None)
    assert stability.height == 40
    assert stability.zeta == close([0.137311] * 10)


@pytest.mark.parametrize(
    ("dataset", "ri", "stability_class"),
    [
        # L = 20 m/0.060553 = 330 m, and 40 m/0.137311 = 291 m.
        (made_up.dataset([10, 40], [3, 5], T={2: 15.0, 32: 15.1}), 0.046480, "near-stable"),
        (dead_at_10_m("T"), 0.081415, "near-stable"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"heights": [10]}])
def test_every_page_has_the_same_richardson_number(dataset, ri, stability_class, options):
    climate = windprofile.climate(dataset, **options)
    assert climate["richardson"]["median"] == close(ri)
    assert climate["stability"]["classes"][stability_class]["share"] == 1
    assert windprofile.inspect(dataset)["stability_source"] == climate["stability"]["source"]
    assert windprofile.compare(dataset, stability=stability_class)["records"] == len(dataset)
    fits = windprofile.profile_fits(dataset)
    assert fits["richardson"].to_numpy() == close([ri] * len(dataset))


def test_neutral_air_gives_the_log_law_and_no_shear_gives_nothing():
    speed = np.array([[3, 3, 4, 3, NAN], [4.5, 3, 3, 4.5, 4]])
    celsius = np.array([[15, 15, 15, NAN, 15], [15 - 0.0784, 14, 14, 15, 14]])
    found = profile_method(Layer((2, 10), (2, 10)), speed, celsius)
    assert found.ustar == close([0.4 * 1.5 / np.log(5), NAN, NAN, NAN, NAN])
    assert found.inverse_l == close([0, NAN, NAN, NAN, NAN])


@pytest.mark.parametrize(
    ("cups", "thermometers", "canopy", "expected"),
    [
        ([10, 20, 40, 80], [2, 10, 20, 40], None, Layer((10, 20), (10, 20))),
        ([40, 60, 80, 100], [3, 98], None, Layer((40, 60, 80), (3, 98))),
        ([10, 80], [2, 9, 75], None, Layer((10, 80), (9, 75))),
        ([8, 30, 40, 90], [8, 30, 40, 90], 20, Layer((30, 40), (30, 40), 14)),
    ],
)
def test_the_layer_is_the_lowest_above_any_canopy(cups, thermometers, canopy, expected):
    dataset = made_up.dataset(cups, np.log(cups), T=dict.fromkeys(thermometers, 10))
    assert layer_of(dataset, np.array(cups, float), canopy) == expected


def test_a_mast_takes_estimated_fluxes_only_when_asked_and_says_so():
    dataset = two_levels()
    assert not mast_of(dataset, Selection()).has_ustar
    filtered, records = select(dataset, Selection(fluxes="profile", zeta="0:1"), needs_ustar=True)
    assert filtered.mast.estimated
    assert "estimated" in filtered.mast.stability.source
    assert records.ustar == close([0.28747, 0.15238])
    assert "estimated u∗ 0.287 m/s, estimated L 83.7 m" in record_facts(records.take(slice(1)))


def test_a_filter_does_not_solve_again(monkeypatch):
    dataset = two_levels()
    mast_of(dataset, PROFILE)
    monkeypatch.delattr(module, "profile_method")
    assert mast_of(dataset, Selection(fluxes="profile", min_speed=2)).ustar[0] == close(0.28747)


@pytest.mark.parametrize(
    ("heights", "thermometers", "words"),
    [
        ([2, 10], {2: 15}, "temperature at two heights, and the dataset has it only at 2 m"),
        ([2, 10], {2: 15, 10: NAN}, "temperature at two heights"),
        ([2, 10], None, "temperature at two heights, and the dataset has none"),
        ([10], {2: 15, 10: 15}, "wind speed at two heights"),
    ],
)
def test_a_missing_input_is_named(heights, thermometers, words):
    dataset = made_up.dataset(
        heights, np.log(heights), **{"T": thermometers} if thermometers else {}
    )
    assert not can_estimate(dataset)
    with pytest.raises(EmptySelectionError, match=words) as refusal:
        mast_of(dataset, PROFILE, fewest_heights=1)
    assert refusal.value.keys == ("fluxes",)
    with pytest.raises(InputError, match=words.partition(",")[0]):
        richardson_of(dataset, np.array(heights, float))
    assert stability_of(dataset, None) is None


@pytest.mark.parametrize(
    ("tower", "heights", "ratios", "r", "counts"),
    [
        ("cases99-1999-10", (5, 15, 25), (0.98, 1.08, 1.17), 0.86, (562, 603)),
        ("cabauw-2014-08", (10, 20), (0.94, 1.28, 1.67), 0.57, None),
    ],
)
def test_against_sonics_as_a_second_implementation_found(
    real_data, tower, heights, ratios, r, counts
):
    dataset = windprofile.load(real_data / "towers" / f"{tower}.csv")
    windy = Selection(heights=heights, min_speed=3, speed_height=heights[0])
    _, records = select(dataset, windy, needs_ustar=True)
    celsius = dataset["T"].values[dataset["T"].rows(heights)]
    records = records.take(np.isfinite(celsius[:, records.rows]).all(axis=0))
    estimated = mast_of(dataset, Selection(heights=heights, fluxes="profile")).ustar[records.rows]
    solved = np.isfinite(estimated)
    pair = estimated[solved], records.ustar[solved]
    assert np.percentile(pair[0] / pair[1], (25, 50, 75)) == close(ratios, 0.006)
    assert np.corrcoef(*pair)[0, 1] == close(r, 0.01)
    if counts:
        # One record fewer is solved here. In 18 of the unsolved the 15 m propeller has stalled,
        # and the equation can then have two roots, which solvers treat differently.
        assert (solved.sum(), solved.size) == (close(counts[0], 1), counts[1])
