"""The pages that describe a repeated action and enter, or ask for, its numbers."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from urllib.parse import urlencode

from django import forms
from django.urls import reverse

from elicit.evidence.repeated.content import MODES, Asked, Job
from elicit.evidence.worksheet import Editor
from elicit.judgments.methods import quantiles
from elicit.judgments.models import Exercise
from elicit.studies.access import changing
from elicit.studies.models import Member, Variable
from elicit.studies.variables import add_variables, spare_codes
from elicit.web.forms import CountField, NumberField, PasteField, TextField, explained
from scoring.methods import msf

OUTER_LEVELS = (1, 2)
ASK = "ask"
_PARTLY_OBSERVED = ("no_total", "some")
_LEVEL = ("units", "need", "k")


class JobEditor(Editor):
    heading = "The job"
    lead = "One action is done in a fixed order on redundant units, as in testing or calibration."
    page = "evidence/repeated/job.html"

    units = CountField(label="Units")
    need = CountField(label="Units that must work", help_text="With fewer, the system fails.")
    mode = forms.ChoiceField(
        label="What is known",
        widget=forms.RadioSelect,
        choices=[(name, explained(mode.title, mode.explanation)) for name, mode in MODES.items()],
    )

    def prepare(self) -> None:
        job: Job = self.sheet.content
        for n in OUTER_LEVELS:
            self.fields[f"units{n}"] = CountField(
                label="Groups" if n == 1 else "Sets of groups", required=False
            )
            self.fields[f"need{n}"] = CountField(label="That must work", required=False)
            self.fields[f"k{n}"] = NumberField(label="Dependence k between them", required=False)
        outer = {
            f"{k}{n}": v for n, level in enumerate(job.outer, 1) for k, v in vars(level).items()
        }
        self.initial = {
            **self.initial,
            "units": job.units,
            "need": job.need,
            "mode": job.mode,
            **outer,
        }

    def levels(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}{n}"] for name in _LEVEL] for n in OUTER_LEVELS]

    def clean(self) -> None:
        if self.errors:
            return
        data = {**self.cleaned_data, "k": 0}
        for n in ("", *OUTER_LEVELS):
            units, need, k = values = [data[f"{name}{n}"] for name in _LEVEL]
            if values == [None] * 3:
                continue
            if units is None or not 1 <= units <= msf.MOST_UNITS:
                self.add_error(f"units{n}", f"Give 1 to {msf.MOST_UNITS}.")
            elif need is None or not 1 <= need <= units:
                self.add_error(f"need{n}", f"Give 1 to {units}.")
            if k is None or not 0 <= k <= 1:
                self.add_error(f"k{n}", "k lies from 0 to 1.")

    def apply(self) -> str:
        data, before = self.cleaned_data, self.sheet.content
        outer = tuple(
            msf.Level(*(data[f"{k}{n}"] for k in _LEVEL)) for n in OUTER_LEVELS if data[f"units{n}"]
        )
        job = replace(
            before, units=data["units"], need=data["need"], mode=data["mode"], outer=outer
        )
        if (job.units, job.mode) != (before.units, before.mode):
            # In another mode a count means something else. The earlier revision keeps it.
            same = {
                each.name
                for each in set(job.asked) & set(before.asked)
                if each.is_probability or job.mode == before.mode
            }
            job = replace(
                job,
                numbers={name: value for name, value in job.numbers.items() if name in same},
                variables={name: value for name, value in job.variables.items() if name in same},
                sequences=(),
            )
        self.store(job)
        return self.sheet.url("values")


class ValuesEditor(Editor):
    heading = "The values"
    page = "evidence/repeated/values.html"

    def prepare(self) -> None:
        self.job: Job = self.sheet.content
        job, is_observed = self.job, self.job.how.route == "observed"
        if job.mode == "sequences":
            self.fields["sequences"] = PasteField(
                label="Sequences, and how often each occurred",
                example=f"{'0' * job.units}\t98\n{'1'.ljust(job.units, '0')}\t7",
                help_text=(
                    "One per line: 0 for a unit done right and 1 for an error, in the order "
                    "done. A line with no count is one occasion."
                ),
                initial="\n".join(f"{marks}\t{times}" for marks, times in job.sequences),
            )
        if not is_observed:
            task = self.sheet.target
            told = [task.text, task.conditions] if task else [self.sheet.exercise.title]
            self.fields["assume"] = TextField(
                label="What the experts should assume",
                required=False,
                help_text=(
                    "Shown with each new question. Describe the job and the error, and for "
                    "counts the period."
                ),
                initial="\n".join(
                    filter(None, [*told, f"The same action is done on {job.units} units in turn."])
                ),
            )
        queries = self.sheet.study.variables.filter(role=Variable.Role.QUERY)
        for asked in job.asked:
            options = {
                "label": asked.question,
                "required": is_observed,
                "initial": job.numbers.get(asked.name),
            }
            self.fields[asked.name] = (
                CountField(**options)
                if is_observed
                else NumberField(probability=asked.is_probability, **options)
            )
            if is_observed:
                continue
            fitting = (v for v in queries if v.definition.is_task == (asked.name[0] in "pc"))
            self.fields[f"{asked.name}_from"] = forms.ChoiceField(
                required=False,
                initial=job.variables.get(
                    asked.name,
                    "" if asked.name in job.numbers or job.mode in _PARTLY_OBSERVED else ASK,
                ),
                choices=[
                    ("", "A number"),
                    (ASK, "Ask the experts"),
                    *((v.subject, f"The experts' answer to {v.code}") for v in fitting),
                ],
                widget=forms.Select({"aria-label": f"Source for: {asked.question}"}),
            )

    def rows(self) -> Iterator[tuple[Asked, forms.BoundField, forms.BoundField | None]]:
        for each in self.job.asked:
            origin = f"{each.name}_from"
            yield each, self[each.name], self[origin] if origin in self.fields else None

    def clean_sequences(self) -> tuple[tuple[str, int], ...]:
        found: Counter[str] = Counter()
        for number, line in enumerate(self.cleaned_data["sequences"].split("\n"), 1):
            read = re.fullmatch(
                rf"([01]{{{self.job.units}}})(?:[\s,;]+([0-9]{{1,11}}))?", line.strip()
            )
            if read:
                found[read[1]] += int(read[2] or 1)
            elif line.strip():
                raise forms.ValidationError(
                    f"Line {number}: write {self.job.units} marks of 0 or 1, and then a whole "
                    "number."
                )
        if not found.total():
            raise forms.ValidationError("There must be at least one occasion.")
        return tuple(sorted(found.items()))

    def clean(self) -> None:
        if self.errors:
            return
        for asked in self.job.asked:
            value = self.cleaned_data[asked.name]
            if self.cleaned_data.get(f"{asked.name}_from") or (value is None and asked.is_optional):
                continue
            if value is None:
                self.add_error(asked.name, "Give a number, or ask the experts.")
            elif value < 0 or (asked.is_probability and value > 1):
                self.add_error(
                    asked.name,
                    "It lies from 0 to 1."
                    if asked.is_probability
                    else "A count cannot be negative.",
                )
        numbers = {} if self.errors else self.job.how.fixed | self._numbers()
        errors = sum(value for name, value in numbers.items() if name[0] == "x")
        is_all_typed = len(numbers) == self.job.units + 1
        if self.job.how.route == "no_total" and (
            numbers.get("p") in (0, 1) or (is_all_typed and not errors)
        ):
            self.add_error(
                "p", "Deriving the occasions needs a p above 0 and below 1, and at least one error."
            )
        if numbers.get("total") == 0 or errors > numbers.get("total", errors):
            self.add_error(
                None,
                "The occasions with errors cannot outnumber all the occasions, and there must be "
                "some.",
            )

    def apply(self) -> str | None:
        actor, data = self.sheet.viewer, self.cleaned_data
        origins = {each: data.get(f"{each.name}_from") for each in self.job.asked}
        with changing(actor):
            added = ask_experts(
                actor,
                data.get("assume", ""),
                self.job,
                [e for e, o in origins.items() if o == ASK],
            )
            variables = {each.name: origin for each, origin in origins.items() if origin}
            variables |= {name: variable.subject for name, variable in added.items()}
            self.store(
                replace(
                    self.job,
                    numbers=self._numbers(),
                    variables=variables,
                    helpers=(*self.job.helpers, *(each.subject for each in added.values())),
                    sequences=data.get("sequences", ()),
                )
            )
        return exercise_url(self.sheet.exercise, added.values()) if added else None

    def _numbers(self) -> dict[str, float]:
        data = self.cleaned_data
        typed = (each.name for each in self.job.asked if not data.get(f"{each.name}_from"))
        return {name: float(data[name]) for name in typed if data[name] is not None}


def exercise_url(sheet: Exercise, variables: Iterable[Variable]) -> str:
    """Of the form for an exercise on these variables and the study's seeds."""
    seeds = sheet.study.variables.filter(role=Variable.Role.SEED, is_unsealed=False)
    query = {
        "method": quantiles.METHOD_NAME,
        "title": sheet.title,
        "variables": [each.number for each in (*seeds, *variables)],
    }
    return f"{reverse('exercise_new', args=[sheet.study.key])}?{urlencode(query, doseq=True)}"


def ask_experts(
    actor: Member, conditions: str, job: Job, wanted: list[Asked]
) -> dict[str, Variable]:
    """Add a query to the study for each quantity."""
    codes = list(actor.study.variables.values_list("code", flat=True))
    made = {}
    for asked in wanted:
        code = f"MSF-{asked.name.upper()}"
        made[asked.name] = Variable(
            code=next(spare_codes(codes, f"{code}-")) if code in codes else code,
            text=asked.question,
            conditions=conditions,
            **_scale(asked, job),
        )
    add_variables(actor, [(variable, None) for variable in made.values()])
    return made


def _scale(asked: Asked, job: Job) -> dict[str, object]:
    if asked.name == "k":
        return {"scale": Variable.Scale.UNIFORM, "lower": 0.0, "upper": 1.0}
    if asked.is_probability:
        return {"scale": Variable.Scale.TASK}
    return {"scale": Variable.Scale.LOG, "unit": "jobs", "upper": job.how.fixed.get("total")}
