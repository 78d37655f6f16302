"""The experts' forms: cases out of 100 for a pair, and probabilities for a switch's states."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from django import forms

from elicit import stored
from elicit.charts.drawing import Drawing
from elicit.dependence.charts import quadrants
from elicit.dependence.questions import AboutPair, AboutStates
from elicit.judgments.answer_form import AnswerForm, Value
from elicit.judgments.methods.quantiles import QuantileForm
from elicit.studies.definition import Definition
from elicit.text.display import editable, given
from elicit.web.forms import NumberField
from scoring.methods.dependence import from_exceedance, is_clamped

# Lets three times 33.3% pass. The probabilities are scaled to 1 when they are pooled.
SUM_TOLERANCE = 0.0051


@dataclass(frozen=True)
class Exceedance:
    cases_in_100: float


@dataclass(frozen=True)
class Chances:
    """One probability per state."""

    values: tuple[float, ...]


class PairForm(AnswerForm):
    fields_template = "dependence/pair.html"
    playback_template = "dependence/pair_playback.html"
    definition: AboutPair

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.fields["cases"] = NumberField(
            unit="%", label="Cases out of 100", help_text=self.definition.question
        )

    def clean_cases(self) -> float:
        cases: float = self.cleaned_data["cases"]
        if not 0 <= cases <= 100:
            raise forms.ValidationError("Give a number from 0 to 100.")
        if 0 < cases < 1:
            raise forms.ValidationError(
                f"Count cases out of 100: for a probability of {cases:g}, type {100 * cases:g}."
            )
        return cases

    @property
    def cases(self) -> float | None:
        return self.cleaned_data["cases"] if self.is_valid() else None

    def sides(self) -> list[tuple[Definition, str]]:
        """Each quantity with the expert's own middle value, the given one first."""
        asked = self.definition
        pairs = zip((asked.y, asked.x), reversed(asked.own), strict=True)
        return [(side, "" if median is None else side.in_words(median)) for side, median in pairs]

    def value(self) -> Value:
        return stored.dump(Exceedance(self.cleaned_data["cases"]))

    def readings(self) -> dict[str, str]:
        return {} if self.cases is None else {"cases": f"Read as {given(self.cases)} in 100"}

    def positions(self) -> dict[str, float]:
        return {} if self.cases is None else {"cases": self.cases}

    def sentences(self) -> list[str]:
        if (cases := self.cases) is None:
            return []
        x, y = self.definition.x.code, self.definition.y.code
        if cases == 50:
            return [f"Knowing {y} tells you nothing about {x}: the two are independent."]
        how = strength(from_exceedance("minimum_information", cases / 100).rank)
        way = "high too" if cases > 50 else "low"
        said = [
            f"When {y} is high, {x} tends to be {way}: a {how} dependence.",
            f"With {y} above your middle value, {x} is above yours in {cases:g} cases of 100. "
            f"With {y} below, in {100 - cases:g}.",
        ]
        if is_clamped(cases / 100):
            nearest = "96.7" if cases > 50 else "3.3"
            said.append(f"That is more than the model can hold, so it will count as {nearest}.")
        return said

    def picture(self) -> Drawing | None:
        if self.cases is None:
            return None
        return quadrants(self.definition, from_exceedance("minimum_information", self.cases / 100))

    @classmethod
    def for_expert(cls, definition: Definition, number: int) -> Definition:
        assert isinstance(definition, AboutPair)
        own = definition.medians.get(str(number), (None, None))
        return replace(definition, medians={}, own=own)

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        return {"cases": editable(stored.load(Exceedance, value).cases_in_100)}

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        return [("Cases out of 100", given(stored.load(Exceedance, value).cases_in_100))]


class StatesForm(AnswerForm):
    fields_template = "dependence/states.html"
    playback_template = "dependence/states_playback.html"
    definition: AboutStates

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        for place, state in enumerate(self.definition.states, 1):
            self.fields[f"state{place}"] = NumberField(
                probability=True,
                label=state,
                error_messages={"required": "Give this one too; 0 if it cannot happen."},
            )

    def clean(self) -> None:
        for name, chance in list(self.cleaned_data.items()):
            if not 0 <= chance <= 1:
                self.add_error(name, "Give 0 to 1. For a percentage, add the % sign.")
        if not self.errors and abs((total := sum(self.cleaned_data.values())) - 1) > SUM_TOLERANCE:
            self.add_error(
                list(self.fields)[-1], f"These add up to {_percent(total)}. Make them 100%."
            )

    def value(self) -> Value:
        return stored.dump(Chances(tuple(self.cleaned_data[name] for name in self.fields)))

    def readings(self) -> dict[str, str]:
        self.is_valid()
        return {name: f"Read as {_percent(chance)}" for name, chance in self.cleaned_data.items()}

    def shares(self) -> list[tuple[str, float, str]]:
        if not self.is_valid():
            return []
        chances = zip(self.definition.states, self.cleaned_data.values(), strict=True)
        return [(state, chance, _percent(chance)) for state, chance in chances]

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        chances = enumerate(stored.load(Chances, value).values, 1)
        return {f"state{place}": editable(chance) for place, chance in chances}

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        assert isinstance(definition, AboutStates)
        chances = map(_percent, stored.load(Chances, value).values)
        return list(zip(definition.states, chances, strict=True))


def form_for(definition: Definition) -> type[AnswerForm]:
    if isinstance(definition, AboutPair):
        return PairForm
    return StatesForm if isinstance(definition, AboutStates) else QuantileForm


def strength(rank: float) -> str:
    return "weak" if abs(rank) < 0.3 else "moderate" if abs(rank) < 0.7 else "strong"


def _percent(chance: float) -> str:
    return f"{100 * chance:.6g}%"
