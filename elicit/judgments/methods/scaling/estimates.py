"""Direct estimation of one task's HEP, or of its 95% limits, on a logarithmic scale of odds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from django import forms

from elicit import stored
from elicit.errors import Refused
from elicit.judgments.answer_form import Value
from elicit.judgments.methods.scaling.base import ScalingForm, Sheet
from elicit.judgments.models import Question
from elicit.judgments.protocols.machine import Options
from elicit.studies.definition import Definition
from elicit.studies.models import Variable
from elicit.text.display import THIN_SPACE, editable, figure, given
from scoring.methods.scaling import Estimate, Expert, Limits
from scoring.registry import Span

DECADES = 6
LEVELS = {"lower": 0.025, "hep": 0.5, "upper": 0.975}
_FIELDS = {
    "lower": ("Lower limit", "1 chance in 40 that the truth is lower"),
    "upper": ("Upper limit", "1 chance in 40 that the truth is higher"),
    "hep": ("Estimate", "The odds of failing, or the probability"),
}


@dataclass(frozen=True, kw_only=True)
class Odds(Definition):
    subject: str
    # Of "lower", "upper" and "hep", in the order asked.
    parts: tuple[str, ...]
    is_two_sided: bool = False


@dataclass(frozen=True, kw_only=True)
class Marks:
    lower: float | None = None
    hep: float | None = None
    upper: float | None = None


def ask_odds(variable: Variable, options: Options, *, hep: bool, limits: bool) -> Question:
    stated = asdict(variable.definition)
    if not hep:
        stated["text"] = f"Between which limits does the chance of error lie? {variable.text}"
    parts = ("lower", "upper") * limits + ("hep",) * hep
    asked = Odds(
        **stated, subject=variable.subject, parts=parts, is_two_sided=options.odds_scale == "full"
    )
    if hep:
        return Question(subject=variable.subject, variable=variable, stored_definition=asked.dump())
    return Question(subject=f"limits-{variable.subject}", stored_definition=asked.dump())


class OddsForm(ScalingForm):
    fields_template = "judgments/scaling/odds.html"

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.asked = _odds(definition)
        self.top, self.bottom = DECADES * self.asked.is_two_sided, -DECADES
        self.numbers: dict[str, float] = {}
        for name in self.asked.parts:
            label, help_text = _FIELDS[name]
            # An estimate stands without limits.
            needed = name == "hep" or "hep" not in self.asked.parts
            self.fields[name] = forms.CharField(
                label=label,
                help_text=help_text,
                required=needed,
                error_messages={"required": "Give this too, or clear the others."},
            )

    def decades(self) -> list[tuple[str, str]]:
        """The scale's labels from the top: odds, and the probability."""
        labels = []
        for power in range(self.top, self.bottom - 1, -1):
            many = f"{10 ** abs(power):,}".replace(",", THIN_SPACE)
            chance = {0: "0.5", -1: "0.09", 1: "0.91"}.get(
                power
            ) or f"{10.0**power if power < 0 else 1 - 10.0**-power:.{abs(power)}f}"
            labels.append((f"{many} : 1" if power > 0 else f"1 : {many}", chance))
        return labels

    def clean(self) -> None:
        for name, text in list(self.cleaned_data.items()):
            try:
                if text:
                    self.numbers[name] = self.asked.read(text)
            except Refused as refusal:
                self.add_error(name, str(refusal))
        if not self.errors and (problem := _problem(Marks(**self.numbers))):
            self.add_error(*problem)

    def value(self) -> Value:
        return stored.dump(Marks(**self.numbers))

    def readings(self) -> dict[str, str]:
        self.is_valid()
        return {
            name: f"Read as {_in_words(self.asked, p, as_odds=':' in self.cleaned_data[name])}"
            for name, p in self.numbers.items()
        }

    def positions(self) -> dict[str, float]:
        self.is_valid()
        return {name: _log_odds(p) for name, p in self.numbers.items()}

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        return {name: _entry(p) for name, p in _marks(value).items()}

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        return [
            (_FIELDS[name][0], _in_words(definition, p, as_odds=":" in _entry(p)))
            for name, p in _marks(value).items()
        ]

    @classmethod
    def judgments(cls, definition: Definition, value: Value) -> dict[str, tuple[Any, ...]]:
        marks, code = stored.load(Marks, value), definition.code
        return {
            "estimates": (Estimate(code, marks.hep),) if marks.hep else (),
            "limits": (Limits(code, marks.lower, marks.upper),)
            if marks.lower and marks.upper
            else (),
        }

    @classmethod
    def sheet(cls, definition: Definition) -> Sheet:
        title = "Estimates" if "hep" in _odds(definition).parts else "Limits"
        return Sheet(
            title,
            "direct",
            [{"task": definition.code}],
            "Write a probability, 0.003, or odds, 1:300.",
        )

    @classmethod
    def names(cls, definition: Definition) -> dict[str, list[str]]:
        return {"task": [definition.code]}

    @classmethod
    def from_sheet(cls, definition: Definition, answers: Expert) -> Value | None:
        asked = _odds(definition)
        rows = (
            row
            for row in map(vars, (*answers.estimates, *answers.limits))
            if row["task"] == asked.code
        )
        found = {name: p for row in rows for name, p in row.items() if name in LEVELS}
        if unasked := [name for name in found if name not in asked.parts]:
            raise Refused(f"{asked.code}: this exercise does not ask for the column {unasked[0]}.")
        if found and "hep" in asked.parts and "hep" not in found:
            raise Refused(f"{asked.code} has limits but no estimate.")
        for probability in found.values():
            asked.check(probability)
        return stored.dump(Marks(**found)) if found else None


def span(definition: Definition, value: Value) -> Span:
    is_marked = isinstance(definition, Odds)
    return {LEVELS[name]: p for name, p in _marks(value).items()} if is_marked else {}


def pooled_span(definition: Definition, values: Sequence[Value]) -> Span:
    """Each part by the geometric mean of its odds."""
    spans = [span(definition, value) for value in values]
    given_by_level = {
        level: [_log_odds(each[level]) for each in spans if level in each]
        for level in LEVELS.values()
    }
    return {level: 1 / (1 + 10 ** -fmean(logs)) for level, logs in given_by_level.items() if logs}


def _problem(marks: Marks) -> tuple[str, str] | None:
    lower, hep, upper = marks.lower, marks.hep, marks.upper
    if lower is None or upper is None:
        return (
            None
            if lower == upper
            else ("lower" if lower is None else "upper", "Give both limits, or neither.")
        )
    if upper <= lower:
        return "upper", f"This must be above your lower limit, {given(lower)}."
    if hep is not None and not lower <= hep <= upper:
        return "hep", f"This must lie within your limits, {given(lower)} to {given(upper)}."
    return None


def _in_words(definition: Definition, probability: float, *, as_odds: bool) -> str:
    """Odds are played back as odds, since 1:1000 is not quite a probability of 0.001."""
    if not as_odds:
        return definition.in_words(probability)
    rarer = min(probability, 1 - probability)
    fail, succeed = (figure(p / rarer, 4, zeros=False) for p in (probability, 1 - probability))
    return f"odds of {fail} failing to {succeed} succeeding, a probability of {figure(probability)}"


def _entry(probability: float) -> str:
    """As odds, where those are the shorter way to write it."""
    against = float(f"{(1 - probability) / probability:.3g}")
    return (
        f"1:{against:.10g}"
        if math.isclose(1 / (1 + against), probability, rel_tol=1e-14)
        and len(editable(probability)) > 9
        else editable(probability)
    )


def _log_odds(probability: float) -> float:
    return math.log10(probability / (1 - probability))


def _marks(value: Value) -> dict[str, float]:
    return {name: p for name, p in vars(stored.load(Marks, value)).items() if p is not None}


def _odds(definition: Definition) -> Odds:
    assert isinstance(definition, Odds)
    return definition
