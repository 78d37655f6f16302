"""What a facilitator writes down along the way. Each note is a study item, and so has versions."""

from copy import copy
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar

from django import forms
from django.utils import timezone

from elicit.errors import Refused
from elicit.procedure.outline import Step
from elicit.studies.access import changing, labels
from elicit.studies.items import revisions, save_item, standing_items
from elicit.studies.models import Member, Study, StudyItem
from elicit.text.display import count
from elicit.web.forms import TextField, set_choices

LONGEST_TEXT = 100_000
LONGEST_NOTE = 10_000
NO_NAMES = "It goes on the record and into the report, so name nobody."
TARGET = "target-"

Value = dict[str, Any]


class DayField(forms.DateField):
    def __init__(self) -> None:
        super().__init__(
            label="Held on",
            widget=forms.DateInput({"type": "date", "class": "short"}),
            input_formats=["%Y-%m-%d"],
            error_messages={"invalid": "Give the date as year-month-day, such as 2026-03-31."},
        )

    def validate(self, value: Any) -> None:
        super().validate(value)
        # East of the server, today is already its tomorrow.
        if value and (value - timezone.now().date()).days > 1:
            raise forms.ValidationError("This lies in the future. Record it once it has been held.")


class NoteForm(forms.Form):
    """Its fields are the keys of the item's value."""

    subject: ClassVar[str]
    title: ClassVar[str]

    seen = forms.IntegerField(widget=forms.HiddenInput, min_value=0)

    def __init__(self, data: Any, viewer: Member, last: StudyItem | None) -> None:
        self.current = last.number if last else 0
        super().__init__(data, initial={**((last and last.value) or {}), "seen": self.current})

    def value(self) -> Value:
        return {
            name: given.isoformat() if isinstance(given, date) else given
            for name, given in self.cleaned_data.items()
            if name != "seen"
        }

    def catch_up(self) -> None:
        """Once told of a colleague's version, the next save replaces it."""
        self.data = copy(self.data)
        self.data["seen"] = self.current  # type: ignore[index]

    @classmethod
    def tell(cls, value: Value) -> str:
        return str(value["text"])


class CaseForm(NoteForm):
    subject, title = "case-structure", "Case structure"

    text = TextField(
        label="Case structure",
        rows=14,
        max_length=LONGEST_TEXT,
        help_text="Plain text. Experts can read it beside every question, so give no seed value.",
    )


class TargetForm(NoteForm):
    name = forms.CharField(label="Target", max_length=300)
    matters = TextField(label="Why it matters", rows=2, max_length=LONGEST_NOTE, required=False)
    existing = TextField(
        label="Existing data",
        rows=2,
        max_length=LONGEST_NOTE,
        help_text="What has been measured or published. If there is nothing, say so.",
    )
    unused = TextField(
        label="Why that data will not do", rows=2, max_length=LONGEST_NOTE, required=False
    )

    @classmethod
    def tell(cls, value: Value) -> str:
        return _lines(
            value["name"],
            ("Why it matters", value["matters"]),
            ("Existing data", value["existing"]),
            ("Why that data will not do", value["unused"]),
        )


class CriteriaForm(NoteForm):
    subject, title = "selection-criteria", "Selection criteria"

    text = TextField(
        label="Criteria, and how the decision was reached",
        rows=4,
        max_length=LONGEST_NOTE,
        help_text=f"Such as experience, publications, independence and variety. {NO_NAMES}",
    )


class DryRunForm(NoteForm):
    subject, title = "dry-run", "Dry run"

    day = DayField()
    specialists = forms.IntegerField(label="Number of specialists", min_value=1, max_value=100)
    outside = forms.BooleanField(label="None of them is on the panel", required=False)
    minutes = forms.IntegerField(
        label="Time taken, in minutes", min_value=1, max_value=10_000, required=False
    )
    comments = TextField(label="What they said", max_length=LONGEST_NOTE, help_text=NO_NAMES)
    changes = TextField(label="What you changed", max_length=LONGEST_NOTE, required=False)

    @classmethod
    def tell(cls, value: Value) -> str:
        who = (
            count(value["specialists"], "specialist") + " from outside the panel" * value["outside"]
        )
        took = f" It took {count(value['minutes'], 'minute')}." if value["minutes"] else ""
        return _lines(
            f"Held on {value['day']} with {who}.{took}",
            ("Comments", value["comments"]),
            ("Changes", value["changes"]),
        )


class TrainingForm(NoteForm):
    subject, title = "training", "Training meeting"

    day = DayField()
    topics = TextField(label="What was covered", max_length=LONGEST_NOTE, help_text=NO_NAMES)
    present = forms.MultipleChoiceField(
        label="Who attended",
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": "Tick the experts who attended.",
            "invalid_choice": "One of those ticked has left the study. Check the list.",
        },
    )

    def __init__(self, data: Any, viewer: Member, last: StudyItem | None) -> None:
        super().__init__(data, viewer, last)
        named, before = labels(viewer), self.initial.get("present", [])
        # Whoever attended stays on the list, even after leaving the study.
        experts = (e for e in viewer.study.members.experts() if not e.removed_at or e.key in before)
        set_choices(self, "present", {expert.key: named[expert.key] for expert in experts})

    def clean_present(self) -> list[str]:
        return sorted(set(self.cleaned_data["present"]))

    @classmethod
    def tell(cls, value: Value) -> str:
        return _lines(
            f"Held on {value['day']} with {count(len(value['present']), 'expert')}.",
            ("Covered", value["topics"]),
        )


class PostProcessingForm(NoteForm):
    subject, title = "post-processing", "Post-processing"

    route = forms.ChoiceField(
        label="From the queries to the targets",
        widget=forms.RadioSelect,
        choices=[
            ("direct", "The targets were asked directly"),
            ("derived", "The targets were derived from the answers"),
        ],
    )
    text = TextField(
        label="How they were derived",
        required=False,
        max_length=LONGEST_NOTE,
        help_text="The method, the program, and how well the result fits the pooled answers.",
    )

    def clean(self) -> None:
        if self.cleaned_data.get("route") == "derived" and self.cleaned_data.get("text") == "":
            self.add_error("text", "Say how the targets were derived.")

    @classmethod
    def tell(cls, value: Value) -> str:
        how = "asked directly" if value["route"] == "direct" else "derived from the answers"
        return f"The targets were {how}.\n{value['text']}".strip()


class SkipForm(forms.Form):
    reason = TextField(
        label="Why this step is skipped", rows=2, max_length=LONGEST_NOTE, help_text=NO_NAMES
    )


# By the name of the step on whose page each is written.
NOTES: dict[str, type[NoteForm]] = {
    "case-structure": CaseForm,
    "selection": CriteriaForm,
    "dry-run": DryRunForm,
    "training": TrainingForm,
    "post-processing": PostProcessingForm,
}


@dataclass(frozen=True)
class Version:
    number: int
    item: StudyItem
    text: str


def last_revision(study: Study, subject: str) -> StudyItem | None:
    return study.items.filter(subject=subject).select_related("event").last()


def versions(study: Study, subject: str, form: type[NoteForm]) -> list[Version]:
    """Newest first."""
    own = [item for item in revisions(study, subject) if item.subject == subject]
    return [
        Version(number, item, form.tell(item.value) if item.value else "Withdrawn.")
        for number, item in enumerate(own, 1)
    ][::-1]


def targets(study: Study) -> dict[int, Value]:
    standing = standing_items(study, TARGET).items()
    return {int(subject.removeprefix(TARGET)): item.value or {} for subject, item in standing}


def add_target(actor: Member, value: Value) -> None:
    with changing(actor):
        # A withdrawn target keeps its number, so that the record never meets one twice.
        made = {item.subject for item in revisions(actor.study, TARGET)}
        save_item(actor, f"{TARGET}{len(made) + 1}", value)


def skip_step(actor: Member, step: Step, reason: str) -> None:
    if not reason.strip():
        raise Refused("Give the reason for skipping this step.")
    save_item(actor, step.skip_subject, {"reason": reason})


def resume_step(actor: Member, step: Step) -> None:
    save_item(actor, step.skip_subject, None)


def _lines(first: str, *parts: tuple[str, str]) -> str:
    return "\n".join([first, *(f"{label}: {text}" for label, text in parts if text)])
