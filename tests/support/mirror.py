"""A server of files on loopback, and a made-up campaign to fetch from it."""

import hashlib
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from instrument_files import LONG

from windprofile.data.catalogue.campaigns import CAMPAIGNS, Campaign
from windprofile.data.columns.mapping import Mapping


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@contextmanager
def mirror_of(folder, monkeypatch):
    """While this is open, campaigns are fetched from the folder's NAME/ and from nowhere else."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("WINDPROFILE_MIRROR", f"http://127.0.0.1:{server.server_port}")
    try:
        yield server
    finally:
        server.shutdown()
        server.server_close()


def add_made_up_campaign(folder, monkeypatch):
    """Registers it as "made-up", and returns its one file."""
    path = folder / "made-up" / "long.csv"
    path.parent.mkdir(parents=True)
    path.write_bytes(LONG.encode())
    campaign = Campaign(
        title="Made up",
        credit="The tests.",
        description="",
        size=path.stat().st_size,
        base_url="",
        sha256={path.name: hashlib.sha256(path.read_bytes()).hexdigest()},
        mapping=Mapping(latitude=12),
    )
    monkeypatch.setitem(CAMPAIGNS, "made-up", campaign)
    return path
