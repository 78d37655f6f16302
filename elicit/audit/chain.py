"""Append to a study's chain, redact its content, and check it."""

import secrets
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from elicit.audit import hashing
from elicit.audit.models import Content, Event
from elicit.prepared import prepared

if TYPE_CHECKING:
    from elicit.studies.models import Member, Study

REDACTION = "content.redacted"
IMPORT = "bundle.imported"
# A mailbox or a diary could put a name to these, so a public bundle veils their particulars.
PERSONAL = ("link.", "terms.", "member.removed", "member.erased")

# An entry's number, and the name of one part of its content.
PartName = tuple[int, str]


@dataclass(frozen=True)
class Link:
    """An entry as it was kept: with its hash, and the salt and text of each part still there."""

    entry: hashing.Entry
    hash: str
    parts: Mapping[str, tuple[str, str]]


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
    last = next(iter(_last_entry(study.pk)), None)
    is_personal = action.startswith(PERSONAL)
    if is_personal and not content:
        content = {"nonce": None}  # Its salt keeps the particulars from being guessed.
    parts = [
        Content(name=name, salt=secrets.token_hex(16), text=hashing.canonical(value))
        for name, value in content.items()
    ]
    event = Event(
        study=study,
        sequence=last.sequence + 1 if last else 1,
        version=hashing.VEILABLE_VERSION if is_personal else hashing.VERSION,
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


@prepared
def _last_entry(study: int) -> QuerySet[Event]:
    return Event.objects.filter(study=study).only("sequence", "hash").reverse()[:1]


def redact(actor: "Member", event: Event, name: str, reason: str) -> None:
    """Erase one part of an event's content, on the record. Its digest stays, so the chain holds."""
    record(actor, REDACTION, {"reason": reason}, event=event.sequence, part=name)
    event.contents.get(name=name).delete()


def chain_faults(links: Sequence[Link], withheld: Collection[PartName] = ()) -> Iterator[str]:
    """Each place where a chain fails, up to the first entry that is out of place."""
    absent = set(withheld).union(*(absences_named_by(link.entry) for link in links))
    previous: str | None = hashing.NO_PREVIOUS
    for sequence, link in enumerate(links, 1):
        entry = link.entry
        if entry.sequence != sequence:
            elsewhere = any(each.entry.sequence == sequence for each in links)
            yield f"Entry {sequence} is {'out of order' if elsewhere else 'missing'}."
            return
        if link.hash != entry.hash():
            yield f"Entry {sequence} was altered."
            previous = None
            continue
        if previous not in (None, entry.previous):
            yield f"Entry {sequence} does not follow from the entry before it."
        kept = {name: hashing.salted_digest(*part) for name, part in link.parts.items()}
        if any((sequence, name) not in absent for name in entry.digests.keys() - kept):
            yield f"Content of entry {sequence} was removed with no redaction on record."
        if any(digest != entry.digests.get(name) for name, digest in kept.items()):
            yield f"Content of entry {sequence} was altered."
        previous = link.hash
    if not links:
        yield "Entry 1 is missing."


def absences_named_by(entry: hashing.Entry) -> Iterator[PartName]:
    """What a redaction erased, or what the bundle behind an import had withheld."""
    named = []
    if entry.action == REDACTION:
        named = [[entry.refs.get("event"), entry.refs.get("part")]]
    elif entry.action == IMPORT and isinstance(entry.refs.get("withheld"), list):
        named = entry.refs["withheld"]
    for pair in named:
        match pair:
            case [int(sequence), str(name)]:
                yield sequence, name


def _entry(study: "Study", event: Event) -> hashing.Entry:
    return hashing.Entry(
        version=event.version,
        study=study.key,
        sequence=event.sequence,
        at=hashing.timestamp(event.at),
        actor=event.actor,
        action=event.action,
        refs=event.refs,
        digests=event.digests,
        previous=event.previous,
    )
