"""The three kinds of dependence question, made from the design."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from elicit.dependence.design import Switch, design_of, pooled_queries, problems, queries_in
from elicit.judgments.methods.quantiles import quantiles_in
from elicit.judgments.models import Exercise, Question
from elicit.judgments.standing import middle_of
from elicit.studies.definition import Definition
from elicit.studies.models import Variable
from elicit.text.display import percent
from scoring.models import Analysis
from scoring.registry import Paper

Medians = tuple[float | None, float | None]


@dataclass(frozen=True, kw_only=True)
class AboutPair(Definition):
    """How often x is above its median, where y is above its own.

    `medians` holds every expert's, by number, and is emptied before one gets the question with
    their `own`. An answer is about ranks, so it stands in a later round whatever they become.
    """

    x: Definition
    y: Definition
    subjects: tuple[str, str]
    medians: dict[str, Medians] = field(default_factory=dict, compare=False)
    own: Medians = (None, None)

    @property
    def question(self) -> str:
        x, y = (
            f" of {side.in_words(median)}" if median is not None else ""
            for side, median in zip((self.x, self.y), self.own, strict=True)
        )
        return (
            f"Picture 100 equally likely cases in which {self.y.code} is above your middle "
            f"value{y}. In how many is {self.x.code} also above your middle value{x}?"
        )


@dataclass(frozen=True, kw_only=True)
class AboutStates(Definition):
    """The probability of each state of a switch."""

    states: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class InState(Definition):
    """A variable's quantiles, in one state of the switch that is named."""

    switch: str
    state: int
    subjects: tuple[str]
    variable_code: str


def questions(exercise: Exercise) -> list[Question]:
    design = design_of(exercise)
    if not design or problems(design, exercise.study):
        return []
    source = exercise.study.analyses.get(number=design.source)
    asked, medians = pooled_queries(source), medians_in(source)
    found = []
    for x, y in design.pairs:
        of_x, of_y = medians[asked[x].code], medians[asked[y].code]
        pair = AboutPair(
            code=f"{asked[x].code} with {asked[y].code}",
            text=f"How does {asked[x].code} go with {asked[y].code}?",
            x=asked[x],
            y=asked[y],
            subjects=(x, y),
            medians={expert: (of_x.get(expert), of_y.get(expert)) for expert in of_x | of_y},
        )
        found.append(Question(subject=f"pair-{x}-{y}", stored_definition=pair.dump()))
    queries = queries_in(exercise.study)
    for switch in design.switches:
        found += _about_switch(switch, [queries[subject] for subject in switch.variables])
    return found


def obstacles(exercise: Exercise) -> list[str]:
    design = design_of(exercise)
    if not design or not (design.pairs or design.switches):
        return ["Choose the result to build on, and mark the pairs to ask about"]
    return problems(design, exercise.study)


def medians_in(source: Analysis) -> dict[str, dict[str, float]]:
    """By code and expert. Each comes from that expert's own quantiles, and from no range."""
    found: dict[str, dict[str, float]] = {}
    for code, asking in source.standing.by_code().items():
        asked, found[code] = asking.question.definition, {}
        for expert, value in asking.values().items():
            pairs = zip(asked.levels, quantiles_in(value), strict=True)
            span = {level: number for level, number in pairs if number is not None}
            if len(span) == len(asked.levels) and min(span) <= 0.5 <= max(span):
                middle = middle_of(span, log=asked.is_log)
                found[code][str(expert.number)] = middle if 0.5 in span else float(f"{middle:.4g}")
    return found


def on_paper(asked: Definition) -> Paper:
    if isinstance(asked, AboutPair):
        sides = [
            f"{side.code}: {side.text}" + f" Assume: {side.conditions}" * bool(side.conditions)
            for side in (asked.y, asked.x)
        ]
        hint = "50 means that they are unrelated; more, that they rise together."
        return Paper((*sides, f"{asked.question} {hint}"), ("Cases out of 100",))
    if isinstance(asked, AboutStates):
        return Paper(("Give each state's probability. They must add up to 100%.",), asked.states)
    return Paper((), tuple(map(percent, asked.levels)))


def _about_switch(switch: Switch, variables: list[Variable]) -> Iterator[Question]:
    subject = f"switch-{switch.number}"
    states = AboutStates(code=switch.name, text=switch.question, states=switch.states)
    yield Question(subject=subject, stored_definition=states.dump())
    for variable in variables:
        plain = variable.definition
        for place, state in enumerate(switch.states):
            answered = f"The answer to “{switch.question}” is “{state}”."
            wording: dict[str, Any] = {
                "code": f"{plain.code} if {state}",
                "text": f"{plain.text}\nSuppose: {state}",
                "conditions": f"{plain.conditions}\n{answered}".strip(),
                "left_open": plain.left_open and f"{plain.left_open} (apart from what you suppose)",
            }
            asked = InState(
                **vars(plain) | wording,
                switch=switch.name,
                state=place,
                subjects=(variable.subject,),
                variable_code=plain.code,
            )
            yield Question(
                subject=f"{subject}-{variable.subject}-{place + 1}",
                stored_definition=asked.dump(),
            )
