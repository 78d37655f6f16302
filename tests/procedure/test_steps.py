import pytest
from django.db import transaction

from elicit.audit.chain import record
from elicit.home.next_steps import steps
from elicit.procedure.outline import STEPS, step_named
from elicit.procedure.progress import whole_progress
from elicit.procedure.reading import deviations, documents
from elicit.studies.items import save_item
from elicit.studies.models import Study
from scoring.analyses import release_feedback
from tests.audit.faults import first_fault
from tests.cast import text
from tests.pages import address, fields_of, send


def at(cast, name, route="guide_step"):
    return cast.url(route, step_named(name).number)


def done(cast):
    return {each.step.name for each in whole_progress(cast.facilitator) if each.is_done}


@pytest.fixture
def staff(cast):
    return cast.client(cast.facilitator)


def test_the_data_ticks_the_steps(cast):
    prepared = {"queries", "seeds", "selection"}
    assert done(cast) == prepared
    cast.run_round()
    assert done(cast) == prepared | {"elicitation"}
    release_feedback(cast.facilitator, cast.score())
    with transaction.atomic():
        record(cast.facilitator, "report.downloaded", level="full")
    assert done(cast) - prepared == {
        "elicitation",
        "combination",
        "robustness",
        "feedback",
        "documentation",
    }


def test_a_reviewer_reads_every_step_but_no_name_no_sealed_source_and_no_form(cast, staff):
    cast.open()
    reviewer = cast.client(cast.reviewer)
    shown = "".join(text(reviewer.get(cast.url("guide_step", step.number))) for step in STEPS)
    assert all(step.advice in shown for step in STEPS)
    assert not any(secret in shown for secret in ("Sealed source", "Synthetic A", "<textarea"))
    assert "Sealed source" in text(staff.get(at(cast, "seeds")))
    assert '<details class="guide" id="guide">' in text(reviewer.get(cast.url("overview")))
    assert staff.get(cast.url("guide_step", 16)).status_code == 404


def test_a_blind_study_keeps_sources_with_the_custodian(cast, staff):
    Study.objects.update(custodian=cast.colleague)
    assert "Sealed source" not in text(staff.get(at(cast, "seeds")))


def test_the_case_structure_has_versions_and_no_save_is_lost(cast, staff):
    url = at(cast, "case-structure", "guide_save")
    stale = fields_of(staff.get(url))
    send(staff, url, text="Two <b>pumps</b>")
    refused = staff.post(url, stale | {"text": "Three pumps"})
    assert "A colleague changed this" in text(refused)
    assert b"Two &lt;b&gt;pumps" in refused.content
    assert "2 versions" in text(staff.post(url, fields_of(refused), follow=True))
    assert documents(cast.reviewer)["Case structure"] == "Three pumps"


def test_targets_are_added_edited_and_withdrawn(cast, staff):
    assert "is required" in text(send(staff, cast.url("target"), name="Recovery time"))
    send(staff, cast.url("target"), name="Recovery time", existing="None")
    send(staff, cast.url("target", 1), existing="Two drills", unused="By day only")
    assert "Existing data: Two drills" in documents(cast.reviewer)["Target variables"]
    send(staff, cast.url("target", 1), withdraw="")
    assert "targets" not in done(cast)
    assert cast.url("target", 2) in text(send(staff, cast.url("target"), name="B", existing="No"))


def test_a_skipped_step_needs_a_reason_and_is_a_deviation(cast, staff):
    url = at(cast, "dry-run", "guide_skip")
    assert "is required" in text(staff.post(url, {"reason": " "}))
    assert deviations(cast.reviewer) == []
    assert documents(cast.reviewer) == {}
    staff.post(url, {"reason": "Synthetic A\nhad no time"})
    assert deviations(cast.reviewer) == [
        "Step 8 of EUR 18820 (dry run) was skipped: [name] had no time."
    ]
    account = documents(cast.reviewer)["The steps of EUR 18820"]
    assert "8. Dry run: skipped." in account
    assert "1. Case structure: open." in account
    staff.post(url, {"resume": ""})
    assert deviations(cast.reviewer) == []


def test_dry_run_training_and_post_processing(cast, staff):
    url = at(cast, "dry-run", "guide_save")
    said = {"specialists": 2, "comments": "S2 is vague", "outside": "on"}
    refused = send(staff, url, day="2999-01-01", **said)
    assert "lies in the future" in text(refused)
    assert fields_of(refused)["comments"] == ["S2 is vague"]
    assert address(send(staff, url, day="2024-03-01", **said)) == at(cast, "dry-run")

    url = at(cast, "training", "guide_save")
    page = send(staff, url, day="2024-03-08", topics="Quantiles", present=[cast.experts[0].key])
    assert "1 expert did not attend" in text(page)
    events = len(cast.actions())
    send(staff, url)
    assert len(cast.actions()) == events

    url = at(cast, "post-processing", "guide_save")
    assert "Say how" in text(send(staff, url, route="derived"))
    send(staff, url, route="direct")

    assert {"dry-run", "training", "post-processing"} <= done(cast)
    told = documents(cast.reviewer)
    assert told["Training meeting"] == "Held on 2024-03-08 with 1 expert.\nCovered: Quantiles"
    assert first_fault(cast.study) is None
    assert "saved “dry run”" in text(cast.client(cast.reviewer).get(cast.url("record")))


def test_a_signed_study_refuses_a_note_and_keeps_the_typing(cast, staff):
    save_item(cast.facilitator, "case-structure", {"text": "Before"})
    Study.objects.update(is_locked=True)
    page = send(staff, at(cast, "case-structure", "guide_save"), text="After")
    assert "locked" in text(page)
    assert fields_of(page)["text"] == ["After"]


def test_the_short_list_names_the_exercise_that_has_not_started(cast):
    cast.run_round()
    cast.use("delphi")
    states = {step.title: step.state for step in steps(cast.facilitator, {}, ())}
    assert states["Collect the answers"] == "delphi exercise has not started."


def test_the_short_list_of_a_slim_study_speaks_of_tasks_and_anchors(cast):
    cast.exercise.delete()
    cast.use("consensus", "slim")
    listed = " ".join(f"{step.title} {step.state}" for step in steps(cast.facilitator, {}, ()))
    assert "anchors" in listed
    assert "Start the session" in listed
    assert not any(word in listed for word in ("seed", "round", "pool", "quer"))
