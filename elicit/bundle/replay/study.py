"""What entries do to the study itself, its people and its variables."""

from elicit.audit.chain import IMPORT
from elicit.audit.hashing import digest
from elicit.bundle.entries import Entry
from elicit.bundle.replay.state import Replay, on
from elicit.bundle.tables import Row
from elicit.studies.models import Role


@on("study.created", "study.edited")
def _edit_study(replay: Replay, entry: Entry) -> None:
    replay.study.update(entry.content)
    if entry.action == "study.created":
        _add_founder(replay, entry)


@on(IMPORT)
def _add_founder(replay: Replay, entry: Entry) -> None:
    replay.create("members", entry.actor, entry, **_member(Role.FACILITATOR, None, []))


@on("study.imported")
def _note_import(replay: Replay, entry: Entry) -> None:
    replay.study["import_notices"] = entry.content.get("notices")
    if entry.lacks("notices"):  # Erasing a name keeps the notices that do not hold it.
        del replay.study["import_notices"]


@on("study.signed", "study.reopened")
def _lock(replay: Replay, entry: Entry) -> None:
    replay.study["is_locked"] = entry.action == "study.signed"


@on("study.archived", "study.unarchived")
def _archive(replay: Replay, entry: Entry) -> None:
    replay.study["is_archived"] = entry.action == "study.archived"


@on("custodian.named", "custodian.released")
def _name_custodian(replay: Replay, entry: Entry) -> None:
    replay.study["custodian"] = entry.refs["member"] if entry.action.endswith("named") else None


def _member(role: str, number: int | None, groups: list[str]) -> Row:
    return {"role": role, "number": number, "groups": groups, "removed_at": False}


@on("member.added")
def _add_member(replay: Replay, entry: Entry) -> None:
    added = _member(entry.refs["role"], entry.refs["number"], entry.content.get("groups", []))
    replay.create("members", entry.refs["member"], entry, **added, accepted_terms="")


@on("member.edited")
def _edit_member(replay: Replay, entry: Entry) -> None:
    replay.put("members", entry.refs["member"], entry, groups=entry.content.get("groups", []))


@on("member.removed")
def _remove_member(replay: Replay, entry: Entry) -> None:
    replay.put("members", entry.refs["member"], entry, removed_at=True)


@on("terms.accepted", "terms.declined")
def _consent(replay: Replay, entry: Entry) -> None:
    accepted = digest(entry.content["terms"]) if "terms" in entry.content else ""
    replay.put("members", entry.actor, entry, accepted_terms=accepted)


@on("variable.added", "variable.edited")
def _save_variable(replay: Replay, entry: Entry) -> None:
    save = replay.create if entry.action == "variable.added" else replay.put
    row = save("variables", entry.refs["variable"], entry, **entry.content["variable"])
    row.setdefault("is_unsealed", False)


@on("variable.deleted")
def _delete_variable(replay: Replay, entry: Entry) -> None:
    number = entry.refs["variable"]
    del replay.tables["variables"][number]
    replay.tables["known_values"].pop(number, None)
    for exercise in replay.tables["exercises"].values():
        exercise["chosen_variables"] = [n for n in exercise["chosen_variables"] if n != number]


@on("value.entered", "value.changed")
def _set_value(replay: Replay, entry: Entry) -> None:
    if entry.lacks("value"):  # Of a variable that is deleted later.
        _remove_value(replay, entry)
        return
    known = {name: entry.content[name] for name in ("value", "source", "error_factor")}
    replay.put("known_values", entry.refs["variable"], entry, **known)


@on("value.removed")
def _remove_value(replay: Replay, entry: Entry) -> None:
    replay.tables["known_values"].pop(entry.refs["variable"], None)


@on("values.unsealed")
def _unseal(replay: Replay, entry: Entry) -> None:
    for number in entry.refs["variables"]:
        replay.tables["variables"][number]["is_unsealed"] = True


@on("factor.added")
def _add_factor(replay: Replay, entry: Entry) -> None:
    replay.create("factors", entry.refs["factor"], entry, **entry.content)


@on("attachment.added", "attachment.stored")
def _attach(replay: Replay, entry: Entry) -> None:
    described = ("name", "description", "media_type")
    said = {name: entry.content[name] for name in described if name in entry.content}
    number, data = entry.refs["attachment"], entry.content["sha256"]
    is_table = entry.action == "attachment.stored"
    said |= {"variable": entry.refs.get("variable"), "is_withdrawn": is_table}
    replay.create("attachments", number, entry, **said, data=data, event=entry.number)


@on("attachment.withdrawn")
def _withdraw_attachment(replay: Replay, entry: Entry) -> None:
    replay.put("attachments", entry.refs["attachment"], entry, is_withdrawn=True)
