import csv
import re

import numpy as np
import pytest
from click.testing import CliRunner
from instrument_files import PROFILES, WIDE, saved

from windprofile import load
from windprofile.cli import windprofile


def convert(*arguments):
    return CliRunner().invoke(
        windprofile, ["convert", *map(str, arguments)], catch_exceptions=False
    )


@pytest.mark.parametrize("key", PROFILES)
def test_the_native_table_keeps_values_times_and_stamps(tmp_path, key):
    path, output = saved(tmp_path, PROFILES[key]), tmp_path / "out.csv"
    assert convert(path, "-o", output).exit_code == 0
    before, after = load(path), load(output)
    assert after.content_hash == before.content_hash
    assert (after.format, after.stamp, after.interval) == ("native", before.stamp, 600)
    assert (after.warnings, after.report["questions"]) == ((), [])


def test_every_digit_survives(tmp_path):
    path = saved(tmp_path, WIDE.replace("m/s", "knots"))
    printed = saved(tmp_path, convert(path).stdout_bytes, "printed")
    assert np.array_equal(load(printed)["ws"].values, load(path)["ws"].values)


def test_a_name_never_becomes_a_formula(tmp_path):
    name = "=a,=1+1;@b, -c,'d"
    text = convert(saved(tmp_path, WIDE, name)).stdout
    for separator in ",;":
        cells = next(csv.reader(text.splitlines(), delimiter=separator))
        assert not any(re.match(r"\s*[-=+@]", cell) for cell in cells)
    assert load(saved(tmp_path, text)).name == name


def test_the_input_is_never_overwritten(tmp_path):
    path = saved(tmp_path, WIDE)
    assert convert(path, "-o", path).exit_code == 1
    assert path.read_bytes() == WIDE.encode()
    assert "Cannot write" in convert(path, "-o", tmp_path / "absent" / "out.csv").stderr
