"""Scenarios with threads, for a process of their own: the tests' usual database has one user."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import count, pairwise
from pathlib import Path
from unittest.mock import patch

from django.db import connection

from elicit.backup import saving
from elicit.backup.restoring import restore
from elicit.bundle.checking import faults_in
from elicit.errors import Refused
from elicit.judgments.answers import Base, save_draft, submit_judgments
from elicit.judgments.models import Exercise, Round, Submission
from elicit.judgments.phases import advance
from elicit.judgments.sitting import Sitting, Typed
from elicit.procedure.attachments import add_attachment
from elicit.studies.models import Member, Study
from elicit.studies.variables import Known, set_known_values
from scoring import tasks
from scoring.analyses import stale_reasons
from tests.bundle.files import Opened
from tests.cast import ANSWERS, Cast, entries

ROUNDS = 5


def in_thread(pool, work, *arguments):
    def run():
        with closing(connection):
            return work(*arguments)

    return pool.submit(run)


def submit_while_phases_change():
    cast = Cast()
    cast.enlarge_panel(4)
    cast.open()
    over, submitted, together = threading.Event(), threading.Semaphore(0), threading.Barrier(2)

    def answer(key):
        """Like a page, it keeps the round that it loaded until it is turned away."""
        expert, receipts, refusals, highs = Member.objects.get(key=key), [], 0, count(10_000)
        while not over.is_set():
            sitting = Sitting(Round.objects.last(), expert, expert)
            question = sitting.round.questions.first()
            with suppress(Refused):
                while not over.is_set():
                    typed = Typed(entries((1, 2, next(highs))), "", False)
                    save_draft(sitting, question, typed, Base(0, key, 1))
                    receipts.append(submit_judgments(sitting).number)
                    submitted.release()
                    over.wait(0.01)
            refusals += not over.wait(0.01)
        return receipts, refusals

    def lead(key):
        """Two facilitators press the same button at the same moment."""
        actor, exercise, moves = Member.objects.get(key=key), Exercise.objects.get(), 0
        for step in range(1, 2 * ROUNDS):
            while step % 2 and not Submission.objects.filter(round__number=step // 2 + 1).exists():
                assert submitted.acquire(timeout=30) or not any(each.done() for each in experts)
            together.wait(60)
            with suppress(Refused):
                advance(actor, exercise, step=step)
                moves += 1
            together.wait(60)
        return moves

    staff = [cast.facilitator, cast.colleague]
    with ThreadPoolExecutor(6) as pool:
        experts = [in_thread(pool, answer, each.key) for each in cast.experts]
        try:
            moves = [led.result() for led in [in_thread(pool, lead, each.key) for each in staff]]
        finally:
            over.set()
    receipts, refusals = zip(*(each.result() for each in experts), strict=True)

    events = list(cast.study.events.all())
    assert [each.sequence for each in events] == list(range(1, len(events) + 1))
    assert all(earlier.hash == later.previous for earlier, later in pairwise(events))
    assert faults_in(cast.study) == []
    assert (sum(moves), Round.objects.count()) == (2 * ROUNDS - 1, ROUNDS)
    assert sum(refusals) > 0
    stored = {each.number: each.round.number for each in Submission.objects.all()}
    assert sorted(number for own in receipts for number in own) == sorted(stored)
    open_round = None
    for event in events:
        if event.action in ("round.opened", "round.closed"):
            open_round = event.refs["round"] if event.action == "round.opened" else None
        elif event.action == "answers.submitted":
            assert stored[event.sequence] == open_round


def back_up_while_answers_arrive(file):
    """Before each table is read, another connection commits a submission."""
    tasks.send = lambda task, arguments, queue: task(*arguments)
    cast, busy, highs, rows = Cast("Finished"), Cast("Busy"), count(10_000), saving._rows
    cast.open()
    # PostgreSQL rewrites such numbers in JSON.
    cast.submit(cast.experts[0], [(1e-20, 0.1 + 0.2, 6e23), *ANSWERS[0][1:]], rationale="Größe 𝜋")
    cast.submit(cast.experts[1], [(-1e22, -0.0, 2.0**70), *ANSWERS[1][1:]])
    cast.close()
    set_known_values(cast.facilitator, {cast.variables[0]: Known(1e22)})
    assert cast.score().status == "done"
    add_attachment(cast.facilitator, "plan.bin", bytes(range(256)) * 999, "A plan")
    busy.open()

    def submit():
        return busy.submit(busy.experts[0], [(1, 2, next(highs))])

    def rows_after_a_submission(model):
        in_thread(pool, submit).result(20)
        yield from rows(model)

    submit()
    with ThreadPoolExecutor(1) as pool, patch.object(saving, "_rows", rows_after_a_submission):
        saving.back_up(Path(file))
    assert busy.round.submissions.count() > 20
    restore(Path(file), replace=True)
    verify_restored()


def verify_restored():
    assert [faults_in(each) for each in Study.objects.all()] == [[], []]
    assert Submission.objects.filter(round__exercise__study__title="Busy").count() == 1
    study = Study.objects.get(title="Finished")
    assert stale_reasons(study.analyses.all()) == {}
    found = Opened.of(study.members.get(role="facilitator")).verified()
    assert (found.verdict, found.recomputed) == ("verified", [1])


def move_in(file):
    """From a laptop, and then on: new rows need ids that are free."""
    restore(Path(file))
    verify_restored()
    Cast("New").run_round()
