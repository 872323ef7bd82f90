import numpy as np
import pytest

from windprofile.analysis.papers import rome_local, rome_power

DEFAULTS = {rome_power: rome_power.RomePowerSettings(), rome_local: rome_local.RomeLocalSettings()}


def recomputed(paper, *keys):
    numbers = paper.compared(DEFAULTS[paper])
    return [numbers[key].recomputed for key in keys]


def test_table_1_gives_the_power_law_of_equation_3():
    line = recomputed(rome_power, "line_a", "line_b", "line_r2")
    assert line == pytest.approx([13.37, -0.54, 0.842], rel=1e-3)


def test_the_inferred_ustar_reproduces_table_3():
    assert 0.4 * rome_power.table_3_factor() == pytest.approx(0.443, abs=5e-4)
    speeds = recomputed(rome_power, "log_40", "log_200", "power_40", "power_200")
    assert speeds == pytest.approx([4.09, 5.87, 3.69, 6.63], abs=0.01)


def test_table_2s_means_lead_to_two_power_laws():
    # exp(2.72/1.65), exp(2.72) and 5.30^1.65.
    assert rome_power.table_2_routes() == pytest.approx((5.20, 15.18, 15.67), abs=0.005)


def test_a_slider_moves_the_live_number_alone():
    row = rome_power.compared(rome_power.RomePowerSettings(rome_z0=0.33))["log_40"]
    # Table 3's rows for z0 = 1 m and 0.33 m.
    assert (row.recomputed, row.live) == pytest.approx((4.09, 5.32), abs=0.01)


def test_40_m_and_200_m_ask_for_z0_a_factor_of_eight_apart():
    low, high = rome_power.needed_z0()[[1, -1]]
    assert low / high == pytest.approx(40 / 200 * np.exp(0.4 * (7.23 - 3.15) / 0.443))
    assert round(low / high) == 8


def test_the_suggested_power_law_meets_both_heights():
    law = rome_power.laws(rome_power.RomePowerSettings(rome_a=280, rome_b=-1.3))["z0-power"]
    assert (law.miss_40, law.miss_200) == pytest.approx((0, 0), abs=0.05)


def test_the_building_methods_reproduce_table_1():
    methods = ("kastner-klein-rotach", "macdonald", "grimmond-oke")
    z0, d = (recomputed(rome_local, *(f"{m}_{key}" for m in methods)) for key in ("z0", "d"))
    assert z0 == pytest.approx([1.10, 0.53, 1.80], abs=0.005)
    assert d == pytest.approx([16.9, 15.1, 12.6], abs=0.055)
    assert rome_local.text_z0() == pytest.approx(0.033 * 18)


def test_a_score_of_unpublished_records_is_not_recomputed():
    score = rome_local.compared(rome_local.RomeLocalSettings())["rp"]
    assert (score.recomputed, score.live) == (None, None)


def test_shear_follows_equations_19_and_20():
    found = rome_local.model_profiles(rome_local.RomeLocalSettings())
    z = found["NM"].z
    fading = 3.247 * np.exp(-z / 62.5)
    phi = np.where(z > fading + 0.345, 1 + z / 62.5 * fading / (fading + 0.345), np.nan)
    assert found["NM"].phi == pytest.approx(phi, nan_ok=True)
    z = found["CC02_zref"].z
    assert found["CC02_zref"].phi == pytest.approx(z / (z - 30.9), rel=1e-5)


@pytest.mark.parametrize("lc", [10, 62.5, 110])
def test_nms_shear_peaks_near_twice_lc(lc):
    height, phi = rome_local.shear_peak(rome_local.RomeLocalSettings(rome_lc=lc))
    # Where eq. 20 is level, x = z/Lc solves x = 1 + (α/γ) exp(−x), and φm = x.
    assert (height / lc, phi) == pytest.approx((2.125, 2.125), abs=0.006)


def test_without_alpha_nm_is_the_log_law():
    height, phi = rome_local.shear_peak(rome_local.RomeLocalSettings(rome_alpha=0))
    assert np.isnan(height)
    assert phi == pytest.approx(1)
