"""A process's threads, shared out so that no visitor takes them all."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Condition

from werkzeug.exceptions import TooManyRequests

THREADS = 48
"""The threads of a web process. Most only wait. compose.yaml and the Dockerfile repeat it."""

_PRESENT = 16
"""One visitor's open requests: a third of the threads."""
_WORKING = 3
"""One visitor's requests that compute at the same time."""
_WAITING_FOR_FILES = 24
"""All visitors' requests that wait for a file: half of the threads."""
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
        """Counts a request of `who` while it lasts.

        Beyond `most` at once it is refused with the message `refusal`, or waits if that is empty.
        """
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
        """Counts a request that may take a while, and refuses it if the visitor has too many."""
        refusal = f"This server takes {_PRESENT} requests at once from each visitor. Try again."
        with self._counted(self._present, client, _PRESENT, refusal):
            yield

    @contextmanager
    def working(self, client: str) -> Iterator[None]:
        """Counts a request that computes. It waits if the visitor has too many such."""
        with self._counted(self._working, client, _WORKING, ""):
            yield

    @contextmanager
    def waiting_for_file(self) -> Iterator[None]:
        """Counts a request that waits for a file, and refuses it if the server has too many."""
        refusal = "This server is making many files just now. Try again in a moment."
        with self._counted(self._present, "files", _WAITING_FOR_FILES, refusal):
            yield

    @contextmanager
    def updating(self) -> Iterator[None]:
        """Counts a request that redraws a part of a page, so that other work can give way."""
        with self._counted(self._updating, "all", THREADS, ""):
            yield
            self._drawn_at = time.monotonic() + _DRAWING_S

    def give_way(self) -> None:
        """Pauses background work while pages are being redrawn, for about a second at most."""
        with self._change:
            self._change.wait_for(lambda: not self._updating, _GIVE_WAY_S)
        time.sleep(max(self._drawn_at - time.monotonic(), 0))
