"""Who may see and do what. `may` decides; pages, queries and changes all ask it.

No rule looks at the account, so running the server grants no sight of a study.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum, auto
from typing import Protocol

from django.core.exceptions import PermissionDenied
from django.db import transaction

from elicit.studies.models import KnownValue, Member, Role, Variable


class Right(Enum):
    SEE_STUDY = auto()
    MANAGE = auto()
    ANSWER = auto()
    SEE_PROGRESS = auto()
    SEE_ANSWERS = auto()
    SEE_KNOWN_VALUE = auto()
    SEE_RESULTS = auto()
    SEE_NAMES = auto()
    REQUEST_NAMES = auto()


class Answers(Protocol):
    """A set of answers, as far as access is concerned."""

    @property
    def expert_id(self) -> int: ...
    @property
    def author_id(self) -> int: ...
    @property
    def is_sealed(self) -> bool: ...


_ALWAYS = {
    Role.EXPERT: {Right.ANSWER},
    Role.FACILITATOR: {
        Right.SEE_STUDY,
        Right.MANAGE,
        Right.SEE_PROGRESS,
        Right.SEE_KNOWN_VALUE,
        Right.SEE_RESULTS,
        Right.SEE_NAMES,
    },
    Role.REVIEWER: {Right.SEE_STUDY, Right.SEE_RESULTS, Right.REQUEST_NAMES},
}


def may(member: Member, right: Right, subject: Answers | Variable | None = None) -> bool:
    if member.removed_at:
        return False
    if right in _ALWAYS[Role(member.role)]:
        return True
    if isinstance(subject, Variable):
        return right is Right.SEE_KNOWN_VALUE and not member.is_expert and _is_finished(subject)
    if subject and right is Right.SEE_ANSWERS:
        own = member.pk in (subject.expert_id, subject.author_id)
        return own or not (member.is_expert or subject.is_sealed)
    return False


def require(member: Member, right: Right) -> None:
    if not may(member, right):
        raise PermissionDenied


@contextmanager
def changing(actor: Member, right: Right = Right.MANAGE) -> Iterator[None]:
    """The transaction of one change: the study is locked, and the actor's right is current."""
    with transaction.atomic():
        actor.study.lock()
        actor.refresh_from_db(fields=["removed_at", "accepted_terms"])
        require(actor, right)
        yield


def variables_with_open_values(viewer: Member) -> set[int]:
    """The ids of the variables whose known value the viewer may see."""
    variables = viewer.study.variables.all()
    if not may(viewer, Right.SEE_KNOWN_VALUE):
        variables = variables.prefetch_related("questions__round__exercise__rounds")
    return {each.pk for each in variables if may(viewer, Right.SEE_KNOWN_VALUE, each)}


def known_values(viewer: Member) -> dict[int, KnownValue]:
    """The known values that the viewer may see, by variable number."""
    values = KnownValue.objects.filter(variable__in=variables_with_open_values(viewer))
    return {known.variable.number: known for known in values.select_related("variable")}


def labels(viewer: Member, *, names: bool = True) -> dict[str, str]:
    """What the viewer calls each member, by key: experts by name only if they may see names."""
    require(viewer, Right.SEE_STUDY)
    named = names and may(viewer, Right.SEE_NAMES)
    return {
        member.key: _label(member, named)
        for member in viewer.study.members.select_related("identity")
    }


def _is_finished(variable: Variable) -> bool:
    """Whether it has been asked, and no exercise that asked it has a round open."""
    rounds = [question.round for question in variable.questions.all()]
    return bool(rounds) and not any(round.exercise.is_running for round in rounds)


def _label(member: Member, named: bool) -> str:
    if not member.is_expert:
        return member.identity.name
    return f"{member.pseudonym} · {member.identity.name}" if named else member.pseudonym
