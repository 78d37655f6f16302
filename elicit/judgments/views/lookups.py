"""Find what an address names, within the member's own study."""

from django.http import Http404
from django.shortcuts import get_object_or_404

from elicit.judgments.models import Draft, Exercise, Round, Submission
from elicit.judgments.queries import visible
from elicit.studies.access import Right, may
from elicit.studies.models import Member


def find_exercise(member: Member, exercise: int) -> Exercise:
    return get_object_or_404(member.study.exercises.with_panel(), number=exercise)


def find_round(member: Member, exercise: int, round: int) -> Round:
    return get_object_or_404(find_exercise(member, exercise).rounds, number=round)


def find_submission(member: Member, submission: int) -> Submission:
    for found in visible(member, Submission.objects.filter(event__sequence=submission)):
        return found
    raise Http404


def was_taken_off(expert: Member, exercise: Exercise) -> bool:
    """Such an expert is owed an explanation, where a stranger to the exercise finds nothing."""
    drafts = Draft.objects.filter(expert=expert, question__round__exercise=exercise)
    return not may(expert, Right.SEE_EXERCISE, exercise) and drafts.exists()
