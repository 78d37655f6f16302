"""What an expert types, and how the answers become the calculation's input."""

from dataclasses import dataclass

from django import forms

from elicit import stored
from elicit.errors import Refused
from elicit.judgments.answer_form import AnswerForm
from elicit.text.display import editable, given
from tests.outside.calculation import Estimates


@dataclass(frozen=True)
class Guess:
    number: float


class GuessForm(AnswerForm):
    playback_template = ""

    guess = forms.CharField(label="Your best guess")

    def clean_guess(self):
        try:
            return self.definition.read(self.cleaned_data["guess"])
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None

    def value(self):
        return stored.dump(Guess(self.cleaned_data["guess"]))

    @classmethod
    def entries_of(cls, definition, value):
        return {"guess": editable(_number(value))}

    @classmethod
    def summary(cls, definition, value):
        return [("Best guess", given(_number(value)))]


def gather(standing):
    asked = standing.by_code().items()
    return Estimates({code: [*map(_number, each.values().values())] for code, each in asked})


def _number(value):
    return stored.load(Guess, value).number
