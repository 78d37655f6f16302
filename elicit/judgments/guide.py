"""A guided session: steps at which a group gives one agreed answer, in any number of sittings.

An agreed answer keeps the question as it was put. When an earlier step changes that question,
the answer is stale: it is kept, and filled in for the group to confirm or change.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Literal

from elicit.audit.chain import record
from elicit.errors import Refused
from elicit.judgments.answer_form import Value
from elicit.judgments.items import revisions, save_item, standing_items
from elicit.judgments.models import Exercise, Item, Question
from elicit.judgments.phases import changing_exercise
from elicit.judgments.standing import Asking, history
from elicit.studies.definition import Definition
from elicit.studies.models import Member

AGREEING = "agree"
# Tells a step from a revealed question of the same subject in `Exercise.current_item`.
_TURNED = "step:"


@dataclass(frozen=True, kw_only=True)
class Step:
    """`definition` is None while the step waits for earlier ones."""

    subject: str
    stage: str
    title: str
    definition: Definition | None
    item: Item | None
    # Other stages have a step of the same title.
    is_repeated: bool = False
    # Members can first answer it alone.
    is_private: bool = False
    # The name of its page, where the usual one with its form will not do.
    page: str = ""

    @property
    def full_title(self) -> str:
        return f"{self.stage}: {self.title}" if self.is_repeated else self.title

    @property
    def state(self) -> Literal["done", "stale", "due", "waiting"]:
        if self.item:
            return "done" if self.item.definition == self.definition else "stale"
        return "due" if self.definition else "waiting"

    @property
    def is_done(self) -> bool:
        return self.state == "done"

    @property
    def agreed(self) -> Value | None:
        return self.item.value if self.item and self.is_done else None


@dataclass(frozen=True)
class Exhibit:
    template: str
    context: dict[str, Any]


class Guide(ABC):
    """Reads the session as it stands. Make a new one after a change."""

    # What the group has agreed so far, for the console, the room and the members.
    template: ClassVar[str]

    def __init__(self, exercise: Exercise) -> None:
        self.exercise, self.items = exercise, standing_items(exercise)

    @abstractmethod
    def plan(self) -> list[Step]:
        """Every step, in the order of working."""

    @abstractmethod
    def follow_up(self, actor: Member, step: Step, value: Value) -> None:
        """Carry out what an answer just agreed implies."""

    @abstractmethod
    def title_of(self, subject: str, entry: int) -> str:
        """What an item was called at an entry of the record, even if it has gone since."""

    @abstractmethod
    def exhibit(self, step: Step, aspect: str = "") -> "Exhibit | None":
        """A step for those who only watch, unless `template` says it all."""

    def revisions(self, step: Step) -> list[Item]:
        return [item for item in revisions(self.exercise) if item.subject == step.subject]

    def summary(self, item: Item) -> list[tuple[str, str]]:
        """A revision as labelled parts."""
        asked = item.definition
        return (
            self.exercise.form_for(asked).summary(asked, item.value) if asked and item.value else []
        )

    @cached_property
    def steps(self) -> dict[str, Step]:
        return {step.subject: step for step in self.plan()}

    @property
    def next_step(self) -> Step | None:
        return next((step for step in self.steps.values() if not step.is_done), None)

    @property
    def in_view(self) -> tuple[Step | None, str]:
        """The step that the room is at, and which aspect of it."""
        if self.exercise.phase_name != AGREEING:
            return None, ""
        turned = self.exercise.current_item
        subject, _, aspect = turned.removeprefix(_TURNED).partition(":")
        step = self.steps.get(subject) if turned.startswith(_TURNED) else None
        return (step, aspect) if step and step.definition else (self.next_step, "")

    def turning_to(self, step: Step, aspect: str) -> str:
        """The `current_item` that shows a step. With none, the room follows the next one."""
        is_usual = step == self.next_step and not aspect
        return "" if is_usual else f"{_TURNED}{step.subject}:{aspect}"

    @property
    def done(self) -> list[Step]:
        return [step for step in self.steps.values() if step.is_done]

    def private_answers(self, step: Step) -> list[Asking]:
        """The revealed rounds that asked this step as it now stands, if anybody answered."""
        askings = [
            each
            for each in self._history.get(step.subject, [])
            if each.round.is_revealed and each.question.definition == step.definition
        ]
        return askings if askings and askings[-1].values() else []

    def private_questions(self) -> list[Question]:
        """The open steps that the members have yet to answer alone."""
        return [
            Question(subject=step.subject, stored_definition=step.definition.dump())
            for step in self.steps.values()
            if step.is_private
            and step.definition
            and not step.is_done
            and not self.private_answers(step)
        ]

    @cached_property
    def _history(self) -> dict[str, list[Asking]]:
        last = self.exercise.last_revealed_round
        return history(last) if last else {}


def guide_of(exercise: Exercise) -> Guide:
    guide = exercise.guide
    assert guide
    return guide


def check_agreeing(exercise: Exercise) -> None:
    if exercise.phase_name != AGREEING:
        raise Refused(f"The exercise is at “{exercise.phase.title}”, so this was not saved.")


def show_step(actor: Member, exercise: Exercise, subject: str, aspect: str) -> None:
    """Turn the room display and the members' pages to the step that the facilitator has open."""
    with changing_exercise(actor, exercise):
        guide = guide_of(exercise)
        if exercise.phase_name != AGREEING or subject not in guide.steps:
            return
        before, _ = guide.in_view
        exercise.current_item = guide.turning_to(guide.steps[subject], aspect)
        exercise.save(update_fields=["current_item"])
        if guide.steps[subject] not in (before, guide.next_step):
            record(actor, "item.shown", exercise=exercise.number, subject=subject)


def agree(
    actor: Member,
    exercise: Exercise,
    step: Step,
    value: Value,
    *,
    note: str = "",
    seen: int | None = None,
) -> None:
    """Store the group's answer to a step, as that step was shown."""
    with changing_exercise(actor, exercise):
        check_agreeing(exercise)
        guide = guide_of(exercise)
        now = guide.steps.get(step.subject)
        if not now or not now.definition or now.definition != step.definition:
            raise Refused("An earlier step has changed, and this question with it. Check it again.")
        save_item(
            actor, exercise, step.subject, value, definition=step.definition, note=note, seen=seen
        )
        guide.follow_up(actor, step, value)
