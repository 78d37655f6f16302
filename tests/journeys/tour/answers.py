"""Some valid answer to any method's form, where what it says does not matter."""

from django import forms

from elicit.judgments.sitting import Sitting

RANGES = ("q5", "q50", "q95"), ("lowest", "best", "highest"), ("lower", "hep", "upper")
RISING = {name: 0.01 * 2**place for names in RANGES for place, name in enumerate(names)}
TYPINGS = (
    lambda place, name, shift: 0.01 * (place + 1) * (shift + 1),
    lambda place, name, shift: 100 - place * (15 + shift),
    lambda place, name, shift: RISING[name] * (shift + 1) if name in RISING else 80,
    lambda place, name, shift: place + 1,
    lambda place, name, shift: 2 + shift,
    lambda place, name, shift: 60 + 5 * shift,
    lambda place, name, shift: "50%",
)


def some_entries(form, shift=0):
    """Another `shift` gives another answer, where the form allows one."""
    for typing in TYPINGS:
        entries = {}
        for place, (name, field) in enumerate(form.fields.items()):
            if isinstance(field, forms.ChoiceField):
                choices = [value for value, _ in field.choices if value != ""]
                entries[name] = str(choices[(place + shift) % len(choices)])
            elif not isinstance(field, forms.BooleanField):
                entries[name] = str(typing(place, name, shift))[:6]
        if type(form)(form.definition, entries).is_valid():
            return entries
    raise AssertionError(f"None of TYPINGS suits {type(form).__name__}: {list(form.fields)}")


def some_answers(round, expert, shift=0):
    return [some_entries(each.form, shift) for each in Sitting(round, expert, expert).answers()]
