"""Removing what has expired, and what a crash or an abandoned import has left."""

import re
import shutil
import time
from contextlib import suppress
from pathlib import Path

from .exports import KEPT_S
from .settings import Settings

SHARED_ID = re.compile("shared-[0-9a-f]{32}")

_LEFT_OVER_S = 6 * 3600


def _older(path: Path, seconds: float) -> bool:
    return time.time() - path.stat().st_mtime > seconds


def token_of(upload: Path) -> str | None:
    """The id under which it is shared, unless there is none or the note of it is damaged."""
    with suppress(OSError, ValueError):
        token = upload.with_suffix(".token").read_text()
        if SHARED_ID.fullmatch(token):
            return token
    return None


def erase(upload: Path, home: Path) -> None:
    """Deletes an upload, and the link that shares it."""
    if token := token_of(upload):
        (home / "shared" / token).unlink(missing_ok=True)
    upload.with_suffix(".token").unlink(missing_ok=True)
    upload.unlink(missing_ok=True)


def sweep(settings: Settings) -> None:
    """Deletes expired uploads and exports, and left-over folders.

    Several processes may do this at once, so a file that has gone is no error.
    """
    home = settings.home
    for own in (home, *home.glob("visitors/*")):
        for folder in (*own.glob("incoming/*"), *own.glob("*/.partial-*")):
            with suppress(OSError):
                if _older(folder, _LEFT_OVER_S):
                    shutil.rmtree(folder)
    for path in home.glob("exports/[!.]*"):
        with suppress(OSError):
            if _older(path, KEPT_S):
                path.unlink()
    if settings.hosted:
        for path in (*home.glob("visitors/*/*/*.npz"), *home.glob("visitors/*/*/*.json")):
            with suppress(OSError):
                if _older(path, 86_400 * settings.keep_days):
                    erase(path, home)
        for folder in (*home.glob("visitors/*/*"), *home.glob("visitors/*")):
            with suppress(OSError):
                if _older(folder, _LEFT_OVER_S):
                    folder.rmdir()
