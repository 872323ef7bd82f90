"""A process's threads, shared out so that no visitor takes them all."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Condition

from werkzeug.exceptions import TooManyRequests

THREADS = 48
"""Of a web process. Most of them only ever wait. compose.yaml and the Dockerfile repeat it."""

_PRESENT, _WORKING, _WAITING_FOR_FILES = 16, 3, 24
_GIVE_WAY_S = 1.0
_DRAWING_S = 0.15
"""A browser on the same machine needs about this long to draw an answer."""


class Turns:
    def __init__(self) -> None:
        self._present: Counter[str] = Counter()
        self._working: Counter[str] = Counter()
        self._updating: Counter[str] = Counter()
        self._drawn_at = 0.0
        self._change = Condition()

    @contextmanager
    def _counted(self, counts: Counter[str], who: str, most: int, refusal: str) -> Iterator[None]:
        """Without a refusal, one too many waits."""
        with self._change:
            if refusal and counts[who] >= most:
                raise TooManyRequests(refusal, retry_after=5)
            self._change.wait_for(lambda: counts[who] < most)
            counts[who] += 1
        try:
            yield
        finally:
            with self._change:
                counts[who] -= 1
                if not counts[who]:
                    del counts[who]
                self._change.notify_all()

    @contextmanager
    def present(self, client: str) -> Iterator[None]:
        """For any request that may take a while."""
        refusal = f"This server takes {_PRESENT} requests at once from each visitor. Try again."
        with self._counted(self._present, client, _PRESENT, refusal):
            yield

    @contextmanager
    def working(self, client: str) -> Iterator[None]:
        """For one that computes. It waits while a few others of the visitor's do."""
        with self._counted(self._working, client, _WORKING, ""):
            yield

    @contextmanager
    def waiting_for_file(self) -> Iterator[None]:
        """For one that stays open until a job has ended, whoever has sent it."""
        refusal = "This server is making many files just now. Try again in a moment."
        with self._counted(self._present, "files", _WAITING_FOR_FILES, refusal):
            yield

    @contextmanager
    def updating(self) -> Iterator[None]:
        """For a request that redraws a part of a page."""
        with self._counted(self._updating, "all", THREADS, ""):
            yield
            self._drawn_at = time.monotonic() + _DRAWING_S

    def give_way(self) -> None:
        """For work that can wait. It does while pages are being redrawn, though not for ever."""
        with self._change:
            self._change.wait_for(lambda: not self._updating, _GIVE_WAY_S)
        time.sleep(max(self._drawn_at - time.monotonic(), 0))
