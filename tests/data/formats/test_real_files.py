"""Real instruments' files against the values of an independent script."""

import json

import pytest

from windprofile import InputError, inspect, load
from windprofile.data.reading import SourceFile, read_sources

GARDEN = "generic_wide/Winddata_Botanical_garden.csv"
SCINTILLOMETER = "scintec_mnd/scintillometer_example.mnd"


@pytest.fixture
def expected(real_data):
    folder = real_data / "instruments"
    return {
        folder / name: e for name, e in json.loads((folder / "expected.json").read_text()).items()
    }


def test_every_file_matches_with_no_answers(expected):
    for path, wanted in expected.items():
        if path.match(GARDEN) or path.match(SCINTILLOMETER):
            continue
        dataset = read_sources([SourceFile(path, path.name)], to_inspect=True)
        summary = inspect(dataset)
        assert summary["doubts"] == [], path
        assert summary["records"] == wanted["records"], path
        for key in ("first_time", "last_time"):
            assert (summary[key] and summary[key][:19]) == wanted.get(key), path
        if profiles := wanted.get("profiles_m_s"):
            assert dataset["ws"].values.T.tolist() == [list(p.values()) for p in profiles.values()]
        else:
            assert summary["mean_speed_m_s"] == pytest.approx(wanted["mean_speed_m_s"], abs=6e-5), (
                path
            )


def test_files_without_a_height_need_only_that(expected):
    heightless = {
        p: e for p, e in expected.items() if len(e.get("mean_speed_by_column_m_s", "")) == 1
    }
    assert len(heightless) == 3
    for path, wanted in heightless.items():
        dataset = load(path, height=3)
        (speed,) = wanted["mean_speed_by_column_m_s"].values()
        assert inspect(dataset)["mean_speed_m_s"] == pytest.approx({"3": speed}, abs=6e-5)
        if ustar := wanted.get("mean_ustar_m_s"):
            values = dataset["ustar"].at(3)
            assert values[values > 0].mean() == pytest.approx(ustar, abs=6e-5)


def test_the_garden_asks_and_the_scintillometer_is_refused(real_data, expected):
    garden = real_data / "instruments" / GARDEN
    with pytest.raises(InputError, match=r"at 0\.5 m or at 5 m"):
        load(garden)
    means = inspect(load(garden, columns={"WS_05m": {"height": 0.5}}))["mean_speed_m_s"]
    assert means == pytest.approx(expected[garden]["mean_speed_m_s"], abs=6e-5)
    with pytest.raises(InputError, match=r"scintillometer.*no wind profile"):
        load(real_data / "instruments" / SCINTILLOMETER)


def test_tritons_quality(expected):
    (path,) = (path for path in expected if path.parent.name == "triton")
    means = inspect(load(path, quality_flags=True))["mean_speed_m_s"]
    assert means == pytest.approx(expected[path]["mean_speed_quality_ge_90_m_s"], abs=6e-5)
