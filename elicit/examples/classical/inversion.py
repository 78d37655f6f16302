"""Two pooled times, traced back to the parameters of an invented model of the crew."""

from collections.abc import Mapping

import numpy as np

from elicit.evidence.inversion import METHOD_NAME
from elicit.evidence.inversion.content import Model
from elicit.evidence.worksheet import create_sheet
from elicit.examples.work import analyse
from elicit.exchange.formats.runs import ModelRuns
from elicit.studies.data_tables import store_table
from elicit.studies.models import Member, Variable
from scoring.methods.inversion import Settings
from scoring.models import Analysis

RUNS, RANDOM_SEED = 3000, 18
SOURCE = (
    "Synthetic: RESTORE = diagnosis + 4 steps, and ISOLATE = diagnosis + search + 4 steps, in "
    "minutes, each sampled evenly in its logarithm"
)
RANGES = {"Diagnosis": (0.5, 200), "Step": (0.2, 50), "Search": (0.5, 600)}


def derive_targets(actor: Member, variables: Mapping[str, Variable], pool: Analysis) -> None:
    subjects = {code: variables[code].subject for code in ("RESTORE", "ISOLATE")}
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
    sheet = create_sheet(actor, METHOD_NAME, "What the crew's time is made of", model)
    analyse(actor, sheet, Settings())
