from collections.abc import Iterator, Sequence
from typing import Any

from django import forms

from elicit.audit.hashing import digest
from elicit.errors import Refused
from elicit.studies.definition import Definition
from elicit.studies.members import Person
from elicit.studies.models import DEFAULT_TERMS, KnownValue, Role, Variable
from elicit.studies.variables import FIELDS, Known, problems_of
from elicit.text.display import editable
from elicit.text.numbers import read_levels
from elicit.text.reading import split_names
from elicit.web.forms import NumberField, PasteField, TextField


class BriefForm(forms.Form):
    title = forms.CharField(max_length=200)
    purpose = TextField(
        required=False,
        rows=4,
        help_text="What the study is for. Experts read this first, on their welcome page.",
    )
    minutes = forms.IntegerField(
        label="Time needed, in minutes",
        required=False,
        min_value=1,
        max_value=10_000,
        help_text="Leave it empty and experts are told an estimate from the number of questions.",
    )
    terms = TextField(
        label="Terms of participation",
        rows=8,
        initial=DEFAULT_TERMS,
        help_text="Experts accept these before they answer, and again if you change them.",
    )


class PersonForm(forms.Form):
    name = forms.CharField(max_length=200)
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    affiliation = forms.CharField(required=False, max_length=200)

    def person(self) -> Person:
        data = self.cleaned_data
        groups = tuple(split_names(data.get("groups", "")))
        return Person(data["name"], data["email"], data["affiliation"], groups)


class ExpertForm(PersonForm):
    groups = forms.CharField(
        required=False,
        max_length=500,
        help_text="Separated by commas. Results are also shown for each group alone.",
    )


class StaffForm(PersonForm):
    role = forms.ChoiceField(
        widget=forms.RadioSelect,
        initial=Role.REVIEWER,
        choices=[
            (Role.REVIEWER, "Reviewer: reads closed rounds, results and the record"),
            (Role.FACILITATOR, "Co-facilitator: can do all that you can"),
        ],
    )


class PasteExpertsForm(forms.Form):
    rows = PasteField(
        label="Experts, one per line",
        example="Name, e-mail, affiliation, group",
        help_text="Type or paste them, from a spreadsheet or a mail. Only the name is needed.",
    )


class PasteVariablesForm(forms.Form):
    rows = PasteField(label="Rows", example="code\tquestion\trole\tscale\tunit\tvalue")


def read_known(
    definition: Definition, value: str, source: str, error_factor: float | None = None
) -> Known | None:
    if (source or error_factor) and not value:
        raise Refused(f"Give the value too, or clear its {'source' if source else 'error factor'}.")
    return Known(definition.read(value), source, error_factor) if value else None


class VariableForm(forms.Form):
    """One variable, from its own page or from a pasted row."""

    code = forms.CharField(max_length=100, help_text="A short name. Experts see only a task's.")
    text = TextField(label="Question", rows=2)
    role = forms.ChoiceField(
        choices=[
            (Variable.Role.QUERY, "Query"),
            (Variable.Role.SEED, "Seed or anchor"),
            (Variable.Role.TRAINING, "Training"),
        ],
        help_text="A seed or anchor has a known value. Training is practice.",
        error_messages={
            "invalid_choice": "“%(value)s” is not a role. Write query, seed or training."
        },
    )
    scale = forms.ChoiceField(
        choices=[
            (Variable.Scale.UNIFORM, "Uniform"),
            (Variable.Scale.LOG, "Log"),
            (Variable.Scale.TASK, "HEP (a task)"),
        ],
        help_text="Log for orders of magnitude; HEP for an error probability.",
        error_messages={"invalid_choice": "“%(value)s” is not a scale. Write uni, log or hep."},
    )
    unit = forms.CharField(required=False, max_length=60)
    levels = forms.CharField(
        label="Quantile levels, %", initial="5, 50, 95", help_text="All seeds share one set."
    )
    conditions = TextField(
        required=False, rows=2, help_text="What the expert should assume. Shown with the question."
    )
    left_open = TextField(
        label="Left open",
        required=False,
        rows=1,
        help_text="Influences that are not fixed, which the expert's uncertainty must cover.",
    )
    seed_class = forms.ChoiceField(
        label="Kind of seed",
        required=False,
        choices=[("", "Not stated"), *Variable.SeedClass.choices],
        error_messages={
            "invalid_choice": (
                "“%(value)s” is not a kind of seed. Write one of "
                f"{', '.join(Variable.SeedClass.values)}."
            )
        },
    )
    criterion = TextField(
        label="Success criterion", required=False, rows=1, help_text="What must be done, by when."
    )
    level = forms.ChoiceField(
        required=False,
        choices=[("", "Not stated"), *Variable.Level.choices],
        help_text="Complex tasks need diagnosis; simple ones follow a routine.",
        error_messages={"invalid_choice": "“%(value)s” is not a level. Write simple or complex."},
    )
    lower = NumberField(label="Lower bound", required=False, help_text="Answers must lie above it.")
    upper = NumberField(label="Upper bound", required=False, help_text="Answers must lie below it.")
    value = forms.CharField(
        label="True value", required=False, help_text="Now or later. Experts do not see it."
    )
    source = TextField(label="Source of the value", required=False, rows=1)
    error_factor = NumberField(
        required=False, help_text="The known HEP may be this many times higher or lower."
    )
    reason = forms.CharField(
        label="Reason for the change", required=False, help_text="It goes on the record."
    )
    overshoot_below = NumberField(required=False, help_text="Replaces the analysis's setting.")
    overshoot_above = NumberField(required=False, help_text="For example 0.1.")

    seen = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, variable: Variable, known: KnownValue | None = None) -> None:
        initial = {field: getattr(variable, field) for field in FIELDS}
        initial["levels"] = ", ".join(f"{100 * level:.12g}" for level in variable.levels)
        if known:
            initial |= {
                "value": editable(known.value),
                "source": known.source,
                "error_factor": known.error_factor,
            }
        initial["seen"] = digest(initial)
        # Several editors can be open in one table.
        super().__init__(data, initial=initial, auto_id=f"v{variable.number or 0}_%s")
        self.variable = variable
        self.known: Known | None = None

    def conflict(self) -> str:
        return (
            "Somebody changed this variable while you were editing; its true value is now "
            f"{self.initial.get('value') or 'empty'}."
        )

    def clean_levels(self) -> list[float]:
        try:
            return read_levels(self.cleaned_data["levels"])
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None

    def clean_error_factor(self) -> float | None:
        factor: float | None = self.cleaned_data["error_factor"]
        if factor is not None and factor < 1:
            raise forms.ValidationError("An error factor is 1 or more.")
        return factor

    def clean(self) -> None:
        data = self.cleaned_data
        if self.variable.pk and data.get("seen") not in ("", self.initial["seen"]):
            self.data = {**{key: self.data[key] for key in self.data}, "seen": self.initial["seen"]}
            self.add_error(
                None, f"{self.conflict()} Cancel to see theirs, or save again to replace it."
            )
        for field in set(FIELDS) & set(data):
            setattr(self.variable, field, data[field])
        for field, cause in problems_of(self.variable).items():
            if field not in self.errors:
                self.add_error(field, cause)
        try:
            self.known = read_known(
                self.variable.definition,
                data.get("value", ""),
                data.get("source", ""),
                data.get("error_factor"),
            )
        except Refused as refusal:
            self.add_error("value", str(refusal))
        if self.known and data.get("role") == Variable.Role.QUERY:
            self.add_error(
                "value", "A query has no true value. Make it a seed or anchor, or clear this."
            )


class TaskForm(VariableForm):
    """A task, on a screen that its group may be watching. Unless `shows_hep`, an anchor's HEP
    stays off the page, and as it is."""

    code = forms.CharField(max_length=100, help_text="A short name, for tables and charts.")
    text = TextField(label="Statement", rows=2, help_text="What the crew must do.")
    conditions = TextField(
        label="Context", required=False, rows=2, help_text="What the members should assume."
    )
    value = forms.CharField(
        label="Known HEP", required=False, help_text="Such as 0.003, 3e-3 or 1 in 300."
    )
    source = TextField(label="Source of the HEP", required=False, rows=1)

    def __init__(
        self, data: Any, task: Variable, known: KnownValue | None, *, shows_hep: bool
    ) -> None:
        super().__init__(data, task, known)
        self.stored, self.shows_hep = known, shows_hep
        names = ["code", "text", "conditions", "criterion", "level", "reason", "seen"]
        names += ["value", "error_factor", "source"] * shows_hep
        self.fields = {name: self.fields[name] for name in names}

    def conflict(self) -> str:
        return "Somebody changed this task while you were editing."

    def clean(self) -> None:
        if self.cleaned_data.get("value"):
            self.variable.role = Variable.Role.SEED
        elif self.stored and self.shows_hep:
            self.variable.role = Variable.Role.QUERY
        super().clean()
        if self.stored and not self.shows_hep:
            self.known = Known(self.stored.value, self.stored.source, self.stored.error_factor)


class KnownValuesForm(forms.Form):
    """The value and source of every seed and training variable.

    Only rows that were changed on the page are saved, so it cannot undo a colleague's entry.
    """

    def __init__(
        self, data: Any, variables: Sequence[Variable], known: dict[int, KnownValue]
    ) -> None:
        super().__init__(data)
        self.variables, self.known = variables, known
        self.values: dict[Variable, Known | None] = {}
        for variable in variables:
            stored = known.get(variable.number)
            value, source = (editable(stored.value), stored.source) if stored else ("", "")
            for name, initial in (("value", value), ("source", " ".join(source.split()))):
                attributes = {"aria-label": f"{name.capitalize()} of {variable.code}"}
                self.fields[f"{name}-{variable.number}"] = forms.CharField(
                    required=False,
                    initial=initial,
                    show_hidden_initial=True,
                    widget=forms.TextInput(attributes),
                )

    def rows(self) -> Iterator[tuple[Variable, forms.BoundField, forms.BoundField]]:
        for variable in self.variables:
            yield variable, self[f"value-{variable.number}"], self[f"source-{variable.number}"]

    def clean(self) -> None:
        for variable, value, source in self.rows():
            if {value.name, source.name} & set(self.changed_data):
                text, origin = (self.cleaned_data.get(field.name, "") for field in (value, source))
                stored = self.known.get(variable.number)
                factor = stored.error_factor if stored and text else None
                try:
                    self.values[variable] = read_known(variable.definition, text, origin, factor)
                except Refused as refusal:
                    self.add_error(value.name, str(refusal))
