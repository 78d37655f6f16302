import secrets
from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.http import Http404

from elicit.charts.curves import Series, curve_chart
from elicit.charts.drawing import Drawing
from elicit.evidence.repeated import exhibits
from elicit.evidence.repeated.sheet import RepeatedSheet, gather, values_table
from elicit.evidence.worksheet import tasks_of
from elicit.results.dashboard import (
    Chapter,
    Dashboard,
    Notice,
    Quote,
    Scope,
    SettingsForm,
    figure_of,
    made,
)
from elicit.results.findings import Finding, Kind, bounded, from_distribution
from elicit.results.heps import hep_cell
from elicit.studies.models import Member
from elicit.text.display import figure, one_in
from elicit.text.tables import Cell, Table
from elicit.web.forms import explained, set_choices
from scoring.methods import msf
from scoring.models import Analysis

_MILD = ("two_units", "small_cells", "independent_draws", "zero_k", "no_uncertainty")
_METHOD = (
    "The model of multiple sequential failures (NUREG/CR-2211) treats one action that is repeated "
    "on redundant units in turn. It has two parameters: p is the probability of an error with none "
    "just before, and k is the dependence, the share that each error in a row takes from the next "
    "action's chance of success. Together they give the probability that the system fails."
)
_ESTIMATORS = {
    "observed": {
        "likelihood": "Recommended for observed data. The intervals are built on it.",
        "moments": "The report's method.",
        "chi_square": "As in the report's experiment.",
    },
    "no_total": {
        "likelihood": "Holds p as given, and fits k alone.",
        "moments": "The report's method: derives the occasions from p, then fits both.",
    },
}


class RepeatedSettingsForm(SettingsForm):
    body_template = "evidence/repeated/settings.html"
    verb = "Calculate"

    estimator = forms.ChoiceField(widget=forms.RadioSelect)

    def prepare(self, start_from: msf.Settings | None) -> None:
        self.job = RepeatedSheet.read(self.standing)
        offered = _ESTIMATORS.get(gather(self.standing).actions.route, {"moments": ""})
        set_choices(
            self,
            "estimator",
            {name: explained(exhibits.ESTIMATORS[name], note) for name, note in offered.items()},
        )
        earlier = start_from and start_from.estimator
        self.initial["estimator"] = earlier if earlier in offered else next(iter(offered))
        self.seed = start_from.seed if start_from else secrets.randbelow(10**6)

    def settings(self) -> msf.Settings:
        return msf.Settings(estimator=self.cleaned_data["estimator"], seed=self.seed)


class RepeatedDashboard(Dashboard):
    tabs = {"answer": "System failure", "fit": "Fit", "inputs": "Inputs"}

    def __init__(self, analysis: Analysis, viewer: Member, query: Mapping[str, Any]) -> None:
        super().__init__(analysis, viewer, query)
        self.actions: msf.Actions = analysis.input.actions
        self.result: msf.Result = analysis.result
        self.has_curve = self.result.curve is not None

    @staticmethod
    def describe(settings: msf.Settings) -> str:
        return {"likelihood": "by likelihood", "chi_square": "by chi-square"}.get(
            settings.estimator, ""
        )

    def section(self, name: str) -> tuple[str, dict[str, Any]]:
        if name not in self.tabs:
            raise Http404
        target = tasks_of(self.viewer.study).get(self.analysis.input.target)
        return f"evidence/repeated/{name}.html", {
            "result": self.result,
            "job": RepeatedSheet.read(self.analysis.standing),
            "lead": {"answer": self._lead(), "fit": exhibits.fit_verdict(self.result)}.get(name),
            "tasks": [target] if target else [],
        }

    def table(self, name: str, subject: str) -> Table:
        result, job = self.result, RepeatedSheet.read(self.analysis.standing)
        makers: dict[str, Callable[[], Table]] = {
            "estimates": lambda: exhibits.estimates(result),
            "comparisons": lambda: exhibits.comparisons(result),
            "logics": lambda: exhibits.logics(result, self.actions),
            "counts": lambda: exhibits.counts(result, self.actions),
            "tests": lambda: exhibits.tests(result),
            "conditionals": lambda: exhibits.conditionals(result),
            "values": lambda: values_table(job, self.actions.quantities, self.viewer.study),
        }
        return made(makers, name)

    def chart(self, name: str, subject: str) -> Drawing:
        makers: dict[str, Callable[[], Drawing | None]] = {
            "comparisons": lambda: exhibits.comparison_chart(self.result),
            "counts": lambda: exhibits.count_chart(self.result),
            "curve": self._curve,
        }
        return made(makers, name)

    def notices(self) -> list[Notice]:
        return [Notice(each.message, each.code not in _MILD) for each in self.result.warnings]

    def summary(self) -> dict[str, Cell]:
        found = self.result.estimate
        return {
            "p": Cell(found.p),
            "k": Cell(found.k),
            "System failure": hep_cell(found.system_failure),
        }

    def chapter(self, scope: Scope) -> Chapter:
        result, job = self.result, RepeatedSheet.read(self.analysis.standing)
        return Chapter(
            method=_METHOD,
            results=[
                f"{job.logic} {self._lead()}",
                figure_of(self._curve()),
                exhibits.estimates(result),
                figure_of(exhibits.comparison_chart(result)) if result.comparisons else None,
                exhibits.comparisons(result),
                self.table("values", "") if scope.in_full else None,
                Quote(job.source, "Source of the input"),
            ],
            checks=[
                exhibits.fit_verdict(result),
                figure_of(exhibits.count_chart(result)) if result.counts else None,
                exhibits.counts(result, self.actions),
                exhibits.tests(result),
            ],
        )

    def findings(self) -> list[Finding]:
        result, target = self.result, self.analysis.input.target
        if not target:
            return []
        if result.summary:
            return [from_distribution(target, result.summary, result.curve)]
        low, high = result.failure_interval or (None, None)
        found = Finding(
            subject=target,
            value=result.estimate.system_failure or None,
            centre="point estimate",
            bounds=bounded(
                low, high, Kind.CONFIDENCE, "95% confidence limits, from the likelihood"
            ),
        )
        return [found]

    def _lead(self) -> str:
        result, found = self.result, self.result.estimate
        if result.summary:
            drawn = result.summary
            return (
                "These errors fail the system with a mean probability of "
                f"{_with_odds(drawn.mean)}, and a median of "
                f"{figure(drawn.p50)}. With 90% probability it lies from {figure(drawn.p05)} to "
                f"{figure(drawn.p95)}."
            )
        low, high = result.failure_interval or (None, None)
        if found.system_failure is None:
            bound = f" At 95% confidence it is below {figure(high)}." if high else ""
            return f"The input gives no estimate of the system's failure.{bound}"
        limits = f", with 95% confidence limits of {figure(low)} and {figure(high)}" if high else ""
        told = (
            "These errors fail the system with a probability of "
            f"{_with_odds(found.system_failure)}{limits}."
        )
        own, alone = [each.system_failure for each in result.comparisons[:2]] or (0, 0)
        if alone and own / alone > 1.05 and not self.actions.outer:
            told += (
                f" Taking them as independent would understate it {figure(own / alone, 2)}-fold."
            )
        return told

    def _curve(self) -> Drawing | None:
        curve, found = self.result.curve, self.result.summary
        if not curve or not found:
            return None
        series = [
            Series("From the experts' distributions", curve.values, curve.probabilities, "accent")
        ]
        span = [found.p05 / 3, min(found.p95 * 3, 1)]
        return curve_chart(
            "Cumulative probability of the failure",
            series,
            log=True,
            unit="System failure",
            span=span,
        )


def _with_odds(value: float) -> str:
    return figure(value) + f" ({one_in(value)})" * bool(one_in(value))
