from collections.abc import Iterator
from dataclasses import replace

from django import forms

from elicit.judgments.methods.quantiles import gather_panel
from elicit.results.classical.reading import ACCURACIES
from elicit.results.dashboard import SettingsForm
from elicit.results.planning import PlanForm
from elicit.studies.access import labels
from elicit.studies.models import Variable
from elicit.web.forms import NumberField, explained, set_choices
from scoring.methods.classical import Settings

WEIGHTS = {
    "global": explained(
        "Global", "One weight per expert: calibration times information on the seeds."
    ),
    "item": explained(
        "Item", "Like global, but an expert counts for more where their answer is tighter."
    ),
    "equal": explained("Equal", "Everybody counts the same. Needs no seeds."),
    "user": explained("Your own", "You give each expert a weight when you score."),
}


class ClassicalPlanForm(PlanForm):
    """The settings that need no answers."""

    weights = forms.ChoiceField(widget=forms.RadioSelect, choices=WEIGHTS)
    alpha = NumberField(
        label="Cutoff",
        required=False,
        probability=True,
        help_text=(
            "Experts whose calibration is below it get no weight. Leave it empty to optimise it; "
            "0 keeps everybody."
        ),
    )
    power = NumberField(help_text="Below 1, calibration is judged as if there were fewer seeds.")
    overshoot = NumberField(
        help_text="How far each range reaches past the extreme answers; 0.1 is 10%."
    )
    accuracy = forms.ChoiceField(
        label="Test of accuracy",
        choices=ACCURACIES,
        required=False,
        help_text=(
            "Its p-value serves as calibration. Chi-square is the classical one, and alone uses "
            "the power."
        ),
    )
    shape = forms.ChoiceField(
        label="Between quantiles",
        required=False,
        choices={"linear": "Linear", "metalog": "Metalog"},
        help_text="A metalog is smooth. An answer too skewed for one stays linear.",
    )

    def clean(self) -> None:
        data = self.cleaned_data
        if not 0 <= (data.get("alpha") or 0) <= 1:
            self.add_error("alpha", "A cutoff lies from 0 to 1.")
        if not 0 < data.get("power", 1) <= 1:
            self.add_error("power", "The power must be above 0 and at most 1.")
        if data.get("overshoot", 1) <= 0:
            self.add_error("overshoot", "The overshoot must be above 0.")

    def settings(self) -> Settings:
        data = self.cleaned_data
        return Settings(
            weights=data["weights"],
            alpha=data["alpha"] if data["weights"] in ("global", "item") else None,
            power=data["power"],
            overshoot=data["overshoot"],
            accuracy=data["accuracy"] or "chi_square",
            shape=data["shape"] or "linear",
        )


class ClassicalSettingsForm(ClassicalPlanForm, SettingsForm):
    body_template = "results/classical/settings.html"

    group = forms.ChoiceField(label="Limit to a group", required=False)

    def prepare(self, start_from: Settings | None) -> None:
        self.panel = gather_panel(self.standing)
        self.seeds = sum(item.realization is not None for item in self.panel.items)
        variables = (asking.question.variable for asking in self.standing.askings)
        planned = sum(each is not None and each.role == Variable.Role.SEED for each in variables)
        self.seeds_without_value = planned - self.seeds
        start = start_from or Settings(weights="global" if self.seeds else "equal")
        self.initial = {**self.initial, **vars(start)}

        self.groups = sorted({name for expert in self.panel.experts for name in expert.groups})
        set_choices(self, "group", {"": "The whole panel", **{g: f"{g} only" for g in self.groups}})
        names = labels(self.viewer)
        self.labels = {str(m.number): names[m.key] for m in self.viewer.study.members.experts()}
        for expert in self.panel.experts:
            label = self.labels[expert.id]
            self.fields[f"exclude-{expert.id}"] = forms.BooleanField(
                required=False, initial=expert.id in start.excluded
            )
            self.fields[f"weight-{expert.id}"] = NumberField(
                required=False, initial=start.user_weights.get(expert.id, 1.0)
            )
            self.fields[f"exclude-{expert.id}"].widget.attrs["aria-label"] = f"Exclude {label}"
            self.fields[f"weight-{expert.id}"].widget.attrs["aria-label"] = f"Weight of {label}"

    def experts(self) -> Iterator[tuple[str, int, forms.BoundField, forms.BoundField]]:
        for expert in self.panel.experts:
            answered = sum(answer is not None and None not in answer for answer in expert.answers)
            fields = self[f"exclude-{expert.id}"], self[f"weight-{expert.id}"]
            yield self.labels[expert.id], answered, *fields

    def clean(self) -> None:
        data = self.cleaned_data
        super().clean()
        if data.get("weights") in ("global", "item") and not self.seeds:
            self.add_error(
                "weights",
                "These weights need seeds with values. Enter them, or choose equal weights.",
            )
        for expert in self.panel.experts:
            if data.get("weights") == "user" and (data.get(f"weight-{expert.id}") or 0) < 0:
                self.add_error(f"weight-{expert.id}", "A weight is 0 or more.")
        if not self.errors:
            self._check_somebody_counts(self.settings())

    def settings(self) -> Settings:
        data = self.cleaned_data
        ids = [expert.id for expert in self.panel.experts]
        own = {name: data[f"weight-{name}"] or 0.0 for name in ids}
        return replace(
            super().settings(),
            user_weights=own if data["weights"] == "user" else {},
            excluded=tuple(name for name in ids if data[f"exclude-{name}"]),
            group=data["group"] or None,
        )

    def _check_somebody_counts(self, settings: Settings) -> None:
        included = [expert for expert in self.panel.experts if settings.includes(expert)]
        if not included:
            self.add_error(None, "No expert is left to score.")
        elif settings.weights == "user" and not any(settings.user_weights[e.id] for e in included):
            self.add_error(None, "At least one included expert needs a weight above 0.")
