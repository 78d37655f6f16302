"""The Celery application. Start a worker with `celery -A elicit.celery worker`."""

import os
from contextlib import suppress
from typing import Any

from celery import Celery
from celery.signals import celeryd_after_setup, heartbeat_sent
from redis import RedisError

from scoring.workers import mark_served

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "elicit.settings")

app = Celery("elicit")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["scoring"])


@heartbeat_sent.connect
def _show_life(**details: Any) -> None:
    with suppress(RedisError):  # Celery reports a lost broker itself.
        mark_served(app.amqp.queues.consume_from)


@celeryd_after_setup.connect
def _give_way(**details: Any) -> None:
    """A worker for long work alone takes only the time that a live room leaves."""
    if set(app.amqp.queues.consume_from) == {"long"} and hasattr(os, "nice"):
        os.nice(19)
