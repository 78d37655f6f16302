"""The panel gives quantiles, is scored on the seeds, and gets its feedback."""

import math
import random
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist

from elicit.examples.classical.variables import CENTRES, QUERIES, SEEDS
from elicit.examples.panel import experts_by_letter
from elicit.examples.work import analyse, finished
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.loading import store_round
from elicit.judgments.methods.quantiles import METHOD_NAME, Quantiles
from elicit.judgments.models import Submission
from elicit.results.planning import plan_scoring
from elicit.studies.models import Member, Variable
from scoring.analyses import release_feedback, request_check
from scoring.methods.classical import Request, Settings
from scoring.models import Analysis

RANDOM_SEED = 22
SETTINGS = Settings()
# On the queries, those who know their limits lie well within each other's ranges.
AGREEMENT = 0.15


@dataclass(frozen=True)
class Habit:
    """In logs: how far an expert's median strays, how far they think it does, and their bias."""

    error: float
    spread: float
    bias: float
    way: str


HABITS = (
    Habit(0.30, 0.33, 0.0, "I went by the drills that I have led."),
    Habit(0.45, 0.15, -0.2, "We practise this so often that it hardly varies."),
    Habit(0.35, 0.40, 0.1, "I went by the fastest and slowest crews that I have taught."),
    Habit(0.60, 0.25, 0.3, "Things take longer in the field than on paper."),
    Habit(0.50, 0.90, 0.0, "I do not know this plant well, so my range is wide."),
    Habit(0.32, 0.34, -0.1, "I added up the steps, and allowed for one interruption."),
    Habit(0.55, 0.20, 0.0, "I took the design figure, with a small margin."),
    Habit(0.40, 0.45, 0.1, "I scaled from what I have seen at other plants."),
)
# For each query: what speaks for a short time, and for a long one.
REASONS = {
    "RESTORE": (
        "The standby pump starts from the control room, once the cause is clear.",
        "Somebody must first walk down and vent the standby pump.",
    ),
    "ISOLATE": (
        "The sump alarms point to the leak.",
        "A leak under the floor plates takes long to find at night.",
    ),
    "FIRE-WATER": (
        "The hoses lie ready beside the header.",
        "It takes two people, and the minimum crew has only one to spare.",
    ),
    "SHUT-DOWN": (
        "The run-back does most of the work.",
        "The supervisor will want to call the grid first.",
    ),
}


def ask_and_score(actor: Member, variables: Mapping[str, Variable]) -> Analysis:
    asked = [each for code, each in variables.items() if code in SEEDS | QUERIES]
    plan = Plan(title="How long the crew needs", method=METHOD_NAME, variables=asked)
    exercise = create_exercise(actor, plan)
    plan_scoring(actor, exercise, SETTINGS)
    chance = random.Random(RANDOM_SEED)
    panel = {
        expert: {each.subject: _answer(chance, each, habit) for each in asked}
        for expert, habit in zip(experts_by_letter(actor), HABITS, strict=True)
    }
    round = store_round(actor, exercise, panel, Submission.Origin.SYNTHETIC)
    pool = analyse(actor, round, SETTINGS)
    finished(request_check(actor, pool, Request(kind="seeds", settings=SETTINGS, leave_out=2)))
    release_feedback(actor, pool, unseal=True)
    return pool


def _answer(chance: random.Random, variable: Variable, habit: Habit) -> tuple[Quantiles, str]:
    offset, reason = chance.gauss(habit.bias, habit.error), habit.way
    if variable.code in QUERIES:
        offset *= AGREEMENT if habit.spread >= habit.error else 1
        reason = f"{REASONS[variable.code][offset > 0]} {reason}"
    belief = NormalDist(math.log(CENTRES[variable.code]) + offset, habit.spread)
    values = (float(f"{math.exp(belief.inv_cdf(level)):.2g}") for level in variable.levels)
    return Quantiles(tuple(values)), f"Synthetic rationale: {reason}"
