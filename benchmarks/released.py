"""The first release, as the baseline of today's code. It comes from this repository's history."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

RELEASE = "efa4a9c"
BESIDE = f"release {RELEASE}"


@contextmanager
def release() -> Iterator[dict[str, str]]:
    """The variables with which a new process imports it as `windprofile`."""
    command = ["git", "archive", "--prefix=windprofile/", RELEASE]
    archive = subprocess.check_output(command, cwd=Path(__file__).parent.parent)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        path = os.pathsep.join(filter(None, [folder, os.environ.get("PYTHONPATH")]))
        yield {"PYTHONPATH": path}
