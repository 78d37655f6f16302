"""Hold each round's opening against the study as it then stood, and list what changed later."""

from collections.abc import Iterator
from typing import Any

from elicit.bundle.entries import Entry, is_same
from elicit.bundle.replay import Replay
from elicit.bundle.tables import TABLE_NAMED
from scoring.registry import method_named

_CHANGES = {
    "value.entered": "the known value of {code} was entered",
    "value.changed": "the known value of {code}, or its source, was changed",
    "value.removed": "the known value of {code} was removed",
    "variable.edited": "{code} was edited",
}


class Commitments:
    """Give it each entry once the replay has applied it. Questions are among the tables."""

    def __init__(self, replay: Replay) -> None:
        self.replay = replay
        self.changes: list[str] = []
        self._plans: dict[int, Any] = {}
        # By variable: the first round that it was committed to.
        self._asked: dict[int, str] = {}

    def faults(self, entry: Entry) -> Iterator[str]:
        if entry.action == "round.opened":
            yield from self._open(entry)
        elif change := self._change(entry):
            self.changes.append(f"Entry {entry.number}: {change}.")

    def _open(self, entry: Entry) -> Iterator[str]:
        tables, number = self.replay.tables, entry.refs["exercise"]
        exercise, said = tables["exercises"][number], entry.content
        round = TABLE_NAMED["rounds"].place.format(number, entry.refs["round"])
        asked = [
            each
            for each in self.replay.variables_of(exercise)
            if tables["variables"][each]["scale"] == "task"
            or not method_named(exercise["method_name"]).judges_tasks
        ]
        values = tables["known_values"]
        known = sorted([each, values[each]["value"]] for each in asked if each in values)
        if "known values" in said and not is_same(said["known values"], known):
            yield f"{round} commits, in entry {entry.number}, to other values than were known."
        planned = exercise.get("stored_plan")
        if planned and "plan" in said and not is_same(said["plan"], planned):
            yield f"{round} commits, in entry {entry.number}, to another plan than was set."
        self._plans.setdefault(number, said.get("plan"))
        for each in asked:
            self._asked.setdefault(each, round.lower())

    def _change(self, entry: Entry) -> str:
        refs = entry.refs
        if entry.action in _CHANGES and (round := self._asked.get(refs["variable"])):
            code = self.replay.tables["variables"][refs["variable"]]["code"]
            return f"{_CHANGES[entry.action].format(code=code)} after {round} opened"
        if entry.action == "plan.set" and refs["exercise"] in self._plans:
            return f"the plan of exercise {refs['exercise']} was set after its first round opened"
        if entry.action == "analysis.requested" and (others := self._unplanned(entry)):
            return f"analysis {refs['analysis']} differs from the plan in: {', '.join(others)}"
        return ""

    def _unplanned(self, entry: Entry) -> list[str]:
        plan, settings = self._plans.get(entry.refs["exercise"]), entry.content.get("settings")
        others = [
            name.replace("_", " ")
            for name, value in (settings["data"].items() if plan and settings else ())
            if plan and name != "seed" and value != plan["data"].get(name)
        ]
        return others + ["answers taken"] * (entry.content["basis"] != "usual")
