"""How long the plant can wait, by the IDEA protocol: two rounds with a discussion between."""

import random
from collections.abc import Mapping

from elicit.examples.classical.variables import CENTRES, TIME_AVAILABLE
from elicit.examples.work import analyse
from elicit.judgments.discussion import add_note, post_comment
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.loading import store_round
from elicit.judgments.methods.four_step import METHOD_NAME
from elicit.judgments.models import Submission
from elicit.studies.models import Member, Variable
from scoring.methods.four_step import Answer, Settings

RANDOM_SEED = 4
REASONS = (
    "Synthetic rationale: from the vendor's curve, with a margin for fouling.",
    "Synthetic rationale: moved towards the others after hearing about last summer's trip.",
)


def ask_time_available(actor: Member, every: Mapping[str, Variable]) -> None:
    variables = [every[code] for code in TIME_AVAILABLE]
    plan = Plan(
        title="How long the plant can wait",
        method=METHOD_NAME,
        protocol="idea",
        variables=variables,
    )
    exercise = create_exercise(actor, plan)
    chance = random.Random(RANDOM_SEED)
    leanings = {
        expert: [chance.uniform(-0.55, 0.7) for _ in variables]
        for expert in actor.study.members.experts()
    }
    for conviction, reason in zip((1, 0.45), REASONS, strict=True):
        panel = {
            expert: {
                variable.subject: (
                    _answer(chance, CENTRES[variable.code] * (1 + conviction * leaning)),
                    reason,
                )
                for variable, leaning in zip(variables, own, strict=True)
            }
            for expert, own in leanings.items()
        }
        round = store_round(actor, exercise, panel, Submission.Origin.SYNTHETIC)
        if exercise.phase.takes_comments:
            subject = variables[0].subject
            post_comment(
                next(iter(leanings)),
                exercise,
                subject,
                "Synthetic comment: in last summer's trip, at half power, they held for an hour.",
            )
            add_note(
                actor, exercise, subject, "Synthetic note: the low answers assume worn bearings."
            )
    analyse(actor, round, Settings())


def _answer(chance: random.Random, best: float) -> Answer:
    return Answer(
        lowest=round(best * chance.uniform(0.6, 0.8)),
        best=round(best),
        highest=round(best * chance.uniform(1.3, 1.7)),
        confidence=chance.choice([70, 80, 90]),
    )
