"""The facilitator's forms: the design, a switch, and the settings of an analysis."""

from dataclasses import replace
from typing import Any

from django import forms

from elicit.dependence.design import (
    Design,
    Switch,
    codes_in,
    pooled_queries,
    queries_in,
    shared_factors,
)
from elicit.results.dashboard import SettingsForm
from elicit.studies.models import Study
from elicit.text.display import listing
from elicit.web.forms import TextField, explained, set_choices
from scoring.methods.dependence import FEWEST_ROWS, LARGEST_SEED, MOST_ROWS, Settings
from scoring.models import Analysis

MOST_SUGGESTED, MOST_STATES, LONGEST_STATE = 40, 8, 80


class RevisionForm(forms.Form):
    seen = forms.IntegerField(widget=forms.HiddenInput)


class DesignForm(RevisionForm):
    source = forms.ChoiceField(
        label="Result to build on",
        help_text="It gives the experts' medians and weights, and the pooled distributions.",
    )
    pairs = forms.MultipleChoiceField(
        label="Pairs to ask about",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Pairs are suggested where two queries leave the same factor open.",
    )
    x = forms.ChoiceField(label="Another pair: ask about", required=False)
    y = forms.ChoiceField(label="when this one is high", required=False)

    def __init__(self, data: Any, design: Design, sources: list[Analysis], seen: int) -> None:
        marked = [" ".join(pair) for pair in design.pairs]
        super().__init__(data, initial={"source": design.source, "pairs": marked, "seen": seen})
        self.design, self.sources = design, {str(each.number): each for each in sources}
        titles = {
            number: f"Analysis {number}: {each.exercise.title}. {each.description}"
            for number, each in self.sources.items()
        }
        set_choices(self, "source", titles)
        source = self.sources[str(design.source)]
        switched = {subject for switch in design.switches for subject in switch.variables}
        asked = {s: each for s, each in pooled_queries(source).items() if s not in switched}
        # A factor may have been noted since the marginals were asked.
        now = queries_in(source.study)
        shared = shared_factors({s: now.get(s, each).left_open for s, each in asked.items()})
        suggested = [pair for pair in shared if pair[::-1] not in design.pairs][:MOST_SUGGESTED]
        self.offered = {" ".join(pair): pair for pair in (*design.pairs, *suggested)}
        labels = {}
        for key, (x, y) in self.offered.items():
            factors = shared.get((x, y)) or shared.get((y, x))
            why = f"Both leave open: {listing(factors)}" if factors else ""
            labels[key] = explained(f"{design.codes[x]} with {design.codes[y]}", why)
        set_choices(self, "pairs", labels)
        variables = {s: f"{each.code}: {each.text[:90]}" for s, each in asked.items()}
        for name in ("x", "y"):
            set_choices(self, name, {"": "Choose a query", **variables})

    def clean(self) -> None:
        x, y = self.cleaned_data.get("x"), self.cleaned_data.get("y")
        if (x or y) and (x == y or not (x and y)):
            self.add_error("y" if x else "x", "A pair takes two different queries.")

    def changed(self) -> Design:
        data = self.cleaned_data
        source = self.sources[data["source"]]
        pairs = [pair for key, pair in self.offered.items() if key in data["pairs"]]
        if data["x"] and {data["x"], data["y"]} not in map(set, pairs):
            pairs.append((data["x"], data["y"]))
        return replace(
            self.design, source=source.number, codes=codes_in(source), pairs=tuple(pairs)
        )


class SwitchForm(RevisionForm):
    name = forms.CharField(max_length=40, help_text="It heads the switch's column in the sample.")
    question = forms.CharField(
        max_length=500, help_text="Such as: Does the standby pump start on demand?"
    )
    states = TextField(
        label="States, one per line",
        help_text="Exactly one must hold. Write each so that it reads alone: The pump starts.",
    )
    variables = forms.MultipleChoiceField(
        label="Queries that it sets",
        widget=forms.CheckboxSelectMultiple,
        help_text="Each is asked once for every state. A query that is in a pair is not offered.",
        error_messages={"required": "Tick at least one."},
    )

    def __init__(self, data: Any, design: Design, study: Study, number: int, seen: int) -> None:
        self.design = design
        self.switch = next((each for each in design.switches if each.number == number), None)
        typed = (
            {**vars(self.switch), "states": "\n".join(self.switch.states)} if self.switch else {}
        )
        super().__init__(data, initial={**typed, "seen": seen})
        self.others = tuple(each for each in design.switches if each != self.switch)
        used = (*design.pairs, *(each.variables for each in self.others))
        taken = {subject for subjects in used for subject in subjects}
        free = {s: each for s, each in queries_in(study).items() if s not in taken}
        set_choices(self, "variables", {s: f"{v.code}: {v.text[:90]}" for s, v in free.items()})

    def clean_states(self) -> tuple[str, ...]:
        states = tuple(filter(None, map(str.strip, self.cleaned_data["states"].split("\n"))))
        if not 2 <= len(states) <= MOST_STATES:
            raise forms.ValidationError(f"List 2 to {MOST_STATES} states.")
        if len({state.casefold() for state in states}) < len(states):
            raise forms.ValidationError("A state is listed twice.")
        if max(map(len, states)) > LONGEST_STATE:
            raise forms.ValidationError(f"Keep each state within {LONGEST_STATE} characters.")
        return states

    def changed(self, spare_number: int) -> Design:
        data = self.cleaned_data
        switch = Switch(
            number=self.switch.number if self.switch else spare_number,
            name=data["name"],
            question=data["question"],
            states=data["states"],
            variables=tuple(dict.fromkeys(data["variables"])),
        )
        switches = sorted((*self.others, switch), key=lambda each: each.number)
        return replace(self.design, switches=tuple(switches))


class DependenceSettingsForm(SettingsForm):
    body_template = "dependence/settings.html"
    verb = "Pool"

    copula = forms.ChoiceField(
        widget=forms.RadioSelect,
        help_text="The rule that turns an answer into a whole joint distribution.",
        choices=[
            (
                "minimum_information",
                explained("Minimum information", "Adds least to what was said. EUR 18820 uses it."),
            ),
            (
                "gaussian",
                explained("Gaussian", "Familiar from other tools. It ties the extremes closer."),
            ),
        ],
    )
    weights = forms.ChoiceField(
        widget=forms.RadioSelect,
        help_text="They weigh the answers on dependence. The pooled marginals stay as they are.",
        choices=[
            (
                "classical",
                explained(
                    "As in the classical result", "Global weights stand in for item weights."
                ),
            ),
            ("equal", explained("Equal", "No seed tests how well an expert judges dependence.")),
        ],
    )
    size = forms.IntegerField(
        label="Rows in the sample", min_value=FEWEST_ROWS, max_value=MOST_ROWS
    )
    seed = forms.IntegerField(
        label="Random seed",
        min_value=0,
        max_value=LARGEST_SEED,
        help_text="The same seed gives the same rows.",
    )

    def prepare(self, start_from: Settings | None) -> None:
        self.initial = {**self.initial, **vars(start_from or Settings())}

    def settings(self) -> Settings:
        return Settings(**{name: self.cleaned_data[name] for name in vars(Settings())})
