"""Submissions: the latest of each expert, and those that a member may see."""

from collections.abc import Iterable

from django.db.models import QuerySet

from elicit.judgments.models import Round, Submission
from elicit.studies.access import Right, may
from elicit.studies.models import Member


def with_details(submissions: QuerySet[Submission]) -> QuerySet[Submission]:
    return submissions.select_related("round__exercise", "expert", "event", "confirmation")


def visible(viewer: Member, submissions: QuerySet[Submission]) -> list[Submission]:
    own_study = with_details(submissions.filter(round__exercise__study=viewer.study_id))
    return [each for each in own_study if may(viewer, Right.SEE_ANSWERS, each)]


def latest_in(rounds: Iterable[Round]) -> list[Submission]:
    """Each expert's last submission in each of these rounds."""
    held = {round.pk: round for round in rounds}
    every = Submission.objects.filter(round__in=held)
    latest = {
        (each.round_id, each.expert_id): each
        for each in every.select_related("expert", "event", "confirmation")
    }
    for each in latest.values():
        each.round = held[each.round_id]
    return list(latest.values())


def last_submissions(round: Round) -> list[Submission]:
    """By the expert's number."""
    return sorted(latest_in([round]), key=lambda submission: submission.expert.number or 0)
