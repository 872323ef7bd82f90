import gc
import weakref
from dataclasses import dataclass, replace

import numpy as np
import pytest
from made_up import dataset

from windprofile.analysis.keeping import Recent, kept_with_dataset, key_of
from windprofile.analysis.selection.options import Selection


@dataclass
class Holder:
    values: np.ndarray


def key(*arguments, function=np.testing.assert_equal, **keywords):
    return key_of(function, arguments, keywords)


def test_a_key_follows_the_content_of_every_argument():
    long, other = np.zeros(3000), np.zeros(3000)
    other[1500] = 1
    assert repr(long) == repr(other)
    keys = [
        key(Holder(long)),
        key(Holder(other)),
        key(Holder(long), function=np.testing.assert_allclose),
        key(Selection(min_speed=3)),
        key(Selection(min_speed=4)),
        key(Selection(min_speed=3), side="stable"),
        key(dataset([10, 20], [1, 2])),
        key(dataset([10, 20], [1, 3])),
    ]
    assert len(set(keys)) == len(keys)
    assert key(Holder(long.copy())) == keys[0]
    assert key(Selection.checked({"min-speed": "3.0"})) == keys[3]


@pytest.mark.parametrize("value", [object(), lambda: 1])
def test_an_argument_without_known_content_is_refused(value):
    with pytest.raises(TypeError, match="no cache_key"):
        key(value)


def test_what_is_kept_with_a_dataset_ends_with_it():
    @kept_with_dataset
    def worked_out(data, number):
        return Holder(np.array([number]))

    data = dataset([10, 20], [1, 2])
    assert worked_out(data, 1) is worked_out(data, 1)
    assert worked_out(data, 2) is not worked_out(data, 1)
    assert worked_out(replace(data), 1) is not worked_out(data, 1)
    result = weakref.ref(worked_out(data, 1))
    del data
    gc.collect()
    assert result() is None


def test_the_least_recently_used_goes_first_and_the_last_always_stays():
    shelf = Recent(5, len)
    shelf.set("a", "xx")
    shelf.set("b", "xx")
    shelf.get("a")
    shelf.set("c", "xx")
    assert [shelf.get(name) for name in "abc"] == ["xx", None, "xx"]
    shelf.set("d", "x" * 9)
    assert [name for name in "abcd" if shelf.get(name)] == ["d"]
