import io
import time

import pytest
from flask import Flask
from flask.testing import FlaskClient

from windprofile.pages import downloads
from windprofile.server import compare_control, routes, uploads
from windprofile.server.cache import SharedCache
from windprofile.server.guard import guard
from windprofile.server.services import EXTENSION, Services
from windprofile.server.settings import Settings


class Browser(FlaskClient):
    def upload(self, content, name="mast.csv", **arguments):
        return self.post("/api/uploads", data={"files": (io.BytesIO(content), name)}, **arguments)

    def download(self, key, **arguments):
        return self.get("/api/files/dataset", query_string={"view": f"data={key}"}, **arguments)

    def share(self, key, kind="data"):
        return self.post("/api/links", query_string={"view": f"{kind}={key}"}).json["view"][kind]

    def listed(self, group="Uploaded"):
        groups = {one["group"]: one["items"] for one in self.get("/api/datasets").json["choices"]}
        return {item["value"]: item["label"] for item in groups.get(group, [])}


@pytest.fixture
def clock(monkeypatch):
    now = [time.time()]
    monkeypatch.setattr(time, "time", lambda: now[0])
    return now


@pytest.fixture
def home(tmp_path):
    return tmp_path / "home"


@pytest.fixture
def serve(home):
    """Takes settings, and gives a maker of browsers.

    Dash allows one app in a process, so this has the guard and the routes without the pages.
    """

    def start(**given):
        server, settings = Flask("test"), Settings(home=home, **given)
        server.test_client_class = Browser
        server.extensions[EXTENSION] = Services(
            settings, SharedCache(server, "", settings.cache_mb)
        )
        for blueprint in (routes.routes, uploads.routes, compare_control.routes, downloads.routes):
            server.register_blueprint(blueprint, url_prefix="/api")
        server.add_url_rule("/", "page", lambda: "<p>A page</p>", methods=["GET", "POST"])
        guard(server, settings, list)

        def browser():
            client = server.test_client()
            client.environ_base["HTTP_X_REQUESTED_WITH"] = "windprofile"
            client.get("/")
            return client

        return browser

    return start
