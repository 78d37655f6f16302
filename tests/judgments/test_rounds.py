import pytest
from django.urls import reverse

from elicit.errors import Refused
from elicit.judgments.answers import confirm_interview
from elicit.judgments.progress import exercise_progress
from elicit.judgments.sitting import Sitting
from elicit.studies.members import Person, add_experts
from elicit.studies.models import Variable
from elicit.studies.variables import Known, add_variables, edit_variable
from tests.cast import ANSWERS, entries, text


def test_what_blocks_opening_is_listed(cast):
    add_variables(
        cast.facilitator, [(Variable(code="S3", text="?", role="seed", levels=[0.1, 0.9]), None)]
    )
    client = cast.client(cast.facilitator)
    assert "Give S3 the levels of S1" in text(client.get(cast.url("exercise", 1)))
    client.post(cast.url("advance", 1), {"step": 0})
    assert not cast.exercise.rounds.exists()


def test_an_open_round_cannot_be_scored(cast):
    cast.open()
    with pytest.raises(Refused, match="open round cannot be scored"):
        cast.score()


def test_an_exercise_asks_its_chosen_variables_and_experts(cast):
    data = {
        "title": "Tasks",
        "method": "classical",
        "protocol": "individual",
        "variables": [3],
        "experts": [cast.experts[1].key],
    }
    client = cast.client(cast.facilitator)
    client.post(cast.url("exercise_new"), data)
    client.post(cast.url("advance", 2), {"step": 0})
    exercise = cast.study.exercises.get(number=2)
    assert [question.definition.code for question in exercise.open_round.questions.all()] == ["T1"]
    assert list(exercise.panel) == cast.experts[1:]


def test_progress_tells_how_far_each_has_come(cast):
    cast.open()
    late = add_experts(cast.facilitator, [Person("Synthetic C"), Person("Synthetic D")])
    cast.link(late[0])
    cast.submit(cast.experts[0], ANSWERS[0])
    cast.type(cast.experts[1], ANSWERS[1][:2])
    assert [row.status.text for row in exercise_progress(cast.facilitator, cast.exercise)] == [
        "Submitted",
        "Answering: 2 of 3",
        "Link not opened yet",
        "No link yet",
    ]


def test_a_poll_with_nothing_new_has_no_body(cast):
    cast.open()
    client, url = cast.client(cast.facilitator), cast.url("exercise", 1)
    state = client.get(url).context["state"]
    assert client.get(url, {"state": state}).status_code == 204
    cast.submit(cast.experts[0], ANSWERS[0])
    assert "1 of 2 submitted" in text(client.get(url, {"state": state}))


def test_a_further_round_starts_from_the_last_and_earlier_answers_stand(cast):
    early, late = cast.experts
    cast.open()
    cast.submit(early, ANSWERS[0])
    cast.type(late, ANSWERS[1])
    cast.close()
    assert [expert.id for expert in cast.score().input.experts] == ["4"]

    cast.open()
    assert Sitting(cast.round, early, early).answers()[0].typed.entries == entries(ANSWERS[0][0])
    cast.submit(late, [])
    cast.close()
    assert [list(expert.answers) for expert in cast.score().input.experts] == ANSWERS


def test_an_answer_to_a_reworded_question_does_not_stand(cast):
    cast.run_round()
    cast.variables[1].text = "How long at night?"
    edit_variable(cast.facilitator, cast.variables[1], Known(4.5))
    cast.open()
    expert = cast.experts[0]
    assert [a.reworded for a in Sitting(cast.round, expert, expert).answers()] == [
        False,
        True,
        False,
    ]
    cast.close()
    assert [expert.answers[1] for expert in cast.score().input.experts] == [None, None]
    page = text(cast.client(cast.facilitator).get(cast.url("analysis", 1)))
    assert "changed since: S2 (Expert 4 and Expert 9)" in page


def test_a_changed_unit_is_never_mixed_with_the_old_one(cast):
    cast.run_round()
    cast.variables[1].unit = "hours"
    edit_variable(cast.facilitator, cast.variables[1], Known(0.075))
    with pytest.raises(
        Refused, match="S2 was asked in no unit, but its true value is now in hours"
    ):
        cast.score()
    cast.open()
    assert Sitting(cast.round, cast.experts[0], cast.experts[0]).answers()[1].state == "blank"


def test_a_change_after_submitting_is_pointed_out_to_both_sides(cast):
    expert = cast.experts[0]
    cast.open()
    cast.submit(expert, ANSWERS[0])
    cast.type(expert, [(1, 2, 3)])
    assert "Synthetic A (submitted, then changed)" in text(
        cast.client(cast.facilitator).get(cast.url("advance", 1))
    )
    assert "counts only once you submit again" in text(
        cast.client(expert).get(f"/expert/{expert.key}/")
    )
    cast.close()
    assert "it does not count" in text(
        cast.client(expert).get(reverse("stage", args=[expert.key, 1]))
    )


def test_training_is_never_scored(cast):
    add_variables(cast.facilitator, [(Variable(code="P", text="?", role="training"), Known(2))])
    cast.use("individual", variables=cast.study.variables.all())
    assert cast.open().questions.count() == 4
    cast.submit(cast.experts[0], [*ANSWERS[0], (1, 2, 3)])
    cast.close()
    assert [item.id for item in cast.score().input.items] == ["S1", "S2", "T1"]


def test_an_interview_is_marked_until_the_expert_confirms_even_after_the_close(cast):
    expert = cast.experts[0]
    cast.open()
    submission = cast.submit(expert, ANSWERS[0], author=cast.facilitator)
    cast.close()
    dashboard, client = cast.url("analysis", cast.score().number), cast.client(cast.facilitator)
    assert "not yet confirmed by Expert 4" in text(client.get(dashboard))

    device = cast.client(expert)
    assert "Are these your answers?" in text(
        device.get(reverse("expert_start", args=[expert.key]), follow=True)
    )
    device.post(reverse("receipt", args=[expert.key, submission.number]))
    assert "not yet confirmed" not in text(client.get(dashboard))
    assert "Interview, confirmed" in text(client.get(cast.url("submission", submission.number)))


def test_an_expert_can_correct_an_interview_and_then_owns_the_answers(cast):
    expert = cast.experts[0]
    cast.open()
    interview = cast.submit(expert, ANSWERS[0], author=cast.facilitator)
    corrected = cast.submit(expert, [(1, 2, 3)])
    assert (corrected.origin, corrected.judgments.count()) == ("expert", 3)
    with pytest.raises(Refused, match="submitted by the expert"):
        cast.type(expert, ANSWERS[0], author=cast.facilitator)
    with pytest.raises(Refused, match="since been revised"):
        confirm_interview(expert, interview)
