from typing import Any

from django import forms

from elicit.judgments.exercises import Plan
from elicit.judgments.models import Exercise
from elicit.studies.models import Study
from elicit.web.forms import TextField, explained, set_choices
from scoring.registry import all_methods


class ExerciseForm(forms.Form):
    title = forms.CharField(max_length=200, help_text="Experts see this.")
    method = forms.ChoiceField(widget=forms.RadioSelect)
    every_variable = forms.BooleanField(
        label="Ask every variable, including those added later", required=False, initial=True
    )
    variables = forms.MultipleChoiceField(
        label="Variables to ask", required=False, widget=forms.CheckboxSelectMultiple
    )
    every_expert = forms.BooleanField(
        label="Ask every expert, including those added later", required=False, initial=True
    )
    experts = forms.MultipleChoiceField(
        label="Experts to ask", required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, data: Any, study: Study, exercise: Exercise | None = None) -> None:
        initial: dict[str, Any] = {"title": study.title, "method": all_methods()[0].name}
        if exercise:
            initial = {
                **vars(exercise),
                "variables": [variable.number for variable in exercise.variables],
                "experts": [expert.key for expert in exercise.panel],
            }
        super().__init__(data, initial=initial)
        experts = study.members.current().experts().select_related("identity")
        self.by_number = {str(variable.number): variable for variable in study.variables.all()}
        self.by_key = {expert.key: expert for expert in experts.order_by("identity__name")}
        set_choices(
            self,
            "variables",
            {key: f"{v.code}: {v.text[:90]}" for key, v in self.by_number.items()},
        )
        set_choices(self, "experts", {key: e.identity.name for key, e in self.by_key.items()})
        set_choices(self, "method", {m.name: explained(m.title, m.summary) for m in all_methods()})
        if exercise:
            del self.fields["method"]

    def clean(self) -> None:
        for every, chosen in (("every_variable", "variables"), ("every_expert", "experts")):
            if not self.cleaned_data[every] and not self.cleaned_data.get(chosen):
                self.add_error(chosen, "Tick at least one, or ask them all.")

    def plan(self) -> Plan:
        data = self.cleaned_data
        return Plan(
            title=data["title"],
            variables=None
            if data["every_variable"]
            else [self.by_number[k] for k in data["variables"]],
            experts=None if data["every_expert"] else [self.by_key[k] for k in data["experts"]],
        )


class RedactionForm(forms.Form):
    reason = TextField(rows=2, help_text="It goes on the record, so do not repeat what you remove.")


class DraftBaseForm(forms.Form):
    """The hidden fields by which a save says what it builds on."""

    version = forms.IntegerField(min_value=0, max_value=2**30)
    tab = forms.CharField(max_length=40, required=False)
    saves = forms.IntegerField(min_value=0, max_value=2**30, required=False)
