"""What the running app keeps, as callbacks, routes and workers reach it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cached_property
from pkgutil import resolve_name
from typing import Any, NamedTuple

from flask import current_app, g

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.keeping import Recent, alone
from ..analysis.options import Query
from ..analysis.progress import Progress
from ..components import picker
from ..data.buildings import BuildingData
from ..views.frame.store import ResultStore, shelf_for_large
from ..views.frame.view import View
from ..views.registry import further_datasets
from . import exports, queue
from .cache import AtHand, SharedCache
from .jobs import WORKERS, Jobs, is_aside
from .library import DEFAULT_DATASET, Library
from .settings import Settings
from .turns import Turns

EXTENSION = "windprofile"


class OpenedDataset(NamedTuple):
    """The id of the dataset to show. If it is not the one asked for, `problem` says why."""

    key: str
    problem: str = ""


class OpenedBuildings(NamedTuple):
    """The buildings, if any. If those asked for cannot be opened, `problem` says why."""

    data: BuildingData | None
    problem: str = ""


@dataclass(frozen=True)
class Services:
    """The server's library, cache and jobs, as one visitor may use them.

    `visitor` is empty unless the server is hosted. `client` is whose limits apply: the visitor, or
    the address of one who has no cookie.
    """

    settings: Settings
    cache: SharedCache
    visitor: str = ""
    client: str = ""
    threads: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(WORKERS))
    turns: Turns = field(default_factory=Turns)
    large: Recent = field(default_factory=shelf_for_large)

    @cached_property
    def library(self) -> Library:
        return Library(self.settings, self.visitor)

    @cached_property
    def _store(self) -> ResultStore:
        return ResultStore(AtHand(self.cache), self.large)

    @property
    def shelf(self) -> exports.FileShelf:
        return exports.FileShelf(self.cache, self.settings.home / "exports")

    @property
    def jobs(self) -> Jobs:
        return Jobs(self.cache.notes, self._dispatch, self.client)

    def _dispatch(self, key: str, task: str, query: Query, again: bool) -> None:
        """Sends a job to Celery, or to a thread if Celery is away or has just lost this job."""
        job = (self.visitor, key, task, dict(query))
        if not again and self.cache.is_shared and queue.send(self.settings.redis_url, job):
            return
        self.threads.submit(replace(self).work, key, task, query)

    def work(self, key: str, task: str, query: Query) -> None:
        """Does one job."""

        def work(report: Progress) -> None:
            def progress(share: float) -> None:
                if is_aside(key):
                    self.turns.give_way()
                report(share)

            def result() -> Any:
                return resolve_name(task)(self.waiting_view(query), progress)

            if key.startswith(f"{exports.PREFIX}:"):
                self.shelf.put(key, result())
                return
            # The warm-up, or an export, may be at the same work.
            with alone(key):
                if self.cache.get(key) is not None:
                    return
                is_kept = self.cache.set(key, result())
            if not is_kept:
                raise InputError("The result is too large for this server’s cache. Ask for less.")

        self.jobs.run(key, work)

    def open(self, query: Query) -> OpenedDataset:
        """Opens the query's dataset, and falls back on the default one if that fails."""
        key = query.get("data") or DEFAULT_DATASET
        try:
            self.library.open(key)
        except InputError as error:
            return OpenedDataset(DEFAULT_DATASET, f"{error} A simulated example is shown instead.")
        return OpenedDataset(key)

    def choices(self, key: str) -> list[Any]:
        """The picker's groups, while the dataset `key` is open."""
        groups = self.library.groups()
        if key and not any(key in names for names in groups.values()) and self.library.has(key):
            groups = {"Shared with you": {key: self.library.open(key).name}} | groups
        return picker.choices(groups, self.library.campaigns.campaigns())

    def buildings(self, query: Query) -> OpenedBuildings:
        """Opens the query's buildings, if it names any."""
        key = query.get("buildings")
        if not key:
            return OpenedBuildings(None)
        try:
            return OpenedBuildings(self.library.open_buildings(key))
        except InputError as error:
            return OpenedBuildings(None, str(error))

    def _others(self, query: Query) -> dict[str, Dataset | InputError]:
        """Opens the further datasets that the query names."""
        others: dict[str, Dataset | InputError] = {}
        for key in further_datasets(query).values():
            try:
                others[key] = self.library.open(key)
            except InputError as error:
                others[key] = error
        return others

    def view(self, query: Query) -> View:
        """Returns the view for a page. Where the data cannot be opened, it has the default ones."""
        dataset = self.library.open(self.open(query).key)
        buildings = self.buildings(query).data
        view = View(dataset, query, self._store, self.jobs, buildings, others=self._others(query))
        if not self.settings.hosted:
            return view
        return replace(
            view, most_seconds=self.settings.max_work_s, most_megabytes=self.settings.max_work_mb
        )

    def waiting_view(self, query: Query) -> View:
        """Returns the view for a file or a job. It waits for slow work, and has no fallback."""
        query = {**query, "data": query.get("data") or DEFAULT_DATASET}
        self.library.open(query["data"])
        if problem := self.buildings(query).problem:
            raise InputError(problem)
        return replace(self.view(query), jobs=None)


def services() -> Services:
    """Returns the services of the current request's visitor."""
    if "services" not in g:
        who = {name: g.get(name, "") for name in ("visitor", "client")}
        g.services = replace(current_app.extensions[EXTENSION], **who)
    return g.services
