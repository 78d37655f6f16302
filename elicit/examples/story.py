"""What an example must supply, and what its story is told with."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from django.urls import reverse

from elicit.judgments.exercises import Plan
from elicit.studies.models import Member
from elicit.studies.studies import Brief
from scoring.analyses import results_for
from scoring.models import Analysis


@dataclass(frozen=True)
class Line:
    """One stage of the story. `links` holds addresses by their labels."""

    stage: str
    text: str
    links: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class Story:
    name: str
    kind: str
    summary: str
    brief: Brief
    # Carries the study out, once its panel is seated.
    conduct: Callable[[Member], None]
    tell: Callable[["Reader"], Iterator[Line]]
    # What the owner answers as the expert. It is given two queries, so that nothing is sealed anew.
    your_turn: Plan


class Reader:
    """An example as one member may see it."""

    def __init__(self, viewer: Member) -> None:
        self.viewer = viewer
        runs = results_for(viewer).defer("stored_input", "stored_result")
        self._first = {run.method_name: run for run in runs}

    def first(self, method: str) -> Analysis:
        """The example's own run. A finished analysis never changes, whatever the owner tries."""
        return self._first[method]

    def page(self, route: str, *arguments: object) -> str:
        return reverse(route, args=[self.viewer.study.key, *arguments])

    def result(self, method: str, section: str = "") -> str:
        number = self.first(method).number
        if section:
            return self.page("analysis_section", number, section)
        return self.page("analysis", number)
