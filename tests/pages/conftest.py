import pytest
from dashboard import Screen, serving


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("served")) as address:
        yield address


@pytest.fixture
def screen(dash_br, address):
    """A new tab. A test fails if the page logs an error in it."""
    yield Screen(dash_br.driver, address)
    assert dash_br.get_logs() == []
