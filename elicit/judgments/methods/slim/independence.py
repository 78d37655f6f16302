"""Two factors whose ratings move together: are they one factor under two names?"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from django import forms

from elicit import stored
from elicit.judgments.answer_form import AnswerForm, Value
from elicit.judgments.methods.slim.factors import LONGEST_NAME, Factor
from elicit.judgments.methods.tasks import AboutTasks, Task
from elicit.studies.definition import Definition
from elicit.web.forms import set_choices

YES_OR_NO = [("yes", "Yes"), ("no", "No")]
MERGED = ("name", "low", "high")


@dataclass(frozen=True)
class Suspect:
    subject: str
    factor: Factor
    ratings: tuple[int, ...]
    ideal: int


@dataclass(frozen=True, kw_only=True)
class Suspects(AboutTasks):
    first: Suspect
    second: Suspect
    r: float


@dataclass(frozen=True)
class Decision:
    can_differ: bool
    ideals_unaffected: bool
    outcome: Literal["keep", "merge", "delete-first", "delete-second"]
    merged: Factor | None = None


def _radio(label: str, *, required: bool = True) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label,
        choices=YES_OR_NO,
        required=required,
        widget=forms.RadioSelect,
        error_messages={"required": "Answer yes or no."},
    )


class IndependenceForm(AnswerForm):
    fields_template = "judgments/slim/independence.html"
    playback_template = "judgments/slim/suspects.html"

    can_differ = _radio("Could a task be good on either, and poor on the other?")
    ideals_unaffected = _radio(
        "Is the best level of each the same, whatever the level of the other?"
    )
    outcome = _radio(
        "Then they would count one influence twice. What shall be done?", required=False
    )
    name = forms.CharField(
        label="Name of the merged factor", max_length=LONGEST_NAME, required=False
    )
    low = forms.CharField(label="Its pole at 1", max_length=LONGEST_NAME, required=False)
    high = forms.CharField(label="Its pole at 9", max_length=LONGEST_NAME, required=False)

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.suspects = _suspects(definition)
        first, second = self.suspects.first.factor.name, self.suspects.second.factor.name
        choices = {
            "merge": "Merge them, and rate the merged factor",
            "delete-first": f"Delete “{first}”",
            "delete-second": f"Delete “{second}”",
        }
        set_choices(self, "outcome", choices)

    def rows(self) -> list[tuple[Task, int, int]]:
        asked = self.suspects
        return list(zip(asked.tasks, asked.first.ratings, asked.second.ratings, strict=True))

    def clean(self) -> None:
        data = self.cleaned_data
        if "no" not in (data.get("can_differ"), data.get("ideals_unaffected")):
            data["outcome"] = "keep"
        elif not data.get("outcome"):
            self.add_error("outcome", "Both stay only after two yeses. Merge them, or delete one.")
        elif data["outcome"] == "merge":
            for name in MERGED:
                if data.get(name) == "":
                    self.add_error(name, "The merged factor needs this.")

    def value(self) -> Value:
        data = self.cleaned_data
        merged = Factor(*(data[name] for name in MERGED)) if data["outcome"] == "merge" else None
        return stored.dump(
            Decision(
                data["can_differ"] == "yes",
                data["ideals_unaffected"] == "yes",
                data["outcome"],
                merged,
            )
        )

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        decision = stored.load(Decision, value)
        return {
            name: "yes" if getattr(decision, name) else "no"
            for name in ("can_differ", "ideals_unaffected")
        }

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        asked, decision = _suspects(definition), stored.load(Decision, value)
        outcomes = {
            "keep": "Both kept",
            "merge": f"Merged into “{decision.merged and decision.merged.name}”",
            "delete-first": f"“{asked.first.factor.name}” deleted",
            "delete-second": f"“{asked.second.factor.name}” deleted",
        }
        answers = (answer.capitalize() for answer in cls.entries_of(definition, value).values())
        return [
            ("Correlation", f"{asked.r:.2f}".replace("-", "−")),
            *zip(("Can differ", "Ideals unaffected"), answers, strict=True),
            ("Outcome", outcomes[decision.outcome]),
        ]


def _suspects(definition: Definition) -> Suspects:
    assert isinstance(definition, Suspects)
    return definition
