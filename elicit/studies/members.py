"""Add, edit and remove a study's people, and record their consent."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.studies.access import Right, changing
from elicit.studies.models import Identity, Member, Role

if TYPE_CHECKING:
    from elicit.accounts.models import User

SPARE_NUMBERS = 25


@dataclass(frozen=True)
class Person:
    name: str
    email: str = ""
    affiliation: str = ""
    groups: tuple[str, ...] = ()


def add_experts(
    actor: Member, people: Sequence[Person], numbers: Sequence[int] | None = None
) -> list[Member]:
    """Add all or none. Their numbers are random unless given, so the roster's order tells nothing.

    They are drawn from a wide range, because a latecomer would be known by having the highest.
    """
    with changing(actor):
        _check_people(actor, people)
        if numbers is None:
            taken = set(actor.study.members.experts().values_list("number", flat=True))
            limit = 10 ** len(str(len(taken) + len(people) + SPARE_NUMBERS))
            free = [number for number in range(1, limit) if number not in taken]
            numbers = secrets.SystemRandom().sample(free, len(people))
        added = {
            number: _add(actor, Role.EXPERT, person, number)
            for number, person in sorted(zip(numbers, people, strict=True))
        }
        return [added[number] for number in numbers]


def add_staff(actor: Member, person: Person, role: Role) -> Member:
    """The member gains access once somebody redeems their link with an account."""
    with changing(actor, Right.GUARD):
        _check_people(actor, [person])
        return _add(actor, role, person, None)


def edit_member(actor: Member, member: Member, person: Person) -> None:
    with changing(actor):
        _check_people(actor, [person], editing=member)
        Identity.objects.filter(member=member).update(
            name=person.name, email=person.email, affiliation=person.affiliation
        )
        member.groups = list(person.groups)
        member.save(update_fields=["groups"])
        record(actor, "member.edited", {"groups": member.groups}, member=member.key)


def remove_member(actor: Member, member: Member) -> None:
    """End their access. Answers that they submitted stay, and can be excluded when scoring."""
    with changing(actor, Right.GUARD):
        if member.pk == actor.study.custodian_id:
            raise Refused("The custodian cannot be removed. End the blinding first, under Review.")
        if member == actor:
            raise Refused("You cannot remove yourself. Ask another facilitator to do it.")
        if Member.objects.current().filter(pk=member.pk).update(removed_at=timezone.now()):
            record(actor, "member.removed", member=member.key)


@transaction.atomic
def join_as_staff(member: Member, user: "User") -> None:
    member.study.lock()
    member.refresh_from_db(fields=["user", "removed_at"])
    if member.user or member.removed_at:
        raise Refused("This invitation has already been used.")
    if member.study.members.current().filter(user=user).exists():
        raise Refused(
            f"{user.email} is already a member of this study. Sign out to use another account."
        )
    member.user = user
    member.save(update_fields=["user"])
    Identity.objects.filter(member=member).update(name=user.name, email=user.email)
    record(member, "member.joined")


def accept_terms(expert: Member, shown: str) -> None:
    """`shown` is the digest of the terms that were on the expert's screen."""
    with changing(expert, Right.ANSWER):
        expert.study.refresh_from_db(fields=["terms"])
        if shown != expert.study.terms_digest:
            raise Refused("The terms changed while this page was open. Please read them again.")
        if not expert.has_consented:
            expert.accepted_terms, expert.declined_at = shown, None
            expert.save(update_fields=["accepted_terms", "declined_at"])
            record(expert, "terms.accepted", {"terms": expert.study.terms})


def decline_terms(expert: Member) -> None:
    with changing(expert, Right.ANSWER):
        expert.accepted_terms, expert.declined_at = "", timezone.now()
        expert.save(update_fields=["accepted_terms", "declined_at"])
        record(expert, "terms.declined")


def open_name_key(reviewer: Member) -> list[Member]:
    """The experts with their names. Each look is recorded."""
    with changing(reviewer, Right.REQUEST_NAMES):
        record(reviewer, "names.viewed")
        return list(reviewer.study.members.experts().select_related("identity"))


def _add(actor: Member, role: Role, person: Person, number: int | None) -> Member:
    member = Member.objects.create(
        study=actor.study, role=role, number=number, groups=list(person.groups)
    )
    Identity.objects.create(
        member=member, name=person.name, email=person.email, affiliation=person.affiliation
    )
    record(
        actor,
        "member.added",
        {"groups": member.groups},
        member=member.key,
        role=role.value,
        number=number,
    )
    return member


def _check_people(actor: Member, people: Sequence[Person], editing: Member | None = None) -> None:
    others = Identity.objects.filter(member__in=actor.study.members.current()).exclude(
        member=editing
    )
    addresses = {identity.email.casefold() for identity in others}
    problems = []
    for person in people:
        identity = Identity(name=person.name, email=person.email, affiliation=person.affiliation)
        try:
            identity.clean_fields(exclude=["member"])
        except ValidationError as error:
            problems += [
                f"{person.name[:40]}, {field}: {causes[0]}"
                for field, causes in error.message_dict.items()
            ]
        if person.email and person.email.casefold() in addresses:
            problems.append(f"{person.name}: {person.email} is already used in this study.")
        addresses.add(person.email.casefold())
    if problems:
        raise Refused(*problems)
