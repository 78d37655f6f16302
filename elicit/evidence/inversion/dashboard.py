from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from django import forms
from django.http import Http404
from numpy.typing import NDArray

from elicit.charts.cobweb import Cobweb
from elicit.charts.drawing import Drawing
from elicit.evidence.inversion import exhibits
from elicit.evidence.inversion.content import InversionInput
from elicit.evidence.inversion.sheet import InversionSheet, gather
from elicit.exchange.formats.runs import runs_table
from elicit.results.dashboard import (
    Chapter,
    Dashboard,
    Figure,
    Notice,
    Quote,
    Scope,
    SettingsForm,
    made,
)
from elicit.studies.data_tables import files_of
from elicit.studies.models import Member
from elicit.text.display import percent
from elicit.text.tables import Cell, Table
from elicit.web.forms import explained
from scoring.analyses import stale_reasons
from scoring.methods import inversion
from scoring.models import Analysis

_METHOD = (
    "Probabilistic inversion (EUR 18820) finds a distribution for a model's inputs, the targets, "
    "from the experts' judgment of its outputs, the queries. Runs of the model over wide ranges of "
    "the targets are weighted so that each query has its pooled quantiles. Iterative proportional "
    "fitting finds the weights that depart least from equal ones. Where no weights fit, PARFUM "
    "finds a compromise between the queries, and the result is called approximate."
)
_LINES = "Each line is a run, picked in proportion to its weight, at its percentile on every axis."


class InversionSettingsForm(SettingsForm):
    body_template = "evidence/inversion/settings.html"
    verb = "Calculate"

    start_with = forms.ChoiceField(
        label="Algorithm",
        widget=forms.RadioSelect,
        choices={
            "ipf": explained(
                "Iterative proportional fitting, then PARFUM if it fails",
                "Recommended. It keeps the weights as even as the quantiles allow.",
            ),
            "parfum": explained("PARFUM", "To see how much the algorithm matters."),
        },
    )

    def prepare(self, start_from: inversion.Settings | None) -> None:
        self.given, self.model = gather(self.standing), InversionSheet.read(self.standing)
        self.initial["start_with"] = (start_from or inversion.Settings()).start_with

    def settings(self) -> inversion.Settings:
        return inversion.Settings(self.cleaned_data["start_with"])


class InversionDashboard(Dashboard):
    tabs = {"answer": "Targets", "cobweb": "Cobweb plot", "fit": "Fit and inputs"}

    def __init__(self, analysis: Analysis, viewer: Member, query: Mapping[str, Any]) -> None:
        super().__init__(analysis, viewer, query)
        self.given: InversionInput = analysis.input
        self.fit: inversion.Result = analysis.result.fit

    @staticmethod
    def describe(settings: inversion.Settings) -> str:
        return "by PARFUM" * (settings.start_with == "parfum")

    def section(self, name: str) -> tuple[str, dict[str, Any]]:
        if name not in self.tabs:
            raise Http404
        return f"evidence/inversion/{name}.html", {
            "lead": exhibits.verdict(self.fit) * (name != "cobweb"),
            "model": InversionSheet.read(self.analysis.standing),
            "pool": self._pool,
            "runs_url": self.url("analysis_table", "runs"),
        }

    def table(self, name: str, subject: str) -> Table:
        makers: dict[str, Callable[[], Table]] = {
            "targets": lambda: exhibits.targets(self.fit),
            "correlations": lambda: exhibits.correlations(self.fit),
            "masses": lambda: exhibits.masses(self.fit, self.given.queries),
            "runs": lambda: runs_table(
                self.given.names, self._values(), self.analysis.result.weights.values
            ),
        }
        return made(makers, name)

    def chart(self, name: str, subject: str) -> Drawing:
        return made({"cobweb": self._cobweb}, name)

    def notices(self) -> list[Notice]:
        told = list(self.fit.warnings)
        if stale := stale_reasons([self._pool]).get(self._pool.number):
            told.append(
                f"It matches the quantiles of analysis {self._pool.number}, which is stale. "
                f"{stale} Score that exercise again, and choose the new analysis on the sheet."
            )
        return [Notice(each, grave=True) for each in told]

    def summary(self) -> dict[str, Cell]:
        return {
            "Quantiles of": Cell(f"Analysis {self.given.pool}"),
            "Fit": Cell("Fitted" if self.fit.is_fitted else "Approximate"),
            "Effective sample size": Cell(int(self.fit.effective_size)),
            **{
                f"{target.name}, {percent(level)}": Cell(value)
                for target in self.fit.targets
                for level, value in list(zip(inversion.LEVELS, target.quantiles, strict=True))[::2]
            },
        }

    def chapter(self, scope: Scope) -> Chapter:
        return Chapter(
            method=_METHOD,
            results=[
                f"The quantiles are those of analysis {self.given.pool}. "
                + exhibits.verdict(self.fit),
                exhibits.targets(self.fit),
                exhibits.correlations(self.fit),
                Figure(self._cobweb(), _LINES),
                Quote(InversionSheet.read(self.analysis.standing).source, "Source of the runs"),
            ],
            checks=[exhibits.masses(self.fit, self.given.queries)],
        )

    @cached_property
    def _pool(self) -> Analysis:
        held = self.viewer.study.analyses.defer("stored_input", "stored_result")
        return held.get(number=self.given.pool)

    def _values(self) -> NDArray[np.float64]:
        return self.given.table.read(files_of(self.viewer.study))

    def _cobweb(self) -> Cobweb:
        columns = dict(zip(self.given.names, self._values(), strict=True))
        names = [each.name for each in self.fit.targets] + [q.name for q in self.given.queries]
        return Cobweb(
            "Targets and queries of the weighted runs",
            {name: columns[name] for name in names},
            self.analysis.result.weights.values,
        )
