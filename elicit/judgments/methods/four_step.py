"""IDEA's four-step question: lowest, highest, best guess, and confidence in the interval."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from django import forms

from elicit import stored
from elicit.charts.drawing import Drawing
from elicit.charts.ranges import Range, range_graph
from elicit.errors import Refused
from elicit.judgments.answer_form import AnswerForm, Value
from elicit.judgments.methods.quantiles import Quantiles
from elicit.judgments.protocols.machine import Options
from elicit.judgments.standing import Standing
from elicit.studies.definition import Definition
from elicit.studies.models import Variable
from elicit.text.display import digits_to_tell_apart, editable, figure, given, listing, percent
from elicit.text.numbers import as_fraction, read_number
from scoring.methods.four_step import Answer, Expert, Interval, Item, Panel, average, standardise
from scoring.registry import Span

METHOD_NAME = "four-step"
CLASSICAL_LEVELS = [0.05, 0.5, 0.95]
STEPS = {
    "lowest": ("Lowest plausible value", "Think of all that could make it low"),
    "highest": ("Highest plausible value", "Think of all that could make it high"),
    "best": ("Best guess", "Weigh the two against each other"),
    "confidence": (
        "Your confidence",
        "That the truth lies from your lowest to your highest: 50 to 100",
    ),
}


class FourStepForm(AnswerForm):
    """The question's outer levels hold the confidence to which intervals are stretched."""

    fields_template = "judgments/four_step/fields.html"

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.numbers: dict[str, float] = {}
        for name, (label, help_text) in STEPS.items():
            self.fields[name] = forms.CharField(
                label=label,
                help_text=help_text,
                error_messages={"required": "Give this too, or clear the others."},
            )

    def clean(self) -> None:
        for name, text in list(self.cleaned_data.items()):
            try:
                self.numbers[name] = self._read(name, text)
            except Refused as refusal:
                self.add_error(name, str(refusal))
        lowest, highest, best = (self.numbers.get(name) for name in ("lowest", "highest", "best"))
        if lowest is None or highest is None:
            return
        if highest <= lowest:
            self.add_error("highest", f"This must be above your lowest value, {given(lowest)}.")
        elif best is not None and not lowest <= best <= highest:
            self.add_error("best", f"This must lie from {given(lowest)} to {given(highest)}.")

    def value(self) -> Value:
        return stored.dump(Answer(**self.numbers))

    def readings(self) -> dict[str, str]:
        self.is_valid()
        return {
            name: "Read as "
            + (f"{value:g}%" if name == "confidence" else self.definition.in_words(value))
            for name, value in self.numbers.items()
        }

    def stretched(self) -> Interval | None:
        return _stretch(self.definition, Answer(**self.numbers)) if self.is_valid() else None

    def sentences(self) -> list[str]:
        interval = self.stretched()
        if not interval:
            return []
        ends = self.definition.with_unit(_ends(interval))
        told = [
            f"At {_level(self.definition):g}% confidence, which all answers are brought to, "
            f"your interval is {ends}."
        ]
        return told + ["It is cut off at the limit of what is possible."] * interval.clipped

    def picture(self) -> Drawing | None:
        if not (interval := self.stretched()):
            return None
        own = Interval(
            lower=self.numbers["lowest"], best=interval.best, upper=self.numbers["highest"]
        )
        rows = [
            Range(f"At {self.numbers['confidence']:g}%", as_span(own)),
            Range(f"At {_level(self.definition):g}%", as_span(interval), "accent"),
        ]
        return range_graph(
            "Your interval, and the same stretched", [rows], log=self.definition.is_log, width=320
        )

    @classmethod
    def ask(cls, definition: Definition, options: Options) -> Definition:
        tail = (100 - options.interval) / 2
        return replace(definition, levels=(as_fraction(tail), 0.5, as_fraction(100 - tail)))

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        return {name: editable(number) for name, number in vars(cls.answer_in(value)).items()}

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        answer = cls.answer_in(value)
        interval = _stretch(definition, answer)
        low, _, high = map(percent, definition.levels)
        return [
            ("Lowest", given(answer.lowest)),
            ("Best", given(answer.best)),
            ("Highest", given(answer.highest)),
            ("Confidence", f"{answer.confidence:g}%"),
            (f"Stretched, {low} to {high}", _ends(interval) + " (clipped)" * interval.clipped),
        ]

    @classmethod
    def answer_in(cls, value: Value) -> Answer:
        return stored.load(Answer, value)

    def _read(self, name: str, text: str) -> float:
        if name != "confidence":
            return self.definition.read(text, bounds_allowed=True)
        confidence = read_number(text, unit="%")
        if not 50 <= confidence <= 100:
            raise Refused(
                "Give a percentage from 50 to 100. If you are less sure, widen your interval."
            )
        return confidence


@dataclass(frozen=True)
class FourStepQuantiles(Quantiles):
    """Quantiles with the four-step answer that they were stretched from."""

    raw: Answer


class FourStepQuantileForm(FourStepForm):
    """For the classical model: the interval stretched to 90% gives the 5, 50 and 95% quantiles."""

    confirmation = (
        "I confirm each stretched interval and best guess as my 5%, 50% and 95% quantiles."
    )

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        interval = _stretch(self.definition, Answer(**self.numbers))
        if not interval.lower < interval.best < interval.upper:
            self.add_error("best", "Put this between your lowest and highest, equal to neither.")
        for name, end in (("lowest", interval.lower), ("highest", interval.upper)):
            if end in (self.definition.floor, self.definition.ceiling):
                self.add_error(
                    name,
                    f"Stretched to 90% confidence, this reaches the limit of {given(end)}, which "
                    "cannot be scored. Move it inwards, or raise your confidence.",
                )

    def value(self) -> Value:
        raw = Answer(**self.numbers)
        interval = _stretch(self.definition, raw)
        return stored.dump(FourStepQuantiles((interval.lower, interval.best, interval.upper), raw))

    @classmethod
    def ask(cls, definition: Definition, options: Options) -> Definition:
        return definition

    @classmethod
    def obstacles(cls, variables: Sequence[Variable], options: Options) -> list[str]:
        odd = [variable.code for variable in variables if variable.levels != CLASSICAL_LEVELS]
        return (
            [f"Give {listing(odd)} the levels 5, 50, 95, which four-step answers supply"]
            if odd
            else []
        )

    @classmethod
    def answer_in(cls, value: Value) -> Answer:
        return stored.load(FourStepQuantiles, value).raw


def span(definition: Definition, value: Value) -> Span:
    return as_span(_stretch(definition, FourStepForm.answer_in(value)), _level(definition))


def mean_span(definition: Definition, values: Sequence[Value]) -> Span:
    intervals = [_stretch(definition, FourStepForm.answer_in(value)) for value in values]
    return as_span(average(intervals, log=definition.is_log), _level(definition))


def as_span(interval: Interval, level: float = 80) -> Span:
    tail = (100 - level) / 2
    return {
        as_fraction(tail): interval.lower,
        0.5: interval.best,
        as_fraction(100 - tail): interval.upper,
    }


def gather_panel(standing: Standing) -> Panel:
    experts = [
        Expert(str(e.number), standing.answers(e, FourStepForm.answer_in)) for e in standing.experts
    ]
    return Panel(
        tuple(_item(each.question.definition) for each in standing.askings), tuple(experts)
    )


def _item(asked: Definition) -> Item:
    return Item(asked.code, log=asked.is_log, lower=asked.lower, upper=asked.ceiling)


def _level(asked: Definition) -> float:
    return round(100 * (asked.levels[-1] - asked.levels[0]), 9)


def _stretch(asked: Definition, answer: Answer) -> Interval:
    return standardise(answer, _item(asked), _level(asked))


def _ends(interval: Interval) -> str:
    digits = digits_to_tell_apart([interval.lower, interval.best, interval.upper])
    return " to ".join(figure(end, digits, zeros=False) for end in (interval.lower, interval.upper))
