"""Append to a study's chain, redact its content, and check it."""

import secrets
from collections.abc import Mapping
from datetime import UTC
from typing import TYPE_CHECKING, Any

from django.db import transaction
from django.utils import timezone

from elicit.audit import hashing
from elicit.audit.models import Content, Event

if TYPE_CHECKING:
    from elicit.studies.models import Member, Study

REDACTION = "content.redacted"


def record(
    actor: "Member", action: str, content: Mapping[str, Any] | None = None, **refs: Any
) -> Event:
    """Record a member's action. Users' text belongs in `content`; `refs` takes ids and counts."""
    return append(actor.study, actor.key, action, content or {}, refs)


def append(
    study: "Study", actor: str, action: str, content: Mapping[str, Any], refs: dict[str, Any]
) -> Event:
    if not transaction.get_connection().in_atomic_block:
        raise RuntimeError("An event must be written in the transaction of its change.")
    study.lock()
    last = study.events.last()
    parts = [
        Content(name=name, salt=secrets.token_hex(16), text=hashing.canonical(value))
        for name, value in content.items()
    ]
    event = Event(
        study=study,
        sequence=last.sequence + 1 if last else 1,
        version=hashing.VERSION,
        at=timezone.now(),
        actor=actor,
        action=action,
        refs=refs,
        digests={part.name: hashing.salted_digest(part.salt, part.text) for part in parts},
        previous=last.hash if last else hashing.NO_PREVIOUS,
    )
    event.hash = _entry(study, event).hash()
    event.save()
    for part in parts:
        part.event = event
    Content.objects.bulk_create(parts)
    return event


def redact(actor: "Member", event: Event, name: str, reason: str) -> None:
    """Erase one part of an event's content, on the record. Its digest stays, so the chain holds."""
    record(actor, REDACTION, {"reason": reason}, event=event.sequence, part=name)
    event.contents.get(name=name).delete()


def first_fault(study: "Study") -> str | None:
    """Where the stored chain first fails, in words; None if it holds."""
    events = list(study.events.prefetch_related("contents"))
    redacted = {(e.refs.get("event"), e.refs.get("part")) for e in events if e.action == REDACTION}
    previous = hashing.NO_PREVIOUS
    for sequence, event in enumerate(events, 1):
        if event.sequence != sequence:
            return f"Entry {sequence} is missing."
        if event.hash != _entry(study, event).hash():
            return f"Entry {sequence} was altered."
        if event.previous != previous:
            return f"Entry {sequence} does not follow from the entry before it."
        kept = {c.name: hashing.salted_digest(c.salt, c.text) for c in event.contents.all()}
        for name in sorted({*event.digests, *kept}):
            if name not in kept and (sequence, name) not in redacted:
                return f"Content of entry {sequence} was removed with no redaction on record."
            if name in kept and kept[name] != event.digests.get(name):
                return f"Content of entry {sequence} was altered."
        previous = event.hash
    return None if events else "Entry 1 is missing."


def _entry(study: "Study", event: Event) -> hashing.Entry:
    return hashing.Entry(
        version=event.version,
        study=study.key,
        sequence=event.sequence,
        at=event.at.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ"),
        actor=event.actor,
        action=event.action,
        refs=event.refs,
        digests=event.digests,
        previous=event.previous,
    )
