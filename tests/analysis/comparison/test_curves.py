"""The numbers behind the figures, and the map of winners."""

import numpy as np
import pytest
from made_up import dataset

from windprofile.analysis.comparison import curves
from windprofile.analysis.comparison.shear import median_shear
from windprofile.analysis.comparison.winners import winners
from windprofile.analysis.selection.overview import overview
from windprofile.analysis.selection.records import select

Z = np.array([10.0, 40, 100, 200])
USTAR = np.array([0.2, 0.4, 0.6, 0.8])
SPEED = np.array([[1, 2, 3, 4], [3, 4, 5, 6], [4, 6, 7, 9], [6, 8, 10, 12.0]]).T
NM = {"nm.alpha_m": 3.247, "nm.lc_m": 62.5, "nm.gamma_m": 0.345}


def at_heights(curve):
    return curve.values[np.isin(curve.z, Z)]


def test_the_mean_profile_in_m_s_and_over_ustar(fitted):
    inputs = fitted(dataset(Z, SPEED, ustar=USTAR), models="log", fix={"log.z0_m": 0.5})
    for scaled, divisor in ((False, 1), (True, USTAR)):
        profile = curves.mean_profile(*inputs, scaled=scaled)
        z, values = profile.curves["log"]
        assert profile.mean == pytest.approx((SPEED / divisor).mean(axis=1))
        assert profile.spread == pytest.approx(np.percentile(SPEED / divisor, [15, 85], axis=1))
        assert values == pytest.approx(np.mean(USTAR / divisor) / 0.4 * np.log(z / 0.5))


def test_means_are_over_the_records_in_which_every_curve_is_defined(fitted):
    data = dataset(Z, SPEED, ustar=USTAR, zi=[150, 900, 900, 900])
    inputs = fitted(data, models="log,gryning", fix={"log.z0_m": 0.5})
    profile = curves.mean_profile(*inputs, scaled=False)
    assert (profile.shown, profile.records) == (3, 4)
    assert profile.mean == pytest.approx(SPEED[:, 1:].mean(axis=1))
    assert profile.mean_of_all == pytest.approx(SPEED.mean(axis=1))
    assert at_heights(profile.curves["log"]) == pytest.approx(1.5 * np.log(Z / 0.5))
    assert median_shear(*inputs).records == 3


def test_a_gap_leaves_the_modelled_mean_as_it_leaves_the_observed(fitted):
    speed = np.log(Z / 0.5)[:, None] * USTAR / 0.4
    speed[3, 3] = np.nan
    inputs = fitted(dataset(Z, speed, ustar=USTAR), models="log", allow_gaps=True)
    profile = curves.mean_profile(*inputs, scaled=False)
    assert at_heights(profile.curves["log"]) == pytest.approx(np.nanmean(speed, axis=1))


def test_each_models_phi_m(fitted):
    fix = NM | {"log-displaced.z0_m": 1, "log-displaced.d_m": 5}
    data = dataset(Z, SPEED, ustar=USTAR)
    shear = median_shear(*fitted(data, models="nm,log-displaced", fix=fix))
    z, phi = shear.curves["nm"]
    excess = 3.247 * np.exp(-z / 62.5)
    assert phi == pytest.approx(1 + z / 62.5 * excess / (excess + 0.345))
    assert shear.curves["log-displaced"].values == pytest.approx(z / (z - 5))
    assert shear.observed.z[0] == pytest.approx(20)
    observed = np.median(0.4 * (SPEED[1] - SPEED[0]) / np.log(4) / USTAR)
    assert shear.observed.values[0] == pytest.approx(observed)


def test_nms_phi_m_peaks_at_2_125_at_132_8_m(fitted):
    data = dataset([131, 135], [6, 6.1], ustar=0.49)
    z, phi = median_shear(*fitted(data, models="nm", fix=NM)).curves["nm"]
    assert phi.max() == pytest.approx(2.125, abs=5e-4)
    assert z[phi.argmax()] == pytest.approx(132.8, abs=0.1)


def test_grynings_figure_sets_his_profile_against_dyers(fitted):
    z = np.array([10.0, 50, 100, 200])
    data = dataset(z, SPEED, ustar=0.5, inverse_l=[1 / 200, 1 / 200, 0, 1], latitude=53.5)
    inputs = fitted(data, models="gryning", fix={"gryning.z0_m": 0.5}, psi="grachev")
    classes = curves.class_profiles(*inputs, scaled=False)
    assert (list(classes.models), classes.unclassed) == (["neutral", "near-stable"], 1)
    profile = classes.against_theory["near-stable"]
    fine, theory = profile.curves["most"]
    assert profile.mean == pytest.approx(SPEED[:, :2].mean(axis=1) / 0.5)
    assert theory == pytest.approx((np.log(fine / 0.5) + 5 * fine / 200) / 0.4)
    found = 0.5 * profile.curves["gryning"].values[np.isin(fine, z)]
    assert found == pytest.approx([4.069, 7.302, 9.522, 12.518], abs=5e-4)


def test_one_record_and_the_scatter_hold_the_scored_values(fitted):
    data = dataset(Z, SPEED)
    inputs = fitted(data, models="power-law", ustar="reference", fix={"power-law.alpha": 0.5})
    one = curves.one_record(*inputs, 99, scaled=False)
    assert (one.number, one.profile.mean.tolist()) == (4, [6, 8, 10, 12])
    observed, modelled = curves.sampled_pairs(*inputs, 100)["power-law"]
    assert observed.tolist() == SPEED[1:].ravel().tolist()
    assert modelled == pytest.approx(np.outer(np.sqrt(Z[1:] / 10), SPEED[0]).ravel())


def two_sites(direction):
    """The log law from the northern half of the compass, and the displaced one from the rest."""
    d = np.where((direction + 90) % 360 < 180, 0, 7)
    noise = 0.02 * np.random.RandomState(4).standard_normal((4, direction.size))
    return dataset(Z, np.log((Z[:, None] - d) / 0.3) + noise, time="3h", ustar=0.4, wd=direction)


@pytest.mark.parametrize("count", [4, 7, 16])
def test_a_figure_and_a_fit_bin_directions_alike(compared, count):
    """The rose, the scores by sector, the winners and the sector filter, with many on an edge."""
    direction = np.arange(0, 361, 11.25)
    data = two_sites(direction)
    result = compared(data, models="log", sectors=count)
    filtered, records = select(data, result.selection, needs_ustar=True)
    expected = np.bincount(((direction * count + 180) // 360 % count).astype(int)).tolist()
    assert overview(filtered, result.options).rose.selected.tolist() == expected
    assert (result.models["log"].breakdowns["sector"]["points"] / 4).tolist() == expected
    assert [cell.records for cell in winners(records, result).cells.values()][1:] == expected
    labels = result.groups["sector"]
    assert [compared(data, models=(), sector=label).records for label in labels] == expected


def test_each_cell_of_20_records_is_fitted_as_if_it_were_the_selection(compared):
    direction = np.random.RandomState(5).permutation([0.0] * 60 + [90.0] * 19 + [180.0] * 20)
    data, options = two_sites(direction), {"models": "log,log-displaced", "sectors": 4}
    result = compared(data, **options)
    found = winners(select(data, result.selection, needs_ustar=True)[1], result)
    north, east, south, west = (found.cells[arc, None] for arc in found.sectors[1:])
    assert (east, west) == ((19, None), (0, None))
    assert "log" in north.ranking.leaders
    assert south.ranking.leaders == ["log-displaced"]
    for key, alone in compared(data, sector="135:225", **options).ranking.standings.items():
        assert south.ranking.standings[key].scores == pytest.approx(alone.scores)
