"""The Celery application. Start a worker with `celery -A elicit.celery worker`."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery import Celery, Task
from celery.signals import heartbeat_sent, task_prerun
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


@task_prerun.connect
def _give_way(task: "Task[Any, Any]", **details: Any) -> None:
    """A worker for long work alone takes only the time that a live room leaves."""
    if task.request.is_eager or set(app.amqp.queues.consume_from) != {"long"}:
        return
    with suppress(AttributeError, OSError):  # Each call is lacking on some system.
        os.nice(19)
        # Linux then treats its processor as free, and wakes web processes there.
        os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    with suppress(AttributeError, OSError):
        # Linux shares time between sessions first, and each PostgreSQL process has its own.
        if os.getsid(0) == os.getppid():
            Path("/proc/self/autogroup").write_text("19")
