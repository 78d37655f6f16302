"""Several tasks rated from 1 to 9, all in view on one scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from django import forms

from elicit import stored
from elicit.judgments.answer_form import Offer, ProfileForm, Value
from elicit.judgments.methods.tasks import Task, tasks_of
from elicit.studies.definition import Definition
from elicit.text.display import listing

SCALE = range(1, 10)


@dataclass(frozen=True)
class Rated:
    by_task: dict[str, int]


def scale_field(label: str, missing: str) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(
        label=label,
        coerce=int,
        choices=[(rating, rating) for rating in SCALE],
        widget=forms.RadioSelect,
        error_messages={
            "required": missing,
            "invalid_choice": "Choose a whole number from 1 to 9.",
        },
    )


class TaskRatingsForm(ProfileForm):
    playback_template = ""
    pool_name = "median"

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        for task in tasks_of(definition):
            self.fields[task.subject] = scale_field(
                task.code, "Rate this task too: a rating is never guessed."
            )

    def rows(self) -> list[tuple[Task, forms.BoundField]]:
        return [(task, self[task.subject]) for task in tasks_of(self.definition)]

    def value(self) -> Value:
        return stored.dump(Rated({name: self.cleaned_data[name] for name in self.fields}))

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        return {task: str(rating) for task, rating in stored.load(Rated, value).by_task.items()}

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        rated = cls.entries_of(definition, value)
        return [(task.code, rated[task.subject]) for task in tasks_of(definition)]

    @classmethod
    def profile(cls, definition: Definition, value: Value) -> dict[str, float]:
        rated = stored.load(Rated, value).by_task
        return {task.label: rated[task.subject] for task in tasks_of(definition)}

    @classmethod
    def marks(cls, definition: Definition) -> dict[float, str]:
        return {rating: str(rating) for rating in SCALE}

    @classmethod
    def offer(cls, definition: Definition, values: Sequence[Value]) -> Offer:
        rated = [stored.load(Rated, value).by_task for value in values]
        medians = {
            task: median(each[task.subject] for each in rated) for task in tasks_of(definition)
        }
        whole = {task.subject: int(m) for task, m in medians.items() if m == int(m)}
        split = [
            f"{task.code} ({int(m)} or {int(m) + 1})" for task, m in medians.items() if m != int(m)
        ]
        return Offer(
            profile={task.label: middle for task, middle in medians.items()},
            entries={subject: str(rating) for subject, rating in whole.items()},
            value=None if split else stored.dump(Rated(whole)),
            remark=(
                "The median falls between two ratings, so the group chooses, for "
                f"{listing(split, 10)}."
            )
            * bool(split),
        )
