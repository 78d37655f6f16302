"""The overview never asks for a round to be scored that has nothing to score."""

from elicit.examples.roles import close_your_turn, open_your_turn
from elicit.home.next_steps import steps
from elicit.studies.models import Role
from elicit.studies.seats import seats_of
from tests.cast import signed_in
from tests.examples.making import quick_example


def test_a_round_that_nobody_answered_leads_back_to_the_exercise(cast):
    cast.advance(2)
    [step] = (each for each in steps(cast.facilitator, {}, ()) if "Collect" in each.title)
    assert (step.done, step.url) == (False, cast.exercise.page)
    assert "no answers" in step.state


def test_an_example_is_finished_again_once_your_turn_has_closed(cast):
    owner = quick_example(cast.facilitator.user, "classical")
    open_your_turn(owner, seats_of(owner)[Role.EXPERT])
    assert close_your_turn(owner)
    overview = signed_in(owner.user).get(f"/studies/{owner.study.key}/")
    assert overview.context["steps"]
    assert overview.context["next_step"] is None
