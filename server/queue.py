"""Celery, for a server whose jobs run in other processes. It is imported only then."""

import logging
from functools import cache
from typing import Any

from .jobs import QUEUED_S

TASK = "windprofile.job"


@cache
def celery_app(redis_url: str) -> Any:
    """Results and progress travel through the cache, so Celery only carries the requests."""
    from celery import Celery

    app = Celery("windprofile", broker=redis_url)
    app.conf.update(
        task_ignore_result=True,
        task_publish_retry=False,
        worker_prefetch_multiplier=1,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": 1},
    )
    return app


def send(redis_url: str, job: tuple[object, ...]) -> bool:
    """Whether the queue has taken the job."""
    from kombu.exceptions import OperationalError

    app = celery_app(redis_url)
    try:
        with app.connection_for_write(transport_options={"max_retries": 0}) as connection:
            app.send_task(TASK, job, connection=connection, expires=QUEUED_S)
    except OperationalError as error:
        logging.getLogger(__name__).warning("The queue is away: %s", error)
        return False
    return True
