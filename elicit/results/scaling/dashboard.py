from collections.abc import Callable, Mapping
from typing import Any

from django.http import Http404

from elicit.charts.drawing import Drawing
from elicit.results.dashboard import (
    Chapter,
    Dashboard,
    Notice,
    Passage,
    Scope,
    figure_of,
    made,
    without,
)
from elicit.results.findings import Finding, Kind, bounded
from elicit.results.heps import SharedHeps, hep_cell, hep_graph
from elicit.results.provenance import provenance_notices
from elicit.results.scaling.experts import Experts
from elicit.results.scaling.reading import Reading
from elicit.studies.models import Member
from elicit.text.display import count
from elicit.text.tables import Cell, Table
from scoring.methods.scaling import Settings
from scoring.models import Analysis

_MILD = ("capped", "least_squares")
_METHOD = (
    "In psychological scaling (NUREG/CR-2743), the experts' answers are pooled and their agreement "
    "is tested against chance. Where the answers give only a scale, tasks of known HEP, called "
    "anchors, turn it into probabilities, on the assumption that log HEP is linear in the scale."
)


class ScalingFeedback(SharedHeps):
    def read(self) -> Reading:
        return Reading(self.analysis)


class ScalingDashboard(Dashboard):
    tabs = {"answer": "HEPs", "anchors": "Anchors", "agreement": "Experts and agreement"}

    def __init__(self, analysis: Analysis, viewer: Member, query: Mapping[str, Any]) -> None:
        super().__init__(analysis, viewer, query)
        self.reading = Reading(analysis)
        self.panel = Experts(self, self.reading)

    @staticmethod
    def describe(settings: Settings) -> str:
        parts = [
            f"{count(len(settings.excluded), 'expert')} left out" * bool(settings.excluded),
            f"{count(len(settings.unused_anchors), 'anchor')} not used"
            * bool(settings.unused_anchors),
            "either slope accepted" * settings.accept_slope,
        ]
        return ", ".join(filter(None, parts))

    def section(self, name: str) -> tuple[str, dict[str, Any]]:
        if name not in self.tabs:
            raise Http404
        lead = {
            "answer": "There are no HEPs." if self.reading.result.refusal else self.reading.lead,
            "agreement": f"{self.reading.verdict} {self.reading.offsets} {self.panel.verdict}",
        }
        warned = {each.code for each in self.reading.result.warnings}
        return f"results/scaling/{name}.html", {
            "reading": self.reading,
            "lead": lead.get(name),
            "warned": warned,
        }

    def table(self, name: str, subject: str) -> Table:
        makers: dict[str, Callable[[], Table]] = {
            "heps": self.reading.hep_table,
            "anchors": self.reading.anchor_table,
            "experts": self.panel.table,
            "individual": self.panel.values,
            "checks": self.panel.checks,
            "counts": self.panel.counts,
            "weights": self.panel.weights,
        }
        return made(makers, name)

    def chart(self, name: str, subject: str) -> Drawing:
        makers: dict[str, Callable[[], Drawing | None]] = {
            "heps": lambda: hep_graph(self.reading.estimates, title="HEPs with statistical bounds"),
            "judged": self.reading.judged_graph,
            "scale": self.reading.scale_graph,
            "calibration": self.reading.calibration,
            "individual": self.panel.chart,
        }
        return made(makers, name)

    def notices(self) -> list[Notice]:
        scored = [self.experts[each.id] for each in self.reading.result.experts]
        in_full = {"no_agreement": f"{self.reading.verdict} Nobody has been left out for it."}
        found = [
            Notice(in_full.get(each.code, each.message), each.code not in _MILD)
            for each in self.reading.result.warnings
        ]
        return [*found, *provenance_notices(self.analysis.standing, scored)]

    def summary(self) -> dict[str, Cell]:
        return {f"HEP of {task.id}": hep_cell(task.hep) for task in self.reading.result.tasks}

    def chapter(self, scope: Scope) -> Chapter:
        reading, panel = self.reading, self.panel
        hidden = set() if scope.in_full else reading.anchors
        shown = [each for each in reading.estimates if each.task.code not in hidden]
        results: list[Passage] = [reading.lead]
        if any(each.hep for each in shown):
            note = "A line spans the statistical bounds." * reading.has_bounds
            results.append(figure_of(hep_graph(shown), note))
        elif reading.has_scale and not reading.has_heps:
            results.append(figure_of(reading.scale_graph()))
        results += [without(reading.hep_table(), hidden), reading.bounds]
        checks: list[Passage] = [f"{reading.verdict} {reading.offsets} {panel.verdict}"]
        if reading.result.agreement.value is not None:
            checks.append(reading.statistic)
        if scope.in_full:
            results += [
                reading.equation and f"The anchors fix the line {reading.equation}.",
                figure_of(reading.calibration(), "Squares are anchors, at their given HEPs."),
                reading.anchor_table(),
                panel.weights(),
            ]
            checks += [
                figure_of(
                    panel.chart(),
                    "A dot is one expert." + " The square is the pool." * panel.have_heps,
                ),
                panel.table() if panel.has_triads else None,
                panel.checks(),
            ]
        summary = self.analysis.exercise.method.summary
        method = f"{summary} This is a procedure of psychological scaling.\n\n{_METHOD}"
        return Chapter(method=method, results=results, checks=checks)

    def findings(self) -> list[Finding]:
        judged = self.reading.result.judged_bounds
        return [
            Finding(
                subject=task.subject,
                value=r.hep,
                centre="point estimate",
                bounds=(
                    *bounded(r.lower, r.upper, Kind.CONFIDENCE, "95% confidence limits"),
                    *bounded(
                        r.judged_lower,
                        r.judged_upper,
                        Kind.RANGE,
                        judged.name if judged else "judged bounds",
                    ),
                ),
                caution="Extrapolated" * r.extrapolated,
            )
            for task, r in self.reading.rows
            if r.hep and r.id not in self.reading.anchors
        ]
