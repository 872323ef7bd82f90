"""Results, and the notes on jobs and rates. A lost server or a damaged entry is only a miss.

Results are evicted when the cache is full. Notes are small, and go only when their time is up.
"""

import hashlib
import logging
import pickle
import time
from collections.abc import Callable
from threading import Lock
from typing import Any, Literal, TypeVar

from flask import Flask
from flask_caching import Cache

from ..analysis.keeping import Recent, Shelf

T = TypeVar("T")
Step = Literal["get", "set", "add", "count", "delete"]

_PREFIX = "windprofile:"
_KEEP_S = 86_400
_RETRY_AFTER_S = 3.0
_RESULTS_AT_HAND = 64
_TIDY_EVERY_S = 60
_SUM_BYTES = 32
"""The length of the SHA-256 checksum that stands before each entry."""
_ENTRY_BYTES = 400
"""What Python needs to keep an entry, beside its content."""

# A full Redis evicts any key that it is to expire. So notes have a list of their own for that.
_NOTE_IN_REDIS = """
local ends, key = KEYS[1], KEYS[2]
local step, value, now = ARGV[1], ARGV[2], redis.call('TIME')
now = now[1] + now[2] / 1e6
for _, old in ipairs(redis.call('ZRANGEBYSCORE', ends, 0, now)) do redis.call('DEL', old) end
redis.call('ZREMRANGEBYSCORE', ends, 0, now)
local kept = redis.call('GET', key)
if step == 'get' or (step == 'add' and kept) then return kept end
if step == 'delete' then return redis.call('DEL', key) end
if step == 'count' then value = (tonumber(kept) or 0) + 1 end
redis.call('SET', key, value)
redis.call('ZADD', ends, now + ARGV[3], key)
return value
"""


def _size_of(entry: tuple[bytes, float]) -> int:
    content, _ = entry
    return len(content) + _ENTRY_BYTES


def _packed(value: Any) -> bytes:
    content = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return hashlib.sha256(content).digest() + content


def _unpacked(key: str, read: Callable[[], Any]) -> Any:
    try:
        if (kept := read()) is None:
            return None
        content = memoryview(kept)[_SUM_BYTES:]
        if hashlib.sha256(content).digest() == kept[:_SUM_BYTES]:
            return pickle.loads(content)
    except Exception:  # Unpickling damaged bytes can raise anything.
        pass
    logging.getLogger(__name__).warning("The cache entry %s is damaged", key)
    return None


class SharedCache:
    """Redis if there is one; while it is away, and without one, this process's memory.

    Never a file cache, which would unpickle whatever it found on the disk.
    """

    def __init__(self, server: Flask, redis_url: str = "", megabytes: float = 256) -> None:
        self._most_bytes = 1e6 * megabytes
        self._results = Recent(self._most_bytes, _size_of)
        self._redis = None
        self._away_until = 0.0
        self._notes: dict[str, tuple[Any, float]] = {}
        self._noting = Lock()
        self._tidied_at = 0.0
        self.notes = Notes(self._note)
        if redis_url:
            from redis import Redis

            client = Redis.from_url(redis_url, socket_timeout=2, socket_connect_timeout=1)
            self._script = client.register_script(_NOTE_IN_REDIS)
            config = {
                "CACHE_TYPE": "RedisCache",
                "CACHE_REDIS_HOST": client,
                "CACHE_KEY_PREFIX": _PREFIX,
            }
            self._redis = Cache(server, config=config)

    @property
    def is_shared(self) -> bool:
        """Whether other processes see what this one keeps."""
        return self._redis is not None and time.monotonic() >= self._away_until

    def _either(self, in_redis: Callable[[Any], T], in_memory: Callable[[], T]) -> T:
        if self.is_shared:
            from redis import RedisError

            try:
                return in_redis(self._redis)
            except RedisError as error:
                logging.getLogger(__name__).warning("Redis is away: %s", error)
                self._away_until = time.monotonic() + _RETRY_AFTER_S
        return in_memory()

    def get(self, key: str) -> Any:
        def in_memory() -> bytes | None:
            content, end = self._results.get(key) or (None, 0)
            return content if time.time() < end else None

        return _unpacked(key, lambda: self._either(lambda redis: redis.get(key), in_memory))

    def set(self, key: str, value: Any, seconds: int = _KEEP_S) -> bool:
        """Stores the value, and returns whether that succeeded.

        Redis is not given a result larger than half of its memory: it would evict every other
        result to make room, and then that one too.
        """
        content = _packed(value)

        def in_memory() -> bool:
            self._results.set(key, (content, time.time() + seconds))
            return True

        fits = len(content) <= self._most_bytes / 2
        return self._either(lambda redis: fits and redis.set(key, content, seconds), in_memory)

    def _drop_expired_notes(self, now: float) -> None:
        self._notes = {key: (value, end) for key, (value, end) in self._notes.items() if end > now}
        self._tidied_at = now

    def _note(self, step: Step, key: str, value: bytes, seconds: float) -> Any:
        """Does one step on a note atomically: no other thread or process can come between."""

        def in_memory() -> Any:
            with self._noting:
                now = time.time()
                if abs(now - self._tidied_at) > _TIDY_EVERY_S:
                    self._drop_expired_notes(now)
                kept, end = self._notes.get(key, (None, 0))
                if now >= end:
                    kept = None
                if step == "get" or (step == "add" and kept):
                    return kept
                if step == "delete":
                    return self._notes.pop(key, None)
                new = (kept or 0) + 1 if step == "count" else value
                self._notes[key] = (new, now + seconds)
                return new

        keys = ["windprofile-note-ends", _PREFIX + key]
        return self._either(lambda _: self._script(keys, [step, value, seconds]), in_memory)


class Notes:
    """The state of jobs and rates, each kept for so many seconds."""

    def __init__(self, do: Callable[[Step, str, bytes, float], Any]) -> None:
        self._do = do

    def get(self, key: str) -> Any:
        return _unpacked(key, lambda: self._do("get", key, b"", 0))

    def set(self, key: str, value: Any, seconds: float) -> None:
        self._do("set", key, _packed(value), seconds)

    def claim(self, key: str, holder: str, seconds: float) -> bool:
        """Takes the key for `holder` if it is free. Returns whether `holder` has it now."""
        return _unpacked(key, lambda: self._do("add", key, _packed(holder), seconds)) == holder

    def count(self, key: str, seconds: float) -> int:
        """Adds one and gives the sum, so that requests side by side all count."""
        return self._do("count", key, b"", seconds)

    def delete(self, key: str) -> None:
        self._do("delete", key, b"", 0)


class AtHand:
    """The cache for one request or job, which fetches and unpacks each result once."""

    def __init__(self, cache: Shelf) -> None:
        self._cache = cache
        self._fetched = Recent(_RESULTS_AT_HAND)

    def get(self, key: str) -> Any:
        value = self._fetched.get(key)
        if value is None:
            value = self._cache.get(key)
            if value is not None:
                self._fetched.set(key, value)
        return value

    def set(self, key: str, value: Any) -> None:
        self._fetched.set(key, value)
        self._cache.set(key, value)
