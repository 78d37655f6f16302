"""Find what an address names, within the member's own study."""

from collections.abc import Callable
from typing import TypeVar

from django.db.models import QuerySet
from django.http import Http404

from elicit.judgments.models import Draft, Exercise, Question, Round, Submission
from elicit.judgments.queries import with_details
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
    found = _one(_round, member.study_id, exercise, round)
    found.exercise.study = member.study
    return found


def find_question(round: Round, position: int) -> Question:
    found = _one(_question, round.pk, position)
    found.round = round
    return found


def find_submission(member: Member, submission: int) -> Submission:
    found = _one(_submission, member.study_id, submission)
    if not may(member, Right.SEE_ANSWERS, found):
        raise Http404
    return found


def was_taken_off(expert: Member, exercise: Exercise) -> bool:
    """Such an expert is owed an explanation, where a stranger to the exercise finds nothing."""
    return (
        not may(expert, Right.SEE_EXERCISE, exercise)
        and Draft.objects.filter(expert=expert, question__round__exercise=exercise).exists()
    )


def _one(query: Callable[..., list[T]], within: int, *numbers: int) -> T:
    if max(numbers) > LARGEST_NUMBER or not (found := query(within, *numbers)):
        raise Http404
    return found[0]


@prepared
def _exercise(study: int, number: int) -> QuerySet[Exercise]:
    return Exercise.objects.with_panel().filter(study=study, number=number)


@prepared
def _round(study: int, exercise: int, number: int) -> QuerySet[Round]:
    within = Round.objects.filter(exercise__study=study, exercise__number=exercise)
    return within.filter(number=number).select_related("exercise")


@prepared
def _question(round: int, position: int) -> QuerySet[Question]:
    return Question.objects.filter(round=round, position=position)


@prepared
def _submission(study: int, number: int) -> QuerySet[Submission]:
    return with_details(Submission.objects.filter(event__study=study, event__sequence=number))
