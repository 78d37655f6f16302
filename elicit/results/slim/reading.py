"""A SLIM-MAUD analysis joined to its tasks, with its main tables and charts."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from django.urls import reverse

from elicit.charts.calibration import calibration_chart
from elicit.charts.drawing import Drawing
from elicit.charts.scatter import Point
from elicit.judgments.methods.slim.factors import KIND, factors_in
from elicit.judgments.methods.slim.indices import Acceptance, Ranking, index_cell
from elicit.judgments.methods.slim.session import INDICES, WEIGHTS
from elicit.results.heps import Estimated, anchor_table, equation, extremes, hep_cell, task_cell
from elicit.text.display import figure
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods import slim
from scoring.models import Analysis

LINKS = {"log_hep": "log₁₀ HEP", "log_success": "log₁₀ (1 − HEP)"}


def flags(estimate: slim.Estimate) -> list[str]:
    named = {
        "Extrapolated": estimate.extrapolated,
        "Capped at 1": estimate.capped,
        "No value": estimate.no_value,
    }
    return [name for name, is_set in named.items() if is_set]


class Reading:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.session: slim.Session = analysis.input
        self.result: slim.Result = analysis.result
        accepted = analysis.standing.items[INDICES].definition
        assert isinstance(accepted, Acceptance)
        self.tasks = accepted.tasks
        # By subject, in the order of the session's factors.
        self.factors = factors_in(analysis.standing.items)
        self.anchors = {anchor.task for anchor in self.session.anchors}
        self.ranking = Ranking(self.tasks, self.session, self.result.indices)

    @cached_property
    def estimates(self) -> list[Estimated]:
        pairs = zip(self.tasks, self.result.tasks, strict=True)
        return [
            Estimated(task, r.hep, r.lower, r.upper, task.code in self.anchors) for task, r in pairs
        ]

    @property
    def lead(self) -> str:
        return self.result.refusal.message if self.result.refusal else extremes(self.estimates)

    @property
    def is_bounded(self) -> bool:
        return any(task.lower for task in self.result.tasks)

    @property
    def bounds(self) -> str:
        if not self.result.subset_range:
            return ""
        low, high = map(figure, self.result.subset_range)
        own = (
            "The bounds carry the anchors' uncertainty only, and none from ratings or weights."
            if self.is_bounded
            else "Bounds for each task need an error factor on every anchor, and the usual link."
        )
        return (
            f"{own} The subset range, {low} to {high}, is merely the lowest and highest HEP here: "
            "it has no coverage probability."
        )

    @property
    def equation(self) -> str:
        line = self.result.calibration
        return equation(LINKS[line.link], line.a, "index", line.b) if line else ""

    def step_links(self) -> list[tuple[str, str]]:
        """The pages of the judgments behind every number."""
        links = [
            (f"{each.factor.name}: {title}", self._step(subject.replace(KIND, kind)))
            for subject, each in self.factors.items()
            for kind, title in (("ratings", "ratings"), ("ideal", "ideal point"))
        ]
        return [*links, ("Weights", self._step(WEIGHTS))]

    def hep_table(self, index_link: str = "", hep_link: str = "") -> Table:
        columns = [
            Column("Task"),
            Column("Index", numeric=True),
            Column("HEP", numeric=True),
            *(
                Column(f"{end}, anchor uncertainty only", numeric=True, on_page=self.is_bounded)
                for end in ("Lower", "Upper")
            ),
            *(Column(f"Subset range, {end}", on_page=False) for end in ("low", "high")),
            Column("Remarks"),
        ]
        lines = []
        for place in reversed(self.ranking.order):
            task, found = self.tasks[place], self.result.tasks[place]
            bounds = (found.lower, found.upper, *(self.result.subset_range or (None, None)))
            remarks = ", ".join(["Anchor"] * (task.code in self.anchors) + flags(found))
            lines.append(
                Line(
                    [
                        task_cell(task),
                        replace(index_cell(found.sli), link=index_link),
                        replace(hep_cell(found.hep), link=hep_link),
                        *map(Cell, bounds),
                        Cell(remarks),
                    ]
                )
            )
        return Table("HEPs by task", columns, lines)

    def rating_table(self) -> Table:
        factors, utilities = self.session.factors, self.result.indices.utilities
        links = [self._step(subject.replace(KIND, "ratings")) for subject in self.factors]
        columns = [Column("Task")]
        for factor in factors:
            columns += [
                Column(factor.id, numeric=True),
                Column(f"{factor.id}, rescaled", on_page=False),
            ]
        lines = []
        for place, task in enumerate(self.tasks):
            cells = [Cell(task.code)]
            for factor, u, link in zip(factors, utilities[place], links, strict=True):
                cells += [
                    Cell(
                        factor.ratings[place],
                        note="left out" if u is None else index_cell(u).shown,
                        link=link,
                    ),
                    Cell(u),
                ]
            lines.append(Line(cells))
        return Table("Ratings, with their rescaled values", columns, lines)

    def anchor_table(self) -> Table:
        line, by_code = self.result.calibration, {task.id: task for task in self.result.tasks}
        fits = [
            (
                by_code[anchor.task].sli,
                by_code[anchor.task].hep,
                line.residuals[n] if line else None,
            )
            for n, anchor in enumerate(self.session.anchors)
        ]
        return anchor_table(self.session.anchors, "Index", fits)

    def calibration(self) -> Drawing | None:
        if not (line := self.result.calibration):
            return None
        known = {anchor.task: anchor.hep for anchor in self.session.anchors}
        points = [
            Point(each.id, each.sli, hep, "other" if each.id in known else "accent")
            for each in self.result.tasks
            if (hep := known.get(each.id, each.hep))
        ]
        steps = np.linspace(min(p.x for p in points), max(p.x for p in points), 60).tolist()
        curve = [(sli, hep) for sli in steps if (hep := slim.estimate(line, sli).hep)]
        return calibration_chart(points, curve, "Success likelihood index")

    def _step(self, subject: str) -> str:
        analysis = self.analysis
        return reverse("step", args=[analysis.study.key, analysis.exercise.number, subject])
