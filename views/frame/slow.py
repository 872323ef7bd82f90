"""Results that may take longer than a page should wait, and are then worked out by a job."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Generic, TypeVar

from ...analysis.errors import InputError
from ...analysis.keeping import remembered
from ...analysis.progress import Progress
from .store import result_key
from .view import View

T = TypeVar("T")

_QUICK_S = 1.0
"""Work that takes less is done on the spot."""


class PendingError(Exception):
    """The result is not there yet. `job` is its key; empty if the reader has cancelled."""

    def __init__(self, job: str) -> None:
        super().__init__(job)
        self.job = job


@dataclass(frozen=True)
class Work(Generic[T]):
    """A call that is not made yet, and roughly what it will cost.

    As with `kept`, its arguments are its key. The function also takes the keyword `progress`.
    """

    call: partial[T]
    seconds: float
    megabytes: float = 0


def _refuse_too_much(work: Work[T], view: View) -> None:
    if work.seconds > view.most_seconds:
        needed, allowed = f"{work.seconds:,.0f} s", f"{view.most_seconds:,g} s"
    elif work.megabytes > view.most_megabytes:
        needed, allowed = f"{work.megabytes:,.0f} MB of memory", f"{view.most_megabytes:,g} MB"
    else:
        return
    raise InputError(
        f"This would take about {needed}, and this server allows {allowed}. "
        "Ask for less, or run windprofile on your own computer."
    )


class Slow(Generic[T]):
    """Turns a function that describes a view's Work into one that returns the result.

    That raises a PendingError while a job is under way. A worker finds the function by its name,
    so it must stand at the top of an ordinary module.
    """

    def __init__(self, describe: Callable[[View], Work[T]]) -> None:
        self._describe = describe
        self._task = f"{describe.__module__}:{describe.__name__}.run"

    def __call__(self, view: View) -> T:
        work = self._describe(view)
        _refuse_too_much(work, view)
        key = result_key(work.call.func, work.call.args, work.call.keywords)
        if view.jobs is None or work.seconds < _QUICK_S:
            return remembered(view.store.results, key, lambda: work.call(progress=view.progress))
        result = view.store.results.get(key)
        if result is not None:
            return result
        if view.query.get("cancel"):
            raise PendingError("")
        view.jobs.start(key, self._task, view.query)
        raise PendingError(key)

    def run(self, view: View, progress: Progress) -> T:
        """What a worker does."""
        return self._describe(view).call(progress=progress)
