"""A ranked ballot on a list of ideas."""

from collections.abc import Mapping
from dataclasses import dataclass

from django import forms

from elicit import stored
from elicit.judgments.answer_form import AnswerForm, Value
from elicit.judgments.standing import Asking
from elicit.studies.definition import Definition
from elicit.text.display import count
from scoring.methods.votes import Placing, tally

METHOD_NAME = "ideas"
SUBJECT = "ballot"


@dataclass(frozen=True, kw_only=True)
class Ballot(Definition):
    """`choices` pairs each idea's number with its words."""

    choices: tuple[tuple[str, str], ...]
    places: int


@dataclass(frozen=True)
class Ranking:
    best_first: tuple[str, ...]


class BallotForm(AnswerForm):
    fields_template = "judgments/ballot/fields.html"
    playback_template = "judgments/ballot/playback.html"

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.ballot = _as_ballot(definition)
        choices = [("", "Choose an idea"), *self.ballot.choices]
        for place in range(1, self.ballot.places + 1):
            self.fields[f"place{place}"] = forms.ChoiceField(
                label=f"Place {place}",
                help_text=count(self.ballot.places + 1 - place, "point"),
                choices=choices,
                error_messages={"required": "Fill this place too, or clear the others."},
            )

    def clean(self) -> None:
        taken: dict[str, str] = {}
        for name, choice in list(self.cleaned_data.items()):
            if taken.setdefault(choice, name) != name:
                other = str(self.fields[taken[choice]].label).lower()
                self.add_error(name, f"This idea is already in {other}. Choose another.")

    def value(self) -> Value:
        return stored.dump(Ranking(tuple(self.cleaned_data[name] for name in self.fields)))

    def listing(self) -> list[tuple[str, str, int | None]]:
        """Every idea, with the place that it has so far."""
        places = {
            entry: place for place, entry in reversed(list(enumerate(self.entries.values(), 1)))
        }
        return [(key, text, places.get(key)) for key, text in self.ballot.choices]

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        return {f"place{place}": key for place, key in enumerate(_ranking(value), 1)}

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        words = dict(_as_ballot(definition).choices)
        return [(f"Place {place}", words[key]) for place, key in enumerate(_ranking(value), 1)]


def tally_of(asking: Asking) -> list[Placing]:
    """Best first."""
    ballot = _as_ballot(asking.question.definition)
    rankings = [_ranking(each.value) for each in asking.judgments.values() if each.value]
    return tally([key for key, _ in ballot.choices], rankings, k=ballot.places)


def _ranking(value: Value) -> tuple[str, ...]:
    return stored.load(Ranking, value).best_first


def _as_ballot(definition: Definition) -> Ballot:
    assert isinstance(definition, Ballot)
    return definition
