"""What a bundle leaves out, and the only things that it may leave out."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from elicit.audit.chain import IMPORT, PERSONAL, PartName, absences_named_by
from elicit.audit.hashing import PARTICULARS, VEILABLE_VERSION
from elicit.bundle.archive import FULL, Bundle
from elicit.bundle.entries import Entry, entries_in
from elicit.bundle.replay import round_of
from elicit.bundle.tables import TABLE_NAMED, Row, Rows
from elicit.errors import Refused
from elicit.studies.models import Role

# Free text that no calculation reads: its parts in the entries, and its fields in the tables.
_TEXT_PARTS = ("rationale", "text", "note", "reason", "statement", "title")
_TEXT_FIELDS = {
    "judgments": ("rationale", "moderated"),
    "comments": ("text",),
    "items": ("note",),
    "adoptions": ("reason",),
    "exercises": ("title",),
}
_ANALYSIS_PARTS = ("settings", "input_digest", "result_digest", "error")
# The answers themselves: a name in them cannot be left out without losing the results.
_ANSWER_FIELDS = {"judgments": "value", "items": "value", "ideas": "text"}
_REVIEW_COMMENT = "review.commented"
_FILE_IMPORT = "study.imported"


def withhold_secret_answers(bundle: Bundle) -> None:
    """An entry names who submitted, so the answers themselves cannot go with it."""
    rows = bundle.rows
    secret = _secret_entries(rows, entries_in(rows))
    rows["judgments"] = [row for row in rows["judgments"] if row["submission"] not in secret]
    _withhold(bundle, {(r["event"], r["name"]) for r in rows["contents"] if r["event"] in secret})


def withhold_names(bundle: Bundle) -> None:
    """Leave nothing that puts an expert's name to their number."""
    rows, entries = bundle.rows, entries_in(bundle.rows)
    experts = {row["key"] for row in rows["members"] if row["role"] == Role.EXPERT}
    names = _Names(
        [*(r for r in rows["identities"] if r["member"] in experts), *rows["candidates"]]
    )
    _refuse_named_answers(rows, names)
    rows["candidates"] = []
    rows["identities"] = [
        {**row, "email": ""} for row in rows["identities"] if row["member"] not in experts
    ]
    rows["study"][0]["import_notices"] = []
    _withhold_text(bundle, entries, names)
    if _groups_tell(entries, names):
        _withhold_groups(bundle, entries)
    _veil_personal_entries(bundle, entries)


def withheld_parts(bundle: Bundle, entries: list[Entry]) -> set[PartName]:
    """By this bundle, or by one that the study was imported from."""
    imports = [entry.link.entry for entry in entries if entry.action == IMPORT]
    return bundle.withheld.union(*map(absences_named_by, imports))


def wrongly_withheld(bundle: Bundle, entries: list[Entry]) -> Iterator[str]:
    """Else whoever altered a bundle could leave out what contradicts them, and declare it."""
    secret, withheld = _secret_entries(bundle.rows, entries), withheld_parts(bundle, entries)
    is_full = bundle.level == FULL
    # An analysis loses its two digests together, and only where it could hold groups.
    ungrouped = {
        row["number"]
        for row in bundle.rows["analyses"]
        if not row["input_digest"]
        and (row["stored_input"] is None or list(_found(row["stored_input"], "groups")))
    }

    def may_withhold(entry: Entry, part: str) -> bool:
        if part in _ANALYSIS_PARTS:
            return entry.refs.get("analysis") in ungrouped
        return part in ("groups", "plan") or _is_text(entry, part)

    for entry in entries:
        if entry.is_veiled and not (is_full and entry.action.startswith(PERSONAL)):
            yield f"Entry {entry.number} is veiled, which this bundle may not do."
        parts = (name for name in entry.link.entry.digests if (entry.number, name) in withheld)
        if entry.number not in secret and not all(
            is_full and may_withhold(entry, name) for name in parts
        ):
            yield f"Content of entry {entry.number} is withheld, which this bundle may not do."


class _Names:
    """Finds people in text. Ids such as "Ex1" or "B", from an imported file, are no names."""

    def __init__(self, people: Iterable[Row]) -> None:
        whole, surnames = set(), set()
        for person in (each for each in people if not each.get("is_erased")):
            whole.add(re.escape(person.get("email", "")))
            words = person["name"].split()
            if len("".join(words)) > 2 and not re.fullmatch(r"\S*\s?\d+", " ".join(words)):
                whole.add(r"\s+".join(map(re.escape, words)))
                surname = (person["name"].split(",")[0].split() or words)[-1]
                if len(surname) > 2 and not surname.islower():
                    surnames.add(re.escape(surname))
        self._whole = self._any_of(whole, re.IGNORECASE)
        self._surnames = self._any_of(surnames, re.NOFLAG)

    def are_spelled_out_in(self, value: Any) -> bool:
        return any(map(self._whole.search, _texts(value)))

    def occur_in(self, value: Any) -> bool:
        return self.are_spelled_out_in(value) or any(map(self._surnames.search, _texts(value)))

    @staticmethod
    def _any_of(patterns: set[str], flags: re.RegexFlag) -> re.Pattern[str]:
        either = "|".join(filter(None, patterns)) or "(?!)"
        return re.compile(rf"(?<!\w)(?:{either})(?!\w)", flags)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for inner in (*value, *value.values()) if isinstance(value, dict) else value:
            yield from _texts(inner)


def _secret_entries(rows: Rows, entries: list[Entry]) -> set[int]:
    rounds = {TABLE_NAMED["rounds"].key_of(row) for row in rows["rounds"] if row["is_secret"]}
    submitted = (e for e in entries if e.action == "answers.submitted" and not e.is_veiled)
    return {entry.number for entry in submitted if round_of(entry) in rounds}


def _withhold(bundle: Bundle, parts: set[PartName]) -> None:
    bundle.withheld |= parts
    contents = bundle.rows["contents"]
    bundle.rows["contents"] = [row for row in contents if (row["event"], row["name"]) not in parts]


def _refuse_named_answers(rows: Rows, names: _Names) -> None:
    for table, field in ((TABLE_NAMED[name], field) for name, field in _ANSWER_FIELDS.items()):
        for row in rows[table.name]:
            if names.are_spelled_out_in(row[field]):
                raise Refused(
                    f"{table.place_of(table.key_of(row))} spells out an expert's name, and the "
                    "results rest on it. This study can go out only as a review bundle."
                )


def _is_text(entry: Entry, part: str) -> bool:
    if entry.action.startswith(("idea.", "study.created", "study.edited")):
        return False
    is_document = part == "value" and "document" in entry.refs
    return is_document or entry.action == _FILE_IMPORT or part.partition(" ")[0] in _TEXT_PARTS


def _withhold_text(bundle: Bundle, entries: list[Entry], names: _Names) -> None:
    """A file's notices list its experts, and a reviewer may write with the name key at hand."""
    parts = {
        (entry.number, name)
        for entry in entries
        for name, said in entry.content.items()
        if _is_text(entry, name)
        and (entry.action in (_FILE_IMPORT, _REVIEW_COMMENT) or names.occur_in(said))
    }
    _withhold(bundle, parts)
    for row in bundle.rows["documents"]:
        if (row["event"], "value") in parts:
            row["value"] = None
    for table, fields in _TEXT_FIELDS.items():
        for row in bundle.rows[table]:
            row.update({name: "" for name in fields if names.occur_in(row[name])})
    for row in bundle.rows["judgments"]:
        row["moderated"] = row["rationale"] and row["moderated"]


def _groups_tell(entries: list[Entry], names: _Names) -> bool:
    """Whether a group bears a name, or anybody's groups are theirs alone, be it by having none."""
    experts = {e.refs["member"] for e in entries if e.refs.get("role") == Role.EXPERT}
    histories: dict[str, list[frozenset[str]]] = defaultdict(list)
    for entry in entries:
        if "groups" in entry.content and entry.refs.get("member") in experts:
            groups, history = frozenset(entry.content["groups"]), histories[entry.refs["member"]]
            history += [groups] * (history[-1:] != [groups])
    labels = [label for history in histories.values() for groups in history for label in groups]
    is_alone = 1 in Counter(map(tuple, histories.values())).values()
    return bool(labels) and (is_alone or names.occur_in(labels))


def _withhold_groups(bundle: Bundle, entries: list[Entry]) -> None:
    """All of them, since the rest would point at the one left out.

    An analysis loses its pools by group, and the digests from which a group could be guessed. What
    remains can still be gathered and calculated again. One of a single group is left out whole.
    """
    rows = bundle.rows
    for row in rows["members"]:
        row["groups"] = []
    for row in rows["exercises"]:
        row["stored_plan"] = None if _picks_a_group(row["stored_plan"]) else row["stored_plan"]
    grouped: set[int] = set()
    whole: set[int] = set()
    for row in sorted(rows["analyses"], key=lambda row: row["number"]):
        if not any(_found(row["stored_input"], "groups")):
            continue
        grouped.add(row["number"])
        row["input_digest"] = ""
        if _picks_a_group(row["stored_settings"]) or {row["parent"], row["repeats"]} & whole:
            whole.add(row["number"])
            row.update(stored_input=None, stored_settings=None, stored_result=None, error="")
        for name in ("stored_input", "stored_result"):
            row[name] = json.loads(json.dumps(row[name]), object_hook=_without_groups)
    _withhold(
        bundle,
        {
            (entry.number, name)
            for entry in entries
            for name, said in entry.content.items()
            if name == "groups"
            or (name == "plan" and _picks_a_group(said))
            or (name.endswith("_digest") and entry.refs.get("analysis") in grouped)
            or (name in ("settings", "error") and entry.refs.get("analysis") in whole)
        },
    )


def _without_groups(document: dict[str, Any]) -> dict[str, Any]:
    return {**document, "groups": []} if isinstance(document.get("groups"), list) else document


def _picks_a_group(settings: Any) -> bool:
    return any(_found(settings, "group"))


def _found(document: Any, name: str) -> Iterator[Any]:
    """Every value of that name, however deep."""
    if isinstance(document, dict) and name in document:
        yield document[name]
    if isinstance(document, dict | list):
        for inner in document.values() if isinstance(document, dict) else document:
            yield from _found(inner, name)


def _veil_personal_entries(bundle: Bundle, entries: list[Entry]) -> None:
    rows, veiled = bundle.rows, set()
    for row, entry in zip(rows["events"], entries, strict=True):
        if row["version"] == VEILABLE_VERSION:
            veiled.add(entry.number)
            row["veil"] = entry.link.entry.particulars_digest()
            for name in PARTICULARS:
                del row[name]
    rows["contents"] = [row for row in rows["contents"] if row["event"] not in veiled]
    # Entries of version 1 cannot be veiled, and the rows must still agree with those.
    plain = [e for e in entries if e.action.startswith(PERSONAL) and e.number not in veiled]
    consents = {e.actor for e in plain if e.action.startswith("terms.")}
    removals = {e.refs["member"] for e in plain if e.action == "member.removed"}
    for row in rows["members"]:
        if row["key"] not in consents:
            row.update(accepted_terms="", declined_at=None)
        if row["key"] not in removals:
            row["removed_at"] = None
