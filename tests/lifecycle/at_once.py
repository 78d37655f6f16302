"""Run by tests/test_at_once.py, on each database."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from django.db import transaction

from elicit.errors import Refused
from elicit.judgments.answers import Base, save_draft
from elicit.judgments.models import Draft
from elicit.judgments.sitting import Typed
from elicit.lifecycle.deleting import delete_study
from elicit.studies.models import Deleted, Study
from tests.at_once import in_thread
from tests.cast import Cast


def delete_while_answering():
    """Each in turn holds the lock while the other arrives, and only that one takes effect."""
    for answer_first in (True, False):
        cast = Cast(f"Race {answer_first}")
        outcomes = race(cast, answer_first)
        drafts = Draft.objects.filter(expert__study=cast.study.pk)
        assert outcomes == {"saved" if answer_first else "deleted"}
        assert drafts.exists() == Study.objects.filter(pk=cast.study.pk).exists() == answer_first


def race(cast, answer_first):
    cast.open()
    sitting, question = cast.type(cast.experts[0], []), cast.round.questions.first()
    outcomes, arrived = set(), threading.Event()

    def answer():
        with suppress(Deleted):
            save_draft(sitting, question, Typed({"q5": "1"}, "", False), Base(0))
            outcomes.add("saved")

    def delete():
        with suppress(Refused):
            delete_study(cast.facilitator)
            outcomes.add("deleted")

    first, second = (answer, delete) if answer_first else (delete, answer)
    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            first()
            waiting = in_thread(pool, lambda: (arrived.set(), second()))
            arrived.wait(30)
            with suppress(TimeoutError):
                waiting.result(0.3)
            assert not waiting.done()
        waiting.result(30)
    return outcomes
