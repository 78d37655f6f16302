"""What the shared result pages need from a method: its settings form and its dashboard."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, ClassVar, TypeVar
from urllib.parse import urlencode

from django import forms
from django.http import Http404, QueryDict
from django.urls import reverse

from elicit.charts.drawing import Drawing
from elicit.errors import Refused
from elicit.judgments.models import Exercise, Round
from elicit.judgments.standing import Asking, Basis, Standing
from elicit.results.findings import Finding
from elicit.studies.access import labels
from elicit.studies.models import Member
from elicit.text.tables import Cell, Column, Line, Table
from elicit.web.forms import set_choices
from scoring.models import Analysis

T = TypeVar("T")


def made(makers: Mapping[str, Callable[[], T | None]], name: str) -> T:
    """The section, table or chart that an address names."""
    if name not in makers or (found := makers[name]()) is None:
        raise Http404
    return found


class SettingsForm(forms.Form):
    """A method's settings, beside the choice of which answers to take."""

    do_not_call_in_templates = True
    body_template: ClassVar[str] = "results/_settings.html"
    # What the page and its button call the calculation.
    verb: ClassVar[str] = "Score"

    basis = forms.ChoiceField(
        label="Answers to score",
        choices=Basis.choices,
        required=False,
        widget=forms.RadioSelect,
        help_text="A revised answer was given after seeing the others, so it tests nobody alone.",
    )

    def __init__(
        self, data: Any, viewer: Member, source: Round | Exercise, like: Analysis | None = None
    ) -> None:
        super().__init__(data, initial={"basis": like.basis if like else Basis.USUAL})
        self.viewer, self.like, self.standing = viewer, like, Standing(source, Basis.REVISED)
        if not self.standing.tests_on_seeds:
            set_choices(
                self,
                "basis",
                {Basis.USUAL: "As revised", Basis.PRIVATE: "The first, private answers"},
            )
        self.prepare(like.settings if like else None)

    def prepare(self, start_from: Any) -> None:
        """Add fields and initial values. `start_from` holds an earlier run's settings, or None."""
        self.initial = {**self.initial, **(vars(start_from) if start_from else {})}

    def settings(self) -> object:
        """Usually each field is named as the setting that it gives."""
        scoring = self.standing.exercise.method.scoring
        assert scoring
        own = {name: value for name, value in self.cleaned_data.items() if name != "basis"}
        return scoring.settings_type(**own)


class Feedback(ABC):
    """What a finished analysis tells each expert about themselves."""

    do_not_call_in_templates = True
    template: ClassVar[str]
    # What the experts will see, for the facilitator who releases it.
    explanation: ClassVar[str]

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis

    @abstractmethod
    def overview(self, labels: dict[str, str]) -> Table:
        """For the facilitator, before releasing. `labels` goes by the experts' numbers."""

    @abstractmethod
    def context(self, expert: Member) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Notice:
    """Something a reader should know, in words. `grave` marks what undermines the result."""

    text: str
    grave: bool = False


@dataclass(frozen=True)
class Exhibit:
    """A chart or a table, with the address of its download."""

    content: Drawing | Table
    url: str


@dataclass(frozen=True)
class Figure:
    """A chart in the report. `note` follows its title in the caption."""

    drawing: Drawing
    note: str = ""


@dataclass(frozen=True)
class Quote:
    """Somebody's own words, which the report searches for whatever would identify an expert."""

    text: str
    source: str


# A string is a paragraph. What is None or empty is skipped.
Passage = str | Notice | Table | Figure | Quote | None


def figure_of(drawing: Drawing | None, note: str = "") -> Figure | None:
    return Figure(drawing, note) if drawing else None


def without(table: Table, codes: Collection[str]) -> Table:
    """Less the lines that start with one of these codes."""
    return replace(table, lines=[line for line in table.lines if line.cells[0].value not in codes])


@dataclass(frozen=True)
class Scope:
    """What a report may hold beside pooled results."""

    # Single experts' answers and scores, by number.
    in_full: bool
    # The numbers of the variables whose known value it may show.
    known: Collection[int]
    # The expert whose feedback it adds.
    expert: Member | None = None
    # A group can be so small that its name says who answered.
    names_groups: bool = False


@dataclass(frozen=True, kw_only=True)
class Chapter:
    """What one analysis adds to the report's sections. It never lists an expert's groups."""

    # A paragraph that several methods share is printed once.
    method: str
    # The settings, if the analysis's own description says more than the scope allows.
    description: str = ""
    results: Sequence[Passage]
    checks: Sequence[Passage] = ()
    feedback: Sequence[Passage] = ()


class Exhibits:
    """Lets a template ask for one by name, as in `dashboard.tables.heps`."""

    def __init__(self, show: Callable[[str], Exhibit]) -> None:
        self._show = cache(show)

    def __getitem__(self, name: str) -> Exhibit:
        return self._show(name)


class Dashboard(ABC):
    """One finished analysis as one member sees it. `query` narrows a section, table or chart.

    An unknown section, table or chart raises Http404.
    """

    tabs: ClassVar[Mapping[str, str]]

    def __init__(self, analysis: Analysis, viewer: Member, query: Mapping[str, Any]) -> None:
        self.analysis, self.viewer, self.query = analysis, viewer, query
        self.hides_names = query.get("names") == "off"

    @staticmethod
    @abstractmethod
    def describe(settings: Any) -> str:
        """The settings in a few words. Without a capital, they follow the method's title."""

    @abstractmethod
    def section(self, name: str) -> tuple[str, dict[str, Any]]:
        """A template and its context."""

    @abstractmethod
    def table(self, name: str, subject: str) -> Table: ...

    @abstractmethod
    def chart(self, name: str, subject: str) -> Drawing: ...

    @abstractmethod
    def notices(self) -> list[Notice]: ...

    @abstractmethod
    def summary(self) -> dict[str, Cell]:
        """The figures by which runs are set side by side."""

    def act(self, name: str, data: QueryDict) -> str:
        """Carry out what a facilitator asks for on a section. Returns where to go next."""
        raise Refused("There is no such action here.")

    def findings(self) -> list[Finding]:
        """For the register, leaving out anchors. Adoptions refer to them by place."""
        return []

    def chapter(self, scope: Scope) -> Chapter:
        """For the report, which adds the notices itself."""
        method = self.analysis.exercise.method
        return Chapter(method=method.summary, results=[self.summary_table()] * scope.in_full)

    @staticmethod
    def exported(analysis: Analysis) -> dict[str, Any]:
        """Further keys for the analysis's JSON."""
        return {}

    def summary_table(self) -> Table:
        lines = [Line([Cell(name), cell]) for name, cell in self.summary().items()]
        return Table("Results", [Column("Figure"), Column("Value", numeric=True)], lines)

    @cached_property
    def labels(self) -> dict[str, str]:
        return labels(self.viewer, names=not self.hides_names)

    @cached_property
    def experts(self) -> dict[str, Member]:
        """By number, which is an expert's id in every method's input."""
        return {str(each.number): each for each in self.viewer.study.members.experts()}

    @cached_property
    def askings(self) -> dict[str, Asking]:
        return self.analysis.standing.by_code()

    @cached_property
    def tables(self) -> Exhibits:
        return Exhibits(self.show_table)

    @cached_property
    def charts(self) -> Exhibits:
        return Exhibits(self.show_chart)

    def url(self, route: str, name: str, **query: object) -> str:
        path = reverse(route, args=[self.viewer.study.key, self.analysis.number, name])
        given = urlencode({key: value for key, value in query.items() if value})
        return f"{path}?{given}" if given else path

    def show_table(self, name: str, subject: str = "") -> Exhibit:
        return Exhibit(self.table(name, subject), self.url("analysis_table", name, of=subject))

    def show_chart(self, name: str, subject: str = "") -> Exhibit:
        return Exhibit(self.chart(name, subject), self.url("analysis_chart", name, of=subject))
