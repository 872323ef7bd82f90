"""The first views, worked out while the first visitor is still on the way.

It is also gunicorn's `--config`, since a thread must start after the fork.
"""

import gc
import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from threading import Lock, Thread
from typing import Any

from flask import Flask

from ..analysis.errors import InputError
from ..analysis.validation.options import Candidates
from ..data.catalogue.examples import EXAMPLES
from ..views.advice.suggestion import suggested_changes
from ..views.advice.trust import trust
from ..views.frame.page import Page
from ..views.registry import PAGES
from .services import EXTENSION, Services

limit_request_line = 8190
"""For gunicorn: its largest. The address of a view with pins can pass its usual 4,094 bytes."""

_begun = Lock()


def _first_view(services: Services, page: Page) -> None:
    """Computes the page's main figure and trust, with the suggested selection."""
    view = services.waiting_view({})
    view = view.changed(suggested_changes(page, view, ()))
    page.exhibit(next(iter(page.exhibits)), view)
    trust(page, view)


def _know_site(services: Services, key: str) -> None:
    """Computes a dataset's surface and its suspect sensors, which the cache then keeps."""
    view = services.waiting_view({"data": key})
    _ = view.case.surface, view.case.suspects


def steps(services: Services) -> Iterator[Callable[[], None]]:
    """Yields the warm-up's steps, in the order in which a visitor is likely to need them."""
    for page in PAGES.values():
        # A validation has no first result until a candidate is chosen.
        if page.analysis and Candidates not in page.options:
            yield partial(_first_view, services, page)
    for key in EXAMPLES:
        yield partial(_know_site, services, key)


def _work(services: Services) -> None:
    try:
        for step in steps(services):
            services.turns.give_way()
            with suppress(InputError):
                step()
    except Exception:
        logging.getLogger(__name__).exception("The warm-up failed")


def warm_up(server: Flask) -> None:
    """Starts the warm-up in a thread, once in each process."""
    services: Services = server.extensions[EXTENSION]
    if _begun.acquire(blocking=False):
        # The modules stay for good, and looking through them for garbage stalls a request.
        gc.freeze()
        if services.settings.warm_up:
            Thread(target=_work, args=(replace(services),), daemon=True).start()


def post_worker_init(worker: Any) -> None:
    warm_up(worker.wsgi)
