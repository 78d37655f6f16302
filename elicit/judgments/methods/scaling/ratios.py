"""A chain of ratios between neighbours, with check pairs that the expert reconciles."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django import forms

from elicit import stored
from elicit.errors import Refused
from elicit.judgments.answer_form import ProfileForm, Value
from elicit.judgments.methods.scaling.base import WORDS, Comparing, ScalingForm, Sheet
from elicit.judgments.methods.tasks import Task
from elicit.studies.definition import Definition
from elicit.text.display import editable, figure, power_of_ten
from elicit.text.numbers import read_number
from scoring.methods import InvalidInput
from scoring.methods.scaling import Expert, Ratio, chain, check_pairs, discrepancies

# A check pair that misses the chain by more than this factor must be changed, or kept on purpose.
TOLERATED = 2
LARGEST_RATIO = 1e6
SLIDER_MARKS = (1, 3, 10, 30, 100)


@dataclass(frozen=True, kw_only=True)
class Chain(Comparing):
    @property
    def links(self) -> list[tuple[Task, Task]]:
        """The neighbours, then the check pairs."""
        by_code = {task.code: task for task in self.tasks}
        checks = check_pairs(list(by_code)) if self.about != "uncertainty" else ()
        return [*pairwise(self.tasks), *((by_code[a], by_code[b]) for a, b in checks)]


@dataclass(frozen=True)
class Ratios:
    ratios: tuple[Ratio, ...]


@dataclass(frozen=True)
class Link:
    tasks: tuple[Task, Task]
    more: forms.BoundField
    times: forms.BoundField
    keep: forms.BoundField | None


def ratios_in(value: Value) -> tuple[Ratio, ...]:
    return stored.load(Ratios, value).ratios


class RatiosForm(ScalingForm, ProfileForm):
    fields_template = "judgments/scaling/ratios.html"
    pool_name = "geometric mean"
    is_log = True
    slider_marks = SLIDER_MARKS

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.chain = _chain(definition)
        self.more = WORDS[self.chain.about][1]
        self.ratios: dict[str, Ratio] = {}
        for place, pair in enumerate(self.chain.links):
            key, label = _key(pair), " and ".join(task.code for task in pair)
            self.fields[f"more-{key}"] = forms.ChoiceField(
                label=label,
                choices=[(task.subject, task.code) for task in pair],
                widget=forms.RadioSelect,
                error_messages={
                    "required": "Choose one. If they are equal, choose either and give 1."
                },
            )
            self.fields[f"times-{key}"] = forms.CharField(
                label=label, error_messages={"required": "Say how many times."}
            )
            if place >= len(self.chain.tasks) - 1:
                self.fields[f"keep-{key}"] = forms.BooleanField(required=False)

    def links(self) -> list[Link]:
        keys = ((pair, _key(pair)) for pair in self.chain.links)
        return [
            Link(
                pair,
                self[f"more-{k}"],
                self[f"times-{k}"],
                self[f"keep-{k}"] if f"keep-{k}" in self.fields else None,
            )
            for pair, k in keys
        ]

    def clean(self) -> None:
        data = self.cleaned_data
        for pair in self.chain.links:
            name, chosen = f"times-{_key(pair)}", data.get(f"more-{_key(pair)}")
            try:
                if data.get(name) and (times := _read_times(data[name])) and chosen:
                    more, less = pair if pair[0].subject == chosen else reversed(pair)
                    self.ratios[name] = Ratio(more.code, less.code, times)
            except Refused as refusal:
                self.add_error(name, str(refusal))
        if all(f"times-{_key(pair)}" in self.ratios for pair in pairwise(self.chain.tasks)):
            self._reconcile()

    def value(self) -> Value:
        return stored.dump(Ratios(tuple(self.ratios.values())))

    def readings(self) -> dict[str, str]:
        self.is_valid()
        return {name: _told(self.chain, ratio) for name, ratio in self.ratios.items()}

    def positions(self) -> dict[str, float]:
        self.is_valid()
        return {name: math.log10(ratio.times) for name, ratio in self.ratios.items()}

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        tasks = {task.code: task for task in _chain(definition).tasks}
        entries: dict[str, str] = {}
        for ratio in ratios_in(value):
            key = _key((tasks[ratio.more], tasks[ratio.less]))
            entries |= {
                f"more-{key}": tasks[ratio.more].subject,
                f"times-{key}": editable(ratio.times),
            }
        for check in discrepancies(ratios_in(value)):
            if _is_off(check.stated, check.implied):
                entries[f"keep-{_key((tasks[check.more], tasks[check.less]))}"] = "on"
        return entries

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        asked = _chain(definition)
        labels = {task.code: task.label for task in asked.tasks}
        return [
            (f"{labels[each.more]}, against {labels[each.less]}", _told(asked, each))
            for each in ratios_in(value)
        ]

    @classmethod
    def profile(cls, definition: Definition, value: Value) -> dict[str, float]:
        logs = {(each.less, each.more): math.log10(each.times) for each in ratios_in(value)}
        logs |= {(second, first): -log for (first, second), log in logs.items()}
        return {
            _row(first, second): logs[first.code, second.code]
            for first, second in _chain(definition).links
            if (first.code, second.code) in logs
        }

    @classmethod
    def ends(cls, definition: Definition) -> dict[str, tuple[str, str]]:
        return {_row(a, b): (a.label, b.label) for a, b in _chain(definition).links}

    @classmethod
    def marks(cls, definition: Definition) -> dict[float, str]:
        return cls.marks_around(definition, ())

    @classmethod
    def marks_around(cls, definition: Definition, numbers: Sequence[float]) -> dict[float, str]:
        needed = math.ceil(max([2, *map(abs, numbers)]) - 1e-9)
        step = math.ceil(needed / 3)
        reach = step * math.ceil(needed / step)
        return {power: _times(abs(power)) for power in range(-reach, reach + 1, step)}

    @classmethod
    def legend(cls, definition: Definition) -> str:
        return f"A dot leans towards the one that is {WORDS[_chain(definition).about][1]}."

    @classmethod
    def judgments(cls, definition: Definition, value: Value) -> dict[str, tuple[Any, ...]]:
        return {
            "doubt_ratios" if _chain(definition).about == "uncertainty" else "ratios": ratios_in(
                value
            )
        }

    @classmethod
    def sheet(cls, definition: Definition) -> Sheet:
        asked = _chain(definition)
        return Sheet(
            f"Ratios of {asked.about}",
            "indirect",
            [{"question": f"{a.code} or {b.code}?"} for a, b in asked.links],
            f"Put the code of the one that is {WORDS[asked.about][1]} under more_likely, the "
            "other under less_likely, and how many times under ratio.",
        )

    @classmethod
    def from_sheet(cls, definition: Definition, answers: Expert) -> Value | None:
        places = {
            frozenset(task.code for task in pair): n
            for n, pair in enumerate(_chain(definition).links)
        }
        if odd := [
            each for each in answers.ratios if frozenset((each.more, each.less)) not in places
        ]:
            raise Refused(
                f"{odd[0].more} and {odd[0].less} are neither neighbours nor a check pair."
            )
        ordered = sorted(answers.ratios, key=lambda each: places[frozenset((each.more, each.less))])
        ratios = tuple(map(_from_one, ordered))
        if odd := [each for each in ratios if each.times > LARGEST_RATIO]:
            raise Refused(f"The ratio of {odd[0].more} to {odd[0].less} is above a million.")
        try:
            chain(ratios)
        except InvalidInput as problem:
            raise Refused(f"The chain is broken: {problem} Fill in the missing ratio.") from None
        return stored.dump(Ratios(ratios)) if ratios else None

    def _reconcile(self) -> None:
        names = {(ratio.more, ratio.less): name for name, ratio in self.ratios.items()}
        codes = [task.code for task in self.chain.tasks]
        for check in discrepancies(list(self.ratios.values())):
            name = names[check.more, check.less]
            if _is_off(check.stated, check.implied) and not self.cleaned_data.get(
                name.replace("times-", "keep-", 1)
            ):
                first, last = sorted(map(codes.index, (check.more, check.less)))
                between = pairwise(self.chain.tasks[first : last + 1])
                said = [_told(self.chain, self.ratios[f"times-{_key(pair)}"]) for pair in between]
                implied = _from_one(Ratio(check.more, check.less, check.implied))
                self.add_error(
                    name,
                    f"You said that {', and that '.join(said)}. Together they imply this: "
                    f"{_told(self.chain, implied)}. Change one of the three, or keep them all.",
                )


def _told(asked: Chain, ratio: Ratio) -> str:
    if ratio.times == 1:
        return f"{ratio.more} and {ratio.less} are equal"
    times = figure(ratio.times, zeros=False)
    return f"{ratio.more} is {times} times {WORDS[asked.about][1]} than {ratio.less}"


def _row(first: Task, second: Task) -> str:
    return f"{second.code} : {first.code}"


def _times(power: int) -> str:
    return f"{10**power if power < 4 else power_of_ten(power)}×" if power else "Equal"


def _is_off(stated: float, implied: float) -> bool:
    return max(stated / implied, implied / stated) > TOLERATED * (1 + 1e-9)


def _from_one(ratio: Ratio) -> Ratio:
    return ratio if ratio.times >= 1 else Ratio(ratio.less, ratio.more, 1 / ratio.times)


def _read_times(text: str) -> float:
    times = read_number(
        text.replace(" ", "").removesuffix(":1").removesuffix("×").removesuffix("x")
    )
    if not 1 <= times <= LARGEST_RATIO:
        raise Refused("Give a number from 1 to a million. If it is below 1, choose the other.")
    return times


def _key(pair: Sequence[Task]) -> str:
    return "-".join(sorted(task.subject for task in pair))


def _chain(definition: Definition) -> Chain:
    assert isinstance(definition, Chain)
    return definition
