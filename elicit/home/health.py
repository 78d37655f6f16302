"""/healthz: what is wrong, in words that anybody may read. The log has the particulars."""

import logging
import os
import shutil
from collections.abc import Iterator
from functools import cache as once

from django.conf import settings
from django.core.cache import cache
from django.db import Error, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from redis import RedisError

from scoring.models import Analysis
from scoring.tasks import resume_overdue
from scoring.workers import unserved_queues

FRESH_SECONDS = 5
LEAST_FREE_MEGABYTES = 200

logger = logging.getLogger(__name__)


def health(request: HttpRequest) -> HttpResponse:
    """503 only if this process cannot save an answer. Without workers a room can still go on."""
    lines = cache.get("health")
    if not lines:
        lines = _examine()
        cache.set("health", lines, FRESH_SECONDS)
        if lines != cache.get("health-logged", ["ok"]):
            cache.set("health-logged", lines, None)
            logger.warning("Health is now: %s", " | ".join(lines))
    status = 503 if lines[0] == "down" else 200
    return HttpResponse("\n".join(lines) + "\n", "text/plain; charset=utf-8", status)


def _examine() -> list[str]:
    fatal: list[str] = []
    broker = list(_broker())
    lesser = [*broker, *_data_folder()]
    try:
        fatal += _migrations()
        if not fatal:
            lesser += _analyses()
            if not broker:
                resume_overdue()  # So lost work ends even if nobody is watching its page.
    except Error as error:
        logger.error("The database does not answer: %s", error)
        fatal.append("database: It does not answer. The server's log has the reason.")
    return ["down" if fatal else "degraded" if lesser else "ok", *fatal, *lesser]


def _migrations() -> Iterator[str]:
    if pending := _known_migrations() - set(MigrationRecorder(connection).applied_migrations()):
        yield f"migrations: {len(pending)} not applied. Run `elicit manage migrate`."


@once
def _known_migrations() -> frozenset[tuple[str, str]]:
    return frozenset(MigrationLoader(None).graph.nodes)


def _broker() -> Iterator[str]:
    if not settings.CELERY_BROKER_URL:
        return
    try:
        for queue in unserved_queues():
            yield f"workers: None serves the {queue} queue. Its analyses wait until one starts."
    except RedisError as error:
        logger.error("Redis does not answer: %s", error)
        yield "broker: Redis does not answer. Answers are saved, but analyses wait."


def _analyses() -> Iterator[str]:
    unfinished = Analysis.objects.filter(status__in=Analysis.UNFINISHED)
    if overdue := unfinished.filter(lease_until__lt=timezone.now()).count():
        yield f"analyses: {overdue} overdue, behind other work or lost with a worker."


def _data_folder() -> Iterator[str]:
    if not os.access(settings.DATA_DIR, os.W_OK):
        yield "data folder: It is missing or cannot be written to."
    elif (free := shutil.disk_usage(settings.DATA_DIR).free // 10**6) < LEAST_FREE_MEGABYTES:
        yield f"data folder: Its disk has only {free} MB free."
