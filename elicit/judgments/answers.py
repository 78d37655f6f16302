"""Save drafts, submit judgments, confirm an interview, and redact a rationale."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from elicit.audit.chain import record, redact
from elicit.errors import Refused
from elicit.judgments.models import Draft, Exercise, Judgment, Question, Round, Submission
from elicit.judgments.sitting import Sitting, Typed, fingerprint
from elicit.prepared import prepared
from elicit.studies.access import Right, changing, may
from elicit.studies.models import Member


class Conflict(Refused):
    """The draft changed elsewhere since this page loaded it."""

    def __init__(self, version: int) -> None:
        super().__init__("This answer was changed in another tab or on another device.")
        self.version = version


@dataclass(frozen=True)
class Base:
    """The draft version that a page started from, the page's id, and its count of saves."""

    version: int
    tab: str = ""
    saves: int = 0


def check_open(sitting: Sitting) -> None:
    """Refuse unless this author may still answer for this expert."""
    round, expert = sitting.round, sitting.expert
    if not round.is_open:
        raise Refused("This round has closed, so it takes no more answers.")
    if round.is_overdue:
        raise Refused("This round's deadline has passed. Your facilitator can extend it.")
    if not may(expert, Right.SEE_EXERCISE, round.exercise):
        raise Refused(f"{expert.pseudonym} is no longer on this exercise's panel.")
    if not sitting.is_interview:
        if not expert.has_consented:
            raise Refused("Accept the terms of participation before you answer.")
        return
    if expert.declined_at:
        raise Refused(f"{expert.pseudonym} has declined to take part.")
    last = sitting.last_submission()
    if last and last.author_id != sitting.author.pk:
        who = "the expert" if last.author_id == expert.pk else "another facilitator"
        raise Refused(
            f"These answers were submitted by {who}, and are sealed until the round closes."
        )


def save_draft(sitting: Sitting, question: Question, typed: Typed, base: Base) -> int:
    """Store what is typed, valid or not. Returns the draft's new version."""
    with _answering(sitting):
        # The study is locked, so nobody else can make the draft meanwhile.
        [draft] = _draft(question.pk, sitting.expert.pk, sitting.author.pk) or [
            Draft(question=question, expert=sitting.expert, author=sitting.author, version=0)
        ]
        same_tab = bool(base.tab) and base.tab == draft.tab
        overtaken = same_tab and base.saves < draft.tab_saves
        if overtaken or (
            draft.version and typed == Typed(draft.entries, draft.rationale, draft.abstained)
        ):
            return draft.version
        if base.version != draft.version and not same_tab:
            raise Conflict(draft.version)
        draft.entries, draft.rationale, draft.abstained = (
            typed.entries,
            typed.rationale,
            typed.abstained,
        )
        draft.version, draft.tab, draft.tab_saves = draft.version + 1, base.tab, base.saves
        draft.is_pending = True
        draft.save()
        return draft.version


def submit_judgments(sitting: Sitting, reviewed: str | None = None) -> Submission:
    """Submit the answers as they stand. `reviewed` is the fingerprint of those on the screen."""
    with _answering(sitting):
        answers = sitting.answers()
        problems = [
            f"Question {a.question.position}. {text}" for a in answers for text in a.problems
        ]
        if problems:
            raise Refused(*problems)
        if all(answer.state == "blank" for answer in answers):
            raise Refused("Answer at least one question before you submit.")
        judgments = [answer.as_judgment() for answer in answers]
        if reviewed not in (None, fingerprint(judgments)):
            raise Refused("The answers changed in another tab. Check them again, then submit.")
        sitting.drafts().update(is_pending=False)
        last = sitting.last_submission()
        if last and last.author_id == sitting.author.pk and says_the_same(last, judgments):
            return last
        origin = Submission.Origin.INTERVIEW if sitting.is_interview else Submission.Origin.EXPERT
        return store_submission(sitting, judgments, origin)


def says_the_same(submission: Submission, judgments: list[Judgment]) -> bool:
    return fingerprint(list(submission.judgments.select_related("question"))) == fingerprint(
        judgments
    )


def store_submission(
    sitting: Sitting, judgments: Sequence[Judgment], origin: Submission.Origin
) -> Submission:
    """Append checked judgments, inside a change. Each rationale is a part that can be redacted."""
    kept = [each for each in judgments if each.value or each.abstained or each.rationale]
    content = {
        "judgments": [[each.question.position, each.value, each.abstained] for each in kept],
        **{_rationale_part(each): each.rationale for each in kept if each.rationale},
    }
    event = record(
        sitting.author,
        "answers.submitted",
        content,
        member=sitting.expert.key,
        origin=origin.value,
        **sitting.round.refs,
    )
    submission = Submission.objects.create(
        round=sitting.round,
        expert=sitting.expert,
        author=sitting.author,
        origin=origin,
        event=event,
    )
    for judgment in kept:
        judgment.submission = submission
    _keep_moderation(sitting, kept)
    Judgment.objects.bulk_create(kept)
    return submission


def _keep_moderation(sitting: Sitting, judgments: list[Judgment]) -> None:
    """A reason that is repeated word for word reaches the panel as it was moderated before."""
    earlier = _moderated(sitting.expert.pk, sitting.round.exercise_id)
    wordings = {(j.question.subject, j.rationale): j.moderated for j in earlier}
    for judgment in judgments:
        if (
            judgment.rationale
            and (said := (judgment.question.subject, judgment.rationale)) in wordings
        ):
            judgment.moderated, judgment.was_moderated = wordings[said], True


def confirm_interview(expert: Member, submission: Submission) -> None:
    """It changes no answer, so it is allowed after the round has closed."""
    with changing(expert, Right.ANSWER):
        submission.refresh_from_db(fields=["confirmation"])
        if submission.expert_id != expert.pk or not expert.has_consented:
            raise PermissionDenied
        if Sitting(submission.round, expert, expert).last_submission() != submission:
            raise Refused("These answers have since been revised. Please check the newer ones.")
        if submission.awaits_confirmation:
            refs = submission.round.refs
            submission.confirmation = record(
                expert, "answers.confirmed", event=submission.number, **refs
            )
            submission.save(update_fields=["confirmation"])


def redact_rationale(actor: Member, judgment: Judgment, reason: str) -> None:
    """Erase a rationale, say one that names somebody, from every revision that repeats it.

    An expert can erase their own until the study is signed; a facilitator, also after.
    """
    with changing(actor, Right.ANSWER if actor.is_expert else Right.GUARD):
        judgment.refresh_from_db(fields=["rationale"])
        if not may(actor, Right.SEE_ANSWERS, judgment.submission):
            raise PermissionDenied
        if not judgment.rationale:
            raise Refused("This answer has no rationale to redact.")
        erase_rationale(actor, judgment, reason)


def erase_rationale(actor: Member, judgment: Judgment, reason: str) -> None:
    """The redaction itself, within a change whose right the caller has checked."""
    expert, about = (
        judgment.submission.expert,
        {"question__subject": judgment.question.subject},
    )
    copies = Judgment.objects.filter(
        submission__expert=expert, rationale=judgment.rationale, **about
    )
    for copy in copies.select_related("submission__event", "question"):
        redact(actor, copy.submission.event, _rationale_part(copy), reason)
        place = {
            "refs__event": copy.submission.number,
            "refs__position": copy.question.position,
        }
        for event in actor.study.events.filter(action="reason.moderated", **place):
            redact(actor, event, "text", reason)
    for exercise in Exercise.objects.filter(pk__in=copies.values("submission__round__exercise")):
        exercise.touch()
    copies.update(rationale="", moderated="", redacted=True)
    for draft in Draft.objects.filter(expert=expert, **about):
        if draft.rationale.strip() == judgment.rationale:
            draft.rationale, draft.version, draft.tab = "", draft.version + 1, ""
            draft.save()


def _rationale_part(judgment: Judgment) -> str:
    return f"rationale {judgment.question.position}"


@contextmanager
def _answering(sitting: Sitting) -> Iterator[None]:
    with changing(sitting.author, Right.MANAGE if sitting.is_interview else Right.ANSWER):
        [now] = _round(sitting.round.pk)
        sitting.round.closed_at, sitting.round.deadline = now.closed_at, now.deadline
        check_open(sitting)
        yield


@prepared
def _round(round: int) -> QuerySet[Round]:
    return Round.objects.filter(pk=round).only("closed_at", "deadline")


@prepared
def _draft(question: int, expert: int, author: int) -> QuerySet[Draft]:
    return Draft.objects.filter(question=question, expert=expert, author=author)


@prepared
def _moderated(expert: int, exercise: int) -> QuerySet[Judgment]:
    own = Judgment.objects.filter(submission__expert=expert, submission__round__exercise=exercise)
    return own.filter(was_moderated=True).select_related("question").order_by("pk")
