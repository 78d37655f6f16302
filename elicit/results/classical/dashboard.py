import shlex
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404

from elicit.charts.drawing import Drawing
from elicit.results.classical import alternatives, charts, robustness, tables, verdicts
from elicit.results.classical.chapter import chapter_of
from elicit.results.classical.long_checks import CheckDashboard
from elicit.results.classical.reading import ACCURACIES, Reading, pooled_curves, scheme_name
from elicit.results.classical.robustness import Omissions
from elicit.results.dashboard import Chapter, Dashboard, Exhibit, Notice, Scope, made
from elicit.results.findings import Finding, from_distribution
from elicit.studies.models import Member
from elicit.text.display import count, share
from elicit.text.tables import Cell, Table
from scoring.methods.classical import Settings
from scoring.methods.distributions import summarise
from scoring.models import Analysis

GRAPHS_PER_PAGE = 12
MOST_LEADING_CHARTS = 4

Context = dict[str, Any]


class ClassicalDashboard(Dashboard):
    tabs = {
        "answer": "Answer",
        "ranges": "Range graphs",
        "weights": "Scores and weights",
        "curves": "Pooled curves",
        "schemes": "Schemes",
        "checks": "Checks",
        "inputs": "Inputs",
    }

    def __init__(self, analysis: Analysis, viewer: Member, query: Mapping[str, Any]) -> None:
        super().__init__(analysis, viewer, query)
        self.reading = Reading(self)
        self.omissions = {
            kind: Omissions(self.reading, kind, found)
            for kind, found in self.reading.comparison.robustness.items()
        }

    @staticmethod
    def describe(settings: Settings) -> str:
        usual = Settings()
        parts = [
            scheme_name(settings),
            f"power {settings.power:g}"
            if settings.power != usual.power and settings.accuracy == usual.accuracy
            else "",
            f"overshoot {settings.overshoot:g}" if settings.overshoot != usual.overshoot else "",
            f"{ACCURACIES[settings.accuracy]} accuracy"
            if settings.accuracy != usual.accuracy
            else "",
            settings.shape if settings.shape != usual.shape else "",
            f"{count(len(settings.excluded), 'expert')} excluded" if settings.excluded else "",
            f"{settings.group} only" if settings.group else "",
        ]
        return ", ".join(filter(None, parts))

    def notices(self) -> list[Notice]:
        fragile = (each for each in self.omissions.values() if each.found.verdict == "not robust")
        return [
            *verdicts.notices(self.reading),
            *(Notice(each.verdict, grave=True) for each in fragile),
        ]

    def summary(self) -> dict[str, Cell]:
        reading, pool = self.reading, self.reading.pool
        weights = zip(reading.scored, pool.weights, strict=True)
        return {
            "Calibration": Cell(pool.calibration),
            "Information, seeds": Cell(pool.info_seeds),
            "Combined score": Cell(pool.combined),
            **{f"Pooled {s.item.id}": tables.interval(s, reading.result) for s in reading.headline},
            **{f"Weight of {reading.label(e.id)}": Cell(w, share(w)) for e, w in weights},
        }

    def findings(self) -> list[Finding]:
        curves, reading = pooled_curves(self.analysis), self.reading
        return [
            from_distribution(key, summarise(curves[key]), curves[key], link=reading.link(each))
            for each in reading.queries
            if each.asked.is_task and (key := each.variable.subject) in curves
        ]

    def chapter(self, scope: Scope) -> Chapter:
        return chapter_of(self.reading, scope)

    def table(self, name: str, subject: str) -> Table:
        reading = self.reading
        makers: dict[str, Callable[[], Table]] = {
            "queries": lambda: tables.pooled(reading, reading.queries, "Pooled quantiles"),
            "seeds": lambda: tables.pooled(reading, reading.seeds, "The pool on the seeds"),
            "scores": lambda: tables.scores(reading),
            "schemes": lambda: tables.alternatives(reading, groups=False),
            "groups": lambda: tables.alternatives(reading, groups=True),
            "pools": lambda: tables.alternative_quantiles_long(reading),
            "answers": lambda: tables.answers(reading, reading.subject(subject)),
            "discrepancy": lambda: robustness.discrepancy_table(reading),
            "accuracy": lambda: alternatives.accuracy_table(reading),
            "averaging": lambda: alternatives.averaging_table(reading),
            **{f"without-{kind}": each.table for kind, each in self.omissions.items()},
            "input": lambda: tables.all_answers(reading),
            "curves": lambda: tables.curves(
                reading, [reading.subject(subject)] if subject else reading.subjects
            ),
        }
        return made(makers, name)

    def chart(self, name: str, subject: str) -> Drawing:
        reading = self.reading
        makers: dict[str, Callable[[], Drawing | None]] = {
            "discrepancy": lambda: robustness.discrepancy_chart(reading),
            **{f"without-{kind}": each.chart for kind, each in self.omissions.items()},
            "pooled": lambda: charts.pooled(reading, subject),
            "weights": lambda: charts.weights(reading),
            "scores": lambda: charts.scores(reading),
            "ranges": lambda: charts.ranges(reading, reading.subject(subject)),
            "curve": lambda: charts.curve(reading, reading.subject(subject)),
            "schemes": lambda: charts.schemes(reading, reading.subject(subject)),
        }
        return made(makers, name)

    def section(self, name: str) -> tuple[str, Context]:
        makers: dict[str, Callable[[], Context]] = {
            "answer": self._answer,
            "ranges": lambda: self._gallery("ranges", "ranges"),
            "weights": self._weights,
            "curves": lambda: self._gallery("curves", "curve"),
            "schemes": self._schemes,
            "checks": self._checks,
            "inputs": self._inputs,
            "variable": self._variable,
        }
        return f"results/classical/{name}.html", {"reading": self.reading, **made(makers, name)}

    def _answer(self) -> Context:
        reading = self.reading
        # Tasks come first: their probabilities are what a risk model is waiting for.
        shared = sorted(
            charts.same_axis(reading).values(), key=lambda s: (not s[0].asked.is_task, -len(s))
        )
        first = shared[0][0] if shared and reading.queries else None
        pictures = [
            (self.show_chart("pooled", one.key), None, None)
            if others
            else (self.show_chart("pooled", one.key), one, reading.link(one))
            for one, *others in shared[:MOST_LEADING_CHARTS]
        ]
        return {
            "lead": verdicts.headline(reading, first) if first else verdicts.lead(reading),
            "trust": first and verdicts.lead(reading),
            "robust": self._robustness(),
            "uncharted": sum(map(len, shared[MOST_LEADING_CHARTS:])),
            "pictures": pictures,
            "queries": reading.queries and self.show_table("queries"),
            "seeds": reading.seeds and self.show_table("seeds"),
        }

    def _gallery(self, section: str, chart: str) -> Context:
        reading = self.reading
        kinds = {
            kind: each
            for kind, each in (("queries", reading.queries), ("seeds", reading.seeds))
            if each
        }
        kind = self.query.get("kind") if self.query.get("kind") in kinds else next(iter(kinds), "")
        page = Paginator(kinds.get(str(kind), []), GRAPHS_PER_PAGE).get_page(self.query.get("page"))
        return {
            "kinds": [
                (
                    f"{name.capitalize()} ({len(each)})",
                    self.url("analysis_section", section, kind=name),
                    name == kind,
                )
                for name, each in kinds.items()
            ],
            "page": page,
            "graphs": [
                (subject, reading.link(subject), self._if_drawn(chart, subject.key))
                for subject in page
            ],
            "curves_url": self.url("analysis_table", "curves"),
        }

    def _weights(self) -> Context:
        reading = self.reading
        seed = next((item for item in reading.panel.items if item.realization is not None), None)
        edges = (0, *seed.levels, 1) if seed else ()
        return {
            "lead": verdicts.lead(reading),
            "bars": self.show_chart("weights"),
            "scatter": self._if_drawn("scores", ""),
            "scores": self.show_table("scores"),
            "ideal": " · ".join(f"{100 * (b - a):g}%" for a, b in pairwise(edges)),
        }

    def _schemes(self) -> Context:
        def quantiles(*, groups: bool) -> Exhibit:
            table = tables.alternative_quantiles(self.reading, groups=groups)
            return Exhibit(table, self.url("analysis_table", "pools"))

        has_groups = bool(self.reading.comparison.groups)
        return {
            "lead": verdicts.against_equal(self.reading),
            "schemes": [self.show_table("schemes"), quantiles(groups=False)],
            "accuracy": alternatives.accuracy_verdict(self.reading),
            "groups": has_groups and [self.show_table("groups"), quantiles(groups=True)],
        }

    def _robustness(self) -> str:
        told = ", and ".join(each.headline for each in self.omissions.values())
        return told and f"The result is {told}."

    def _checks(self) -> Context:
        longer = self.analysis.checks.filter(repeats=None).defer("stored_input").order_by("-number")
        return {
            "lead": self._robustness(),
            "omissions": [
                (
                    each.verdict,
                    self.show_chart(f"without-{kind}"),
                    self.show_table(f"without-{kind}"),
                )
                for kind, each in self.omissions.items()
            ],
            "longer": [
                (
                    each,
                    each.status == Analysis.Status.DONE
                    and CheckDashboard(each, self.viewer, self.query).verdict,
                )
                for each in longer
            ],
        }

    def _inputs(self) -> Context:
        reading = self.reading
        return {
            "excluded": [reading.label(name) for name in reading.settings.excluded],
            "own_weights": [
                (reading.label(e), w) for e, w in reading.settings.user_weights.items()
            ],
            "accuracy": ACCURACIES[reading.settings.accuracy],
            "requested_by": self.labels[self.analysis.requested_by.key],
            "command": len(reading.subjects) == len(reading.panel.items)
            and _command(self.analysis),
            "input_url": self.url("analysis_table", "input"),
        }

    def _variable(self) -> Context:
        reading = self.reading
        subject = reading.subject(self.query.get("of", ""))
        place = reading.subjects.index(subject)
        before, after = reading.subjects[:place][-1:], reading.subjects[place + 1 :][:1]
        return {
            "tab": "",
            "subject": subject,
            "estimate": verdicts.estimate(reading, subject),
            "graph": self.show_chart("ranges", subject.key),
            "curve": self._if_drawn("curve", subject.key),
            "curve_url": self.url("analysis_table", "curves", of=subject.key),
            "schemes": self.show_chart("schemes", subject.key),
            "answers": self.show_table("answers", subject.key),
            "range": reading.result.ranges[subject.index],
            "previous": before and reading.link(before[0]),
            "next": after and reading.link(after[0]),
        }

    def _if_drawn(self, chart: str, subject: str) -> Exhibit | None:
        """None where there is nothing to draw: no pooled answer, or no seeds."""
        try:
            return self.show_chart(chart, subject)
        except Http404:
            return None


def _command(analysis: Analysis) -> str:
    settings: Settings = analysis.settings
    if settings.weights == "user":
        return ""
    usual = Settings()
    words = ["elicit", "score", "classical", f"analysis-{analysis.number}-answers.csv"]
    for name in ("weights", "alpha", "power", "overshoot", "group", "accuracy", "shape"):
        if getattr(settings, name) != getattr(usual, name):
            words.append(f"--{name}={getattr(settings, name)}")
    return shlex.join([*words, *(f"--exclude={name}" for name in settings.excluded)])
