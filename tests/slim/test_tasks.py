"""Tasks: pasting them, their form, and what becomes of results when the study's list changes."""

import pytest

from elicit.errors import Refused
from elicit.judgments.exercises import choose_variables
from elicit.studies.pasting import read_variables
from elicit.studies.variables import Known, delete_variable
from elicit.text.sources import Source
from tests.cast import text

ANCHOR = ("GOOD", "Start a pump", Known(0.00137, "Records", 3))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("GOOD,Start a pump,Day,Flow,simple,0.00137,3,Records", [ANCHOR]),
        ("GOOD;Start a pump;;;;0,00137;3;Records", [ANCHOR]),
        ("task\tstatement\thep\tef\tsource\nGOOD\tStart a pump\t0.00137\t3\tRecords", [ANCHOR]),
        ("Start\nTask\nVent", [("T1", "Start", None), ("T2", "Task", None), ("T3", "Vent", None)]),
        ("Task\nHold 0.5 bar, then vent", [("T1", "Hold 0.5 bar, then vent", None)]),
        ("Close valves 3, 4 and 5", [("T1", "Close valves 3, 4 and 5", None)]),
    ],
)
def test_pasted_tasks_are_read(rows, expected):
    found = read_variables(Source.pasted(rows), [], tasks=True)
    assert [(task.code, task.text, known) for task, known in found] == expected


@pytest.mark.parametrize(
    "rows",
    [
        "Start pump\t0.001",
        "Start pump,0,001",
        "Start pump; 1 in 300",
        "Start pump 1e-3",
        "0.001\tStart pump",
        "GOOD\tStart pump\t0.00137\t3",
        "GOOD  Start pump  0.00137  3  Records",
    ],
)
def test_a_pasted_hep_never_lands_in_what_members_read(rows):
    with pytest.raises(Refused, match="may be a HEP"):
        read_variables(Source.pasted(rows), [], tasks=True)


def test_a_task_added_by_its_form_joins_the_session(session):
    url = session.start().url("slim_tasks") + "?task=new"
    assert "Quantile" not in text(session.client.get(url))
    session.client.post(url, {"code": "NEW", "text": "Drain a tank", "value": "1 in 200"})
    added = session.exercise.variables.get(code="NEW")
    assert (added.role, added.known.value) == ("seed", 0.005)


def test_editing_an_anchor_keeps_its_hep_off_the_screen_until_asked(session):
    url = session.start().url("slim_tasks") + f"?task={session.tasks[1].number}"
    reworded = {"code": "POOR", "text": "Find a leak"}
    for page in (session.client.get(url), session.client.post(url, {**reworded, "seen": "old"})):
        assert "0.137" not in text(page)
        assert "Sealed runs" not in text(page)
    session.client.post(url, reworded)
    anchor = session.exercise.variables.get(text="Find a leak")
    assert (anchor.role, anchor.known.value, anchor.known.error_factor) == ("seed", 0.137, 5)
    assert "0.137" in text(session.client.get(url + "&hep=1"))


@pytest.mark.parametrize("sort_by", ["", "cards", "pairs"])
def test_a_task_once_judged_cannot_be_deleted_after_unticking(session, sort_by):
    cast = session.cast
    if sort_by:
        cast.use("individual", "sorting", sort_by=sort_by)
        cast.advance(2)
    else:
        session.start()
    choose_variables(cast.facilitator, cast.exercise, session.tasks[1:])
    with pytest.raises(Refused, match="stays on the record"):
        delete_variable(cast.facilitator, session.tasks[0])
