"""Who may see and do what. `may` decides; pages, queries and changes all ask it.

No rule looks at the account, so running the server grants no sight of a study.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from elicit.errors import Refused
from elicit.prepared import prepared
from elicit.studies.example_origin import making_of
from elicit.studies.models import KnownValue, Member, Role, Study, Variable

if TYPE_CHECKING:
    from elicit.judgments.models import Exercise, Round, Submission
    from scoring.models import Analysis


class Right(Enum):
    SEE_STUDY = auto()
    MANAGE = auto()
    ANSWER = auto()
    SEE_EXERCISE = auto()
    SEE_PROGRESS = auto()
    SEE_REVEAL = auto()
    SEE_FEEDBACK = auto()
    SEE_ANSWERS = auto()
    SEE_KNOWN_VALUE = auto()
    SEE_RESULTS = auto()
    SEE_NAMES = auto()
    REQUEST_NAMES = auto()
    REVIEW = auto()
    DOWNLOAD = auto()
    PLAY_ROLES = auto()
    GUARD = auto()


class Locked(Refused):
    """The study takes no change as it stands."""


class Signed(Locked):
    def __init__(self) -> None:
        super().__init__(
            "The study is signed, and so locked. A facilitator can reopen it, under Review."
        )


class Archived(Locked):
    def __init__(self, actor: Member) -> None:
        super().__init__(
            "The study is archived, and so read-only. A facilitator can bring it back, under "
            "Settings."
        )
        can_undo = may(actor, Right.GUARD)
        self.way_back = reverse("study_settings", args=[actor.study.key]) if can_undo else ""


# An archived study can still be read and exported, and its people's access and privacy guarded.
_DESPITE_ARCHIVE = {Right.DOWNLOAD, Right.REQUEST_NAMES, Right.GUARD}
# A signed one can be reviewed too.
_DESPITE_LOCK = {*_DESPITE_ARCHIVE, Right.REVIEW}
_ALWAYS = {
    Role.EXPERT: {Right.ANSWER},
    Role.FACILITATOR: {
        Right.SEE_STUDY,
        Right.MANAGE,
        Right.SEE_EXERCISE,
        Right.SEE_PROGRESS,
        Right.SEE_KNOWN_VALUE,
        Right.SEE_RESULTS,
        Right.SEE_NAMES,
        Right.REVIEW,
        Right.DOWNLOAD,
        Right.GUARD,
    },
    Role.REVIEWER: {
        Right.SEE_STUDY,
        Right.SEE_EXERCISE,
        Right.SEE_RESULTS,
        Right.REQUEST_NAMES,
        Right.REVIEW,
        Right.DOWNLOAD,
    },
}


def _on_the_panel(member: Member, exercise: "Exercise") -> bool:
    return exercise.has_on_panel(member)


def _sees_answers(member: Member, submission: "Submission") -> bool:
    own = member.pk in (submission.expert_id, submission.author_id)
    return own or not (member.is_expert or submission.round.is_open or submission.round.is_secret)


def _sees_reveal(member: Member, round: "Round") -> bool:
    """Everybody's answers, by number at most."""
    return round.is_revealed and may(member, Right.SEE_EXERCISE, round.exercise)


def _sees_known_value(member: Member, variable: Variable) -> bool:
    return bool(_open_values(member, [variable]))


def _open_values(member: Member, variables: Collection[Variable]) -> set[int]:
    """Experts once it is unsealed; other staff once every exercise that asked it has closed."""
    shown = {each.pk for each in variables if each.is_unsealed}
    if member.is_expert:
        return shown
    if member.role == Role.FACILITATOR:
        shown |= {each.pk for each in variables if each.role == Variable.Role.TRAINING}
    asked, in_hand = set(), set()
    pairs = set(member.study.variables.order_by().values_list("questions__round__exercise", "pk"))
    for exercise in member.study.exercises.all():
        own = {variable for asker, variable in pairs if asker == exercise.pk}
        # Tasks are also judged in pairs and sets, with no question of their own.
        if exercise.has_started and exercise.method.judges_tasks:
            own.update(exercise.variables.values_list("pk", flat=True))
        asked |= own
        if exercise.is_running:
            in_hand |= own
    return shown | ({each.pk for each in variables} & (asked - in_hand))


def _sees_feedback(member: Member, analysis: "Analysis") -> bool:
    """Their own scores, once released, and not while they answer the same questions again."""
    if analysis.exercise.is_running and analysis.round:
        return False
    if not analysis.round:
        return analysis.is_released and _on_the_panel(member, analysis.exercise)
    answered = member.submissions.filter(round__exercise=analysis.exercise_id)
    return analysis.is_released and answered.exists()


def _owns_example(member: Member, study: Study) -> bool:
    making = making_of(study)
    return making is not None and (making.study_id, making.actor) == (member.study_id, member.key)


_DEPENDING: dict[Right, Callable[[Member, Any], bool]] = {
    Right.SEE_EXERCISE: _on_the_panel,
    Right.SEE_ANSWERS: _sees_answers,
    Right.SEE_REVEAL: _sees_reveal,
    Right.SEE_KNOWN_VALUE: _sees_known_value,
    Right.SEE_FEEDBACK: _sees_feedback,
    Right.PLAY_ROLES: _owns_example,
}


def may(member: Member, right: Right, subject: Any = None) -> bool:
    """Some rights go with the role; the others depend on what is asked for."""
    if member.removed_at:
        return False
    is_kept_blind = right == Right.SEE_KNOWN_VALUE and member.study.custodian_id not in (
        None,
        member.pk,
    )
    if right in _ALWAYS[Role(member.role)] and not is_kept_blind:
        return True
    return subject is not None and right in _DEPENDING and _DEPENDING[right](member, subject)


def require(member: Member, right: Right) -> None:
    if not may(member, right):
        raise PermissionDenied


@prepared
def _as_it_stands(member: int, key: str) -> QuerySet[Member]:
    return Member.objects.filter(pk=member, key=key).only("removed_at", "accepted_terms")


@contextmanager
def changing(actor: Member, right: Right = Right.MANAGE) -> Iterator[None]:
    """The transaction of one change: the study is locked, and the actor's right is current."""
    with transaction.atomic():
        actor.study.lock()
        # By key too: a restore may have given the id to another while this waited for the lock.
        if not (now := _as_it_stands(actor.pk, actor.key)):
            raise Member.DoesNotExist
        actor.removed_at, actor.accepted_terms = now[0].removed_at, now[0].accepted_terms
        require(actor, right)
        if actor.study.is_archived and right not in _DESPITE_ARCHIVE:
            raise Archived(actor)
        if actor.study.is_locked and right not in _DESPITE_LOCK:
            raise Signed
        yield


def variables_with_open_values(viewer: Member) -> set[int]:
    """The ids of the variables whose known value the viewer may see."""
    variables = list(viewer.study.variables.all())
    if may(viewer, Right.SEE_KNOWN_VALUE):
        return {each.pk for each in variables}
    return set() if viewer.removed_at else _open_values(viewer, variables)


def sees_values_of(viewer: Member, variables: Iterable[Variable]) -> bool:
    return may(viewer, Right.SEE_KNOWN_VALUE) or variables_with_open_values(viewer).issuperset(
        each.pk for each in variables
    )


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


def _label(member: Member, named: bool) -> str:
    if not member.is_expert:
        return member.identity.name
    says_more = (
        named
        and not member.identity.is_erased
        and member.identity.name.lstrip("0") != str(member.number)
    )
    return f"{member.pseudonym} · {member.identity.name}" if says_more else member.pseudonym
