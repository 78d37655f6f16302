"""Nominate and select candidates for the panel. Their details stay off the chain."""

from dataclasses import dataclass

from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.studies.access import Right, changing, require
from elicit.studies.members import Person, add_experts
from elicit.studies.models import Candidate, Member, Study

ERASED = "Erased candidate"


@dataclass(frozen=True, kw_only=True)
class Nomination:
    name: str
    affiliation: str = ""
    background: str = ""
    is_outsider: bool = False
    nominated_by: Candidate | None = None
    decision: str = Candidate.Decision.OPEN
    reason: str = ""


def is_erased(candidate: Candidate) -> bool:
    return candidate.name == ERASED


def last_change(candidate: Candidate) -> int:
    """The number of the last entry of the record about the candidate."""
    event = candidate.study.events.filter(refs__candidate=candidate.key).last()
    return event.sequence if event else 0


def save_candidate(
    actor: Member, details: Nomination, candidate: Candidate | None = None, seen: int | None = None
) -> Candidate:
    """Add a candidate, or change one. `seen` is their `last_change` as it was on the screen."""
    with changing(actor):
        own = actor.study.candidates
        saved = own.get(pk=candidate.pk) if candidate else Candidate(study=actor.study)
        if is_erased(saved):
            raise Refused("This candidate's details were erased. Nominate them anew.")
        if all(getattr(saved, field) == value for field, value in vars(details).items()):
            return saved
        if candidate and seen not in (None, last_change(saved)):
            raise Refused(
                "A colleague changed this while it was open here. Save again to replace it."
            )
        for field, value in vars(details).items():
            setattr(saved, field, value)
        saved.save()
        _record(actor, saved)
        return saved


def awaiting_a_seat(study: Study) -> list[Candidate]:
    selected = study.candidates.filter(decision=Candidate.Decision.SELECTED, member=None)
    return list(selected.exclude(name=ERASED))


def seat_selected(actor: Member) -> list[Candidate]:
    """Make experts of the selected. One who is on the panel under the same name is not doubled."""
    with changing(actor):
        require(actor, Right.SEE_NAMES)
        waiting = awaiting_a_seat(actor.study)
        unmatched = actor.study.members.current().experts().filter(candidate=None)
        seated = list(unmatched.select_related("identity"))
        new = []
        for candidate in waiting:
            if found := next((e for e in seated if _is_the_same(candidate, e)), None):
                seated.remove(found)
                candidate.member = found
            else:
                new.append(candidate)
        added = add_experts(
            actor, [Person(each.name, affiliation=each.affiliation) for each in new]
        )
        for candidate, expert in zip(new, added, strict=True):
            candidate.member = expert
        # In the order of their random keys, so the record pairs no name with a number.
        for candidate in sorted(waiting, key=lambda each: each.key):
            candidate.save(update_fields=["member"])
            _record(actor, candidate)
        return waiting


def erase_candidate(actor: Member, candidate: Candidate) -> None:
    """Forget who it was. The decision and the nominations stay, so the counts still hold."""
    with changing(actor, Right.GUARD):
        blank = {"affiliation": "", "background": "", "reason": "", "member": None}
        unerased = actor.study.candidates.filter(pk=candidate.pk).exclude(name=ERASED)
        if unerased.update(name=ERASED, **blank):
            record(actor, "candidate.erased", candidate=candidate.key)
        candidate.refresh_from_db()


def nominations_of(member: Member) -> list[Candidate]:
    """Also one that was never seated, because the expert had been added by hand."""
    return [
        each
        for each in member.study.candidates.all()
        if each.member_id == member.pk or (not each.member_id and _is_the_same(each, member))
    ]


def _is_the_same(candidate: Candidate, expert: Member) -> bool:
    known = expert.identity
    affiliations = {candidate.affiliation.casefold(), known.affiliation.casefold()} - {""}
    return candidate.name.casefold() == known.name.casefold() and len(affiliations) < 2


def _record(actor: Member, candidate: Candidate) -> None:
    content = {"decision": str(candidate.decision)}
    record(actor, "candidate.saved", content, candidate=candidate.key)
