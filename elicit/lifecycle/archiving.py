"""Put a study away, read-only and whole, and bring it back."""

from django.urls import reverse

from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.judgments.models import Round
from elicit.judgments.protocols.machine import Obstacle
from elicit.studies.access import Right, changing
from elicit.studies.models import Member, Study
from scoring.models import Analysis


def obstacles(study: Study) -> list[Obstacle]:
    """An open round would keep its answers sealed for good. Between rounds, an exercise waits."""
    rounds = Round.objects.filter(exercise__study=study, closed_at=None).order_by("exercise")
    unfinished = study.analyses.filter(status__in=Analysis.UNFINISHED).order_by("number")
    return [
        *(
            Obstacle(
                f"Close round {each.number} of “{each.exercise.title}”", address=each.exercise.page
            )
            for each in rounds.select_related("exercise__study")
        ),
        *(
            Obstacle(
                f"Let analysis {number} finish, or cancel it",
                address=reverse("analysis", args=[study.key, number]),
            )
            for number in unfinished.values_list("number", flat=True)
        ),
    ]


def archive_study(actor: Member) -> None:
    """A signed study can be archived too, and its signatures stay in force."""
    with changing(actor, Right.GUARD):
        if not actor.study.is_archived:
            if found := obstacles(actor.study):
                raise Refused(*(f"{each.text}." for each in found))
            _set_archived(actor, True, "study.archived")


def unarchive_study(actor: Member) -> None:
    with changing(actor, Right.GUARD):
        if actor.study.is_archived:
            _set_archived(actor, False, "study.unarchived")


def _set_archived(actor: Member, is_archived: bool, action: str) -> None:
    actor.study.is_archived = is_archived
    actor.study.save(update_fields=["is_archived"])
    record(actor, action)
