"""Quantiles: the judgment that the classical model asks for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from django import forms

from elicit import stored
from elicit.charts.drawing import Drawing
from elicit.charts.playback import quantile_blocks
from elicit.errors import Refused
from elicit.judgments.answer_form import AnswerForm, Value
from elicit.judgments.models import Question, Round
from elicit.judgments.queries import standing_judgments
from elicit.studies.definition import Definition
from elicit.studies.models import Variable
from elicit.text.display import chance, editable, given, listing, one_in, percent
from scoring.methods.classical import Expert, Item, Panel

METHOD_NAME = "classical"


@dataclass(frozen=True)
class Quantiles:
    """One value per level of the question. Only an imported answer can lack some."""

    values: tuple[float | None, ...]


class QuantileForm(AnswerForm):
    fields_template = "judgments/quantiles/fields.html"
    playback_template = "judgments/quantiles/playback.html"

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.numbers: dict[float, float] = {}
        for level in _extremes_first(definition.levels):
            self.fields[_field(level)] = forms.CharField(
                label=_label(level, definition.levels),
                help_text=f"{_meaning(level)} ({percent(level)} quantile)",
                error_messages={"required": "Give this value too, or clear the others."},
            )

    def clean(self) -> None:
        for level in self.definition.levels:
            try:
                if text := self.cleaned_data.get(_field(level)):
                    self.numbers[level] = self.definition.read(text)
            except Refused as refusal:
                self.add_error(_field(level), str(refusal))
        asked = list(self.fields)
        for low, high in pairwise(self.numbers):
            if self.numbers[low] < self.numbers[high]:
                continue
            # Point at whichever was asked later: the other was already settled.
            at, other = sorted((low, high), key=lambda p: -asked.index(_field(p)))
            tie = (
                " Equal values would claim certainty."
                if self.numbers[at] == self.numbers[other]
                else ""
            )
            self.add_error(
                _field(at),
                f"This must be {'above' if at > other else 'below'} your "
                f"{_label(other, self.definition.levels).lower()}, "
                f"{self._shown(other)}.{tie}",
            )

    def value(self) -> Value:
        return stored.dump(Quantiles(tuple(self.numbers[p] for p in self.definition.levels)))

    def readings(self) -> dict[str, str]:
        self.is_valid()
        return {_field(level): f"Read as {self._shown(level, odds=True)}" for level in self.numbers}

    def sentences(self) -> list[str]:
        """The answer played back, as far as it is typed and in order."""
        self.is_valid()
        if any(a >= b for a, b in pairwise(self.numbers.values())):
            return []
        return [
            f"You give {chance(min(level, 1 - level))} that it "
            f"{'is below' if level < 0.5 else 'exceeds'} {self._shown(level, odds=True)}."
            for level in self.numbers
        ]

    def picture(self) -> Drawing | None:
        if not self.is_valid():
            return None
        return quantile_blocks(self.numbers, log=self.definition.is_log)

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        pairs = zip(definition.levels, quantiles_in(value), strict=True)
        return {_field(level): editable(number) for level, number in pairs}

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        pairs = zip(definition.levels, quantiles_in(value), strict=True)
        return [(percent(level), given(number)) for level, number in pairs]

    def _shown(self, level: float, *, odds: bool = False) -> str:
        number = self.numbers[level]
        aside = one_in(number) if odds and self.definition.is_task else ""
        return self.definition.with_unit(given(number)) + (f" ({aside})" if aside else "")


def quantiles_in(value: Value) -> tuple[float | None, ...]:
    return stored.load(Quantiles, value).values


def obstacles(variables: Sequence[Variable]) -> list[str]:
    seeds = [variable for variable in variables if variable.role == Variable.Role.SEED]
    if odd := [seed.code for seed in seeds if seed.levels != seeds[0].levels]:
        return [f"Give {listing(odd)} the quantile levels of {seeds[0].code}: seeds share one set"]
    return []


def gather_panel(round: Round) -> Panel:
    """The answers as frozen, with the roles, values and groups as they stand now."""
    questions = [
        question
        for question in round.questions.select_related("variable__known")
        if not question.definition.practice and question.variable.role != Variable.Role.TRAINING
    ]
    experts = []
    for expert, judgments in standing_judgments(round).items():
        values = (getattr(judgments.get(q.variable_id), "value", None) for q in questions)
        answers = tuple(quantiles_in(value) if value else None for value in values)
        experts.append(Expert(str(expert.number), answers, groups=tuple(expert.groups)))
    return Panel(tuple(map(_item, questions)), tuple(experts))


def _item(question: Question) -> Item:
    asked, variable = question.definition, question.variable
    return Item(
        asked.code,
        levels=asked.levels,
        log=asked.is_log,
        realization=variable.known.value if hasattr(variable, "known") else None,
        lower=asked.lower,
        upper=asked.ceiling,
        overshoot_below=variable.overshoot_below,
        overshoot_above=variable.overshoot_above,
    )


def _field(level: float) -> str:
    return f"q{100 * level:.12g}".replace(".", "_")


def _extremes_first(levels: Sequence[float]) -> list[float]:
    """Outside in, since starting from the median anchors people and narrows their range."""
    last = len(levels) - 1
    return [levels[i] for i in sorted(range(last + 1), key=lambda i: min(i, last - i))]


def _label(level: float, levels: Sequence[float]) -> str:
    if level == 0.5:
        return "Middle value"
    if level == levels[0] and level < 0.5:
        return "Low value"
    if level == levels[-1] and level > 0.5:
        return "High value"
    return f"{percent(level)} value"


def _meaning(level: float) -> str:
    if level == 0.5:
        return "The truth is as likely to be higher as lower"
    side = "lower" if level < 0.5 else "higher"
    words = chance(min(level, 1 - level))
    return f"{words[0].upper()}{words[1:]} that the truth is {side}"
