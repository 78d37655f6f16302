"""Every task's rating on one factor, and the factor's ideal point."""

from dataclasses import dataclass

from elicit import stored
from elicit.judgments.answer_form import AnswerForm, Value
from elicit.judgments.methods.slim.factors import Factor
from elicit.judgments.methods.task_ratings import TaskRatingsForm, scale_field
from elicit.judgments.methods.tasks import AboutTasks, Task
from elicit.studies.definition import Definition


@dataclass(frozen=True, kw_only=True)
class Ratings(AboutTasks):
    factor: Factor


@dataclass(frozen=True, kw_only=True)
class IdealPoint(Definition):
    factor: Factor


@dataclass(frozen=True)
class Ideal:
    rating: int


def ask_ratings(factor: Factor, tasks: tuple[Task, ...]) -> Ratings:
    return Ratings(
        code=factor.name,
        text=f"Where does each task stand on “{factor.name}”?",
        factor=factor,
        tasks=tasks,
    )


def ask_ideal(factor: Factor) -> IdealPoint:
    return IdealPoint(
        code=factor.name, text=f"Which level of “{factor.name}” is best for success?", factor=factor
    )


class RatingsForm(TaskRatingsForm):
    fields_template = "judgments/slim/ratings.html"

    @classmethod
    def legend(cls, definition: Definition) -> str:
        assert isinstance(definition, Ratings)
        return f"1 is “{definition.factor.low}”, and 9 is “{definition.factor.high}”."


class IdealForm(AnswerForm):
    fields_template = "judgments/slim/ideal.html"
    playback_template = ""

    rating = scale_field("Ideal point", "Choose the level that most favours success.")

    def value(self) -> Value:
        return stored.dump(Ideal(self.cleaned_data["rating"]))

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        return {"rating": str(stored.load(Ideal, value).rating)}

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        return [("Ideal point", cls.entries_of(definition, value)["rating"])]
