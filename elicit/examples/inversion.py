"""The example's inversion: two pooled times, traced back to an invented model of the crew."""

import numpy as np

from elicit.evidence.inversion import METHOD_NAME
from elicit.evidence.inversion.content import Model
from elicit.evidence.worksheet import create_sheet
from elicit.exchange.formats.runs import ModelRuns
from elicit.studies.data_tables import store_table
from elicit.studies.models import Member
from scoring.analyses import request_analysis
from scoring.methods.inversion import Settings
from scoring.tasks import run_analysis

RUNS, RANDOM_SEED = 3000, 18
SOURCE = (
    "Synthetic: RESTORE = diagnosis + 4 steps, and ISOLATE = diagnosis + search + 4 steps, in "
    "minutes, each sampled evenly in its logarithm"
)
RANGES = {"Diagnosis": (0.5, 200), "Step": (0.2, 50), "Search": (0.5, 600)}


def add_example(actor: Member) -> None:
    queries = actor.study.variables.filter(code__in=("RESTORE", "ISOLATE"))
    subjects = {each.code: each.subject for each in queries}
    earliest_first = actor.study.analyses.order_by("number")
    pool = next(each for each in earliest_first if each.scoring.pooled)
    run_analysis(pool.pk)  # Its turn in the queue comes only once the example is whole.
    chance = np.random.default_rng(RANDOM_SEED)
    diagnosis, step, search = (
        (low * (high / low) ** chance.random(RUNS)).round(3) for low, high in RANGES.values()
    )
    restore = diagnosis + 4 * step
    values = np.array([diagnosis, step, search, restore, restore + search]).round(3)
    runs = ModelRuns([*RANGES, "RESTORE", "ISOLATE"], list(subjects), values, [])
    model = Model(source=SOURCE, pool=pool.number).with_runs(
        runs, store_table(actor, values), subjects
    )
    sheet = create_sheet(actor, METHOD_NAME, "The parts of the crew's response time", model)
    request_analysis(actor, sheet, Settings())
