"""What a session's items are called, by the names that its factors had at the time."""

from collections.abc import Sequence

from elicit.judgments.methods.slim.factors import KIND
from elicit.judgments.models import Item

_OF_A_FACTOR = {KIND: "Name and poles", "ratings": "Ratings", "ideal": "Ideal point"}


def title_of(subject: str, entry: int, revisions: Sequence[Item]) -> str:
    standing = {i.subject: i.value["data"] for i in revisions if i.value and i.number <= entry}
    kind, *numbers = subject.split("-")
    names = [
        standing[factor]["factor"]["name"]
        for number in numbers
        if (factor := f"{KIND}-{number}") in standing
    ]
    if kind == "scenario" and subject in standing:
        return f"Scenario: {standing[subject]['name']}"
    if kind == "check" and len(names) == 2:
        return f"{names[1]}: Check against {names[0]}"
    if kind in _OF_A_FACTOR and names:
        return f"{names[0]}: {_OF_A_FACTOR[kind]}"
    return "Way of weighing" if kind == "technique" else subject.replace("-", " ").capitalize()
