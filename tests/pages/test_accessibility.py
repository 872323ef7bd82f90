"""axe on every page and dialog, and no page wider than a phone."""

from importlib.resources import files

import pytest

AXE = (files("axe_playwright_python") / "axe.min.js").read_text("utf-8")
# A fold is filled once it is open, and may then hold further folds.
OPEN_FOLDS = """document.querySelectorAll("details").forEach((fold) => (fold.open = true));
return !document.querySelector(".fold > .stack:empty");"""
RUN = """const done = arguments[0];
axe.run({ resultTypes: ["violations"] }).then(({ violations }) => done(violations
  .filter(({ impact }) => ["serious", "critical"].includes(impact))
  .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`)));"""


def serious_findings(screen):
    screen.until(lambda: screen.driver.execute_script(OPEN_FOLDS), "a fold stays empty")
    screen.driver.execute_script(AXE)
    return screen.driver.execute_async_script(RUN)


@pytest.mark.parametrize(
    "link",
    [
        "/?data=polar&tab=winners&sectors=4",
        "/flux-gradient?data=polar&sectors=2&draws=100",
        "/roughness?data=polar&fixed-d=0&mean-height=1&plan-density=0.1",
        "/data?data=polar&tab=clocks",
        "/climate?data=polar",
        "/papers",
    ],
)
def test_a_page(screen, link):
    screen.open(link, tour=True)
    assert serious_findings(screen) == []
    phone = {"width": 390, "height": 844, "deviceScaleFactor": 1, "mobile": False}
    screen.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    width = "return document.documentElement.scrollWidth"
    screen.until(lambda: screen.driver.execute_script(width) <= 390, "it is wider than a phone")


def test_axe_sees_a_fault(screen):
    screen.open("/papers")
    screen.driver.execute_script("document.body.append(document.createElement('input'))")
    assert [finding.split(":")[0] for finding in serious_findings(screen)] == ["label"]


def test_the_dialogs(screen, tmp_path):
    screen.open("/?data=rome")
    for opener, shown in (
        ("#card-profile [data-export]", ".preview img[src]"),
        ("#repeat", "pre:not(:empty)"),
        ("#card-profile [data-manual]", "article"),
    ):
        screen.click(opener)
        screen.until(lambda shown=shown: screen.all(f"dialog {shown}"))
        assert serious_findings(screen) == []
        screen.click("dialog [aria-label=Close]")
    (tmp_path / "mast.csv").write_text("date,Speed 10 m,Speed 20 m,other\n01/02/2020 00:00,1,2,3\n")
    screen.upload(tmp_path / "mast.csv")
    screen.see("dialog", "Columns that are read")
    assert serious_findings(screen) == []
