"""Each private part of Dash and Plotly that assets/internals.js uses, in a browser.

Run these first after raising the version of either.
"""

import json
import re

import pytest
from plotly.offline import get_plotlyjs_version
from visitor import Visitor

LINK = "/?data=polar&models=log,power&months=1"

# Stands in front of the page's own interception, and notes what internals.js makes of each request.
RECORD = """
window.asked = [];
windprofile.internals.interceptCallbacks((request) => {
  const outputs = request.outputs.map((one) => one?.id ?? null);
  asked.push({ callback: request.callback, outputs });
  return request.send();
});"""

# Stands behind it, where the network is, and keeps the answers back while `stalled` is set.
NETWORK = """
const browserFetch = window.fetch;
window.sent = [];
window.fetch = async (url, settings) => {
  if (String(settings?.body).includes("verdict.children")) {
    sent.push(JSON.parse(settings.body).inputs[0].value["min-speed"]);
    while (window.stalled) await new Promise((resume) => setTimeout(resume, 10));
  }
  return browserFetch(url, settings);
};"""

# Three changes, each made as soon as Dash has asked about the one before.
THREE_CHANGES = """
const done = arguments[0], speeds = ["1", "2", "3"];
function next() {
  if (speeds.length) return windprofile.update({ "min-speed": speeds.shift() });
  window.stalled = false;
  done();
}
windprofile.internals.interceptCallbacks((request) => {
  if (request.outputs.some((one) => one?.id === "verdict")) setTimeout(next);
  return request.send();
});
// However slow this machine is, the page must not tire of waiting for the first answer.
const browserTimeout = window.setTimeout;
window.setTimeout = (work, ms) => browserTimeout(work, ms >= 1000 ? 60000 : ms);
sent.length = 0;
window.stalled = true;
next();"""


@pytest.fixture
def run(screen):
    return screen.driver.execute_script


@pytest.fixture
def network(screen):
    script = {"source": f"{{{NETWORK}}}"}
    screen.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", script)


def test_requests_pass_through_fetch_and_name_their_callback_and_outputs(screen, run):
    screen.open(LINK)
    run(RECORD)
    for speed in ("1", "2"):
        run("windprofile.update({'min-speed': arguments[0]})", speed)
        screen.see("#funnel", f"U ≥ {speed}")
        screen.settle()
    asked = run("return asked")
    first, second = (one for one in asked if "verdict" in one["outputs"])
    assert first == second
    assert {"profile", "ranking", None} <= set(first["outputs"])
    details = next(one for one in asked if one["outputs"] == ["details"])
    assert details["callback"] != first["callback"]
    closing = json.dumps({"closing-of": "compare"}, separators=(",", ":"))
    assert [closing] in [one["outputs"] for one in asked]


def test_a_skipped_request_leaves_the_page_as_it_is(screen, run):
    screen.open(LINK)
    ranking = screen.rows("ranking")
    run("""windprofile.internals.interceptCallbacks(async (request) => {
          window.skipped = true;
          return request.skip();
        });
        windprofile.update({"min-speed": "4"});""")
    screen.until(lambda: run("return window.skipped"), "no request")
    screen.settle()
    assert screen.rows("ranking") == ranking
    assert not run("return windprofile.isLoading()")


@pytest.mark.usefixtures("network")
def test_a_request_that_is_replaced_while_it_waits_is_never_sent(screen, run):
    screen.open(f"{LINK}&min-speed=3")
    ranking = screen.rows("ranking")
    screen.open(LINK)
    assert screen.rows("ranking") != ranking
    screen.driver.execute_async_script(THREE_CHANGES)
    screen.until(lambda: screen.rows("ranking") == ranking, "the last change is not shown")
    screen.settle()
    assert run("return sent") == ["1", "3"]
    assert screen.rows("ranking") == ranking


@pytest.mark.usefixtures("network")
def test_what_waits_for_an_answer_is_marked_as_loading_and_dimmed(screen, run):
    def loading():
        return run("return windprofile.internals.loadingElements().map((one) => one.id)")

    screen.open(LINK)
    assert not run("return windprofile.isLoading()")
    run("window.stalled = true; windprofile.update({'min-speed': '1'})")
    screen.until(lambda: "ranking" in loading(), "not marked")
    assert run("return windprofile.isLoading()")
    screen.until(lambda: screen.all("#ranking")[0].value_of_css_property("opacity") == "0.45")
    run("window.stalled = false")
    screen.until(lambda: "ranking" not in loading(), "still marked")


def test_the_plotly_bundle_is_that_of_the_installed_package(screen, run):
    screen.driver.get(screen.address + LINK)
    loaded = screen.until(lambda: run("return window.Plotly?.version"), "Plotly was not loaded")
    assert loaded == get_plotlyjs_version()


def test_the_plot_area_lies_within_the_margins(screen, run):
    screen.open(LINK)
    margins = screen.driver.execute_async_script(
        """const done = arguments[0], graph = document.createElement("div");
        document.body.append(graph);
        const layout = { width: 400, height: 300, margin: { l: 50, r: 20, t: 10, b: 40 } };
        Plotly.newPlot(graph, [{ x: [1, 2], y: [1, 2] }], layout).then(() => {
          const all = graph.getBoundingClientRect(), area = windprofile.internals.plotArea(graph);
          done([area.left - all.left, area.top - all.top, area.width, area.height]);
        });"""
    )
    assert margins == pytest.approx([50, 10, 400 - 50 - 20, 300 - 10 - 40], abs=0.5)


def test_a_static_card_is_drawn_but_is_one_component_to_dash(screen, run):
    screen.open(LINK)
    assert screen.all("#ranking > section#card-ranking.card th[scope=row]")
    assert screen.all("#profile [role=figure][aria-label*='Height z']")
    (card,) = run("return dash_component_api.getLayout('ranking').props.children")
    assert card["type"] == "Static"
    assert list(card["props"]) == ["tree"]


def test_a_fold_is_drawn_when_it_is_opened_and_shows_the_view_of_that_moment(screen, run):
    screen.open(f"{LINK}&hours=1:9")
    hours = "#side-panel input[data-label='Hours of the day']"
    assert not screen.all(hours)
    run("windprofile.update({hours: '2:20', months: '2'})")
    screen.settle()
    screen.click("#side-panel summary", "Time (UTC)")
    assert screen.field("Hours of the day").get_attribute("value") == "2:20"
    assert [month.text for month in screen.all("#months [aria-pressed=true]")] == ["Feb"]
    run("windprofile.update({hours: '3:21'})")
    screen.until(lambda: screen.all(hours)[0].get_attribute("value") == "3:21", "not followed")


def test_a_browser_may_keep_the_scripts_but_only_under_an_address_with_their_date(address):
    session = Visitor(address).session

    def caching(path):
        return session.get(address + path, timeout=30).headers["Cache-Control"]

    page = session.get(address, timeout=30).text
    (script,) = re.findall(r"/assets/help\.js\?m=[\d.]+", page)
    assert caching(script) == "max-age=86400"
    for path in ("/assets/help.js", "/assets/missing.js?m=1", "/api/health?m=1"):
        assert caching(path) == "no-store"
