"""The last step: the group sees the ranking, before any HEP, and accepts it."""

from collections.abc import Sequence
from dataclasses import dataclass

from elicit import stored
from elicit.charts.drawing import Drawing
from elicit.charts.stacks import stacked_bars
from elicit.judgments.answer_form import AnswerForm, Value
from elicit.judgments.methods.tasks import AboutTasks, Task
from elicit.studies.definition import Definition
from elicit.text.display import share
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods import slim


@dataclass(frozen=True, kw_only=True)
class Acceptance(AboutTasks):
    """Its session has no anchors."""

    session: slim.Session


@dataclass(frozen=True)
class Accepted:
    sli: dict[str, float]


class Ranking:
    """The tasks from the likeliest to succeed, with what each factor contributes."""

    def __init__(self, tasks: Sequence[Task], session: slim.Session, indices: slim.Indices) -> None:
        self.tasks, self.indices = tasks, indices
        self.order = sorted(range(len(tasks)), key=lambda task: -indices.sli[task])
        self.counted = {
            n: f.id for n, f in enumerate(session.factors) if f.id not in indices.excluded
        }

    def ranked(self) -> list[tuple[Task, str]]:
        return [(self.tasks[t], index_cell(self.indices.sli[t]).shown) for t in self.order]

    def chart(self) -> Drawing:
        rows = [
            (self.tasks[t].code, [self.indices.contributions[t][f] for f in self.counted])
            for t in self.order
        ]
        return stacked_bars("Success likelihood index", rows, list(self.counted.values()))

    def table(self) -> Table:
        indices = self.indices
        titles = (f"{name} ({share(indices.weights[f])})" for f, name in self.counted.items())
        lines = [
            Line(
                [
                    Cell(self.tasks[t].code, note=self.tasks[t].text),
                    *(index_cell(indices.contributions[t][f]) for f in self.counted),
                    index_cell(indices.sli[t]),
                ]
            )
            for t in self.order
        ]
        columns = [Column("Task"), *(Column(title, numeric=True) for title in (*titles, "Index"))]
        return Table("Each factor's contribution", columns, lines)


def index_cell(value: float | None) -> Cell:
    return Cell(value, "" if value is None else f"{value + 0.0:.3f}".replace("-", "−"))


class AcceptanceForm(AnswerForm):
    fields_template = "judgments/slim/indices.html"
    playback_template = ""
    agreement = "Accept the indices"

    def ranking(self) -> Ranking:
        assert isinstance(self.definition, Acceptance)
        session = self.definition.session
        return Ranking(self.definition.tasks, session, slim.indices(session))

    def value(self) -> Value:
        ranking = self.ranking()
        return stored.dump(
            Accepted({ranking.tasks[t].code: ranking.indices.sli[t] for t in ranking.order})
        )

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        return {}

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        ranked = sorted(stored.load(Accepted, value).sli.items(), key=lambda pair: -pair[1])
        return [(code, index_cell(sli).shown) for code, sli in ranked]
