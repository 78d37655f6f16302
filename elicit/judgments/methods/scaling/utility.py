"""Multiattribute utility: the panel chooses factors, weighs them by ratios, and rates the tasks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from django import forms

from elicit import stored
from elicit.charts.bars import share_bars
from elicit.charts.drawing import Drawing
from elicit.errors import Refused
from elicit.judgments.answer_form import Offer, ProfileForm, Value
from elicit.judgments.methods.scaling.base import ScalingForm, Sheet, question
from elicit.judgments.methods.scaling.grades import Order, places_in
from elicit.judgments.methods.scaling.ratios import Chain, Ratios, RatiosForm, ratios_in
from elicit.judgments.methods.slim.factors import STARTERS
from elicit.judgments.methods.tasks import AboutTasks, Task, as_tasks, tasks_of
from elicit.judgments.models import Exercise, Question
from elicit.judgments.protocols.machine import Obstacle, Options
from elicit.judgments.standing import history
from elicit.studies.definition import Definition
from elicit.text.display import editable, figure, given, listing, share
from elicit.text.numbers import read_number
from scoring.methods import slim
from scoring.methods.scaling import Expert, Rating, Ratio, Weight, chain

FACTORS = "factors"
LEAST_WEIGHT = 10
MOST_KEPT = 11
# SLIM's starter list, with the two factors whose ideal is not their high pole put worst first.
_TURNED = {
    "Complexity": ("Many linked decisions", "One plain action"),
    "Stress": ("Overwhelmed", "Alert and calm"),
}
USUAL_CANDIDATES = tuple(
    (each.name, *_TURNED.get(each.name, (each.low, each.high))) for each in STARTERS
)


@dataclass(frozen=True, kw_only=True)
class Influence(Chain):
    pass


@dataclass(frozen=True, kw_only=True)
class Scores(AboutTasks):
    """`points` describes the scale at even steps from 0 to 100."""

    points: tuple[str, ...]


@dataclass(frozen=True)
class Scored:
    by_task: dict[str, float]


def rank_factors(options: Options) -> Question:
    asked = Order(
        code="Factors",
        text="Which factors most affect whether these tasks succeed?",
        tasks=_candidates(options),
        about="influence",
    )
    return question(FACTORS, asked)


def kept_factors(exercise: Exercise) -> list[tuple[Task, float]]:
    """With their mean ranks, the most influential first. A tie goes by the order of the list."""
    last = exercise.last_closed_round
    askings = history(last, [FACTORS]).get(FACTORS) if last else None
    places = [places_in(value) for value in askings[-1].values().values()] if askings else []
    means = [
        (f, sum(each[f.code] for each in places) / len(places))
        for f in _candidates(exercise.options)
        if places
    ]
    return sorted(means, key=lambda pair: pair[1])[: exercise.options.keep]


def kept_outlook(exercise: Exercise) -> str:
    kept = [f"{factor.code} ({figure(rank, 2)})" for factor, rank in kept_factors(exercise)]
    return f"Kept, by mean rank: {listing(kept, MOST_KEPT)}." * bool(kept)


def needs_rankings(exercise: Exercise) -> list[Obstacle]:
    problems = ["Nobody has ranked the factors"] * (not kept_factors(exercise))
    problems += exercise.answer_form.obstacles(list(exercise.variables), exercise.options)
    return list(map(Obstacle, problems))


def weights_and_ratings(exercise: Exercise) -> list[Question]:
    factors, tasks = [factor for factor, _ in kept_factors(exercise)], as_tasks(exercise.variables)
    points = {
        name: tuple(described)
        for name, *described in exercise.options.candidates or USUAL_CANDIDATES
    }
    weights = Influence(
        code="Weights",
        text="How much more does one factor matter than the next?",
        tasks=tuple(reversed(factors)),
        about="influence",
    )
    ratings = (
        Scores(
            code=f.code,
            text=f"How good is “{f.code}” for each task?",
            tasks=tasks,
            points=points[f.code],
        )
        for f in factors
    )
    return [
        question("weights", weights),
        *(question(f"scores-{f.subject}", each) for f, each in zip(factors, ratings, strict=True)),
    ]


class InfluenceForm(RatiosForm):
    playback_template = "judgments/_playback.html"
    pool_name = "normalised geometric mean"
    is_log = False

    def picture(self) -> Drawing | None:
        return (
            share_bars(
                "Weights", list(self.profile(self.definition, self.value()).items()), width=320
            )
            if self.is_valid()
            else None
        )

    def sentences(self) -> list[str]:
        weights = _weights(self.value()) if self.is_valid() else {}
        told = ", ".join(
            f"{name} {figure(weight, zeros=False)}" for name, weight in weights.items()
        )
        return [f"With the least at {LEAST_WEIGHT}: {told}."] * bool(told)

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        return [(name, share(weight)) for name, weight in cls.profile(definition, value).items()]

    @classmethod
    def profile(cls, definition: Definition, value: Value) -> dict[str, float]:
        weights, names = _weights(value), [factor.code for factor in reversed(tasks_of(definition))]
        return dict(zip(names, slim.normalise([weights[name] for name in names]), strict=True))

    @classmethod
    def ends(cls, definition: Definition) -> dict[str, tuple[str, str]]:
        return {}

    @classmethod
    def marks_around(cls, definition: Definition, numbers: Sequence[float]) -> dict[float, str]:
        return {step / 4: f"{25 * step}%" for step in range(5)}

    @classmethod
    def legend(cls, definition: Definition) -> str:
        return ""

    @classmethod
    def offer(cls, definition: Definition, values: Sequence[Value]) -> Offer:
        profiles = [cls.profile(definition, value) for value in values]
        pooled = slim.pool_weights([list(each.values()) for each in profiles])
        return Offer(dict(zip(profiles[0], pooled, strict=True)), {}, None)

    @classmethod
    def judgments(cls, definition: Definition, value: Value) -> dict[str, tuple[Any, ...]]:
        return {"weights": tuple(Weight(name, weight) for name, weight in _weights(value).items())}

    @classmethod
    def sheet(cls, definition: Definition) -> Sheet:
        return Sheet(
            "Weights and ratings",
            "utility",
            [],
            "Rate from 0, worst for performance, to 100. Give each factor (psf) a weight above 0 "
            "on one of its rows.",
        )

    @classmethod
    def names(cls, definition: Definition) -> dict[str, list[str]]:
        return {"factor": [factor.code for factor in tasks_of(definition)]}

    @classmethod
    def from_sheet(cls, definition: Definition, answers: Expert) -> Value | None:
        weights, names = (
            {each.factor: each.value for each in answers.weights},
            [f.code for f in tasks_of(definition)],
        )
        if weights and (lacking := [name for name in names if name not in weights]):
            raise Refused(f"There is no weight for {listing(lacking)}.")
        pairs = (sorted(pair, key=weights.__getitem__) for pair in pairwise(names))
        return (
            stored.dump(Ratios(tuple(Ratio(b, a, weights[b] / weights[a]) for a, b in pairs)))
            if weights
            else None
        )


class ScoresForm(ScalingForm, ProfileForm):
    fields_template = "judgments/scaling/scores.html"

    def __init__(self, definition: Definition, entries: Mapping[str, str]) -> None:
        super().__init__(definition, entries)
        self.numbers: dict[str, float] = {}
        for task in tasks_of(definition):
            self.fields[task.subject] = forms.CharField(
                label=task.code, error_messages={"required": "Rate this task too."}
            )

    def rows(self) -> list[tuple[Task, forms.BoundField]]:
        return [(task, self[task.subject]) for task in tasks_of(self.definition)]

    def clean(self) -> None:
        for name, text in list(self.cleaned_data.items()):
            try:
                if not 0 <= (number := read_number(text)) <= 100:
                    raise Refused("Give a number from 0 to 100.")
                self.numbers[name] = number
            except Refused as refusal:
                self.add_error(name, str(refusal))

    def value(self) -> Value:
        return stored.dump(
            Scored({task.code: self.numbers[task.subject] for task, _ in self.rows()})
        )

    def positions(self) -> dict[str, float]:
        self.is_valid()
        return self.numbers

    @classmethod
    def entries_of(cls, definition: Definition, value: Value) -> dict[str, str]:
        return {
            task.subject: editable(_scores(value).get(task.code)) for task in tasks_of(definition)
        }

    @classmethod
    def summary(cls, definition: Definition, value: Value) -> list[tuple[str, str]]:
        return [(task.label, given(_scores(value).get(task.code))) for task in tasks_of(definition)]

    @classmethod
    def profile(cls, definition: Definition, value: Value) -> dict[str, float]:
        scores = _scores(value)
        return {
            task.label: scores[task.code] for task in tasks_of(definition) if task.code in scores
        }

    @classmethod
    def marks(cls, definition: Definition) -> dict[float, str]:
        return {score: str(score) for score in range(0, 101, 25)}

    @classmethod
    def legend(cls, definition: Definition) -> str:
        assert isinstance(definition, Scores)
        step = 100 / (len(definition.points) - 1)
        return (
            "; ".join(f"{n * step:.0f} is “{words}”" for n, words in enumerate(definition.points))
            + "."
        )

    def described(self) -> str:
        return self.legend(self.definition)

    @classmethod
    def judgments(cls, definition: Definition, value: Value) -> dict[str, tuple[Any, ...]]:
        return {
            "ratings": tuple(
                Rating(task, definition.code, score)
                for task, score in sorted(_scores(value).items())
            )
        }

    @classmethod
    def sheet(cls, definition: Definition) -> Sheet:
        return replace(
            InfluenceForm.sheet(definition),
            rows=[{"task": task.code, "psf": definition.code} for task in tasks_of(definition)],
        )

    @classmethod
    def from_sheet(cls, definition: Definition, answers: Expert) -> Value | None:
        scores = {
            each.task: each.value for each in answers.ratings if each.factor == definition.code
        }
        return stored.dump(Scored(scores)) if scores else None


def _candidates(options: Options) -> tuple[Task, ...]:
    listed = enumerate(options.candidates or USUAL_CANDIDATES, 1)
    return tuple(
        Task(f"factor-{n}", name, name, f"From “{points[0]}” to “{points[-1]}”")
        for n, (name, *points) in listed
    )


def _weights(value: Value) -> dict[str, float]:
    logs = chain(ratios_in(value))
    return {name: LEAST_WEIGHT * 10 ** (log - min(logs.values())) for name, log in logs.items()}


def _scores(value: Value) -> dict[str, float]:
    return stored.load(Scored, value).by_task
