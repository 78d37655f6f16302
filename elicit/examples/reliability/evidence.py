"""Where there are counts: simulator runs for one task, and records for the repeated ones."""

from elicit.evidence import repeated, simulator
from elicit.evidence.repeated.content import Job
from elicit.evidence.simulator.content import Trials
from elicit.evidence.worksheet import create_sheet
from elicit.examples.work import analyse
from elicit.studies.models import Member, Variable
from scoring.analyses import request_analysis
from scoring.methods import bayes, msf
from scoring.models import Analysis

# The failures of each of the plant's crews.
FAILURES, TRIALS = {"A": 0, "B": 0, "C": 1, "D": 0, "E": 0, "F": 0}, 40
# At other plants: task, failures, trials, estimate.
GENERIC = [
    ("Isolate a steam line", 0, 14, 0.003),
    ("Isolate a feed line", 1, 22, 0.01),
    ("Isolate a sump drain", 0, 9, 0.003),
    ("Isolate a heat exchanger", 2, 31, 0.03),
    ("Isolate a seal leak", 0, 40, 0.001),
]
# By task: the sheet's title, and the occasions with one, two and three errors among all.
RECORDS = {
    "CALIBRATE": ("Calibrating the flow transmitters", {"total": 1440, "x1": 31, "x2": 7, "x3": 3}),
    "REOPEN": ("Reopening the valves after a test", {"total": 2160, "x1": 19, "x2": 3, "x3": 1}),
}


def weigh_drills(actor: Member) -> Analysis:
    task = actor.study.variables.get(code="SHUT-OFF")
    drills = Trials(
        target=task.subject,
        source="Synthetic: ten years of this plant's drills",
        records=tuple(
            bayes.Record(task.code, crew=crew, failures=failures, trials=TRIALS)
            for crew, failures in FAILURES.items()
        ),
    )
    sheet = create_sheet(actor, simulator.METHOD_NAME, "Isolating the leak, in our drills", drills)
    lumped = analyse(actor, sheet, bayes.Settings(model="lumped"))
    _compare_with_other_plants(actor, task)
    return lumped


def _compare_with_other_plants(actor: Member, task: Variable) -> None:
    """It takes seconds and nothing builds on it, so it is left to the workers."""
    own = bayes.Record(
        task.code,
        crew="All six",
        failures=sum(FAILURES.values()),
        trials=TRIALS * len(FAILURES),
        at_plant=True,
    )
    content = Trials(
        target=task.subject,
        source="Synthetic: simulator runs at three plants, and this plant's drills",
        records=(*(bayes.Record(name, failures=k, trials=n) for name, k, n, _ in GENERIC), own),
        judgments=tuple(
            bayes.Judgment(name, estimate=estimate, error_factor=5, source="Synthetic instructors")
            for name, _, _, estimate in GENERIC
        ),
    )
    sheet = create_sheet(
        actor, simulator.METHOD_NAME, "Cross-check with other plants' runs", content
    )
    request_analysis(actor, sheet, bayes.Settings(model="stage2", checks=("experts",)))


def count_repeated_errors(actor: Member) -> dict[str, Analysis]:
    results = {}
    for code, (title, numbers) in RECORDS.items():
        job = Job(
            target=actor.study.variables.get(code=code).subject,
            source="Synthetic: twelve years of maintenance records",
            units=3,
            need=2,
            numbers=dict(numbers),
        )
        sheet = create_sheet(actor, repeated.METHOD_NAME, title, job)
        results[code] = analyse(actor, sheet, msf.Settings(estimator="likelihood"))
    return results
