"""Checks an installed windprofile against the source tree given: its files, command and server."""

import json
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import windprofile

source, installed = Path(sys.argv[1]), Path(windprofile.__file__).parent
assert installed.is_relative_to(sys.prefix), f"{installed} is not the installed copy"
for folder in (
    "analysis",
    "assets",
    "cli",
    "components",
    "data",
    "docs",
    "pages",
    "server",
    "views",
):
    files = (path.relative_to(source) for path in (source / folder).rglob("*.*"))
    missing = [str(path) for path in files if not (installed / path).exists()]
    assert not missing, f"not packaged: {missing}"

command = str(Path(sys.executable).with_name("windprofile"))
Path("mast.csv").write_text("ws_10m,ws_100m,ustar_10m\n4.60517,6.90776,0.4\n")
printed = subprocess.check_output([command, "compare", "mast.csv", "--model", "log", "--json"])
z0 = json.loads(printed)["models"]["log"]["parameters"]["z0_m"]
assert abs(z0 - 0.1) < 1e-5, f"U = ln(z/0.1) gave z0 = {z0}"

serve = [command, "serve", "--port", "0", "--no-browser"]
with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server:
    try:
        address = next(word for word in server.stdout.readline().split() if "://" in word)
        fetch = build_opener(ProxyHandler({})).open
        assert b"0-view.js" in fetch(address).read()
        assert b"side-panel" in fetch(f"{address}_dash-layout").read()
        assert b"verdict" in fetch(f"{address}_dash-dependencies").read()
    finally:
        server.terminate()
