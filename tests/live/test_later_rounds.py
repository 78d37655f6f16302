"""What must carry over from one round or exercise to the next, and what must not."""

import pytest
from django.urls import reverse

from elicit.errors import Refused
from elicit.judgments.discussion import moderate_reasons
from elicit.judgments.exercises import Plan, choose_variables, edit_exercise
from elicit.judgments.standing import Standing
from elicit.results.provenance import rounds_scored
from scoring.analyses import release_feedback
from tests.cast import ANSWERS, text


def four_step(best):
    return {"lowest": "1", "highest": "99", "best": str(best), "confidence": "80"}


def dashboard(cast, analysis):
    return text(cast.client(cast.facilitator).get(cast.url("analysis", analysis.number)))


def test_a_repeated_reason_stays_moderated_and_a_dropout_is_named(cast):
    cast.use("delphi")
    cast.advance()
    judgment = cast.submit(
        cast.experts[0], ANSWERS[0][:1], rationale="As shift lead"
    ).judgments.get()
    cast.submit(cast.experts[1], ANSWERS[1])
    moderate_reasons(cast.facilitator, cast.advance(), {judgment: "From experience"})
    cast.advance(2)
    again = cast.submit(cast.experts[0], ANSWERS[0][:1], rationale="As shift lead").judgments.get()
    assert again.shown_rationale == "From experience"
    cast.advance()
    assert "dropped out do not count in the result: S1 (Expert 9)" in dashboard(
        cast, cast.score(weights="equal", basis="revised")
    )


def test_seeds_stay_sealed_while_a_frozen_question_asks_them(cast):
    cast.run_round()
    analysis = cast.score()
    cast.use("delphi")
    cast.advance()
    choose_variables(cast.facilitator, cast.exercise, cast.variables[2:])
    with pytest.raises(Refused, match="Finish “delphi exercise” first"):
        release_feedback(cast.facilitator, analysis, unseal=True)


def test_seeds_asked_again_after_feedback_hide_it_and_carry_a_warning(cast):
    cast.run_round()
    release_feedback(cast.facilitator, first := cast.score())
    assert "had seen" not in dashboard(cast, first)
    cast.advance()
    url = reverse("feedback", args=[cast.experts[0].key, first.number])
    assert cast.client(cast.experts[0]).get(url).status_code == 302
    cast.advance()
    assert "scores on, S1 and S2 before it answered" in dashboard(cast, cast.score())


def test_a_batch_that_is_not_revised_yet_is_called_private(cast):
    cast.use("nominal", batch_size=2)
    cast.advance()
    cast.submit(cast.experts[0], ANSWERS[0][:2])
    cast.advance(5)
    cast.submit(cast.experts[0], ANSWERS[0][2:])
    assert "Queries are scored on the first, private answers of round 3" in rounds_scored(
        Standing(cast.advance())
    )


def test_idea_takes_second_answers_on_seeds_too_and_carries_a_cleared_one(cast):
    cast.use("idea", "four-step", variables=cast.variables[:2])
    cast.advance()
    cast.submit(cast.experts[0], [four_step(5), four_step(7)])
    cast.advance(2)
    cast.submit(cast.experts[0], [four_step(50), {"best": ""}])
    cast.advance()
    assert [mean.best for mean in cast.score().result.means] == pytest.approx([50, 7])


def test_an_expert_taken_off_the_panel_is_told_so(cast):
    cast.open()
    gone, client = cast.experts[0], cast.client(cast.experts[0])
    cast.type(gone, ANSWERS[0])
    edit_exercise(
        cast.facilitator,
        cast.exercise,
        Plan(title="Fewer", method="classical", experts=cast.experts[1:]),
    )
    assert client.get(reverse("follow", args=[gone.key, 1])).status_code == 204
    page = client.get(reverse("answer:question", args=[gone.key, 1, 1, 1]), follow=True)
    assert "no longer on that exercise's panel" in text(page)
