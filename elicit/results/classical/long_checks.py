"""The dashboard of a longer check."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from django.http import Http404

from elicit.charts.drawing import Drawing
from elicit.results.classical import validation
from elicit.results.classical.check_form import KINDS
from elicit.results.classical.reading import Reading
from elicit.results.classical.robustness import Omissions
from elicit.results.dashboard import Dashboard, Exhibit, Notice, made
from elicit.studies.models import Member
from elicit.text.tables import Cell, Table
from scoring.methods.classical import Checked, Request
from scoring.models import Analysis

MOST_ROWS_SHOWN = 30


class CheckDashboard(Dashboard):
    tabs = {"answer": "Verdict"}

    def __init__(self, analysis: Analysis, viewer: Member, query: Mapping[str, Any]) -> None:
        super().__init__(analysis, viewer, query)
        self.result: Checked = analysis.result
        self.omissions = None
        if found := self.result.robustness:
            checked = analysis.original
            reading = Reading(checked.scoring.dashboard(checked, viewer, query))
            self.omissions = Omissions(reading, analysis.settings.kind, found)

    @staticmethod
    def describe(settings: Request) -> str:
        most = f", leaving out up to {settings.leave_out}" * (settings.kind in ("seeds", "experts"))
        sample = f", up to {settings.sample} splits a size" * bool(settings.sample)
        shuffles = f", {settings.shuffles} shuffles" * (settings.kind == "random_experts")
        return KINDS[settings.kind][0] + most + sample + shuffles

    @property
    def verdict(self) -> str:
        if self.omissions:
            return self.omissions.verdict
        if self.result.cross_validation:
            return validation.validation_verdict(self.result.cross_validation)
        return validation.shuffling_verdict(self.result.random_experts)

    def section(self, name: str) -> tuple[str, dict[str, Any]]:
        if name not in self.tabs:
            raise Http404
        shown = self.omissions.table(MOST_ROWS_SHOWN) if self.omissions else self.table("rows", "")
        pictures = [
            Exhibit(drawing, self.url("analysis_chart", key))
            for key, draw in self._charts().items()
            if (drawing := draw())
        ]
        return "results/classical/check.html", {
            "lead": self.verdict,
            "requested_by": self.labels[self.analysis.requested_by.key],
            "is_sampled": any(each.weighted_error for each in self.result.cross_validation),
            "pictures": pictures,
            "rows": Exhibit(shown, self.url("analysis_table", "rows")),
            "unshown": self.omissions and max(len(self.omissions.rows) - MOST_ROWS_SHOWN, 0),
        }

    def table(self, name: str, subject: str) -> Table:
        if name != "rows":
            raise Http404
        if self.omissions:
            return self.omissions.table()
        if self.result.cross_validation:
            return validation.validation_table(self.result.cross_validation)
        return validation.shuffling_table(self.result.random_experts)

    def chart(self, name: str, subject: str) -> Drawing:
        return made(self._charts(), name)

    def notices(self) -> list[Notice]:
        return []

    def summary(self) -> dict[str, Cell]:
        return {"Verdict": Cell(self.verdict)}

    def _charts(self) -> dict[str, Callable[[], Drawing | None]]:
        if self.omissions:
            return {"changes": self.omissions.chart}
        if sizes := self.result.cross_validation:
            return {
                key: partial(validation.validation_chart, sizes, key) for key in validation.SCORES
            }
        found = self.result.random_experts
        return {key: partial(validation.shuffling_chart, found, key) for key in validation.SCORES}
