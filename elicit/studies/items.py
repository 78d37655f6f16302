"""Save and read the versioned material that belongs to a study as a whole."""

from typing import Any

from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.studies.access import Right, changing
from elicit.studies.models import Member, Study, StudyItem


def revisions(study: Study, prefix: str = "") -> list[StudyItem]:
    """Of every subject that starts so, oldest first."""
    return list(study.items.filter(subject__startswith=prefix).select_related("event", "author"))


def standing_items(study: Study, prefix: str = "") -> dict[str, StudyItem]:
    last = {item.subject: item for item in revisions(study, prefix)}
    return {subject: item for subject, item in last.items() if item.value is not None}


def save_item(
    actor: Member,
    subject: str,
    value: dict[str, Any] | None,
    *,
    seen: int | None = None,
    right: Right = Right.MANAGE,
    action: str = "document.saved",
) -> None:
    """Append a revision, unless it says the same as the last.

    `seen` is the number of the revision that was on the screen, or 0 for none.
    """
    with changing(actor, right):
        last = actor.study.items.filter(subject=subject).select_related("event").last()
        if value == (last.value if last else None):
            return
        if seen not in (None, last.number if last else 0):
            raise Refused(
                "A colleague changed this while it was open here. Save again to replace it."
            )
        event = record(actor, action, {"value": value}, document=subject)
        actor.study.items.create(subject=subject, value=value, author=actor, event=event)
