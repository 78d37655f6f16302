"""What the pipeline needs from a method's form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any, ClassVar

from django import forms

from elicit.judgments.models import Question
from elicit.judgments.protocols.machine import Options
from elicit.studies.definition import Definition
from elicit.studies.models import Variable

Value = dict[str, Any]


class AnswerField(forms.BoundField):
    """A form is bound before anything is typed, so the page decides when a field shows as wrong."""

    def build_widget_attrs(
        self, attrs: dict[str, Any], widget: forms.Widget | None = None
    ) -> dict[str, Any]:
        return attrs

    @property
    def reading(self) -> str:
        assert isinstance(self.form, AnswerForm)
        return self.form.read_as.get(self.name, "")

    @property
    def position(self) -> float | None:
        assert isinstance(self.form, AnswerForm)
        return self.form.positions().get(self.name)


class AnswerForm(forms.Form):
    """The fields of one judgment. Rationale, abstention and saving are the pipeline's job."""

    bound_field_class = AnswerField
    do_not_call_in_templates = True
    # The usual one shows each field as a number in the question's unit.
    fields_template: ClassVar[str] = "judgments/_numbers.html"
    # The usual one shows the form's `picture()` and `sentences()`. With none, the fields go wide.
    playback_template: ClassVar[str] = "judgments/_playback.html"
    # What the expert must tick before submitting, if anything.
    confirmation: ClassVar[str] = ""
    # In a guided session: the facilitator's choices of how to ask it, if there are any.
    choices_template: ClassVar[str] = ""
    # The button by which a group makes this its agreed answer.
    agreement: ClassVar[str] = "Agree and go on"
    # The label of the free-text box; empty for none.
    rationale_label: ClassVar[str] = "Your reasoning"

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(dict(entries), use_required_attribute=False)
        self.definition = definition

    @property
    def entries(self) -> dict[str, str]:
        """What was typed into this form's own fields."""
        return {name: self.data.get(name, "") for name in self.fields}

    @property
    def is_blank(self) -> bool:
        return not any(entry.strip() for entry in self.entries.values())

    def value(self) -> Value:
        """The stored form of a valid answer."""
        raise NotImplementedError

    def readings(self) -> dict[str, str]:
        """How each field's entry was understood, so far as it was."""
        return {}

    @classmethod
    def questions(
        cls, variables: Sequence[Variable], options: Options, panel: Sequence[int]
    ) -> list[Question]:
        """Unsaved questions about these variables as they now stand: usually one for each.

        `panel` holds the experts' numbers.
        """
        return [
            Question(
                subject=variable.subject,
                variable=variable,
                stored_definition=cls.ask(variable.definition, options).dump(),
            )
            for variable in variables
        ]

    @cached_property
    def read_as(self) -> dict[str, str]:
        return self.readings()

    def recall(self, values: Sequence[Value]) -> None:
        """In a guided session: take the private answers, to show them beside the fields."""

    def positions(self) -> dict[str, float]:
        """Where each field's slider stands, if it has one and its entry can be read."""
        return {}

    @classmethod
    def asks_one_by_one(cls, options: Options) -> bool:
        """Whether each variable has questions of its own, so that it can be asked in batches."""
        return True

    @classmethod
    def for_expert(cls, definition: Definition, number: int) -> Definition:
        """The question as one expert gets it, where they differ in order or share the work."""
        return definition

    @classmethod
    def ask(cls, definition: Definition, options: Options) -> Definition:
        """A variable as this form puts it."""
        return definition

    @classmethod
    def obstacles(cls, variables: Sequence[Variable], options: Options) -> list[str]:
        """What must change before these variables can be asked with this form."""
        return []

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        """Entries that read back as this stored answer."""
        raise NotImplementedError

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        """A stored answer as labelled parts, for review pages and receipts."""
        raise NotImplementedError


@dataclass(frozen=True)
class Offer:
    """Private answers pooled for the group to confirm. No `value` means that it must choose."""

    profile: dict[str, float]
    entries: dict[str, str]
    value: Value | None
    remark: str = ""


class ProfileForm(AnswerForm):
    """An answer that is a number for each of several rows, such as a rating for each task."""

    pool_name: ClassVar[str] = "mean"
    # Whether the numbers are powers of ten.
    is_log: ClassVar[bool] = False

    @classmethod
    def profile(cls, definition: Definition, value: Value) -> dict[str, float]:
        """By the row's label."""
        raise NotImplementedError

    @classmethod
    def marks(cls, definition: Definition) -> dict[float, str]:
        """The labelled points of the scale, from end to end."""
        raise NotImplementedError

    @classmethod
    def marks_around(cls, definition: Definition, numbers: Sequence[float]) -> dict[float, str]:
        """A scale with no fixed ends grows to hold these numbers."""
        return cls.marks(definition)

    @classmethod
    def ends(cls, definition: Definition) -> dict[str, tuple[str, str]]:
        """For a row that sets two things against each other: what lies to its left and right."""
        return {}

    @classmethod
    def legend(cls, definition: Definition) -> str:
        """What the ends of the scale mean, where its marks do not say."""
        return ""

    @classmethod
    def offer(cls, definition: Definition, values: Sequence[Value]) -> Offer:
        """Usually each row's mean, with nothing to confirm."""
        profiles = [cls.profile(definition, value) for value in values]
        rows = dict.fromkeys(row for each in profiles for row in each)
        return Offer(
            {row: fmean(each[row] for each in profiles if row in each) for row in rows}, {}, None
        )
