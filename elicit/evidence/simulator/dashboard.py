from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from django.http import Http404

from elicit.charts.curves import Series, curve_chart
from elicit.charts.drawing import Drawing
from elicit.charts.ranges import range_graph
from elicit.evidence.simulator import checks
from elicit.evidence.simulator.content import SimulatorInput, judgments_table, records_table
from elicit.evidence.simulator.settings_form import FAMILIES, MODELS
from elicit.evidence.simulator.sheet import SimulatorSheet
from elicit.evidence.worksheet import tasks_of
from elicit.results.dashboard import Chapter, Dashboard, Notice, Passage, Scope, figure_of, made
from elicit.results.findings import Finding, from_distribution
from elicit.studies.models import Member
from elicit.text.display import figure, given, one_in
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods import bayes
from scoring.models import Analysis

MOST_CHARTED_ROWS = 60
VARIANTS = {
    "priors": "Prior sensitivity",
    "grouping": "Grouping and family",
    "experts": "Expert sensitivity",
}
_MILD = ("unused", "no_rows", "few_rows")
_METHOD = (
    "Counts of failures and trials in a simulator update a distribution of the HEP by Bayes' rule. "
    "Unless all counts are lumped, the model lets the HEP vary between tasks, contexts or crews, "
    "and so does not mistake many trials for certainty. Experts' estimates can enter as further "
    "evidence. A fault tree takes the mean. The error factor is the square root of the 95th "
    "percentile over the 5th."
)
_LOOKS = {"Prior": "faint", "Stage I": "truth", "Data only": "other"}


class SimulatorDashboard(Dashboard):
    tabs = {"answer": "HEP", "rows": "By row", "checks": "Checks", "inputs": "Inputs"}

    def __init__(self, analysis: Analysis, viewer: Member, query: Mapping[str, Any]) -> None:
        super().__init__(analysis, viewer, query)
        self.input: SimulatorInput = analysis.input
        self.result: bayes.Result = analysis.result
        self.is_of_plant = analysis.settings.model == "stage2"

    @staticmethod
    def describe(settings: bayes.Settings) -> str:
        family = f", {FAMILIES[settings.family].lower()} family" if settings.family else ""
        return f"Simulator evidence, {MODELS[settings.model][0]}{family}"

    def section(self, name: str) -> tuple[str, dict[str, Any]]:
        if name not in self.tabs:
            raise Http404
        result, main = self.result, self.result.hep.summary
        context: dict[str, Any] = {"result": result, "lead": self._lead() * (name == "answer")}
        if name == "answer":
            tasks = tasks_of(self.viewer.study)
            context["tasks"] = [
                tasks[key]
                for key in dict.fromkeys(f.subject for f in self.findings())
                if key in tasks
            ]
        if name == "checks":
            context |= {
                "variants": [
                    (
                        title,
                        checks.variants_verdict(main, found),
                        self.charts[key],
                        self.tables[key],
                    )
                    for key, title in VARIANTS.items()
                    if (found := getattr(result, key))
                ],
                "bias": result.bias and checks.bias_verdict(result.bias),
                "requirement": checks.requirement_verdict(result.requirements),
            }
        return f"evidence/simulator/{name}.html", context

    def table(self, name: str, subject: str) -> Table:
        content, main = SimulatorSheet.read(self.analysis.standing), self.result.hep.summary
        makers: dict[str, Callable[[], Table]] = {
            "comparison": self._comparison,
            "curves": self._points,
            "rows": self._rows,
            "counts": lambda: records_table(content),
            "estimates": lambda: judgments_table(content, self.viewer.study),
            "requirement": lambda: checks.requirement_table(self.result.requirements),
            **{
                key: partial(checks.variants_table, title, main, getattr(self.result, key))
                for key, title in VARIANTS.items()
            },
        }
        return made(makers, name)

    def chart(self, name: str, subject: str) -> Drawing:
        result = self.result
        makers: dict[str, Callable[[], Drawing | None]] = {
            "curves": self._curves,
            "comparison": lambda: self._ranges("The models side by side", result.comparison[:-1]),
            "rows": lambda: self._ranges(
                "Each row's own HEP", result.rows[:MOST_CHARTED_ROWS], 860
            ),
            **{
                key: partial(checks.variants_chart, title, result.hep.summary, getattr(result, key))
                for key, title in VARIANTS.items()
            },
            **{
                key: partial(checks.requirement_chart, result.requirements, key)
                for key in checks.STATISTICS
            },
        }
        return made(makers, name)

    def notices(self) -> list[Notice]:
        return [Notice(each.message, each.code not in _MILD) for each in self.result.warnings]

    def summary(self) -> dict[str, Cell]:
        titles = (column.title for column in checks.FIGURES)
        return dict(zip(titles, checks.figures(self.result.hep.summary), strict=True))

    def chapter(self, scope: Scope) -> Chapter:
        result = self.result
        results: list[Passage] = [
            self._lead(),
            figure_of(self._curves(), "The steeper the curve, the surer the HEP."),
            self._comparison(),
        ]
        if scope.in_full:
            results += [self._rows(), self.table("counts", ""), self.table("estimates", "")]
        tested: list[Passage] = [checks.bias_verdict(result.bias) if result.bias else None]
        for key, title in VARIANTS.items():
            if found := getattr(result, key):
                verdict = checks.variants_verdict(result.hep.summary, found)
                tested += [f"{title}. {verdict}", self.table(key, "")]
        tested += [checks.requirement_verdict(result.requirements), self.table("requirement", "")]
        return Chapter(method=_METHOD, results=results, checks=tested)

    def findings(self) -> list[Finding]:
        """A task with a row of its own gets that row's posterior, and not the population's."""
        link, hep = self.url("analysis_section", "rows"), self.result.hep
        own = [
            from_distribution(
                subject,
                row.summary,
                row.curve,
                variant=row.label.partition(row.task)[2].lstrip("”, "),
                link=link,
            )
            for row in self.result.rows
            if (subject := self.input.tasks.get(row.task))
        ]
        target = self.input.target
        if not target or (not self.is_of_plant and any(each.subject == target for each in own)):
            return own
        others = [each for each in own if each.subject != target]
        return [from_distribution(target, hep.summary, hep.curve), *others]

    def _lead(self) -> str:
        found, model = self.result.hep.summary, self.analysis.settings.model
        subject = {
            "stage2": "At the plant, the HEP",
            "lumped": "Averaged over all rows, the HEP",
            "patterns": "For a further crew, the HEP",
        }.get(model, "For a further task like these, the HEP")
        odds = f" ({one_in(found.mean)})" * bool(one_in(found.mean))
        told = (
            f"{subject} has a mean of {figure(found.mean)}{odds} and a median of "
            f"{figure(found.p50)}. "
            f"With 90% probability it lies from {figure(found.p05)} to {figure(found.p95)}."
        )
        for alone in (
            each.summary for each in self.result.comparison[:-1] if each.label == "Data only"
        ):
            told += (
                f" Without the judgment the median would be {figure(alone.p50)}, and the error "
                "factor "
                f"{figure(alone.error_factor)} in place of {figure(found.error_factor)}."
            )
        for row in self.result.rows if not self.is_of_plant else ():
            if self.input.tasks.get(row.task) == self.input.target != "":
                told += (
                    f" The register gets the result for {row.label} itself, which has a mean of "
                    f"{figure(row.summary.mean)}."
                )
        return told

    def _comparison(self) -> Table:
        lines = [
            Line([Cell(each.label), *checks.figures(each.summary)], marked=each == self.result.hep)
            for each in self.result.comparison
        ]
        return Table("Model comparison", [Column("Model"), *checks.FIGURES], lines)

    def _rows(self) -> Table:
        has_estimates = any(each.row and each.row.estimate for each in self.result.rows)
        columns = [
            Column("Row"),
            Column("Failures", numeric=True),
            Column("Trials", numeric=True),
            Column("Estimate", numeric=True, on_page=has_estimates),
            *checks.FIGURES,
        ]
        lines = [
            Line(
                [
                    Cell(each.label),
                    Cell(row.failures),
                    Cell(row.trials),
                    Cell(row.estimate, given(row.estimate)),
                    *checks.figures(each.summary),
                ]
            )
            for each in self.result.rows
            if (row := each.row)
        ]
        return Table("HEPs by row", columns, lines)

    def _plotted(self) -> Iterator[tuple[bayes.Posterior, str]]:
        yield self.result.hep, "accent"
        for each in reversed(self.result.comparison[:-1]):
            if each.label in _LOOKS:
                yield each, _LOOKS[each.label]

    def _curves(self) -> Drawing:
        series = [
            Series(each.label, each.curve.values, each.curve.probabilities, look)
            for each, look in self._plotted()
            if each.curve
        ]
        span = [
            v
            for each, _ in self._plotted()
            for v in (each.summary.p05 / 2, min(each.summary.p95 * 2, 1))
        ]
        return curve_chart(
            "Cumulative probability of the HEP", series, log=True, unit="HEP", span=span
        )

    def _points(self) -> Table:
        rows = (
            (each.label, *point)
            for each in self.result.comparison
            if each.curve
            for point in zip(each.curve.values, each.curve.probabilities, strict=True)
        )
        return Table.of("Curves", ("model", "hep", "probability_below"), rows)

    def _ranges(self, title: str, rows: tuple[bayes.Posterior, ...], width: int = 520) -> Drawing:
        main = checks.as_range(self.result.hep.label, self.result.hep.summary, "accent")
        groups = [[checks.as_range(each.label, each.summary) for each in rows], [main]]
        return range_graph(title, groups, log=True, unit="HEP", width=width, longest=width // 18)
