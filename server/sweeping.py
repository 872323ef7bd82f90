"""Removing what has expired, and what a crash or an abandoned import has left."""

import shutil
import time
from contextlib import suppress
from pathlib import Path

from .settings import Settings

_LEFT_OVER_S = 6 * 3600


def _older(path: Path, seconds: float) -> bool:
    return time.time() - path.stat().st_mtime > seconds


def erase(upload: Path, home: Path) -> None:
    """With the link that shares it."""
    with suppress(FileNotFoundError):
        token = upload.with_suffix(".token")
        (home / "shared" / token.read_text()).unlink(missing_ok=True)
        token.unlink()
    upload.unlink(missing_ok=True)


def sweep(settings: Settings) -> None:
    """Several processes may do this at once, so a file that has gone is no error."""
    home = settings.home
    for own in (home, *home.glob("visitors/*")):
        for folder in (*own.glob("incoming/*"), *own.glob("*/.partial-*")):
            with suppress(OSError):
                if _older(folder, _LEFT_OVER_S):
                    shutil.rmtree(folder)
    if settings.hosted:
        for path in (*home.glob("visitors/*/*/*.npz"), *home.glob("visitors/*/*/*.json")):
            with suppress(OSError):
                if _older(path, 86_400 * settings.keep_days):
                    erase(path, home)
        for folder in (*home.glob("visitors/*/*"), *home.glob("visitors/*")):
            with suppress(OSError):
                if _older(folder, _LEFT_OVER_S):
                    folder.rmdir()
