"""Find what an address names, within the member's own study."""

from collections.abc import Callable
from typing import TypeVar

from django.db.models import QuerySet
from django.http import Http404

from elicit.judgments.models import Draft, Exercise, Question, Round, Submission
from elicit.judgments.queries import visible
from elicit.prepared import prepared
from elicit.studies.access import Right, may
from elicit.studies.models import Member

T = TypeVar("T")
LARGEST_NUMBER = 2**31 - 1


def find_exercise(member: Member, exercise: int) -> Exercise:
    found = _one(_exercise, member.study_id, exercise)
    found.study = member.study
    return found


def find_round(member: Member, exercise: int, round: int) -> Round:
    within = find_exercise(member, exercise)
    found = _one(_round, within.pk, round)
    found.exercise = within
    return found


def find_question(round: Round, position: int) -> Question:
    found = _one(_question, round.pk, position)
    found.round = round
    return found


def find_submission(member: Member, submission: int) -> Submission:
    named = Submission.objects.filter(event__study=member.study_id, event__sequence=submission)
    for found in visible(member, named):
        return found
    raise Http404


def was_taken_off(expert: Member, exercise: Exercise) -> bool:
    """Such an expert is owed an explanation, where a stranger to the exercise finds nothing."""
    return (
        not may(expert, Right.SEE_EXERCISE, exercise)
        and Draft.objects.filter(expert=expert, question__round__exercise=exercise).exists()
    )


def _one(query: Callable[[int, int], list[T]], within: int, number: int) -> T:
    if number > LARGEST_NUMBER or not (found := query(within, number)):
        raise Http404
    return found[0]


@prepared
def _exercise(study: int, number: int) -> QuerySet[Exercise]:
    return Exercise.objects.with_panel().filter(study=study, number=number)


@prepared
def _round(exercise: int, number: int) -> QuerySet[Round]:
    return Round.objects.filter(exercise=exercise, number=number)


@prepared
def _question(round: int, position: int) -> QuerySet[Question]:
    return Question.objects.filter(round=round, position=position)
