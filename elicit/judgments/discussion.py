"""Comments, the facilitator's notes, and the moderation of reasons before they are shown."""

from collections.abc import Mapping

from django.core.exceptions import PermissionDenied

from elicit.audit.chain import record, redact
from elicit.errors import Refused
from elicit.judgments.models import Comment, Exercise, Judgment, Question, Round
from elicit.judgments.phases import changing_exercise
from elicit.studies.access import Right, may
from elicit.studies.models import Member

LONGEST_COMMENT = 4000


def thread(viewer: Member | None, exercise: Exercise, subject: str) -> list[Comment]:
    """The posts on a subject, and for staff their notes too. None is the room display."""
    comments = exercise.comments.filter(subject=subject, dissenter=None).select_related(
        "author__identity", "event"
    )
    return list(
        comments if viewer and may(viewer, Right.SEE_STUDY) else comments.filter(is_note=False)
    )


def dissent_in(exercise: Exercise) -> list[Comment]:
    found = exercise.comments.exclude(dissenter=None).exclude(text="")
    return list(found.select_related("dissenter", "event"))


def record_dissent(
    author: Member, exercise: Exercise, dissenter: Member, subject: str, text: str
) -> None:
    """A member's own, or one that the facilitator writes down for them."""
    with changing_exercise(author, exercise, Right.ANSWER if author.is_expert else Right.MANAGE):
        if not may(dissenter, Right.SEE_EXERCISE, exercise) or (
            author.is_expert and author != dissenter
        ):
            raise PermissionDenied
        if not exercise.guide or subject not in exercise.guide.steps:
            raise Refused("That step is no longer part of the session. Choose another.")
        said = {"dissenter": dissenter, "subject": subject, "text": _checked(text)}
        if not exercise.comments.filter(**said).exists():
            refs = {"member": dissenter.key, "item": subject, **exercise.refs}
            event = record(author, "dissent.recorded", {"text": said["text"]}, **refs)
            exercise.comments.create(author=author, event=event, **said)


def post_comment(author: Member, exercise: Exercise, subject: str, text: str) -> Comment:
    with changing_exercise(author, exercise, Right.ANSWER if author.is_expert else Right.MANAGE):
        if author.is_expert and not may(author, Right.SEE_EXERCISE, exercise):
            raise PermissionDenied
        if not exercise.phase.takes_comments:
            raise Refused("The discussion has closed, so this was not posted.")
        revealed = Question.objects.filter(round__exercise=exercise, round__is_revealed=True)
        if subject and not revealed.filter(subject=subject).exists():
            raise Refused("That question is not under discussion.")
        return _store(author, exercise, subject, text, is_note=False)


def add_note(actor: Member, exercise: Exercise, subject: str, text: str) -> Comment:
    with changing_exercise(actor, exercise):
        if (
            subject
            and not Question.objects.filter(round__exercise=exercise, subject=subject).exists()
        ):
            raise Refused("That question has not been asked.")
        return _store(actor, exercise, subject, text, is_note=True)


def remove_comment(actor: Member, comment: Comment) -> None:
    with changing_exercise(actor, comment.exercise):
        if Comment.objects.filter(pk=comment.pk).exclude(text="").update(text=""):
            redact(actor, comment.event, "text", "Removed in moderation")


def moderate_reasons(actor: Member, round: Round, wordings: Mapping[Judgment, str]) -> None:
    """Set the words in which reasons reach the panel; none withholds one. Originals are kept."""
    with changing_exercise(actor, exercise := round.exercise):
        if not exercise.phase.moderates or exercise.last_closed_round != round:
            raise Refused("The feedback has already been shared, so these changes were not saved.")
        for judgment, wording in wordings.items():
            judgment.refresh_from_db(fields=["rationale", "moderated", "was_moderated"])
            if judgment.rationale and wording != judgment.shown_rationale:
                judgment.moderated = wording
                judgment.was_moderated = True
                judgment.save(update_fields=["moderated", "was_moderated"])
                about = {
                    "event": judgment.submission.number,
                    "position": judgment.question.position,
                }
                record(actor, "reason.moderated", {"text": wording}, **about)


def _store(
    author: Member, exercise: Exercise, subject: str, text: str, *, is_note: bool
) -> Comment:
    text = _checked(text)
    last = exercise.comments.filter(
        author=author, subject=subject, is_note=is_note, dissenter=None
    ).last()
    if last and last.text == text:
        return last  # Sent twice.
    action = "note.added" if is_note else "comment.posted"
    event = record(author, action, {"text": text}, exercise=exercise.number, subject=subject)
    return exercise.comments.create(
        author=author, subject=subject, text=text, is_note=is_note, event=event
    )


def _checked(text: str) -> str:
    if not 0 < len(text.strip()) <= LONGEST_COMMENT:
        raise Refused(f"Write between 1 and {LONGEST_COMMENT} characters.")
    return text.strip()
