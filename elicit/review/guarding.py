"""Keep known values with a custodian, and erase a person's name and address."""

from django.utils import timezone

from elicit.audit.chain import record, redact
from elicit.errors import Refused
from elicit.procedure.candidates import erase_candidate
from elicit.studies.access import Right, changing
from elicit.studies.members import remove_member
from elicit.studies.models import Identity, Member, Role

ERASED = "Name erased"


def name_custodian(actor: Member, custodian: Member) -> None:
    with changing(actor):
        if actor.study.custodian_id:
            raise Refused("The study is blind already.")
        if custodian.role != Role.FACILITATOR or custodian.removed_at:
            raise Refused("The custodian must be one of the study's facilitators.")
        _keep_with(actor, custodian)
        record(actor, "custodian.named", member=custodian.key)


def end_blinding(actor: Member, reason: str) -> None:
    """Any facilitator can, since a custodian may leave. The review then shows it."""
    with changing(actor):
        if not actor.study.custodian_id:
            raise Refused("The study is not blind.")
        _keep_with(actor, None)
        record(actor, "custodian.released", {"reason": reason})


def erase_member(actor: Member, member: Member) -> None:
    """Their access ends. Their answers stay under their number, so every result holds."""
    with changing(actor, Right.GUARD):
        identity, study = Identity.objects.get(member=member), actor.study
        if identity.is_erased:
            raise Refused("That name has been erased already.")
        remove_member(actor, member)
        for candidate in study.candidates.filter(member=member):
            erase_candidate(actor, candidate)
        member.links.filter(revoked_at=None).update(revoked_at=timezone.now())
        Member.objects.filter(pk=member.pk).update(user=None)
        for event in study.events.filter(action="study.signed", actor=member.key):
            redact(actor, event, "name", "The signer's name was erased.")
        for event in study.events.filter(action="study.imported"):
            for part in event.contents.filter(text__contains=identity.name):
                redact(actor, event, part.name, "It held a name that was erased.")
        study.import_notices = [each for each in study.import_notices if identity.name not in each]
        study.save(update_fields=["import_notices"])
        Identity.objects.filter(pk=identity.pk).update(
            name=ERASED, email="", affiliation="", is_erased=True
        )
        record(actor, "member.erased", member=member.key)


def _keep_with(actor: Member, custodian: Member | None) -> None:
    actor.study.custodian = custodian
    actor.study.save(update_fields=["custodian"])
