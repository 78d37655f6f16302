"""What entries do to analyses and adoptions."""

from elicit.bundle.entries import Entry
from elicit.bundle.replay.state import Replay, on, round_of

_FROZEN = ("exercise", "round", "as_of", "method_name", "basis", "choice")


@on("analysis.requested", "check.requested", "review.recomputed")
def _request(replay: Replay, entry: Entry) -> None:
    refs, analyses = entry.refs, replay.tables["analyses"]
    if entry.action == "analysis.requested":
        frozen = {
            "exercise": refs["exercise"],
            "round": round_of(entry) if "round" in refs else None,
            "as_of": entry.number - 1,
            "method_name": replay.tables["exercises"][refs["exercise"]]["method_name"],
            "basis": entry.content["basis"],
            "choice": entry.content["choice"],
            "parent": None,
        }
    else:
        original = analyses[refs.get("checked") or refs["repeated"]]
        frozen = {name: original[name] for name in _FROZEN}
        frozen["parent"] = refs.get("checked") or original["parent"]
    replay.create(
        "analyses",
        refs["analysis"],
        entry,
        **frozen,
        repeats=refs.get("repeated"),
        requested_by=entry.actor,
        stored_settings=entry.content.get("settings"),
        input_digest=entry.content.get("input_digest", ""),
        status="unfinished",
        stored_result=None,
        is_released=False,
    )


@on("analysis.done", "analysis.failed", "analysis.cancelled")
def _finish(replay: Replay, entry: Entry) -> None:
    said, status = entry.content, entry.action.removeprefix("analysis.")
    if replay.tables["analyses"][entry.refs["analysis"]]["status"] != "unfinished":
        raise ValueError("It had ended.")
    row = replay.put("analyses", entry.refs["analysis"], entry, status=status)
    row["error"] = said.get("error", "")
    if status == "done":
        row.update(engine_version=said["engine_version"], stored_result=said.get("result_digest"))
        if entry.lacks("result_digest"):
            del row["stored_result"]


@on("feedback.released")
def _release(replay: Replay, entry: Entry) -> None:
    analyses = replay.tables["analyses"]
    released = analyses[entry.refs["analysis"]]
    for each in analyses.values():
        if each["exercise"] == released["exercise"]:
            each["is_released"] = each is released


@on("hep.adopted", "hep.withdrawn")
def _adopt(replay: Replay, entry: Entry) -> None:
    said = entry.content
    replay.put(
        "adoptions",
        entry.number,
        entry,
        task=entry.refs["variable"],
        analysis=entry.refs["analysis"],
        stored_distribution=said["distribution"],
        finding=said["finding"],
        origins=said["origins"],
        reason=said.get("reason", ""),
        author=entry.actor,
    )
