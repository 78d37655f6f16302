"""A method's own forms as JSON, so that the API checks what the pages check and knows no method."""

from collections.abc import Callable, Iterable, Mapping
from html import unescape
from typing import Any, TypeVar

from django import forms
from django.http import QueryDict
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from rest_framework import serializers

from elicit.api.errors import Fault, Invalid
from elicit.api.shapes import Entry, Shape
from elicit.text.display import editable

F = TypeVar("F", bound=forms.BaseForm)


class ChoiceSerializer(Shape):
    value = serializers.CharField()
    title = serializers.CharField()


class InputSerializer(Shape):
    name = serializers.CharField()
    title = serializers.CharField()
    help = serializers.CharField()
    choices = ChoiceSerializer(many=True, help_text="Empty unless it takes only these.")
    value = Entry(help_text="What it holds unless you give something else.")


def inputs_of(form: forms.BaseForm, names: Iterable[str] | None = None) -> list[dict[str, Any]]:
    return [
        {
            "name": each.name,
            "title": _plain(each.field.widget.attrs.get("aria-label") or each.label),
            "help": _plain(each.help_text),
            "choices": [
                {"value": value, "title": _plain(title)}
                for value, title in getattr(each.field, "choices", ())
            ],
            "value": value_of(each),
        }
        for each in (form[name] for name in (form.fields if names is None else names))
    ]


def value_of(field: forms.BoundField) -> Any:
    value = field.value()
    if isinstance(field.field, forms.BooleanField):
        return bool(value)
    initial = None if field.form.is_bound else field.initial
    return initial if isinstance(initial, int | float) else value


def typed(value: Any) -> str:
    """As somebody would type it."""
    if value is None or isinstance(value, bool):
        return "on" if value else ""
    return editable(value) if isinstance(value, float) else str(value)


def misfits(
    form: forms.BaseForm, given: Mapping[str, Any], place: str, names: Iterable[str] | None = None
) -> list[Fault]:
    """Names that the form lacks, and values of a kind that their input cannot hold."""
    known, found = list(form.fields if names is None else names), []
    for name, value in given.items():
        field, cause = form.fields.get(name), ""
        if name not in known:
            cause = f"There is no such input here. There are: {', '.join(known[:30]) or 'none'}."
        elif value in (None, "") or (value == "on" and isinstance(field, forms.BooleanField)):
            continue  # A stored answer comes back with a tick as "on".
        elif isinstance(value, list) != isinstance(field, forms.MultipleChoiceField):
            cause = "Give one value." if isinstance(value, list) else "Give a list."
        elif isinstance(value, bool) != isinstance(field, forms.BooleanField):
            cause = "Give text or a number." if isinstance(value, bool) else "Give true or false."
        if cause:
            found.append((f"{place}.{name}", cause))
    return found


def filled_in(
    make: Callable[[QueryDict | None], F], given: Mapping[str, Any], place_of: Callable[[str], str]
) -> F:
    """The form as its page first shows it, with `given` typed over that, and valid."""
    data = QueryDict(mutable=True)
    for field in make(None):
        value = given[field.name] if field.name in given else field.value()
        if value is not None:
            parts = value if isinstance(value, list | tuple) else [value]
            data.setlist(field.name, [typed(part) for part in parts])
    form = make(data)
    if not form.is_valid():
        raise Invalid(*faults_of(form, place_of))
    return form


def faults_of(form: forms.BaseForm, place_of: Callable[[str], str]) -> list[Fault]:
    return [
        (place_of(name).removesuffix(".__all__"), str(cause))
        for name, causes in form.errors.items()
        for cause in causes
    ]


def _plain(words: Any) -> str:
    if not isinstance(words, SafeString):
        return str(words)
    return unescape(strip_tags(words.replace("</strong> <small>", ". ")))
