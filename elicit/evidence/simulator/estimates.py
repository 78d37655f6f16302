"""The page that adds judgment: a result of this study, a rating of difficulty, or a number."""

from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages

from elicit.evidence.simulator.content import Trials
from elicit.evidence.simulator.counts import tidied
from elicit.evidence.worksheet import Editor
from elicit.exchange.formats.counts import USUAL_ERROR_FACTOR, place_of
from elicit.register.forms import error_factor_of, rounded
from elicit.register.reading import Entry, Register, Result
from elicit.text.display import given
from elicit.text.reading import name_key
from elicit.web.forms import ErrorFactorField, HepField
from elicit.web.http import whole_numbers
from scoring.methods import bayes

CONFIDENCE = "Your confidence in the estimate: 3 is moderate, 5 usual and 7 low."


def proposed(entry: Entry, result: Result) -> dict[str, Any]:
    """For the analyst to confirm."""
    return {
        "task": entry.task.code,
        "estimate": rounded(result.finding.value),
        "error_factor": rounded(error_factor_of(result.finding)) or USUAL_ERROR_FACTOR,
        "source": result.source,
    }


def is_judgment(result: Result) -> bool:
    """A result that already holds counts would count them twice."""
    return bool(result.finding.value) and not result.analysis.exercise.is_sheet


class EstimateEditor(Editor):
    heading = "Estimate"
    lead = "One estimate for a task and context, already pooled over the experts."
    page = "evidence/simulator/estimate.html"

    task = forms.CharField(
        widget=forms.TextInput({"list": "known-task", "autocomplete": "off"}),
        help_text="As in the counts, if it has any.",
    )
    context = forms.CharField(
        required=False, widget=forms.TextInput({"list": "known-context", "autocomplete": "off"})
    )
    estimate = HepField(required=False)
    difficulty = forms.ChoiceField(
        label="Or a rating of difficulty",
        required=False,
        choices=[
            ("", "None"),
            *((name, f"{name}: {given(hep)}") for name, hep in bayes.DIFFICULTIES.items()),
        ],
    )
    error_factor = ErrorFactorField(initial=USUAL_ERROR_FACTOR, help_text=CONFIDENCE)
    source = forms.CharField(required=False, help_text="Who judged it, and how.")
    at_plant = forms.BooleanField(label="It is the plant's own, for Stage II", required=False)

    def prepare(self) -> None:
        content: Trials = self.sheet.content
        rows = whole_numbers(self.query.getlist("row"))
        self.row = next((row for row in rows if row < len(content.judgments)), None)
        entries = Register(self.sheet.viewer).entries if self.row is None else []
        self.offers = [(e, result) for e in entries for result in e.results if is_judgment(result)]
        start = {} if self.row is None else vars(content.judgments[self.row])
        for entry, result in self.offers:
            if result.key == self.query.get("result"):
                own = (r for r in content.records if name_key(r.task) == name_key(entry.task.code))
                counted = next(({"context": r.context, "at_plant": r.at_plant} for r in own), {})
                start = proposed(entry, result) | counted
        self.initial = {**self.initial, **start}

    def known(self) -> dict[str, list[str]]:
        records = self.sheet.content.records
        return {
            name: sorted({getattr(each, name) for each in records} - {""})
            for name in ("task", "context")
        }

    def clean(self) -> None:
        data = self.cleaned_data
        if "remove" in self.data:
            self.errors.clear()
        elif not self.errors and bool(data["estimate"]) == bool(data["difficulty"]):
            self.add_error("estimate", "Give either an estimate or a rating of difficulty.")

    def apply(self) -> None:
        data, judgments = self.cleaned_data, list(self.sheet.content.judgments)
        if "remove" in self.data:
            kept = tuple(each for place, each in enumerate(judgments) if place != self.row)
            self.store(replace(self.sheet.content, judgments=kept))
            return
        rated = f" (rated {data['difficulty'].lower()})" * bool(data["difficulty"])
        judgment = bayes.Judgment(
            data["task"],
            data["context"],
            estimate=data["estimate"] or bayes.DIFFICULTIES[data["difficulty"]],
            error_factor=data["error_factor"],
            source=(data["source"] + rated).strip(),
            at_plant=data["at_plant"],
        )
        place = len(judgments) if self.row is None else self.row
        judgments[place : place + 1] = [judgment]
        self.store(content := tidied(replace(self.sheet.content, judgments=tuple(judgments))))
        if content.records and place_of(content.judgments[place]) not in map(
            place_of, content.records
        ):
            messages.warning(
                self.request,
                "No counts have this estimate's task, context and “plant's own” mark, so it "
                "stands as a row by itself.",
            )
