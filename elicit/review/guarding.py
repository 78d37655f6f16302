"""Keep known values with a custodian, and erase a person's name and address."""

import json
from collections.abc import Sequence

from django.db.models import Q
from django.utils import timezone

from elicit.audit.chain import record, redact
from elicit.audit.models import Content
from elicit.errors import Refused
from elicit.judgments.answers import erase_rationale
from elicit.judgments.models import Judgment
from elicit.procedure.candidates import erase_candidate, nominations_of
from elicit.review.names import Names, is_a_number
from elicit.studies.access import Right, changing, may
from elicit.studies.members import remove_member
from elicit.studies.models import Identity, Member, Role, Study
from elicit.text.display import count

ERASED = "Name erased"
_REASON = "It held a name that was erased."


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


def blinding_of(study: Study) -> str:
    """In words. Naming a custodian hides nothing that the facilitators had seen by then."""
    named = study.events.filter(action="custodian.named").last()
    if not study.custodian_id or not named:
        return ""
    earlier = study.events.filter(action="value.entered", sequence__lt=named.sequence)
    seen = len({each.refs["variable"] for each in earlier})
    return f"A custodian has kept the true values since entry {named.sequence}." + (
        f" Before that, every facilitator could see {count(seen, 'true value')}." * bool(seen)
    )


def rationales_naming(viewer: Member, member: Member) -> list[Judgment]:
    """Those that the viewer may read. A report can withhold a name only while it knows it."""
    return [each for each in _naming(member) if may(viewer, Right.SEE_ANSWERS, each.submission)]


def entries_naming(member: Member) -> list[int]:
    """The entries whose notes, comments or other text name them, and that erasure leaves alone."""
    names = Names([member.identity])
    parts = Content.objects.filter(event__study=member.study).exclude(
        Q(event__action__in=("study.imported", "reason.moderated"))
        | Q(event__action__regex=r"^(answers|analysis|check)\.")
        | Q(event__action="study.signed", name="name")
    )

    def is_named_in(text: str) -> bool:
        plain = json.dumps(json.loads(text), ensure_ascii=False).replace("\\n", " ")
        return bool({"name", "address"} & set(names.found_in(plain)))

    texts = parts.values_list("event__sequence", "text")
    return sorted({entry for entry, text in texts if is_named_in(text)})


def erase_member(actor: Member, member: Member, rationales: Sequence[Judgment] = ()) -> None:
    """Their access ends. Their answers stay under their number, so every result holds.

    `rationales` are redacted, and so are their own sealed ones that name them.
    """
    with changing(actor, Right.GUARD):
        identity, study = Identity.objects.get(member=member), actor.study
        if identity.is_erased:
            raise Refused("That name has been erased already.")
        remove_member(actor, member)
        for each in _naming(member):
            is_own = each.submission.expert_id == member.pk
            if each in rationales or (
                is_own and not may(actor, Right.SEE_ANSWERS, each.submission)
            ):
                erase_rationale(actor, each, _REASON)
        for candidate in nominations_of(member):
            erase_candidate(actor, candidate)
        member.links.filter(revoked_at=None).update(revoked_at=timezone.now())
        Member.objects.filter(pk=member.pk).update(user=None)
        for event in study.events.filter(action="study.signed", actor=member.key):
            redact(actor, event, "name", "The signer's name was erased.")
        if not is_a_number(identity):
            _erase_from_imports(actor, identity.name)
        Identity.objects.filter(pk=identity.pk).update(
            name=ERASED, email="", affiliation="", is_erased=True
        )
        record(actor, "member.erased", member=member.key)


def _naming(member: Member) -> list[Judgment]:
    """Each wording once."""
    names, first = Names([member.identity]), dict[tuple[int, str, str], Judgment]()
    written = Judgment.objects.filter(submission__round__exercise__study=member.study)
    related = ("submission__expert", "submission__round", "question")
    for each in written.exclude(rationale="").select_related(*related).order_by("pk"):
        if names.found_in(f"{each.rationale}\n{each.moderated}"):
            wording = each.submission.expert_id, each.question.subject, each.rationale
            first.setdefault(wording, each)
    return list(first.values())


def _erase_from_imports(actor: Member, name: str) -> None:
    study = actor.study
    for event in study.events.filter(action="study.imported"):
        for part in event.contents.filter(text__contains=name):
            redact(actor, event, part.name, _REASON)
    study.import_notices = [each for each in study.import_notices if name not in each]
    study.save(update_fields=["import_notices"])


def _keep_with(actor: Member, custodian: Member | None) -> None:
    actor.study.custodian = custodian
    actor.study.save(update_fields=["custodian"])
