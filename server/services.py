"""What the running app keeps, as callbacks and routes reach it."""

from dataclasses import dataclass

from flask import current_app

from ..analysis.errors import InputError
from ..analysis.options import Query
from .cache import Backend
from .library import DEFAULT_DATASET, Library
from .settings import Settings
from .view import View

EXTENSION = "windprofile"


@dataclass(frozen=True)
class Services:
    settings: Settings
    library: Library
    cache: Backend

    def open(self, query: Query) -> tuple[str, str]:
        """The id of the dataset to show, and why it is not the query's, if it is not."""
        key = query.get("data") or DEFAULT_DATASET
        try:
            self.library.open(key)
        except InputError as error:
            return DEFAULT_DATASET, f"{error} A simulated example is shown instead."
        return key, ""

    def view(self, query: Query) -> View:
        return View(self.library.open(self.open(query)[0]), query, self.cache)


def services() -> Services:
    return current_app.extensions[EXTENSION]
