"""Run analyses as Celery tasks: on workers where there is a broker, else on a thread.

Status lives in the database. Whoever runs an analysis holds a lease and renews it while it
lives; one whose lease ran out is dispatched again, and the attempt's number keeps a
superseded worker from writing. Work in parts is sent out part by part, and only the parts that are
lacking are sent again.
"""

import logging
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from typing import Any

from celery import Task
from django.conf import settings
from django.db import DatabaseError, connections, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from kombu.exceptions import OperationalError

from elicit import __version__, stored
from elicit.audit.chain import append
from elicit.audit.hashing import digest
from elicit.celery import app
from elicit.errors import NotInstalled
from elicit.studies.data_tables import files_of
from elicit.studies.models import Deleted
from scoring.methods import InvalidInput
from scoring.models import Analysis

LEASE = timedelta(seconds=45)
MOST_ATTEMPTS = 3
SECONDS_BETWEEN_REPORTS = 1.0

logger = logging.getLogger(__name__)
_threads = {queue: ThreadPoolExecutor(1, queue) for queue in settings.CELERY_TASK_QUEUES}
_stopping = threading.Event()

Status = Analysis.Status


class Superseded(Exception):
    """The analysis was cancelled, another worker took it over, or the server is stopping."""


def new_lease() -> datetime:
    return timezone.now() + LEASE


def dispatch(analysis_id: int) -> None:
    is_long = Analysis.objects.filter(pk=analysis_id, is_long=True).exists()
    send(run_analysis, (analysis_id,), "long" if is_long else "short")


def send(task: "Task[Any, None]", arguments: tuple[int, ...], queue: str) -> None:
    if _stopping.is_set():
        return
    if not settings.CELERY_BROKER_URL:
        _threads[queue].submit(_apply_here, task, arguments)
        return
    try:
        task.apply_async(arguments, queue=queue)
    except OperationalError as error:
        logger.error("The broker is out of reach; the analysis will be sent again: %s", error)


def stop_threads() -> None:
    """Let the process end soon. What is unfinished is sent again once its lease has run out."""
    _stopping.set()
    for thread in _threads.values():
        thread.shutdown(wait=False, cancel_futures=True)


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
        _fail(
            analysis,
            _held(analysis),
            f"The calculation was interrupted {MOST_ATTEMPTS} times. Run it again.",
        )
        return
    held = _held(analysis)
    with _reporting(analysis, held):
        scoring = analysis.scoring
        count = scoring.in_parts.count(analysis.input, analysis.settings) if scoring.in_parts else 1
        if count == 1:
            given = scoring.with_files(analysis.input, files_of(analysis.study))
            _succeed(analysis, held, scoring.calculate(given, analysis.settings, _Progress(held)))
        elif lacking := set(range(count)) - set(analysis.parts.values_list("number", flat=True)):
            held.update(progress=1 - len(lacking) / count)
            first, *others = sorted(lacking)
            for number in others:
                send(
                    run_part, (analysis_id, number, count), "long" if analysis.is_long else "short"
                )
            # So every attempt does some work, and none is spent on waiting in a queue.
            run_part(analysis_id, first, count)
        else:
            _combine(analysis, held, count)


@app.task
def run_part(analysis_id: int, number: int, count: int) -> None:
    """Any attempt's part is as good as another's. Whoever stores the last one combines them."""
    unfinished = Analysis.objects.filter(pk=analysis_id, status__in=Analysis.UNFINISHED)
    analysis = unfinished.select_related("study").first()
    if not analysis or analysis.parts.filter(number=number).exists():
        return
    in_parts, held = analysis.scoring.in_parts, _unfinished(analysis)
    assert in_parts
    held.update(status=Status.RUNNING, lease_until=new_lease())
    with _reporting(analysis, held):
        part = stored.dump(
            in_parts.part(analysis.input, analysis.settings, number, _Progress(held))
        )
        with transaction.atomic():
            analysis.study.lock()
            if not held.exists():
                raise Superseded
            analysis.parts.get_or_create(number=number, defaults={"stored_result": part})
            done = analysis.parts.count()
            held.update(progress=done / count, attempts=1, lease_until=new_lease())
        if done == count:
            _combine(analysis, held, count)


def _combine(analysis: Analysis, held: QuerySet[Analysis], count: int) -> None:
    in_parts = analysis.scoring.in_parts
    assert in_parts
    parts: list[object] = [
        stored.load(in_parts.part_type, each.stored_result) for each in analysis.parts.all()
    ]
    if len(parts) == count:  # Else another worker has combined them, or the run was cancelled.
        _succeed(analysis, held, in_parts.combine(analysis.input, analysis.settings, parts))


@contextmanager
def _reporting(analysis: Analysis, held: QuerySet[Analysis]) -> Iterator[None]:
    """End the analysis in words if its calculation raises."""
    try:
        with _renewing(held):
            yield
    except (Superseded, Deleted):
        pass
    except (InvalidInput, NotInstalled) as problem:
        _fail(analysis, held, str(problem))
    except DatabaseError:
        raise  # Its lease runs out, and it is sent again.
    except Exception:
        logger.exception("Analysis %s failed", analysis.pk)
        _fail(analysis, held, "Elicit met a fault of its own. The server's log has the details.")


@contextmanager
def _renewing(held: QuerySet[Analysis]) -> Iterator[None]:
    """Keep the lease through a step that reports no progress."""
    ended = threading.Event()

    def renew() -> None:
        while not ended.wait(LEASE.total_seconds() / 3):
            with suppress(DatabaseError):
                held.update(lease_until=new_lease())
            connections.close_all()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


class _Progress:
    def __init__(self, held: QuerySet[Analysis]) -> None:
        self.held, self.reported = held, time.monotonic()

    def __call__(self, share: float | None = None) -> None:
        if _stopping.is_set():
            raise Superseded
        if time.monotonic() - self.reported >= SECONDS_BETWEEN_REPORTS:
            self.reported = time.monotonic()
            progress = F("progress") if share is None else share
            if not self.held.update(progress=progress, lease_until=new_lease()):
                raise Superseded


def _apply_here(task: "Task[Any, None]", arguments: tuple[int, ...]) -> None:
    try:
        task.apply(arguments)
    finally:
        connections.close_all()


@transaction.atomic
def _claim(analysis_id: int) -> Analysis | None:
    free = Q(status=Status.QUEUED) | Q(status=Status.RUNNING, lease_until__lt=timezone.now())
    claimed = Analysis.objects.filter(free, pk=analysis_id).update(
        status=Status.RUNNING, attempts=F("attempts") + 1, progress=0, lease_until=new_lease()
    )
    return Analysis.objects.select_related("study").get(pk=analysis_id) if claimed else None


def _unfinished(analysis: Analysis) -> QuerySet[Analysis]:
    """By its time too, since a restore can give its id to another analysis."""
    return Analysis.objects.filter(
        pk=analysis.pk, requested_at=analysis.requested_at, status__in=Analysis.UNFINISHED
    )


def _held(analysis: Analysis) -> QuerySet[Analysis]:
    return _unfinished(analysis).filter(attempts=analysis.attempts)


def _succeed(analysis: Analysis, held: QuerySet[Analysis], result: object) -> None:
    document = stored.dump(result)
    content = {"result_digest": digest(document), "engine_version": __version__}
    _finish(analysis, held, content, status=Status.DONE, stored_result=document, progress=1)


def _fail(analysis: Analysis, held: QuerySet[Analysis], error: str) -> None:
    _finish(analysis, held, {"error": error}, status=Status.FAILED, error=error)


@transaction.atomic
def _finish(
    analysis: Analysis,
    held: QuerySet[Analysis],
    content: dict[str, str],
    *,
    status: Status,
    **fields: Any,
) -> None:
    analysis.study.lock()
    fields |= {"engine_version": __version__, "finished_at": timezone.now()}
    if held.update(status=status, **fields):
        analysis.parts.all().delete()
        append(
            analysis.study, "", f"analysis.{status.value}", content, {"analysis": analysis.number}
        )
