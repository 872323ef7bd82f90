"""Two instruments in one file, a candidate that is gone, and what a view hands on."""

import io
import zipfile
from dataclasses import replace

import pandas as pd
import pytest
from two_sides import noise, side, weather, write_one_file

from windprofile import InputError, load, validate
from windprofile.components.export.paper import Paper
from windprofile.views.advice.report import report
from windprofile.views.frame.view import View
from windprofile.views.output.bundle import bundle
from windprofile.views.output.exports import exported
from windprofile.views.validation import sides
from windprofile.views.validation.page import PAGE


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    return load(write_one_file(tmp_path_factory.mktemp("both") / "both.csv"))


def biases(found):
    return {one["height_m"]: round(one["bias_m_s"], 6) for one in found["heights"]}


def test_a_lidar_in_the_mast_s_file_does_not_leak_into_the_reference(both):
    before = both.content_hash
    found = validate(both, reference=both, suggest=True)
    assert biases(found) == {40: 0.5}
    assert "at 40 and 80 m" in found["methods_paragraph"]
    assert replace(both).content_hash == before


def test_a_swap_judges_the_mast_by_the_lidar(both):
    view = View(both, {"candidate.1": "own"}, others={"own": both})
    swapped = sides.swapped(view, "own", "1")
    assert swapped["instrument.1"] == "Mast"
    assert biases(report(PAGE, view.changed(swapped)))[40] == -0.5


def test_columns_whose_names_tell_nothing_must_be_named(tmp_path):
    dataset = load(write_one_file(tmp_path / "both.csv", "North", "South"))
    with pytest.raises(InputError, match=r"North_WS_40m.*South_WS_60m.*“instrument”"):
        validate(dataset, reference=dataset)
    with pytest.raises(InputError, match="leaves one side with no speed"):
        validate(dataset, reference=dataset, instrument="WS")
    for pattern in ("south", "S*", "South_WS_40m, South_WS_60m"):
        assert biases(validate(dataset, reference=dataset, instrument=pattern)) == {40: 0.5}


def test_the_lidar_of_pcwg_has_the_bias_of_its_columns(real_data):
    path = real_data / "instruments" / "generic_wide" / "PCWG_Dataset_3.dat"
    table, dataset = pd.read_csv(path, sep="\t"), load(path)
    found = biases(validate(dataset, reference=dataset))
    assert list(found) == [50, 70, 71, 96]
    for z in (50, 70):
        error = table[f"LiDAR_WindSpeed_{z}m_Mean"] - table[f"Mast_WindSpeed_{z}m_Mean"]
        assert found[z] == pytest.approx(error.mean(), abs=1e-6)


def test_the_bundle_of_one_file_repeats_its_result(both, tmp_path, monkeypatch):
    view = View(both, {"data": "own", "candidate.1": "own"}, others={"own": both})
    page = replace(PAGE, exhibits={"validation-heights": PAGE.exhibits["validation-heights"]})
    zipfile.ZipFile(io.BytesIO(bundle(page, view, Paper()))).extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    lines, _, _ = (tmp_path / "repeat.py").read_text().partition("windprofile.export")
    exec(lines, names := {})
    assert biases(names["result"]) == {40: 0.5}


def view_with_a_deleted_candidate():
    mast = replace(side({50: weather(900)}), name="Real mast", simulated=False)
    model = replace(side({50: weather(900) + noise(900, 1)}), name="run @dyer1974, v2")
    others = {"model": model, "gone": InputError("There is no dataset “gone” on this server.")}
    return View(mast, {"candidate.1": "gone", "candidate.2": "model"}, others=others)


def test_a_deleted_candidate_is_named_and_stops_no_other():
    view = view_with_a_deleted_candidate()
    found = report(PAGE, view)
    assert found["records"] == 900
    assert "no dataset “gone” on this server. Remove this candidate" in found["verdict"]
    with pytest.raises(InputError, match="Remove this candidate"):
        report(PAGE, view.without(["candidate.2"]))


def test_a_simulated_candidate_is_labelled_and_its_name_stays_text():
    view = view_with_a_deleted_candidate()
    assert PAGE.exhibits["validation-profiles"].is_simulated(view)
    caption = exported(PAGE, "validation-heights", view, "csv", Paper()).decode()
    assert "The simulated candidate is “run @dyer1974, v2”" in caption


def test_robustness_varies_the_coverage_and_the_clock():
    speed = weather(1440)
    speed[::17] = float("nan")
    model = side({50: weather(1440).reshape(-1, 6).mean(axis=1) + 1}, "1h", "2020-01-01T02:00")
    found = validate(model, reference=side({50: speed}), robustness=True)["robustness"]
    options = [choice["options"] for choice in found["choices"]]
    assert {"candidate-shift.1": "-120"} in options
    assert {"coverage": "100"} in options
