"""Several groups on the same tasks: how far they agree with each other, and with other methods."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

from django.urls import reverse

from elicit import stored
from elicit.judgments.methods.slim.group import Makeup
from elicit.judgments.methods.slim.session import GROUP
from elicit.results.dashboard import Dashboard
from elicit.results.heps import hep_cell
from elicit.results.slim.reading import Reading
from elicit.text.display import NO_VALUE, count, listing
from elicit.text.tables import Cell, Column, Line, Table
from scoring.analyses import is_sealed, results_for, stale_reasons
from scoring.methods import slim
from scoring.models import Analysis

_OMISSIONS = {"constant": "equal values", "too_few_tasks": "fewer than three tasks to compare"}


def makeup_of(analysis: Analysis) -> Makeup:
    return stored.load(Makeup, analysis.standing.items[GROUP].value or {})


def _r(value: float | None) -> Cell:
    return Cell(value, NO_VALUE if value is None else f"{value:.2f}".replace("-", "−"))


@dataclass(frozen=True)
class Other:
    analysis: Analysis
    heps: dict[str, float]


class Groups:
    """From the latest result of each exercise in the study; for its own, from this analysis.

    Where a group has judged a subset twice, the later result replaces the earlier.
    """

    def __init__(self, dashboard: Dashboard) -> None:
        own, self.viewer = dashboard.analysis, dashboard.viewer
        done = results_for(self.viewer).order_by("number")
        latest = {**{each.exercise: each for each in done}, own.exercise: own}
        self.groups: dict[str, list[Analysis]] = defaultdict(list)
        self.others: list[Other] = []
        self.replaced: list[tuple[Analysis, str, Analysis]] = []
        # A task goes by its present code, whatever it was called when an exercise asked it.
        self.codes = {each.subject: each.code for each in self.viewer.study.variables.all()}
        self.heps: dict[Analysis, dict[str, float]] = {}
        visible = (each for each in latest.values() if not is_sealed(self.viewer, each))
        for analysis in sorted(visible, key=lambda each: each.number):
            found = analysis.scoring.dashboard(analysis, self.viewer, {}).findings()
            self.heps[analysis] = heps = {
                self.codes[f.subject]: f.value for f in found if f.value and f.subject in self.codes
            }
            if analysis.method_name == own.method_name:
                self._add_session(analysis)
            elif heps:
                self.others.append(Other(analysis, heps))
        self.indices = [
            [self._indices(analysis) for analysis in own] for own in self.groups.values()
        ]
        judged = {task for group in self.indices for subset in group for task in subset}
        self.others = [other for other in self.others if judged & other.heps.keys()]
        self.reliability = slim.reliability(self.indices)

    @property
    def lead(self) -> str:
        overall = self.reliability.overall
        omitted = {each.reason for pair in self.reliability.pairs for each in pair.omitted}
        if overall is None and omitted:
            cause = (
                "one gave all its tasks the same index"
                if "constant" in omitted
                else "it has fewer than three tasks"
            )
            return f"Groups have judged the same subset, but there is no correlation: {cause}."
        if overall is None:
            return (
                "No two groups have judged the same subset yet. Run a further session on the "
                "same tasks, under another group's name."
            )
        return (
            f"The groups' indices correlate at {_r(overall).shown} overall. For context, groups "
            "in the method's published test (NUREG/CR-4016) reached 0.62 on complex tasks and 0.65 "
            "on simple ones."
        )

    def warnings(self) -> list[str]:
        found = [
            f"{name} judged the same tasks twice, so analysis {later.number} replaces analysis "
            f"{earlier.number} here. If these were two groups, reopen one session and rename it."
            for earlier, name, later in self.replaced
        ]
        members = {
            name: {key for analysis in own for key in makeup_of(analysis).backgrounds}
            for name, own in self.groups.items()
        }
        return found + [
            f"{first} and {second} share {count(len(shared), 'member')}, so they are not "
            "independent, and their agreement flatters the method."
            for first, second in combinations(members, 2)
            if (shared := members[first] & members[second])
        ]

    def sources(self) -> list[tuple[Analysis, str, bool]]:
        named = [(a, name) for name, own in self.groups.items() for a in own]
        named += [(other.analysis, other.analysis.exercise.method.title) for other in self.others]
        stale = stale_reasons(analysis for analysis, _ in named)
        return [(analysis, name, analysis.number in stale) for analysis, name in named]

    def reliability_table(self) -> Table:
        names = list(self.groups)
        lines = [
            Line([Cell(f"{names[p.first]} and {names[p.second]}"), *_cells(p)])
            for p in self.reliability.pairs
        ]
        lines += [_overall(self.reliability.overall)] * (len(lines) > 1)
        return Table("Reliability between groups", [Column("Groups"), *_columns(lines)], lines)

    def convergence_table(self) -> Table:
        lines, indices = [], [_each_task_once(group) for group in self.indices]
        for other in self.others:
            analysis, found = other.analysis, slim.convergence(indices, other.heps)
            link = reverse("analysis", args=[self.viewer.study.key, analysis.number])
            source = Cell(analysis.exercise.title, note=analysis.exercise.method.title, link=link)
            rows = [
                Line([Cell(name), *_cells(each)])
                for name, each in zip(self.groups, found.groups, strict=True)
            ]
            rows += [_overall(found.overall)] * (len(rows) > 1)
            lines += [Line([source, *row.cells], row.marked) for row in rows]
        columns = [Column("Against"), Column("Group"), *_columns(lines)]
        return Table("Convergence with other methods", columns, lines)

    def hep_table(self) -> Table:
        by_group = [
            {t: hep for a in own for t, hep in self.heps[a].items()} for own in self.groups.values()
        ]
        lines = []
        for task in (
            code for code in self.codes.values() if any(code in each for each in by_group)
        ):
            heps = [each.get(task) for each in by_group]
            if spread := slim.spread(heps):
                pooled = [
                    hep_cell(spread.geometric_mean),
                    Cell(spread.minimum),
                    Cell(spread.maximum),
                ]
                lines.append(Line([Cell(task), *map(Cell, heps), *pooled]))
        titles = (*self.groups, "Geometric mean", "Minimum", "Maximum")
        return Table(
            "HEPs by group",
            [Column("Task"), *(Column(title, numeric=True) for title in titles)],
            lines,
        )

    def _add_session(self, analysis: Analysis) -> None:
        name, tasks = makeup_of(analysis).name, self._indices(analysis).keys()
        for earlier in [each for each in self.groups[name] if self._indices(each).keys() == tasks]:
            self.groups[name].remove(earlier)
            self.replaced.append((earlier, name, analysis))
        self.groups[name].append(analysis)

    def _indices(self, analysis: Analysis) -> dict[str, float]:
        reading = Reading(analysis)
        return {
            self.codes[task.subject]: sli
            for task, sli in zip(reading.tasks, reading.result.indices.sli, strict=True)
        }


def _columns(lines: list[Line]) -> list[Column]:
    return [
        Column("Correlation", numeric=True),
        Column("Tasks", numeric=True),
        Column("Left out", on_page=any(line.cells[-1].value for line in lines)),
    ]


def _each_task_once(subsets: list[dict[str, float]]) -> list[dict[str, float]]:
    """A task in several of one group's subsets counts in the latest."""
    last = {task: place for place, subset in enumerate(subsets) for task in subset}
    kept = ({t: sli for t, sli in each.items() if last[t] == n} for n, each in enumerate(subsets))
    return list(filter(None, kept))


def _cells(found: slim.Agreement) -> list[Cell]:
    omitted = "; ".join(
        f"{listing(each.tasks)} ({_OMISSIONS[each.reason]})" for each in found.omitted
    )
    return [_r(found.r), Cell(found.task_count), Cell(omitted)]


def _overall(r: float | None) -> Line:
    return Line([Cell("Overall"), _r(r), Cell(""), Cell("")], marked=True)
