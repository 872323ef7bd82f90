"""The processes of compose.yaml and the Dockerfile work together."""

import json
import re
import threading
from contextlib import contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from dashboard import Screen
from hosting import DOCKERFILE, IMAGE_COMMAND, ROOT, SERVICES, Process
from visitor import Visitor, jobs_in, log_law_table, until

from windprofile.server.jobs import WORKERS
from windprofile.server.settings import Settings
from windprofile.server.turns import THREADS

SLOW = {"tab": "winners", "models": "log,power"}


def ranking(visitor, key):
    return json.dumps(visitor.result({"data": key, "models": "log"})["ranking.children"])


def test_an_upload_to_one_instance_is_analysed_through_the_other(site, visitor):
    key = visitor.upload(log_law_table(z0=0.25)).json()["id"]
    visitor.address = site.webs[1].address
    assert "0.250 m" in ranking(visitor, key)
    assert "Private mast" in visitor.picker()


def test_a_stranger_sees_an_upload_by_its_link_alone(site, visitor):
    key = visitor.upload(log_law_table(z0=0.35)).json()["id"]
    assert "0.350 m" in ranking(visitor, key)
    stranger = Visitor(site.webs[1].address)
    shown = json.dumps(stranger.result({"data": key, "models": "log"}))
    assert ("may be private" in shown, "0.350 m" in shown) == (True, False)
    assert "Private mast" not in stranger.picker(key)

    token = visitor.link(data=key)["data"]
    assert "0.350 m" in ranking(stranger, token)
    assert "Shared with you" in stranger.picker(token)
    assert "Private mast" not in stranger.picker()


def test_dashs_own_routes_give_away_no_traceback_and_no_file(site, visitor):
    call = {
        "output": "details.children",
        "outputs": {"id": "details", "property": "children"},
        "inputs": [{"id": "compared", "property": "data", "value": "not a view"}],
    }
    failed = visitor.request("POST", "/_dash-update-component", json=call)
    assert "failed on the server" in failed.json()["sideUpdate"]["failure"]["children"]
    assert "AttributeError" in site.webs[0].log()
    for response in (
        failed,
        visitor.request("POST", "/_dash-update-component", json=call | {"output": "no.such"}),
        visitor.request("GET", "/assets/..%2Fapp.py"),
        visitor.request("GET", "/_dash-component-suites/dash/..%2Fwindprofile%2Fapp.py"),
    ):
        assert re.findall(f"Traceback|Error|create_app|{re.escape(str(ROOT))}", response.text) == []
        assert response.headers["X-Content-Type-Options"] == "nosniff"


def test_celery_does_a_job_on_a_private_upload(site, visitor):
    table = visitor.request("GET", "/api/files/dataset", params={"view": "data=polar"}).content
    view = SLOW | {"data": visitor.upload(table).json()["id"]}
    before = site.worker.log().count("succeeded")
    # Only the queue's worker can do it: a web process steps in only if the view is asked for again.
    (job,) = jobs_in(visitor.show(view))
    visitor.address = site.webs[1].address
    until(lambda: visitor.share_of(job) is None, "the job to end")
    until(lambda: site.worker.log().count("succeeded") > before, "the worker's word")
    shown = visitor.show(view)
    assert jobs_in(shown) == []
    assert "Log law" in json.dumps(shown["details.children"])


def test_the_images_command_runs_alone_and_passes_its_health_check(tmp_path):
    web = Process(IMAGE_COMMAND, tmp_path, {"WINDPROFILE_HOME": str(tmp_path)}, "Booting worker")
    with web:
        visitor = Visitor(web.wait().address)
        assert web.is_healthy()
        assert "0.100 m" in ranking(visitor, visitor.upload(log_law_table()).json()["id"])
    assert not web.is_healthy()
    assert re.findall("^USER (.*)", DOCKERFILE, re.M) == ["1000"]


def test_the_processes_have_the_threads_and_workers_that_the_limits_count_on():
    assert f"--threads={THREADS}" in set(IMAGE_COMMAND) & set(SERVICES["web"]["command"])
    assert f"--concurrency={WORKERS}" in SERVICES["worker"]["command"]


def test_the_manual_lists_every_setting():
    page = (ROOT / "docs/hosting.md").read_text("utf-8")
    assert [name for name in Settings.model_fields if f"| `{name.upper()}`" not in page] == []


@contextmanager
def proxy_to(port, prefix):
    """As the manual sets up nginx. Gives its address, and the paths that it had to refuse."""
    strays = []

    class Forward(BaseHTTPRequestHandler):
        def forward(self):
            if not self.path.startswith(prefix):
                strays.append(self.path)
                return self.send_error(404)
            headers = dict(self.headers) | {
                "Host": f"127.0.0.1:{port}",
                "X-Forwarded-For": self.client_address[0],
                "X-Forwarded-Host": self.headers["Host"],
                "X-Forwarded-Proto": "http",
                "Connection": "close",
            }
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            behind = HTTPConnection("127.0.0.1", port)
            behind.request(self.command, self.path, body, headers)
            with behind.getresponse() as response:
                self.send_response_only(response.status)
                for name, value in response.getheaders():
                    if name != "Transfer-Encoding":
                        self.send_header(name, value)
                self.end_headers()
                return self.wfile.write(response.read())

        do_GET = do_POST = forward

    class Proxy(ThreadingHTTPServer):
        request_queue_size = 64

    with Proxy(("127.0.0.1", 0), Forward) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{prefix.rstrip('/')}", strays
        finally:
            server.shutdown()


def test_the_pages_work_behind_a_proxy_under_a_prefix(site, dash_br, tmp_path):
    prefix = "/class/wind/"
    (tmp_path / "mast.csv").write_bytes(log_law_table(z0=0.45))
    with (
        site.web(WINDPROFILE_PATH_PREFIX=prefix, WINDPROFILE_PROXIES="1") as web,
        proxy_to(web.wait().port, prefix) as (address, strays),
    ):
        assert web.is_healthy()
        screen = Screen(dash_br.driver, address)
        screen.open("/?models=log")
        screen.see("aside", "7 days")
        screen.upload(tmp_path / "mast.csv")
        screen.see("#card-ranking", "0.450 m")
        screen.click("#card-profile [data-export]")
        screen.until(lambda: screen.all(".preview img:not(.stale)")[0].get_property("naturalWidth"))
        screen.open(screen.driver.current_url)
        screen.click("#copy-link")
        link = screen.until(lambda: screen.all("#copy-link")[0].get_attribute("data-link"))
        screen.click("nav a", "Data")
        screen.see("main", "Private mast")
        assert screen.driver.current_url.startswith(f"{address}/data?")

        screen.driver.delete_all_cookies()
        screen.open(link)
        screen.see("#card-ranking", "0.450 m")
        assert (strays, dash_br.get_logs()) == ([], [])
