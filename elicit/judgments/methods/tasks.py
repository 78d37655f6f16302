"""Tasks as the methods that judge several at once put them, and the anchors among them."""

from collections.abc import Iterable
from dataclasses import dataclass

from elicit.studies.definition import Definition
from elicit.studies.models import Variable
from scoring.methods.anchoring import Anchor


@dataclass(frozen=True)
class Task:
    """Nothing in it tells an anchor from the others."""

    subject: str
    code: str
    text: str
    context: str = ""
    criterion: str = ""

    @property
    def label(self) -> str:
        return self.code if self.code == self.text else f"{self.code}: {self.text}"


@dataclass(frozen=True, kw_only=True)
class AboutTasks(Definition):
    tasks: tuple[Task, ...]


def as_tasks(variables: Iterable[Variable]) -> tuple[Task, ...]:
    return tuple(Task(v.subject, v.code, v.text, v.conditions, v.criterion) for v in variables)


def anchors_among(variables: Iterable[Variable]) -> tuple[Anchor, ...]:
    known = ((each.code, each.known) for each in variables if hasattr(each, "known"))
    return tuple(Anchor(code, k.value, k.error_factor, k.source) for code, k in known)


def tasks_of(definition: Definition) -> tuple[Task, ...]:
    assert isinstance(definition, AboutTasks)
    return definition.tasks
