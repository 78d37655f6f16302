"""The pages that enter, import and tag simulator counts."""

from dataclasses import replace
from typing import Any

from django import forms
from django.core.paginator import Paginator

from elicit.errors import Refused
from elicit.evidence.simulator.content import (
    MOST_DIMENSIONS,
    MOST_RECORDS,
    USUAL_DIMENSIONS,
    Trials,
)
from elicit.evidence.worksheet import Editor, tasks_of
from elicit.exchange.formats.counts import COLUMNS, place_of
from elicit.text.display import count
from elicit.text.reading import heading, name_key
from elicit.web.forms import CountField, TextField
from scoring.methods import bayes

ROWS_PER_PAGE, SPARE_ROWS = 100, 6
_WORDS = ("task", "context", "crew")


class RowForm(forms.Form):
    """Emptying a stored row's counts removes it."""

    task = forms.CharField(required=False)
    context = forms.CharField(required=False)
    crew = forms.CharField(required=False)
    failures = CountField(required=False)
    trials = CountField(required=False)
    at_plant = forms.BooleanField(label="The plant's own", required=False)

    def __init__(
        self, data: Any, number: int, record: bayes.Record | None, dimensions: tuple[str, ...]
    ) -> None:
        self.tags = {f"tag{place}": name for place, name in enumerate(dimensions)}
        tagged = dict(record.tags) if record else {}
        initial = {
            **(vars(record) if record else {}),
            **{k: tagged.get(name) for k, name in self.tags.items()},
        }
        super().__init__(data, prefix=f"row{number}", initial=initial)
        for key, name in self.tags.items():
            self.fields[key] = forms.CharField(label=name, required=False)
        for key, field in self.fields.items():
            field.widget.attrs["aria-label"] = f"{self[key].label}, row {number}"
            if key in (*_WORDS, *self.tags):
                field.widget.attrs |= {"list": f"known-{key}", "autocomplete": "off"}

    def clean(self) -> None:
        data = self.cleaned_data
        is_blank = data.get("failures") is None and data.get("trials") is None
        if self.errors or (is_blank and ("trials" in self.initial or not self.has_changed())):
            return
        for name in ("task", "failures", "trials"):
            if data[name] in (None, ""):
                self.add_error(name, "Fill this in.")
        if not self.errors and data["failures"] > data["trials"]:
            self.add_error("failures", "More failures than trials.")
        elif data.get("trials") == 0:
            self.add_error("trials", "At least 1.")


class CountsEditor(Editor):
    heading = "Counts"
    page = "evidence/simulator/counts.html"

    note = forms.CharField(label="Reason for the change", required=False, max_length=300)

    def prepare(self) -> None:
        content: Trials = self.sheet.content
        self.shown = Paginator(content.records, ROWS_PER_PAGE).get_page(self.query.get("page"))
        self.first = max(self.shown.start_index(), 1)
        records = enumerate([*self.shown, *[None] * SPARE_ROWS], self.first)
        data = self.data if self.is_bound else None
        self.rows = [
            RowForm(data, number, record, content.dimensions) for number, record in records
        ]

    def known(self) -> dict[str, list[str]]:
        """What each column of words offers as one types."""
        content: Trials = self.sheet.content
        found = {name: [getattr(each, name) for each in content.records] for name in _WORDS}
        found["task"] += [each.task for each in content.judgments]
        found["task"] += [task.code for task in tasks_of(self.sheet.study).values()]
        for key, name in self.rows[0].tags.items():
            tagged = (dict(each.tags).get(name, "") for each in content.records)
            found[key] = [*USUAL_DIMENSIONS.get(name, ()), *tagged]
        return {key: list(dict.fromkeys(filter(None, words))) for key, words in found.items()}

    def clean(self) -> None:
        if wrong := [row for row in self.rows if not row.is_valid()]:
            self.add_error(
                None, f"Nothing is saved yet. Mend the marked cells in {count(len(wrong), 'row')}."
            )

    def apply(self) -> str | None:
        typed = [
            bayes.Record(
                *(data[name] for name in _WORDS),
                failures=data["failures"],
                trials=data["trials"],
                tags=tuple((name, data[key]) for key, name in row.tags.items() if data[key]),
                at_plant=data["at_plant"],
            )
            for row in self.rows
            if (data := row.cleaned_data)["trials"] is not None
        ]
        records = list(self.sheet.content.records)
        records[self.first - 1 : self.first - 1 + len(self.shown)] = typed
        self.store(
            tidied(replace(self.sheet.content, records=tuple(records))), self.cleaned_data["note"]
        )
        return (
            f"{self.sheet.url('counts')}?page={self.shown.number}" if "more" in self.data else None
        )


class DimensionsEditor(Editor):
    heading = "Dimensions of behaviour"
    lead = (
        "Tag every crew's performance, successes too, in neutral words. Crews with the same tags "
        "form one pattern."
    )

    dimensions = TextField(
        label="Dimensions, one per line",
        rows=6,
        required=False,
        help_text=(
            "Each becomes a column of the counts. Renaming one keeps its tags; removing it "
            "removes them. The five "
            "offered at first are Greco's."
        ),
    )

    def prepare(self) -> None:
        self.initial["dimensions"] = "\n".join(self.sheet.content.dimensions or USUAL_DIMENSIONS)

    def apply(self) -> str:
        lines = filter(None, map(str.strip, self.cleaned_data["dimensions"].split("\n")))
        names = tuple({heading(line): line for line in lines}.values())
        if taken := [name for name in names if heading(name) in COLUMNS]:
            raise Refused(f"“{taken[0]}” is the name of another column. Call it something else.")
        before = self.sheet.content.dimensions
        now = {name: name for name in names}
        if len(names) == len(before):  # A new name in an old one's place renames it.
            now |= {
                old: new
                for old, new in zip(before, names, strict=True)
                if old not in names and new not in before
            }
        records = tuple(
            replace(each, tags=tuple((now[name], word) for name, word in each.tags if name in now))
            for each in self.sheet.content.records
        )
        self.store(tidied(replace(self.sheet.content, records=records, dimensions=names)))
        return self.sheet.url("counts")


def tidied(content: Trials) -> Trials:
    """Within the limits, and with one spelling for each word, so that none splits a group."""
    if len(content.records) > MOST_RECORDS or len(content.dimensions) > MOST_DIMENSIONS:
        raise Refused(f"A sheet takes up to {MOST_RECORDS} rows and {MOST_DIMENSIONS} dimensions.")
    spellings: dict[tuple[str, str], str] = {}

    def spelt(column: str, word: str) -> str:
        return spellings.setdefault((column, name_key(word)), word)

    records = tuple(
        replace(
            each,
            task=spelt("task", each.task),
            context=spelt("context", each.context),
            tags=tuple((name, spelt(name, word)) for name, word in each.tags),
        )
        for each in content.records
    )
    judgments: dict[tuple[str, str, bool], bayes.Judgment] = {}
    for given in content.judgments:
        each = replace(
            given, task=spelt("task", given.task), context=spelt("context", given.context)
        )
        if judgments.setdefault(place_of(each), each) is not each:
            raise Refused(
                f"{'The plant' if each.at_plant else each.task} already has an estimate. Change "
                "that "
                "one: two would count as independent."
            )
    return replace(content, records=records, judgments=tuple(judgments.values()))
