"""The experts who carry weight say how the times go together: three pairs and a switch."""

import random

from elicit.dependence import METHOD_NAME
from elicit.dependence.answers import Chances, Exceedance
from elicit.dependence.design import Design, Switch, codes_in, save_design
from elicit.dependence.questions import medians_in, questions
from elicit.examples.work import analyse, finalise
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.loading import store_round
from elicit.judgments.methods import quantiles
from elicit.judgments.models import Submission
from elicit.studies.models import Member
from scoring.methods.dependence import Settings
from scoring.models import Analysis

RANDOM_SEED = 4
# The cases in 100 around which the synthetic answers scatter.
PAIRS = {
    ("RESTORE", "ISOLATE"): (75, "Both wait for the same diagnosis."),
    ("RESTORE", "FIRE-WATER"): (70, "The same tired operator walks to the pump house."),
    ("ISOLATE", "FIRE-WATER"): (60, "They share the crew, but little of the work."),
}
SWITCHED = "SHUT-DOWN"
# Each state's factor on the expert's own median.
STATES = {"The run-back works": 0.9, "The run-back fails": 2.5}


def ask_about_dependence(actor: Member, source: Analysis) -> None:
    scored = source.result.chosen
    weights = zip(scored.experts, scored.decision_maker.weights, strict=True)
    numbers = [int(expert.id) for expert, weight in weights if weight]
    experts = list(actor.study.members.experts().filter(number__in=numbers))
    codes = codes_in(source)
    subjects = {code: subject for subject, code in codes.items()}
    switch = Switch(
        number=1,
        name="RUN-BACK",
        question="Does the automatic run-back take the load off the turbine?",
        states=tuple(STATES),
        variables=(subjects[SWITCHED],),
    )
    plan = Plan(
        title="How the times go together", method=METHOD_NAME, protocol="prepared", experts=experts
    )
    exercise = create_exercise(actor, plan)
    pairs = tuple((subjects[x], subjects[y]) for x, y in PAIRS)
    design = Design(source=source.number, codes=codes, pairs=pairs, switches=(switch,))
    save_design(actor, exercise, design)
    finalise(actor)

    chance, medians = random.Random(RANDOM_SEED), medians_in(source)[SWITCHED]
    asked, panel = [question.subject for question in questions(exercise)], {}
    for expert in experts:
        fails, median = chance.choice((5, 10, 15)), medians[str(expert.number)]
        answers = [
            *(
                (Exceedance(cases + chance.choice((-5, 0, 5))), f"Synthetic rationale: {reason}")
                for cases, reason in PAIRS.values()
            ),
            (Chances(((100 - fails) / 100, fails / 100)), ""),
            *((_around(median * factor), "") for factor in STATES.values()),
        ]
        panel[expert] = dict(zip(asked, answers, strict=True))
    round = store_round(actor, exercise, panel, Submission.Origin.SYNTHETIC)
    analyse(actor, round, Settings())


def _around(median: float) -> quantiles.Quantiles:
    return quantiles.Quantiles(tuple(float(f"{median * each:.2g}") for each in (0.6, 1, 1.7)))
