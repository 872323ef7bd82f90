"""Tables as public archives and other programs lay them out."""

import pytest
from instrument_files import saved
from public_layouts import ARCHIVES, DIRECTIONS, HOURS, PROGRAMS

from windprofile import InputError, inspect, load

LAYOUTS = ARCHIVES | PROGRAMS


@pytest.mark.parametrize("key", LAYOUTS)
def test_it_is_read_with_what_it_says_of_itself(tmp_path, key):
    layout = LAYOUTS[key]
    dataset = load(saved(tmp_path, layout.text), **layout.answers)
    assert dataset["ws"].heights.tolist() == list(layout.speeds)
    for height, speeds in layout.speeds.items():
        assert dataset["ws"].at(height) == pytest.approx(speeds)
    if key not in ("ERA5 as a table", "bare heights"):
        assert dataset["wd"].values.tolist() == [DIRECTIONS]
    assert inspect(dataset)["first_time"].startswith(HOURS[0].isoformat())
    assert dataset.report["files"][0]["answers"]["time_zone"] == layout.zone
    assert dataset.latitude == pytest.approx(layout.latitude)
    assert dataset.doubts == []


@pytest.mark.parametrize("key", [key for key, layout in LAYOUTS.items() if layout.answers])
def test_what_it_leaves_open_is_asked_for(tmp_path, key):
    (field,) = LAYOUTS[key].answers
    with pytest.raises(InputError, match=f"--{field}"):
        load(saved(tmp_path, LAYOUTS[key].text))
