"""What every sheet states: its title, the task that it is for, and its source."""

from dataclasses import replace
from typing import Any

from django import forms

from elicit.errors import Refused
from elicit.evidence.worksheet import Editor, create_sheet, tasks_of
from elicit.judgments.exercises import Plan, edit_exercise
from elicit.judgments.models import Exercise
from elicit.studies.access import changing
from elicit.studies.models import Member, Study, Variable
from elicit.studies.variables import add_variables, spare_codes
from elicit.web.forms import TextField, explained, set_choices
from elicit.web.http import whole_numbers
from scoring.registry import all_methods, method_named

NEW_TASK = "new"


class About(forms.Form):
    title = forms.CharField(max_length=200)
    target = forms.ChoiceField(
        label="Task that the result is for",
        required=False,
        help_text="The result enters the HEP register under it.",
    )
    source = TextField(
        label="Source of the data",
        rows=2,
        help_text="The trials, log, panel or model that a reviewer could look up.",
    )

    def offer_tasks(self, study: Study) -> None:
        tasks = {key: f"{task.code}: {task.text[:80]}" for key, task in tasks_of(study).items()}
        set_choices(
            self, "target", {NEW_TASK: "A new task, worded as the title", **tasks, "": "None"}
        )

    def chosen_target(self, actor: Member) -> str:
        """The task's subject. A new one is added to the study."""
        if (chosen := str(self.cleaned_data.get("target", ""))) != NEW_TASK:
            return chosen
        code = next(spare_codes(actor.study.variables.values_list("code", flat=True), "T"))
        task = Variable(code=code, text=self.cleaned_data["title"], scale=Variable.Scale.TASK)
        return add_variables(actor, [(task, None)])[0].subject


class _Kinds(forms.RadioSelect):
    """Marks the kinds that are for no task, so that the stylesheet can hide that field."""

    def create_option(self, name: str, value: Any, *rest: Any, **named: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *rest, **named)
        sheet = method_named(value).worksheet
        option["attrs"]["data-taskless"] = bool(sheet and not sheet.is_for_a_task)
        return option


class NewSheetForm(About):
    field_order = ["method"]

    method = forms.ChoiceField(label="Kind of evidence", widget=_Kinds)

    def __init__(self, data: Any, study: Study, kind: str = "") -> None:
        self.sheets = {each.name: each.worksheet for each in all_methods() if each.worksheet}
        kind = kind if kind in self.sheets else next(iter(self.sheets))
        super().__init__(data, initial={"method": kind, "target": NEW_TASK})
        kinds = {m.name: explained(m.title, m.summary) for m in all_methods() if m.worksheet}
        set_choices(self, "method", kinds)
        self.offer_tasks(study)

    def create(self, actor: Member) -> Exercise:
        data = self.cleaned_data
        kind = self.sheets[data["method"]]
        with changing(actor):
            target = self.chosen_target(actor) if kind.is_for_a_task else ""
            content = kind.content_type(target=target, source=data["source"])
            return create_sheet(actor, data["method"], data["title"], content)


class AboutEditor(About, Editor):
    heading = "Title, task and source"

    def prepare(self) -> None:
        self.offer_tasks(self.sheet.study)
        if not self.sheet.is_for_a_task:
            del self.fields["target"]
        content = self.sheet.content
        target = content.target if self.sheet.target else ""
        self.initial = {
            **self.initial,
            "title": self.sheet.exercise.title,
            "target": target,
            "source": content.source,
        }

    def apply(self) -> None:
        actor, exercise, data = self.sheet.viewer, self.sheet.exercise, self.cleaned_data
        with changing(actor):
            self.store(
                replace(self.sheet.content, target=self.chosen_target(actor), source=data["source"])
            )
            if data["title"] != exercise.title:
                plan = Plan(
                    title=data["title"],
                    method=exercise.method_name,
                    protocol=exercise.protocol_name,
                    experts=[],
                )
                edit_exercise(actor, exercise, plan)


class RestoreEditor(Editor):
    heading = "Restore an earlier revision"
    lead = "It becomes the newest revision. Those in between stay on the record."

    def apply(self) -> None:
        entries = whole_numbers(self.query.getlist("entry"))
        earlier = type(self.sheet)(self.sheet.viewer, self.sheet.exercise, min(entries, default=0))
        if not earlier.revision:
            raise Refused("There is no such revision.")
        self.store(
            replace(earlier.content, helpers=self.sheet.content.helpers),
            f"Restored entry {earlier.revision}",
        )
