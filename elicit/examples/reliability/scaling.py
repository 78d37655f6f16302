"""Cross-checks: each expert judges the response tasks again, by the five scaling procedures."""

import math
import random
from collections.abc import Callable, Mapping
from itertools import combinations
from typing import Any

from elicit.examples.reliability.tasks import LIKELY_HEPS, response_tasks
from elicit.examples.work import analyse
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.loading import Answers, store_round
from elicit.judgments.methods.scaling.estimates import Marks
from elicit.judgments.methods.scaling.grades import Grades
from elicit.judgments.methods.scaling.pairs import Choices
from elicit.judgments.methods.scaling.ratios import Chain, Ratios
from elicit.judgments.methods.scaling.utility import (
    FACTORS,
    USUAL_CANDIDATES,
    Scored,
    weights_and_ratings,
)
from elicit.judgments.methods.tasks import as_tasks
from elicit.judgments.models import Exercise, Round, Submission
from elicit.judgments.protocols.machine import Options
from elicit.studies.models import Member
from scoring.methods.scaling import Choice, Grade, Ratio, Settings

RANDOM_SEED = 5
NOISE = 0.3
CANDIDATES = USUAL_CANDIDATES[:5]
REASONS = {
    "START": "It is routine, and the checklist is short.",
    "LEAK": "The one alarm that matters is buried among the others.",
    "SHUT-OFF": "The steps are clear, but the two valves look alike.",
    "RESET": "Nothing prompts it, so somebody has to remember.",
    "CROSS-TIE": "It is well drilled, but time is short.",
    "VENT": "It is easy to stop venting too early, alone and in a hurry.",
}

# What one synthetic expert believes of each task: log10 HEP by code.
Beliefs = dict[str, float]


def cross_check(actor: Member) -> None:
    for procedure in (_paired, _rating, _direct, _indirect, _utility):
        procedure(actor)


def _paired(actor: Member) -> None:
    def answer(beliefs: Beliefs) -> Answers:
        pairs = combinations(sorted(beliefs, key=lambda code: -beliefs[code]), 2)
        return {"pairs": (Choices(tuple(Choice(*pair) for pair in pairs)), "")}

    _run(actor, _create(actor, "paired", "by pairs"), answer)


def _rating(actor: Member) -> None:
    _run(
        actor,
        _create(actor, "rating", "by ranking"),
        lambda beliefs: {"grades": (_ranking(beliefs), "")},
    )


def _direct(actor: Member) -> None:
    subjects = {task.code: task.subject for task in response_tasks(actor)}

    def answer(beliefs: Beliefs) -> Answers:
        marks = {
            code: [float(f"{min(10 ** (log + off), 0.7 + off / 3):.1g}") for off in (-0.7, 0, 0.6)]
            for code, log in beliefs.items()
        }
        return {
            subjects[code]: (
                Marks(lower=low, hep=hep, upper=high),
                f"Synthetic rationale: {REASONS[code]}",
            )
            for code, (low, hep, high) in marks.items()
        }

    _run(actor, _create(actor, "direct", "by direct estimates", bounds="limits"), answer)


def _indirect(actor: Member) -> None:
    asked = Chain(code="", text="", tasks=as_tasks(response_tasks(actor)))
    _run(
        actor,
        _create(actor, "indirect", "by ratios"),
        lambda beliefs: {"ratios": (_ratios(asked, beliefs), "")},
    )


def _utility(actor: Member) -> None:
    exercise = _create(
        actor, "utility", "by utility", "factors-individual", candidates=CANDIDATES, keep=3
    )
    chance = random.Random(RANDOM_SEED)

    def influence() -> dict[str, float]:
        return {
            name: chance.gauss(-0.15 * place, 0.15) for place, (name, *_) in enumerate(CANDIDATES)
        }

    _store(actor, exercise, lambda beliefs: {FACTORS: (_ranking(influence()), "")})
    weights, *ratings = weights_and_ratings(exercise)

    def answer(beliefs: Beliefs) -> Answers:
        assert isinstance(weights.definition, Chain)
        scores = {
            each.subject: (
                Scored(
                    {
                        code: float(min(max(round(chance.gauss(-28 * log, 8) / 5) * 5, 0), 100))
                        for code, log in beliefs.items()
                    }
                ),
                "",
            )
            for each in ratings
        }
        return {weights.subject: (_ratios(weights.definition, influence()), ""), **scores}

    _run(actor, exercise, answer)


def _create(
    actor: Member, method: str, how: str, protocol: str = "individual", **options: Any
) -> Exercise:
    plan = Plan(
        title=f"Cross-check {how}",
        method=method,
        protocol=protocol,
        options=Options(**options),
        variables=response_tasks(actor),
    )
    return create_exercise(actor, plan)


def _run(actor: Member, exercise: Exercise, answer: Callable[[Beliefs], Answers]) -> None:
    analyse(actor, _store(actor, exercise, answer), Settings())


def _store(actor: Member, exercise: Exercise, answer: Callable[[Beliefs], Answers]) -> Round:
    chance = random.Random(f"{RANDOM_SEED} {exercise.method_name}")
    panel = {
        expert: answer(
            {code: chance.gauss(math.log10(hep), NOISE) for code, hep in LIKELY_HEPS.items()}
        )
        for expert in actor.study.members.experts()
    }
    return store_round(actor, exercise, panel, Submission.Origin.SYNTHETIC)


def _ranking(logs: Mapping[str, float]) -> Grades:
    return Grades(
        tuple(Grade(name, float(n)) for n, name in enumerate(sorted(logs, key=logs.__getitem__), 1))
    )


def _ratios(asked: Chain, logs: Mapping[str, float]) -> Ratios:
    pairs = (sorted((task.code for task in pair), key=logs.__getitem__) for pair in asked.links)
    return Ratios(
        tuple(
            Ratio(more, less, float(f"{10 ** (logs[more] - logs[less]):.2g}"))
            for less, more in pairs
        )
    )
