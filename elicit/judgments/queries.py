"""Submissions: the latest of each expert, and those that a member may see."""

from django.db.models import QuerySet

from elicit.judgments.models import Round, Submission
from elicit.studies.access import Right, may
from elicit.studies.models import Member


def with_details(submissions: QuerySet[Submission]) -> QuerySet[Submission]:
    return submissions.select_related("round__exercise", "expert", "event", "confirmation")


def visible(viewer: Member, submissions: QuerySet[Submission]) -> list[Submission]:
    own_study = with_details(submissions.filter(round__exercise__study=viewer.study_id))
    return [each for each in own_study if may(viewer, Right.SEE_ANSWERS, each)]


def last_submissions(round: Round) -> list[Submission]:
    """Each expert's last submission in a round, by the expert's number."""
    latest = {each.expert_id: each for each in with_details(round.submissions.all())}
    return sorted(latest.values(), key=lambda submission: submission.expert.number or 0)
