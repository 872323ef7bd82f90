import shutil

import pytest
from hosting import hosted
from visitor import Visitor


@pytest.fixture(scope="package")
def _running(tmp_path_factory):
    if not shutil.which("redis-server"):
        pytest.skip("Redis is not installed")
    with hosted(tmp_path_factory.mktemp("site"), instances=2) as site:
        yield site


@pytest.fixture
def site(_running):
    """Redis, a Celery worker and two gunicorn instances, whatever an earlier test has killed."""
    _running.mend()
    return _running


@pytest.fixture
def visitor(site):
    """A new one, at the first instance."""
    return Visitor(site.webs[0].address)
