"""Which tasks belong together: a card sort, or a relatedness rating for every pair."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django import forms

from elicit import stored
from elicit.judgments.answer_form import AnswerForm, Value
from elicit.judgments.methods.task_ratings import Rated, TaskRatingsForm
from elicit.judgments.methods.tasks import AboutTasks, Task, as_tasks, tasks_of
from elicit.judgments.models import Question
from elicit.judgments.protocols.machine import Options
from elicit.judgments.standing import Standing
from elicit.studies.definition import Definition
from elicit.studies.models import Member, Variable
from scoring.methods.sorting import Panel

METHOD_NAME = "sorting"


@dataclass(frozen=True, kw_only=True)
class Cards(AboutTasks):
    pass


@dataclass(frozen=True, kw_only=True)
class Relatedness(AboutTasks):
    """One task against those after it."""

    task: Task


@dataclass(frozen=True)
class Piles:
    """The tasks' subjects."""

    piles: tuple[tuple[str, ...], ...]


class CardSortForm(AnswerForm):
    fields_template = "judgments/sorting/cards.html"
    playback_template = ""

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.tasks = tasks_of(definition)
        self.choices = [
            ("", "Unsorted"),
            *((str(n), f"Pile {n}") for n in range(1, len(self.tasks) + 1)),
        ]
        for task in self.tasks:
            self.fields[task.subject] = forms.ChoiceField(
                label=task.code,
                choices=self.choices,
                error_messages={"required": "Put this on a pile too."},
            )

    def piles(self) -> list[tuple[str, str, list[tuple[Task, forms.BoundField]]]]:
        """Each pile's key and title, with its cards."""
        keys, entries = dict(self.choices), self.entries
        return [
            (
                key,
                title,
                [
                    (t, self[t.subject])
                    for t in self.tasks
                    if entries[t.subject] * (entries[t.subject] in keys) == key
                ],
            )
            for key, title in self.choices
        ]

    def value(self) -> Value:
        piles = defaultdict(list)
        for task in self.tasks:
            piles[int(self.cleaned_data[task.subject])].append(task.subject)
        return stored.dump(Piles(tuple(tuple(piles[number]) for number in sorted(piles))))

    @classmethod
    def questions(
        cls, variables: Sequence[Variable], options: Options, panel: Sequence[int]
    ) -> list[Question]:
        tasks = as_tasks(variables)
        if options.sort_by == "cards":
            cards = Cards(
                code="Card sort",
                text="Which tasks succeed or fail for the same reasons?",
                tasks=tasks,
            )
            return [Question(subject="cards", stored_definition=cards.dump())]
        asked = (
            Relatedness(
                code=task.code,
                text=f"How alike is each task to “{task.text}”?",
                conditions=task.context,
                task=task,
                tasks=tasks[n + 1 :],
            )
            for n, task in enumerate(tasks[:-1])
        )
        return [
            Question(subject=f"like-{each.task.subject}", stored_definition=each.dump())
            for each in asked
        ]

    @classmethod
    def obstacles(cls, variables: Sequence[Variable], options: Options) -> list[str]:
        return ["Sorting needs at least three tasks"] * (0 < len(variables) < 3)

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        return {
            task: str(n)
            for n, pile in enumerate(stored.load(Piles, value).piles, 1)
            for task in pile
        }

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        labels = {task.subject: task.label for task in tasks_of(definition)}
        piles = stored.load(Piles, value).piles
        return [
            (f"Pile {n}", "\n".join(labels[task] for task in pile))
            for n, pile in enumerate(piles, 1)
        ]


class RelatednessForm(TaskRatingsForm):
    fields_template = "judgments/sorting/relatedness.html"


def form_for(definition: Definition) -> type[AnswerForm]:
    return CardSortForm if isinstance(definition, Cards) else RelatednessForm


def sorted_tasks(standing: Standing) -> tuple[Task, ...]:
    first = standing.askings[0].question.definition
    return (first.task, *first.tasks) if isinstance(first, Relatedness) else tasks_of(first)


def gather_panel(standing: Standing) -> Panel:
    codes = {task.subject: task.code for task in sorted_tasks(standing)}
    sorts = []
    ratings: dict[Member, list[tuple[str, str, int]]] = defaultdict(list)
    for asking in standing.askings:
        asked = asking.question.definition
        for expert, value in asking.values().items():
            if isinstance(asked, Relatedness):
                rated = stored.load(Rated, value).by_task
                ratings[expert] += [
                    (asked.task.code, task.code, rated[task.subject]) for task in asked.tasks
                ]
            else:
                sorts.append(
                    tuple(
                        tuple(codes[task] for task in pile)
                        for pile in stored.load(Piles, value).piles
                    )
                )
    return Panel(tuple(codes.values()), tuple(sorts), tuple(map(tuple, ratings.values())))
