"""What the shared evidence pages need from a method, and the sheet's revisions."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from elicit import stored
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.items import revisions, save_item
from elicit.judgments.models import Exercise, Item
from elicit.judgments.protocols.machine import DESK
from elicit.judgments.standing import Standing
from elicit.results.dashboard import Exhibit, Exhibits
from elicit.studies.access import changing
from elicit.studies.models import Member, Study, Variable
from elicit.text.tables import Cell, Table
from elicit.web.errors import refusal_on
from elicit.web.http import posted

SUBJECT = "evidence"


@dataclass(frozen=True, kw_only=True)
class Content:
    """All that a sheet holds. `target` is the subject of the task that its result is for,
    and `helpers` those of the variables that it added to ask the experts."""

    target: str = ""
    source: str = ""
    helpers: tuple[str, ...] = ()

    def design(self) -> "Content":
        """The sheet without its evidence, as a copy of the study gets it."""
        return type(self)(target=self.target, helpers=self.helpers)


C = TypeVar("C", bound=Content)


class Worksheet(ABC, Generic[C]):
    """One sheet as one member sees it, now or at an earlier entry of the record."""

    do_not_call_in_templates = True
    content_type: type[C]
    template: ClassVar[str]
    # Its result is the HEP of one task.
    is_for_a_task: ClassVar[bool] = True
    # The pages that change it, by name. A new sheet opens on the first.
    editors: ClassVar[Mapping[str, type["Editor"]]]

    def __init__(self, viewer: Member, exercise: Exercise, as_of: int | None = None) -> None:
        self.viewer, self.exercise, self.study = viewer, exercise, viewer.study
        self.revisions = revisions(exercise, as_of)
        self.content = _load(self.content_type, self.revisions[-1] if self.revisions else None)
        self.revision = self.revisions[-1].number if self.revisions else 0

    @classmethod
    def read(cls, standing: Standing) -> C:
        return _load(cls.content_type, standing.items.get(SUBJECT))

    @property
    @abstractmethod
    def obstacle(self) -> str:
        """What must be done before it can be calculated, if anything."""

    @abstractmethod
    def table(self, name: str) -> Table:
        """An unknown name raises Http404."""

    @cached_property
    def tables(self) -> Exhibits:
        query = f"{self.exercise.page}?entry={self.revision}&download="
        return Exhibits(lambda name: Exhibit(self.table(name), query + name))

    @cached_property
    def target(self) -> Variable | None:
        return tasks_of(self.study).get(self.content.target)

    def url(self, editor: str) -> str:
        return reverse("sheet_edit", args=[self.study.key, self.exercise.number, editor])

    def save(self, content: C, note: str = "", seen: int | None = None) -> None:
        save_item(self.viewer, self.exercise, SUBJECT, stored.dump(content), note=note, seen=seen)


class Editor(forms.Form):
    """One page that changes a sheet. `apply` may return where to go next."""

    do_not_call_in_templates = True
    heading: ClassVar[str]
    page: ClassVar[str] = "evidence/edit.html"
    lead: ClassVar[str] = ""

    seen = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, request: HttpRequest, sheet: Worksheet[Any]) -> None:
        super().__init__(posted(request), initial={"seen": sheet.revision})
        self.sheet, self.request, self.query = sheet, request, request.GET
        self.prepare()

    def prepare(self) -> None:
        """Add fields and initial values."""

    def respond(self) -> HttpResponse | None:
        """To a valid form. None shows the page again."""
        with refusal_on(self):
            return redirect(self.apply() or self.sheet.exercise.page)
        return None

    def apply(self) -> str | None:
        raise NotImplementedError

    def store(self, content: Content, note: str = "") -> None:
        seen, self.data = self.cleaned_data["seen"], self.data.copy()  # type: ignore[attr-defined]
        # Once told of a colleague's change, saving again replaces it.
        self.data["seen"] = self.sheet.revision
        self.sheet.save(content, note, seen)


def create_sheet(actor: Member, method: str, title: str, content: Content) -> Exercise:
    with changing(actor):
        exercise = create_exercise(
            actor, Plan(title=title, method=method, protocol=DESK, experts=[])
        )
        save_item(actor, exercise, SUBJECT, stored.dump(content))
        return exercise


def tasks_of(study: Study) -> dict[str, Variable]:
    """Those whose HEP is sought, by subject."""
    tasks = study.variables.filter(scale=Variable.Scale.TASK, role=Variable.Role.QUERY)
    return {task.subject: task for task in tasks}


def source_cell(study: Study, source: str) -> Cell:
    """One that names an analysis leads to it."""
    named = re.match(r"Analysis (\d{1,8}):", source)
    return Cell(source, link=reverse("analysis", args=[study.key, named[1]]) if named else "")


def _load(kind: type[C], item: Item | None) -> C:
    return stored.load(kind, item.value) if item and item.value else kind()
