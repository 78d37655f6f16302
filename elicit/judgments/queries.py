"""Submitted answers: those that stand, and those that a member may see."""

from collections import defaultdict
from collections.abc import Iterable

from django.db.models import QuerySet

from elicit.judgments.models import Judgment, Round, Submission
from elicit.studies.access import Right, may
from elicit.studies.models import Member


def with_details(submissions: QuerySet[Submission]) -> QuerySet[Submission]:
    return submissions.select_related("round__exercise", "expert", "event", "confirmation")


def visible(viewer: Member, submissions: QuerySet[Submission]) -> list[Submission]:
    own_study = with_details(submissions.filter(round__exercise__study=viewer.study_id))
    return [each for each in own_study if may(viewer, Right.SEE_ANSWERS, each)]


def latest_by_expert(submissions: Iterable[Submission]) -> dict[int, Submission]:
    return {submission.expert_id: submission for submission in submissions}


def standing_submissions(round: Round) -> list[Submission]:
    """Each expert's last submission in this round or, where the protocol says so, before it."""
    submissions = Submission.objects.filter(round=round)
    if round.exercise.protocol.carries_forward:
        submissions = Submission.objects.filter(
            round__exercise=round.exercise, round__number__lte=round.number
        )
    latest = latest_by_expert(with_details(submissions)).values()
    return sorted(latest, key=lambda submission: submission.expert.number or 0)


def standing_judgments(round: Round) -> dict[Member, dict[int, Judgment]]:
    """The judgments that a closed round ends with: by expert, then by the variable's id.

    An earlier answer stands only if its question is still asked in the same words.
    """
    if round.is_open:
        raise ValueError("The answers of an open round are sealed.")
    submissions = {submission.pk: submission for submission in standing_submissions(round)}
    asked = {question.variable_id: question.definition for question in round.questions.all()}
    found: dict[int, dict[int, Judgment]] = defaultdict(dict)
    for judgment in Judgment.objects.filter(submission__in=submissions).prefetch_related(
        "question"
    ):
        question = judgment.question
        if asked.get(question.variable_id) == question.definition:
            judgment.submission = submissions[judgment.submission_id]
            found[judgment.submission_id][question.variable_id] = judgment
    return {submission.expert: found[pk] for pk, submission in submissions.items()}
