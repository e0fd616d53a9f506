"""Stores counts of requests for `rate_limits`, outside the database, each under a name that is safe for a file.

A host's processes share the data folder, so a small locked file gives an exact count. Hosts that share a bucket, and no
folder, count in Redis.
"""

import logging
import os
import struct
import time
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files import locks

WINDOW_SECONDS = 60
#: After Redis fails, each host counts alone for this long, so that requests do not each wait for it.
REST_SECONDS = 10
#: When the minute began, the requests in it, and when the last came.
_COUNT = struct.Struct("<dQd")

log = logging.getLogger(__name__)
_failed_at: dict[str, float] = {}


def add(name: str) -> tuple[int, float]:
    """Count a request. Return the number of earlier ones in this window, and the seconds left in it."""
    count, used, now = f"usage:{name}", f"last-use:{name}", time.time()
    shared = _ask_redis(lambda to: to.set(count, 0, ex=WINDOW_SECONDS, nx=True).incr(count).pttl(count).set(used, now))
    return (shared[1] - 1, max(shared[2], 1) / 1000) if shared else _add_in_file(name)


def last(name: str) -> float:
    """Return the Unix time of the last request under a name, or 0."""
    try:
        here = _unpacked(_path(name).read_bytes())[2]
    except OSError:
        here = 0
    shared = _ask_redis(lambda to: to.get(f"last-use:{name}"))
    return max(here, float(shared[0] or 0)) if shared else here


def _path(name: str) -> Path:
    return Path(settings.DATA_DIR, "usage", name)


def _unpacked(data: bytes) -> tuple[float, int, float]:
    return _COUNT.unpack(data) if len(data) == _COUNT.size else (0, 0, 0)


def _open(path: Path) -> int:
    try:
        return os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    except FileNotFoundError:
        path.parent.mkdir(mode=0o700, exist_ok=True)
        return os.open(path, os.O_RDWR | os.O_CREAT, 0o600)


def _add_in_file(name: str) -> tuple[int, float]:
    """Count a request in the name's locked file. If the disk fails, the request goes uncounted."""
    try:
        with os.fdopen(_open(_path(name)), "r+b", buffering=0) as file:
            locks.lock(file, locks.LOCK_EX)
            now, (began, count, _) = time.time(), _unpacked(file.read(_COUNT.size))
            if not began <= now < began + WINDOW_SECONDS:
                began, count = now, 0
            file.seek(0)
            file.write(_COUNT.pack(began, count + 1, now))
    except OSError as error:
        log.warning("A request was not counted (%s).", error.strerror)
        return 0, 0
    return count, began + WINDOW_SECONDS - now


@lru_cache(maxsize=1)
def _redis(url: str) -> Any:
    import redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    return redis.Redis.from_url(url, socket_connect_timeout=1, socket_timeout=1, retry=Retry(NoBackoff(), 0))


def _ask_redis(queue: Callable[[Any], object]) -> list[Any] | None:
    """Run some commands, and return their results. Return None where Redis does not count."""
    url = settings.REDIS_URL
    if not (settings.BUCKET and url) or time.monotonic() < _failed_at.get(url, -REST_SECONDS) + REST_SECONDS:
        return None
    from redis import RedisError

    try:
        queue(commands := _redis(url).pipeline())
        return list(commands.execute())
    except RedisError as error:
        _failed_at[url] = time.monotonic()
        log.warning("This host counts requests alone: Redis did not answer (%s).", type(error).__name__)
        return None
