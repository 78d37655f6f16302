"""What entries do to exercises, their rounds, and what is said in them."""

import re

from elicit.audit.chain import REDACTION
from elicit.bundle.entries import Entry
from elicit.bundle.replay.state import Replay, on, round_of
from elicit.bundle.tables import Row, joined
from elicit.judgments.protocols.declared import PROTOCOLS
from elicit.judgments.protocols.machine import DRAFT


@on("exercise.created", "exercise.edited")
def _save_exercise(replay: Replay, entry: Entry) -> None:
    said, number = entry.content, entry.refs["exercise"]
    if entry.action == "exercise.created":
        replay.create("exercises", number, entry, phase_name=DRAFT, stored_plan=None)
    elif replay.tables["exercises"][number]["method_name"] != said["method"]:
        # A plan is of one method, so the earlier one no longer binds.
        replay.tables["exercises"][number].pop("stored_plan", None)
    replay.put(
        "exercises",
        number,
        entry,
        title=said.get("title", ""),
        method_name=said["method"],
        protocol_name=said["protocol"],
        stored_options=said["options"],
        every_variable=said["variables"] is None and PROTOCOLS[said["protocol"]].uses_variables,
        chosen_variables=said["variables"] or [],
        every_expert=said["experts"] is None,
        chosen_experts=said["experts"] or [],
    )


@on("plan.set")
def _set_plan(replay: Replay, entry: Entry) -> None:
    replay.put("exercises", entry.refs["exercise"], entry, stored_plan=entry.content.get("plan"))


@on("phase.changed")
def _change_phase(replay: Replay, entry: Entry) -> None:
    replay.put("exercises", entry.refs["exercise"], entry, phase_name=entry.refs["phase"])


@on("round.opened")
def _open_round(replay: Replay, entry: Entry) -> None:
    exercise, round = replay.tables["exercises"][entry.refs["exercise"]], round_of(entry)
    phase = PROTOCOLS[exercise["protocol_name"]].phases[exercise["phase_name"]]
    replay.create(
        "rounds", round, entry, closed_at=False, is_revealed=False, is_secret=phase.is_secret
    )
    for position, (subject, asked) in enumerate(entry.content["questions"], 1):
        about = re.fullmatch(r"variable-(\d+)", subject)
        replay.put(
            "questions",
            joined(round, position),
            entry,
            subject=subject,
            stored_definition=asked,
            variable=int(about[1]) if about else None,
        )


@on("round.closed", "round.revealed")
def _end_round(replay: Replay, entry: Entry) -> None:
    field = "closed_at" if entry.action == "round.closed" else "is_revealed"
    replay.put("rounds", round_of(entry), entry, **{field: True})


@on("answers.submitted")
def _submit(replay: Replay, entry: Entry) -> None:
    round, expert = round_of(entry), entry.refs["member"]
    given = {"round": round, "expert": expert, "origin": entry.refs["origin"]}
    replay.put("submissions", entry.number, entry, **given, author=entry.actor, confirmation=None)
    for position, value, abstained in entry.content.get("judgments", []):
        rationale = entry.content.get(f"rationale {position}", "")
        wordings = _wordings(replay, given, position)
        row = replay.put(
            "judgments",
            joined(entry.number, round, position),
            entry,
            value=value,
            abstained=abstained,
            rationale=rationale,
            moderated=wordings.get(rationale, ""),
            redacted=False,
        )
        if rationale:
            row["was_moderated"] = rationale in wordings


def _wordings(replay: Replay, submission: Row, position: int) -> dict[str, str]:
    question = replay.tables["questions"][joined(submission["round"], position)]
    exercise = submission["round"].split("/")[0]
    return replay.wordings[submission["expert"], exercise, question["subject"]]


def _judgment(replay: Replay, submission: int, position: int | str) -> Row:
    """A throwaway row, where the submission's answers were withheld."""
    round = replay.tables["submissions"][submission]["round"]
    return replay.tables["judgments"].get(joined(submission, round, position), {})


@on("answers.confirmed")
def _confirm(replay: Replay, entry: Entry) -> None:
    replay.tables["submissions"][entry.refs["event"]]["confirmation"] = entry.number


@on("reason.moderated")
def _moderate(replay: Replay, entry: Entry) -> None:
    number, position = entry.refs["event"], entry.refs["position"]
    judgment = _judgment(replay, number, position)
    if rationale := judgment.get("rationale"):
        judgment.update(moderated=entry.content.get("text", ""), was_moderated=True)
        submission = replay.tables["submissions"][number]
        _wordings(replay, submission, position)[rationale] = judgment["moderated"]


@on(REDACTION)
def _redact(replay: Replay, entry: Entry) -> None:
    kind, _, position = entry.refs["part"].partition(" ")
    if kind == "rationale":
        _judgment(replay, entry.refs["event"], position)["redacted"] = True


@on("practice.answered")
def _practise(replay: Replay, entry: Entry) -> None:
    subject = entry.refs["subject"]
    replay.put("practice_answers", joined(entry.actor, subject), entry, **entry.content)
    for number, variable in replay.tables["variables"].items():
        variable["is_unsealed"] |= subject == f"variable-{number}"


@on("item.saved", "item.withdrawn")
def _save_item(replay: Replay, entry: Entry) -> None:
    replay.put(
        "items",
        entry.number,
        entry,
        exercise=entry.refs["exercise"],
        subject=entry.refs["item"],
        value=entry.content["value"],
        stored_definition=entry.content["question"],
        note=entry.content.get("note", ""),
        author=entry.actor,
    )


@on("comment.posted", "note.added", "dissent.recorded")
def _comment(replay: Replay, entry: Entry) -> None:
    replay.put(
        "comments",
        entry.number,
        entry,
        exercise=entry.refs["exercise"],
        subject=entry.refs.get("subject", entry.refs.get("item")),
        text=entry.content.get("text", ""),
        is_note=entry.action == "note.added",
        dissenter=entry.refs.get("member"),
        author=entry.actor,
    )


@on("idea.offered", "idea.merged")
def _list_idea(replay: Replay, entry: Entry) -> None:
    exercise = entry.refs["exercise"]
    idea = joined(exercise, entry.refs["idea"])
    said = {"text": entry.content["text"], "author": entry.actor}
    replay.create("ideas", idea, entry, **said, merged_into=None)
    for original in entry.refs.get("originals", []):
        replay.tables["ideas"][joined(exercise, original)]["merged_into"] = idea
