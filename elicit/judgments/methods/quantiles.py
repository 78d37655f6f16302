"""Quantiles: the judgment that the classical model asks for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from django import forms

from elicit import stored
from elicit.charts.drawing import Drawing
from elicit.charts.playback import quantile_blocks
from elicit.errors import Refused
from elicit.judgments.answer_form import AnswerForm, Value
from elicit.judgments.protocols.machine import Options
from elicit.judgments.standing import Standing
from elicit.studies.definition import Definition
from elicit.studies.models import Variable
from elicit.text.display import chance, editable, given, listing, percent
from scoring.methods import InvalidInput
from scoring.methods.classical import Expert, Item, Panel, Settings, score
from scoring.registry import Span

METHOD_NAME = "classical"


@dataclass(frozen=True)
class Quantiles:
    """One value per level of the question. Only an imported answer can lack some."""

    values: tuple[float | None, ...]


class QuantileForm(AnswerForm):
    fields_template = "judgments/quantiles/fields.html"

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
        return {_field(level): f"Read as {self._shown(level)}" for level in self.numbers}

    def sentences(self) -> list[str]:
        """The answer played back, as far as it is typed and in order."""
        self.is_valid()
        if any(a >= b for a, b in pairwise(self.numbers.values())):
            return []
        return [
            f"You give {chance(min(level, 1 - level))} that it "
            f"{'is below' if level < 0.5 else 'exceeds'} {self._shown(level)}."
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

    @classmethod
    def obstacles(cls, variables: Sequence[Variable], options: Options) -> list[str]:
        seeds = [variable for variable in variables if variable.role == Variable.Role.SEED]
        if odd := [seed.code for seed in seeds if seed.levels != seeds[0].levels]:
            return [f"Give {listing(odd)} the levels of {seeds[0].code}: seeds share one set"]
        return []

    def _shown(self, level: float) -> str:
        return self.definition.in_words(self.numbers[level])


def quantiles_in(value: Value) -> tuple[float | None, ...]:
    return stored.load(Quantiles, value).values


def span(definition: Definition, value: Value) -> Span:
    pairs = zip(definition.levels, quantiles_in(value), strict=True)
    known = {level: number for level, number in pairs if number is not None}
    return known if len(known) == len(definition.levels) else {}


def equal_pool(definition: Definition, values: Sequence[Value]) -> Span:
    """On a range built from the answers alone, so it says nothing of a seed's value."""
    experts = tuple(Expert(str(n), (quantiles_in(value),)) for n, value in enumerate(values))
    try:
        result = score(Panel((_item(definition),), experts), Settings(weights="equal"))
    except InvalidInput:
        return {}
    return dict(zip(definition.levels, result.decision_maker.quantiles[0] or (), strict=False))


def gather_panel(standing: Standing) -> Panel:
    """The answers as frozen, with the values and groups as they stand now."""
    experts = []
    for expert in standing.experts:
        answers = standing.answers(expert, quantiles_in)
        experts.append(Expert(str(expert.number), answers, groups=tuple(expert.groups)))
    questions = [asking.question for asking in standing.askings]
    return Panel(tuple(_item(q.definition, q.variable) for q in questions), tuple(experts))


def _item(asked: Definition, variable: Variable | None = None) -> Item:
    item = Item(
        asked.code, levels=asked.levels, log=asked.is_log, lower=asked.lower, upper=asked.ceiling
    )
    if not variable:
        return item
    return replace(
        item,
        realization=variable.known.value if hasattr(variable, "known") else None,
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
