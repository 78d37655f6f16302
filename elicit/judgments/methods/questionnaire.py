"""What the members thought of a session. It is reported as counts alone."""

from collections.abc import Mapping
from dataclasses import dataclass

from django import forms

from elicit import stored
from elicit.judgments.answer_form import AnswerForm, Value
from elicit.judgments.models import Exercise, Question
from elicit.judgments.standing import history
from elicit.studies.definition import Definition
from elicit.text.display import share
from elicit.text.tables import Cell, Column, Line, Table
from scoring.methods import questionnaire as counting

SUBJECT = "questionnaire"
LEVELS = tuple(level.capitalize() for level in counting.LEVELS)
STATEMENTS = (
    "The results are meaningful.",
    "It is easy to trace which factors dominate a result.",
    "The results are useful for a risk assessment.",
    "The procedure was easy to use.",
    "My views were heard.",
)


@dataclass(frozen=True, kw_only=True)
class Questionnaire(Definition):
    statements: tuple[str, ...] = STATEMENTS


@dataclass(frozen=True)
class Opinions:
    """One of LEVELS for each statement."""

    levels: tuple[str, ...]


class QuestionnaireForm(AnswerForm):
    fields_template = "judgments/questionnaire/fields.html"
    playback_template = ""
    rationale_label = "Anything else"

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        for place, statement in enumerate(_statements(definition), 1):
            self.fields[f"statement{place}"] = forms.ChoiceField(
                label=statement,
                choices=[(level, level) for level in LEVELS],
                widget=forms.RadioSelect,
                error_messages={"required": "Choose one here too."},
            )

    def value(self) -> Value:
        return stored.dump(Opinions(tuple(self.cleaned_data[name] for name in self.fields)))

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        return {
            f"statement{n}": level for n, level in enumerate(stored.load(Opinions, value).levels, 1)
        }

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        return list(zip(_statements(definition), stored.load(Opinions, value).levels, strict=True))


@dataclass(frozen=True)
class Replies:
    """No table and no remarks while too few have answered to stay anonymous."""

    respondents: int
    table: Table | None = None
    remarks: tuple[str, ...] = ()


def questionnaire(exercise: Exercise) -> list[Question]:
    asked = Questionnaire(code="Questionnaire", text="How was the session?")
    return [Question(subject=SUBJECT, stored_definition=asked.dump())]


def is_unanswered(exercise: Exercise) -> bool:
    """Once counts are shown it is not asked again: the difference would give a member away."""
    found = replies(exercise)
    return not (found and found.table)


def replies(exercise: Exercise) -> Replies | None:
    last = exercise.last_closed_round
    askings = history(last, [SUBJECT]).get(SUBJECT) if last else None
    if not askings:
        return None
    given = [stored.load(Opinions, value).levels for value in askings[-1].values().values()]
    lines = []
    for index, statement in enumerate(_statements(askings[-1].question.definition)):
        counts = [sum(levels[index] == level for levels in given) for level in LEVELS]
        if not (summary := counting.summarise(counts)):
            return Replies(len(given))
        agreeing = summary.percent_agreeing / 100
        lines.append(Line([Cell(statement), *map(Cell, counts), Cell(agreeing, share(agreeing))]))
    columns = [
        Column("Statement"),
        *(Column(name, numeric=True) for name in (*LEVELS, "Share agreeing")),
    ]
    remarks = sorted(each.rationale for each in askings[-1].judgments.values() if each.rationale)
    return Replies(len(given), Table("The members' questionnaire", columns, lines), tuple(remarks))


def _statements(definition: Definition) -> tuple[str, ...]:
    assert isinstance(definition, Questionnaire)
    return definition.statements
