"""flask-caching, made safe to depend on: a lost server or a damaged entry is only a miss."""

import hashlib
import logging
import pickle
import time
from threading import Lock
from typing import Any

from flask import Flask
from flask_caching import Cache

_PREFIX = "windprofile:"
_KEEP_S = 86_400
_RETRY_AFTER_S = 3.0
_SUM_BYTES = 32


class SharedCache:
    """Redis if there is one; while it is away, and without one, this process's memory.

    Never a file cache, which would unpickle whatever it found on the disk.
    """

    def __init__(self, server: Flask, redis_url: str = "") -> None:
        config: dict[str, Any] = {"CACHE_DEFAULT_TIMEOUT": _KEEP_S, "CACHE_THRESHOLD": 1000}
        self._memory = Cache(server, config=config | {"CACHE_TYPE": "SimpleCache"})
        self._redis, self._away_until, self._counting = None, 0.0, Lock()
        if redis_url:
            from redis import Redis

            self._client = Redis.from_url(redis_url, socket_timeout=2, socket_connect_timeout=1)
            config |= {
                "CACHE_TYPE": "RedisCache",
                "CACHE_REDIS_HOST": self._client,
                "CACHE_KEY_PREFIX": _PREFIX,
            }
            self._redis = Cache(server, config=config)

    @property
    def is_shared(self) -> bool:
        """Whether other processes see what this one keeps."""
        return self._redis is not None and time.monotonic() >= self._away_until

    def _call(self, method: str, *arguments: Any) -> Any:
        if self.is_shared:
            from redis import RedisError

            try:
                return getattr(self._redis, method)(*arguments)
            except RedisError as error:
                self._do_without(error)
        return getattr(self._memory, method)(*arguments)

    def _do_without(self, error: Exception) -> None:
        logging.getLogger(__name__).warning("Redis is away: %s", error)
        self._away_until = time.monotonic() + _RETRY_AFTER_S

    def count(self, key: str, seconds: int) -> int:
        """Adds one and gives the sum, in one step, so that requests side by side all count."""
        if self.is_shared:
            from redis import RedisError

            name = _PREFIX + key
            try:
                steps = self._client.pipeline()
                steps.incr(name)
                steps.expire(name, seconds)
                if isinstance(total := steps.execute(raise_on_error=False)[0], int):
                    return total
                self._client.delete(name)  # It is damaged.
            except RedisError as error:
                self._do_without(error)
        with self._counting:
            total = (self._memory.get(key) or 0) + 1
            self._memory.set(key, total, seconds)
        return total

    def get(self, key: str) -> Any:
        try:
            kept = self._call("get", key)
            if kept is None or hashlib.sha256(kept[_SUM_BYTES:]).digest() != kept[:_SUM_BYTES]:
                return None
            return pickle.loads(kept[_SUM_BYTES:])
        except Exception:  # Unpickling damaged bytes can raise anything.
            logging.getLogger(__name__).warning("The cache entry %s is damaged", key)
            return None

    def set(self, key: str, value: Any, seconds: int = _KEEP_S) -> None:
        content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        self._call("set", key, hashlib.sha256(content).digest() + content, seconds)
