"""The pages that upload a model's runs, and that choose the pool which they must match."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from django import forms
from django.http import HttpResponse

from elicit.errors import Refused
from elicit.evidence.inversion.gathering import input_of, pooled_quantiles, pools_for, queries_of
from elicit.evidence.worksheet import Editor
from elicit.exchange.formats.runs import LARGEST_RUNS_FILE, ModelRuns, RunColumns
from elicit.studies.access import changing
from elicit.studies.data_tables import store_table
from elicit.text.display import count
from elicit.text.sources import Source
from elicit.web.forms import set_choices
from elicit.web.uploads import Outcome, Upload
from scoring.methods import inversion
from scoring.models import Analysis


class PoolEditor(Editor):
    heading = "Choose the pooled quantiles"

    pool = forms.TypedChoiceField(
        label="Pooled quantiles to match",
        coerce=int,
        help_text="A finished analysis of the classical model.",
    )

    def prepare(self) -> None:
        self.pools = {each.number: each for each in pools_for(self.sheet.viewer)}
        labels = {
            str(number): f"Analysis {number}: {each.exercise.title}. {each.description}"
            for number, each in self.pools.items()
        }
        set_choices(self, "pool", labels)
        self.initial["pool"] = self.sheet.content.pool or next(iter(self.pools), None)

    @property
    def chosen(self) -> Analysis:
        return self.pools[self.cleaned_data["pool"]]

    def apply(self) -> None:
        model = replace(self.sheet.content, pool=self.chosen.number)
        if model.table:
            input_of(model, self.sheet.study)
        self.store(model, f"Took the quantiles of analysis {model.pool}")


class RunsEditor(PoolEditor):
    heading = "Upload the model's runs"
    page = "evidence/inversion/upload.html"

    def prepare(self) -> None:
        super().prepare()
        self.upload = Upload(self.request, self._headings, largest=LARGEST_RUNS_FILE)

    def respond(self) -> HttpResponse | None:
        response = self.upload.respond(self._store, lambda: self._outcome, is_slow=True)
        if response:
            del self.upload  # Or a million cells would wait for the garbage collector.
        return response

    @cached_property
    def subjects(self) -> dict[str, str]:
        """Of the pool's queries, by code."""
        return {code: subject for subject, (code, _) in pooled_quantiles(self.chosen).items()}

    def _headings(self, sources: Sequence[Source]) -> RunColumns:
        return RunColumns(list(self.subjects)).suited_to(sources[0])

    @cached_property
    def _runs(self) -> ModelRuns:
        if not self.subjects:
            raise Refused(f"Analysis {self.chosen.number} pools no queries. Choose another.")
        source, columns = self.upload.source, RunColumns(list(self.subjects))
        # The preview's table, so that a large file is read once. Without one, this says why.
        table = self.upload.grid or source.table(columns.is_header)
        return columns.read(table, source.name)

    @cached_property
    def _outcome(self) -> Outcome:
        runs, size = self._runs, self._runs.values.shape[1]
        queries = queries_of(self.chosen, [(code, self.subjects[code]) for code in runs.queries])
        columns = dict(zip(runs.names, runs.values, strict=True))
        empty = inversion.empty_cells(inversion.Runs(queries, columns))
        told = (
            f"{size:,} run{'s' * (size > 1)} of {count(len(queries), 'query', 'queries')} "
            f"and {count(len(columns) - len(queries), 'target')}"
        )
        return Outcome(told, [*empty, *runs.notes], self.sheet.exercise.page)

    def _store(self) -> Outcome:
        runs, outcome = self._runs, self._outcome
        with changing(self.sheet.viewer):
            table = store_table(self.sheet.viewer, runs.values)
            model = replace(self.sheet.content, pool=self.chosen.number)
            self.store(
                model.with_runs(runs, table, self.subjects),
                f"Imported {outcome.summary} from {self.upload.source.name}",
            )
        return outcome
