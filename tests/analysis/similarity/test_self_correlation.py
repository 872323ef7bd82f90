import numpy as np
import pytest
from scipy import stats

from windprofile.analysis.similarity.options import SimilarityOptions
from windprofile.analysis.similarity.self_correlation import (
    Variability,
    normality,
    self_correlation,
)
from windprofile.analysis.similarity.shear import ShearPoints
from windprofile.analysis.similarity.shuffling import shuffled_correlations, shuffled_sets

# r, then r_AB, V_A, V_B, V_X and V_Y: four sectors at each of 3.7, 7.5 and 20.5 m.
TABLE_5_1 = [
    (0.61, 0.80, 0.47, 2.3, 0.22, 0.56),
    (0.54, 0.77, 0.57, 3.7, 0.32, 0.62),
    (0.58, 0.87, 0.45, 1.8, 0.33, 0.53),
    (0.61, 0.82, 0.45, 3.5, 0.24, 0.56),
    (0.63, 0.87, 0.44, 1.7, 0.23, 0.58),
    (0.48, 0.69, 0.50, 3.3, 0.29, 0.66),
    (0.59, 0.86, 0.45, 2.1, 0.30, 0.56),
    (0.50, 0.83, 0.57, 6.3, 0.27, 1.0),
    (0.39, 0.78, 0.61, 3.0, 0.49, 1.0),
    (0.31, 0.70, 0.65, 5.5, 0.49, 1.3),
    (0.52, 0.75, 0.61, 5.1, 0.36, 0.64),
    (0.45, 0.80, 0.71, 7.4, 0.41, 1.0),
]


def independent(seed, count=300, against="zeta", sign=1):
    ustar, shear, heat = np.exp(np.random.default_rng(seed).normal(0, 0.3, (3, count)))
    return ShearPoints(against, np.arange(count), ustar, shear, sign * heat, sign * heat / ustar**3)


@pytest.mark.parametrize("row", TABLE_5_1)
def test_the_formula_reproduces_table_5_1_of_the_thesis(row):
    assert Variability(*row[1:]).r_analytic == pytest.approx(row[0], abs=0.015)


@pytest.mark.parametrize("sign", [1, -1])
def test_independent_data_correlate_as_the_lognormal_closed_form_says(sign):
    # cov(ln φ, ln ζ) = 3σ², var ln φ = 2σ² and var ln ζ = 10σ².
    exact = sign * np.expm1(0.27) / np.sqrt(np.expm1(0.18) * np.expm1(0.9))
    test = self_correlation(independent(1, 50_000, sign=sign), SimilarityOptions(draws=100))
    assert [test.r_observed, test.r_analytic, test.r_random] == pytest.approx([exact] * 3, abs=0.02)


@pytest.mark.parametrize("sampling", ["permutation", "replacement"])
def test_p_values_are_uniform_on_independent_data(sampling):
    p = [
        self_correlation(
            independent(seed), SimilarityOptions(draws=200, seed=seed, sampling=sampling)
        ).p_value
        for seed in range(300)
    ]
    assert stats.kstest(p, "uniform").pvalue > 0.01


def test_data_built_on_businger_are_told_from_chance():
    chance = independent(2)
    shear = chance.ustar * (1 + 4.7 * chance.zeta) * chance.shear**0.1
    points = ShearPoints("zeta", chance.rows, chance.ustar, shear, chance.buoyancy, chance.zeta)
    test = self_correlation(points, SimilarityOptions())
    assert test.p_value < 0.01
    assert test.p_text == "< 0.001"


@pytest.mark.parametrize("against", ["zeta", "rf", "ri"])
@pytest.mark.parametrize("correlation", ["pearson", "spearman"])
def test_the_shuffled_r_are_those_of_a_plain_loop(against, correlation):
    points, random, plain = independent(3, 700, against), np.random.default_rng(0), []
    for _ in range(500):
        u, x, y = map(random.permutation, (points.ustar, points.shear, points.buoyancy))
        pair = np.array([x / u, {"zeta": y / u**3, "rf": y / u**2 / x, "ri": y / x**2}[against]])
        plain.append(
            np.corrcoef(pair if correlation == "pearson" else pair.argsort().argsort())[0, 1]
        )
    ours = shuffled_correlations(points, SimilarityOptions(correlation=correlation))
    assert ours.size == 1000
    assert stats.ks_2samp(ours, plain).pvalue > 0.01


def test_sets_that_share_a_permutation_are_as_good_as_independent():
    points = independent(4, 1600)
    runs = np.array([shuffled_correlations(points, SimilarityOptions(seed=s)) for s in range(80)])
    assert runs.mean(axis=1).std() == pytest.approx(runs.std() / np.sqrt(1000), rel=0.25)


def test_a_permuted_set_keeps_every_measured_value():
    points = independent(5)
    phi, zeta = (sets[0] for sets in next(shuffled_sets(points, 1, SimilarityOptions())))
    assert np.sort(phi * points.ustar) == pytest.approx(np.sort(points.shear))
    assert np.sort(zeta * points.ustar**3) == pytest.approx(np.sort(points.buoyancy))


def test_a_seed_repeats_the_sets():
    a, b, c = (shuffled_correlations(independent(6), SimilarityOptions(seed=s)) for s in (1, 1, 2))
    assert (a == b).all()
    assert (a != c).any()


def test_normality_is_scipys_chi_square_with_seven_degrees_of_freedom():
    values = np.random.default_rng(0).gamma(40, size=1000)
    edges = np.r_[-np.inf, np.arange(-2, 2.1, 0.5), np.inf]
    found = np.histogram(stats.zscore(values, ddof=1), edges)[0]
    expected = stats.chisquare(found, 1000 * np.diff(stats.norm.cdf(edges)), ddof=2)
    assert tuple(normality(values)) == pytest.approx(tuple(expected))
