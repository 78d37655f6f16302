"""What a bundle leaves out, and the only things that it may leave out."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from elicit.audit.chain import IMPORT, PERSONAL, PartName, absences_named_by
from elicit.audit.hashing import PARTICULARS, VEILABLE_VERSION
from elicit.bundle.archive import FULL, Bundle
from elicit.bundle.entries import Entry, entries_in
from elicit.bundle.names import Names, texts_in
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
_FILE_IMPORT = "study.imported"
# A file's notices list its experts, and staff may write to each other with the name key at hand.
_AMONG_STAFF = (_FILE_IMPORT, "review.commented", "note.added")


def withhold_secret_answers(bundle: Bundle) -> None:
    """An entry names who submitted, so the answers themselves cannot go with it."""
    rows = bundle.rows
    secret = _secret_entries(rows, entries_in(rows))
    rows["judgments"] = [row for row in rows["judgments"] if row["submission"] not in secret]
    _withhold(bundle, {(r["event"], r["name"]) for r in rows["contents"] if r["event"] in secret})


def withhold_deleted_values(bundle: Bundle) -> None:
    """Else deleting a seed, and adding it again, would be a way round the blinding."""
    deleted = entries_on_deleted_values(bundle.rows, entries := entries_in(bundle.rows))
    _withhold(
        bundle, {(e.number, name) for e in entries if e.number in deleted for name in e.content}
    )


def withhold_names(bundle: Bundle) -> None:
    """Leave nothing that puts an expert's name to their number."""
    rows, entries = bundle.rows, entries_in(bundle.rows)
    experts = {row["key"] for row in rows["members"] if row["role"] == Role.EXPERT}
    sizes = Counter(group for row in rows["members"] for group in row["groups"])
    names = Names(
        [*(r for r in rows["identities"] if r["member"] in experts), *rows["candidates"]],
        [group for group, size in sizes.items() if size == 1],
    )
    _refuse_named_answers(rows, names)
    rows["candidates"] = []
    rows["identities"] = [
        {**row, "email": ""} for row in rows["identities"] if row["member"] not in experts
    ]
    rows["study"][0]["import_notices"] = []
    _withhold_text(bundle, entries, names, experts)
    if _groups_tell(entries, names):
        _withhold_groups(bundle, entries)
    _veil_personal_entries(bundle, entries)


def withheld_parts(bundle: Bundle, entries: list[Entry]) -> set[PartName]:
    """By this bundle, or by one that the study was imported from."""
    imports = [entry.link.entry for entry in entries if entry.action == IMPORT]
    return bundle.withheld.union(*map(absences_named_by, imports))


def wrongly_withheld(bundle: Bundle, entries: list[Entry]) -> Iterator[str]:
    """Else whoever altered a bundle could leave out what contradicts them, and declare it."""
    secret, withheld = _sealed_entries(bundle.rows, entries), withheld_parts(bundle, entries)
    is_full = bundle.level == FULL
    ungrouped = {row["number"] for row in bundle.rows["analyses"] if _is_ungrouped(row)}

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


def wrongly_erased(rows: Rows, entries: list[Entry]) -> Iterator[str]:
    """Anybody can append an entry, so one may excuse only what Elicit itself would leave out."""
    sealed = _sealed_entries(rows, entries)
    for entry in entries:
        for number, part in absences_named_by(entry.link.entry):
            if not 0 < number < entry.number:
                is_allowed = False
            elif entry.action == IMPORT:
                is_allowed = number in sealed
            else:
                is_allowed = _may_be_redacted(entries[number - 1], part)
            if not is_allowed:
                yield (
                    f"Entry {entry.number} leaves out content of entry {number} that must stay on "
                    "the record."
                )


def entries_on_deleted_values(rows: Rows, entries: list[Entry]) -> set[int]:
    """Those on the known values of deleted variables, where no round or analysis took them."""
    deleted = {e.refs["variable"] for e in entries if e.action == "variable.deleted"}
    deleted -= {number for e in entries for number, _ in e.content.get("known values", ())}
    deleted -= {number for row in rows["analyses"] for number in row["anchors"]}
    on_values = (e for e in entries if e.action.startswith("value."))
    return {entry.number for entry in on_values if entry.refs["variable"] in deleted}


def _sealed_entries(rows: Rows, entries: list[Entry]) -> set[int]:
    """Those whose content a bundle of any level may lack."""
    return _secret_entries(rows, entries) | entries_on_deleted_values(rows, entries)


def _may_be_redacted(entry: Entry, part: str) -> bool:
    return _is_text(entry, part) or (entry.action, part) == ("study.signed", "name")


def _is_ungrouped(analysis: Row) -> bool:
    """An analysis loses its two digests together, and only along with every group in it."""
    given = analysis["stored_input"]
    groups = list(_found(given, "groups"))
    is_bare = bool(groups) and not any(groups) and not _picks_a_group(analysis["stored_settings"])
    return not analysis["input_digest"] and (given is None or is_bare)


def _secret_entries(rows: Rows, entries: list[Entry]) -> set[int]:
    rounds = {TABLE_NAMED["rounds"].key_of(row) for row in rows["rounds"] if row["is_secret"]}
    submitted = (e for e in entries if e.action == "answers.submitted" and not e.is_veiled)
    return {entry.number for entry in submitted if round_of(entry) in rounds}


def _withhold(bundle: Bundle, parts: set[PartName]) -> None:
    bundle.withheld |= parts
    contents = bundle.rows["contents"]
    bundle.rows["contents"] = [row for row in contents if (row["event"], row["name"]) not in parts]


def _refuse_named_answers(rows: Rows, names: Names) -> None:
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


def _withhold_text(bundle: Bundle, entries: list[Entry], names: Names, experts: set[str]) -> None:
    rows = bundle.rows
    moderated = [row for row in rows["judgments"] if row["was_moderated"]]
    # A reason that a facilitator reworded may have given its author away, as may a first rewording.
    reworded = {row["rationale"] for row in moderated if row["rationale"] != row["moderated"]}
    wordings = {row["moderated"] for row in moderated}

    def tells(entry: Entry, part: str, said: Any) -> bool:
        if entry.action in _AMONG_STAFF:
            return True
        if part == "value":  # A document, which may list by key who came to a meeting.
            return names.occur_in(said) or not experts.isdisjoint(texts_in(said))
        if entry.action == "reason.moderated" and said not in wordings:
            return True
        return (part.startswith("rationale") and said in reworded) or names.are_hinted_at_in(said)

    parts = {
        (entry.number, name)
        for entry in entries
        for name, said in entry.content.items()
        if _is_text(entry, name) and tells(entry, name, said)
    }
    _withhold(bundle, parts)
    for row in rows["documents"]:
        if (row["event"], "value") in parts:
            row["value"] = None
    for table, fields in _TEXT_FIELDS.items():
        for row in rows[table]:
            row.update({name: "" for name in fields if names.are_hinted_at_in(row[name])})
    for row in rows["comments"]:
        row["text"] = "" if row["is_note"] else row["text"]
    for row in rows["judgments"]:
        if not row["rationale"] or row["rationale"] in reworded:
            row.update(rationale="", moderated="")


def _groups_tell(entries: list[Entry], names: Names) -> bool:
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
