"""What each round committed to when it opened, and what has departed from that since."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from elicit import stored
from elicit.audit.models import Event
from elicit.judgments.models import Exercise
from elicit.studies.access import Right, require
from elicit.studies.models import Member
from elicit.text.display import listing
from scoring.models import Analysis

_CHANGES = {
    "value.changed": "The true value of {code}, or its source, was changed",
    "value.removed": "The true value of {code} was removed",
    "value.entered": "The true value of {code} was entered",
    "variable.edited": "{code} was edited",
}


@dataclass(frozen=True)
class Commitment:
    """`changes` and `other_runs` are in words. They give away no known value."""

    exercise: Exercise
    round: int
    event: Event
    plan: dict[str, Any] | None
    questions: int
    known_values: int
    changes: list[tuple[Event, str]]
    other_runs: list[tuple[Analysis, str]]
    # Answers that were given elsewhere came before anything was fixed here.
    is_imported: bool

    @property
    def planned(self) -> str:
        return describe_plan(self.exercise, self.plan)


def describe_plan(exercise: Exercise, plan: dict[str, Any] | None) -> str:
    if not plan or not (scoring := exercise.method.scoring):
        return ""
    return (
        scoring.dashboard.describe(stored.load(scoring.settings_type, plan)) or "The usual settings"
    )


def commitments(viewer: Member) -> list[Commitment]:
    """A change is listed under the last round that had opened before it."""
    require(viewer, Right.SEE_STUDY)
    study = viewer.study
    exercises = {each.number: each for each in study.exercises.all()}
    openings = list(study.events.filter(action="round.opened").prefetch_related("contents"))
    edits = list(study.events.filter(action__in=_CHANGES))
    runs = (
        study.analyses.filter(parent=None, repeats=None).select_related("round").order_by("number")
    )
    analyses = list(runs.defer("stored_input", "stored_result"))
    imports = study.events.filter(action="answers.submitted", refs__origin="import")
    imported = {
        (refs["exercise"], refs["round"]) for refs in imports.values_list("refs", flat=True)
    }
    found: list[Commitment] = []
    for event in openings:
        exercise, number = exercises[event.refs["exercise"]], event.refs["round"]
        content = {part.name: json.loads(part.text) for part in event.contents.all()}
        asked = {subject for subject, _ in content.get("questions", [])}
        codes = {v.number: v.code for v in study.variables.all() if v.subject in asked}
        codes |= {v.number: v.code for v in exercise.variables}
        later = (e.sequence for e in openings if e.refs == {**event.refs, "round": number + 1})
        end = next(later, float("inf"))
        own = (
            e for e in edits if event.sequence < e.sequence < end and e.refs["variable"] in codes
        )
        # A plan made after the first round opened commits to nothing.
        first = (
            next(each.plan for each in found if each.exercise == exercise)
            if number > 1
            else content.get("plan")
        )
        found.append(
            Commitment(
                exercise,
                number,
                event,
                first,
                len(asked),
                len(content.get("known values", [])),
                [(e, _CHANGES[e.action].format(code=codes[e.refs["variable"]])) for e in own],
                [
                    (run, words)
                    for run in analyses
                    if run.exercise_id == exercise.pk and run.round and run.round.number == number
                    if (words := listing(list(unplanned(first, run)), 9))
                ],
                (exercise.number, number) in imported,
            )
        )
    return found


def unplanned(plan: dict[str, Any] | None, run: Analysis) -> Iterator[str]:
    """The settings in which a run differs from the plan."""
    planned = plan["data"] if plan else {}
    for name, value in run.stored_settings["data"].items():
        if plan and name != "seed" and value != planned.get(name):
            yield {
                "alpha": "cutoff",
                "excluded": "experts left out",
                "user_weights": "own weights",
            }.get(name, name.replace("_", " "))
    if run.basis != "usual":
        yield "answers taken"


def departures(viewer: Member) -> list[str]:
    """Every departure from a commitment, as a sentence."""
    told = []
    for each in commitments(viewer):
        opened = f"round {each.round} of “{each.exercise.title}”"
        told += [
            f"{words} after {opened} opened (entry {e.sequence})." for e, words in each.changes
        ]
        told += [
            f"Analysis {run.number} of {opened} differs from the plan in: {words}."
            for run, words in each.other_runs
        ]
    ended = viewer.study.events.filter(action="custodian.released").values_list(
        "sequence", flat=True
    )
    return [*told, *(f"The study's blinding was ended (entry {entry})." for entry in ended)]
