"""An example's owner takes the seat of its expert or its reviewer, on the record."""

from dataclasses import replace

from django.core.exceptions import PermissionDenied

from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.examples.stories import story_of
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.models import Exercise
from elicit.judgments.phases import advance
from elicit.studies.access import Right, changing
from elicit.studies.models import Member, Role, Variable
from elicit.studies.seats import seats_of

QUESTIONS_TO_TRY = 2


def take_seat(owner: Member, role: Role) -> Member:
    """Returns the member as whom the owner acts from now on."""
    with changing(owner, Right.GUARD):
        if not (seats := seats_of(owner)):
            raise PermissionDenied
        if role not in seats:
            raise Refused(
                f"This example's {role} was removed, or is now a real person. Delete the example "
                "under Settings, and open it anew."
            )
        if role != Role.FACILITATOR:
            record(owner, "member.played", member=seats[role].key)
        return seats[role]


def open_your_turn(owner: Member, expert: Member) -> None:
    """It is open only on demand, since a running exercise keeps a study from being signed."""
    with changing(owner):
        queries = owner.study.variables.filter(role=Variable.Role.QUERY)[:QUESTIONS_TO_TRY]
        plan = replace(_plan(owner), variables=list(queries), experts=[expert])
        exercise = _your_turn(owner) or create_exercise(owner, plan)
        if not exercise.is_running:
            advance(owner, exercise)


def close_your_turn(owner: Member) -> Exercise | None:
    """Returns the exercise, if it was open."""
    exercise = _your_turn(owner)
    if not exercise or not exercise.is_running:
        return None
    advance(owner, exercise, step=exercise.step)
    return exercise


def _plan(owner: Member) -> Plan:
    story = story_of(owner.study)
    assert story
    return story.your_turn


def _your_turn(owner: Member) -> Exercise | None:
    plan = _plan(owner)
    same = {"title": plan.title, "method_name": plan.method, "protocol_name": plan.protocol}
    return owner.study.exercises.filter(**same).first()
