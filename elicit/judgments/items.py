"""Save and read exercise items: the versioned material that a group settles on the way."""

from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.judgments.answer_form import Value
from elicit.judgments.models import Exercise, Item
from elicit.judgments.phases import changing_exercise
from elicit.studies.definition import Definition
from elicit.studies.models import Member


def revisions(exercise: Exercise, as_of: int | None = None) -> list[Item]:
    """Oldest first, up to an entry of the record."""
    items = exercise.items.select_related("event", "author")
    return list(items if as_of is None else items.filter(event__sequence__lte=as_of))


def standing_items(exercise: Exercise, as_of: int | None = None) -> dict[str, Item]:
    """The last revision of each subject, in the order first made, without those withdrawn."""
    last = {item.subject: item for item in revisions(exercise, as_of)}
    return {subject: item for subject, item in last.items() if item.value is not None}


def spare_subject(exercise: Exercise, kind: str) -> str:
    """`factor-3`, say. A withdrawn item keeps its number."""
    used = exercise.items.filter(subject__startswith=f"{kind}-").values_list("subject", flat=True)
    return f"{kind}-{len(set(used)) + 1}"


def save_item(
    actor: Member,
    exercise: Exercise,
    subject: str,
    value: Value | None,
    *,
    definition: Definition | None = None,
    note: str = "",
    seen: int | None = None,
) -> None:
    """Append a revision, unless it says the same as the last.

    `seen` is the number of the revision that was on the screen, or 0 for none.
    """
    with changing_exercise(actor, exercise):
        last = exercise.items.filter(subject=subject).select_related("event").last()
        said = (last.value, last.definition) if last else (None, None)
        if said == (value, definition) and note in ("", last and last.note):
            return
        if seen not in (None, last.number if last else 0):
            raise Refused(
                "A colleague changed this while it was open here. Save again to replace it."
            )
        asked = definition.dump() if definition else None
        content = {"value": value, "question": asked, **({"note": note} if note else {})}
        action = "item.withdrawn" if value is None else "item.saved"
        event = record(actor, action, content, exercise=exercise.number, item=subject)
        exercise.items.create(
            subject=subject,
            stored_definition=asked,
            value=value,
            note=note,
            author=actor,
            event=event,
        )
