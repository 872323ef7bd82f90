"""What a fault costs, and what is said of it. The truth is the invented mast before its fault."""

import io

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from twin_mast import changed, days, loaded, logger_frame

import windprofile
from windprofile.cli import windprofile as command
from windprofile.server.store import Store, read_stored
from windprofile.views.frame.view import View
from windprofile.views.instruments.page import PAGE
from windprofile.views.output.recipe import NamedData

SOUND = logger_frame()
DEAD_TWIN = changed(SOUND, "Spd80mS Spd80mSStd", days(10, 15), 0)
ALL_CUPS = "Spd40mN Spd40mS Spd60mN Spd60mS Spd80mN Spd80mS"


def mean_at_80(dataset, **options):
    return windprofile.climate(dataset, **options)["speed"]["80"]["mean_m_s"]


def reasons(result):
    return " ".join(result["trust"]["reasons"])


@pytest.mark.parametrize("last_day", [15, 30])
def test_a_failed_twin_is_left_out_with_no_option(tmp_path, last_day):
    dataset = loaded(changed(SOUND, "Spd80mS Spd80mSStd", days(6, last_day), 0), tmp_path)
    summary = windprofile.inspect(dataset)
    assert summary["mean_speed_m_s"]["80"] == pytest.approx(SOUND.Spd80mN.mean(), rel=1e-3)
    assert "“Spd80mS”) is dead" in summary["warnings"][0]
    assert dataset["sigu"].at(80) == pytest.approx(0.12 * dataset["ws"].at(80), abs=1e-3)
    result = windprofile.compare(dataset)
    assert result["records"] == len(SOUND)
    assert "Spd80mS" not in reasons(result)
    assert "Spd80mS" in result["methods_paragraph"]


def test_keeping_a_failed_twin_brings_it_back_and_lowers_the_trust(tmp_path):
    dataset = loaded(DEAD_TWIN, tmp_path)
    (row,) = PAGE.exhibit("faults", View(dataset, {})).rows
    undo = row.cells[-2].sets
    assert undo == {"keep.Spd80mS": "2021-01-11T00:00:00/2021-01-16T00:00:00"}
    keep = {"Spd80mS": undo["keep.Spd80mS"]}
    plain_mean = DEAD_TWIN[["Spd80mN", "Spd80mS"]].to_numpy().mean()
    assert mean_at_80(dataset, keep=keep, suggest=True) == pytest.approx(plain_mean)
    assert "Spd80mS" in reasons(windprofile.climate(dataset, keep=keep))
    (row,) = PAGE.exhibit("faults", View(dataset, undo)).rows
    assert row.cells[-2].sets["keep.Spd80mS"] is None


def test_other_faults_go_with_the_suggestion_and_else_lower_the_trust(tmp_path):
    frame = logger_frame(celsius=-4)
    dataset = loaded(changed(frame, ALL_CUPS, days(10, 15), 0), tmp_path)
    trust = windprofile.climate(dataset)["trust"]
    assert (trust["level"], trust["remedies"][0]["options"]) == ("poor", {"clean": "1"})
    assert (
        "are iced (each stuck at one value) from 2021-01-11 00:00 to 2021-01-16 00:00"
        in trust["reasons"][0]
    )
    rest = frame.Spd80mN.drop(frame.index[days(10, 15)])
    assert mean_at_80(dataset, suggest=True) == pytest.approx(rest.mean(), rel=1e-3)


def test_a_fault_costs_one_sensor_and_no_record(tmp_path):
    frame = changed(logger_frame(booms=""), "Spd40m", days(10, 15), 0)
    dataset = loaded(changed(frame, "Dir58m", days(2, 12), 10), tmp_path)
    assert windprofile.compare(dataset, clean=True)["records"] == len(frame)
    assert mean_at_80(dataset, clean=True) == pytest.approx(frame.Spd80m.mean())
    left = windprofile.to_frame(windprofile.clean(dataset)).isna().sum()
    assert left[left > 0].to_dict() == {"ws_40m": 720, "sigu_40m": 720, "wd_58m": 1440}
    assert not windprofile.to_frame(dataset).isna().any(axis=None)


def test_the_cup_out_of_the_wake_is_taken(tmp_path):
    frame = logger_frame(wake=0.25)
    dataset = loaded(frame, tmp_path)
    assert "wake" in reasons(windprofile.climate(dataset))
    assert mean_at_80(dataset) < 0.99 * frame.Spd80mS.mean()
    assert mean_at_80(dataset, suggest=True) == pytest.approx(frame.Spd80mS.mean(), rel=2e-3)


def test_a_period_marked_by_hand_is_set_aside_and_listed(tmp_path):
    frame = DEAD_TWIN.rename(columns={"T2m": "=T2m"})
    dataset = loaded(frame, tmp_path)
    query = {"set-aside.Spd40mN": "2021-01-02", "set-aside.ws_60m": "2021-01-03"}
    view = View(dataset, query | {"set-aside.T_2m": "2021-01-04"})

    def table(name):
        return pd.read_csv(io.BytesIO(PAGE.files[f"tables/{name}.csv"](view)), comment="#")

    assert table("set-aside")[["column", "values", "reason"]].to_numpy().tolist() == [
        ["Spd40mN", 144, "marked by hand"],
        ["Spd60mN", 144, "marked by hand"],
        ["Spd60mS", 144, "marked by hand"],
        ["'=T2m", 144, "marked by hand"],
        ["Spd80mS", 720, "dead (stuck at 0 m/s)"],
    ]
    cleaned = table("cleaned")
    assert cleaned.ws_40m[days(1, 2)].tolist() == frame.Spd40mS[days(1, 2)].tolist()
    assert np.flatnonzero(cleaned.ws_60m.isna()).tolist() == list(range(288, 432))


def test_an_unknown_sensor_is_refused_with_the_names_of_the_others(tmp_path):
    with pytest.raises(windprofile.InputError, match=r"no sensor “Spd90m”.*“Spd80mS”"):
        windprofile.climate(loaded(SOUND, tmp_path), set_aside={"Spd90m": "2021-01-02"})


def test_the_command_writes_the_cleaned_table_and_the_list(tmp_path):
    changed(SOUND, "Dir58m", days(2, 12), 10).to_csv(tmp_path / "in.csv")
    files = [str(tmp_path / name) for name in ("in.csv", "out.csv", "list.csv")]
    arguments = ["convert", files[0], "-o", files[1], "--list-set-aside", files[2]]
    assert CliRunner().invoke(command, arguments).exit_code == 0
    assert np.isnan(windprofile.load(files[1])["wd"].at(58)).sum() == 1440
    assert pd.read_csv(files[2], comment="#").column.tolist() == ["Dir58m"]


def test_twins_are_stored_and_outlast_merging_and_averaging(tmp_path):
    DEAD_TWIN[days(0, 12)].to_csv(tmp_path / "a.csv")
    DEAD_TWIN[days(12, 30)].to_csv(tmp_path / "b.csv")
    dataset = windprofile.load(tmp_path / "a.csv", tmp_path / "b.csv", average=3600)
    store = Store(tmp_path)
    stored = read_stored(store.path(store.add(dataset)))
    assert stored.content_hash == dataset.content_hash
    (fault,) = windprofile.check(stored)["set_aside"]["faults"]
    assert (fault["columns"], fault["records"]) == (["Spd80mS"], 120)
    hourly = SOUND.Spd80mN.resample("1h")
    spread = np.hypot(hourly.std(ddof=0), np.sqrt((SOUND.Spd80mNStd**2).resample("1h").mean()))
    assert stored["sigu"].at(80)[240:360] == pytest.approx(spread[240:360].to_numpy())


def test_a_failed_twin_is_left_out_before_days_are_averaged(tmp_path):
    daily = loaded(DEAD_TWIN, tmp_path, average=86_400)["ws"].at(80)
    assert daily == pytest.approx(SOUND.Spd80mN.resample("1D").mean().to_numpy(), rel=2e-3)


def test_a_columns_own_name_goes_before_another_sensors_alias(tmp_path):
    frame = SOUND[["Spd80mN", "Spd80mS"]].set_axis(["ws_80m_2", "ws_80m_1"], axis=1)
    cleaned = windprofile.clean(loaded(frame, tmp_path), set_aside={"ws_80m_2": "2021-01-01/"})
    assert cleaned["ws"].at(80).tolist() == frame.ws_80m_1.tolist()


def test_a_recipe_from_before_twins_were_kept_knows_its_data(tmp_path):
    means = {f"ws_{z}m": SOUND[[f"Spd{z}mN", f"Spd{z}mS"]].mean(axis=1) for z in (40, 60, 80)}
    as_before = loaded(pd.DataFrame(means), tmp_path, "before.csv")
    now = loaded(SOUND.filter(like="Spd"), tmp_path)
    assert now.content_hash != as_before.content_hash
    assert NamedData(id="", name="", hash=as_before.content_hash).is_of(now)
    assert not NamedData(id="", name="", hash=as_before.content_hash).is_of(
        loaded(DEAD_TWIN.filter(like="Spd"), tmp_path)
    )


def test_the_commercial_mast_gives_its_owners_cleaned_answers(real_data):
    raw, owners = (
        windprofile.load(real_data / "sites" / f"demo-mast{end}.csv.gz") for end in ("", "-cleaned")
    )
    found, wanted = windprofile.climate(raw, suggest=True), windprofile.climate(owners)
    for height, speed in wanted["speed"].items():
        assert found["speed"][height]["mean_m_s"] == pytest.approx(speed["mean_m_s"], rel=0.01)
    assert found["veer"]["total_deg"] == pytest.approx(wanted["veer"]["total_deg"], abs=1)
    longest = windprofile.check(raw)["set_aside"]["faults"][:3]
    assert [fault["columns"] for fault in longest] == [["Dir58mS"], ["Dir78mS"], ["Spd80mS"]]
