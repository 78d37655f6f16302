"""The dashboard of a sort: subsets that can be changed by hand, a map, and the cluster tree."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django import forms
from django.http import Http404, QueryDict

from elicit import stored
from elicit.charts.drawing import Drawing, shorten
from elicit.charts.scatter import Point, flat_map
from elicit.charts.trees import dendrogram
from elicit.errors import Refused
from elicit.judgments.items import save_item, standing_items
from elicit.judgments.methods.slim.group import size_advice
from elicit.judgments.methods.sorting import sorted_tasks
from elicit.judgments.methods.tasks import Task
from elicit.results.dashboard import Chapter, Dashboard, Figure, Notice, Scope, SettingsForm
from elicit.results.provenance import provenance_notices
from elicit.studies.models import Variable
from elicit.text.display import count
from elicit.text.tables import Cell, Column, Line, Table
from elicit.web.http import whole_numbers
from scoring.methods.sorting import Settings

USUAL_SIZE = 5
_METHOD = (
    "The members say which tasks belong together. Their judgments give a distance between each two "
    "tasks, and the tasks are clustered on it into subsets that can each be judged on one set of "
    "factors. A facilitator may then move tasks by hand."
)


@dataclass(frozen=True)
class Subsets:
    """As moved by hand, by the tasks' codes."""

    subsets: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Subset:
    number: int
    tasks: list[tuple[Task, Variable]]

    @property
    def advice(self) -> str:
        return size_advice(sum(variable.role != Variable.Role.SEED for _, variable in self.tasks))


class SortingSettingsForm(SettingsForm):
    body_template = "results/sorting/settings.html"
    verb = "Cluster"

    subsets = forms.IntegerField(
        label="Number of subsets",
        min_value=1,
        help_text="Aim at 2 to 8 tasks in each. You can move tasks by hand afterwards.",
    )

    def prepare(self, start_from: Settings | None) -> None:
        self.tasks = len(sorted_tasks(self.standing))
        self.initial["subsets"] = (
            start_from.subsets if start_from else max(2, round(self.tasks / USUAL_SIZE))
        )

    def clean(self) -> None:
        if self.cleaned_data.get("subsets", 0) > self.tasks:
            self.add_error("subsets", f"There are only {self.tasks} tasks.")


class SortingDashboard(Dashboard):
    tabs = {"answer": "Subsets", "distances": "Distances"}

    @staticmethod
    def describe(settings: Settings) -> str:
        return f"Clustered into {count(settings.subsets, 'subset')}"

    @cached_property
    def tasks(self) -> dict[str, Task]:
        return {task.code: task for task in sorted_tasks(self.analysis.standing)}

    @cached_property
    def by_hand(self) -> Subsets | None:
        item = standing_items(self.analysis.exercise).get(self._subject)
        return stored.load(Subsets, item.value) if item and item.value else None

    @cached_property
    def subsets(self) -> list[Subset]:
        variables = {each.subject: each for each in self.viewer.study.variables.all()}
        return [
            Subset(
                number, [(self.tasks[code], variables[self.tasks[code].subject]) for code in codes]
            )
            for number, codes in enumerate((self.by_hand or self.analysis.result).subsets, 1)
        ]

    def section(self, name: str) -> tuple[str, dict[str, Any]]:
        if name not in self.tabs:
            raise Http404
        return f"results/sorting/{name}.html", {
            "lead": self._lead() * (name == "answer"),
            "numbers": range(1, len(self.subsets) + 2),
        }

    def table(self, name: str, subject: str) -> Table:
        result, codes = self.analysis.result, list(self.tasks)
        if name == "subsets":
            number = {task.code: each.number for each in self.subsets for task, _ in each.tasks}
            clustered = {code: n for n, subset in enumerate(result.subsets, 1) for code in subset}
            titles = ("Subset", "As clustered", "Map, across", "Map, up")
            lines = [
                Line([Cell(code), Cell(number[code]), Cell(clustered[code]), *map(_plain, place)])
                for code, place in zip(codes, result.coordinates, strict=True)
            ]
            return Table(
                "Subsets and places on the map",
                [Column("Task"), *(Column(t, numeric=True) for t in titles)],
                lines,
            )
        if name == "merges":
            lines = [
                Line([Cell(", ".join(merge.tasks)), _plain(merge.height)])
                for merge in result.merges
            ]
            return Table(
                "Clusters in the order formed",
                [Column("Cluster"), Column("Distance", numeric=True)],
                lines,
            )
        if name != "distances":
            raise Http404
        lines = [
            Line([Cell(code), *map(_plain, row)])
            for code, row in zip(codes, result.distances, strict=True)
        ]
        return Table(
            "Distances between tasks",
            [Column("Task"), *(Column(code, numeric=True) for code in codes)],
            lines,
        )

    def chart(self, name: str, subject: str) -> Drawing:
        result, codes = self.analysis.result, list(self.tasks)
        if name == "tree":
            return dendrogram(
                "How the tasks join",
                codes,
                [(merge.tasks, merge.height) for merge in result.merges],
            )
        if name != "map":
            raise Http404
        number = {task.code: each.number for each in self.subsets for task, _ in each.tasks}
        points = [
            Point(f"{shorten(code, 13)} ({number[code]})", x, y, "accent")
            for code, (x, y) in zip(codes, result.coordinates, strict=True)
        ]
        return flat_map(
            "Map of the tasks",
            points,
            [[codes.index(task.code) for task, _ in each.tasks] for each in self.subsets],
        )

    def act(self, name: str, data: QueryDict) -> str:
        if name != "subsets":
            return super().act(name, data)
        moved = defaultdict(list)
        for task in self.tasks.values():
            for number in whole_numbers(data.getlist(task.subject))[:1]:
                moved[number].append(task.code)
        if sum(map(len, moved.values())) != len(self.tasks):
            raise Refused("Give every task a subset.")
        subsets = tuple(tuple(moved[number]) for number in sorted(moved))
        as_clustered = "undo" in data or subsets == self.analysis.result.subsets
        value = None if as_clustered else stored.dump(Subsets(subsets))
        save_item(
            self.viewer,
            self.analysis.exercise,
            self._subject,
            value,
            note=data.get("note", "").strip() if value else "",
        )
        return self.url("analysis_section", "answer")

    def notices(self) -> list[Notice]:
        return list(provenance_notices(self.analysis.standing, self.experts.values()))

    def summary(self) -> dict[str, Cell]:
        return {
            f"Subset of {task.code}": Cell(each.number)
            for each in self.subsets
            for task, _ in each.tasks
        }

    def chapter(self, scope: Scope) -> Chapter:
        rows = (
            (f"Subset {each.number}", ", ".join(task.code for task, _ in each.tasks))
            for each in self.subsets
        )
        return Chapter(
            method=_METHOD,
            results=[
                self._lead(),
                Table.of("Subsets", ("Subset", "Tasks"), rows),
                Figure(self.chart("map", ""), "Tasks that were judged alike lie close together."),
                Figure(self.chart("tree", "")),
            ],
        )

    def _lead(self) -> str:
        panel = self.analysis.input
        members = count(len(panel.sorts) + len(panel.ratings), "member")
        moved = ", after moves by hand" * bool(self.by_hand)
        return (
            f"The judgments of {members} put {len(self.tasks)} tasks into "
            f"{count(len(self.subsets), 'subset')}{moved}."
        )

    @property
    def _subject(self) -> str:
        return f"subsets-{self.analysis.number}"


def _plain(value: float) -> Cell:
    return Cell(value, f"{round(value, 2) + 0.0:.2f}".replace("-", "−"))
