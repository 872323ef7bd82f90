import numpy as np
import pytest

from windprofile.analysis.papers import ny_alesund
from windprofile.analysis.papers.ny_alesund import NyAlesundSettings, trial


def test_equation_5_2_reproduces_table_5_1():
    printed = [0.61, 0.54, 0.58, 0.61, 0.63, 0.48, 0.59, 0.50, 0.39, 0.31, 0.52, 0.45]
    found = [case.variation.r_analytic for case in ny_alesund.CASES]
    assert found == pytest.approx(printed, abs=0.015)


def test_the_invented_records_have_the_spreads_of_its_first_row():
    points = ny_alesund.invented_points(NyAlesundSettings())
    spreads = [x.std() / x.mean() for x in (points.ustar, points.shear, points.buoyancy)]
    assert spreads == pytest.approx([0.41, 0.22, 0.56], rel=0.1)


@pytest.mark.parametrize("spread", [0.41, 0.1])
def test_the_shared_ustar_alone_sets_the_slope(spread):
    points = ny_alesund.invented_points(NyAlesundSettings(chance_ustar=spread))
    # ln φm = ln X − ln u∗ and ln ζ = ln Y − 3 ln u∗, all three independent.
    of_ustar, of_heat = np.log1p(np.square([spread, 0.56]))
    slope = np.polyfit(np.log(points.zeta), np.log(points.phi), 1)[0]
    assert slope == pytest.approx(3 * of_ustar / (9 * of_ustar + of_heat), abs=0.03)


def test_random_numbers_correlate_but_seldom_pass_the_test():
    outcomes = [trial(NyAlesundSettings(chance_seed=seed)).outcome for seed in range(40)]
    assert min(outcome.r_observed for outcome in outcomes) > 0.4
    # Two are expected; more than six have a chance of 0.3 %.
    assert sum(outcome.significant for outcome in outcomes) <= 6


def test_records_that_obey_businger_pass_it():
    found = trial(NyAlesundSettings(chance_physics=100))
    assert found.bins.y == pytest.approx(1 + 4.7 * found.bins.x, rel=0.1)
    assert found.outcome.p_value < 0.01


def test_the_evidence_where_the_thesis_does_not_add_up():
    neutral, psi = np.log(1000), 4.7 * 10 / 20
    signs = ny_alesund.psi_signs(z=10, z0=0.01, length=20)
    assert signs == pytest.approx((neutral, neutral + psi, neutral - psi))
    assert ny_alesund.richardson_power() == pytest.approx(-0.5)
    lone = ny_alesund.FIRST.variation._replace(v_x=0.0, v_y=0.0)
    assert lone.r_analytic == pytest.approx(0.80)
    assert ny_alesund.equation_5_8(lone) == pytest.approx(0.80 / (0.47 * 2.3))
