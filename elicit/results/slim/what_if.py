"""Changed ratings, the improvements that buy most, saved scenarios, and sensitivity to weights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from elicit import stored
from elicit.charts.drawing import Drawing
from elicit.charts.ranges import Range, range_graph
from elicit.errors import Refused
from elicit.judgments.items import save_item, spare_subject, standing_items
from elicit.judgments.methods.slim.factors import Factor
from elicit.judgments.methods.slim.indices import index_cell
from elicit.judgments.methods.task_ratings import SCALE
from elicit.judgments.phases import changing_exercise
from elicit.results.heps import hep_cell
from elicit.results.slim.reading import Reading, flags
from elicit.studies.models import Member
from elicit.text.display import NO_VALUE, figure
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods import slim

KIND = "scenario"
LONGEST_NAME = 100
MOST_IMPROVEMENTS = 3


@dataclass(frozen=True)
class Scenario:
    """`factors` holds, by name, the poles between which its ratings were given."""

    name: str
    changes: tuple[slim.Change, ...]
    factors: dict[str, Factor] = field(default_factory=dict)


def times(ratio: float | None) -> Cell:
    return Cell(ratio, NO_VALUE if ratio is None else f"× {figure(ratio)}")


class WhatIf:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.session, self.result = reading, reading.session, reading.result
        items = standing_items(reading.analysis.exercise)
        self.saved = {
            s: stored.load(Scenario, i.value)
            for s, i in items.items()
            if s.startswith(f"{KIND}-") and i.value
        }
        self.factors = [(f, self.session.factors[f]) for f in reading.ranking.counted]
        self.poles = {each.factor.name: each.factor for each in reading.factors.values()}

    def changes_in(self, data: Mapping[str, Any]) -> tuple[slim.Change, ...]:
        """Those of a saved scenario, or of the fields `r-TASK-FACTOR`."""
        if scenario := self.saved.get(data.get("scenario", "")):
            return self.applicable(scenario)
        ratings = {str(rating): rating for rating in SCALE}
        return tuple(
            slim.Change(task, factor.id, rating)
            for t, task in enumerate(self.session.tasks)
            for f, factor in self.factors
            if (rating := ratings.get(data.get(f"r-{t}-{f}", ""))) and rating != factor.ratings[t]
        )

    def applicable(self, scenario: Scenario) -> tuple[slim.Change, ...]:
        """A scenario outlives the analysis that it was made on, whose tasks or factors may go."""
        return tuple(filter(None, (self._carried(scenario, each) for each in scenario.changes)))

    def caveat(self, scenario: Scenario) -> str:
        carried = [(each, self._carried(scenario, each)) for each in scenario.changes]
        remarks = {
            "Ratings are mirrored where a factor's poles have been swapped.": any(
                now and now != then for then, now in carried
            ),
            "Changes are left out where a task or factor has gone or has other poles.": any(
                not now for _, now in carried
            ),
        }
        return " ".join(remark for remark, applies in remarks.items() if applies)

    def _carried(self, scenario: Scenario, change: slim.Change) -> slim.Change | None:
        counted = (factor.id for _, factor in self.factors)
        if change.task not in self.session.tasks or change.factor not in counted:
            return None
        now = self.poles[change.factor]
        then = scenario.factors.get(change.factor, now)
        poles, before = ([each.low.casefold(), each.high.casefold()] for each in (now, then))
        if poles == before[::-1]:
            return replace(change, rating=SCALE[0] + SCALE[-1] - change.rating)
        return change if poles == before else None

    def rows(self, changes: Sequence[slim.Change]) -> list[dict[str, Any]]:
        changed = {(change.task, change.factor): change.rating for change in changes}
        return [
            {
                "task": task,
                "ratings": [
                    (
                        f"r-{t}-{f}",
                        factor.id,
                        changed.get((task.code, factor.id), factor.ratings[t]),
                        factor.ratings[t],
                    )
                    for f, factor in self.factors
                ],
                "index": index_cell(outcome.sli).shown,
                "hep": outcome.hep,
                "ratio": times(outcome.ratio).shown if outcome.ratio not in (None, 1) else "",
                "flags": flags(outcome),
            }
            for t, (task, outcome) in enumerate(
                zip(
                    self.reading.tasks,
                    slim.what_if(self.session, self.result, changes),
                    strict=True,
                )
            )
        ]

    def chart(self, changes: Sequence[slim.Change]) -> Drawing:
        outcomes = slim.what_if(self.session, self.result, changes)
        rows = [
            # A line from the agreed HEP, at its tick, to the scenario's dot.
            Range(
                now.id,
                ({0.0: then.hep} if then.hep and then.hep != now.hep else {}) | {0.5: now.hep}
                if now.hep
                else {},
                "accent",
                "no value",
            )
            for then, now in zip(self.result.tasks, outcomes, strict=True)
        ]
        return range_graph("HEPs in the scenario", [rows], log=True, unit="HEP")

    def save(self, actor: Member, name: str, changes: tuple[slim.Change, ...]) -> str:
        """Under a name that is taken, it replaces that scenario. Returns its subject."""
        name, exercise = " ".join(name.split()), self.reading.analysis.exercise
        if not 0 < len(name) <= LONGEST_NAME or not changes:
            raise Refused(
                f"A scenario needs a changed rating, and a name of up to {LONGEST_NAME} characters."
            )
        with changing_exercise(actor, exercise):
            same = (subject for subject, each in self.saved.items() if each.name == name)
            subject = next(same, "") or spare_subject(exercise, KIND)
            save_item(
                actor,
                exercise,
                subject,
                stored.dump(
                    Scenario(name, changes, {c.factor: self.poles[c.factor] for c in changes})
                ),
            )
        return subject

    def delete(self, actor: Member, subject: str) -> None:
        if subject in self.saved:
            save_item(actor, self.reading.analysis.exercise, subject, None)

    def scenario_table(self) -> Table:
        lines = []
        for scenario in self.saved.values():
            changes = self.applicable(scenario)
            note = self.caveat(scenario)
            if not changes:
                blanks = (Cell(""), Cell(""), Cell(None), Cell(None), Cell(None))
                lines.append(Line([Cell(scenario.name, note=note), *blanks]))
            outcomes = zip(
                self.result.tasks, slim.what_if(self.session, self.result, changes), strict=True
            )
            lines += [
                Line(
                    [
                        Cell(scenario.name, note=note),
                        Cell(now.id),
                        Cell(told),
                        Cell(then.hep),
                        Cell(now.hep, note=", ".join(flags(now))),
                        times(now.ratio),
                    ]
                )
                for then, now in outcomes
                if (
                    told := ", ".join(
                        f"{c.factor} to {c.rating}" for c in changes if c.task == now.id
                    )
                )
            ]
        numbers = (Column(name, numeric=True) for name in ("HEP as agreed", "HEP then", "Ratio"))
        return Table(
            "Scenarios", [Column("Scenario"), Column("Task"), Column("Changes"), *numbers], lines
        )

    def improvement_table(self, most: int | None = MOST_IMPROVEMENTS) -> Table:
        asked = [self.result.tasks[t] for t in reversed(self.reading.ranking.order)]
        lines = [
            Line(
                [
                    Cell(task.id, " " * (rank > 1)),
                    Cell(rank),
                    Cell(each.factor),
                    Cell(f"{each.rating} to {each.ideal}"),
                    index_cell(each.gain),
                    Cell(each.hep, note=", ".join(flags(each))),
                    times(each.ratio),
                ],
                marked=rank == 1,
            )
            for task in asked
            if task.id not in self.reading.anchors
            for rank, each in enumerate(task.improvements[:most], 1)
        ]
        numbers = (
            Column(name, numeric=True) for name in ("Rating", "Gain in index", "HEP then", "Ratio")
        )
        return Table(
            "What buys most for each task",
            [Column("Task"), Column("Rank", numeric=True), Column("Factor"), *numbers],
            lines,
        )

    def sensitivity_table(self) -> Table:
        asked = [t for t, task in enumerate(self.session.tasks) if task not in self.reading.anchors]
        columns = [Column("Weights"), *(Column(self.session.tasks[t], numeric=True) for t in asked)]
        lines = [
            Line(
                [
                    Cell("As agreed"),
                    *(hep_cell(self.result.tasks[t].hep, odds=False) for t in asked),
                ],
                marked=True,
            )
        ]
        for variant in self.result.sensitivity:
            label = Cell(
                f"{variant.factor} × {variant.multiplier:g}",
                note="No line fits" * (not variant.heps),
            )
            lines.append(
                Line([label, *(Cell(variant.heps[t] if variant.heps else None) for t in asked)])
            )
        return Table("Sensitivity to the weights", columns, lines)

    @property
    def sensitivity_verdict(self) -> str:
        moves = [
            (max(hep / task.hep, task.hep / hep), task.id, variant.factor)
            for variant in self.result.sensitivity
            for task, hep in zip(self.result.tasks, variant.heps or (), strict=False)
            if hep and task.hep
        ]
        if not moves:
            return ""
        factor, task, varied = max(moves)
        return (
            f"Changing one weight by a fifth moves a HEP by a factor of {figure(factor)} at most: "
            f"that of {task}, through “{varied}”."
        )
