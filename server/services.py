"""What the running app keeps, as callbacks and routes reach it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pkgutil import resolve_name

from flask import current_app

from ..analysis.errors import InputError
from ..analysis.options import Query
from ..data.buildings import BuildingData
from .cache import Backend
from .jobs import Jobs
from .library import DEFAULT_DATASET, Library
from .settings import Settings
from .view import View

EXTENSION = "windprofile"


@dataclass(frozen=True)
class Services:
    settings: Settings
    library: Library
    cache: Backend
    _threads: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(2))

    @property
    def jobs(self) -> Jobs:
        return Jobs(self.cache, lambda *job: self._threads.submit(self.work, *job))

    def work(self, key: str, task: str, query: Query) -> None:
        """Does one job."""
        self.jobs.run(
            key, lambda progress: resolve_name(task)(replace(self.view(query), jobs=None), progress)
        )

    def open(self, query: Query) -> tuple[str, str]:
        """The id of the dataset to show, and why it is not the query's, if it is not."""
        key = query.get("data") or DEFAULT_DATASET
        try:
            self.library.open(key)
        except InputError as error:
            return DEFAULT_DATASET, f"{error} A simulated example is shown instead."
        return key, ""

    def buildings(self, query: Query) -> tuple[BuildingData | None, str]:
        """The query's buildings, and why there are none if it names some."""
        try:
            return self.library.buildings.open(key) if (key := query.get("buildings")) else None, ""
        except InputError as error:
            return None, str(error)

    def view(self, query: Query) -> View:
        dataset = self.library.open(self.open(query)[0])
        return View(dataset, query, self.cache, self.jobs, self.buildings(query)[0])


def services() -> Services:
    return current_app.extensions[EXTENSION]
