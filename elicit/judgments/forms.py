from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from django import forms
from django.http import QueryDict

from elicit.judgments.exercises import Plan
from elicit.judgments.methods.scaling.utility import USUAL_CANDIDATES
from elicit.judgments.models import Exercise
from elicit.judgments.option_forms import DEPENDS_ON, TASK_CHOICES, OptionsForm
from elicit.judgments.protocols.declared import PANEL_PROTOCOLS
from elicit.judgments.protocols.machine import Options
from elicit.studies.models import Study, Variable
from elicit.text.display import listing
from elicit.web.forms import NumberField, TextField, explained, set_choices
from scoring.registry import method_named, panel_methods

OPTIONS = [field.name for field in fields(Options) if field.name != "consensus"]


class ExerciseForm(OptionsForm):
    """It holds every protocol's options; the page shows, and the plan takes, those that apply."""

    title = forms.CharField(max_length=200, help_text="Experts see this.")
    method = forms.ChoiceField(widget=forms.RadioSelect)
    protocol = forms.ChoiceField(label="How the panel works", widget=forms.RadioSelect)

    every_variable = forms.BooleanField(
        label="Ask every variable that suits the method, including those added later",
        required=False,
    )
    variables = forms.MultipleChoiceField(
        label="Variables to ask", required=False, widget=forms.CheckboxSelectMultiple
    )
    every_expert = forms.BooleanField(
        label="Ask every expert, including those added later", required=False
    )
    experts = forms.MultipleChoiceField(
        label="Experts to ask", required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(
        self,
        data: Any,
        study: Study,
        exercise: Exercise | None = None,
        suggested: QueryDict | None = None,
    ) -> None:
        options = exercise.options if exercise else Options()
        super().__init__(
            data,
            initial={
                **vars(options),
                **_initial(study, exercise),
                **_suggestions(suggested or QueryDict()),
            },
        )
        voted = [(factor.name.replace(";", ","), "Worst", "Best") for factor in study.factors.all()]
        self.initial["candidates"] = options.candidates or voted or USUAL_CANDIDATES
        self.started = exercise if exercise and exercise.has_started else None
        experts = study.members.current().experts().select_related("identity")
        self.by_number = {str(variable.number): variable for variable in study.variables.all()}
        self.by_key = {expert.key: expert for expert in experts.order_by("identity__name")}
        set_choices(
            self, "variables", {k: f"{v.code}: {v.text[:90]}" for k, v in self.by_number.items()}
        )
        tasks = {
            v.subject: f"{v.code}: {v.text[:90]}"
            for v in self.by_number.values()
            if v.definition.is_task
        }
        for name in TASK_CHOICES:
            set_choices(self, name, tasks)
        set_choices(self, "experts", {key: e.identity.name for key, e in self.by_key.items()})
        set_choices(
            self, "method", {m.name: explained(m.title, m.summary) for m in panel_methods()}
        )
        set_choices(
            self, "protocol", {k: explained(p.title, p.summary) for k, p in PANEL_PROTOCOLS.items()}
        )
        for variable in self.by_number.values():
            field = NumberField(required=False, initial=options.consensus.get(variable.subject))
            field.widget.attrs["aria-label"] = f"Consensus limit of {variable.code}"
            self.fields[variable.subject] = field
        if self.started:
            for name in ("method", "protocol"):
                del self.fields[name]

    def protocol_choices(self) -> Iterator[tuple[Any, str]]:
        """Each protocol's radio button, with the methods that support it."""
        for choice, name in zip(self["protocol"], PANEL_PROTOCOLS, strict=True):
            yield (
                choice,
                " ".join(f"method={m.name}" for m in panel_methods() if name in m.protocols),
            )

    def option_fields(self) -> Iterator[tuple[forms.BoundField, str, str]]:
        """Each with the methods and protocols that read it, and the choices that it depends on."""
        for name in OPTIONS:
            other, choices = DEPENDS_ON.get(name, ("", ()))
            yield self[name], _users_of(name), " ".join(f"{other}={choice}" for choice in choices)

    def consensus_fields(self) -> Iterator[tuple[Variable, forms.BoundField]]:
        return ((variable, self[variable.subject]) for variable in self.by_number.values())

    def consensus_users(self) -> str:
        return _users_of("consensus")

    def variable_users(self) -> str:
        return " ".join(
            f"protocol={name}" for name, p in PANEL_PROTOCOLS.items() if p.uses_variables
        )

    def clean(self) -> None:
        data = self.cleaned_data
        if self.started:
            data |= {"method": self.started.method_name, "protocol": self.started.protocol_name}
        if "method" not in data or "protocol" not in data:
            return
        if data["protocol"] not in method_named(data["method"]).protocols:
            self.add_error("protocol", "This method cannot be run that way. Choose another.")
            return
        protocol = PANEL_PROTOCOLS[data["protocol"]]
        choices = [("every_expert", "experts")] + [
            ("every_variable", "variables")
        ] * protocol.uses_variables
        for every, chosen in choices:
            if not data[every] and not data.get(chosen):
                self.add_error(chosen, "Tick at least one, or ask them all.")
        if method_named(data["method"]).judges_tasks and not data["every_variable"]:
            ticked = (self.by_number[key] for key in data.get("variables", []))
            if odd := [each.code for each in ticked if not each.definition.is_task]:
                self.add_error("variables", f"This method takes only tasks. Untick {listing(odd)}.")
        if self.started:
            return
        asked = self.by_number if data["every_variable"] else data.get("variables", [])
        tasks = sum(self.by_number[key].definition.is_task for key in asked)
        experts = len(self.by_key if data["every_expert"] else data.get("experts", []))
        for name, problem in self.option_problems(self._used(), tasks, experts).items():
            self.add_error(name, problem)
        for variable, field in self.consensus_fields():
            least, limit = int(variable.definition.is_log), data.get(field.name)
            if limit is not None and limit < least:
                self.add_error(field.name, f"Give {least} or more.")

    def plan(self) -> Plan:
        data = self.cleaned_data
        chosen = PANEL_PROTOCOLS[data["protocol"]].uses_variables and not data["every_variable"]
        return Plan(
            title=data["title"],
            method=data["method"],
            protocol=data["protocol"],
            options=self.started.options if self.started else self._options(),
            variables=[self.by_number[key] for key in data["variables"]] if chosen else None,
            experts=None if data["every_expert"] else [self.by_key[key] for key in data["experts"]],
        )

    def _options(self) -> Options:
        data = dict(self.cleaned_data)
        limits = ((field.name, data[field.name]) for _, field in self.consensus_fields())
        data["consensus"] = {subject: limit for subject, limit in limits if limit is not None}
        given = {name: data[name] for name in self._used() if data[name] not in (None, "")}
        given |= {name: tuple(given[name]) for name in TASK_CHOICES if name in given}
        return Options(**given)

    def _used(self) -> list[str]:
        data = self.cleaned_data
        read = (*PANEL_PROTOCOLS[data["protocol"]].options, *method_named(data["method"]).options)
        return [
            name
            for name in read
            if name not in DEPENDS_ON or data.get(DEPENDS_ON[name][0]) in DEPENDS_ON[name][1]
        ]


def _initial(study: Study, exercise: Exercise | None) -> dict[str, Any]:
    if not exercise:
        method = panel_methods()[0]
        usual = {"method": method.name, "protocol": next(iter(method.protocols))}
        return {"title": study.title, "every_variable": True, "every_expert": True, **usual}
    return {
        **vars(exercise),
        "method": exercise.method_name,
        "protocol": exercise.protocol_name,
        "variables": [variable.number for variable in exercise.variables],
        "experts": [expert.key for expert in exercise.panel],
    }


def _suggestions(query: QueryDict) -> dict[str, Any]:
    """What the page that led here has filled in."""
    found: dict[str, Any] = {
        name: query[name] for name in ("title", "protocol", *OPTIONS) if name in query
    }
    for method in panel_methods():
        if method.name == query.get("method"):
            found = {
                "method": method.name,
                "protocol": next(iter(method.protocols)),
                "title": method.title,
                **found,
            }
    if "variables" in query:
        found |= {"every_variable": False, "variables": query.getlist("variables")}
    return found


def _users_of(option: str) -> str:
    protocols = (f"protocol={name}" for name, p in PANEL_PROTOCOLS.items() if option in p.options)
    methods = (f"method={method.name}" for method in panel_methods() if option in method.options)
    return " ".join([*protocols, *methods])


class RedactionForm(forms.Form):
    reason = TextField(rows=2, help_text="It goes on the record, so do not repeat what you remove.")


class DraftBaseForm(forms.Form):
    """The hidden fields by which a save says what it builds on."""

    version = forms.IntegerField(min_value=0, max_value=2**30)
    tab = forms.CharField(max_length=40, required=False)
    saves = forms.IntegerField(min_value=0, max_value=2**30, required=False)
