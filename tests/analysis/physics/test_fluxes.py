"""Surface-layer scales and the sources of stability, by hand."""

import numpy as np
import pytest
from made_up import dataset

from windprofile.analysis.physics import fluxes
from windprofile.analysis.physics.stability import CLASSES, NO_CLASS, class_index, stability_of

NAN = np.nan


def test_the_coriolis_parameter_is_omega_at_30_degrees_north_and_south():
    assert [fluxes.coriolis_parameter(x) for x in (30, -30)] == pytest.approx([7.2921e-5] * 2)


def test_friction_velocity_takes_both_covariances():
    assert fluxes.friction_velocity(np.array(-0.15), np.array(0.2)) == pytest.approx(0.5)


def test_air_density_is_that_of_the_standard_atmosphere():
    assert fluxes.air_density(np.array(1013.25), np.array(15.0)) == pytest.approx(1.225, abs=1e-4)


def test_a_heat_flux_is_divided_by_a_density_of_1_2_where_none_is_known():
    found = fluxes.kinematic_heat_flux(np.array([100.5, 120.6]), np.array([1.0, NAN]))
    assert found == pytest.approx([0.1, 0.1])


def test_the_obukhov_length_is_kept_as_its_inverse():
    ustar, wt = np.array([0.5, 0.5, 0.5, 0.0]), np.array([0.1, -0.1, 0.0, 0.1])
    found = fluxes.inverse_obukhov_length(ustar, wt, np.array([26.85, NAN, 10, 10]))
    assert found == pytest.approx([-0.3924 / 37.5, 0.3924 / 36.01875, 0, NAN], nan_ok=True)


def test_zeta_follows_from_richardson_up_to_0_2():
    found = fluxes.zeta_from_richardson(np.array([-0.3, 0, 0.1, 0.19, 0.2, 0.5, NAN]))
    assert found == pytest.approx([-0.3, 0, 0.2, 3.8, NAN, NAN, NAN], nan_ok=True)


def test_richardson_uses_the_two_lowest_heights_that_have_speed_and_temperature():
    mast = dataset([2, 10, 40, 80], [1, 3, 5, 9], T={5: 0, 10: 15.0, 40: 15.2, 80: 30})
    stability, depth = stability_of(mast, None), 20 * np.log(4)
    richardson = 9.81 / 288.25 * ((0.2 + 0.0098 * 30) / depth) / (2 / depth) ** 2
    assert stability.zeta == pytest.approx([richardson / (1 - 5 * richardson)])
    assert stability.height == 20
    assert stability.source == "the Richardson number between 10 and 40 m"


def test_an_adiabatic_profile_is_neutral():
    stability = stability_of(dataset([10, 110], [3, 5], T={10: 15.0, 110: 14.02}), None)
    assert stability.zeta == pytest.approx([0], abs=1e-12)


FROM_FLUXES = -0.3924 / 36.01875


@pytest.mark.parametrize(
    ("columns", "inverse_l", "source"),
    [
        ({"inverse_l": {10: 0.02}, "wt": {10: 0.1}}, 0.02, "the file’s L at 10 m"),
        ({"inverse_l": {40: 0.03}, "wt": {10: 0.1}}, FROM_FLUXES, "u∗ and heat flux at 10 m"),
        ({"inverse_l": {20: 0.01, 40: 0.03}, "wt": {40: 0.1}}, 0.01, "the file’s L at 20 m"),
        ({"wt": {20: 0.1, 40: 0.3}}, FROM_FLUXES, "u∗ at 10 m and heat flux at 20 m"),
    ],
)
def test_the_order_of_the_sources_of_stability(columns, inverse_l, source):
    mast = dataset([10, 40], [3, 5], ustar={10: 0.5}, T={10: 15, 40: 16}, **columns)
    stability = stability_of(mast, 10.0)
    assert stability.zeta == pytest.approx([10 * inverse_l])
    assert stability.source == source


def test_temperature_comes_from_the_lower_of_two_equally_near_levels():
    mast = dataset([10, 40], [3, 5], ustar={10: 0.5}, wt={10: 0.1}, T={5: 26.85, 15: -40})
    assert stability_of(mast, 10.0).inverse_l == pytest.approx([-0.3924 / 37.5])


def test_ustar_alone_gives_no_stability():
    assert stability_of(dataset([10, 40], [3, 5], ustar=0.5, T=15), 10.0) is None


@pytest.mark.parametrize(
    ("name", "lengths"),
    [
        ("very-unstable", [-50, -99.9]),
        ("unstable", [-100, -199.9]),
        ("near-unstable", [-200, -500]),
        ("neutral", [-500.1, np.inf, 500.1]),
        ("near-stable", [500, 200]),
        ("stable", [199.9, 50]),
        ("very-stable", [49.9, 10]),
    ],
)
def test_grynings_classes_and_their_edges(name, lengths):
    assert {list(CLASSES)[i] for i in class_index(1 / np.array(lengths))} == {name}


def test_short_and_missing_lengths_belong_to_no_class():
    assert class_index(1 / np.array([-49.9, -1, 1, 9.9, NAN])).tolist() == [NO_CLASS] * 4 + [-1]
