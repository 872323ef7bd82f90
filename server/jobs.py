"""Slow work in the background. All that is known of a job is noted under its result's key.

A job runs for as long as some browser asks how far it is. So cancelling it, changing the view and
closing the tab all stop it, and one visitor cannot stop what another is waiting for.
"""

import logging
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from threading import Event, Thread
from typing import NamedTuple

from ..analysis.errors import InputError
from ..analysis.keeping import alone
from ..analysis.options import Query
from ..analysis.progress import Progress
from ..views.advice.robustness import repeat_analysis
from .cache import Notes

WORKERS = 3
"""So many jobs run at once in a web process. compose.yaml gives Celery as many."""
PLACES = WORKERS - 1
"""So many of one visitor's jobs are with the workers. The others wait their turn."""
ASIDE = frozenset({repeat_analysis.__name__})
"""Jobs that must not delay a main figure. They leave it a place of the visitor's, and a worker."""
FAILED = "This failed on the server. Its log has the cause."
QUEUED_S = 60

_UNWANTED_AFTER_S = 4.0
_SILENT_AFTER_S = 8.0
_REPORT_EVERY_S = 0.25
_STATE_KEPT_S = 120


def is_aside(key: str) -> bool:
    return key.partition(":")[0] in ASIDE


class _UnwantedError(Exception):
    pass


class JobCrashError(InputError):
    """A job failed through the server's fault, and not the request's."""


class State(NamedTuple):
    """What is known of a job. It holds `places` until it ends.

    `share` is the part that is done, and None while the job waits for a worker. `heard` is the
    Unix time of its last sign of life. `crashed` says that the `error` is the server's fault.
    """

    share: float | None
    heard: float
    places: tuple[str, ...]
    error: str = ""
    crashed: bool = False


@dataclass(frozen=True)
class Jobs:
    """Starts, follows and runs jobs on behalf of the visitor `client`.

    `dispatch` has a worker call `run`. It takes a key, a task's dotted name, a view's query, and
    whether the workers have fallen silent on it.
    """

    notes: Notes
    dispatch: Callable[[str, str, Query, bool], object]
    client: str = ""

    def _state(self, key: str) -> State | None:
        return self.notes.get(f"job:{key}")

    def _tell(self, key: str, state: State) -> None:
        self.notes.set(f"job:{key}", state, _STATE_KEPT_S)

    def _is_behind_others(self, state: State) -> bool:
        """Silence is no sign of death while the workers are heard to be busy with other jobs."""
        return state.share is None and bool(self.notes.get("working"))

    def _is_fresh(self, state: State) -> bool:
        silent = time.time() - state.heard
        return silent < _SILENT_AFTER_S or (silent < QUEUED_S and self._is_behind_others(state))

    def _want(self, key: str, state: State) -> None:
        self.notes.set(f"wanted:{key}", True, _UNWANTED_AFTER_S)
        if state.share is None:
            self._keep(key, state.places)

    def _keep(self, key: str, places: Iterable[str]) -> None:
        for place in places:
            if self.notes.claim(place, key, _SILENT_AFTER_S):
                self.notes.set(place, key, _SILENT_AFTER_S)

    def _leave(self, key: str, places: Iterable[str]) -> None:
        for place in places:
            if self.notes.get(place) == key:
                self.notes.delete(place)

    def _take_places(self, key: str) -> tuple[str, ...]:
        """Claims one place from each pool that the job needs; returns none if a pool is full."""
        own = [f"place:{self.client}:{number}" for number in range(PLACES)]
        if is_aside(key):
            # Only the visitor's last place, so that the others stay free for main figures.
            pools = [[own[-1]], [f"place-aside:{number}" for number in range(WORKERS - 1)]]
        else:
            pools = [own]
        taken: list[str] = []
        for pool in pools:
            place = next((p for p in pool if self.notes.claim(p, key, _SILENT_AFTER_S)), None)
            if place is None:
                self._leave(key, taken)
                return ()
            taken.append(place)
        return tuple(taken)

    def _is_wanted(self, key: str) -> bool:
        return bool(self.notes.get(f"wanted:{key}"))

    def start(self, key: str, task: str, query: Query) -> None:
        """Sets the job going, or has it wait its turn. If it has just failed, raises the reason."""
        with alone(f"job:{key}"):
            state = self._state(key)
            held = f"held:{self.client}:{key}"
            if state and self._is_fresh(state):
                if state.crashed:
                    raise JobCrashError(state.error)
                if state.error:
                    raise InputError(state.error)
                self.notes.delete(held)
                self._want(key, state)
                return
            places = self._take_places(key)
            if not places:
                self.notes.set(held, (task, dict(query)), _UNWANTED_AFTER_S)
                return
            is_lost = state is not None and not state.error and not self._is_behind_others(state)
            self.notes.delete(held)
            queued = State(None, time.time(), places)
            self._tell(key, queued)
            self._want(key, queued)
            self.dispatch(key, task, query, is_lost)

    def share(self, key: str) -> float | None:
        """How far a job is; None once there is no point in waiting. Asking keeps it going."""
        state = self._state(key)
        if state and self._is_fresh(state):
            self.notes.delete(f"held:{self.client}:{key}")
            if state.error:
                return None
            self._want(key, state)
            return state.share or 0.0
        if held := self.notes.get(f"held:{self.client}:{key}"):
            self.start(key, *held)
            return 0.0
        return None

    def run(self, key: str, work: Callable[[Progress], object]) -> None:
        """The worker's side: `work` keeps its result itself.

        A thread reports for it, so that a long step is not taken for death.
        """
        with alone(f"job:{key}"):
            state = self._state(key)
            if state is None or (state.share is not None and self._is_fresh(state)):
                return  # Another worker has done it, or is at it.
            places = state.places
            self._tell(key, State(0.0, time.time(), places))
        done = 0.0
        wanted = self._is_wanted(key)
        finished = Event()

        def report() -> None:
            nonlocal wanted
            while not finished.wait(_REPORT_EVERY_S):
                wanted = self._is_wanted(key)
                self._tell(key, State(done, time.time(), places))
                self._keep(key, places)
                self.notes.set("working", True, _UNWANTED_AFTER_S)

        def progress(share: float) -> None:
            nonlocal done
            done = share
            if not wanted:
                raise _UnwantedError

        reporter = Thread(target=report, daemon=True)
        reporter.start()
        error = ""
        crashed = False
        try:
            progress(0.0)
            work(progress)
        except _UnwantedError:
            pass
        except InputError as refusal:
            error = str(refusal)
        except Exception:
            logging.getLogger(__name__).exception("The job %s failed", key)
            error = FAILED
            crashed = True
        finally:
            finished.set()
            reporter.join()
        self._leave(key, places)
        if error:
            self._tell(key, State(0.0, time.time(), places, error, crashed))
        else:
            self.notes.delete(f"job:{key}")
