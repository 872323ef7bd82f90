"""Whatever is done to a file, only a dataset or a clear error may come out."""

import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from instrument_files import FLUXES, HIGH, LOW, PROFILES, SOUNDING, binaries, containers, saved
from public_layouts import ARCHIVES, PROGRAMS

from windprofile import InputError, inspect, load
from windprofile.data.preview import draft

TEXTS = PROFILES | FLUXES | {"profile": "z (mm),U (m/s),u'w'\n5,3.5,-0.1\n10,4.5,-0.1\n20,5,0\n"}
SAMPLES = {key: text.encode() for key, text in TEXTS.items()} | binaries()
LAYOUTS = {key: layout.text.encode() for key, layout in (ARCHIVES | PROGRAMS).items()}
LAYOUTS |= containers() | {"sounding": SOUNDING.encode()}
LAYOUTS |= {
    path.name: path.read_bytes()
    for name in ("*.srw", "profile*", "*vector*", "*channel*", "sounding*", "*bare*", "line*")
    for path in sorted(Path(__file__).parents[1].glob(f"faults/{name}"))
}
PIECES = [*(bytes([b]) for b in b'\n\t ,;"#.:-/0\0\xff'), b"", b"1e999", b"9" * 30, "²٣".encode()]
EDITS = st.tuples(
    st.floats(0, 1), st.integers(0, 40), st.sampled_from(PIECES) | st.binary(max_size=4)
)


POINTS = {"netcdf, grid": "52,-0.75", "netcdf, WRF": "45,7", "ERA5 as a table": "52,5"}


def check(path, key):
    with suppress(InputError):
        draft(path, path.name).model_dump_json()
    try:
        dataset = load(path, height=3, quality_flags=True, at=POINTS.get(key))
    except InputError as error:
        assert path.name in str(error)  # noqa: PT017
        return
    json.dumps(inspect(dataset), allow_nan=False)
    assert len(dataset) > 0
    assert dataset.time is None or (dataset.time[1:] > dataset.time[:-1]).all()
    assert all(levels.values.shape[1] == len(dataset) for levels in dataset.quantities.values())


def mutated(content, edits, kept):
    for where, length, piece in edits:
        start = int(where * len(content))
        content = content[:start] + piece + content[start + length :]
    return content[: int(kept * len(content))]


CHANGES = {"edits": st.lists(EDITS, min_size=1, max_size=3), "kept": st.just(1.0) | st.floats(0, 1)}


@pytest.mark.parametrize("key", SAMPLES)
@given(**CHANGES)
def test_mutated_and_truncated_files(tmp_path_factory, key, edits, kept):
    check(saved(tmp_path_factory.getbasetemp(), mutated(SAMPLES[key], edits, kept)), key)


@pytest.mark.parametrize("key", LAYOUTS)
@settings(max_examples=8)
@given(**CHANGES)
def test_mutated_layouts_and_containers(tmp_path_factory, key, edits, kept):
    check(saved(tmp_path_factory.getbasetemp(), mutated(LAYOUTS[key], edits, kept)), key)


@pytest.mark.parametrize("key", ["native", "windcube", "toa5", "aq500", "zephir"])
@given(cut=st.integers(1, 150))
def test_a_truncated_file_never_gives_a_wrong_speed(tmp_path_factory, key, cut):
    speeds = load(saved(tmp_path_factory.getbasetemp(), SAMPLES[key][:-cut]))["ws"].values
    assert np.array_equal(speeds, np.array([LOW, HIGH])[:, : speeds.shape[1]])
