import json
import pickle

import numpy as np
import pytest
from instrument_files import LOW, PROFILES, WIDE, saved

from windprofile import InputError, inspect, load
from windprofile.data.columns.mapping import Mapping, MappingStore
from windprofile.data.columns.questions import UnansweredError
from windprofile.data.preview import draft
from windprofile.data.reading import read_file


def table(header, *stamps):
    cells = "".join(f",{number}" for number in range(2, header.count(",") + 2))
    return "\n".join([header, *(stamp + cells for stamp in stamps or ["2021-01-01 00:00"]), ""])


@pytest.mark.parametrize(
    ("text", "path", "answer", "flag", "heights"),
    [
        (table("t,WS_05m,WS_5m"), ("columns", "WS_05m", "height"), 0.5, "WS_05m=", [0.5, 5]),
        (table("t,WS_05m,WS_2m"), ("columns", "WS_05m", "height"), 0.5, "WS_05m=", [0.5, 2]),
        (table("t,ws_1_5m"), ("columns", "ws_1_5m", "height"), 1.5, "ws_1_5m=", [1.5]),
        (table("time,ws_2m", "01/02/2021 10:00"), ("date_order",), "dmy", "--date-order", [2]),
        (table("time,WS,T_2m"), ("height",), 7, "--height", [7]),
        (table("time,WS_2m (Bft)"), ("columns", "WS_2m (Bft)", "unit"), "m/s", "=UNIT", [2]),
        (table("time,WS_2m_fpm"), ("columns", "WS_2m_fpm", "unit"), "m/s", "=UNIT", [2]),
        ("time,ws_2m\n,Bft\n2021-01-01,3\n", ("columns", "ws_2m", "unit"), "m/s", "=UNIT", [2]),
        ("In knots\n" + table("time,WS 2 m"), ("columns", "WS 2 m", "unit"), "kt", "=UNIT", [2]),
        (table("time,A_2m_x"), ("columns", "A_2m_x", "quantity"), "ws", "=QUANTITY", [2]),
    ],
)
def test_doubt_is_one_question_whose_answer_lets_the_file_read(
    tmp_path, text, path, answer, flag, heights
):
    file = saved(tmp_path, text)
    with pytest.raises(UnansweredError, match=flag) as asked:
        load(file)
    form = draft(file, "sample")
    assert [q.path for q in pickle.loads(pickle.dumps(asked.value)).questions] == [path]
    assert [q.path for q in form.questions if q.required] == [path]
    dataset = read_file(file, "sample", form.mapping.answered(path, answer))
    assert dataset["ws"].heights.tolist() == heights


@pytest.mark.parametrize(
    ("header", "heights"),
    [
        ("time,WS_05m,WS_10m", [5, 10]),
        ("time,U10,U40,U80", [10, 40, 80]),
        ("time,10m,20m", [10, 20]),
    ],
)
def test_heights_that_are_not_in_doubt(tmp_path, header, heights):
    assert load(saved(tmp_path, table(header)))["ws"].heights.tolist() == heights


def test_numbered_sensors_are_not_heights_and_do_not_share_one(tmp_path):
    with pytest.raises(UnansweredError) as asked:
        load(saved(tmp_path, table("time,WS1,WS2")), height=3)
    assert [question.path[1] for question in asked.value.questions] == ["WS1", "WS2"]


@pytest.mark.parametrize(
    ("stamps", "first"),
    [
        (["02/01/2021 10:00", "13/01/2021 10:00"], "2021-01-02T10:00"),
        (["02/01/2021 10:00", "02/13/2021 10:00"], "2021-02-01T10:00"),
        (["02/01/2021 23:50", "03/01/2021 00:00"], "2021-01-02T23:50"),
        (["02/01/2021 23:50", "02/02/2021 00:00"], "2021-02-01T23:50"),
        (["2021-01-01 24:00"], "2021-01-02T00:00"),
    ],
)
def test_the_whole_column_settles_day_and_month(tmp_path, stamps, first):
    assert load(saved(tmp_path, table("time,ws_2m", *stamps))).time[0] == np.datetime64(first)


def test_monthly_means_and_mixed_orders_are_not_guessed(tmp_path):
    with pytest.raises(UnansweredError, match="--date-order"):
        load(saved(tmp_path, table("time,ws_2m", "01/01/2021", "01/02/2021", "01/03/2021")))
    with pytest.raises(InputError, match=r"day first.*and also the month first"):
        load(saved(tmp_path, table("time,ws_2m", "13/01/2021", "01/14/2021")))


def test_a_named_zone_follows_the_change_of_clocks(tmp_path):
    stamps = [f"2021-10-31 {clock}" for clock in ("01:30", "02:00", "02:30", "02:00", "02:30")]
    dataset = load(saved(tmp_path, table("time,ws_2m", *stamps)), time_zone="europe/rome")
    assert (np.diff(dataset.time) == np.timedelta64(30, "m")).all()
    assert dataset.time[0] == np.datetime64("2021-10-30T23:30")
    assert inspect(dataset)["last_time"] == "2021-10-31T02:30:00+01:00"


def test_two_booms_are_averaged_or_one_is_chosen(tmp_path):
    file = saved(tmp_path, "time,Spd9mN,Spd9mS,Dir9mN,Dir9mS\n2021-01-01,4,6,350,30\n")
    both, south = load(file), load(file, sensors={"ws@9": "Spd9mS"})
    assert (both["ws"].at(9), both["wd"].at(9), south["ws"].at(9)) == pytest.approx((5, 10, 6))


def test_the_offset_moves_the_files_heights_but_not_answered_ones(tmp_path):
    dataset = load(saved(tmp_path, table("time,ws_10m,ustar")), offset=20.5, height=3)
    assert (dataset["ws"].heights, dataset["ustar"].heights) == ([30.5], [3])


def test_a_draft_is_plain_data(tmp_path):
    form = json.loads(draft(saved(tmp_path, PROFILES["windcube"]), "a.sta").model_dump_json())
    speed, spread = form["columns"][2:4]
    assert (speed["quantity"], speed["height"], speed["unit"]) == ("ws", 40, "m/s")
    assert (spread["quantity"], spread["height"], spread["unit"]) == ("sigu", 40, "m/s")
    assert form["rows"][0][:3] == ["2021/03/14 23:30", "25", "3.25"]
    assert (form["answers"]["time_zone"], form["answers"]["stamp"]) == ("+02:00", "end")
    asked = [question["path"] for question in form["questions"]]
    assert asked == [["offset"], ["direction_offset"], ["quality_flags"]]


def test_a_draft_reads_only_the_start_of_a_large_file(tmp_path):
    file = saved(tmp_path, WIDE + WIDE.split("\n", 1)[1] * 12_000 + "1,2,3,4,5,6,7\n" * 50_000)
    assert draft(file, "large").rows[0][1] == str(LOW[0])
    with pytest.raises(InputError, match="more cells"):
        load(file)


def test_a_mapping_is_offered_again_for_the_same_header_only(tmp_path):
    first, second, other = (
        draft(saved(tmp_path, text), "")
        for text in (WIDE, WIDE.replace("3.25", "1"), PROFILES["toa5"])
    )
    store, mapping = MappingStore(tmp_path / "mappings"), first.mapping.answered(["average"], "1h")
    store.put(mapping)
    assert store.get(second.fingerprint) == mapping
    assert store.get(other.fingerprint) is None
    assert store.get("../sample") is None


def test_a_mapping_of_version_1_stays_readable():
    stored = {"kind": "windprofile-mapping", "version": 1, "columns": {"a": {"height": 2.0}}}
    assert json.loads(Mapping.from_json(json.dumps(stored)).to_json()) == stored


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"kind": "windprofile-mapping", "version": 2}', "newer windprofile"),
        ('{"kind": "windprofile-mapping", "vers', "damaged"),
        ("[]", "not a mapping"),
        ('{"kind": "windprofile-mapping", "version": 1, "latitude": 91}', "“91” for “latitude”"),
        ('{"kind": "windprofile-mapping", "version": 1, "time_zone": "../x"}', "Europe/Rome"),
        ('{"kind": "windprofile-mapping", "version": 1, "hight": 1}', "no field “hight”"),
    ],
)
def test_a_bad_mapping_is_named_with_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"mapping m.json.*{cause}"):
        load(saved(tmp_path, WIDE), mapping=saved(tmp_path, text, "m.json"))
