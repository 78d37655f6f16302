"""The example's IDEA exercise: two synthetic rounds with a discussion between them."""

import random

from elicit.judgments.discussion import add_note, post_comment
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.loading import store_round
from elicit.judgments.methods.four_step import METHOD_NAME
from elicit.judgments.models import Submission
from elicit.studies.models import Member, Variable
from elicit.studies.variables import add_variables
from scoring.analyses import request_analysis
from scoring.methods.four_step import Answer, Settings

RANDOM_SEED = 4
# Code, question, unit, and the value around which the synthetic answers scatter.
QUESTIONS = [
    (
        "HEAT-UP",
        "With no cooling, how long until the pump bearings reach their limit?",
        "minutes",
        35,
    ),
    ("CALL-OUT", "How long until the on-call fitter is at the pump house?", "minutes", 55),
]
REASONS = (
    "Synthetic rationale: from the vendor's curve, with a margin for fouling.",
    "Synthetic rationale: moved towards the others after hearing about the winter event.",
)


def add_example(actor: Member) -> None:
    variables = add_variables(
        actor,
        [
            (Variable(code=code, text=text, unit=unit, lower=0), None)
            for code, text, unit, _ in QUESTIONS
        ],
    )
    plan = Plan(title="Time available", method=METHOD_NAME, protocol="idea", variables=variables)
    exercise = create_exercise(actor, plan)
    chance = random.Random(RANDOM_SEED)
    leanings = {
        expert: [chance.uniform(-0.55, 0.7) for _ in QUESTIONS]
        for expert in actor.study.members.experts()
    }
    for conviction, reason in zip((1, 0.45), REASONS, strict=True):
        panel = {
            expert: {
                variable.subject: (_answer(chance, row[-1] * (1 + conviction * leaning)), reason)
                for variable, row, leaning in zip(variables, QUESTIONS, own, strict=True)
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
                "Synthetic comment: last winter it took half an hour.",
            )
            add_note(
                actor, exercise, subject, "Synthetic note: the low answers assume worn bearings."
            )
    request_analysis(actor, round, Settings())


def _answer(chance: random.Random, best: float) -> Answer:
    return Answer(
        lowest=round(best * chance.uniform(0.6, 0.8)),
        best=round(best),
        highest=round(best * chance.uniform(1.3, 1.7)),
        confidence=chance.choice([70, 80, 90]),
    )
