"""What a sheet of simulator evidence holds, and what an analysis takes from it."""

from dataclasses import dataclass, replace

from elicit.evidence.worksheet import Content, source_cell
from elicit.studies.models import Study
from elicit.text.display import given
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods import bayes

MOST_RECORDS, MOST_DIMENSIONS = 5000, 12
# Table 3.5's five dimensions, in our words, each with its two behaviours.
USUAL_DIMENSIONS = {
    "Progress through procedures": ("Sequential", "Adaptive"),
    "Flexibility": ("Close to procedures", "Beyond procedures"),
    "Role awareness": ("Adhering", "Diverging"),
    "Prioritisation": ("Fast adaptation", "Slow adaptation"),
    "Decision making": ("Collective", "Non-inclusive"),
}


@dataclass(frozen=True, kw_only=True)
class Trials(Content):
    records: tuple[bayes.Record, ...] = ()
    judgments: tuple[bayes.Judgment, ...] = ()
    dimensions: tuple[str, ...] = ()

    def design(self) -> "Trials":
        return replace(self, source="", records=(), judgments=())

    @property
    def evidence(self) -> bayes.Evidence:
        return bayes.Evidence(self.records, self.judgments)

    @property
    def has_plant(self) -> bool:
        return any(r.at_plant for r in self.records) or any(j.at_plant for j in self.judgments)


@dataclass(frozen=True)
class SimulatorInput:
    """`tasks` holds the subject of each name in the evidence that is the code of a task."""

    evidence: bayes.Evidence
    target: str
    tasks: dict[str, str]


def records_table(content: Trials) -> Table:
    columns = [
        *map(Column, ("Task", "Context", "Crew")),
        Column("Failures", numeric=True),
        Column("Trials", numeric=True),
        *map(Column, content.dimensions),
    ]
    lines = [
        Line(
            [
                Cell(each.task, note="The plant's own" * each.at_plant),
                *(Cell(each.context), Cell(each.crew), Cell(each.failures), Cell(each.trials)),
                *(Cell(dict(each.tags).get(name, "")) for name in content.dimensions),
            ]
        )
        for each in content.records
    ]
    return Table("Counts", columns, lines)


def judgments_table(content: Trials, study: Study, edit_url: str = "") -> Table:
    numbers = (Column("Estimate", numeric=True), Column("Error factor", numeric=True))
    lines = [
        Line(
            [
                Cell(
                    each.task,
                    note="The plant's own" * each.at_plant,
                    link=edit_url and f"{edit_url}?row={place}",
                ),
                Cell(each.context),
                Cell(each.estimate, given(each.estimate)),
                Cell(each.error_factor, given(each.error_factor)),
                source_cell(study, each.source),
            ]
        )
        for place, each in enumerate(content.judgments)
    ]
    return Table(
        "Estimates", [Column("Task"), Column("Context"), *numbers, Column("Source")], lines
    )
