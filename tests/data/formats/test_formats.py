import gzip
import io
import zipfile

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from instrument_files import (
    FLUXES,
    HIGH,
    LONG,
    LOW,
    PROFILES,
    WD,
    WIDE,
    binaries,
    excel,
    netcdf,
    saved,
)

from windprofile import InputError, inspect, load
from windprofile.data.columns.questions import UnansweredError

SAMPLES = PROFILES | binaries()


@pytest.mark.parametrize("key", SAMPLES)
def test_each_format_is_known_by_content_and_gives_the_same_wind(tmp_path, key):
    dataset = load(saved(tmp_path, SAMPLES[key]))
    summary = inspect(dataset)
    assert dataset.format == key.split(",")[0]
    assert dataset["ws"].heights.tolist() == [40, 80]
    assert dataset["ws"].values.tolist() == [LOW, HIGH]
    assert dataset["wd"].at(80).tolist() == WD
    assert summary["first_time"][:19] == "2021-03-14T23:30:00"
    assert summary["last_time"][:19] == "2021-03-15T00:20:00"
    assert dataset.interval == 600


@pytest.mark.parametrize(
    ("key", "utc", "offset", "stamp", "latitude"),
    [
        ("windcube", "2021-03-14T21:30", "+02:00", "end", -33.5),
        ("zephir", "2021-03-15T03:00", "-03:30", "start", None),
        ("nrg", "2021-03-15T04:30", "-05:00", "start", 44.5),
        ("windographer", "2021-03-14T23:30", "Z", "end", -12.5),
    ],
)
def test_headers_give_the_clock_and_the_site(tmp_path, key, utc, offset, stamp, latitude):
    dataset = load(saved(tmp_path, PROFILES[key]))
    assert dataset.time[0] == np.datetime64(utc)
    assert inspect(dataset)["first_time"] == f"2021-03-14T23:30:00{offset}"
    assert (dataset.stamp, dataset.latitude) == (stamp, latitude)


@pytest.mark.parametrize("key", FLUXES)
def test_flux_files_ask_for_their_height_and_their_flags_are_optional(tmp_path, key):
    path = saved(tmp_path, FLUXES[key])
    with pytest.raises(UnansweredError, match="--height") as asked:
        load(path)
    assert [question.path for question in asked.value.questions] == [("height",)]
    plain, flagged = load(path, height=3), load(path, height=3, quality_flags=True)
    assert plain["ustar"].at(3).tolist() == [0.4, 0.5]
    assert plain["ws"].at(3).tolist() == [3.5, 4.5]
    # 100.5 W/m² / (1.25 kg/m³ × 1005 J/(kg K))
    assert plain["wt"].at(3) == pytest.approx([0.08, np.nan], rel=1e-4, nan_ok=True)
    assert flagged["ustar"].at(3) == pytest.approx([0.4, np.nan], nan_ok=True)
    states = [dataset.report["files"][0]["quality_flags"] for dataset in (plain, flagged)]
    assert states == ["not applied", "applied"]


def test_a_lidars_flags_act_on_their_own_height(tmp_path):
    text = PROFILES["windcube"]
    for old, new in (("309", "79"), ("409", "80"), ("509", "100"), ("109", "95"), ("209", "95")):
        text = text.replace(f"\t{old}\t", f"\t{new}\t")
    dataset = load(saved(tmp_path, text), quality_flags=True)
    assert dataset["ws"].at(40).tolist() == LOW
    assert np.isnan(dataset["ws"].at(80)).tolist() == [True, False, False, True, False, False]


def test_a_table_may_be_packed_or_on_a_later_sheet(tmp_path):
    book, archive = io.BytesIO(), io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        pd.DataFrame({"About": ["a mast"]}).to_excel(writer, sheet_name="Notes", index=False)
        pd.read_csv(io.StringIO(LONG)).to_excel(writer, sheet_name="Wind", startrow=3, startcol=2)
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr("mast.csv", WIDE)
    for content in (book.getvalue(), archive.getvalue(), gzip.compress(WIDE.encode())):
        assert load(saved(tmp_path, content))["ws"].values.tolist() == [LOW, HIGH]


def test_netcdf_with_heights_in_names_gives_speed_and_ustar_from_their_parts(tmp_path):
    given = {"u_1_5m": 3, "v_1_5m": -4, "u_w_1_5m": -0.15, "v_w_1_5m": 0.2, "u_u_1_5m": 9}
    variables = {n: ("time", [float(v)], {"short_name": "x.1.5m"}) for n, v in given.items()}
    time = ("time", [150.0], {"units": "seconds since 1999-10-20 00:00:00 00:00"})
    dataset = load(saved(tmp_path, bytes(xr.Dataset(variables, {"time": time}).to_netcdf())))
    found = [dataset[quantity].at(1.5)[0] for quantity in ("ws", "wd", "ustar")]
    assert found == pytest.approx([5, 323.1301, 0.5])


@pytest.mark.parametrize("kind", ["link", "storage", "virtual"])
def test_hdf5_cannot_open_another_file(tmp_path, kind):
    other, path = saved(tmp_path, netcdf("h5netcdf"), "other"), saved(tmp_path, netcdf("h5netcdf"))
    with h5py.File(path, "a") as file:
        if kind == "link":
            file["ws_10m"] = h5py.ExternalLink(str(other), "F")
        elif kind == "storage":
            file.create_dataset("ws_10m", (6,), "u1", external=[(str(other), 0, 6)])
        else:
            layout = h5py.VirtualLayout((6, 2), "f4")
            layout[:] = h5py.VirtualSource(str(other), "F", (6, 2))
            file.create_virtual_dataset("ws_10m", layout)
    with pytest.raises(InputError, match="refers to other files"):
        load(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \n\n", "empty"),
        (bytes(range(256)) * 9, "binary"),
        ("Dear colleague,\nhere is the file.\n", "no format that is known"),
        ("time,ws_10m,ws_20m\n", "no rows"),
        ("time,price,volume\n2021-01-01,3,4\n", "No column is recognised"),
        ("time,ws_10m_max,ws_20m_std\n2021-01-01,3,4\n", "No column is recognised"),
        ("time,ws_10m,ws_20m\n2021-01-01,3,5,4,5\n", "line 2 has more cells"),
        ("time,ws_10m\n2021-01-01,-9999\n", "no usable value"),
        ("time,ws_10m,ws_10m\n2021-01-01,3,4\n", "same quantity at the same height"),
        ("FORMAT-1.1\n2020\nBLS900\nCrosswind # crosswind # m/s # S # 1 # *\n", "scintillometer"),
        (PROFILES["aq500"][:90], "cut short"),
        *((content[: len(content) // 2], "truncated") for content in binaries().values()),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"Cannot read bad.csv.*{cause}"):
        load(saved(tmp_path, content, "bad.csv"))


@pytest.mark.parametrize("key", SAMPLES)
@pytest.mark.parametrize(("limit", "value"), [("UPLOAD_MB", 1e-4), ("RECORDS", 5), ("HEIGHTS", 1)])
def test_limits_hold_for_every_format(tmp_path, monkeypatch, key, limit, value):
    monkeypatch.setenv(f"WINDPROFILE_MAX_{limit}", str(value))
    with pytest.raises(InputError, match=f"over the limit.*WINDPROFILE_MAX_{limit}"):
        load(saved(tmp_path, SAMPLES[key]))


def test_the_unpacked_size_is_limited_too(tmp_path, monkeypatch):
    monkeypatch.setenv("WINDPROFILE_MAX_UPLOAD_MB", "0.1")
    zeros = xr.Dataset({"ws_10m": ("time", np.zeros(10**5))})
    packed = [
        gzip.compress(b"0" * 10**6),
        excel(pd.DataFrame({"ws_10m": [1]}), startrow=50_000, startcol=900),
        zeros.to_pandas().to_parquet(index=False),
        bytes(zeros.to_netcdf(engine="h5netcdf", encoding={"ws_10m": {"zlib": True}})),
    ]
    for content in packed:
        with pytest.raises(InputError, match=r"unpacked, it is over the limit of 0\.1 MB"):
            load(saved(tmp_path, content))
