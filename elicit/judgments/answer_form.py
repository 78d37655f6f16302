"""What the pipeline needs from a method's form."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from django import forms

from elicit.judgments.protocols.machine import Options
from elicit.studies.definition import Definition
from elicit.studies.models import Variable

Value = dict[str, Any]


class AnswerForm(forms.Form):
    """The fields of one judgment. Rationale, abstention and saving are the pipeline's job."""

    fields_template: ClassVar[str]
    # The usual one shows the form's `picture()` and `sentences()`.
    playback_template: ClassVar[str] = "judgments/_playback.html"
    # What the expert must tick before submitting, if anything.
    confirmation: ClassVar[str] = ""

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
        raise NotImplementedError

    @classmethod
    def ask(cls, definition: Definition, options: Options) -> Definition:
        """A variable as this form puts it."""
        return definition

    @classmethod
    def obstacles(cls, variables: Sequence[Variable]) -> list[str]:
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
