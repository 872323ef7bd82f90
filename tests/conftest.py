"""Fixtures for all tests."""

import os
from pathlib import Path

import pytest
from dashboard import chromium_options
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of other people's measurements, which is not part of the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real data is not at ../shared/data")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _private_home(tmp_path_factory):
    """No test may touch the datasets that a user has stored, or fetch from a real address."""
    os.environ["WINDPROFILE_MIRROR"] = "ftp://refused-before-any-connection"
    os.environ["WINDPROFILE_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """In CI nothing may be skipped, but for want of real data, which a public runner lacks."""
    report = yield
    if report.skipped and os.environ.get("CI") and "real_data" not in item.fixturenames:
        report.outcome = "failed"
    return report


@pytest.hookimpl(optionalhook=True)
def pytest_setup_options():
    """How dash.testing starts the browser."""
    return chromium_options()
