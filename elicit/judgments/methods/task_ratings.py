"""Several tasks rated from 1 to 9, all in view on one scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median, median_high, median_low

from django import forms

from elicit import stored
from elicit.judgments.answer_form import Offer, ProfileForm, Value
from elicit.judgments.methods.tasks import Task, tasks_of
from elicit.studies.definition import Definition
from elicit.text.display import listing

SCALE = range(1, 10)
# Private ratings that span half the scale are worth a discussion.
WIDE_SPAN = 4
# With the middle two this far apart, the median stands for nobody's view.
WIDE_GAP = 3


@dataclass(frozen=True)
class Rated:
    by_task: dict[str, int]


@dataclass(frozen=True)
class Given:
    """The members' private ratings of one task, from low to high."""

    ratings: list[int]

    @property
    def is_wide(self) -> bool:
        return self.ratings[-1] - self.ratings[0] >= WIDE_SPAN

    @property
    def candidates(self) -> list[int]:
        """The median or, where it will not do, the two ratings that the group chooses between."""
        low, high = median_low(self.ratings), median_high(self.ratings)
        if high - low >= WIDE_GAP:
            return [low, high]
        return sorted({(low + high) // 2, (low + high + 1) // 2})


def _given(definition: Definition, values: Sequence[Value]) -> dict[Task, Given]:
    rated = [stored.load(Rated, value).by_task for value in values]
    return {
        task: Given(sorted(each[task.subject] for each in rated)) for task in tasks_of(definition)
    }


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
        self.given: dict[Task, Given] = {}
        for task in tasks_of(definition):
            self.fields[task.subject] = scale_field(
                task.code, "Rate this task too: a rating is never guessed."
            )

    def rows(self) -> list[tuple[Task, forms.BoundField]]:
        return [(task, self[task.subject]) for task in tasks_of(self.definition)]

    def recall(self, values: Sequence[Value]) -> None:
        """Show these private answers on the rows."""
        self.given = _given(self.definition, values)

    def recalled_rows(self) -> list[tuple[Task, forms.BoundField, Given | None]]:
        return [(task, field, self.given.get(task)) for task, field in self.rows()]

    def value(self) -> Value:
        return stored.dump(Rated({name: self.cleaned_data[name] for name in self.fields}))

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        return {task: str(rating) for task, rating in stored.load(Rated, value).by_task.items()}

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        rated = cls.entries_of(definition, value)
        return [(task.label, rated[task.subject]) for task in tasks_of(definition)]

    @classmethod
    def profile(cls, definition: Definition, value: Value) -> dict[str, float]:
        rated = stored.load(Rated, value).by_task
        return {task.label: rated[task.subject] for task in tasks_of(definition)}

    @classmethod
    def marks(cls, definition: Definition) -> dict[float, str]:
        return {rating: str(rating) for rating in SCALE}

    @classmethod
    def offer(cls, definition: Definition, values: Sequence[Value]) -> Offer:
        given = _given(definition, values)
        whole = {t.subject: g.candidates[0] for t, g in given.items() if len(g.candidates) == 1}
        split = [
            f"{task.code} ({each.candidates[0]} or {each.candidates[1]})"
            for task, each in given.items()
            if task.subject not in whole
        ]
        wide = [task.code for task, each in given.items() if each.is_wide]
        remarks = [
            f"The members are far apart on {listing(wide, 10)}: hear both sides first."
            * bool(wide),
            f"The median falls between two ratings, so the group chooses, for {listing(split, 10)}."
            * bool(split),
        ]
        return Offer(
            profile={task.label: median(each.ratings) for task, each in given.items()},
            entries={subject: str(rating) for subject, rating in whole.items()},
            value=None if split else stored.dump(Rated(whole)),
            remark=" ".join(filter(None, remarks)),
        )
