import json

import numpy as np
import pytest
from instrument_files import PROFILES, saved

from windprofile import InputError, inspect, load
from windprofile.server.store import Store, read_stored


@pytest.fixture
def dataset(tmp_path):
    return load(saved(tmp_path, PROFILES["windcube"]))


@pytest.fixture
def path(tmp_path, dataset):
    store = Store(tmp_path / "store")
    return store.path(store.add(dataset))


def rewrite_header(path, change):
    with np.load(path) as file:
        arrays = dict(file)
    header = change(json.loads(arrays["header"].tobytes()))
    np.savez(path, **arrays | {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)})


def test_the_clock_and_the_report_are_stored(dataset, path):
    assert inspect(read_stored(path)) == inspect(dataset)
    assert read_stored(path).utc_offsets == (120, 120)


def test_the_clock_and_the_report_are_optional(dataset, path):
    optional = ("stamp", "interval", "utc_offsets", "campaign", "report")
    rewrite_header(path, lambda header: {k: v for k, v in header.items() if k not in optional})
    stored = read_stored(path)
    assert (stored.content_hash, stored.report) == (dataset.content_hash, None)


def test_a_newer_or_damaged_file_says_so(path):
    rewrite_header(path, lambda header: header | {"version": 3})
    with pytest.raises(InputError, match="newer"):
        read_stored(path)
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(InputError, match="damaged"):
        read_stored(path)


def test_a_changed_byte_is_either_harmless_or_called_damage(dataset, path):
    content, store = path.read_bytes(), Store(path.parent)
    directory, outcomes = content.index(b"PK\1\2"), set()
    for place in (*range(0, directory, directory // 40), *range(directory, len(content), 3)):
        path.write_bytes(content[:place] + bytes([content[place] ^ 0xFF]) + content[place + 1 :])
        assert (list(store.names()), store.campaigns()) == ([path.stem], {})
        try:
            outcomes.add(read_stored(path).content_hash)
        except InputError as error:
            outcomes.add("damaged" in str(error))
    assert outcomes == {dataset.content_hash, True}
