"""The forced and the free line of φm, and the records beyond the test."""

import made_up
import numpy as np
import pytest

import windprofile
from windprofile.analysis.similarity.gradients import response_of
from windprofile.views.frame.view import View
from windprofile.views.similarity.page import PAGE

HEIGHTS = np.array([5.0, 10, 20, 40])


def tower(neutral=1.0, largest_zeta=0.9, noise=0.0):
    """φm = neutral + 5ζ at every height, with the fluxes at 10 m."""
    random = np.random.default_rng(0)
    ustar = random.uniform(0.3, 0.6, 200)
    inverse_l = random.permutation(np.linspace(0.01, largest_zeta, 200)) / 10
    z = HEIGHTS[:, None]
    speed = ustar / 0.4 * (neutral * np.log(z / 0.05) + 5 * z * inverse_l)
    speed *= 1 + noise * random.standard_normal(speed.shape)
    return made_up.dataset(HEIGHTS, speed, time="6h", ustar={10: ustar}, inverse_l={10: inverse_l})


def answer(dataset, **options):
    return windprofile.similarity(dataset, draws=20, **options)


def test_where_heights_double_the_default_gradient_is_8_per_cent_too_steep():
    # The central difference in ln z of z itself is (2z − z/2)/(2 ln 2) = 1.082 z.
    steepness = 0.75 / np.log(2)
    assert response_of("log-bessel", HEIGHTS, 10) == pytest.approx((1, steepness))
    assert response_of("log-linear", HEIGHTS, 10) == pytest.approx((1, 1))
    found = answer(tower())
    assert (found["beta"], found["beta_unbiased"]) == pytest.approx((5 * steepness, 5))
    assert found["beta_interval"] == pytest.approx([5, 5 * steepness])


def test_a_method_that_misses_the_log_law_is_named_as_the_cause():
    # From 5 to 20 m, z Δ(ln z)/Δz is 10 ln 4/15 = 0.924; from 5 to 40 m it is 0.594.
    found = answer(tower(), gradient="difference", heights=[5, 40])
    assert found["phi_neutral"] == pytest.approx(10 * np.log(8) / 35)
    assert found["beta_unbiased"] == pytest.approx(5)
    assert found["trust"]["remedies"][0]["options"] == {"gradient": "log-difference"}


@pytest.mark.parametrize(("neutral", "is_off"), [(0.85, True), (0.92, False), (1.15, True)])
def test_a_neutral_limit_beyond_a_tenth_from_1_flags_the_forced_slope(neutral, is_off):
    dataset = tower(neutral)
    found = answer(dataset, gradient="log-linear")
    assert (found["phi_neutral"], found["beta_free"]) == pytest.approx((neutral, 5))
    assert found["trust"]["level"] == ("fair" if is_off else "good")
    assert bool(found["beta_flags"]) == is_off
    view = View(dataset, {"gradient": "log-linear", "draws": "20"})
    figure = PAGE.exhibit("phi", view)
    forced = figure.legend()["Fitted 1 + βz/Λ"].entry
    for text in (forced, PAGE.exhibit("functions", view).note, found["methods_paragraph"]):
        assert ("not reliable" in text) == is_off


def test_a_neutral_limit_that_may_well_be_1_is_not_doubted():
    found = answer(tower(0.85, noise=0.1), gradient="log-linear")
    low, high = found["phi_neutral_interval"]
    assert low < 1 < high
    assert found["beta_flags"] == []


def test_sheba_misses_1_in_neutral_air(real_data):
    found = answer(windprofile.load(real_data / "sites" / "sheba-1997-98.csv"), suggest=True)
    expected = pytest.approx((0.84, 3.19, 2.56), abs=0.01)
    assert (found["phi_neutral"], found["beta_free"], found["beta"]) == expected
    assert found["trust"]["level"] == "fair"
    assert found["beta_flags"]


def test_records_beyond_the_suggested_range_are_drawn_and_not_tested():
    dataset = tower(largest_zeta=3.99)
    suggested = answer(dataset, suggest=True)
    cut_by_user = answer(dataset, zeta="0:1.999")
    assert (suggested["records"], suggested["outside_test"]["records"]) == (100, 100)
    assert cut_by_user["outside_test"]["records"] == 0
    for key in ("k", "beta", "r_observed", "p_value", "bins"):
        assert suggested[key] == cut_by_user[key]

    (panel,) = PAGE.exhibit("phi", View(dataset, {"zeta": "-2:2", "draws": "20"})).panels
    cloud, _ = (series for series in panel.series if series.label == "Outside the test")
    assert np.sort(cloud.x) == pytest.approx(np.linspace(2.01, 3.99, 100))
    assert panel.x.limits[1] > 3.9


def test_the_range_of_beta_holds_the_forced_and_the_free_slope_with_a_margin():
    # With φm = 1.08 + 5ζ, the line through 1 is steeper by 0.08 Σζ/Σζ².
    zeta = np.linspace(0.01, 0.9, 200)
    forced = 5 + 0.08 * zeta.sum() / (zeta**2).sum()
    low, high = answer(tower(1.08), gradient="log-linear")["beta_range"]
    assert low == pytest.approx(5 - 0.05 * forced)
    assert high == pytest.approx(1.05 * forced, rel=0.003)
