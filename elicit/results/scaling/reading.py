"""A scaling analysis joined to its tasks: the HEPs, the line, and the verdicts in words."""

from functools import cached_property

from elicit.charts.calibration import calibration_chart
from elicit.charts.drawing import Drawing
from elicit.charts.ranges import Range, range_graph
from elicit.charts.scatter import Point
from elicit.judgments.methods.scaling.panel import judged_tasks
from elicit.results.heps import (
    Estimated,
    anchor_table,
    equation,
    extremes,
    hep_cell,
    hep_graph,
    scale_cell,
    task_cell,
)
from elicit.text.display import count, figure
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods import scaling
from scoring.models import Analysis

SIGNIFICANCE = 0.05
_STRENGTHS = ((0.7, "strongly"), (0.4, "moderately"), (-1.0, "weakly"))
_TESTS = {
    "enumerated": "over every shuffle of the answers",
    "sampled": "from seeded shuffles of the answers",
    "chi-square": "by chi-square",
    "F": "by an F test",
}


def p_value(p: float) -> str:
    if p > 0.99:
        return "p > 0.99"
    return "p < 0.001" if p < 0.001 else f"p = {figure(p, 2) if p >= 0.01 else f'{p:.3f}'}"


class Reading:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.result: scaling.Result = analysis.result
        self.tasks = judged_tasks(analysis.standing)
        self.rows = list(zip(self.tasks, self.result.tasks, strict=True))
        self.anchors = {fit.anchor.task for fit in self.result.anchors}
        self.has_heps = any(each.hep for each in self.result.tasks)
        self.has_scale = any(each.scale is not None for each in self.result.tasks)
        self.has_bounds = any(each.lower for each in self.result.tasks)
        # A utility index runs from 0 to 100.
        self.decimals = 1 if self.result.weights else 3
        self.has_judged = any(each.judged_lower for each in self.result.tasks)

    @cached_property
    def estimates(self) -> list[Estimated]:
        return [
            Estimated(task, r.hep, r.lower, r.upper, r.id in self.anchors) for task, r in self.rows
        ]

    @property
    def lead(self) -> str:
        refusal = self.result.refusal
        return f"There are no HEPs. {refusal.message}" if refusal else extremes(self.estimates)

    @property
    def verdict(self) -> str:
        found = self.result.agreement
        if found.value is None or found.p is None:
            return f"Agreement between the experts cannot be measured. {found.reason}"
        strength = next(word for least, word in _STRENGTHS if found.value >= least)
        figures = f"{found.statistic} = {found.value:.2f}, {p_value(found.p)}".replace("-", "−")
        if found.p > SIGNIFICANCE:
            return f"The experts agree no better than chance could explain ({figures})."
        return f"The experts agree {strength}, beyond what chance could explain ({figures})."

    @property
    def statistic(self) -> str:
        found = self.result.agreement
        meaning = {
            "W": (
                "Kendall's W is 1 when every expert puts the tasks in the same order, and near 0 "
                "when the orders are unrelated."
            ),
            "r": (
                "The intraclass correlation r is 1 when the experts' log HEPs rise and fall "
                "together. It ignores that one may be higher throughout."
            ),
        }[found.statistic]
        tested = (
            f" It is over the {count(found.experts, 'expert')} who judged everything, and tested "
            f"{_TESTS[found.test]}."
            if found.test
            else ""
        )
        return meaning + tested

    @property
    def offsets(self) -> str:
        p = self.result.agreement.p_offsets
        if p is None:
            return ""
        return (
            f"{'Some experts are' if p <= SIGNIFICANCE else 'No expert is clearly'} higher or "
            f"lower throughout ({p_value(p)})."
        )

    @property
    def bounds(self) -> str:
        told = (
            "Statistical bounds are approximate 95% confidence limits for the pooled value. They "
            "reflect only how far the experts differ: not the anchors' error, nor a bias that "
            "all share."
        )
        if self.result.counts:
            told += " They take the pairs to be independent."
        elif self.result.agreement.statistic == "W":
            told += " They come from the pairs that the answers imply, taken to be independent."
        judged = self.result.judged_bounds
        return " ".join([told] * self.has_bounds + ([judged.explanation] if judged else []))

    @property
    def equation(self) -> str:
        line = self.result.line
        return equation("log₁₀ HEP", line.a, "scale value", line.b) if line else ""

    def hep_table(self) -> Table:
        columns = [
            Column("Task"),
            Column("Scale value", numeric=True, on_page=self.has_scale),
            Column("HEP", numeric=True, on_page=self.has_heps),
            *(
                Column(f"Statistical {end}", numeric=True, on_page=self.has_bounds)
                for end in ("lower", "upper")
            ),
            *(
                Column(f"Judged {end}", numeric=True, on_page=self.has_judged)
                for end in ("lower", "upper")
            ),
            Column("Experts", numeric=True),
            Column("Remarks"),
        ]
        lines = []
        for task, r in sorted(
            self.rows, key=lambda row: (-(row[1].hep or 0), -(row[1].scale or 0))
        ):
            flags = {
                "Anchor": r.id in self.anchors,
                "Extrapolated": r.extrapolated,
                "Invalid": r.invalid,
                "Upper bound capped at 1": r.capped,
            }
            bounds = map(Cell, (r.lower, r.upper, r.judged_lower, r.judged_upper))
            remarks = ", ".join(name for name, is_set in flags.items() if is_set)
            lines.append(
                Line(
                    [
                        task_cell(task),
                        scale_cell(r.scale, self.decimals),
                        hep_cell(r.hep),
                        *bounds,
                        Cell(r.experts),
                        Cell(remarks),
                    ]
                )
            )
        return Table("HEPs by task", columns, lines)

    def anchor_table(self) -> Table:
        fits = self.result.anchors
        return anchor_table(
            [fit.anchor for fit in fits],
            "Scale value",
            [(f.scale, f.fitted, f.residual) for f in fits],
            fitted_as="Fitted HEP" if self.has_scale else "The panel's HEP",
            decimals=self.decimals,
        )

    def judged_graph(self) -> Drawing:
        rows = [
            Estimated(task, r.hep, r.judged_lower, r.judged_upper, r.id in self.anchors)
            for task, r in self.rows
        ]
        return hep_graph(rows, title="With judged bounds")

    def scale_graph(self) -> Drawing:
        ranked = sorted(self.result.tasks, key=lambda each: -(each.scale or 0))
        rows = [
            Range(each.id, {} if each.scale is None else {0.5: each.scale}, "accent")
            for each in ranked
        ]
        return range_graph("The scale", [rows], log=False, unit="Scale value")

    def calibration(self) -> Drawing | None:
        known = {fit.anchor.task: fit.anchor.hep for fit in self.result.anchors}
        points = [
            Point(each.id, each.scale, hep, "other" if each.id in known else "accent")
            for each in self.result.tasks
            if each.scale is not None and (hep := known.get(each.id, each.hep))
        ]
        if not self.has_heps or not points:
            return None
        curve = sorted(
            (each.scale, each.hep)
            for each in self.result.tasks
            if each.scale is not None and each.hep
        )
        return calibration_chart(points, curve, "Scale value")
