"""Counts from pasted rows or from a file."""

from dataclasses import replace

from django import forms
from django.contrib import messages
from django.http import HttpResponse

from elicit.evidence.simulator.content import Trials
from elicit.evidence.simulator.counts import tidied
from elicit.evidence.worksheet import Editor
from elicit.exchange.formats.counts import read_trials, trial_columns
from elicit.text.display import count
from elicit.text.reading import heading
from elicit.text.sources import PASTED, Source
from elicit.web.forms import PasteField
from elicit.web.uploads import Outcome, Upload


class _Importing(Editor):
    replaces = forms.BooleanField(
        label="Replace the counts and estimates that are here now", required=False
    )

    def take(self, source: Source) -> Outcome:
        found, notes = read_trials(source, tags=True)
        content: Trials = self.sheet.content
        if self.cleaned_data["replaces"]:
            content = replace(content, records=(), judgments=(), dimensions=())
        if again := len(set(content.records) & set(found.records)):
            notes.append(
                f"{count(again, 'row')} matched one already here, and now counts twice. An "
                "earlier revision can be restored."
            )
        dimensions = {heading(each): each for each in content.dimensions}
        records = tuple(
            replace(
                each, tags=tuple((dimensions.setdefault(heading(k), k), v) for k, v in each.tags)
            )
            for each in found.records
        )
        merged = replace(
            content,
            records=content.records + records,
            judgments=content.judgments + found.judgments,
            dimensions=tuple(dimensions.values()),
        )
        told = (
            f"{count(len(records), 'row')} of counts and {count(len(found.judgments), 'estimate')}"
        )
        origin = f" from {source.name}" * (source.name != PASTED)
        self.store(tidied(merged), f"Imported {told}{origin}")
        return Outcome(told, notes, self.sheet.exercise.page)


class PasteEditor(_Importing):
    heading = "Paste counts"
    lead = "Nothing is added unless every row is sound."
    page = "evidence/simulator/paste.html"
    field_order = ["rows"]

    rows = PasteField(
        label="Rows, with their header", example="task\tcontext\tcrew\tfailures\ttrials"
    )

    def apply(self) -> None:
        done = self.take(Source.pasted(self.cleaned_data["rows"]))
        messages.success(self.request, " ".join([f"Imported {done.summary}.", *done.notes]))


class FileEditor(_Importing):
    heading = "Import counts"
    page = "evidence/simulator/import.html"

    def prepare(self) -> None:
        self.upload = Upload(self.request, lambda _: trial_columns(tags=True))

    def respond(self) -> HttpResponse | None:
        return self.upload.respond(lambda: self.take(self.upload.source))
