"""Fixtures for all tests."""

import gc
import os
import shutil
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest
from dash.testing.browser import Browser
from dashboard import chromium_options
from hypothesis import settings
from selenium.common.exceptions import WebDriverException

NO_REAL_DATA = "the real data is not at ../shared/data"

# For the tests alone: the benchmarks time a browser as a user has it.
_THRIFTY_CHROMIUM = (
    # All tabs share one process, which keeps the compiled scripts from test to test.
    "--renderer-process-limit=1",
    "--disable-site-isolation-trials",
    # The address bar's menus are web pages, which load even where nobody sees them.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup",
)

# By default Python looks for garbage after every 700 new objects, which takes 3 % of the time.
gc.set_threshold(50_000)

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of other people's measurements, which is not part of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip(NO_REAL_DATA)
    return folder


@pytest.fixture(scope="session", autouse=True)
def _private_home(tmp_path_factory):
    """No test may touch the datasets that a user has stored, or fetch from a real address."""
    os.environ["WINDPROFILE_MIRROR"] = "ftp://refused-before-any-connection"
    os.environ["WINDPROFILE_WARM_UP"] = "false"
    os.environ["WINDPROFILE_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """In CI nothing may be skipped, but for want of real data, which a public runner lacks."""
    report = yield
    if report.skipped and os.environ.get("CI") and NO_REAL_DATA not in str(report.longrepr):
        report.outcome = "failed"
    return report


def _group_of(item):
    """A file's tests share fixtures, so they go to one process. So do all of hosting/."""
    return "hosting" if item.path.parent.name == "hosting" else item.nodeid.partition("::")[0]


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """The slow groups go first and the small ones last, so that the processes end together."""
    sizes = Counter(map(_group_of, items))

    def place(item):
        is_quick = item.path.parent.name not in ("hosting", "pages")
        return is_quick, -sizes[_group_of(item)], _group_of(item)

    items.sort(key=place)
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group_of(item)))
    return (yield)


def pytest_collection_finish():
    """The modules and the tests stay for good, so nothing need look through them for garbage."""
    gc.freeze()


def pytest_terminal_summary(terminalreporter):
    """One line for all that was skipped."""
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skipped)
    if reasons:
        said = "; ".join(f"{count} as {reason}" for reason, count in reasons.most_common())
        terminalreporter.write_line(f"Skipped: {said}.", yellow=True)


def pytest_configure(config):
    """That line replaces pytest's list."""
    config.option.reportchars = "fE"


@pytest.fixture(scope="session")
def _chromium():
    """One browser for all the tests of a process."""
    if not shutil.which("chromedriver"):
        pytest.skip("Chromium or its driver is not installed")
    options = chromium_options()
    for flag in _THRIFTY_CHROMIUM:
        options.add_argument(flag)
    with Browser("chrome", options=[options], percy_run=False) as browser:
        yield browser


@pytest.fixture
def dash_br(_chromium, tmp_path_factory):
    """dash.testing's browser, as good as new: a new tab, with no cookie and nothing stored."""
    driver, first = _chromium.driver, _chromium.driver.current_window_handle
    driver.switch_to.new_window("tab")
    _chromium._download_path = str(tmp_path_factory.mktemp("downloads"))
    saving = {"behavior": "allow", "downloadPath": _chromium.download_path}
    driver.execute_cdp_cmd("Browser.setDownloadBehavior", saving)
    _chromium.get_logs()
    yield _chromium
    with suppress(WebDriverException):
        driver.execute_script("localStorage.clear()")
    for tab in set(driver.window_handles) - {first}:
        driver.switch_to.window(tab)
        driver.close()
    driver.switch_to.window(first)
    # The driver would apply a slow network to every later tab.
    driver.delete_network_conditions()
    driver.execute_cdp_cmd("Network.clearBrowserCookies", {})
