import secrets
from dataclasses import fields

from django import forms

from elicit.evidence.simulator.sheet import SimulatorSheet, gather
from elicit.results.dashboard import SettingsForm
from elicit.web.forms import (
    CountField,
    ErrorFactorField,
    HepField,
    NumberField,
    explained,
    set_choices,
)
from scoring.methods import InvalidInput, bayes

MODELS = {
    "stage1": (
        "Stage I",
        "Each task and context has its own HEP, from its counts and its estimate.",
    ),
    "stage2": (
        "Stage II",
        "Stage I as the prior, updated with the plant's own counts and estimate.",
    ),
    "variability": ("Lognormal variability", "Each row has its own HEP. Counts only."),
    "patterns": ("Crew patterns", "Crews with the same tags share a HEP. Counts only."),
    "lumped": ("Lumped", "One HEP for all rows. It hides variability, so use it to compare."),
}
FAMILIES = {
    "lognormal": "Lognormal",
    "logit_normal": "Logit-normal",
    "beta_mean": "Beta",
    "beta_mode": "Beta, by its mode",
}
_CHECKS = {
    "priors": ("Prior sensitivity", "Diffuse, as entered, and shifted tenfold each way."),
    "grouping": ("Grouping and family", "Each dimension dropped in turn, and the other families."),
    "experts": ("Expert sensitivity", "The estimates scaled, and trusted more or less."),
    "bias": ("Bias", "Are the estimates optimistic or pessimistic, given the counts?"),
    "requirement": (
        "Data requirement",
        "How many rows would bring the error factor to 5? Takes some minutes.",
    ),
}


class SimulatorSettingsForm(SettingsForm):
    body_template = "evidence/simulator/settings.html"
    verb = "Calculate"

    model = forms.ChoiceField(
        widget=forms.RadioSelect, choices=[(k, explained(*words)) for k, words in MODELS.items()]
    )
    low = HepField(label="Generic 5th percentile")
    high = HepField(label="Generic 95th percentile")
    dimensions = forms.MultipleChoiceField(
        label="Group by", required=False, widget=forms.CheckboxSelectMultiple
    )
    checks = forms.MultipleChoiceField(
        required=False,
        widget=forms.CheckboxSelectMultiple,
        choices=[(k, explained(*words)) for k, words in _CHECKS.items()],
    )
    true_median = HepField(label="Assumed median")
    true_error_factor = ErrorFactorField(label="Assumed error factor")
    trials_per_row = CountField()
    lumped_prior = forms.ChoiceField(
        label="Prior of the lumped model",
        choices=[
            ("jeffreys", "Jeffreys"),
            ("uniform", "Uniform"),
            ("constrained", "Constrained non-informative"),
        ],
    )
    family = forms.ChoiceField(
        required=False, choices=[("", "The model's usual"), *FAMILIES.items()]
    )
    location_prior = forms.ChoiceField(
        label="Prior of a lognormal's median",
        required=False,
        choices=[
            ("", "The model's usual"),
            ("bounds", "From the generic percentiles"),
            ("diffuse", "Diffuse"),
            ("jeffreys", "Jeffreys"),
            ("constrained", "Constrained non-informative"),
        ],
    )
    spread_limit = NumberField(
        label="Limit of the spread",
        required=False,
        help_text="Of sigma, or of a beta's concentration.",
    )
    lowest = HepField(
        label="Lowest HEP allowed", help_text="With no failures, the 5th percentile depends on it."
    )
    hand_off = forms.ChoiceField(
        label="Stage II starts from",
        choices=[
            ("mixture", "Stage I's own curve"),
            ("lognormal_p05_p95", "A lognormal through its percentiles"),
        ],
    )
    informative_spread = forms.BooleanField(
        label="Informative spread: error factors of 1.5 to 5 between rows", required=False
    )
    normalise_likelihood = forms.BooleanField(
        label="Normalise the likelihood",
        required=False,
        help_text="Untick only to reproduce Chapter 2 of Greco (2021).",
    )

    def prepare(self, start_from: bayes.Settings | None) -> None:
        self.evidence, content = gather(self.standing).evidence, SimulatorSheet.read(self.standing)
        is_tagged = any(each.tags for each in content.records) and not content.judgments
        start = start_from or bayes.Settings(
            model="stage2" if content.has_plant else "patterns" if is_tagged else "stage1",
            checks=("priors", "grouping", "experts", "bias"),
        )
        self.seed = start_from.seed if start_from else secrets.randbelow(10**6)
        set_choices(self, "dimensions", {name: name for name in content.dimensions})
        self.initial = {
            **self.initial,
            **vars(start),
            "low": start.bounds[0],
            "high": start.bounds[1],
            "dimensions": start.dimensions or content.dimensions,
        }

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("low", 0) >= data.get("high", 1):
            self.add_error("high", "It must be above the 5th percentile.")
        if not 1e-12 <= data.get("lowest", 1e-5) <= 0.01:
            self.add_error("lowest", "It lies from 10⁻¹² to 0.01.")
        if not self.errors:
            try:
                bayes.check_request(self.evidence, self.settings())
            except InvalidInput as problem:
                self.add_error(None, str(problem))

    def settings(self) -> bayes.Settings:
        data = self.cleaned_data
        typed = {each.name: data[each.name] for each in fields(bayes.Settings) if each.name in data}
        typed |= {
            "bounds": (data["low"], data["high"]),
            "family": data["family"] or None,
            "location_prior": data["location_prior"] or None,
            "dimensions": tuple(data["dimensions"]) if data["model"] == "patterns" else None,
            "checks": tuple(data["checks"]) * (data["model"] != "lumped"),
        }
        return bayes.Settings(**typed, seed=self.seed)
