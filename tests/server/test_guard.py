"""Limits, other sites, headers and failures."""

import gzip
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from visitor import log_law_table

from windprofile import InputError
from windprofile.server.services import services
from windprofile.server.settings import Settings
from windprofile.server.store import Store
from windprofile.views.frame.slow import Slow, Work

TABLE = log_law_table()
either_mode = pytest.mark.parametrize("hosted", [False, True])


def test_the_size_is_limited_packed_and_unpacked(serve, home):
    browser, large = serve(hosted=True, max_upload_mb=0.01)(), TABLE + TABLE[-37:] * 1000
    for content, status in ((large, 413), (gzip.compress(large), 400)):
        response = browser.upload(content)
        assert (response.status_code, "limit of 0.01 MB" in response.text) == (status, True)
    assert [path for path in home.rglob("*") if path.is_file()] == []


def test_the_number_is_limited_for_each_visitor(serve):
    browser = serve(hosted=True, max_uploads=2)
    owner = browser()
    keys = [owner.upload(log_law_table(z0)).json["id"] for z0 in (0.2, 0.3)]
    assert "keeps 2 uploads" in owner.upload(TABLE).json["error"]
    assert browser().upload(TABLE).status_code == 200
    owner.delete(f"/api/datasets/{keys[0]}")
    assert owner.upload(TABLE).status_code == 200


@pytest.mark.parametrize(
    ("setting", "seconds", "ask"),
    [
        ("uploads_per_hour", 3600, lambda browser: browser.upload(TABLE)),
        ("downloads_per_minute", 60, lambda browser: browser.download("rome")),
        ("updates_per_minute", 60, lambda browser: browser.post("/")),
    ],
)
def test_rates_are_limited_for_each_hosted_visitor(serve, clock, setting, seconds, ask):
    browser = serve(hosted=True, **{setting: 2})
    eager, at_home = browser(), serve(**{setting: 2})()
    assert [ask(eager).status_code for _ in range(3)] == [200, 200, 429]
    assert [ask(at_home).status_code for _ in range(3)] == [200, 200, 200]
    assert ask(browser()).status_code == 200
    clock[0] += seconds
    assert ask(eager).status_code == 200


def test_dropping_the_cookie_meets_the_limit_of_the_address(serve, clock):
    browser = serve(hosted=True, updates_per_minute=5)
    with ThreadPoolExecutor(8) as threads:
        answers = list(threads.map(lambda _: browser().post("/").status_code, range(250)))
    assert (answers.count(200), answers.count(429)) == (5 * 40, 50)


def test_the_work_of_a_link_is_limited(serve):
    browser = serve(hosted=True)()
    view = {"view": "draws=100000&correlation=spearman"}
    for path in ("exhibits/shuffled", "exhibits/shuffled.csv"):
        assert "allows 30 s" in browser.get(f"/api/{path}", query_string=view).json["error"]
    assert browser.get("/api/exhibits/shuffled?view=draws%3D20").status_code == 200


def test_the_memory_of_a_result_is_limited(serve):
    def needs(megabytes, **settings):
        with serve(**settings)().application.app_context():
            view = services().view({"data": "rome"})
            work = Work(partial(lambda progress: "done"), seconds=0, megabytes=megabytes)
            return Slow(lambda view: work)(view)

    assert needs(999, hosted=True) == needs(5000) == "done"
    with pytest.raises(
        InputError, match="about 5,000 MB of memory, and this server allows 1,000 MB"
    ):
        needs(5000, hosted=True)


@pytest.mark.parametrize(
    ("proxies", "hosts", "schemes"),
    [
        (1, "wind.example", "https"),
        (2, "wind.example", "https"),
        (3, "wind.example", "https"),
        (2, "wind.example, inner", "https, http"),
        (2, "forged, wind.example, inner", "https"),
        (1, "forged, wind.example", "http, https"),
    ],
)
def test_proxies_may_add_to_the_host_and_scheme_or_pass_them_on(serve, proxies, hosts, schemes):
    browser = serve(hosted=True, proxies=proxies, allowed_hosts="wind.example")()
    browser.delete_cookie("windprofile-visitor")
    headers = {"X-Forwarded-Host": hosts, "X-Forwarded-Proto": schemes}
    answer = browser.get("/", headers=headers | {"Origin": "https://wind.example"})
    assert (answer.status_code, "Secure" in answer.headers["Set-Cookie"]) == (200, True)


@either_mode
def test_uploads_can_be_turned_off(serve, home, hosted):
    browser = serve(hosted=hosted, uploads=False)()
    assert "turned off" in browser.upload(TABLE).json["error"]
    assert (home.exists(), browser.download("rome").status_code) == (False, 200)


def test_the_cookie_is_hidden_from_scripts_and_the_disk_and_is_needed(serve, home):
    browser = serve(hosted=True)()
    cookie = browser.get_cookie("windprofile-visitor")
    assert (cookie.http_only, cookie.same_site) == (True, "Lax")
    assert browser.upload(TABLE).status_code == 200
    assert cookie.value[:20] not in str(list(home.rglob("*")))
    browser.set_cookie("windprofile-visitor", "../..")
    assert "cookie" in browser.upload(TABLE).json["error"]
    assert "Secure" in browser.get("https://localhost/").headers["Set-Cookie"]


@either_mode
@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:9999"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "no-cors"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Mode": "navigate"},
    ],
)
def test_another_site_cannot_upload_read_or_delete(serve, hosted, headers):
    browser = serve(hosted=hosted)()
    key = browser.upload(TABLE, headers={"Origin": "http://localhost"}).json["id"]
    answers = [
        browser.upload(log_law_table(0.5), headers=headers),
        browser.download(key, headers=headers),
        browser.delete(f"/api/datasets/{key}", headers=headers),
        browser.post("/", headers=headers),
    ]
    assert [answer.status_code for answer in answers] == [403] * 4
    assert list(browser.listed()) == [key]


@either_mode
def test_another_site_can_link_to_a_page_but_not_post_a_form(serve, hosted):
    browser = serve(hosted=hosted)()
    visit = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}
    assert browser.get("/", headers=visit).status_code == 200
    del browser.environ_base["HTTP_X_REQUESTED_WITH"]
    assert browser.upload(TABLE).status_code == 403


@either_mode
def test_only_known_host_names_are_answered(serve, hosted):
    browser = serve(hosted=hosted, allowed_hosts="Wind.example")()
    known = ("localhost:8050", "127.0.0.1", "[::1]:8050", "wind.example")
    unknown = ("other.example", "localhost.other.example", "127.0.0.1.other.example", "[")
    statuses = [browser.get("/", headers={"Host": host}).status_code for host in known + unknown]
    assert statuses == [200] * 4 + [400] * 4


@either_mode
def test_every_answer_has_the_security_headers(serve, hosted):
    browser = serve(hosted=hosted)()
    for path in ("/", "/api/health", "/missing"):
        headers = browser.get(path).headers
        policy = dict(part.split(" ", 1) for part in headers["Content-Security-Policy"].split("; "))
        assert (policy["script-src"].strip(), policy["frame-ancestors"]) == ("'self'", "'none'")
        assert headers["X-Content-Type-Options"] == "nosniff"
        assert headers["Cross-Origin-Resource-Policy"] == "same-origin"
        assert "Access-Control-Allow-Origin" not in headers
    assert browser.download("rome").headers["Cache-Control"] == "no-store"


@either_mode
def test_a_failure_goes_to_the_log_and_not_to_the_browser(serve, hosted, monkeypatch, caplog):
    monkeypatch.setattr(Store, "add", lambda *arguments: 1 / 0)
    response = serve(hosted=hosted)().upload(TABLE)
    assert response.status_code == 500
    assert response.json == {"error": "This failed on the server. Its log has the cause."}
    assert "ZeroDivisionError" in caplog.text


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.nc", b"\x89HDF\r\n\x1a\n"),
        ("a.nc", b"CDF\x01"),
        ("a.parquet", b"PAR1"),
        ("a.xlsx", b"PK\x03\x04"),
        ("a.tif", b"II*\x00"),
        ("a.gpkg", b"SQLite format 3\x00"),
        ("a.geojson", b'{"type": "FeatureCollection", "features": ['),
        ("a.csv.gz", b"\x1f\x8b"),
    ],
)
def test_a_damaged_upload_is_named_and_the_servers_paths_are_not(serve, name, start):
    response = serve(hosted=True)().upload(start + bytes(range(256)), name)
    assert (response.status_code, name in response.text) == (400, True)
    assert [word for word in ("/tmp", "incoming", "Traceback") if word in response.text] == []


def test_a_bad_setting_is_named(monkeypatch):
    monkeypatch.setenv("WINDPROFILE_KEEP_DAYS", "soon")
    with pytest.raises(InputError, match="WINDPROFILE_KEEP_DAYS=soon"):
        Settings.from_environment()
