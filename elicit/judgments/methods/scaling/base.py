"""What the procedures' forms share: what is compared, and how answers travel on paper."""

import random
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from elicit.judgments.answer_form import AnswerForm, Value
from elicit.judgments.methods.tasks import AboutTasks, tasks_of
from elicit.judgments.models import Question
from elicit.studies.definition import Definition
from scoring.methods.scaling import Expert

About = Literal["likelihood", "uncertainty", "influence"]
# How much of it something has: the most, more, and the least.
WORDS: dict[About, tuple[str, str, str]] = {
    "likelihood": ("Likeliest to fail", "likelier to fail", "Least likely to fail"),
    "uncertainty": ("Most uncertain", "more uncertain", "Least uncertain"),
    "influence": ("Most influential", "more influential", "Least influential"),
}

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Comparing(AboutTasks):
    """When it is about influence, its tasks are factors."""

    about: About = "likelihood"
    # It sets each expert's order, and is no part of the question.
    seed: int = field(default_factory=lambda: secrets.randbelow(2**31), compare=False)

    def shuffled(self, things: Sequence[T], number: int) -> list[T]:
        return random.Random(f"{self.seed}/{number}").sample(things, len(things))


@dataclass(frozen=True)
class Sheet:
    """The file in which answers on paper come, with the cells that a template fills in."""

    title: str
    layout: str
    rows: Sequence[dict[str, str]]
    # How to fill it in.
    hint: str


class ScalingForm(AnswerForm):
    playback_template = ""

    @classmethod
    def judgments(cls, definition: Definition, value: Value) -> dict[str, tuple[Any, ...]]:
        """The answer, by the field of the calculation's `Expert` that it adds to."""
        raise NotImplementedError

    @classmethod
    def sheet(cls, definition: Definition) -> Sheet:
        raise NotImplementedError

    @classmethod
    def names(cls, definition: Definition) -> dict[str, list[str]]:
        """What a file may name as a "task", and as a "factor"."""
        return {"task": [task.code for task in tasks_of(definition)]}

    @classmethod
    def from_sheet(cls, definition: Definition, answers: Expert) -> Value | None:
        """This question's part of what a file holds for one expert."""
        raise NotImplementedError


def question(subject: str, definition: Definition) -> Question:
    return Question(subject=subject, stored_definition=definition.dump())


def comparing(definition: Definition) -> Comparing:
    assert isinstance(definition, Comparing)
    return definition
