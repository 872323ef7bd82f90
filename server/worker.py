"""A job worker: `celery -A windprofile.server.worker worker`."""

import os
from dataclasses import replace

from flask import Flask
from threadpoolctl import threadpool_limits

from .cache import SharedCache
from .queue import TASK, celery_app
from .services import Services
from .settings import Settings

_settings = Settings.from_environment()
if not _settings.redis_url:
    raise SystemExit("A worker needs WINDPROFILE_REDIS_URL.")
_cache = SharedCache(Flask("windprofile"), _settings.redis_url, _settings.cache_mb)
_services = Services(_settings, _cache)
threadpool_limits(1, "blas")
# Where it shares its cores with the web server, the pages come first.
os.nice(10)


def _work(visitor: str, key: str, task: str, query: dict[str, str]) -> None:
    replace(_services, visitor=visitor).work(key, task, query)


app = celery_app(_settings.redis_url)
app.task(name=TASK)(_work)
