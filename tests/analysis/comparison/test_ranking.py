"""The fair ranking: folds, intervals, ties and test sets."""

import numpy as np
import pytest
from made_up import dataset

from windprofile.analysis.errors import EmptySelectionError
from windprofile.analysis.statistics import blocks
from windprofile.analysis.statistics.blocks import Blocks, Days
from windprofile.views.comparison.results import ranking
from windprofile.views.frame.view import View

Z = np.array([10.0, 20, 40, 80, 160])[:, None]
MODELS = "log,log-displaced"


def campaign(days, *, d=0.0, drift=0.1, **columns):
    """Four records a day with u∗ = κ. The records of one day share an error in ln z0."""
    random = np.random.RandomState(3)
    speed = np.log((Z - d) / 0.3) + drift * random.standard_normal(days).repeat(4)
    speed += 0.1 * random.standard_normal(speed.shape)
    return dataset(Z[:, 0], speed, time="6h", ustar=0.4, **columns)


def log_errors(data, train, test):
    """With u∗ = κ, the least-squares ln z0 is the mean of ln z − U."""
    excess = np.log(Z) - data["ws"].values
    return excess[:, test] - excess[:, train].mean()


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def days_of(*counts):
    day = np.arange(len(counts)).repeat(counts).astype("datetime64[D]")
    return Days.of(day + np.timedelta64(12, "h"), day.size)


@pytest.mark.parametrize(
    ("counts", "sizes"),
    [
        ([2] * 10, [4] * 5),
        ([4, 1, 3, 2, 2, 4, 1, 1, 2], [4] * 5),
        ([100, 1, 1, 1, 1], [100, 1, 1, 1, 1]),
        ([1, 1, 1, 1, 100], [1, 1, 1, 1, 100]),
    ],
)
def test_folds_are_whole_days_and_as_equal_as_days_allow(counts, sizes):
    days = days_of(*counts)
    assert [fold.stop - fold.start for fold in days.folds()] == sizes
    kept = Blocks(days.folds()).sums(np.ones(sum(counts)))
    assert kept.tolist() == [sum(counts) - size for size in (0, *sizes)]


def test_a_day_ends_at_midnight_utc():
    time = np.array(["2020-01-01T23:59:59", "2020-01-02", "2020-01-02T23:00"], "datetime64[ms]")
    assert Days.of(time, 3).starts.tolist() == [0, 1]


def test_held_out_scores_and_their_intervals_by_hand(compared):
    data, fold = campaign(20), np.arange(80) // 16
    errors = np.hstack([log_errors(data, fold != i, fold == i) for i in range(5)])
    result = compared(data, models="log")
    standing = result.ranking.standings["log"]
    assert standing.scores["rmse_m_s"] == pytest.approx(rms(errors))
    assert standing.scores["rp_percent"] == pytest.approx(
        100 * np.mean(np.abs(errors) / data["ws"].values)
    )

    spread = by_jackknife(
        np.log(rms(errors)), [np.log(rms(errors[:, fold != i])) for i in range(5)]
    )
    assert standing.intervals["rmse_m_s"] == pytest.approx(np.exp(spread))
    excess = np.log(Z) - data["ws"].values
    spread = by_jackknife(excess.mean(), [excess[:, fold != i].mean() for i in range(5)])
    assert result.models["log"].estimates[0].interval == pytest.approx(np.exp(spread))


def by_jackknife(estimate, refits, t=2.776):
    return estimate + t * np.sqrt(4 * np.var(refits)) * np.array([-1, 1])


def test_the_interval_of_a_difference_by_hand(compared):
    data, fold = campaign(20), np.arange(80) // 16
    fix = {"log.z0_m": 0.3, "log-displaced.z0_m": 0.3, "log-displaced.d_m": 3}
    best, other = (np.log((Z - d) / 0.3) - data["ws"].values for d in (0, 3))
    refits = [rms(other[:, fold != i]) - rms(best[:, fold != i]) for i in range(5)]
    found = compared(data, models=MODELS, fix=fix).ranking.standings["log-displaced"]
    assert found.difference_interval == pytest.approx(by_jackknife(rms(other) - rms(best), refits))


@pytest.mark.parametrize("model", ["log", "most"])
def test_with_a_noisy_ustar_the_interval_reaches_the_estimate_from_sums(compared, model):
    random, fold = np.random.RandomState(8), np.arange(2400) // 480
    ustar = random.uniform(0.3, 0.6, 2400)
    speed, measured = ustar / 0.4 * np.log(Z / 0.3), ustar * random.normal(1, 0.12, 2400)
    data = dataset(Z[:, 0], speed, time="30m", ustar=measured, inverse_l=0)

    def log_z0(kept):
        return np.log(Z).mean() - 0.4 * speed[:, kept].mean() / measured[kept].mean()

    z0 = compared(data, models=model).models[model].estimates[0]
    low = by_jackknife(log_z0(fold >= 0), [log_z0(fold != i) for i in range(5)], t=2.132)[0]
    assert np.log([z0.from_sums, z0.interval[0]]) == pytest.approx([log_z0(fold >= 0), low])
    assert z0.interval[0] < 0.3 < z0.value < z0.interval[1]
    # Least squares shrinks κU/u∗, whose mean is 4.9, by 0.12².
    assert np.log(z0.value / z0.from_sums) == pytest.approx(4.9 * 0.12**2, rel=0.15)


def test_a_direct_fit_gives_the_intervals_of_the_fit_on_sums(compared):
    """In neutral air, Monin–Obukhov with d free is the displaced log law by another route."""
    data = campaign(30, d=4, inverse_l=0)
    models = compared(data, models="most,log-displaced", free="most.d_m").models
    for direct, on_sums in zip(*(result.estimates for result in models.values()), strict=True):
        assert direct.interval == pytest.approx(on_sums.interval, rel=1e-3)


@pytest.mark.parametrize("ustar", ["measured", "fitted"])
def test_the_pieces_that_records_are_worked_in_change_nothing(compared, monkeypatch, ustar):
    data = campaign(20, d=3, inverse_l=np.resize([0.002, -0.01, np.nan], 80), wd=np.arange(80) * 4)
    options = {"models": "log,gryning,most", "ustar": ustar, "zi": 100}
    whole = compared(data, **options)
    monkeypatch.setattr(blocks, "_RUN_RECORDS", 7)
    pieces = compared(data, **options)
    for key, standing in whole.ranking.standings.items():
        other = pieces.ranking.standings[key]
        assert other.scores == pytest.approx(standing.scores, rel=1e-5)
        assert other.intervals["rmse_m_s"] == pytest.approx(
            standing.intervals["rmse_m_s"], rel=1e-5
        )
        one, two = (r.models[key].breakdowns["sector"]["rp_percent"] for r in (whole, pieces))
        assert two == pytest.approx(one, rel=1e-4, nan_ok=True)


@pytest.mark.parametrize("test", [{}, {"hours": "12:24"}], ids=["folds", "test set"])
def test_leaders_are_the_ranking_of_the_whole_comparison(compared, test):
    data = campaign(20, d=3)
    result = compared(data, models=MODELS, hours="0:12", test=test)
    alone = ranking(View(data, result.selection.to_query() | result.options.to_query()))
    assert (alone.leaders, alone.basis) == (result.ranking.leaders, result.ranking.basis)
    for key, standing in alone.standings.items():
        assert standing.scores == pytest.approx(result.ranking.standings[key].scores)


def test_a_clear_winner(compared):
    result = compared(campaign(20, d=6), models=MODELS)
    best, second = result.ranking.standings.values()
    assert result.ranking.leaders == ["log-displaced"]
    assert second.difference == pytest.approx(second.scores["rmse_m_s"] - best.scores["rmse_m_s"])
    assert 0 < second.difference_interval[0] < second.difference < second.difference_interval[1]
    assert result.verdict.headline == "Displaced log law fits best"
    assert not result.verdict.cautions


def test_a_parameter_that_adds_nothing_gives_a_tie(compared):
    result = compared(campaign(20), models=MODELS)
    low, high = list(result.ranking.standings.values())[1].difference_interval
    assert low - 1e-9 <= 0 <= high + 1e-9
    assert result.verdict.headline.endswith("are tied")
    assert result.verdict.evidence.endswith("Log law needs the fewest parameters")


def test_the_score_that_ranks_can_be_chosen(compared):
    """Errors of (0, −6.7) have the lower RP, and (3.3, −3.4) the lower RMSE."""
    data = dataset([10, 100], [1, 10], ustar=0.4)
    fix = {"log.z0_m": 10 / np.e, "z0-power.a": 1 / np.e**2, "z0-power.b": 0}
    for score, best in (("rmse", "z0-power"), ("rp", "log")):
        result = compared(data, models="log,z0-power", fix=fix, rank_by=score)
        assert result.ranking.leaders == [best]


def test_models_are_ranked_on_the_points_that_all_of_them_cover(compared):
    data = campaign(20, zi=100)
    result = compared(data, models="log,gryning,power-law", fix={"log.z0_m": 0.3})
    # Gryning ends below 160 m, and the power law is anchored at 10 m.
    errors = (np.log(Z / 0.3) - data["ws"].values)[1:4]
    assert result.ranking.points == errors.size
    assert result.ranking.standings["log"].scores["rmse_m_s"] == pytest.approx(rms(errors))
    assert result.models["log"].scores["points"] == 400
    uneven, coverage = result.doubts[-2:]
    assert "Power law takes a scale from each profile" in str(uneven)
    assert "Only 75 % of the points count" in str(coverage)
    assert uneven.remedy().changes == {"ustar": "fitted"}
    assert coverage.remedy().changes == {"models": "log,power-law"}


def test_too_few_days_give_in_sample_scores_only(compared):
    report = compared(campaign(4, d=6), models=MODELS).to_dict()
    assert report["ranking"]["basis"] == "in-sample"
    assert "needs records from at least 5 days, so there is no interval" in report["verdict"]
    for model in report["models"].values():
        assert (model["holdout"], model["parameter_intervals"]) == (None, {})


@pytest.mark.parametrize(("days", "warns"), [(5, True), (13, True), (14, False)])
def test_few_days_bring_a_caution(compared, days, warns):
    result = compared(campaign(days), models=MODELS)
    assert result.ranking.basis == "cross-validation"
    assert ("may be too narrow" in str(result.verdict)) == warns


def test_a_test_set_is_the_selection_with_overrides_less_the_overlap(compared):
    zeta, direction = np.resize([0, 0.01, -0.015, 0.03], 80), np.resize([10] * 7 + [200], 80)
    data = campaign(20, inverse_l=zeta / 10, wd=direction)
    test = {"zeta": "0.01:0.02", "abs-zeta": True}
    result = compared(data, models="log", zeta="-0.01:0.01", sector="0:90", test=test)
    train, held = (np.isin(zeta, values) & (direction == 10) for values in ([0, 0.01], [-0.015]))
    assert (result.ranking.basis, result.ranking.records) == ("test-set", 20)
    found = result.ranking.standings["log"].scores["rmse_m_s"]
    assert found == pytest.approx(rms(log_errors(data, train, held)))
    (warning,) = result.warnings
    assert str(warning) == "The test set leaves out 20 records that the fit also uses."


def test_an_empty_override_switches_a_filter_off_in_the_test_set(compared):
    result = compared(campaign(5), models="log", hours="0:6", test={"hours": ""})
    assert (result.records, result.ranking.records) == (5, 15)


@pytest.mark.parametrize("test", [{"min-speed": 50}, {"hours": "0:6"}], ids=["none", "all seen"])
def test_an_empty_test_set_is_refused(compared, test):
    with pytest.raises(EmptySelectionError, match="The test set is empty"):
        compared(campaign(5), test=test)


def test_calms_alone_cannot_be_ranked_by_rp(compared):
    calm = dataset(Z[:, 0], np.zeros((5, 20)), time="6h", ustar=0.4)
    found = compared(calm, rank_by="rp")
    assert not found.ranking.standings
    assert "no ranking" in found.verdict.headline
