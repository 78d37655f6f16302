"""Whatever people may do to a study, it still verifies: in the database and at both levels."""

from elicit.bundle.checking import faults_in
from elicit.judgments.answers import redact_rationale
from elicit.judgments.discussion import moderate_reasons
from elicit.judgments.models import Judgment
from elicit.review.guarding import end_blinding, erase_member, name_custodian
from elicit.review.signing import last_change, reopen, sign
from elicit.studies.members import remove_member
from elicit.studies.models import Variable
from elicit.studies.variables import (
    Known,
    add_variables,
    delete_variable,
    edit_variable,
    move_variable,
)
from scoring import tasks
from scoring.analyses import cancel_analysis
from tests.bundle.files import Opened, undone
from tests.bundle.test_round_trip import import_and_export_again
from tests.cast import ANSWERS, Cast


def assert_verifies(member, recomputed):
    assert faults_in(member.study) == []
    for level in ("review", "full"):
        found = Opened.of(member, level).verified()
        assert (found.faults, found.recomputed) == ([], recomputed), level


def test_with_changed_variables_and_analyses_that_did_not_end_well(scored, monkeypatch):
    staff, seed = scored.facilitator, scored.variables[0]
    seed.code, seed.text = "S9", "How many, in all?"
    edit_variable(staff, seed, Known(1e22), "A slip")
    move_variable(staff, seed, 2)
    remove_member(staff, scored.experts[0])
    scored.score()
    assert scored.score(group="Nobody").status == "failed"
    monkeypatch.setattr(tasks, "send", lambda task, arguments, queue: None)
    cancel_analysis(staff, scored.score())
    assert scored.score().status == "queued"
    assert_verifies(staff, [1, 2])


def test_with_a_moderated_rationale_that_is_then_redacted(cast):
    cast.use("delphi")
    cast.run_round(rationale="Because")
    first = Judgment.objects.first()
    for wording in ("Reworded", "Reworded again"):
        moderate_reasons(cast.facilitator, cast.round, {first: wording})
    while not cast.exercise.open_round:
        cast.advance()
    cast.submit(cast.experts[0], ANSWERS[1], rationale="Because")
    cast.close()
    assert_verifies(cast.facilitator, [])
    redact_rationale(cast.facilitator, first, "It names somebody")
    assert_verifies(cast.facilitator, [])


def test_a_blind_study_that_was_signed_reopened_and_moved(cast):
    with undone():
        far = Cast("Faraway")
        staff = far.facilitator
        name_custodian(staff, far.colleague)
        spare = Variable(code="S3", text="How far?", role="seed")
        add_variables(far.colleague, [(spare, Known(2468.5))])
        delete_variable(staff, spare)
        far.run_round()
        far.score()
        assert_verifies(staff, [1])
        end_blinding(staff, "The custodian left")
        sign(far.colleague, "prepared", "", seen=last_change(far.study))
        erase_member(staff, far.colleague)
        reopen(staff, "One more look")
        before = Opened.of(far.reviewer)
    assert "2468.5" not in before.text
    member, _ = import_and_export_again(before)
    assert_verifies(member, [1])
