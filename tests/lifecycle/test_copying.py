import pytest

from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.protocols.machine import Options
from elicit.lifecycle.archiving import archive_study
from elicit.lifecycle.copying import Wanted, copy_study
from elicit.procedure.attachments import add_attachment, withdraw_attachment
from elicit.procedure.notes import add_target, targets
from elicit.results.planning import plan_scoring
from elicit.review.comments import add_comment
from elicit.review.guarding import erase_member, name_custodian
from elicit.review.signing import last_change, sign
from elicit.studies.items import save_item
from elicit.studies.members import Person, add_experts, decline_terms, remove_member
from elicit.studies.models import KnownValue, Study, Variable
from elicit.studies.variables import (
    add_factor,
    add_variables,
    delete_variable,
    move_variable,
    unseal_values,
)
from scoring.methods.classical import Settings
from tests.bundle.files import Opened
from tests.cast import SEED_VALUE, text
from tests.pages import address, fields_of, send


def copied(actor, **wanted):
    return copy_study(actor, Wanted(title="Again", **wanted))


def values_in(study):
    known = KnownValue.objects.filter(variable__study=study)
    return dict(known.values_list("variable__code", "value"))


def test_the_page_copies_the_design_of_a_signed_archived_study_and_no_outcome(cast):
    staff = cast.facilitator
    plan_scoring(staff, cast.exercise, Settings(weights="equal"))
    save_item(staff, "case-structure", {"text": "The plant"})
    save_item(staff, "post-processing", {"route": "direct", "text": ""})
    add_target(staff, target := {"name": "Time", "matters": "", "existing": "No", "unused": ""})
    add_factor(staff, "Stress", "Voted for")
    add_attachment(staff, "plan.txt", b"Plan", "A plan", cast.variables[2])
    withdraw_attachment(staff, add_attachment(staff, "old.txt", b"Old", "Withdrawn"))
    cast.run_round(rationale="Own reason")
    cast.score()
    add_comment(cast.reviewer, "A doubt")
    sign(staff, "prepared", "", seen=last_change(cast.study))
    archive_study(staff)
    before = cast.actions()

    page = send(cast.client(staff), cast.url("study_copy"))
    copy = Study.objects.get(title="Copy of Alarm study")
    assert address(page) == f"/studies/{copy.key}/"
    assert (copy.is_locked, copy.is_archived, copy.terms) == (False, False, cast.study.terms)
    assert list(copy.events.values_list("action", flat=True)) == [
        *("study.created", "study.copied"),
        *("variable.added", "value.entered") * 2,
        *("variable.added", "exercise.created", "plan.set", "factor.added"),
        *("document.saved", "document.saved", "attachment.added"),
    ]
    assert cast.actions() == [*before, "template.taken"]
    assert values_in(copy) == {"S1": SEED_VALUE, "S2": 4.5}
    assert copy.exercises.get().plan["data"]["weights"] == "equal"
    assert (copy.items.first().value, targets(copy)) == ({"text": "The plant"}, {1: target})
    file = copy.attachments.get()
    assert (bytes(file.data), file.variable) == (b"Plan", copy.variables.get(code="T1"))
    assert Opened.of(copy.members.get()).verified().verdict == "verified"


def test_options_still_name_the_right_variables_after_a_deletion_and_a_move(cast):
    staff = cast.facilitator
    [gone, kept, last] = add_variables(staff, [(Variable(code=c, text=c), None) for c in "XYZ"])
    for each in (gone, last):
        delete_variable(staff, each)
    move_variable(staff, kept, -9)
    cast.use("delphi", variables=[kept], consensus={kept.subject: 2.0})
    owner = copied(staff)
    exercise = owner.study.exercises.last()
    assert [each.code for each in owner.study.variables.all()] == ["Y", "S1", "S2", "T1"]
    assert exercise.options == Options(consensus={exercise.variables.get(code="Y").subject: 2.0})
    [added] = add_variables(owner, [(Variable(code="N", text="New"), None)])
    assert added.number == 7
    assert Opened.of(owner).verified().verdict == "verified"


def test_values_come_only_when_asked_for_and_only_those_that_the_actor_may_see(cast):
    assert values_in(copied(cast.facilitator).study) == {}
    name_custodian(cast.facilitator, cast.colleague)
    unseal_values(cast.colleague, cast.variables[1:2])
    page = cast.client(cast.facilitator).get(cast.url("study_copy"))
    assert "without the 1 known value that you may not see" in text(page)
    blind = copied(cast.facilitator, with_values=True)
    assert values_in(blind.study) == {"S2": 4.5}
    assert str(SEED_VALUE) not in Opened.of(blind).text

    custodian = copied(cast.colleague, with_values=True)
    assert values_in(custodian.study) == {"S1": SEED_VALUE, "S2": 4.5}
    assert Study.objects.get(pk=custodian.study_id).custodian == custodian


def test_a_seed_value_that_the_experts_saw_does_not_come_along_with_them(cast):
    unseal_values(cast.facilitator, cast.variables[:1])
    owner = copied(cast.facilitator, with_values=True, with_experts=True)
    assert values_in(owner.study) == {"S2": 4.5}


@pytest.mark.parametrize("with_experts", [True, False])
def test_experts_come_as_names_alone_without_those_who_left(cast, with_experts):
    staff, first = cast.facilitator, cast.experts[0]
    left = add_experts(staff, [Person(f"Synthetic {x}") for x in ("erased", "removed", "declined")])
    erase_member(staff, left[0])
    remove_member(staff, left[1])
    decline_terms(left[2])
    cast.link(first)
    create_exercise(staff, Plan(title="Few", method="classical", experts=[first, left[1]]))
    copy = copied(staff, with_experts=with_experts).study
    found = {
        (e.identity.name, e.identity.email, *e.groups, e.accepted_terms, e.links.count())
        for e in copy.members.experts()
    }
    whole = {(f"Synthetic {x}", f"{x.lower()}@example.org", f"Group {x}", "", 0) for x in "AB"}
    assert found == (whole if with_experts else set())
    few = copy.exercises.last()
    assert [each.identity.name for each in few.panel] == ["Synthetic A"] * with_experts
    assert few.every_expert != with_experts


def test_a_copy_needs_a_title_and_the_choices_are_kept(cast):
    page = send(cast.client(cast.facilitator), cast.url("study_copy"), title=" ", with_experts="on")
    assert "This field is required" in text(page)
    assert "with_experts" in fields_of(page)
    assert Study.objects.count() == 1
