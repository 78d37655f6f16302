"""The example's dependence exercise: four pairs and a switch on the classical model's queries."""

import random

from elicit.dependence import METHOD_NAME
from elicit.dependence.answers import Chances, Exceedance
from elicit.dependence.design import Design, Switch, codes_in, save_design
from elicit.dependence.questions import medians_in, questions
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.loading import store_round
from elicit.judgments.methods import quantiles
from elicit.judgments.models import Submission
from elicit.studies.models import Member
from scoring.analyses import request_analysis
from scoring.methods.dependence import Settings
from scoring.tasks import run_analysis

RANDOM_SEED = 4
# The cases in 100 around which the synthetic answers scatter.
PAIRS = {
    ("RESTORE", "ISOLATE"): 80,
    ("MISS-ALARM", "WRONG-TRAIN"): 70,
    ("WRONG-TRAIN", "RESTORE"): 70,
    ("MISS-ALARM", "RESTORE"): 60,
}
SWITCHED = "LATE-TRIP"
# Each state's factor on the expert's own median.
STATES = {"The flow meter reads true": 0.7, "The flow meter sticks": 20}
REASON = "Synthetic rationale: a tired or overloaded crew does worse at both."


def add_example(actor: Member) -> None:
    source = actor.study.analyses.filter(method_name=quantiles.METHOD_NAME).earliest("number")
    # The example is built in one transaction, so no worker has seen that analysis yet.
    run_analysis(source.pk)
    source.refresh_from_db()
    codes = codes_in(source)
    subjects = {code: subject for subject, code in codes.items()}
    switch = Switch(
        number=1,
        name="METER",
        question="Does the flow meter show the loss of flow?",
        states=tuple(STATES),
        variables=(subjects[SWITCHED],),
    )
    plan = Plan(
        title="How the times and errors go together", method=METHOD_NAME, protocol="prepared"
    )
    exercise = create_exercise(actor, plan)
    pairs = tuple((subjects[x], subjects[y]) for x, y in PAIRS)
    design = Design(source=source.number, codes=codes, pairs=pairs, switches=(switch,))
    save_design(actor, exercise, design)

    chance, medians = random.Random(RANDOM_SEED), medians_in(source)[SWITCHED]
    asked, panel = [question.subject for question in questions(exercise)], {}
    for expert in actor.study.members.experts().order_by("number"):
        sticks, median = chance.choice((5, 10, 15)), medians[str(expert.number)]
        answers = [
            *((Exceedance(cases + chance.choice((-5, 0, 5))), REASON) for cases in PAIRS.values()),
            (Chances(((100 - sticks) / 100, sticks / 100)), ""),
            *((_around(median * factor), "") for factor in STATES.values()),
        ]
        panel[expert] = dict(zip(asked, answers, strict=True))
    round = store_round(actor, exercise, panel, Submission.Origin.SYNTHETIC)
    request_analysis(actor, round, Settings())


def _around(median: float) -> quantiles.Quantiles:
    return quantiles.Quantiles(tuple(float(f"{median * each:.2g}") for each in (1 / 3, 1, 3)))
