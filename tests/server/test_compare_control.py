"""The Compare control's changes of a view, and the links and files of several uploads."""

from dataclasses import replace
from urllib.parse import urlencode

import pytest
from visitor import log_law_table

import windprofile
from windprofile.pages import downloads
from windprofile.server.exports import key_of
from windprofile.views.frame.view import View
from windprofile.views.registry import PAGES


@pytest.fixture
def browser(serve):
    return serve(hosted=True)


@pytest.fixture
def owner(browser):
    return browser()


@pytest.fixture
def ids(owner):
    """Those of three uploads of one name."""
    return [owner.upload(log_law_table(z0, name="Mast")).json["id"] for z0 in (0.1, 0.2, 0.4)]


def ask(visitor, path, view, *, page="compare", method="POST", **form):
    arguments = {"view": urlencode(view), "page": page}
    return visitor.open(f"/api/{path}", method=method, query_string=arguments, data=form)


def after(view, answer):
    return {key: text for key, text in (view | answer.json["sets"]).items() if text is not None}


def shared_count(home):
    return len(list(home.glob("shared/*")))


def test_a_link_shares_the_uploads_of_its_view_and_no_others(browser, owner, ids, home):
    first, second, third = ids
    view = {
        "data": first,
        "beside.3": second,
        "beside-with.3": f"canopy-height=2&buildings={third}",
        "beside-with.5": "canopy-height=9",
    }
    link = ask(owner, "links", view).json["view"]
    assert set(link) == {"data", "beside.1", "beside-with.1"}
    assert link["beside-with.1"] == "canopy-height=2"
    assert not any(one in str(link) for one in ids)
    assert shared_count(home) == 2
    guest = browser()
    assert guest.download(link["beside.1"]).data == owner.download(second).data
    assert [guest.download(one).status_code for one in ids] == [400] * 3
    assert "Uploaded" not in ask(guest, "compared", link, method="GET").text


@pytest.mark.parametrize(
    ("page", "more"), [("check", {}), ("papers", {}), ("compare", {"group-by": "month"})]
)
def test_a_dataset_that_is_only_carried_along_stays_private(owner, ids, home, page, more):
    view = {"data": ids[0], "beside.1": ids[1], "beside-with.1": "heights=10,40", **more}
    assert set(ask(owner, "links", view, page=page).json["view"]) == {"data", *more}
    assert shared_count(home) == 1


def test_a_deleted_dataset_is_listed_as_missing_and_nothing_is_shared(owner, ids, home):
    view = {"data": ids[0], "beside.2": ids[1], "beside-with.2": "heights=10,40"}
    owner.delete(f"/api/datasets/{ids[1]}")
    assert "Remove it from the view" in ask(owner, "links", view).json["error"]
    assert shared_count(home) == 0
    (entry,) = ask(owner, "compared", view, method="GET").json["beside"]
    assert entry["isMissing"]
    assert entry["removes"] == {"beside.2": None, "beside-with.2": None}


def test_the_python_lines_offer_each_upload_under_the_name_that_they_read(owner, ids):
    view = {"data": ids[0], "beside.2": "rome", "beside.7": ids[1]}
    python = ask(owner, "pages/compare/python", view, method="GET").json
    assert python["needs"] == {"dataset": "Mast.csv", "dataset/beside.2": "Mast-2.csv"}
    assert "example('rome'),\n    windprofile.load('Mast-2.csv')" in python["lines"]
    file = ask(owner, "files/dataset/beside.2", view, method="GET")
    assert "Mast-2.csv" in file.headers["Content-Disposition"]
    assert file.data == owner.download(ids[1]).data


def test_a_dropped_recipe_finds_each_dataset_by_its_content(browser, owner, ids, monkeypatch):
    monkeypatch.setattr(
        downloads, "page_registry", {"": {"path": "/", "content": PAGES["compare"]}}
    )
    link = ask(owner, "links", {"data": "rome", "beside.4": ids[1]}).json["view"]
    recipe = ask(owner, "pages/compare/recipe", link, method="GET").json
    assert owner.post("/api/recipes", json=recipe).json["view"] == {
        "beside.1": ids[1],
        "data": "rome",
    }
    recipe["further"]["beside.1"]["hash"] = "0" * 64
    assert owner.post("/api/recipes", json=recipe).json["view"]["differing"] == "beside.1"
    owner.delete(f"/api/datasets/{ids[1]}")
    assert (
        "“Mast”, are not on this server"
        in browser().post("/api/recipes", json=recipe).json["error"]
    )


def test_the_jobs_of_a_second_visitor_describe_the_groups(browser, owner, ids):
    view = {"data": ids[0], "beside.1": ids[2], "models": "log"}
    link = ask(owner, "links", view).json["view"]
    guest = browser()
    about = ask(guest, "exhibits/compare-group-table", link, method="GET").json
    assert "Mast (2)" in about["caption"]
    assert "Mast (2)" in ask(guest, "files/methods", link, method="GET").text
    alone = ask(guest, "exhibits/compare-group-table", {"data": link["data"]}, method="GET")
    assert "needs groups" in alone.json["error"]


def test_an_export_is_made_anew_when_another_datasets_credit_changes():
    rome = windprofile.example("rome")
    views = [
        View(rome, {"beside.1": "x"}, others={"x": replace(rome, credit=credit)})
        for credit in ("Own", "Own", "Another’s")
    ]
    first, same, other = map(key_of, views)
    assert first == same != other


def test_a_dataset_goes_beside_with_what_the_user_set_for_it_alone(owner, ids):
    earlier = {
        "canopy-height": "2",
        "sector": "0:90",
        "heights": "10,40",
        "min-speed": "3",
        "buildings": ids[2],
        "pin.a": "all",
        "suggested": "compare",
        "own": "canopy-height,min-speed",
    }
    view = {"data": ids[0], "group-by": "month"}
    added = after(
        view, ask(owner, "compared/datasets", view, id=ids[1], earlier=urlencode(earlier))
    )
    assert added == {
        "data": ids[0],
        "beside.1": ids[1],
        "beside-with.1": "canopy-height=2&sector=0:90",
    }
    groups = ask(owner, "compared", added, method="GET").json["offered"]
    assert [item["value"] for item in groups[0]["items"]] == [ids[2]]
    assert "already" in ask(owner, "compared/datasets", added, id=ids[0]).json["error"]


def test_two_datasets_change_places_and_each_keeps_its_own_settings(owner, ids):
    view = {
        "data": ids[0],
        "sector": "0:90",
        "min-speed": "1",
        "beside.1": ids[1],
        "beside-with.1": "canopy-height=2",
        "beside.2": ids[2],
        "beside-with.2": "heights=10,40",
    }
    swapped = after(view, ask(owner, "compared/swaps", view, number="1"))
    assert (swapped["data"], swapped["canopy-height"], swapped["min-speed"]) == (ids[1], "2", "1")
    assert (swapped["beside.1"], swapped["beside-with.1"]) == (ids[0], "sector=0:90")
    assert "sector" not in swapped
    back = after(swapped, ask(owner, "compared/swaps", swapped, number="1"))
    assert view.items() <= back.items()
    assert "canopy-height" not in back


def test_a_pin_holds_the_whole_selection_and_is_never_overwritten(owner):
    view = {"data": "rome", "zeta": "0:1", "suggested": "compare", "models": "log", "hours": "x"}
    name = "a.b, <b>&= 東"
    pinned = after(view, ask(owner, "compared/pins", view, name=f" {name} "))
    assert pinned == view | {f"pin.{name}": "zeta=0:1"}
    assert "pinned already" in ask(owner, "compared/pins", pinned, name=name).json["error"]
    assert "a name of 1 to 40" in ask(owner, "compared/pins", view, name=" ").json["error"]
    assert after({}, ask(owner, "compared/pins", {}, name="x")) == {"pin.x": "all"}


def test_a_ninth_group_is_refused(owner):
    view = {"data": "rome", "beside.1": "polar"} | {f"pin.{name}": "all" for name in "abcde"}
    eight = after(view, ask(owner, "compared/pins", view, name="f"))
    assert "At most 8" in ask(owner, "compared/pins", eight, name="g").json["error"]
    assert "At most 8" in ask(owner, "compared/datasets", eight, id="city").json["error"]
