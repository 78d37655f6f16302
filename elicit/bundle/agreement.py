"""Where the tables depart from the entries. No message gives a value, since some are sealed."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from elicit.audit.hashing import digest
from elicit.bundle.entries import is_same
from elicit.bundle.replay import Replay
from elicit.bundle.tables import TABLE_NAMED, TABLES, Key, Row, Rows, keys_in, target_of
from scoring.models import Analysis

# Where the entries settle something about a field, and not the field itself.
_AS_RECORDED: dict[str, Callable[[Any], Any]] = {
    "closed_at": bool,
    "removed_at": bool,
    "data": lambda data: hashlib.sha256(data).hexdigest(),
    "stored_result": lambda result: None if result is None else digest(result),
    "status": lambda status: "unfinished" if status in Analysis.UNFINISHED else status,
}
_WORDS = {
    "closed_at": "state",
    "removed_at": "membership",
    "abstained": "abstention",
    "moderated": "moderated rationale",
    "was_moderated": "moderation",
    "stored_definition": "wording",
    "data": "file",
    "is_withdrawn": "withdrawal",
}


def broken_references(rows: Rows) -> Iterator[str]:
    keys = {table: Counter(map(table.key_of, rows[table.name])) for table in TABLES}
    for table in TABLES:
        if table.key:
            twice = (key for key, count in keys[table].items() if count > 1)
            yield from (f"{table.place_of(key)} is there twice." for key in twice)
        for field in (each for each in table.fields if each.is_relation):
            known = keys[target_of(field)]
            for row in rows[table.name]:
                if not all(key in known for key in keys_in(row, field)):
                    place = table.place_of(table.key_of(row))
                    yield f"{place} refers to something that is not there: its {field.name}."


def disagreements(rows: Rows, replay: Replay) -> Iterator[str]:
    for name, recorded in replay.tables.items():
        table = TABLE_NAMED[name]
        held = {table.key_of(row): row for row in rows[name]}
        for key in {**recorded, **held}:
            entry = replay.sources.get((name, key))
            source = f"entry {entry}" if entry else "the record"
            if key not in recorded:
                yield f"{_place(replay, name, key)} is in no entry of the record."
            elif key not in held:
                yield f"{_place(replay, name, key)} is missing, though {source} has it."
            elif fields := list(_differing(held[key], recorded[key])):
                yield f"{_place(replay, name, key)} differs from {source} in: {', '.join(fields)}."


def altered_inputs(rows: Rows) -> Iterator[str]:
    """Of a check or a recomputation, it is the very input of the analysis that it starts from."""
    analyses = {row["number"]: row for row in rows["analyses"]}
    for number, row in analyses.items():
        given = row["stored_input"]
        if origin := analyses.get(row["parent"] or row["repeats"]):
            is_withheld = row["stored_settings"] is None and given is None
            holds = is_withheld or (
                is_same(given, origin["stored_input"])
                and row["input_digest"] in ("", origin["input_digest"])
            )
        else:
            holds = not row["input_digest"] or digest(given) == row["input_digest"]
        if not holds:
            yield f"Analysis {number}: its input is not the one that was frozen."
        if row["stored_settings"] is None and (given, row["stored_result"]) != (None, None):
            yield f"Analysis {number} has figures, though its settings are withheld."


def _differing(held: Row, recorded: Row) -> Iterator[str]:
    for name, expected in recorded.items():
        if name in held:
            value = _AS_RECORDED[name](held[name]) if name in _AS_RECORDED else held[name]
            if not is_same(value, expected):
                plain = name.removeprefix("stored_").removesuffix("_name").replace("_", " ")
                yield _WORDS.get(name, plain)


def _place(replay: Replay, table: str, key: Key) -> str:
    place = TABLE_NAMED[table].place_of(key)
    if table in ("variables", "known_values") and key in replay.tables["variables"]:
        return f"{place} ({replay.tables['variables'][key]['code']})"
    return place
