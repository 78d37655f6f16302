"""Ranking and rating: every task put in order, or into an ordered category."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from django import forms

from elicit import stored
from elicit.errors import Refused
from elicit.judgments.answer_form import ProfileForm, Value
from elicit.judgments.methods.scaling.base import WORDS, Comparing, ScalingForm, Sheet, comparing
from elicit.judgments.methods.tasks import Task
from elicit.studies.definition import Definition
from elicit.text.display import editable, listing
from scoring.methods.scaling import Expert, Grade, grades_from_ranks

# From the least likely. Most describe rare events, since most errors are rare.
CATEGORIES = (
    "Almost never",
    "Extremely rarely",
    "Very rarely",
    "Rarely",
    "Now and then",
    "Fairly often",
    "Often",
)


@dataclass(frozen=True, kw_only=True)
class Order(Comparing):
    pass


@dataclass(frozen=True, kw_only=True)
class Categories(Comparing):
    labels: tuple[str, ...] = CATEGORIES


@dataclass(frozen=True)
class Grades:
    """The higher, the likelier, the more uncertain or the more influential."""

    grades: tuple[Grade, ...]


def grades_in(value: Value) -> dict[str, float]:
    return {grade.task: grade.value for grade in stored.load(Grades, value).grades}


def places_in(value: Value) -> dict[str, float]:
    """From 1 for the most. Ties, which only a file can hold, share their mean place."""
    grades = grades_in(value)
    places = {
        code: sum(other > own for other in grades.values())
        + (sum(other == own for other in grades.values()) + 1) / 2
        for code, own in grades.items()
    }
    return dict(sorted(places.items(), key=lambda pair: pair[1]))


class GradesForm(ScalingForm):
    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.tasks = comparing(definition).tasks

    def rows(self) -> list[tuple[Task, forms.BoundField]]:
        return [(task, self[task.subject]) for task in self.tasks]

    @classmethod
    def for_expert(cls, definition: Definition, number: int) -> Definition:
        """Shuffled, since the order shown draws answers towards it."""
        asked = comparing(definition)
        return replace(asked, tasks=tuple(asked.shuffled(asked.tasks, number)))

    @classmethod
    def judgments(cls, definition: Definition, value: Value) -> dict[str, tuple[Any, ...]]:
        field = {"likelihood": "grades", "uncertainty": "doubt_grades"}.get(
            comparing(definition).about
        )
        return {field: stored.load(Grades, value).grades} if field else {}


class OrderForm(GradesForm, ProfileForm):
    fields_template = "judgments/scaling/order.html"
    pool_name = "mean place"

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.most, _, self.least = WORDS[comparing(definition).about]
        for task in self.tasks:
            self.fields[task.subject] = forms.FloatField(
                label=task.code,
                min_value=1,
                max_value=len(self.tasks),
                error_messages={"required": "It has no place yet. Confirm the order."},
            )

    def rows(self) -> list[tuple[Task, forms.BoundField]]:
        self.is_valid()
        return sorted(
            super().rows(), key=lambda row: self.cleaned_data.get(row[0].subject, len(self.tasks))
        )

    def value(self) -> Value:
        ranks = {task.code: self.cleaned_data[task.subject] for task in self.tasks}
        return stored.dump(Grades(grades_from_ranks(ranks, list(ranks))))

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        places = places_in(value)
        return {
            task.subject: editable(places.get(task.code)) for task in comparing(definition).tasks
        }

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        labels = {task.code: task.label for task in comparing(definition).tasks}
        return [(f"Place {place:g}", labels[code]) for code, place in places_in(value).items()]

    @classmethod
    def profile(cls, definition: Definition, value: Value) -> dict[str, float]:
        places = places_in(value)
        return {t.label: places[t.code] for t in comparing(definition).tasks if t.code in places}

    @classmethod
    def marks(cls, definition: Definition) -> dict[float, str]:
        last = len(comparing(definition).tasks)
        return {place: str(place) for place in (*range(1, last, 1 + last // 12), last)}

    @classmethod
    def legend(cls, definition: Definition) -> str:
        return f"Place 1 is the {WORDS[comparing(definition).about][0].lower()}."

    @classmethod
    def sheet(cls, definition: Definition) -> Sheet:
        asked = comparing(definition)
        return Sheet(
            f"Ranks by {asked.about}",
            "ranking",
            [{"task": task.code} for task in asked.tasks],
            f"Rank them all, from 1 for the {WORDS[asked.about][0].lower()} to {len(asked.tasks)}.",
        )

    @classmethod
    def from_sheet(cls, definition: Definition, answers: Expert) -> Value | None:
        if not answers.grades:
            return None
        ranks = {grade.task: -grade.value for grade in answers.grades}
        return stored.dump(Grades(grades_from_ranks(ranks, cls.names(definition)["task"])))


class CategoriesForm(GradesForm):
    fields_template = "judgments/scaling/categories.html"

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.labels = _labels(definition)
        for task in self.tasks:
            self.fields[task.subject] = forms.TypedChoiceField(
                label=task.code,
                coerce=int,
                choices=[(n, n) for n in range(1, len(self.labels) + 1)],
                required=False,
                widget=forms.RadioSelect,
            )

    def value(self) -> Value:
        return _dump(
            {t.code: float(given) for t in self.tasks if (given := self.cleaned_data[t.subject])}
        )

    def readings(self) -> dict[str, str]:
        self.is_valid()
        return {
            name: f"Fails {self.labels[n - 1].lower()}"
            for name, n in self.cleaned_data.items()
            if n
        }

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        grades = grades_in(value)
        return {
            task.subject: editable(grades.get(task.code)) for task in comparing(definition).tasks
        }

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        grades, labels = grades_in(value), _labels(definition)
        return [
            (t.label, labels[int(grades[t.code]) - 1] if t.code in grades else "Not rated")
            for t in comparing(definition).tasks
        ]

    @classmethod
    def sheet(cls, definition: Definition) -> Sheet:
        labels = _labels(definition)
        return Sheet(
            "Ratings",
            "rating",
            [{"task": task.code} for task in comparing(definition).tasks],
            f"Rate from 1, “{labels[0]}”, to {len(labels)}, “{labels[-1]}”.",
        )

    @classmethod
    def from_sheet(cls, definition: Definition, answers: Expert) -> Value | None:
        last = len(_labels(definition))
        if odd := [grade.task for grade in answers.grades if grade.value not in range(1, last + 1)]:
            raise Refused(f"The rating of {listing(odd)} must be a whole number from 1 to {last}.")
        return stored.dump(Grades(answers.grades)) if answers.grades else None


def _dump(grades: Mapping[str, float]) -> Value:
    return stored.dump(Grades(tuple(Grade(code, grade) for code, grade in sorted(grades.items()))))


def _labels(definition: Definition) -> tuple[str, ...]:
    assert isinstance(definition, Categories)
    return definition.labels
