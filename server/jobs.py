"""Slow work in the background. All that is known of a job is in the cache, under its result's key.

A job runs for as long as some browser asks how far it is. So cancelling it, changing the view and
closing the tab all stop it, and one visitor cannot stop what another is waiting for.
"""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..analysis.errors import InputError
from ..analysis.options import Query
from ..analysis.progress import Progress
from .cache import Backend

_UNWANTED_AFTER_S = 4.0
_SILENT_AFTER_S = 30.0
_REPORT_EVERY_S = 0.2


class PendingError(Exception):
    """The result is not there yet. `job` is its key; empty if the reader has cancelled."""

    def __init__(self, job: str) -> None:
        super().__init__(job)
        self.job = job


class _UnwantedError(Exception):
    pass


class State(NamedTuple):
    share: float
    heard: float
    error: str = ""


@dataclass(frozen=True)
class Jobs:
    """`dispatch` has a worker call `run` for a key, a task's dotted name and a view's query."""

    cache: Backend
    dispatch: Callable[[str, str, Query], object]

    def _state(self, key: str) -> State | None:
        """None if no worker has the job, or its worker has died."""
        state = self.cache.get(f"job:{key}")
        return state if state and time.time() - state.heard < _SILENT_AFTER_S else None

    def _tell(self, key: str, state: State | None) -> None:
        self.cache.set(f"job:{key}", state)

    def start(self, key: str, task: str, query: Query) -> None:
        """Sets the job going unless it is. If it has failed, raises the reason."""
        state = self._state(key)
        if state and state.error:
            raise InputError(state.error)
        self.cache.set(f"wanted:{key}", time.time())
        if state is None:
            self._tell(key, State(0.0, time.time()))
            self.dispatch(key, task, query)

    def share(self, key: str) -> float | None:
        """How far a job is; None once there is no point in waiting. Asking keeps it going."""
        state = self._state(key)
        if state is None or state.error:
            return None
        self.cache.set(f"wanted:{key}", time.time())
        return state.share

    def run(self, key: str, work: Callable[[Progress], Any]) -> None:
        """The worker's side."""
        reported = 0.0

        def progress(share: float) -> None:
            nonlocal reported
            now = time.time()
            if now - reported >= _REPORT_EVERY_S:
                if now - (self.cache.get(f"wanted:{key}") or 0) > _UNWANTED_AFTER_S:
                    raise _UnwantedError
                reported = now
                self._tell(key, State(share, now))

        error = ""
        try:
            progress(0.0)
            self.cache.set(key, work(progress))
        except _UnwantedError:
            pass
        except InputError as refusal:
            error = str(refusal)
        except Exception:
            logging.getLogger(__name__).exception("The job %s failed", key)
            error = "This failed on the server. Its log has the cause."
        self._tell(key, State(0.0, time.time(), error) if error else None)
