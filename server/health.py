"""The image's health check: `python -m windprofile.server.health ADDRESS` fails if none answers."""

import os
import sys
from urllib.request import ProxyHandler, build_opener

if __name__ == "__main__":
    prefix = os.environ.get("WINDPROFILE_PATH_PREFIX", "").rstrip("/")
    build_opener(ProxyHandler({})).open(f"{sys.argv[1]}{prefix}/api/health", timeout=8).close()
