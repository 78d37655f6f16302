"""The hashed format, kept apart from the tables: SHA-256 over canonical JSON (RFC 8785)."""

import hashlib
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import rfc8785

VERSION = 1
# Who acted, on whom and when enter such an entry's hash as one digest, so they can be left out.
VEILABLE_VERSION = 2
PARTICULARS = ("at", "actor", "refs", "digests")
NO_PREVIOUS = "0" * 64
_LARGEST_EXACT_INTEGER = 2**53 - 1


@dataclass(frozen=True, kw_only=True)
class Entry:
    """Exactly what an event's hash covers."""

    version: int
    study: str
    sequence: int
    at: str
    actor: str
    action: str
    refs: dict[str, Any]
    digests: dict[str, str]
    previous: str
    # The digest of the particulars, where they are left out.
    veil: str = ""

    def particulars_digest(self) -> str:
        return self.veil or digest({name: getattr(self, name) for name in PARTICULARS})

    def hash(self) -> str:
        always = ("version", "study", "sequence", "action", "previous")
        covered = {name: getattr(self, name) for name in always}
        if self.version == VEILABLE_VERSION:
            return digest({**covered, "particulars": self.particulars_digest()})
        return digest({**covered, **{name: getattr(self, name) for name in PARTICULARS}})


def timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")


def canonical(value: Any) -> str:
    return rfc8785.dumps(_as_json(value)).decode()


def digest(value: Any) -> str:
    return salted_digest("", canonical(value))


def salted_digest(salt: str, text: str) -> str:
    """The salt keeps short content, such as a seed value, from being guessed from its digest."""
    return hashlib.sha256((salt + text).encode()).hexdigest()


def _as_json(value: Any) -> Any:
    """PostgreSQL hands a stored 1e22 back as an integer, which canonical JSON refuses."""
    if isinstance(value, dict):
        return {key: _as_json(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(inner) for inner in value]
    if isinstance(value, int) and abs(value) > _LARGEST_EXACT_INTEGER:
        return float(value)
    return value
