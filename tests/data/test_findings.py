"""Reading decides by a finding's class, whatever words its sentence or a column's name holds."""

import pytest
from instrument_files import saved

from windprofile import InputError, load
from windprofile.data.findings import drops
from windprofile.data.findings.notes import RowsDropped, ValuesDropped
from windprofile.data.import_log import Log

TIMES = ["2021-03-14 10:00", "2021-03-14 10:10", "2021-03-14 10:20"]


def table(header, *rows):
    return "\n".join([header, *(f"{t},{row}" for t, row in zip(TIMES, rows, strict=True)), ""])


def test_values_dropped_for_one_cause_make_one_finding():
    log = Log()
    log.values("a", 2, drops.MissingValueCode())
    log.values("b", 3, drops.MissingValueCode())
    log.values("b", 0, drops.BadQualityFlag())
    log.rows(1, drops.NoTime())
    assert log.findings() == [
        RowsDropped(1, drops.NoTime()),
        ValuesDropped(("a", "b"), 5, drops.MissingValueCode()),
    ]


def test_the_report_holds_a_cause_as_plain_text(tmp_path):
    dataset = load(saved(tmp_path, table("time,ws_10m", "5", "-9999", "6")))
    assert dataset.report["files"][0]["dropped"] == [
        {"column": "ws_10m", "count": 1, "reason": "with a missing-value code"}
    ]


def test_a_lost_column_is_doubted_however_its_cause_is_worded(tmp_path, monkeypatch):
    monkeypatch.setattr(drops.NoNumber, "__str__", lambda _: "ohne Zahl")
    dataset = load(saved(tmp_path, table("time,ws_10m,ws_20m", "5,a1", "6,b2", "7,c3")))
    assert dataset.doubts == ["All of “ws_20m” is lost, as values ohne Zahl."]


@pytest.mark.parametrize("name", ["qc", "flag"])
def test_a_quantity_lost_to_a_condition_is_doubted_whatever_the_columns_name(tmp_path, name):
    path = saved(tmp_path, table(f"time,ws_10m,ustar_10m,{name}", *["5,0.4,0"] * 3))
    dataset = load(path, columns={"ustar_10m": {"only_where": (name, 1)}})
    assert dataset.doubts == [f"All of “ustar_10m” is lost, as values where “{name}” is not 1."]


def test_the_error_for_an_empty_file_quotes_the_losses_and_no_other_warning(tmp_path):
    path = saved(tmp_path, table("time,ws_10m,left out", *["-9999,1"] * 3))
    with pytest.raises(InputError, match="3 values with a missing-value code") as caught:
        load(path)
    assert "names are not known" not in str(caught.value)
