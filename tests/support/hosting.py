"""The commands of compose.yaml and the Dockerfile, as processes on loopback."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil
import yaml
from visitor import until

ROOT = Path(__file__).resolve().parents[2]
SERVICES = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
HEALTH_CHECK, IMAGE_COMMAND = map(json.loads, re.findall(r"CMD (\[.*\])", DOCKERFILE))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def _local(text, port):
    """A container's address and port become loopback and a free port."""
    text = re.sub(r"0\.0\.0\.0:|(?<=//)redis:", "127.0.0.1:", text)
    return re.sub(r"\b(8050|6379)\b", str(port), text)


class Process:
    """With its children, as in a container. It is ready once its log has `ready` in it."""

    def __init__(self, command, folder, environment, ready):
        self.port, self._folder, self._ready = free_port(), folder, ready
        self.address = f"http://127.0.0.1:{self.port}"
        self._command = [_local(word, self.port) for word in command]
        self._log = folder / f"{command[0]}-{self.port}.log"
        self._environment = os.environ | environment
        self._environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        self._running = None

    def start(self):
        if self._running is None:
            with self._log.open("wb") as log:
                self._running = subprocess.Popen(
                    self._command,
                    cwd=self._folder,
                    env=self._environment,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
        return self

    def log(self):
        return self._log.read_text()

    def wait(self):
        def is_ready():
            assert self._running.poll() is None, self.log()
            return self._ready in self.log()

        until(is_ready, self._command)
        return self

    @property
    def process(self):
        return psutil.Process(self._running.pid)

    def children(self):
        return self.process.children()

    def is_healthy(self):
        """By the image's own check."""
        check = [_local(word, self.port) for word in HEALTH_CHECK]
        done = subprocess.run(check, cwd=self._folder, env=self._environment, capture_output=True)
        return done.returncode == 0

    def kill(self):
        if self._running is not None:
            family = self.children()
            os.killpg(self._running.pid, signal.SIGKILL)
            self._running.wait()
            self._running = None
            until(lambda: all(map(_has_ended, family)), "the children to end")

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        self.kill()


def _has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1
    return True


class Site:
    """What `docker compose up` starts, with `folder/data` for the volume."""

    def __init__(self, folder):
        self.folder, self.home = folder, folder / "data"
        command = [*SERVICES["redis"]["command"], "--bind", "127.0.0.1"]
        self.redis = Process(command, folder, {}, "Ready to accept connections")
        self.worker = self._service("worker", " ready.", {})
        self.webs = []

    def _service(self, name, ready, settings):
        given = {k: _local(v, self.redis.port) for k, v in SERVICES[name]["environment"].items()}
        environment = given | {"WINDPROFILE_HOME": str(self.home)} | settings
        return Process(SERVICES[name]["command"], self.folder, environment, ready)

    def web(self, **settings):
        return self._service("web", "Booting worker", settings)

    def mend(self):
        """Starts whatever is not running."""
        self.redis.start().wait()
        for process in [process.start() for process in (self.worker, *self.webs)]:
            process.wait()


@contextmanager
def hosted(folder, instances):
    site = Site(folder)
    site.webs = [site.web() for _ in range(instances)]
    with ExitStack() as stack:
        for process in (site.redis, site.worker, *site.webs):
            stack.callback(process.kill)
        site.mend()
        yield site
