"""A classical analysis joined to its questions and experts, as one member may see it."""

from dataclasses import dataclass
from functools import cached_property

from django.http import Http404

from elicit.judgments.standing import Asking
from elicit.results.dashboard import Dashboard
from elicit.studies.access import variables_with_open_values
from elicit.studies.definition import Definition
from elicit.studies.models import Variable
from elicit.text.display import rounded_down
from scoring.methods.classical import Comparison, Expert, Item, Panel, Result, Settings
from scoring.methods.distributions import Tabulated
from scoring.models import Analysis

# A pooled quantile that should be 0 can miss it by this share of the others.
ROUNDING = 1e-15
ACCURACIES = {
    "chi_square": "Chi-square",
    "crps": "CRPS",
    "ks": "Kolmogorov–Smirnov",
    "cvm": "Cramér–von Mises",
    "ad": "Anderson–Darling",
}


@dataclass(frozen=True)
class Subject:
    """One variable of the analysis. `index` is its place in the panel and in every result."""

    index: int
    item: Item
    asking: Asking
    variable: Variable

    @property
    def asked(self) -> Definition:
        return self.asking.question.definition

    @property
    def key(self) -> str:
        return str(self.variable.number)

    @property
    def is_seed(self) -> bool:
        return self.item.realization is not None

    @property
    def caption(self) -> str:
        """The question, unless an import had nothing but the code to put there."""
        return "" if self.asked.text == self.item.id else self.asked.text

    def by_level(self, values: tuple[float | None, ...] | None) -> dict[float, float]:
        pairs = zip(self.item.levels, values or (), strict=False)
        return {level: value for level, value in pairs if value is not None}

    def pooled(self, result: Result | None) -> dict[float, float]:
        values = self.by_level(result.decision_maker.quantiles[self.index] if result else None)
        noise = 0 if self.item.log else ROUNDING * max(map(abs, values.values()), default=0)
        return {level: value if abs(value) > noise else 0.0 for level, value in values.items()}

    def answer(self, expert: Expert) -> dict[float, float]:
        return self.by_level(expert.answers[self.index])


def scheme_name(settings: Settings) -> str:
    name = (
        "Your own weights"
        if settings.weights == "user"
        else f"{settings.weights.capitalize()} weights"
    )
    if not settings.by_performance:
        return name
    if settings.alpha is None:
        return f"{name}, optimised"
    return f"{name}, cutoff {settings.alpha:g}" if settings.alpha else f"{name}, no cutoff"


class Reading:
    def __init__(self, dashboard: Dashboard) -> None:
        analysis = dashboard.analysis
        self.dashboard = dashboard
        self.panel: Panel = analysis.input
        self.settings: Settings = analysis.settings
        self.comparison: Comparison = analysis.result
        self.result = self.comparison.chosen
        self.cutoff = cutoff_of(self.result)
        self.pool = self.result.decision_maker
        self.equal = self.comparison.schemes[0].result
        self.members = dashboard.experts

    @cached_property
    def subjects(self) -> list[Subject]:
        """A seed that is sealed for this viewer is left out whole: its range holds its value."""
        unsealed, subjects = variables_with_open_values(self.dashboard.viewer), []
        for index, item in enumerate(self.panel.items):
            asking = self.dashboard.askings[item.id]
            variable = asking.question.variable
            if variable and (item.realization is None or variable.pk in unsealed):
                subjects.append(Subject(index, item, asking, variable))
        return subjects

    @property
    def queries(self) -> list[Subject]:
        return [subject for subject in self.subjects if not subject.is_seed]

    @property
    def seeds(self) -> list[Subject]:
        return [subject for subject in self.subjects if subject.is_seed]

    @property
    def headline(self) -> list[Subject]:
        """The queries; the seeds, in a study that has nothing else."""
        return self.queries or self.seeds

    @cached_property
    def scored(self) -> list[Expert]:
        """In the order of the result's scores and weights."""
        by_id = {expert.id: expert for expert in self.panel.experts}
        return [by_id[score.id] for score in self.result.experts]

    def subject(self, key: str) -> Subject:
        for subject in self.subjects:
            if subject.key == key:
                return subject
        raise Http404

    def label(self, expert_id: str) -> str:
        return self.dashboard.labels[self.members[expert_id].key]

    def short_label(self, expert_id: str) -> str:
        return self.members[expert_id].short_label(self.label(expert_id))

    def link(self, subject: Subject) -> str:
        return self.dashboard.url("analysis_section", "variable", of=subject.key)


def cutoff_of(result: Result) -> float:
    """As shown: typed back as a fixed cutoff, it keeps the same experts."""
    return rounded_down(result.decision_maker.alpha, (each.calibration for each in result.experts))


def pooled_curves(analysis: Analysis) -> dict[str, Tabulated]:
    """Of the queries, by subject."""
    askings = analysis.standing.by_code()
    curves = zip(analysis.input.items, analysis.result.chosen.decision_maker.curves, strict=True)
    return {
        askings[item.id].question.subject: Tabulated(curve.values, curve.probabilities, item.log)
        for item, curve in curves
        if curve and item.realization is None
    }
