"""Rounds of four-step intervals as read from a file."""

from dataclasses import dataclass

from elicit.text.display import count, editable
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods.four_step import Answer, Item

# By expert, then by variable.
IntervalRound = dict[str, dict[str, Answer]]


@dataclass(frozen=True, kw_only=True)
class IntervalFile:
    """A variable that nobody gave an interval for is kept, and asked in no round."""

    name: str
    items: tuple[Item, ...]
    questions: dict[str, str]
    experts: tuple[str, ...]
    rounds: tuple[IntervalRound, ...]
    notices: tuple[str, ...]

    @property
    def summary(self) -> str:
        experts, variables = count(len(self.experts), "expert"), count(len(self.items), "variable")
        return f"{experts} and {variables}, in {count(len(self.rounds), 'round')}"

    def answers_to(self, item: Item) -> list[Answer]:
        return [own[item.id] for round in self.rounds for own in round.values() if item.id in own]

    def preview(self) -> Table:
        lines = []
        for item in self.items:
            answers, question, first = self.answers_to(item), self.questions[item.id], Cell(None)
            for each in answers[:1]:
                values = " · ".join(map(editable, (each.lowest, each.best, each.highest)))
                first = Cell(values, note=f"lowest · best · highest, at {each.confidence:g}%")
            name = Cell(item.id, note=question[:120] * (question != item.id))
            lines.append(Line([name, Cell(len(answers)), first]))
        columns = [Column("Variable"), Column("Intervals", True), Column("First answer", True)]
        return Table("Variables", columns, lines)
