"""Run analyses as Celery tasks: on workers where there is a broker, else on a thread.

Status lives in the database. Whoever runs an analysis holds a lease and renews it with its
progress; one whose lease ran out is dispatched again, and the attempt's number keeps a
superseded worker from writing.
"""

import logging
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db import connections, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError

from elicit import __version__, stored
from elicit.audit.chain import append
from elicit.audit.hashing import digest
from elicit.celery import app
from scoring.methods import InvalidInput
from scoring.models import Analysis

LEASE = timedelta(seconds=45)
MOST_ATTEMPTS = 3
SECONDS_BETWEEN_REPORTS = 1.0

logger = logging.getLogger(__name__)
_threads = {queue: ThreadPoolExecutor(1, queue) for queue in settings.CELERY_TASK_QUEUES}

Status = Analysis.Status


class Superseded(Exception):
    """The analysis was cancelled, or another worker took it over."""


def new_lease() -> datetime:
    return timezone.now() + LEASE


def dispatch(analysis_id: int) -> None:
    queue = "long" if Analysis.objects.filter(pk=analysis_id, is_long=True).exists() else "short"
    if not settings.CELERY_BROKER_URL:
        _threads[queue].submit(_apply_here, analysis_id)
        return
    try:
        run_analysis.apply_async((analysis_id,), queue=queue)
    except OperationalError as error:
        logger.error("The broker is out of reach; the analysis will be sent again: %s", error)


def resume_overdue() -> None:
    """Dispatch again what was lost in a queue or died with its worker."""
    overdue = Analysis.objects.filter(
        status__in=Analysis.UNFINISHED, lease_until__lt=timezone.now()
    )
    for analysis_id in list(overdue.values_list("pk", flat=True)):
        if overdue.filter(pk=analysis_id).update(status=Status.QUEUED, lease_until=new_lease()):
            dispatch(analysis_id)


@app.task
def run_analysis(analysis_id: int) -> None:
    analysis = _claim(analysis_id)
    if not analysis:
        return
    if analysis.attempts > MOST_ATTEMPTS:
        _fail(analysis, f"The calculation was interrupted {MOST_ATTEMPTS} times. Run it again.")
        return
    try:
        result = analysis.scoring.calculate(analysis.input, analysis.settings, _Progress(analysis))
        document = stored.dump(result)
        content = {"result_digest": digest(document), "engine_version": __version__}
    except Superseded:
        return
    except InvalidInput as problem:
        _fail(analysis, str(problem))
    except Exception:
        logger.exception("Analysis %s failed", analysis_id)
        _fail(analysis, "Elicit met a fault of its own. The server's log has the details.")
    else:
        _finish(analysis, content, status=Status.DONE, stored_result=document, progress=1)


class _Progress:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.reported = time.monotonic()

    def __call__(self, share: float) -> None:
        if time.monotonic() - self.reported >= SECONDS_BETWEEN_REPORTS:
            self.reported = time.monotonic()
            if not _held(self.analysis).update(progress=share, lease_until=new_lease()):
                raise Superseded


def _apply_here(analysis_id: int) -> None:
    try:
        run_analysis.apply((analysis_id,))
    finally:
        connections.close_all()


@transaction.atomic
def _claim(analysis_id: int) -> Analysis | None:
    free = Q(status=Status.QUEUED) | Q(status=Status.RUNNING, lease_until__lt=timezone.now())
    claimed = Analysis.objects.filter(free, pk=analysis_id).update(
        status=Status.RUNNING, attempts=F("attempts") + 1, progress=0, lease_until=new_lease()
    )
    return Analysis.objects.select_related("study").get(pk=analysis_id) if claimed else None


def _held(analysis: Analysis) -> QuerySet[Analysis]:
    return Analysis.objects.filter(
        pk=analysis.pk, status__in=Analysis.UNFINISHED, attempts=analysis.attempts
    )


def _fail(analysis: Analysis, error: str) -> None:
    _finish(analysis, {"error": error}, status=Status.FAILED, error=error)


@transaction.atomic
def _finish(analysis: Analysis, content: dict[str, str], *, status: Status, **fields: Any) -> None:
    analysis.study.lock()
    fields |= {"engine_version": __version__, "finished_at": timezone.now()}
    if _held(analysis).update(status=status, **fields):
        append(
            analysis.study, "", f"analysis.{status.value}", content, {"analysis": analysis.number}
        )
