"""Each expert's own part in a scaling result: their values, and how consistent they were."""

import math

from elicit.charts.dots import DotRow, dot_rows
from elicit.charts.drawing import Drawing
from elicit.judgments.methods.scaling.pairs import Pairs
from elicit.results.dashboard import Dashboard
from elicit.results.provenance import answer_cell
from elicit.results.scaling.reading import Reading
from elicit.text.display import count, figure, given, power_of_ten, share
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.scaling import ExpertResult


class Experts:
    def __init__(self, dashboard: Dashboard, reading: Reading) -> None:
        self.dashboard, self.result = dashboard, reading.result
        self.have_heps = any(hep for each in self.result.experts for hep in each.heps)
        self.has_triads = any(each.circular_triads is not None for each in self.result.experts)

    @property
    def verdict(self) -> str:
        """On consistency within each expert, where the procedure can test it."""
        if checked := [each for each in self.result.experts if each.circular_triads is not None]:
            clean = sum(not each.circular_triads for each in checked)
            return (
                f"{clean} of {count(len(checked), 'expert')} made no circular choice, such as A "
                "over B over C over A."
            )
        misses = [
            max(d.stated / d.implied, d.implied / d.stated)
            for e in self.result.experts
            for d in e.discrepancies
        ]
        return (
            f"The check pairs miss their chains by a factor of {figure(max(misses))} at most."
            if misses
            else ""
        )

    def table(self) -> Table:
        numbers = ("Circular triads", "Consistency K", "Chance of as few by guessing")
        columns = [
            Column("Expert"),
            Column("Answers", numeric=True),
            Column("Judged all that was asked"),
            Column("Pooled", on_page=any(each.is_left_out for each in self.result.experts)),
            *(Column(name, True, self.has_triads) for name in numbers),
        ]
        lines = [
            Line(
                [
                    self._who(e),
                    Cell(e.answers),
                    Cell("Yes" if self._has_finished(e) else "No"),
                    Cell("No" if e.is_left_out else "Yes"),
                    Cell(e.circular_triads),
                    Cell(e.consistency),
                    Cell(e.p_random),
                ]
            )
            for e in self.result.experts
        ]
        return Table("Experts", columns, lines)

    def values(self) -> Table:
        title = (
            "Each expert's HEPs"
            if self.have_heps
            else "Each expert's wins"
            if self.result.counts
            else "Each expert's grades or indices"
        )
        lines = [
            Line(
                [
                    self._who(e),
                    *(Cell(v, "" if self.have_heps else given(v and round(v, 2))) for v in own),
                ]
            )
            for e in self.result.experts
            if (own := e.heps if self.have_heps else e.values)
        ]
        return Table(
            title,
            [Column("Expert"), *(Column(task.id, numeric=True) for task in self.result.tasks)],
            lines,
        )

    def chart(self) -> Drawing | None:
        rows = []
        for n, task in sorted(
            enumerate(self.result.tasks),
            key=lambda pair: (-(pair[1].hep or 0), -(pair[1].scale or 0)),
        ):
            own = [
                value
                for e in self.result.experts
                for value in (e.heps if self.have_heps else e.values)[n : n + 1]
                if value is not None
            ]
            pooled = math.log10(task.hep) if task.hep and self.have_heps else None
            rows.append(
                DotRow(
                    task.id, [math.log10(v) for v in own] if self.have_heps else own, pooled=pooled
                )
            )
        if not (values := [value for row in rows for value in row.others]):
            return None
        low, high = (
            math.floor(min(values)),
            math.floor(max(values))
            + (self.have_heps or max(values) % 1 > 0 or min(values) == max(values)),
        )
        steps = (*range(low, high, 1 + (high - low) // 9), high)
        return dot_rows(
            self.values().title,
            rows,
            {step: power_of_ten(step) if self.have_heps else str(step) for step in steps},
        )

    def checks(self) -> Table:
        columns = [
            Column("Expert"),
            Column("Pair"),
            Column("Stated", numeric=True),
            Column("Along the chain", numeric=True),
        ]
        lines = [
            Line([self._who(e), Cell(f"{d.more} : {d.less}"), Cell(d.stated), Cell(d.implied)])
            for e in self.result.experts
            for d in e.discrepancies
        ]
        return Table("Check pairs", columns, lines)

    def counts(self) -> Table:
        ids = [task.id for task in self.result.tasks]
        lines = [
            Line([Cell(ids[j]), *(Cell(None if j == k else int(n)) for k, n in enumerate(row))])
            for j, row in enumerate(self.result.counts)
        ]
        return Table(
            "Experts who found the column likelier than the row",
            [Column("Task"), *(Column(each, numeric=True) for each in ids)],
            lines,
        )

    def weights(self) -> Table:
        ranked = sorted(self.result.weights, key=lambda each: -each.value)
        lines = [Line([Cell(each.factor), Cell(each.value, share(each.value))]) for each in ranked]
        return Table(
            "Weights, by their geometric mean",
            [Column("Factor"), Column("Weight", numeric=True)],
            lines,
        )

    def _has_finished(self, expert: ExpertResult) -> bool:
        """A reduced design asks each expert for only some of the pairs."""
        for asking in self.dashboard.analysis.standing.askings:
            if isinstance(asked := asking.question.definition, Pairs):
                return expert.answers >= len(asked.dealt_to(int(expert.id)))
        return expert.is_complete

    def _who(self, expert: ExpertResult) -> Cell:
        member, askings = (
            self.dashboard.experts[expert.id],
            self.dashboard.analysis.standing.askings,
        )
        return answer_cell(
            self.dashboard,
            next(each for each in reversed(askings) if member in each.judgments),
            member,
        )
