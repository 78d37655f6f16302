"""The example's classical-model exercise: seeded synthetic answers around invented values."""

import math
import random
from statistics import NormalDist

from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.loading import store_round
from elicit.judgments.methods.quantiles import METHOD_NAME, Quantiles
from elicit.judgments.models import Submission
from elicit.studies.models import Member, Variable
from elicit.studies.variables import Known, add_variables
from scoring.analyses import request_analysis
from scoring.methods.classical import Settings

RANDOM_SEED = 18
DRILLS = "Think of last year's 120 simulator drills, with full crews and current procedures."
PLANT = "Both pumps trip at full power, at night, with the minimum crew in the control room."

# Code, question, unit, scale, and the value around which the synthetic answers scatter.
SEEDS = [
    ("ACK", "What was the median time to acknowledge a first-out alarm?", "seconds", "log", 14),
    (
        "DIAGNOSE",
        "What was the median time to diagnose a stuck-open relief valve?",
        "minutes",
        "log",
        6.5,
    ),
    ("HANDOVER", "How long did the average shift handover take?", "minutes", "log", 22),
    (
        "ALARMS",
        "How many alarms came in during the first ten minutes of the busiest drill?",
        "alarms",
        "log",
        310,
    ),
    (
        "WALK",
        "What was the median time for a field operator to reach the pump house?",
        "minutes",
        "log",
        8,
    ),
    (
        "DIESEL",
        "What was the median time to start the standby diesel locally?",
        "minutes",
        "log",
        17,
    ),
    (
        "CALLS",
        "How many telephone calls did the shift supervisor make in an average drill?",
        "calls",
        "log",
        11,
    ),
    (
        "SKIP",
        "With what probability did a crew skip a given step of a procedure?",
        "",
        "task",
        0.004,
    ),
    ("MISREAD", "With what probability was an analogue gauge misread?", "", "task", 0.007),
    (
        "SWITCH",
        "With what probability was the wrong one of two adjacent switches turned?",
        "",
        "task",
        0.0012,
    ),
]
QUERIES = [
    (
        "MISS-ALARM",
        "With what probability does the crew miss the low-flow alarm for ten minutes?",
        "",
        "task",
        0.003,
    ),
    (
        "WRONG-TRAIN",
        "With what probability does the crew line up the wrong cooling train?",
        "",
        "task",
        0.012,
    ),
    (
        "LATE-TRIP",
        "With what probability does the crew fail to trip the unit within 30 minutes?",
        "",
        "task",
        0.0006,
    ),
    (
        "RESTORE",
        "How long does the crew take to restore flow from the standby pump?",
        "minutes",
        "log",
        24,
    ),
    (
        "ISOLATE",
        "How long does the crew take to isolate a leaking heat exchanger?",
        "minutes",
        "log",
        45,
    ),
]
# The queries' uncertainty sets.
LEFT_OPEN = {
    "MISS-ALARM": "Fatigue; the number of other alarms",
    "WRONG-TRAIN": "Fatigue; the labelling of the trains",
    "LATE-TRIP": "Whether the flow meter reads true",
    "RESTORE": "Fatigue; access to the pump house",
    "ISOLATE": "Access to the pump house; stiff valves",
}
# In logs: how far each expert's median strays, how far they think it does, and their bias.
HABITS = [
    (0.30, 0.33, 0.0), (0.45, 0.15, -0.2), (0.35, 0.40, 0.1), (0.60, 0.25, 0.3),
    (0.50, 0.90, 0.0), (0.32, 0.30, -0.1), (0.55, 0.20, 0.0), (0.45, 0.45, 0.35),
]  # fmt: skip
REASONS = [
    "Synthetic rationale: scaled from similar drills, widened for night shifts.",
    "Synthetic rationale: the procedure is short and well practised.",
    "Synthetic rationale: built up from the steps, allowing for one interruption.",
]


def add_example(actor: Member) -> None:
    rows = [(row, Variable.Role.SEED, DRILLS) for row in SEEDS]
    rows += [(row, Variable.Role.QUERY, PLANT) for row in QUERIES]
    variables = add_variables(
        actor,
        [
            (
                Variable(
                    code=code,
                    text=text,
                    unit=unit,
                    scale=scale,
                    role=role,
                    conditions=conditions,
                    left_open=LEFT_OPEN.get(code, ""),
                ),
                Known(value, "Invented for this example") if role == Variable.Role.SEED else None,
            )
            for (code, text, unit, scale, value), role, conditions in rows
        ],
    )
    centres = [row[-1] for row, _, _ in rows]
    chance = random.Random(RANDOM_SEED)
    experts = actor.study.members.experts().order_by("identity__name")
    panel = {
        expert: {
            variable.subject: (
                Quantiles(_quantiles(chance, variable, centre, habit)),
                chance.choice(REASONS),
            )
            for variable, centre in zip(variables, centres, strict=True)
        }
        for expert, habit in zip(experts, HABITS, strict=True)
    }
    plan = Plan(
        title="Response times and error probabilities", method=METHOD_NAME, variables=variables
    )
    round = store_round(actor, create_exercise(actor, plan), panel, Submission.Origin.SYNTHETIC)
    request_analysis(actor, round, Settings())


def _quantiles(
    chance: random.Random, variable: Variable, centre: float, habit: tuple[float, float, float]
) -> tuple[float, ...]:
    error, spread, bias = (part * (2 if variable.definition.is_task else 1) for part in habit)
    belief = NormalDist(math.log(centre) + chance.gauss(bias, error), spread)
    return tuple(float(f"{math.exp(belief.inv_cdf(level)):.2g}") for level in variable.levels)
