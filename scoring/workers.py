"""Which queues have a worker. Workers leave a sign in Redis, so that asking takes no waiting."""

from collections.abc import Iterable
from functools import cache

from django.conf import settings
from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

# Several of Celery's heartbeats, which are two seconds apart.
SIGN_SECONDS = 20


def mark_served(queues: Iterable[str]) -> None:
    for queue in queues:
        _redis(settings.CELERY_BROKER_URL).set(_key(queue), "", ex=SIGN_SECONDS)


def unserved_queues() -> list[str]:
    """Raises `RedisError` if the broker is out of reach."""
    redis = _redis(settings.CELERY_BROKER_URL)
    return [queue for queue in settings.CELERY_TASK_QUEUES if not redis.exists(_key(queue))]


def _key(queue: str) -> str:
    return f"elicit:served:{queue}"


@cache
def _redis(url: str) -> Redis:
    once_more = Retry(NoBackoff(), 1)  # A kept connection may date from before a restart.
    return Redis.from_url(url, socket_connect_timeout=1, socket_timeout=1, retry=once_more)
