"""Three ways to weigh the factors' swings from worst to best: points, trade-offs and lotteries."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import ClassVar

from django import forms

from elicit import stored
from elicit.charts.bars import share_bars
from elicit.charts.drawing import Drawing
from elicit.errors import Refused
from elicit.judgments.answer_form import Offer, ProfileForm, Value
from elicit.judgments.methods.slim.weights import Swing, Weighing, Weights, non_additive
from elicit.studies.definition import Definition
from elicit.text.display import editable, listing, share
from elicit.text.numbers import read_number
from scoring.methods import InvalidInput, slim


class WeightsForm(ProfileForm):
    technique: ClassVar[str]
    title: ClassVar[str]
    # What follows each number.
    unit: ClassVar[str] = ""
    playback_template = "judgments/slim/weights.html"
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
            if text and self.takes_number(name):
                try:
                    self.numbers[name] = self.read(text)
                except Refused as refusal:
                    self.add_error(name, str(refusal))
        if not self.errors:
            self.check()
        if not self.errors:
            self.shares = self.weigh()

    def takes_number(self, name: str) -> bool:
        return True

    def read(self, text: str) -> float:
        number = read_number(text, unit=self.unit)
        if not 0 <= number <= 100:
            raise Refused("Give a number from 0 to 100.")
        return number

    def check(self) -> None:
        raise NotImplementedError

    def readings(self) -> dict[str, str]:
        self.is_valid()
        zeros = (name for name, number in self.numbers.items() if not number)
        return dict.fromkeys(zeros, "0 removes this factor, for the whole group.")

    def warnings(self) -> list[str]:
        if not self.is_valid():
            return []
        pairs = zip(self.swings, self.shares, strict=True)
        zeros = [f"“{swing.factor.name}”" for swing, weight in pairs if not weight]
        warning = (
            f"A 0 removes {listing(zeros)} from the index. Where members' weights are pooled, one "
            "0 outweighs all the others. If it matters a little, give a small number."
        )
        return [warning] * bool(zeros)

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
            return weights.choices | {name: cls.entry(n) for name, n in weights.numbers.items()}
        return cls.entries_for(weights.shares)

    @classmethod
    def entry(cls, number: float) -> str:
        return editable(number)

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
        return [*parts, ("How", raw_answers(_swings(definition), weights)[0])]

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
        pool = Weights(shares, "pooled", pooled_from=tuple(stored.load(Weights, v) for v in values))
        value = stored.dump(pool)
        remark = " ".join(pool.warnings(swings))
        return Offer(cls.profile(definition, value), cls.entries_for(shares), value, remark)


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
    technique, title, unit = "lottery", "Lotteries", "%"
    fields_template = "judgments/slim/lottery.html"

    def describe(self, swing: Swing) -> str:
        return f"The sure task has rating {swing.best} on this, in place of {swing.worst}"

    def check(self) -> None:
        if not any(self.numbers.values()):
            self.add_error(self.swings[0].subject, "At least one chance must be above 0.")

    def read(self, text: str) -> float:
        if re.search(r"[/:]|\bin\b", text):
            return super().read(f"{100 * read_number(text, probability=True):.6g}%")
        number = super().read(text)
        if 0 < number <= 1 and not text.endswith("%"):
            raise Refused(
                f"“{text}” can be read in two ways. Write {100 * number:g}% or {number:g}%."
            )
        return number

    def readings(self) -> dict[str, str]:
        zeros = super().readings()
        return {name: f"A chance of {n:g}%" for name, n in self.numbers.items()} | zeros

    def warnings(self) -> list[str]:
        return [*super().warnings(), *non_additive([self.numbers] * self.is_valid())]

    @classmethod
    def entry(cls, number: float) -> str:
        return editable(number) + "%" * (0 < number <= 1)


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
            for own, other, swing in (("X", "Y", first), ("Y", "X", second)):
                self.add_number(
                    f"tie-{own.lower()}-{_pair(first, second)}",
                    f"At what rating on “{swing.factor.name}” would Task {own} tie with Task "
                    f"{other}?",
                    f"Worsen Task {own} from {swing.best} towards {swing.worst}, until they are "
                    "equally likely to succeed. Halves are fine.",
                    required=False,
                )

    def comparisons(self) -> list[tuple[Swing, Swing, list[forms.BoundField]]]:
        return [
            (a, b, [self[f"{name}-{_pair(a, b)}"] for name in ("likelier", "tie-x", "tie-y")])
            for a, b in pairwise(self.swings)
        ]

    def worsened(self) -> dict[str, tuple[Swing, Swing]]:
        """The stronger swing and the weaker, by the field that the choice between them opens."""
        return {
            f"tie-{choice}-{_pair(a, b)}": (a, b) if choice == "x" else (b, a)
            for a, b in pairwise(self.swings)
            if (choice := self.data.get(f"likelier-{_pair(a, b)}")) in ("x", "y")
        }

    def takes_number(self, name: str) -> bool:
        return name in self.worsened()

    def read(self, text: str) -> float:
        return read_number(text)

    def clean(self) -> None:
        super().clean()
        # Also while other pairs are unanswered, so that the mistake shows as it is typed.
        if self.errors:
            self.check()

    def check(self) -> None:
        for name, (swing, _) in self.worsened().items():
            if name not in self.errors and not _is_tie(swing, self.numbers.get(name, 0)):
                self.add_error(
                    name, f"Give a rating better than {swing.worst}, up to the best, {swing.best}."
                )

    def weigh(self) -> tuple[float, ...]:
        ranked = (_ranked(a, b, self.cleaned_data, self.numbers) for a, b in pairwise(self.swings))
        trade_offs = [
            slim.TradeOff(self.swings.index(a), self.swings.index(b), tie) for a, b, tie in ranked
        ]
        return slim.trade_off_weights(len(self.swings), trade_offs)

    def readings(self) -> dict[str, str]:
        self.is_valid()
        return {
            name: _worth(stronger, weaker, stronger.utility_of(self.numbers[name]))
            for name, (stronger, weaker) in self.worsened().items()
            if name not in self.errors
        }

    @classmethod
    def tell(cls, swings: Sequence[Swing], weights: Weights) -> str:
        told = []
        for first, second in pairwise(swings):
            stronger, weaker, tie = _ranked(first, second, weights.choices, weights.numbers)
            rating = _tie_rating(first, second, weights.choices, weights.numbers)
            where = f" (a tie at rating {rating:g})" if rating else ""
            told.append(_worth(stronger, weaker, tie) + where)
        return "Trade-offs: " + "; ".join(told)


TECHNIQUES: dict[str, type[WeightsForm]] = {
    form.technique: form for form in (SwingForm, TradeOffForm, LotteryForm)
}


def raw_answers(swings: Sequence[Swing], weights: Weights) -> list[str]:
    """How the weights were reached; for a pool, followed by each member's answers."""
    if form := TECHNIQUES.get(weights.technique):
        return [form.tell(swings, weights)]
    own = (line for each in weights.pooled_from for line in raw_answers(swings, each))
    return ["Pooled from private answers", *own]


def _worth(stronger: Swing, weaker: Swing, tie: float) -> str:
    return f"{weaker.factor.name} is worth {100 * tie:.3g}% of {stronger.factor.name}"


def _is_tie(swing: Swing, rating: float) -> bool:
    return 1 <= rating <= 9 and 0 < swing.utility_of(rating) <= 1


def _pair(first: Swing, second: Swing) -> str:
    return f"{first.subject}-{second.subject}"


def _ranked(
    first: Swing, second: Swing, choices: Mapping[str, str], numbers: Mapping[str, float]
) -> tuple[Swing, Swing, float]:
    """The stronger swing, the weaker, and the share of the one that ties with the other."""
    is_second = choices[f"likelier-{_pair(first, second)}"] == "y"
    stronger, weaker = (second, first) if is_second else (first, second)
    rating = _tie_rating(first, second, choices, numbers)
    return stronger, weaker, stronger.utility_of(rating) if rating else 1.0


def _tie_rating(
    first: Swing, second: Swing, choices: Mapping[str, str], numbers: Mapping[str, float]
) -> float | None:
    choice = choices[f"likelier-{_pair(first, second)}"]
    return None if choice == "tie" else numbers[f"tie-{choice}-{_pair(first, second)}"]


def _swings(definition: Definition) -> tuple[Swing, ...]:
    assert isinstance(definition, Weighing)
    return definition.swings
