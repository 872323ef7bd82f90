"""Groups side by side, through the public functions."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from made_up import dataset, times
from sites import NIGHTS

import windprofile
from windprofile import InputError
from windprofile.analysis.dataset import Levels
from windprofile.views.advice.report import report, view_of
from windprofile.views.frame.store import ResultStore
from windprofile.views.frame.view import View
from windprofile.views.output.exports import caption
from windprofile.views.registry import PAGES

HEIGHTS = [4.0, 10.0, 25.0]
Z = np.array(HEIGHTS)


def mast(z0_of, *, start="2020-12-01", days=90, every="3h", heights=HEIGHTS, name="Made up"):
    """The neutral log law with 1 % of noise. `z0_of` takes the times."""
    time = times(days * 24 // int(every[:-1]), every=every, start=start)
    random = np.random.default_rng(days)
    ustar = random.uniform(0.3, 0.8, time.size)
    speed = ustar / 0.4 * np.log(np.array(heights)[:, None] / z0_of(time))
    speed = speed * random.normal(1, 0.01, speed.shape)
    direction = random.uniform(0, 360, time.size)
    made = dataset(heights, speed, time=time, ustar=ustar, inverse_l=0.0, wd=direction)
    return replace(made, name=name)


@cache
def growing():
    """z0 is 0.01 m in December and January, and 0.04 m in February."""
    return mast(lambda time: np.where(time < np.datetime64("2021-02-01"), 0.01, 0.04))


@cache
def rough():
    return mast(lambda time: 0.3, start="2022-05-01", days=20, heights=[8.0, 16.0], name="Rough")


def findings(result, quantity="z0_m"):
    own = [one for one in result["differences"] if one["quantity"] == quantity]
    return {tuple(one["between"]): one["finding"] for one in own}


def labels(result):
    return [group["label"] for group in result["groups"]]


def test_months_come_in_order_of_time_with_their_differences():
    result = windprofile.roughness(growing(), group_by="month")
    assert labels(result) == ["2020-12", "2021-01", "2021-02"]
    assert [group["records"] for group in result["groups"]] == [31 * 8, 31 * 8, 28 * 8]
    z0 = [group["estimate"]["z0_m"] for group in result["groups"]]
    assert z0 == pytest.approx([0.01, 0.01, 0.04], rel=0.03)
    assert findings(result) == {
        ("2020-12", "2021-01"): "alike",
        ("2020-12", "2021-02"): "differ",
        ("2021-01", "2021-02"): "differ",
    }
    last = result["differences"][-1]
    assert (last["value"], last["ratio"]) == pytest.approx((np.log(4), 4), rel=0.03)
    assert last["interval"][0] < np.log(4) < last["interval"][1]
    assert result["group_verdict"].startswith("z₀ differs between the months")
    assert "2 of 3 pairs differ" in result["group_verdict"]
    assert "Holm 1979" in result["methods_paragraph"]
    json.dumps(result, allow_nan=False)


@pytest.mark.parametrize("name", ["compare", "similarity", "roughness", "climate"])
def test_a_group_is_its_selection_and_the_top_level_is_as_without_groups(name):
    data, analyse = replace(NIGHTS, days=16).dataset(0), getattr(windprofile, name)
    options = {"similarity": {"draws": 20, "side": "stable"}, "compare": {"models": "log"}}
    options = options.get(name, {}) | {"min_speed": 2}
    result = analyse(data, group_by="2023-03-09", **options)
    assert labels(result) == ["before 2023-03-09", "from 2023-03-09"]
    alone = analyse(data, dates="2023-03-09/", **options)
    assert result["groups"][1] == alone | {"label": "from 2023-03-09", "problem": None}
    whole = analyse(data, **options)
    changed = {key for key in whole if result[key] != whole[key]}
    assert changed <= {"methods_paragraph", "bibtex", "sources", "references"}
    assert result["differences"]
    assert "differ" not in {one["finding"] for one in result["differences"]}


def test_a_split_keeps_the_users_own_dates_and_months():
    chosen = "2020-12-20/2021-01-09,2021-01-25/2021-01-26"
    by_month = windprofile.climate(growing(), group_by="month", dates=chosen)
    assert [group["records"] for group in by_month["groups"]] == [12 * 8, 11 * 8]
    year = mast(lambda time: 0.1, start="2021-01-01", days=365, every="12h")
    by_season = windprofile.climate(year, group_by="season", months="2,3,4,10")
    assert labels(by_season) == ["DJF", "MAM", "SON"]
    assert [group["records"] for group in by_season["groups"]] == [56, 122, 62]


def test_day_and_night_share_their_weather():
    def by_hour(time):
        hour = time.astype("datetime64[h]").astype(int) % 24
        return np.where((hour >= 12), 0.1, 0.02)

    data = replace(mast(by_hour, days=20), latitude=0.0)
    result = windprofile.roughness(data, group_by="day-night", longitude=-90)
    (difference,) = result["differences"]
    assert (difference["between"], difference["paired"]) == (["day", "night"], True)
    assert difference["ratio"] == pytest.approx(0.2, rel=0.03)
    assert "longitude of −90°" in result["methods_paragraph"]


def test_a_group_with_too_few_records_says_so_and_the_rest_go_on():
    data = mast(lambda time: 0.05, start="2020-12-01", days=64)
    result = windprofile.roughness(data, group_by="month")
    assert "too few records for an interval: 2021-02" in result["group_verdict"]
    assert result["group_verdict"].startswith("z₀ is alike")
    assert findings(result)["2021-01", "2021-02"] == "undecided"
    assert result["differences"][-1]["interval"] is None


@pytest.mark.parametrize("has_sonic", [True, False])
def test_a_sudden_new_surface_is_a_difference_and_no_faulty_sensor(has_sonic):
    def felled(time):
        return np.where(time < np.datetime64("2021-01-20"), 0.03, 0.3)

    data = mast(felled, days=70, every="1h", heights=[2.0, 5.0, 10.0, 20.0])
    if not has_sonic:
        data = replace(data, quantities={name: data[name] for name in ("ws", "wd")})
    assert windprofile.check(data)["set_aside"]["values"] == 0
    result = windprofile.roughness(data, group_by="2021-01-20")
    z0 = [group["estimate"]["z0_m"] for group in result["groups"]]
    assert z0 == pytest.approx([0.03, 0.3], rel=0.1)
    assert list(findings(result).values()) == ["differ"]


def test_a_month_without_a_selected_record_is_named():
    speed = growing()["ws"].values.copy()
    speed[-1, growing().time >= np.datetime64("2021-02-01")] = np.nan
    data = replace(growing(), quantities={**growing().quantities, "ws": Levels(Z, speed)})
    result = windprofile.climate(data, group_by="month")
    assert result["groups"][2]["problem"].startswith("No record is left")
    assert "is alike in 2020-12 and 2021-01" in result["group_verdict"]
    assert "no result for 2021-02" in result["group_verdict"]


def test_a_group_outside_the_verdict_that_looks_different_lowers_the_trust():
    data = mast(lambda time: np.where(time < np.datetime64("2021-02-01"), 0.03, 0.3), days=65)
    trust = windprofile.roughness(data, group_by="month")["group_trust"]
    assert "z₀ is far from the others in 2021-02" in " ".join(trust["reasons"])


def test_day_and_night_by_a_utc_clock_alone_are_not_trusted():
    trust = windprofile.climate(rough(), group_by="day-night")["group_trust"]
    assert (trust["level"], trust["remedies"][0]["remedy"]) == ("poor", "Give the site’s longitude")


def test_a_target_height_keeps_the_pairing():
    options = {"group_by": "day-night", "longitude": 0}
    *_, at_top = windprofile.climate(rough(), **options)["differences"]
    *_, at_target = windprofile.climate(rough(), target_height=16, **options)["differences"]
    assert at_target["paired"]
    assert at_target["interval"] == pytest.approx(at_top["interval"])


def test_a_pin_shares_the_heights_and_the_canopy_and_keeps_its_whole_name():
    name = ", the west, in strong winds above 5"
    options = {"heights": [10, 25], "canopy_height": 1, "months": 1}
    result = windprofile.roughness(growing(), pin={name: "months=2"}, **options)
    assert result["groups"][1]["options"] == {
        "heights": "10,25",
        "canopy-height": "1",
        "months": "2",
    }
    assert name in result["group_verdict"]


def test_a_kept_result_does_not_give_one_datasets_name_to_another():
    store = ResultStore()
    for name in ("Mine", "Yours"):
        data = replace(growing(), name=name)
        view = View(data, {"beside.1": "x"}, store, others={"x": rough()})
        table = PAGES["climate"].seen_in(view).exhibit("climate-group-table", view)
        assert table.rows[0].cells[0].text == f"{name} (simulated)"


def test_another_dataset_keeps_its_heights_and_settings_and_shares_the_way_of_working():
    given = {"heights": [4, 10], "sector": (0, 180), "min_speed": 3.5}
    settings = {1: {"canopy_height": 3}}
    result = windprofile.roughness(growing(), beside=rough(), beside_with=settings, **given)
    first, second = result["groups"]
    assert first["options"].keys() == {"heights", "sector", "min-speed"}
    assert second["options"] == {"canopy-height": "3", "min-speed": "3.5"}
    assert second["estimate"]["heights_m"] == [8, 16]
    assert labels(result) == ["Made up (simulated)", "Rough (simulated)"]
    assert "a canopy 3 m high" in result["methods_paragraph"]


def test_another_dataset_gets_a_suggestion_of_its_own():
    polar = windprofile.example("polar")
    result = windprofile.roughness(growing(), beside=[polar], suggest=True)
    alone = windprofile.roughness(polar, suggest=True)
    assert alone["suggested"]
    assert result["groups"][1]["options"] == alone["options"]
    assert result["groups"][1]["estimate"] == alone["estimate"]


def test_speeds_at_different_heights_are_not_tested_and_unlike_spans_lower_the_trust():
    result = windprofile.climate(growing(), beside=rough())
    assert [one["quantity"] for one in result["differences"]] == ["alpha"]
    assert "at 25 m and at 16 m" in result["group_verdict"]
    assert "4–25 m and 8–16 m" in " ".join(result["group_trust"]["reasons"])
    at_one_height = windprofile.climate(growing(), beside=rough(), target_height=12)
    assert list(findings(at_one_height, "mean_speed_m_s").values()) == ["differ"]


def test_a_pin_stands_beside_the_present_selection():
    pins = {"<b>Early, =x": {"dates": "/2021-01-31"}}
    result = windprofile.compare(growing(), models="log", months=2, pin=pins)
    assert findings(result) == {("Present selection", "<b>Early, =x"): "differ"}
    assert [group["records"] for group in result["groups"]] == [28 * 8, 62 * 8]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"group_by": "season"}, "only one group: .* in one season, DJF. Split them at a date"),
        ({"group_by": "2019-01-01"}, "only one group: .* 2020-12-01 to 2021-02-28.* Choose a date"),
        ({"group_by": "weekday"}, "choose month, season, year, day-night or a date"),
        ({"pin": {"same": "all"}}, "only one group: .* “same”. Change a filter"),
        ({"pin": {f"{n}": f"min-speed={n}" for n in range(8)}}, "too many groups: 9, .* Take some"),
        ({"pin": {"x": "models=nm"}}, "“models” is no filter"),
        ({"pin": {"x": "months=1"}, "group_by": "month"}, "Compare in one of the two ways"),
        ({"beside": "other.csv"}, "takes datasets"),
    ],
)
def test_bad_groups_name_the_cause_and_the_way_out(options, message):
    with pytest.raises(InputError, match=message):
        windprofile.climate(growing(), **options)


def test_too_many_months_and_records_without_times_are_refused():
    years = mast(lambda time: 0.1, start="2020-01-01", days=1200, every="24h")
    with pytest.raises(InputError, match=r"too many groups: 40 months.* by season or by year"):
        windprofile.climate(years, group_by="month")
    with pytest.raises(InputError, match="no times to split"):
        windprofile.compare(windprofile.example("rome"), group_by="month")


def test_a_deleted_dataset_is_named_and_stops_the_rest_only_if_none_is_left():
    others = {"gone": InputError("There is no dataset “gone” on this server."), "kept": rough()}
    query = {"beside.1": "gone", "beside.2": "kept"}
    result = report(PAGES["roughness"], View(growing(), query, others=others))
    assert "no dataset “gone” on this server. Take it out" in result["groups"][1]["problem"]
    assert list(findings(result).values()) == ["differ"]
    with pytest.raises(InputError, match=r"only one group\. There is no dataset “gone”"):
        report(PAGES["roughness"], View(growing(), {"beside.1": "gone"}, others=others))


def test_a_bad_setting_stops_its_own_dataset_and_a_bad_key_of_the_link_none():
    query = {"beside.1": "x", "beside.2": "x", "beside-with.2": "heights=abc", "min-speed": "abc"}
    view = View(growing(), query, others={"x": rough()})
    _, sound, refused = report(PAGES["climate"], view)["groups"]
    assert sound["problem"] is None
    assert "for heights" in refused["problem"]


def test_robustness_repeats_the_test_under_other_choices():
    data = mast(lambda time: np.where(time < np.datetime64("2020-12-16"), 0.01, 0.04), days=30)
    found = windprofile.climate(data, group_by="2020-12-16", robustness=True)["robustness"]
    assert found["agree"] == found["tried"] >= 6
    assert all("differ" in choice["headline"] for choice in found["choices"])


def grouped(name, data, **options):
    view = view_of(PAGES[name], data, options)
    return PAGES[name].seen_in(view), view


def test_by_month_the_main_figure_is_z0_through_time_in_the_tables_colours():
    page, view = grouped("roughness", growing(), group_by="month")
    panel = page.exhibit(next(iter(page.exhibits)), view).panels[0]
    markers = [series for series in panel.series if series.kind == "markers"]
    assert (panel.x.time, panel.y.title) == (True, "z₀ (m)")
    assert [series.y[0] for series in markers] == pytest.approx([0.01, 0.01, 0.04], rel=0.03)
    colours = [series.style.colour for series in markers]
    rows = page.exhibit("roughness-group-table", view).rows
    curves = page.exhibit("roughness-group-curves", view).legend().values()
    assert colours == [row.cells[0].line.colour for row in rows]
    assert colours == [series.style.colour for series in curves]
    assert len(set(colours)) == 3


def test_against_z_over_z0_all_masts_fall_on_the_log_law():
    options = {"beside": rough(), "months": "5,12", "group_height": "log-law"}
    page, view = grouped("roughness", growing(), **options)
    (panel,) = page.exhibit("roughness-group-curves", view).panels
    markers = [series for series in panel.series if series.kind == "markers"]
    assert len(markers) == 2
    for series in markers:
        assert series.x == pytest.approx(np.log(series.y) / 0.4, rel=0.01)


def test_against_z_over_h_a_stated_canopy_is_the_scale():
    options = {"beside": rough(), "beside_with": {1: "canopy-height=2"}, "group_height": "canopy"}
    page, view = grouped("climate", growing(), **options)
    (panel,) = page.exhibit("climate-group-curves", view).panels
    assert panel.series[1].y.tolist() == [4, 8]


def test_a_simulated_dataset_beside_a_real_one_is_labelled_and_credited():
    real = replace(growing(), simulated=False)
    page, view = grouped("roughness", real, beside=replace(rough(), credit="By an institute"))
    assert page.exhibits["roughness-groups"].is_simulated(view)
    assert not page.exhibits["estimates"].is_simulated(view)
    text = caption(page, "roughness-groups", view, page.exhibit("roughness-groups", view))
    assert "“Rough (simulated)”. Credit: By an institute" in text


def test_a_users_name_stays_text_in_every_file(tmp_path):
    options = {"pin": {"=$a_b$, 100%": "months=2"}}
    windprofile.export(growing(), "climate-groups", tmp_path / "a.svg", **options)
    windprofile.export(growing(), "climate-group-table", tmp_path / "a.tex", **options)
    windprofile.export(growing(), "climate-group-table", tmp_path / "a.csv", **options)
    assert r"=\$a\_b\$, 100\%" in (tmp_path / "a.tex").read_text("utf-8")
    assert '"\'=$a_b$, 100%"' in (tmp_path / "a.csv").read_text("utf-8")
    with pytest.raises(InputError, match="needs groups"):
        windprofile.export(growing(), "climate-groups", tmp_path / "a.svg")


def test_the_soybeans_year_shows_its_crop_growing(real_data):
    """With d = 0, |z/L| < 0.1 and U > 2 m/s, a second implementation gives these z0."""
    soybean = windprofile.load(real_data / "sites" / "soybean-2011.csv")
    options = {"group_by": "month", "fixed_d": 0, "neutral_limit": 0.1, "min_speed": 2}
    result = windprofile.roughness(soybean, **options)
    z0 = {one["label"]: one["estimate"]["z0_m"] for one in result["groups"] if not one["problem"]}
    expected = {"2011-01": 0.0013, "2011-06": 0.0066, "2011-08": 0.101, "2011-09": 0.109}
    # The estimate also keeps only the windier half of the year's records.
    assert {month: z0[month] for month in expected} == pytest.approx(expected, rel=0.25)
    assert findings(result)["2011-01", "2011-08"] == "differ"
    assert findings(result)["2011-08", "2011-09"] != "differ"


def test_the_three_towers_keep_their_own_estimates(real_data):
    names = ("cabauw-2014-08", "cases99-1999-10", "beijing-2023-2024")
    first, *others = (windprofile.load(real_data / "towers" / f"{name}.csv") for name in names)
    result = windprofile.roughness(first, beside=others, suggest=True)
    cabauw, cases, beijing = (group["estimate"] for group in result["groups"])
    assert (cabauw["z0_m"], cabauw["d_m"], cases["d_m"]) == (pytest.approx(0.013, rel=0.1), 0, 0)
    assert 1 < beijing["z0_m"] < 10 < beijing["d_m"] < 60
    assert list(findings(result).values())[1:] == ["differ", "differ"]


def test_at_cabauw_the_stability_explains_the_log_laws_z0_by_night(real_data):
    """The grass is the same by day and by night, but |z/L| < 0.1 at 3 m is not neutral at 200 m."""
    cabauw = windprofile.load(real_data / "towers" / "cabauw-2014-08.csv")
    options = {"models": "log", "zeta": (-0.1, 0.1), "min_speed": 3}
    trust = windprofile.compare(cabauw, group_by="day-night", **options)["group_trust"]
    assert trust["level"] == "fair"
    assert "stability" in " ".join(trust["reasons"])
