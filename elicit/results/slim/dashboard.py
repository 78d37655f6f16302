from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

from django import forms
from django.http import Http404, QueryDict

from elicit.charts.bars import share_bars
from elicit.charts.drawing import Drawing
from elicit.judgments.methods.questionnaire import replies
from elicit.judgments.methods.slim.group import group_advice
from elicit.judgments.methods.slim.session import gather_session
from elicit.judgments.methods.task_ratings import SCALE
from elicit.results.dashboard import (
    Chapter,
    Dashboard,
    Notice,
    Passage,
    Quote,
    Scope,
    SettingsForm,
    figure_of,
    made,
    without,
)
from elicit.results.findings import Finding, Kind, bounded
from elicit.results.heps import SharedHeps, hep_cell, hep_graph
from elicit.results.slim.export import session_export
from elicit.results.slim.groups import Groups, makeup_of
from elicit.results.slim.reading import LINKS, Reading, flags
from elicit.results.slim.summary import Summary, weighing_of
from elicit.results.slim.what_if import WhatIf
from elicit.studies.models import Member
from elicit.studies.variables import levels_as_of
from elicit.text.display import count
from elicit.text.tables import Cell, Table
from elicit.web.forms import explained
from scoring.methods.slim import Settings
from scoring.models import Analysis

_LINK_NOTES = {
    "log_hep": "The usual link: equal steps in the index multiply the HEP by equal factors.",
    "log_success": (
        "Only for reproducing a study that used it. Midway between anchors of 0.1 and 0.001 it "
        "gives 0.052, against 0.010."
    ),
}
_GRAVE = ("narrow_span", "capped", "no_value", "excluded", "one_factor", "extrapolated")
_ANCHORS_ONLY = "The bounds carry the anchors' uncertainty only, and none from ratings or weights."
_METHOD = (
    "In the success likelihood index method (NUREG/CR-4016, with Elicit's own formulas), a group "
    "names the factors that shape performance on a set of similar tasks. It rates each task on "
    "each factor, states the ideal ratings, and weighs the factors. A task's index is the weighted "
    "sum of its rescaled ratings: 1 is best on every factor, and 0 worst. Tasks of known HEP, "
    "called anchors, turn the indices into probabilities."
)


class SlimSettingsForm(SettingsForm):
    body_template = "results/slim/settings.html"
    verb = "Calibrate"

    link = forms.ChoiceField(
        label="What is linear in the index",
        widget=forms.RadioSelect,
        choices=[(link, explained(title, _LINK_NOTES[link])) for link, title in LINKS.items()],
    )

    def prepare(self, start_from: Settings | None) -> None:
        self.initial["link"] = (start_from or Settings()).link
        self.anchors = gather_session(self.standing).anchors

    def settings(self) -> Settings:
        return Settings(self.cleaned_data["link"])


class SlimFeedback(SharedHeps):
    def read(self) -> Reading:
        return Reading(self.analysis)


class SlimDashboard(Dashboard):
    tabs = {
        "answer": "HEPs",
        "indices": "Indices",
        "calibration": "Calibration",
        "what-if": "What if",
        "groups": "Other groups and methods",
        "summary": "Session summary",
    }

    def __init__(self, analysis: Analysis, viewer: Member, query: Mapping[str, Any]) -> None:
        super().__init__(analysis, viewer, query)
        self.reading = Reading(analysis)

    @staticmethod
    def describe(settings: Settings) -> str:
        return f"SLIM-MAUD, calibrated on {LINKS[settings.link]}"

    @cached_property
    def what_if(self) -> WhatIf:
        return WhatIf(self.reading)

    @cached_property
    def groups(self) -> Groups:
        return Groups(self)

    @cached_property
    def story(self) -> Summary:
        return Summary(self.reading, self.labels)

    def section(self, name: str) -> tuple[str, dict[str, Any]]:
        if name not in self.tabs:
            raise Http404
        reading = self.reading
        context: dict[str, Any] = {"reading": reading}
        if name == "answer":
            context["lead"] = reading.lead
        if name == "what-if":
            changes = self.what_if.changes_in(self.query)
            chosen = self.what_if.saved.get(self.query.get("scenario", ""))
            context |= {
                "rows": self.what_if.rows(changes),
                "changes": changes,
                "scale": SCALE,
                "chosen": chosen,
                "caveat": chosen and self.what_if.caveat(chosen),
                "picture": self.what_if.chart(changes),
            }
        if name == "summary":
            context["replies"] = replies(self.analysis.exercise)
        return f"results/slim/{name.replace('-', '_')}.html", context

    def table(self, name: str, subject: str) -> Table:
        makers: dict[str, Callable[[], Table]] = {
            "heps": lambda: self.reading.hep_table(
                self.url("analysis_section", "indices"), self.url("analysis_section", "calibration")
            ),
            "contributions": self.reading.ranking.table,
            "ratings": self.reading.rating_table,
            "anchors": self.reading.anchor_table,
            "factors": lambda: self.story.factor_table(),
            "scenarios": lambda: self.what_if.scenario_table(),
            "improvements": lambda: self.what_if.improvement_table(),
            "sensitivity": lambda: self.what_if.sensitivity_table(),
            "reliability": lambda: self.groups.reliability_table(),
            "convergence": lambda: self.groups.convergence_table(),
            "groups": lambda: self.groups.hep_table(),
        }
        if name == "questionnaire" and (found := replies(self.analysis.exercise)) and found.table:
            return found.table
        return made(makers, name)

    def chart(self, name: str, subject: str) -> Drawing:
        reading = self.reading
        weights = zip(reading.session.factors, reading.result.indices.weights, strict=True)
        makers: dict[str, Callable[[], Drawing | None]] = {
            "heps": lambda: hep_graph(reading.estimates),
            "indices": reading.ranking.chart,
            "weights": lambda: share_bars("Weights", [(f.id, weight) for f, weight in weights]),
            "calibration": reading.calibration,
            "scenario": lambda: self.what_if.chart(self.what_if.changes_in(self.query)),
        }
        return made(makers, name)

    def act(self, name: str, data: QueryDict) -> str:
        if name != "scenario":
            return super().act(name, data)
        if doomed := data.get("delete"):
            self.what_if.delete(self.viewer, doomed)
            return self.url("analysis_section", "what-if")
        subject = self.what_if.save(
            self.viewer, data.get("name", ""), self.what_if.changes_in(data)
        )
        return self.url("analysis_section", "what-if", scenario=subject)

    def notices(self) -> list[Notice]:
        found = [Notice(each.message, each.code in _GRAVE) for each in self.reading.result.warnings]
        weighing, weights = weighing_of(self.reading)
        found += [Notice(warning, grave=True) for warning in weights.warnings(weighing.swings)]
        levels = levels_as_of(self.analysis.study, self.analysis.as_of)
        own = (levels.get(task.subject, "") for task in self.reading.tasks)
        advice = group_advice(makeup_of(self.analysis), own)
        return [*found, *map(Notice, advice)]

    def summary(self) -> dict[str, Cell]:
        return {f"HEP of {task.id}": hep_cell(task.hep) for task in self.reading.result.tasks}

    @staticmethod
    def exported(analysis: Analysis) -> dict[str, Any]:
        return session_export(analysis)

    def chapter(self, scope: Scope) -> Chapter:
        reading, story = self.reading, self.story
        hidden = set() if scope.in_full else reading.anchors
        shown = [each for each in reading.estimates if each.task.code not in hidden]
        results: list[Passage] = [
            reading.lead,
            figure_of(hep_graph(shown)) if any(each.hep for each in shown) else None,
            without(reading.hep_table(), hidden),
            # The subset range runs between HEPs that are usually the anchors' own.
            reading.bounds if scope.in_full else _ANCHORS_ONLY * reading.is_bounded,
            story.factor_table(),
        ]
        checks: list[Passage] = [
            f"The group was asked about the independence of {count(len(asked), 'pair')} of factors."
            if (asked := story.checks())
            else "No two factors correlated at 0.8 or more.",
        ]
        if scope.in_full:
            results += [
                figure_of(reading.ranking.chart()),
                reading.rating_table(),
                reading.equation and f"The anchors fix the line {reading.equation}.",
                figure_of(reading.calibration(), "Squares are anchors, at their given HEPs."),
                reading.anchor_table(),
                *(Quote(text, f"Note on {about}") for about, text in story.notes()),
                *(
                    Quote(text, f"{who}, dissenting on {about}")
                    for who, about, text in story.dissent()
                ),
            ]
            checks += [self.what_if.sensitivity_table()] if reading.result.calibration else []
        if dissent := len(story.dissent()) + story.later_dissent():
            checks.append(f"The session's record holds {count(dissent, 'statement')} of dissent.")
        return Chapter(method=_METHOD, results=results, checks=checks)

    def findings(self) -> list[Finding]:
        result = self.reading.result
        low, high = result.subset_range or (None, None)
        return [
            Finding(
                subject=task.subject,
                value=r.hep,
                centre="point estimate",
                bounds=(
                    *bounded(r.lower, r.upper, Kind.RANGE, "the anchors' uncertainty only"),
                    *bounded(low, high, Kind.RANGE, "subset range"),
                ),
                caution=", ".join(flags(r)),
            )
            for task, r in zip(self.reading.tasks, result.tasks, strict=True)
            if r.hep and task.code not in self.reading.anchors
        ]
