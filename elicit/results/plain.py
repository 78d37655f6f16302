"""The dashboard of a method whose result fits on one page."""

from typing import Any, ClassVar

from django.http import Http404

from elicit.charts.drawing import Drawing
from elicit.results.dashboard import Chapter, Dashboard, Notice, Scope
from elicit.results.provenance import provenance_notices
from elicit.text.tables import Table


class PlainDashboard(Dashboard):
    """A subclass gives `template`, which gets the `result`, and `summary`.

    The summary is also its table `results`, and enters every level of the report. So it must hold
    pooled figures alone: no expert's answer, and no known value.
    """

    tabs = {"answer": "Answer"}
    template: ClassVar[str]

    @staticmethod
    def describe(settings: Any) -> str:
        named = vars(settings).items()
        return ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in named)

    def section(self, name: str) -> tuple[str, dict[str, Any]]:
        if name not in self.tabs:
            raise Http404
        return self.template, {"result": self.analysis.result}

    def table(self, name: str, subject: str) -> Table:
        if name != "results":
            raise Http404
        return self.summary_table()

    def chart(self, name: str, subject: str) -> Drawing:
        raise Http404

    def notices(self) -> list[Notice]:
        return list(provenance_notices(self.analysis.standing, self.experts.values()))

    def chapter(self, scope: Scope) -> Chapter:
        method = self.analysis.exercise.method
        return Chapter(method=method.summary, results=[self.summary_table()])
