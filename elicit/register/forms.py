"""Choosing a distribution to adopt, and an anchor to borrow."""

import math
from typing import Any

from django import forms

from elicit.register.adoptions import adopt, lendable_to
from elicit.register.reading import Result
from elicit.results.findings import Finding, Kind
from elicit.studies.models import Member, Variable
from elicit.text.display import figure
from elicit.web.forms import ErrorFactorField, HepField, TextField, explained, set_choices
from scoring.methods import InvalidInput
from scoring.methods.distributions import Distribution, Lognormal

_SHAPES = {
    "own": explained(
        "The result's own distribution", "Nothing is fitted, so every figure stays as calculated."
    ),
    "lognormal": explained(
        "A lognormal", "From a median or a mean, and an error factor. It stays within 1."
    ),
}


def rounded(value: float | None) -> float | None:
    return value and float(f"{value:.3g}")


def error_factor_of(finding: Finding) -> float | None:
    """Only percentiles give one."""
    own = (b for b in finding.bounds if b.kind == Kind.PERCENTILES and b.low)
    return next((math.sqrt(bounds.high / bounds.low) for bounds in own), None)


class AdoptionForm(forms.Form):
    shape = forms.ChoiceField(label="Distribution", widget=forms.RadioSelect)
    centre = forms.ChoiceField(
        label="The value is its",
        choices=[("p50", "Median"), ("mean", "Mean")],
        initial="p50",
        help_text="Usually the median. The mean for the fault tree is then calculated from it.",
    )
    value = HepField(label="Value", required=False)
    error_factor = ErrorFactorField(
        required=False,
        help_text="At 3, the HEP is 90% sure to lie between a third of its median and 3 times it.",
    )
    reason = TextField(
        help_text="Why this result and this spread, and not the others? A reviewer will read it."
    )

    def __init__(self, data: Any, result: Result) -> None:
        self.result, self.finding = result, result.finding
        self.given = {
            "value": rounded(self.finding.value),
            "error_factor": rounded(error_factor_of(self.finding)),
        }
        shapes = _SHAPES if self.finding.curve else {"lognormal": _SHAPES["lognormal"]}
        super().__init__(data, initial={"shape": next(iter(shapes)), **self.given})
        set_choices(self, "shape", shapes)

    def clean(self) -> None:
        data = self.cleaned_data
        if self.errors.keys() - {"reason"} or data["shape"] == "own":
            return
        if lacking := [name for name in self.given if data[name] is None]:
            for name in lacking:
                self.add_error(name, "A lognormal needs this.")
            return
        try:
            self.distribution()
        except InvalidInput as problem:
            self.add_error("value", str(problem))

    def adopt(self, actor: Member, task: Variable) -> None:
        adopt(
            actor,
            task,
            self.result.analysis,
            self.result.place,
            self.distribution(),
            reason=self.cleaned_data["reason"],
            origins=self.origins(),
        )

    def distribution(self) -> Distribution:
        data = self.cleaned_data
        if data["shape"] == "own" and self.finding.curve:
            return self.finding.curve
        return Lognormal.matching(data["centre"], data["value"], data["error_factor"])

    def origins(self) -> dict[str, str]:
        data, finding = self.cleaned_data, self.finding
        if data["shape"] == "own":
            return {}
        centre = finding.mean if data["centre"] == "mean" and finding.mean else finding.value
        agrees = {
            data["centre"]: data["value"] == rounded(centre),
            "error_factor": data["error_factor"] == self.given["error_factor"],
        }
        return {name: "given" if same else "chosen" for name, same in agrees.items()}


class WithdrawalForm(forms.Form):
    reason = TextField(label="Reason for withdrawing it", rows=2)


class BorrowingForm(forms.Form):
    adoption = forms.ChoiceField(label="Adopted HEP", widget=forms.RadioSelect)
    task = forms.ChoiceField(label="It becomes the known HEP of", widget=forms.Select)

    def __init__(self, data: Any, viewer: Member, wanted: str) -> None:
        super().__init__(data, initial={"adoption": wanted})
        self.offers = {f"{a.task.study.key}-{a.number}": a for a in lendable_to(viewer)}
        unknown = viewer.study.variables.filter(
            scale=Variable.Scale.TASK, known=None, adoptions=None
        )
        self.tasks = {str(task.number): task for task in unknown}
        offered = {
            key: explained(
                f"{each.task.code}: {each.task.text}",
                f"Median {figure(each.summary.p50)}, error factor "
                f"{figure(each.summary.error_factor)}, in “{each.task.study.title}”",
            )
            for key, each in self.offers.items()
        }
        set_choices(self, "adoption", offered)
        own = {key: f"{task.code}: {task.text[:80]}" for key, task in self.tasks.items()}
        set_choices(self, "task", {"new": "A new task, with the same wording", **own})
