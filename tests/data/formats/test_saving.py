"""One table, saved in all the ways that people do, must read the same."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from instrument_files import HIGH, LONG, LOW, PROFILES, TIMES, WD, WIDE, excel, saved

from windprofile import InputError, load


def _dates(spelling):
    def written(match):
        time = pd.Timestamp(match[0])
        return spelling(time) if callable(spelling) else time.strftime(spelling)

    return lambda text: re.sub(r"2021-\S+ [\d:]+", written, text)


def _under_header(line):
    return lambda text: text.replace("\n", f"\n{line}\n", 1)


def _unit_row(text):
    header, rows = text.split("\n", 1)
    parts = [re.fullmatch(r"(.*?)(?: \((.*)\))?", name).groups("") for name in header.split(",")]
    return "".join(",".join(row) + "\n" for row in zip(*parts, strict=True)) + rows


def _in_unit(unit, per_metre_per_second):
    def change(text):
        table = pd.read_csv(io.StringIO(text))
        table[table.filter(like="m/s").columns] *= per_metre_per_second
        return table.to_csv(index=False).replace("m/s", unit)

    return change


def _missing(code):
    def change(text):
        width = text.split("\n")[0].count(",")
        cells = ["40", *[code] * (width - 1)] if "height" in text else [code] * width
        return text + ",".join(["2021-03-15 00:30:00", *cells]) + "\n"

    return change


CONTENT = {
    "upper case": str.upper,
    "lower case": str.lower,
    "title rows": lambda text: "Wind speed at Hill Farm\nExported 2021-04-01,by,us\n\n" + text,
    "unit row": _unit_row,
    "empty rows": lambda text: text.replace("\n", "\n\n,,,\n"),
    "total row": lambda text: text + "Mean,4.96,20.5,7.5\n",
    "split date": lambda t: re.sub(
        r"(?m)^(\S+) (?=\d\d:)", r"\1,", re.sub(r"^\w+", "Date,Time", t)
    ),
    "reversed": lambda text: "\n".join([text.split("\n")[0], *text.split("\n")[:0:-1]]),
    "mph": _in_unit("mph", 3600 / 1609.344),
    "knots": _in_unit("kt", 3600 / 1852),
    "km/h": _in_unit("km h⁻¹", 3.6),
    **{
        f"missing {c}": _missing(c)
        for c in ("", "NaN", "NAN", "#N/A", "-9999", "9999", "-99", "--")
    },
    **{
        spelling: _dates(spelling)
        for spelling in (
            *("%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d.%m.%y %H:%M:%S", "%Y/%m/%d %H:%M"),
            *("%d-%b-%Y %H:%M", "%B %d %Y %H:%M", "%Y%m%d%H%M", "%Y%m%dT%H%M%SZ", "%c"),
            *("%Y-%m-%dT%H:%M:%S.000000000+00:00", "%H:%M %d/%m/%Y", "%d.%m.%Y %H.%M", "%Y-%j %R"),
        )
    },
    "spreadsheet days": _dates(lambda t: f"{t.timestamp() / 86400 + 25569:.6f}"),
    "Unix seconds": _dates(lambda t: f"{t.timestamp():.0f}"),
}
TEXT = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in (
            "utf-8-sig",
            "utf-16",
            "utf-16-be",
            "utf-32",
            "cp1252",
            "cp850",
            "mac-roman",
            "gbk",
        )
    },
    **{
        f"separator {s!r}": lambda text, s=s: text.replace(",", s)
        for s in (";", "\t", "|", ", ", "    ")
    },
    "decimal comma": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal comma": lambda text: re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', text),
    "all quoted": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "trailing separators": lambda text: text.replace("\n", ",,\n"),
    "separator line": lambda text: "sep=,\n" + text,
    "remarks": _under_header("# calibrated in May"),
}


def assert_is_the_sample(dataset):
    assert dataset["ws"].heights.tolist() == [40, 80]
    assert dataset["ws"].values[:, :6] == pytest.approx(np.array([LOW, HIGH]), rel=1e-12)
    assert dataset["wd"].at(80)[:6].tolist() == WD
    assert dataset.time[:6].tolist() == TIMES
    assert np.isnan(dataset["ws"].values[:, 6:]).all()


@pytest.mark.parametrize("way", CONTENT | TEXT)
@pytest.mark.parametrize("clean", [WIDE, LONG.replace(",\n", ",NaN\n")], ids=["wide", "long"])
def test_text_tables(tmp_path, clean, way):
    assert_is_the_sample(load(saved(tmp_path, (CONTENT | TEXT)[way](clean))))


@pytest.mark.parametrize("way", CONTENT)
def test_excel(tmp_path, way):
    rows = [line.split(",") for line in CONTENT[way](WIDE).split("\n")]
    typed = [[float(c) if re.fullmatch(r"-?\d+\.?\d*", c) else c for c in row] for row in rows]
    sheet = pd.DataFrame([row + [""] * (8 - len(row)) for row in typed])
    assert_is_the_sample(load(saved(tmp_path, excel(sheet, header=False))))


@pytest.mark.parametrize("key", PROFILES)
@pytest.mark.parametrize("way", ["upper case", "lower case", "utf-16", "cp1252", "CRLF"])
def test_vendors_files(tmp_path, key, way):
    dataset = load(saved(tmp_path, (CONTENT | TEXT)[way](PROFILES[key])))
    assert dataset["ws"].values.tolist() == [LOW, HIGH]


@pytest.mark.parametrize("cut", [",1.5", ",1.50,2.5"])
def test_a_cut_last_line_is_left_out_with_a_warning(tmp_path, cut):
    rows = "".join(f"2021-01-01 0{hour}:00,1.50,2.50\n" for hour in range(4))
    dataset = load(saved(tmp_path, f"time,ws_1m,ws_2m\n{rows}2021-01-01 04:00{cut}"))
    assert len(dataset) == 4
    assert any("cut short" in warning for warning in dataset.warnings)


def test_all_that_is_dropped_is_reported(tmp_path):
    text = (
        "time,ws_10m\n2021-01-01 00:00,-9999\n2021-01-01 00:10,80\n2021-01-01 00:20,ice\n"
        "2021-01-01 00:30,4\n2021-01-01 00:30,5\n,6\n"
    )
    dataset = load(saved(tmp_path, text))
    assert dataset["ws"].at(10) == pytest.approx([np.nan, np.nan, np.nan, 4], nan_ok=True)
    dropped = dataset.report["files"][0]["dropped"]
    assert [(entry["column"], entry["count"]) for entry in dropped] == [(None, 1)] * 2 + [
        ("ws_10m", 1)
    ] * 3
    causes = ("usable time", "repeated time", "“ice”", "missing-value code", "outside 0 to 75")
    assert all(cause in entry["reason"] for cause, entry in zip(causes, dropped, strict=True))


@pytest.mark.parametrize(
    ("text", "speeds"),
    [
        ("z (mm),U (m/s)\n500,3\n2000,3.5\n2000,4.5\n", [[3], [4]]),
        ("Table 2\nz [m]  U(z) [m/s]  u_rms\n0.5  3  0.3\n2  4  0.2", [[3], [4]]),
        ("| Height | Speed |\n|---|---|\n| 0.5 m | 3 ± 0.1 |\n| 2 m | 4 ± 0.2 |\n", [[3], [4]]),
        ("z (m)\t0,5\t2\nU (m/s)\t3\t4\n", [[3], [4]]),
        ("Height (m),Neutral (m/s),Stable (m/s)\n0.5,3,1\n2,4,2\n", [[3, 1], [4, 2]]),
        ("height,u_day,u_night\n0.5,3,1\n2,4,2\n", [[3, 1], [4, 2]]),
        ("case,z,U\nday,0.5,3\nday,2,4\nnight,2,2\nnight,0.5,1\n", [[3, 1], [4, 2]]),
    ],
)
def test_mean_profiles(tmp_path, text, speeds):
    dataset = load(saved(tmp_path, text))
    assert dataset.time is None
    assert dataset["ws"].heights.tolist() == [0.5, 2]
    assert dataset["ws"].values.tolist() == speeds


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time,ws_2m\n20210203,0010,1\n",
        "#YY MM DD hh mm ws_2m\n2021 02 03 00 10 1\n",
        "year,month,day,hour,minute,ws_2m\n2021,2,3,0,10,1\n",
        "Time (UTC+2),ws_2m\n2021-02-03 02:10,1\n",
        "date,time,ws_2m\n44230,00:10,1\n",
        "time,ws_2m\n202102030010,1\n```\n",
        ",ws_2m\n2021-02-03 00:10,1\n",
    ],
)
def test_times_in_parts_or_without_a_name(tmp_path, text):
    assert load(saved(tmp_path, text)).time[0] == np.datetime64("2021-02-03T00:10")


def test_a_first_stamp_that_ends_in_z_heads_no_row_of_heights(tmp_path):
    file = saved(tmp_path, "time,speed\n2021-02-03 00:10:00Z,4\n2021-02-03 00:20:00Z,5\n")
    assert load(file, height=2)["ws"].at(2).tolist() == [4, 5]


def test_files_pasted_together_must_keep_their_header(tmp_path):
    assert_is_the_sample(load(saved(tmp_path, WIDE + WIDE)))
    with pytest.raises(InputError, match="second header"):
        load(saved(tmp_path, WIDE + WIDE.replace("80 m", "90 m")))


def test_units_are_converted(tmp_path):
    text = "Year,DOY,Hour,WS 100 ft (mph),T_2m (°F),T_9m,H_3m [W m⁻²],p (kPa)\n"
    text += "2021,32,1.5,10,68,300,120.6,101\n"
    dataset = load(saved(tmp_path, text))
    assert dataset.time[0] == np.datetime64("2021-02-01T01:30")
    assert dataset["ws"].at(30.48) == pytest.approx([4.4704])
    assert dataset["T"].values[:, 0] == pytest.approx([20, 26.85])
    assert dataset["wt"].at(3) == pytest.approx([120.6 / 1005 / (101_000 / 287.05 / 293.15)])
