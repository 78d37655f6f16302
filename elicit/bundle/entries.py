"""The chain of a study, read from its rows."""

import json
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from elicit.audit import hashing
from elicit.audit.chain import Link
from elicit.bundle.tables import Row, Rows

DOWNLOAD = "bundle.downloaded"


@dataclass(frozen=True)
class Entry:
    """What one entry says. `content` lacks the parts that were redacted or withheld."""

    link: Link

    @property
    def number(self) -> int:
        return self.link.entry.sequence

    @property
    def action(self) -> str:
        return self.link.entry.action

    @property
    def actor(self) -> str:
        return self.link.entry.actor

    @property
    def refs(self) -> dict[str, Any]:
        return self.link.entry.refs

    @property
    def is_veiled(self) -> bool:
        return bool(self.link.entry.veil)

    @cached_property
    def content(self) -> dict[str, Any]:
        return {name: json.loads(text) for name, (_, text) in self.link.parts.items()}

    def lacks(self, part: str) -> bool:
        return part in self.link.entry.digests and part not in self.link.parts


def entries_in(rows: Rows) -> list[Entry]:
    parts: dict[int, dict[str, tuple[str, str]]] = defaultdict(dict)
    for row in rows["contents"]:
        parts[row["event"]][row["name"]] = row["salt"], row["text"]
    study = rows["study"][0]["key"]
    return [
        Entry(Link(_hashed(study, row), row["hash"], parts[row["sequence"]]))
        for row in rows["events"]
    ]


def is_same(one: Any, other: Any) -> bool:
    """As JSON values. A very large number may have come back as an integer."""
    return bool(one == other) or hashing.canonical(one) == hashing.canonical(other)


def _hashed(study: str, row: Row) -> hashing.Entry:
    veiled: Row = {"at": "", "actor": "", "refs": {}, "digests": {}}
    given = {name: value for name, value in row.items() if name != "hash"}
    return hashing.Entry(study=study, **(veiled | given))
