"""Form parts: our own markup for every field, and numbers as people type them."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.html import format_html
from django.utils.safestring import SafeString

from elicit.errors import Refused
from elicit.text.display import editable
from elicit.text.numbers import read_number
from elicit.text.records import LARGEST_COUNT

MOST_ERROR_FACTOR = 1000


class Renderer(TemplatesSetting):
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"


class NumberField(forms.CharField):
    """A text field, since browsers' number inputs drop `1 in 300` and decimal commas."""

    def __init__(self, *, probability: bool = False, unit: str = "", **options: Any) -> None:
        self.probability, self.unit = probability, unit
        attributes = {"class": "number", "autocomplete": "off", "spellcheck": "false"}
        super().__init__(widget=forms.TextInput(attributes), **options)

    def prepare_value(self, value: Any) -> Any:
        return editable(value) if isinstance(value, int | float) else value

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        if not text:
            return None
        try:
            return read_number(text, probability=self.probability, unit=self.unit)
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None


class TextField(forms.CharField):
    """Several lines of text, stored with LF line ends whichever way they were sent."""

    def __init__(self, *, rows: int = 3, **options: Any) -> None:
        options.setdefault("widget", forms.Textarea({"rows": rows}))
        super().__init__(**options)

    def to_python(self, value: Any) -> Any:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class PasteField(TextField):
    """Rows from a spreadsheet. Leading tabs are empty cells, so nothing is trimmed."""

    def __init__(self, *, example: str, **options: Any) -> None:
        attributes = {"rows": 9, "class": "paste", "wrap": "off", "placeholder": example}
        super().__init__(widget=forms.Textarea(attributes), strip=False, **options)


def set_choices(form: forms.BaseForm, name: str, choices: Mapping[str, str]) -> None:
    field = form.fields[name]
    assert isinstance(field, forms.ChoiceField)
    field.choices = list(choices.items())


def explained(title: str, explanation: str) -> SafeString:
    """The label of a choice, with a line under it."""
    return format_html("<span><strong>{}</strong> <small>{}</small></span>", title, explanation)


class CountField(NumberField):
    def to_python(self, value: Any) -> Any:
        number = super().to_python(value)
        if number is not None and (not 0 <= number <= LARGEST_COUNT or number != int(number)):
            raise forms.ValidationError("Give a whole number, from 0 to 10¹².")
        return None if number is None else int(number)


class HepField(NumberField):
    def __init__(self, **options: Any) -> None:
        super().__init__(probability=True, **options)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value is not None and not 0 < value <= 1:
            raise forms.ValidationError("Give a probability above 0 and at most 1.")


class ErrorFactorField(NumberField):
    def validate(self, value: Any) -> None:
        super().validate(value)
        if value is not None and not 1 <= value <= MOST_ERROR_FACTOR:
            raise forms.ValidationError(f"An error factor lies from 1 to {MOST_ERROR_FACTOR}.")
