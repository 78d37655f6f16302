"""The dashboard of four-step intervals."""

from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404

from elicit.charts.drawing import Drawing
from elicit.charts.ranges import Range, range_graph
from elicit.judgments.methods.four_step import as_span
from elicit.judgments.standing import Asking
from elicit.results.dashboard import (
    Chapter,
    Dashboard,
    Figure,
    Notice,
    Passage,
    Scope,
    SettingsForm,
)
from elicit.results.findings import Finding, Kind, bounded
from elicit.results.provenance import answer_cell, provenance_notices, rationale_cell
from elicit.text.display import count, digits_to_tell_apart, figure, given, listing, one_in
from elicit.text.tables import Cell, Column, Line, Table
from elicit.web.forms import NumberField
from scoring.methods.delphi import FEWEST_RESPONDENTS
from scoring.methods.four_step import Interval, Settings

GRAPHS_PER_PAGE = 12
LEADING = 3
PARTS = ("Lower", "Best", "Upper")
_METHOD = (
    "For each question, an expert gives the lowest and highest plausible values, a best guess, and "
    "their confidence that the interval holds the truth. Every interval is stretched to one level "
    "of confidence. Lower ends, best guesses and upper ends are then averaged apart; on a log "
    "scale, in logarithms. No seed tests how accurate the result is."
)


class FourStepSettingsForm(SettingsForm):
    level = NumberField(
        label="Stretch intervals to, %",
        unit="%",
        help_text="Every interval is brought to this confidence before the mean is taken.",
    )

    def prepare(self, start_from: Settings | None) -> None:
        self.initial["level"] = (
            start_from.level if start_from else self.standing.exercise.options.interval
        )

    def clean(self) -> None:
        if not 50 <= self.cleaned_data.get("level", 50) < 100:
            self.add_error("level", "Give a percentage from 50 to below 100.")


class FourStepDashboard(Dashboard):
    tabs = {"answer": "Answer"}

    @staticmethod
    def describe(settings: Settings) -> str:
        return f"Mean of {settings.level:g}% intervals"

    def section(self, name: str) -> tuple[str, dict[str, Any]]:
        if name == "variable":
            subject = self.query.get("of", "")
            context = {
                "tab": "",
                "asked": self._find(subject)[1].question.definition,
                "graph": self.show_chart("ranges", subject),
                "answers": self.show_table("answers", subject),
            }
            return "results/four_step/variable.html", context
        if name != "answer":
            raise Http404
        page = Paginator(list(self._subjects.items()), GRAPHS_PER_PAGE).get_page(
            self.query.get("page")
        )
        return "results/four_step/answer.html", {
            "lead": self._lead(),
            "page": page,
            "graphs": [
                (asking.question.definition, self._link(key), self.show_chart("ranges", key))
                for key, (_, asking) in page
            ],
            "means": self.show_table("means"),
        }

    def table(self, name: str, subject: str) -> Table:
        if name == "answers":
            return self._answers(*self._find(subject))
        if name != "means":
            raise Http404
        columns = [
            Column("Variable"),
            Column("Unit"),
            *(Column(part, numeric=True) for part in (*PARTS, "Experts")),
        ]
        lines = []
        for key, (index, asking) in self._subjects.items():
            asked, experts = (
                asking.question.definition,
                sum(map(bool, self.analysis.result.intervals[index])),
            )
            variable = Cell(asked.code, note=asked.text, link=self._link(key))
            lines.append(
                Line(
                    [
                        variable,
                        Cell(asked.unit),
                        *_cells(self.analysis.result.means[index], asking),
                        Cell(experts),
                    ]
                )
            )
        return Table("Aggregated intervals", columns, lines)

    def chart(self, name: str, subject: str) -> Drawing:
        if name != "ranges":
            raise Http404
        index, asking = self._find(subject)
        result, asked = self.analysis.result, asking.question.definition
        members = (self.experts[expert.id] for expert in self.analysis.input.experts)
        rows = [
            Range(member.short_label(self.labels[member.key]), as_span(each) if each else {})
            for member, each in zip(members, result.intervals[index], strict=True)
        ]
        mean = [Range("Mean", as_span(each), "accent") for each in [result.means[index]] if each]
        return range_graph(
            f"Intervals for {asked.code}", [rows, mean], log=asked.is_log, unit=asked.unit
        )

    def notices(self) -> list[Notice]:
        rows = list(
            zip(
                (item.id for item in self.analysis.input.items),
                self.analysis.result.intervals,
                strict=True,
            )
        )
        found = []
        if few := [code for code, row in rows if sum(map(bool, row)) < FEWEST_RESPONDENTS]:
            found.append(
                Notice(
                    f"Fewer than {FEWEST_RESPONDENTS} experts answered {listing(few)}.", grave=True
                )
            )
        if clipped := [code for code, row in rows if any(each and each.clipped for each in row)]:
            found.append(
                Notice(f"Stretched intervals were clipped at a bound on {listing(clipped)}.")
            )
        negative = [
            item.id
            for index, (item, row) in enumerate(
                zip(self.analysis.input.items, self.analysis.result.intervals, strict=True)
            )
            if any(each and each.lower < 0 for each in row)
            and all(a.lowest >= 0 for e in self.analysis.input.experts if (a := e.answers[index]))
        ]
        if negative:
            found.append(
                Notice(
                    f"Stretching took an interval below 0 on {listing(negative)}, where nobody "
                    "went. If that is impossible, the variable needs a lower bound.",
                    grave=True,
                )
            )
        return [*found, *provenance_notices(self.analysis.standing, self.experts.values())]

    def summary(self) -> dict[str, Cell]:
        return {
            f"{part} of {asking.question.definition.code}": cell
            for index, asking in self._subjects.values()
            for part, cell in zip(
                PARTS, _cells(self.analysis.result.means[index], asking), strict=True
            )
        }

    def chapter(self, scope: Scope) -> Chapter:
        results: list[Passage] = [self._lead(), self.table("means", "")]
        for subject, (index, asking) in self._subjects.items():
            asked, mean = asking.question.definition, self.analysis.result.means[index]
            if scope.in_full:
                results.append(Figure(self.chart("ranges", subject), "A dot is a best guess."))
            elif mean:
                rows = [[Range("Mean", as_span(mean), "accent")]]
                title = f"Mean interval for {asked.code}"
                results.append(Figure(range_graph(title, rows, log=asked.is_log, unit=asked.unit)))
        return Chapter(method=_METHOD, results=results)

    def findings(self) -> list[Finding]:
        words = f"mean of the experts' {self.analysis.settings.level:g}% intervals"
        return [
            Finding(
                subject=subject,
                value=mean.best,
                centre="mean best guess",
                bounds=bounded(mean.lower, mean.upper, Kind.RANGE, words),
                link=self._link(subject),
            )
            for subject, (index, asking) in self._subjects.items()
            if asking.question.definition.is_task
            and (mean := self.analysis.result.means[index])
            and mean.best
        ]

    @cached_property
    def _subjects(self) -> dict[str, tuple[int, Asking]]:
        askings = (self.askings[item.id] for item in self.analysis.input.items)
        return {asking.question.subject: (index, asking) for index, asking in enumerate(askings)}

    def _lead(self) -> str:
        level = f"{self.analysis.settings.level:g}%"
        told = []
        for index, asking in list(self._subjects.values())[:LEADING]:
            if mean := self.analysis.result.means[index]:
                asked, (low, best, high) = (
                    asking.question.definition,
                    (c.shown for c in _cells(mean, asking)),
                )
                told.append(
                    f"{asked.code} is {asked.with_unit(best)}, and {low} to {high} at {level} "
                    "confidence."
                )
        experts = count(len(self.analysis.input.experts), "expert")
        return " ".join([f"Averaged over {experts}:", *told])

    def _find(self, subject: str) -> tuple[int, Asking]:
        if subject not in self._subjects:
            raise Http404
        return self._subjects[subject]

    def _link(self, subject: str) -> str:
        return self.url("analysis_section", "variable", of=subject)

    def _answers(self, index: int, asking: Asking) -> Table:
        result = self.analysis.result
        blank = [Cell("")] * 4
        lines = [
            Line(
                [Cell("Mean"), *blank, *_cells(result.means[index], asking), Cell("")], marked=True
            )
        ]
        for expert, interval in zip(
            self.analysis.input.experts, result.intervals[index], strict=True
        ):
            raw, member = expert.answers[index], self.experts[expert.id]
            stated = (
                [Cell(v, given(v)) for v in (raw.lowest, raw.best, raw.highest, raw.confidence)]
                if raw
                else blank
            )
            who = answer_cell(
                self, asking, member, "Clipped" if interval and interval.clipped else ""
            )
            lines.append(
                Line([who, *stated, *_cells(interval, asking), rationale_cell(asking, member)])
            )
        numbers = ("Lowest", "Best guess", "Highest", "Confidence, %", *PARTS)
        columns = [
            Column("Expert"),
            *(Column(name, numeric=True, on_page=name != "Best") for name in numbers),
            Column("Rationale"),
        ]
        return Table(f"Answers to {asking.question.definition.code}", columns, lines)


def _cells(interval: Interval | None, asking: Asking) -> list[Cell]:
    if not interval:
        return [Cell(None)] * 3
    values = (interval.lower, interval.best, interval.upper)
    digits, is_task = digits_to_tell_apart(values), asking.question.definition.is_task
    return [
        Cell(value, figure(value, digits), one_in(value) if is_task else "") for value in values
    ]
