"""The example's sheets of evidence. All counts are invented."""

from elicit.evidence import repeated, simulator
from elicit.evidence.repeated.content import Job
from elicit.evidence.simulator.content import Trials
from elicit.evidence.worksheet import create_sheet
from elicit.examples.tasks import example_tasks
from elicit.studies.models import Member, Variable
from elicit.studies.variables import add_variables
from scoring.analyses import request_analysis
from scoring.methods import bayes, msf

# Task, failures, trials, estimate.
GENERIC = [
    ("Isolate a steam line", 0, 14, 0.003),
    ("Isolate a feed line", 1, 22, 0.01),
    ("Isolate a sump drain", 0, 9, 0.003),
    ("Isolate a heat exchanger", 2, 31, 0.03),
    ("Isolate a seal leak", 0, 40, 0.001),
]


def add_simulator_example(actor: Member) -> None:
    task = next(each for each in example_tasks(actor) if each.code == "SHUT-OFF")
    own = bayes.Record(task.code, crew="All six", failures=0, trials=24, at_plant=True)
    content = Trials(
        target=task.subject,
        source="Synthetic: simulator runs at three plants, and this plant's drills",
        records=(*(bayes.Record(name, failures=k, trials=n) for name, k, n, _ in GENERIC), own),
        judgments=tuple(
            bayes.Judgment(name, estimate=estimate, error_factor=5, source="Synthetic instructors")
            for name, _, _, estimate in GENERIC
        ),
    )
    sheet = create_sheet(actor, simulator.METHOD_NAME, "Isolating leaks in the simulator", content)
    request_analysis(actor, sheet, bayes.Settings(model="stage2", checks=("experts", "bias")))


def add_repeated_example(actor: Member) -> None:
    text = "Leave two of the three flow transmitters miscalibrated"
    [task] = add_variables(actor, [(Variable(code="CALIBRATE", text=text, scale="task"), None)])
    job = Job(
        target=task.subject,
        source="Synthetic: twelve years of calibration records",
        units=3,
        need=2,
        numbers={"total": 1440, "x1": 31, "x2": 7, "x3": 3},
    )
    sheet = create_sheet(actor, repeated.METHOD_NAME, "Calibrating the flow transmitters", job)
    request_analysis(actor, sheet, msf.Settings(estimator="likelihood"))
