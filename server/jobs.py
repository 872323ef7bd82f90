"""Slow work in the background. All that is known of a job is in the cache, under its result's key.

A job runs for as long as some browser asks how far it is. So cancelling it, changing the view and
closing the tab all stop it, and one visitor cannot stop what another is waiting for.
"""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from threading import Event, Thread
from typing import Any, NamedTuple

from ..analysis.errors import InputError
from ..analysis.options import Query
from ..analysis.progress import Progress
from ..views.keeping import Backend

_UNWANTED_AFTER_S = 4.0
_SILENT_AFTER_S = 8.0
_REPORT_EVERY_S = 0.25
_STATE_KEPT_S = 120


class _UnwantedError(Exception):
    pass


class State(NamedTuple):
    """`share` is None while the job waits for a worker."""

    share: float | None
    heard: float
    error: str = ""

    @property
    def is_fresh(self) -> bool:
        return time.time() - self.heard < _SILENT_AFTER_S


@dataclass(frozen=True)
class Jobs:
    """`dispatch` has a worker call `run`. It takes a key, a task's dotted name, a view's query,
    and whether an earlier worker has fallen silent on it.
    """

    cache: Backend
    dispatch: Callable[[str, str, Query, bool], object]

    def _state(self, key: str) -> State | None:
        return self.cache.get(f"job:{key}")

    def _tell(self, key: str, state: State | None) -> None:
        self.cache.set(f"job:{key}", state, _STATE_KEPT_S)

    def _want(self, key: str) -> None:
        self.cache.set(f"wanted:{key}", time.time(), _STATE_KEPT_S)

    def _is_wanted(self, key: str) -> bool:
        return time.time() - (self.cache.get(f"wanted:{key}") or 0) < _UNWANTED_AFTER_S

    def start(self, key: str, task: str, query: Query) -> None:
        """Sets the job going unless it is. If it has just failed, raises the reason."""
        state = self._state(key)
        if state and state.error and state.is_fresh:
            raise InputError(state.error)
        self._want(key)
        if state is None or not state.is_fresh:
            self._tell(key, State(None, time.time()))
            self.dispatch(key, task, query, state is not None and not state.error)

    def share(self, key: str) -> float | None:
        """How far a job is; None once there is no point in waiting. Asking keeps it going."""
        state = self._state(key)
        if state is None or state.error or not state.is_fresh:
            return None
        self._want(key)
        return state.share or 0.0

    def run(self, key: str, work: Callable[[Progress], Any]) -> None:
        """The worker's side. A thread reports for it, so that a long step is not
        taken for death.
        """
        state = self._state(key)
        if state is None or (state.share is not None and state.is_fresh):
            return  # Another worker has done it, or is at it.
        done, wanted, finished = 0.0, self._is_wanted(key), Event()

        def report() -> None:
            nonlocal wanted
            while not finished.wait(_REPORT_EVERY_S):
                wanted = self._is_wanted(key)
                self._tell(key, State(done, time.time()))

        def progress(share: float) -> None:
            nonlocal done
            done = share
            if not wanted:
                raise _UnwantedError

        self._tell(key, State(0.0, time.time()))
        (reporter := Thread(target=report, daemon=True)).start()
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
        finally:
            finished.set()
            reporter.join()
        self._tell(key, State(0.0, time.time(), error) if error else None)
