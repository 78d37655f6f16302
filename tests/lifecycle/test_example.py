"""The examples hold every method. They are slow to build, so one test copies and deletes them."""

import pytest
from django.urls import reverse
from django.utils import timezone

from elicit.dependence.design import design_of
from elicit.examples.stories import STORIES, on_offer
from elicit.judgments.loading import store_round
from elicit.judgments.methods.quantiles import Quantiles
from elicit.judgments.models import (
    Comment,
    Draft,
    Exercise,
    PracticeAnswer,
    Presence,
    Submission,
    Turn,
)
from elicit.judgments.phases import advance
from elicit.lifecycle import deleting
from elicit.lifecycle.copying import Wanted, copy_study
from elicit.procedure.attachments import add_attachment
from elicit.procedure.notes import add_target
from elicit.review.guarding import name_custodian
from elicit.studies.models import Study
from elicit.studies.variables import add_factor
from scoring.analyses import request_analysis, request_recomputation
from scoring.methods.classical import Settings
from scoring.models import Adoption
from scoring.registry import all_methods
from tests.bundle.files import Opened, undone
from tests.cast import signed_in, text
from tests.examples.making import quick_example
from tests.lifecycle.rows import all_rows
from tests.pages import send

TARGET = {"name": "Time", "matters": "", "existing": "None", "unused": ""}


def set_up_of(study):
    return [
        (
            *(e.number, e.title, e.method_name, e.protocol_name, e.options, e.stored_plan),
            [variable.subject for variable in e.variables],
            sorted(expert.identity.name for expert in e.panel),
        )
        for e in study.exercises.all()
    ]


def choose_a_result(owner, client, exercise):
    """The copy's pairs wait for a pooled result of its own."""
    prepared = design_of(exercise)
    assert "Choose the result to build on" in text(client.get(exercise.page))
    first = owner.study.exercises.filter(method_name="classical").first()
    answers = {v.subject: (Quantiles((0.01, 0.02, 0.05)), "") for v in first.variables}
    round = store_round(
        owner, first, dict.fromkeys(first.panel, answers), Submission.Origin.SYNTHETIC
    )
    source = request_analysis(owner, round, Settings(weights="equal"))
    send(client, reverse("dependence_pairs", args=[owner.study.key, exercise.number]))
    now = design_of(exercise)
    assert prepared.pairs
    assert (now.source, now.pairs, now.switches) == (
        source.number,
        prepared.pairs,
        prepared.switches,
    )


def check_a_copy(staff):
    wanted = Wanted(title="Copy", with_values=True, with_experts=True)
    owner, client = copy_study(staff, wanted), signed_in(staff.user)
    assert set_up_of(owner.study) == set_up_of(staff.study)
    bundle = Opened.of(owner)
    assert bundle.verified().verdict == "verified"
    outcome = ("rounds", "judgments", "comments", "ideas", "analyses", "adoptions")
    assert [name for name in outcome if bundle[name]] == []
    assert deleting.obstacles(owner.study) == []
    for exercise in owner.study.exercises.all():
        assert not exercise.has_started
        assert client.get(exercise.page, follow=True).status_code == 200
        if exercise.is_sheet:
            assert exercise.method.worksheet(owner, exercise).obstacle
            continue
        with undone():
            if exercise.method.preparation:
                choose_a_result(owner, client, exercise)
            advance(owner, exercise)
            assert exercise.is_running
    for page in ("overview", "record", "elicitation_document", "review", "register"):
        assert client.get(reverse(page, args=[owner.study.key])).status_code == 200
    deleting.delete_study(owner)


def add_what_the_example_lacks(cast, staff):
    study, expert = staff.study, staff.study.members.experts().first()
    exercise, analysis = study.exercises.filter(rounds__number=1).first(), study.analyses.last()
    cast.facilitator, task = staff, study.variables.first()
    cast.link(expert)
    name_custodian(staff, staff)
    add_factor(staff, "Stress", "Voted for")
    add_target(staff, TARGET)
    event = add_attachment(staff, "plan.txt", b"Plan", "A plan", task).event
    analysis.parts.create(number=0, stored_result={})
    request_recomputation(staff, analysis)
    nominator = study.candidates.create(name="Synthetic nominator", member=None)
    study.candidates.create(name="Synthetic nominee", nominated_by=nominator)
    merged = exercise.ideas.create(author=staff, text="Merged", number=99)
    exercise.ideas.create(author=expert, text="Private", merged_into=merged)
    exercise.chosen_experts.add(expert)
    question = exercise.rounds.first().questions.first()
    Draft.objects.create(question=question, expert=expert, author=expert, entries={}, version=1)
    PracticeAnswer.objects.create(expert=expert, subject="x", stored_definition={}, value={})
    Presence.objects.create(member=expert, seen_at=timezone.now())
    Turn.objects.create(exercise=exercise, expert=expert, passed=True)
    Comment.objects.create(exercise=exercise, author=expert, event=event)
    Adoption.objects.create(task=task, analysis=analysis, finding=0, author=staff, event=event)


@pytest.mark.slow
def test_a_copy_opens_with_every_method_and_deletion_leaves_no_row(cast):
    """For a new model, add a row above, and give it a table in the bundle or a cascade."""
    cast.run_round()
    cast.score()
    add_attachment(cast.facilitator, "other.txt", b"Other", "Of another study")
    before = all_rows()
    own = [quick_example(cast.facilitator.user, name) for name in STORIES]
    used = set(Exercise.objects.values_list("method_name", flat=True))
    assert used == {method.name for method in all_methods()}
    for staff in own:
        check_a_copy(staff)
    add_what_the_example_lacks(cast, own[0])
    assert [name for name, rows in all_rows().items() if len(rows) == len(before[name])] == []

    for staff in own:
        url = reverse("study_delete", args=[staff.study.key])
        assert "is deleted" in text(send(signed_in(staff.user), url))
    assert list(Study.objects.all()) == [cast.study]
    assert all_rows() == before
    assert on_offer(cast.facilitator.user) == list(STORIES.values())
