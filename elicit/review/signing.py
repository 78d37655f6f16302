"""Sign a study, which locks it, and reopen it."""

import json
from dataclasses import dataclass
from datetime import datetime

from elicit.audit.chain import record
from elicit.audit.models import Event
from elicit.errors import Refused
from elicit.studies.access import Archived, Right, changing
from elicit.studies.models import Member, Role, Study
from scoring.models import Analysis

MEANINGS = {
    Role.REVIEWER: {
        "accepted": "I reviewed this study, and its results follow from its record.",
        "reserved": "I reviewed this study, and accept it with the reservations stated.",
        "rejected": "I reviewed this study, and do not accept it, for the reasons stated.",
    },
    Role.FACILITATOR: {"prepared": "I conducted this study, and its record is complete."},
}
NEEDING_WORDS = ("reserved", "rejected")
# The gravest first.
_VERDICTS = {
    "rejected": "Not accepted by a reviewer",
    "reserved": "Accepted by a reviewer, with reservations",
    "accepted": "Accepted by a reviewer",
}


@dataclass(frozen=True)
class Signature:
    """It covers the record up to its own entry. A later reopening ends it."""

    name: str
    role: str
    at: datetime
    meaning: str
    statement: str
    event: Event
    is_in_force: bool

    @property
    def objects(self) -> bool:
        return self.meaning in (MEANINGS[Role.REVIEWER][each] for each in NEEDING_WORDS)


def signatures(study: Study) -> list[Signature]:
    """Oldest first."""
    reopened = study.events.filter(action="study.reopened").last()
    found = []
    for event in study.events.filter(action="study.signed").prefetch_related("contents"):
        said = {part.name: json.loads(part.text) for part in event.contents.all()}
        in_force = not reopened or reopened.sequence < event.sequence
        words = said.get("meaning", ""), said.get("statement", "")
        found.append(
            Signature(
                said.get("name", "Name erased"),
                event.refs["role"],
                event.at,
                *words,
                event,
                in_force,
            )
        )
    return found


def standing(study: Study) -> str:
    """What the signatures in force amount to. A bare "signed" would pass for approval."""
    meant = {each.meaning for each in signatures(study) if each.is_in_force}
    verdicts = (words for key, words in _VERDICTS.items() if MEANINGS[Role.REVIEWER][key] in meant)
    return next(verdicts, "Signed by a facilitator, and by no reviewer" if meant else "Not signed")


def obstacles(study: Study) -> list[str]:
    running = [
        f"“{each.title}” is still running." for each in study.exercises.all() if each.is_running
    ]
    unfinished = study.analyses.filter(status__in=Analysis.UNFINISHED, repeats=None)
    return running + [
        f"Analysis {each} has not finished." for each in unfinished.values_list("number", flat=True)
    ]


def last_change(study: Study) -> int:
    """The newest entry that a signer must have seen. To review, copy or archive is no change."""
    reviewing = "^(review|names|report|bundle|template|link)[.]|^study[.](signed|(un)?archived)$"
    repeats = list(study.analyses.exclude(repeats=None).values_list("number", flat=True))
    events = study.events.exclude(action__regex=reviewing).reverse().values_list("sequence", "refs")
    return next(
        sequence for sequence, refs in events.iterator() if refs.get("analysis") not in repeats
    )


def sign(actor: Member, meaning: str, statement: str, *, seen: int) -> None:
    """`seen` is `last_change` as it was when the signer looked."""
    with changing(actor, Right.REVIEW):
        study = actor.study
        if found := obstacles(study):
            raise Refused(*found)
        if seen != last_change(study):
            raise Refused(
                "The study changed while this page was open. Look at the record, then sign."
            )
        if meaning in NEEDING_WORDS and not statement.strip():
            raise Refused("State your reservations or reasons.")
        content = {
            "name": actor.identity.name,
            "meaning": MEANINGS[Role(actor.role)][meaning],
            "statement": statement,
        }
        record(actor, "study.signed", content, role=actor.role)
        _lock(study, True)


def reopen(actor: Member, reason: str) -> None:
    with changing(actor, Right.GUARD):
        if actor.study.is_archived:
            raise Archived(actor)
        if not actor.study.is_locked:
            raise Refused("The study is not locked.")
        record(actor, "study.reopened", {"reason": reason})
        _lock(actor.study, False)


def _lock(study: Study, is_locked: bool) -> None:
    study.is_locked = is_locked
    study.save(update_fields=["is_locked"])
