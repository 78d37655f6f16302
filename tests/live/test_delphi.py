from datetime import UTC, datetime, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from elicit.audit.models import Content
from elicit.errors import Refused
from elicit.judgments.answers import redact_rationale
from elicit.judgments.phases import exits
from tests.audit.faults import first_fault
from tests.cast import text

TASK = (0.001, 0.01, 0.1)


def around(middle):
    return (middle / 2, middle, middle * 2)


@pytest.fixture
def delphi(cast):
    cast.enlarge_panel(4)
    cast.use("delphi", days=7, most_rounds=3, consensus={"variable-1": 2})
    cast.advance()
    return cast


def answer(cast, *per_expert):
    for expert, answers in zip(cast.experts, per_expert, strict=False):
        cast.submit(expert, answers, rationale=f"As shift lead {expert.number} I know")


def stage(cast, expert):
    return text(cast.client(expert).get(reverse("stage", args=[expert.key, 2]), follow=True))


def test_reasons_are_moderated_then_shown_with_no_number(delphi):
    answer(delphi, *([around(n)] for n in (2, 4, 6, 8)))
    delphi.advance()
    assert "shift lead 9" not in stage(delphi, delphi.experts[0])
    changes = {"reason-1-9": "From experience", "reason-1-12": "", "initial-reason-1-12": "x"}
    delphi.client(delphi.facilitator).post(delphi.url("moderate", 2, 1), {**changes, "share": ""})

    page = stage(delphi, delphi.experts[0])
    assert "From experience" in page
    assert "shift lead 13" in page
    assert not any(
        secret in page for secret in ("shift lead 9", "shift lead 12", "Expert 9", "Expert 13")
    )
    assert (
        "median of their middle values is 5.00, and the central half lies from 3.50 to 6.50" in page
    )
    moderated = delphi.experts[1].submissions.get()
    original = text(delphi.client(delphi.reviewer).get(delphi.url("submission", moderated.number)))
    assert "shift lead 9" in original

    redact_rationale(delphi.facilitator, moderated.judgments.get(), "Asked to")
    assert not Content.objects.filter(text__contains="From experience").exists()
    assert "From experience" not in stage(delphi, delphi.experts[0])
    assert first_fault(delphi.study) is None


def test_questions_close_by_their_rules_and_nothing_is_carried_forward(delphi):
    answer(delphi, *([around(n), around(n), TASK] for n in (2, 4, 6, 8)))
    delphi.advance(3)
    answer(delphi, *([around(a), around(b), TASK] for a, b in ((4, 3), (5, 9), (6, 27))))
    assert [q.definition.code for q in delphi.advance(3).questions.all()] == ["S2"]
    answer(delphi, *([around(n)] for n in (1, 10, 100)))
    delphi.advance(2)
    assert [way.label for way in exits(delphi.exercise)] == ["Finish"]

    table = delphi.client(delphi.facilitator).get(delphi.url("movement", 2, 3)).context["spreads"]
    rows = [[line.cells[n].value for n in (0, 1, 2, 4, 8)] for line in table.lines]
    assert [row for row in rows if row[1] > 1] == [
        ["S1", 2, 3, 1, "Consensus"],
        ["S2", 2, 3, 1, ""],
        ["S2", 3, 3, 0, "Round limit"],
        ["T1", 2, 3, 1, "Stable"],
    ]
    panel = delphi.score("revised").input
    assert [expert.id for expert in panel.experts] == ["4", "9", "12"]
    assert panel.experts[0].answers == (around(4), around(1), TASK)


def test_a_deadline_refuses_late_answers_until_it_is_moved(delphi):
    assert timedelta(days=6.9) < delphi.round.deadline - timezone.now() <= timedelta(days=7)
    delphi.type(delphi.experts[0], [around(2)], rationale="Half done")
    delphi.exercise.rounds.update(deadline=timezone.now())
    with pytest.raises(Refused, match="deadline has passed"):
        delphi.submit(delphi.experts[0], [])
    assert "Half done" in stage(delphi, delphi.experts[0])

    later = {"at": "2099-07-01T17:00", "zone": "Asia/Tokyo"}
    delphi.client(delphi.facilitator).post(delphi.url("deadline", 2), later)
    assert delphi.submit(delphi.experts[0], []).round.deadline == datetime(
        2099, 7, 1, 8, tzinfo=UTC
    )


def test_the_rules_come_from_the_form_and_are_fixed_once_it_starts(cast):
    client = cast.client(cast.facilitator)
    data = {
        "title": "Panel",
        "method": "four-step",
        "protocol": "delphi",
        "every_variable": "on",
        "every_expert": "on",
    }
    client.post(
        cast.url("exercise_new"), {**data, "most_rounds": 3, "variable-2": "1,5", "batch_size": 2}
    )
    client.post(cast.url("advance", 2), {"step": 0})
    client.post(cast.url("exercise_edit", 2), {**data, "title": "Renamed", "most_rounds": 9})
    exercise = cast.study.exercises.get(title="Renamed")
    assert (
        exercise.options.most_rounds,
        exercise.options.consensus,
        exercise.options.batch_size,
    ) == (3, {"variable-2": 1.5}, None)
    assert "cannot be run that way" in text(
        client.post(cast.url("exercise_new"), {**data, "protocol": "ideas"})
    )
