"""Getting data in, and the Data page, in a browser."""

import json

import numpy as np
import pandas as pd
import pytest
from dashboard import Screen, serving
from mirror import mirror_of
from selenium.webdriver.common.keys import Keys

import windprofile
from windprofile.data.formats.native import native_text


def lidar_and_sonic(folder):
    """A log law with z0 = 0.1 m. The lidar stands 10 m up, and stamps ends of 10 minutes."""
    ustar = np.linspace(0.3, 0.7, 48)
    ends = pd.date_range("2024-05-20 00:10", periods=144, freq="10min")
    speeds = {
        f"{z}m Wind Speed (m/s)": ustar.repeat(3) / 0.4 * np.log((z + 10) / 0.1)
        for z in (40, 80, 120)
    }
    table = pd.DataFrame({"Timestamp (end of interval)": ends.strftime("%Y/%m/%d %H:%M"), **speeds})
    head = "HeaderSize=3\ntimezone=UTC+0\nAltitudes (m)=\t40\t80\t120\n*****\n"
    (folder / "lidar.sta").write_text(head + table.to_csv(sep="\t", index=False))
    fluxes = pd.DataFrame(
        {"time": ends[::3] - pd.Timedelta("10min"), "<i>channel A": ustar, "H (W/m2)": 0.1}
    )
    fluxes.to_csv(folder / "sonic.csv", index=False)
    return folder / "lidar.sta", folder / "sonic.csv"


def answer(screen, sheet, path, keys):
    name = json.dumps(path, separators=(",", ":"))
    selector = f".sheets section:nth-child({sheet}) [name='{name}']"
    field = screen.until(lambda: screen.all(selector)[0])
    field.send_keys(keys, Keys.TAB)
    screen.until(lambda: field not in screen.all(selector), "the answer was not taken")


def test_a_lidar_and_a_flux_file_are_mapped_joined_and_compared(screen, tmp_path):
    lidar, sonic = lidar_and_sonic(tmp_path)
    screen.open("/?models=log")
    screen.upload(lidar, sonic)
    screen.see("dialog", "needs an answer")
    answer(screen, 1, ["offset"], "10")
    answer(screen, 2, ["height"], "3")
    assert screen.all("""[name='["height"]']""")[0].get_property("value") == "3"
    screen.click(".sheets section:nth-child(2) summary", "Columns that are not")
    answer(screen, 2, ["table", "<i>channel A", "quantity"], "u")
    screen.click("dialog button", "Import")
    screen.see("#card-ranking", "48 records")
    (row,) = screen.rows("ranking")
    assert "u∗ measured at 3 m" in row[0].replace("\n", "")
    assert "0.100 m" in row[-1]

    screen.click("nav a", "Data")
    screen.click("[role=tab]", "Import report")
    assert ["<i>channel A", "u∗", "3 m", "m/s"] in screen.rows("columns")
    assert "overlap in 48 records" in screen.text("#card-files")

    screen.upload(lidar)
    screen.see("dialog", "Your earlier answers")
    assert screen.all("""[name='["offset"]']""")[0].get_property("value") == "10"


def test_a_bad_file_is_named_and_the_view_survives(screen, dash_br, tmp_path):
    screen.open("/?data=rome&models=nm")
    (tmp_path / "photo.csv").write_bytes(bytes(range(256)) * 9)
    screen.upload(tmp_path / "photo.csv")
    screen.see("#upload-status", "Cannot read photo.csv")
    assert screen.rows("ranking")[0][0].startswith("NM")
    assert screen.driver.current_url.endswith("?data=rome&models=nm")
    assert ["400" in entry["message"] for entry in dash_br.get_logs()] == [True]


def test_one_click_corrects_a_lag_or_leaves_out_a_wake_and_the_dataset_can_be_managed(
    screen, dash_br, tmp_path
):
    table = windprofile.to_frame(windprofile.example("polar"))
    table.loc[table["wd_10.3m"].between(82.5, 112.5, "left"), "ws_10.3m"] *= 0.8
    table["ws_4.8m"] = table["ws_4.8m"].shift(1)
    table.to_csv(tmp_path / "mast.csv")
    screen.open("/data?tab=checks")
    screen.upload(tmp_path / "mast.csv")
    screen.see("#card-findings", "10 min late")
    screen.click("#card-findings button", "Correct the clock")
    screen.see("#card-findings", "moved 10 min earlier")
    assert "late" not in screen.rows("findings")[0][1]
    screen.click("#card-findings button", "Leave out this sector")
    screen.see("#funnel", "no height from 82.5–112.5°")

    screen.click("#management button", "Rename")
    screen.driver.switch_to.alert.send_keys("<b>My måst")
    screen.driver.switch_to.alert.accept()
    screen.see("#management h2", "<b>My måst")
    screen.click("#management button", "Download")
    saved = screen.until(lambda: list(type(tmp_path)(dash_br.download_path).glob("b-My-måst.csv")))[
        0
    ]
    assert native_text(windprofile.load(saved)).endswith(
        native_text(windprofile.load(tmp_path / "mast.csv"))[-999:]
    )
    link = screen.driver.current_url
    screen.click("#management button", "Delete")
    screen.driver.switch_to.alert.accept()
    screen.see("#management h2", "Simulated city")
    screen.open(link)
    screen.see("#notices", "There is no dataset")


def test_one_click_fetches_a_campaign_and_opens_it_as_suggested(
    dash_br, real_data, tmp_path, monkeypatch
):
    with mirror_of(real_data / "archives", monkeypatch), serving(tmp_path / "home") as address:
        screen = Screen(dash_br.driver, address)
        screen.open("/")
        screen.click(".real-data button", "Cabauw")
        screen.see("#verdict", "3 choices in use")
        screen.click('#funnel button[data-sets*="zeta"]')
        screen.see("#card-ranking", "2,585 records")
        assert float(screen.rows("ranking")[0][5]) == pytest.approx(1.2969, abs=1e-3)
        assert screen.all(".real-data") == []
        screen.settle()
        assert dash_br.get_logs() == []


def test_a_fault_shows_its_evidence_and_can_be_undone_marked_and_saved(screen, dash_br, tmp_path):
    table = windprofile.to_frame(windprofile.example("polar"))
    table.iloc[1000:1500, table.columns.get_loc("ws_10.3m")] = 0
    table.to_csv(tmp_path / "dead.csv")
    screen.open("/data")
    screen.upload(tmp_path / "dead.csv")
    screen.click("#data-verdict button", "See the faulty sensors")
    screen.click("#card-faults button", "Set all aside")
    screen.see("#card-faults", "Set aside")
    assert screen.rows("faults")[0][0] == "ws_10.3m"
    assert set(screen.curves("fault-evidence")["In the fault"]["y"]) == {0}
    screen.click("#card-faults button", "Undo")
    screen.see("#card-faults", "Kept")

    day = f"{table.index[0]:%Y-%m-%d}"
    screen.settle()
    screen.type("Set its values aside in these periods (UTC)", day)
    screen.see("#card-faults", "Marked by hand")
    screen.click("#data-details button", "Cleaned data")
    (saved,) = screen.until(
        lambda: list(type(tmp_path)(dash_br.download_path).glob("*cleaned.csv"))
    )
    lost = windprofile.to_frame(windprofile.load(saved)).filter(like="ws").isna()
    assert lost.loc[day, "ws_2m"].all()
    assert not lost["ws_10.3m"].iloc[1000:1500].any()
