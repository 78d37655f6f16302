"""Paired comparison: which of two tasks is likelier to fail."""

import random
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from django import forms

from elicit import stored
from elicit.errors import Refused
from elicit.judgments.answer_form import Value
from elicit.judgments.methods.scaling.base import Comparing, ScalingForm, Sheet
from elicit.judgments.methods.tasks import Task
from elicit.studies.definition import Definition
from scoring.methods.scaling import Choice, Design, Expert, design_pairs, pairs_for

# The box by which an expert leaves pairs out on purpose.
PARTIAL = "partial"


@dataclass(frozen=True, kw_only=True)
class Pairs(Comparing):
    design: Design
    # The experts' numbers when the round opened, among whom a rotation shares the pairs.
    seats: tuple[int, ...] = field(default=(), compare=False)
    # One expert's pairs, in their order and on their sides.
    own: tuple[tuple[str, str], ...] = ()

    @property
    def codes(self) -> list[str]:
        return [task.code for task in self.tasks]

    @property
    def seat_count(self) -> int:
        return max(len(self.seats), self.design.judgments or 1)

    @property
    def shares(self) -> list[int]:
        """How many pairs an expert gets. A rotation may give some of them one more."""
        seats = self.seat_count if self.design.kind == "rotation" else 1
        return sorted({len(pairs_for(self.codes, self.design, n, seats)) for n in range(seats)})

    def dealt_to(self, number: int) -> tuple[tuple[str, str], ...]:
        seat = self.seats.index(number) if number in self.seats else number % self.seat_count
        return pairs_for(self.codes, self.design, seat, self.seat_count)


@dataclass(frozen=True)
class Choices:
    choices: tuple[Choice, ...]


class PairsForm(ScalingForm):
    fields_template = "judgments/scaling/pairs.html"

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.by_code = {task.code: task for task in _pairs(definition).tasks}
        self.sides: dict[str, tuple[Task, Task]] = {}
        for codes in _pairs(definition).own:
            left, right = (self.by_code[code] for code in codes)
            self.sides[name := _field(left, right)] = left, right
            choices = [(task.subject, task.code) for task in (left, right)]
            self.fields[name] = forms.ChoiceField(
                label=" or ".join(codes), choices=choices, required=False
            )
        self.fields[PARTIAL] = forms.BooleanField(label="Pairs", required=False)

    @property
    def is_blank(self) -> bool:
        return not any(self.entries[name].strip() for name in self.sides)

    def clean(self) -> None:
        answered = sum(bool(self.cleaned_data.get(name)) for name in self.sides)
        if answered < len(self.sides) and not self.cleaned_data[PARTIAL]:
            self.add_error(
                PARTIAL,
                f"You have answered {answered} of {len(self.sides)}. Answer the rest, or tick "
                "that you leave them out.",
            )

    def pairs(self) -> list[tuple[forms.BoundField, tuple[Task, Task]]]:
        return [(self[name], sides) for name, sides in self.sides.items()]

    def value(self) -> Value:
        ordered = (
            sorted(sides, key=lambda task: task.subject != chosen)
            for name, sides in sorted(self.sides.items())
            if (chosen := self.cleaned_data[name])
        )
        return stored.dump(Choices(tuple(Choice(more.code, less.code) for more, less in ordered)))

    @classmethod
    def for_expert(cls, definition: Definition, number: int) -> Definition:
        asked = _pairs(definition)
        coin = random.Random(f"{asked.seed}/{number}/sides")
        own = asked.shuffled(asked.dealt_to(number), number)
        return replace(asked, own=tuple((a, b) if coin.random() < 0.5 else (b, a) for a, b in own))

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        asked, choices = _pairs(definition), _choices(value)
        tasks = {task.code: task for task in asked.tasks}
        entries = {_field(tasks[c.more], tasks[c.less]): tasks[c.more].subject for c in choices}
        # An imported answer need not keep to its expert's share of a rotation.
        if len(choices) < len(design_pairs(asked.codes, asked.design)):
            entries[PARTIAL] = "on"
        return entries

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        asked, choices = _pairs(definition), _choices(value)
        beaten = {task: [c.less for c in choices if c.more == task.code] for task in asked.tasks}
        compared = {code for choice in choices for code in (choice.more, choice.less)}
        *fewer, most = asked.shares
        wanted = f"a share of {fewer[0]} or {most}" if fewer else str(most)
        return [
            ("Pairs answered", f"{len(choices)} of {wanted}"),
            *(
                (task.label, f"Likelier to fail than {', '.join(less)}" if less else "Never chosen")
                for task, less in sorted(beaten.items(), key=lambda pair: -len(pair[1]))
                if task.code in compared
            ),
        ]

    @classmethod
    def judgments(cls, definition: Definition, value: Value) -> dict[str, tuple[Any, ...]]:
        return {"choices": _choices(value)}

    @classmethod
    def sheet(cls, definition: Definition) -> Sheet:
        asked = _pairs(definition)
        pairs = asked.own or design_pairs(asked.codes, asked.design)
        return Sheet(
            "Pairs",
            "paired",
            [{"question": f"{a} or {b}?"} for a, b in pairs],
            "Put the code of the task that is likelier to fail under more_likely, and the other "
            "under less_likely.",
        )

    @classmethod
    def from_sheet(cls, definition: Definition, answers: Expert) -> Value | None:
        asked = _pairs(definition)
        in_design = set(map(frozenset, design_pairs(asked.codes, asked.design)))
        if odd := [c for c in answers.choices if {c.more, c.less} not in in_design]:
            raise Refused(f"{odd[0].more} and {odd[0].less} are no pair of this design.")
        return stored.dump(Choices(answers.choices)) if answers.choices else None


def _field(*tasks: Task) -> str:
    return "-or-".join(sorted(task.subject for task in tasks))


def _choices(value: Value) -> tuple[Choice, ...]:
    return stored.load(Choices, value).choices


def _pairs(definition: Definition) -> Pairs:
    assert isinstance(definition, Pairs)
    return definition
