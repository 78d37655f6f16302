from collections.abc import Callable, Iterable

from elicit.errors import Refused
from elicit.evidence.about import AboutEditor, RestoreEditor
from elicit.evidence.repeated.content import Job, RepeatedInput
from elicit.evidence.repeated.editors import JobEditor, ValuesEditor, exercise_url
from elicit.evidence.repeated.gathering import actions_of, quantities
from elicit.evidence.worksheet import Worksheet, source_cell
from elicit.judgments.standing import Standing
from elicit.results.dashboard import made
from elicit.studies.models import Study
from elicit.text.display import given
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods import msf
from scoring.methods.distributions import Tabulated


class RepeatedSheet(Worksheet[Job]):
    content_type = Job
    template = "evidence/repeated/sheet.html"
    editors = {
        "job": JobEditor,
        "values": ValuesEditor,
        "about": AboutEditor,
        "restore": RestoreEditor,
    }

    @property
    def obstacle(self) -> str:
        try:
            actions_of(self.content, self.study)
        except Refused as refusal:
            return str(refusal)
        return ""

    @property
    def asking_url(self) -> str:
        """Of the exercise that asks its questions, or of the form for one."""
        wanted = [
            v for v in self.study.variables.all() if v.subject in self.content.variables.values()
        ]
        asking = (
            e
            for e in self.study.exercises.with_panel().reverse()
            if set(wanted) <= set(e.variables)
        )
        return next(
            (each.page for each in asking if not each.every_variable),
            exercise_url(self.exercise, wanted),
        )

    def table(self, name: str) -> Table:
        found = quantities(self.content, self.study).values()
        return made({"values": lambda: values_table(self.content, found, self.study)}, name)


def values_table(job: Job, values: Iterable[msf.Quantity], study: Study) -> Table:
    if job.mode == "sequences":
        lines = [Line([Cell(marks), Cell(times)]) for marks, times in job.sequences]
        return Table(
            "Sequences", [Column("Errors, in order"), Column("Occasions", numeric=True)], lines
        )
    by_name, codes = (
        {each.name: each for each in values},
        {v.subject: v.code for v in study.variables.all()},
    )
    lines = []
    for asked in job.asked:
        found, code = by_name.get(asked.name), codes.get(job.variables.get(asked.name, ""), "")
        if found and isinstance(found.value, Tabulated):
            cells = [
                *map(Cell, found.value.quantile([0.5, 0.05, 0.95]).tolist()),
                source_cell(study, found.source),
            ]
        else:
            value = job.numbers.get(asked.name)
            source = "Entered" if value is not None else "Not pooled yet" * bool(code)
            cells = [Cell(value, given(value)), Cell(None), Cell(None), Cell(source)]
        lines.append(Line([Cell(asked.question, note=code), *cells]))
    judged = bool(job.variables)
    columns = [
        Column("Quantity"),
        Column("Value or median" if judged else "Value", numeric=True),
        *(Column(f"{level}th percentile", numeric=True, on_page=judged) for level in (5, 95)),
        Column("Source", on_page=judged),
    ]
    return Table("Values", columns, lines)


def gather(standing: Standing) -> RepeatedInput:
    job = RepeatedSheet.read(standing)
    return RepeatedInput(actions_of(job, standing.exercise.study), job.target)


def calculate(
    given: RepeatedInput, settings: msf.Settings, progress: Callable[[float], None]
) -> msf.Result:
    return msf.analyse(given.actions, settings, progress)
