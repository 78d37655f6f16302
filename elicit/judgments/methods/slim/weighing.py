"""Three ways to weigh the factors' swings from worst to best: points, trade-offs and lotteries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import ClassVar

from django import forms

from elicit import stored
from elicit.charts.bars import share_bars
from elicit.charts.drawing import Drawing
from elicit.errors import Refused
from elicit.judgments.answer_form import Offer, ProfileForm, Value
from elicit.judgments.methods.slim.factors import Factor
from elicit.studies.definition import Definition
from elicit.text.display import editable, listing, share
from elicit.text.numbers import read_number
from scoring.methods import InvalidInput, slim


@dataclass(frozen=True)
class Swing:
    """`near` and `far` are the distances from the ideal point that count as best and worst."""

    subject: str
    factor: Factor
    ideal: int
    near: int
    far: int

    @property
    def best(self) -> str:
        return self.rating_at(1)

    @property
    def worst(self) -> str:
        return self.rating_at(0)

    def rating_at(self, utility: float) -> str:
        """`3 or 7`, where the scale reaches that far on both sides of the ideal."""
        distance = self.far - utility * (self.far - self.near)
        ratings = sorted({self.ideal - distance, self.ideal + distance})
        return " or ".join(f"{rating:.2g}" for rating in ratings if 1 <= rating <= 9)


@dataclass(frozen=True, kw_only=True)
class Weighing(Definition):
    swings: tuple[Swing, ...]
    mode: slim.Mode
    # Weights stay valid whichever way they were reached.
    technique: str = field(compare=False)


@dataclass(frozen=True)
class Weights:
    """By the factor's subject, with the numbers that led to them by field. A pool has none."""

    shares: dict[str, float]
    technique: str
    numbers: dict[str, float] = field(default_factory=dict)
    choices: dict[str, str] = field(default_factory=dict)


class WeightsForm(ProfileForm):
    technique: ClassVar[str]
    title: ClassVar[str]
    # What follows each number.
    unit: ClassVar[str] = "%"
    choices_template = "live/slim/_techniques.html"
    pool_name = "normalised geometric mean"

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.swings = _swings(definition)
        self.numbers: dict[str, float] = {}
        self.shares: tuple[float, ...] = ()
        self.add_fields()

    def techniques(self) -> dict[str, str]:
        return {name: form.title for name, form in TECHNIQUES.items()}

    def add_fields(self) -> None:
        for swing in self.swings:
            self.add_number(swing.subject, swing.factor.name, self.describe(swing))

    def add_number(self, name: str, label: str, help_text: str, *, required: bool = True) -> None:
        missing = {"required": "Give this too."}
        self.fields[name] = forms.CharField(
            label=label, help_text=help_text, required=required, error_messages=missing
        )

    def describe(self, swing: Swing) -> str:
        poles = f"1 is “{swing.factor.low}”, 9 is “{swing.factor.high}”"
        return f"From rating {swing.worst} to {swing.best}, where {poles}"

    def weigh(self) -> tuple[float, ...]:
        return slim.normalise([self.numbers[swing.subject] for swing in self.swings])

    def clean(self) -> None:
        for name, text in list(self.cleaned_data.items()):
            if text and not isinstance(self.fields[name], forms.ChoiceField):
                try:
                    self.numbers[name] = _read_percent(text, self.unit)
                except Refused as refusal:
                    self.add_error(name, str(refusal))
        if not self.errors:
            self.check()
        if not self.errors:
            self.shares = self.weigh()

    def check(self) -> None:
        raise NotImplementedError

    def value(self) -> Value:
        shares = dict(zip((swing.subject for swing in self.swings), self.shares, strict=True))
        choices = {
            n: self.cleaned_data[n]
            for n, f in self.fields.items()
            if isinstance(f, forms.ChoiceField)
        }
        return stored.dump(Weights(shares, self.technique, self.numbers, choices))

    def picture(self) -> Drawing | None:
        if not self.is_valid():
            return None
        names = (swing.factor.name for swing in self.swings)
        return share_bars("Weights", list(zip(names, self.shares, strict=True)), width=320)

    def sentences(self) -> list[str]:
        return ["Each weight is the factor's share of the index."] if self.is_valid() else []

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        weights = stored.load(Weights, value)
        if weights.technique == cls.technique:
            return weights.choices | {name: editable(n) for name, n in weights.numbers.items()}
        return cls.entries_for(weights.shares)

    @classmethod
    def entries_for(cls, shares: dict[str, float]) -> dict[str, str]:
        """Entries that come close to weights which were reached in another way."""
        return {}

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        weights = stored.load(Weights, value)
        parts = [
            (swing.factor.name, share(weights.shares[swing.subject]))
            for swing in _swings(definition)
        ]
        form = TECHNIQUES.get(weights.technique)
        how = form.tell(_swings(definition), weights) if form else "Pooled from private answers"
        return [*parts, ("How", how)]

    @classmethod
    def tell(cls, swings: Sequence[Swing], weights: Weights) -> str:
        """The answers as they were given."""
        return f"{cls.title}: " + ", ".join(
            f"{weights.numbers[s.subject]:g}{'%' * (cls.unit == '%')}" for s in swings
        )

    @classmethod
    def profile(cls, definition: Definition, value: Value) -> dict[str, float]:
        shares = stored.load(Weights, value).shares
        return {swing.factor.name: shares[swing.subject] for swing in _swings(definition)}

    @classmethod
    def marks(cls, definition: Definition) -> dict[float, str]:
        return {step / 4: f"{25 * step}%" for step in range(5)}

    @classmethod
    def offer(cls, definition: Definition, values: Sequence[Value]) -> Offer:
        swings = _swings(definition)
        try:
            pooled = slim.pool_weights(
                [list(cls.profile(definition, value).values()) for value in values]
            )
        except InvalidInput:
            return Offer(
                {},
                {},
                None,
                "Every factor got no weight from somebody, so there is no geometric mean. Agree "
                "on weights here.",
            )
        shares = {swing.subject: weight for swing, weight in zip(swings, pooled, strict=True)}
        value = stored.dump(Weights(shares, "pooled"))
        vetoed = [f"“{swing.factor.name}”" for swing in swings if not shares[swing.subject]]
        remark = f"A member gave no weight to {listing(vetoed)}, so the geometric mean has none."
        return Offer(
            cls.profile(definition, value), cls.entries_for(shares), value, remark * bool(vetoed)
        )


class SwingForm(WeightsForm):
    technique, title, unit = "swing", "Swing points", "points"
    fields_template = "judgments/slim/swing.html"

    def check(self) -> None:
        top = max(self.numbers, key=self.numbers.__getitem__)
        if self.numbers[top] != 100:
            self.add_error(top, "The swing that helps most gets 100 points.")

    @classmethod
    def entries_for(cls, shares: dict[str, float]) -> dict[str, str]:
        return {name: f"{100 * each / max(shares.values()):.3g}" for name, each in shares.items()}


class LotteryForm(WeightsForm):
    technique, title = "lottery", "Lotteries"
    fields_template = "judgments/slim/lottery.html"

    def describe(self, swing: Swing) -> str:
        return f"The sure task has rating {swing.best} on this, in place of {swing.worst}"

    def check(self) -> None:
        if not any(self.numbers.values()):
            self.add_error(self.swings[0].subject, "At least one chance must be above 0.")

    def sentences(self) -> list[str]:
        return [
            *super().sentences(),
            *filter(None, [lottery_warning(self.numbers) if self.is_valid() else ""]),
        ]


class TradeOffForm(WeightsForm):
    """Each factor is set against the next, which connects them all."""

    technique, title = "trade-off", "Trade-offs"
    fields_template = "judgments/slim/trade_off.html"

    def add_fields(self) -> None:
        for first, second in pairwise(self.swings):
            self.fields[f"likelier-{_pair(first, second)}"] = forms.ChoiceField(
                label="Which is likelier to succeed?",
                choices=[("x", "Task X"), ("y", "Task Y"), ("tie", "Neither")],
                widget=forms.RadioSelect,
                error_messages={"required": "Choose one."},
            )
            self.add_number(
                f"kept-{_pair(first, second)}",
                "Now worsen its strong point until the two tie",
                "How much of the way from worst to best is left at the tie",
                required=False,
            )

    def comparisons(self) -> list[tuple[Swing, Swing, forms.BoundField, forms.BoundField]]:
        return [
            (a, b, self[f"likelier-{_pair(a, b)}"], self[f"kept-{_pair(a, b)}"])
            for a, b in pairwise(self.swings)
        ]

    def check(self) -> None:
        for first, second in pairwise(self.swings):
            name = f"kept-{_pair(first, second)}"
            if self.cleaned_data[f"likelier-{_pair(first, second)}"] == "tie":
                self.numbers.pop(name, None)
            elif not self.numbers.get(name):
                self.add_error(name, "Give a percentage above 0, up to 100.")

    def weigh(self) -> tuple[float, ...]:
        ranked = (_ranked(a, b, self.cleaned_data, self.numbers) for a, b in pairwise(self.swings))
        trade_offs = [
            slim.TradeOff(self.swings.index(a), self.swings.index(b), tie) for a, b, tie in ranked
        ]
        return slim.trade_off_weights(len(self.swings), trade_offs)

    def readings(self) -> dict[str, str]:
        self.is_valid()
        found = {}
        for a, b in pairwise(self.swings):
            if self.numbers.get(name := f"kept-{_pair(a, b)}") and self.data.get(
                f"likelier-{_pair(a, b)}"
            ) in ("x", "y"):
                stronger, _, tie = _ranked(a, b, self.data, self.numbers)
                found[name] = (
                    f"They tie at rating {stronger.rating_at(tie)} on “{stronger.factor.name}”"
                )
        return found

    @classmethod
    def tell(cls, swings: Sequence[Swing], weights: Weights) -> str:
        ranked = (_ranked(a, b, weights.choices, weights.numbers) for a, b in pairwise(swings))
        return "Trade-offs: " + "; ".join(
            f"{b.factor.name} is worth {100 * tie:g}% of {a.factor.name}" for a, b, tie in ranked
        )


TECHNIQUES: dict[str, type[WeightsForm]] = {
    form.technique: form for form in (SwingForm, TradeOffForm, LotteryForm)
}


def lottery_warning(percentages: Mapping[str, float]) -> str:
    if slim.is_additive([each / 100 for each in percentages.values()]):
        return ""
    return (
        f"The lotteries' chances add up to {sum(percentages.values()):g}%, outside 80 to 120%. "
        "The factors may not simply add up, as the index assumes."
    )


def _pair(first: Swing, second: Swing) -> str:
    return f"{first.subject}-{second.subject}"


def _ranked(
    first: Swing, second: Swing, choices: Mapping[str, str], numbers: Mapping[str, float]
) -> tuple[Swing, Swing, float]:
    """The stronger swing, the weaker, and the share of the one that ties with the other."""
    choice = choices[f"likelier-{_pair(first, second)}"]
    tie = 1.0 if choice == "tie" else numbers[f"kept-{_pair(first, second)}"] / 100
    return (second, first, tie) if choice == "y" else (first, second, tie)


def _read_percent(text: str, unit: str) -> float:
    number = read_number(text, unit=unit)
    if not 0 <= number <= 100:
        raise Refused("Give a number from 0 to 100.")
    return number


def _swings(definition: Definition) -> tuple[Swing, ...]:
    assert isinstance(definition, Weighing)
    return definition.swings
