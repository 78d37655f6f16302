"""The example's nominal group for ideas, with synthetic ballots."""

import random

from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.ideas import list_idea
from elicit.judgments.loading import store_round
from elicit.judgments.methods.ballot import METHOD_NAME, SUBJECT, Ranking
from elicit.judgments.models import Submission
from elicit.judgments.phases import advance
from elicit.judgments.protocols.machine import Options
from elicit.studies.models import Member

RANDOM_SEED = 2
OPTIONS = Options(prompt="What most affects whether the crew restores cooling in time?", votes=3)
IDEAS = [
    "Time pressure",
    "Quality of the procedure",
    "Too many alarms at once",
    "How recently the crew drilled it",
    "Labelling in the pump house",
    "Fatigue on night shifts",
]


def add_example(actor: Member) -> None:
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


def _ranking(chance: random.Random, disagreement: float) -> Ranking:
    order = sorted(range(1, len(IDEAS) + 1), key=lambda number: chance.gauss(number, disagreement))
    return Ranking(tuple(map(str, order[: OPTIONS.votes])))
