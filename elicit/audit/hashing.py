"""The hashed format, kept apart from the tables: SHA-256 over canonical JSON (RFC 8785)."""

import hashlib
from dataclasses import asdict, dataclass
from typing import Any

import rfc8785

VERSION = 1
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

    def hash(self) -> str:
        return digest(asdict(self))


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
