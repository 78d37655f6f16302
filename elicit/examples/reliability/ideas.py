"""A nominal group votes on what shapes the crew's performance. The winners become factors."""

import random

from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.ideas import adopt_ideas, list_idea
from elicit.judgments.loading import store_round
from elicit.judgments.methods.ballot import METHOD_NAME, SUBJECT, Ranking
from elicit.judgments.models import Submission
from elicit.judgments.phases import advance
from elicit.judgments.protocols.machine import Options
from elicit.studies.models import Member

RANDOM_SEED = 2
OPTIONS = Options(prompt="What most affects whether the crew copes with the leak?", votes=4)
# In the order that the synthetic ballots scatter around.
FACTORS = ("Time available", "Procedures", "Information", "Training", "Stress")
IDEAS = (*FACTORS, "Lighting in the pump house", "Noise")


def gather_ideas(actor: Member) -> None:
    plan = Plan(
        title="What shapes the crew's performance",
        method=METHOD_NAME,
        protocol="ideas",
        options=OPTIONS,
    )
    exercise = create_exercise(actor, plan)
    while exercise.phase.screen != "idea_list":
        advance(actor, exercise)
    for idea in IDEAS:
        list_idea(actor, exercise, idea)
    chance = random.Random(RANDOM_SEED)
    for disagreement in (2.5, 1.5):
        ballots = {
            expert: {SUBJECT: (_ranking(chance, disagreement), "")}
            for expert in actor.study.members.experts()
        }
        store_round(actor, exercise, ballots, Submission.Origin.SYNTHETIC)
    adopt_ideas(actor, exercise, range(1, len(FACTORS) + 1), "factor")


def _ranking(chance: random.Random, disagreement: float) -> Ranking:
    order = sorted(range(1, len(IDEAS) + 1), key=lambda number: chance.gauss(number, disagreement))
    return Ranking(tuple(map(str, order[: OPTIONS.votes])))
