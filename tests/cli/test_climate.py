"""`windprofile climate`."""

import json

import made_up
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import windprofile as package
from windprofile.analysis.simulation.campaign import SimulatedCampaign
from windprofile.cli import windprofile
from windprofile.data.formats.native import native_text
from windprofile.views.advice.report import report as report_of
from windprofile.views.advice.report import view_of
from windprofile.views.registry import page_with


@pytest.fixture
def mast(tmp_path):
    """Bonan's two-level cases, with a sonic that reads 0.25 m/s."""
    celsius = {2: [15, 20, 15, 15], 10: [15.3, 19.4, 15.9, 17]}
    speed = np.array([[3.0] * 4, [4.5] * 4])
    dataset = made_up.dataset([2, 10], speed, T=celsius, ustar=0.25, wt=-0.01, wd={2: 5, 10: 9})
    (path := tmp_path / "mast.csv").write_text(native_text(dataset), "utf-8")
    return path


def run(*arguments):
    return CliRunner().invoke(windprofile, ["climate", *map(str, arguments)])


def test_json_has_the_parts_that_the_data_allow_and_what_the_rest_need(mast):
    found = json.loads(run(mast, "--jet-rule", "relative", "--json").stdout)
    assert (found["records"], found["veer"]["total_deg"]) == (4, 4)
    assert found["shear"]["alpha"] == pytest.approx(np.log(1.5) / np.log(5))
    assert found["jets"]["records"] is None
    assert found["richardson"]["critical_share"] == 0.25
    beside = found["profile_method"]["windy"]
    assert (beside["solved"], beside["records"]) == (3, 4)
    assert (beside["ratio"], beside["same_sign"]) == pytest.approx(
        (0.28747 / 0.25, 2 / 3), abs=1e-4
    )


def test_the_records_and_the_series_have_a_row_for_every_record(mast, tmp_path):
    files = ["--records", tmp_path / "records.csv", "--series", tmp_path / "series.csv"]
    done = run(mast, "--hours", "1:4", "--target-height", 50, "--target-model", "power-law", *files)
    assert "6.75" in done.stdout
    assert "far above" in done.stdout
    records, series = (pd.read_csv(path, comment="#") for path in files[1::2])
    assert records["selected"].tolist() == [0, 1, 1, 1]
    for column, expected in {
        "richardson": [np.nan, -0.05589, 0.10639, 0.22557],
        "estimated_ustar_m_s": [np.nan, 0.43944, 0.15238, np.nan],
    }.items():
        assert records[column].tolist() == pytest.approx(expected, abs=1e-5, nan_ok=True)
    assert records["estimated_flag"].fillna("").tolist() == ["", "", "", "no solution"]
    assert series["modelled_ws_50m"].tolist()[1:] == pytest.approx([4.5 * 1.5] * 3, abs=1e-4)
    assert "far above" in files[3].read_text("utf-8")


def test_a_series_without_a_height_is_refused(mast, tmp_path):
    done = run(mast, "--series", tmp_path / "series.csv")
    assert done.exit_code == 1
    assert "Give the height" in done.stderr


def test_the_fit_to_each_profile_has_its_richardson_number(mast):
    fits = package.profile_fits(package.load(mast))
    assert fits["richardson"].tolist() == pytest.approx(
        [0.04119, -0.05589, 0.10639, 0.22557], abs=1e-5
    )


def test_estimated_fluxes_are_flagged_beyond_the_methods_range_and_without_input(tmp_path):
    # Rb = 0.167 gives 1/L = Rb ln 5/(8 (1 − 5 Rb)), and so z/L = 2 at 10 m.
    celsius = {2: [15, 25, 15, 15], 10: [16.3, 5, np.nan, 15.3]}
    dataset = made_up.dataset([2, 10], np.array([[3.0] * 4, [4.5] * 4]), T=celsius)
    (path := tmp_path / "mast.csv").write_text(native_text(dataset), "utf-8")
    run(path, "--records", tmp_path / "records.csv")
    flags = pd.read_csv(tmp_path / "records.csv", comment="#")["estimated_flag"]
    assert flags.fillna("").tolist() == ["too stable", "too unstable", "no input", ""]


def test_heights_and_fluxes_inside_a_canopy_are_doubted_and_the_suggestion_leaves_them_out():
    city = SimulatedCampaign(1, (8, 16, 50, 80, 140), (8, 50), d=14, canopy=20, days=15).dataset(0)
    doubts = " ".join(package.climate(city)["trust"]["reasons"])
    assert "The wind at 8 and 16 m is not clear of the canopy" in doubts
    assert "The stability is from inside the canopy, at 8 m" in doubts
    found = package.climate(city, suggest=True)
    assert found["heights_m"] == [50, 80, 140]
    assert "canopy" not in " ".join(found["trust"]["reasons"])


@pytest.mark.parametrize("exhibit", ["veer-classes", "winners", "classes", "stability-hour"])
def test_what_is_sorted_by_an_estimated_stability_says_so(mast, exhibit):
    page, dataset = page_with(exhibit), package.load(mast)
    measured, estimated = (view_of(page, dataset, {"fluxes": f}) for f in ("measured", "profile"))
    assert "estimated" not in page.exhibit(exhibit, measured).note
    assert "estimated" in page.exhibit(exhibit, estimated).note
    assert any("estimated" in text for text in report_of(page, estimated)["trust"]["reasons"])
