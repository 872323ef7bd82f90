"""A visitor without a browser, who sends the requests that the pages send."""

import json
import re
import time
from concurrent.futures import ThreadPoolExecutor
from math import log
from urllib.parse import urlencode

import requests

PATHS = {"comparison": "/", "similarity": "/flux-gradient"}


def log_law_table(z0=0.1, records=24, name="Private mast"):
    """A native table of U = (u∗/0.4) ln(z/z0), exactly."""
    ustars = (0.3 + 0.4 * record / records for record in range(records))
    rows = [
        ",".join(f"{value:.6f}" for value in (*(u / 0.4 * log(z / z0) for z in (10, 40, 100)), u))
        for u in ustars
    ]
    return "\n".join([f"# name: {name}", "ws_10m,ws_40m,ws_100m,ustar_10m", *rows, ""]).encode()


def until(condition, what, seconds=120):
    """The condition's first true value."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, f"waited in vain for {what}"
        time.sleep(0.1)
    return value


def jobs_in(shown):
    """The keys of the jobs whose progress bars are among what is shown."""
    return re.findall(r"data-job\W+(\w+:[0-9a-f]{64})", json.dumps(shown))


def _property(name):
    component, _, attribute = name.rpartition(".")
    return {"id": json.loads(component) if "{" in component else component, "property": attribute}


class Visitor:
    """Cookies ignore ports, so after a change of `address` it is still the same visitor."""

    def __init__(self, address):
        self.address, self.session, self._stores = address, requests.Session(), {}
        self.session.trust_env = False
        # A browser tries again if the server has closed an idle connection; requests does not.
        self.session.headers.update({"X-Requested-With": "windprofile", "Connection": "close"})
        self.request("GET", "/").raise_for_status()
        callbacks = self.request("GET", "/_dash-dependencies").json()
        # It reads a page's details, but not on to the closing cards.
        self._callbacks = [
            one
            for one in callbacks
            if not one["clientside_function"] and "closing-of" not in one["output"]
        ]

    def request(self, method, path, **arguments):
        return self.session.request(method, self.address + path, timeout=120, **arguments)

    def upload(self, content):
        return self.request("POST", "/api/uploads", files={"files": ("mast.csv", content)})

    def link(self, **view):
        """The view that “Copy link” gives."""
        return self.request("POST", "/api/links", params={"view": urlencode(view)}).json()["view"]

    def _call(self, callback):
        def filled(wanted):
            names = (f"{one['id']}.{one['property']}" for one in wanted)
            return [_property(name) | {"value": self._stores.get(name)} for name in names]

        output = callback["output"]
        outputs = [_property(name) for name in output.strip(".").split("...")]
        body = {
            "output": output,
            "outputs": outputs if output.startswith("..") else outputs[0],
            "inputs": filled(callback["inputs"]),
            "state": filled(callback["state"]),
            "changedPropIds": [f"{one['id']}.{one['property']}" for one in callback["inputs"]],
        }
        response = self.request("POST", "/_dash-update-component", json=body)
        response.raise_for_status()
        answer = response.json()
        assert "failure" not in answer.get("sideUpdate", {}), f"the callback {output} failed"
        changes = {
            f"{component}.{attribute}": value
            for component, values in answer["response"].items()
            for attribute, value in values.items()
        }
        return changes | self._set(changes)

    def _set(self, changes):
        """As Dash does: calls what depends on the changes side by side, then what follows those."""
        self._stores |= changes
        due = [
            callback
            for callback in self._callbacks
            if any(f"{one['id']}.{one['property']}" in changes for one in callback["inputs"])
        ]
        with ThreadPoolExecutor() as threads:
            return {k: v for shown in threads.map(self._call, due) for k, v in shown.items()}

    def show(self, view, page="comparison"):
        """What a change of view redraws, by `id.property`."""
        self._stores["location.pathname"] = PATHS[page]
        return self._set({f'{{"view-of":"{page}"}}.data': view, "view.data": view})

    def picker(self, key=""):
        """The text of the dataset picker."""
        return json.dumps(self._set({"dataset-id.data": {"data": key}}))

    def share_of(self, job):
        return self.request("GET", f"/api/jobs/{job}").json()["share"]

    def result(self, view, page="comparison"):
        """What is shown once every job has ended."""

        def finished():
            shown = self.show(view, page)
            if not (jobs := jobs_in(shown)):
                return shown
            until(lambda: None in [self.share_of(job) for job in jobs], "a job to end")
            return None

        return until(finished, "a result")
