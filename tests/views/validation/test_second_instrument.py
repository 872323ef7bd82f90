"""A lidar or a model in the mast's file: what the import keeps of it, and what each side gets."""

from dataclasses import replace

import made_up
import numpy as np
import pandas as pd
import pytest
from two_sides import noise, side, weather

from windprofile import InputError, load, validate
from windprofile.analysis.instruments.names import OTHER_INSTRUMENTS
from windprofile.server.store import Store, read_stored
from windprofile.views.frame.view import View
from windprofile.views.output.recipe import NamedData
from windprofile.views.validation import sides

COUNT = 144
TIME = pd.DatetimeIndex(made_up.times(COUNT, every="10m"), tz="UTC", name="time")
TRUE = {z: (weather(COUNT) * (z / 40) ** 0.2 + noise(COUNT, 0.02, z)) for z in (20, 40, 80, 100)}
MAST = {f"mast_ws_{z}m": TRUE[z] for z in (40, 80)}


def loaded(tmp_path, others, **answers):
    pd.DataFrame(MAST | others, TIME).to_csv(tmp_path / "both.csv")
    return load(tmp_path / "both.csv", **answers)


def two_sides(dataset, **query):
    view = View(dataset, {"candidate.1": "own", **query}, others={"own": dataset})
    [candidate] = sides.candidates_of(view)
    return sides.reference_case(view).dataset, candidate.dataset


@pytest.mark.parametrize("word", OTHER_INSTRUMENTS)
def test_an_instrument_that_reads_high_is_compared_and_stays_out_of_the_mast(tmp_path, word):
    high = {f"{word}_ws_40m": 1.05 * TRUE[40], f"{word}_ws_80m": 1.25 * TRUE[80]}
    vanes = {"mast_wd_80m": 20 * TRUE[40], f"{word}_wd_80m": 20 * TRUE[40] + 5}
    dataset = loaded(tmp_path, high | vanes)
    mast, candidate = two_sides(dataset)
    assert set(dataset.quantities) == {"ws", "wd"}
    for one in (dataset, mast):
        np.testing.assert_allclose(one["ws"].values, list(MAST.values()))
    np.testing.assert_allclose(candidate["ws"].values, list(high.values()))
    np.testing.assert_allclose(candidate["wd"].at(80) - mast["wd"].at(80), 5)


def test_a_kept_column_has_its_unit_offset_and_average_and_is_stored(tmp_path):
    columns = {"WRF_ws_40m (km/h)": 3.6 * (TRUE[40] + 1), "RSD_ws_100m": TRUE[100]}
    dataset = loaded(tmp_path, columns, offset=2, average=3600)
    assert dataset["ws"].heights.tolist() == [42, 82]
    store = Store(tmp_path)
    stored = read_stored(store.path(store.add(dataset)))
    assert stored.content_hash == dataset.content_hash
    _, model = two_sides(stored, **{"instrument.1": "WRF"})
    np.testing.assert_allclose(model["ws"].at(42), TRUE[40].reshape(-1, 6).mean(axis=1) + 1)
    assert two_sides(stored)[1]["ws"].heights.tolist() == [102]
    as_released = replace(dataset, spares=()).content_hash
    assert as_released != dataset.content_hash
    assert NamedData(id="", name="", hash=as_released).is_of(dataset)


def test_a_long_table_keeps_its_model(tmp_path):
    levels = [
        pd.DataFrame({"height": z, "ws": TRUE[z], "ws_WRF": TRUE[z] + 1}, TIME) for z in (40, 80)
    ]
    pd.concat(levels).to_csv(tmp_path / "long.csv")
    mast, model = two_sides(load(tmp_path / "long.csv"))
    np.testing.assert_allclose(model["ws"].values - mast["ws"].values, np.ones((2, COUNT)))


def test_no_level_that_was_left_out_is_interpolated_across(tmp_path):
    columns = {f"Vortex_ws_{z}m": TRUE[z] for z in (20, 40, 100)} | {"Vortex_ws_80m": TRUE[80] + 1}
    dataset = loaded(tmp_path, columns)
    with pytest.raises(InputError, match=r'--column "Vortex_ws_40m=ws".*40 and 80 m'):
        validate(dataset, reference=dataset, instrument="Vortex")
    answers = {f"Vortex_ws_{z}m": {"quantity": "ws"} for z in (40, 80)}
    mast, model = two_sides(
        loaded(tmp_path, columns, columns=answers), **{"instrument.1": "Vortex"}
    )
    np.testing.assert_allclose(model["ws"].at(80) - mast["ws"].at(80), 1)


def test_nor_is_a_vane_that_was_left_out(tmp_path):
    vanes = {f"Vortex_wd_{z}m": 20 * TRUE[z] for z in (20, 80, 100)} | {"wd_80m": 20 * TRUE[80]}
    dataset = loaded(tmp_path, vanes | {f"Vortex_ws_{z}m": TRUE[z] for z in (20, 100)})
    with pytest.raises(InputError, match=r"Vortex_wd_80m=wd.*leave 80 m out"):
        validate(dataset, reference=dataset, instrument="Vortex")
    found = validate(dataset, reference=dataset, instrument="Vortex", heights=[40])
    assert [one["height_m"] for one in found["heights"]] == [40]


def test_a_dataset_that_was_stored_without_its_model_says_so(tmp_path):
    old = replace(loaded(tmp_path, {"WRF_ws_40m": TRUE[40]}), spares=())
    with pytest.raises(InputError, match=r"“WRF_ws_40m”.*Import the file again"):
        validate(old, reference=old)


def test_an_outside_candidate_is_judged_by_the_mast_alone(tmp_path):
    dataset = loaded(tmp_path, {"lidar_ws_40m": TRUE[40] + 0.6, "lidar_ws_100m": TRUE[100]})
    found = validate(side({z: TRUE[z] + 1 for z in (40, 80, 100)}), reference=dataset)
    assert {one["height_m"]: round(one["bias_m_s"], 6) for one in found["heights"]} == {
        40: 1,
        80: 1,
    }
    warnings = " ".join(found["warnings"])
    for text in (found["methods_paragraph"], warnings):
        assert "“lidar” columns are of another instrument, and no part of the reference" in text
    assert "At 40 m the file’s instruments are not averaged here" in warnings
    assert "Sensors at the same height are averaged" not in warnings


def test_without_a_mast_a_lidar_judges_a_model(tmp_path):
    pd.DataFrame({"wrf_ws_40m": TRUE[40] + 1, "lidar_ws_40m": TRUE[40]}, TIME).to_csv(
        tmp_path / "both.csv"
    )
    lidar, model = two_sides(load(tmp_path / "both.csv"))
    np.testing.assert_allclose(model["ws"].at(40) - lidar["ws"].at(40), 1)
