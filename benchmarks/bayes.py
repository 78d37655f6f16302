"""One Stage I fit against JAGS at 100,000 draws, on the ten tasks of Greco's Table 4.2.

The tasks and the reference value are read from ../shared. JAGS is timed with its start-up and
adaptation, as a user would wait for it; the quadrature with its set-up, by the median of five.
"""

import json
import math
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, median

import numpy as np

from scoring.methods.bayes import Model, Row, Settings
from scoring.methods.bayes._cells import Z
from scoring.methods.bayes._models import model_of
from scoring.methods.bayes._quadrature import fit

CASES = Path(__file__).resolve().parents[2] / "shared/reference/bayes/table_4_3_stage1.json"
DRAWS, WARM_UP, SEEDS = 100_000, 1000, range(1, 6)
TIMES_FASTER, SHARE_OF_ERROR = 20, 0.1

JAGS_MODEL = """
model {
  centre ~ dnorm(prior_mean, prior_precision) T(lowest, 0)
  spread ~ dunif(0.01, 5)
  for (task in 1:length(trials)) {
    log_hep[task] ~ dnorm(centre, pow(spread, -2)) T(lowest, 0)
    failures[task] ~ dbin(exp(log_hep[task]), trials[task])
    log_estimate[task] ~ dnorm(log_hep[task], trust[task])
  }
  log_new ~ dnorm(centre, pow(spread, -2)) T(lowest, 0)
}
"""
JAGS_SCRIPT = f"""
model in model.bug
data in data.R
compile, nchains(1)
parameters in seed.R
initialize
update {WARM_UP}
monitor log_new
update {DRAWS}
coda *
"""


def run_jags(rows: Sequence[Row], model: Model, seed: int) -> tuple[float, float]:
    """Seconds taken, and the predictive's 5th percentile."""
    data: dict[str, list[float]] = {
        "failures": [row.failures for row in rows],
        "trials": [row.trials for row in rows],
        "log_estimate": [math.log(row.estimate or 0) for row in rows],
        "trust": [(Z / math.log(row.error_factor or 0)) ** 2 for row in rows],
        "prior_mean": [model.location.shape[0]],
        "prior_precision": [model.location.shape[1] ** -2],
        "lowest": [model.location.low],
    }
    files = {
        "model.bug": JAGS_MODEL,
        "run.cmd": JAGS_SCRIPT,
        "data.R": "".join(
            f'"{name}" <- c({", ".join(map(repr, values))})\n' for name, values in data.items()
        ),
        "seed.R": f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {seed}\n',
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        started = time.perf_counter()
        subprocess.run(["jags", "run.cmd"], cwd=folder, check=True, capture_output=True)
        seconds = time.perf_counter() - started
        return seconds, math.exp(
            np.quantile(np.loadtxt(Path(folder, "CODAchain1.txt"))[:, 1], 0.05)
        )


def run_quadrature(rows: Sequence[Row], model: Model) -> tuple[float, float]:
    started = time.perf_counter()
    low = fit(rows, model).summary().p05
    return time.perf_counter() - started, low


def main() -> int:
    if not shutil.which("jags") or not CASES.exists():
        sys.exit("This needs JAGS (the Debian package jags) and the reference data in ../shared.")
    case = json.loads(CASES.read_text("utf-8"))["cases"][1]
    rows = [
        Row(r["k"], r["n"], r["estimates"][0]["p"], r["estimates"][0]["ef"])
        for r in case["inputs"]["rows"]
    ]
    model = model_of(Settings(bounds=(5e-3, 0.5)))
    runs = {
        "Quadrature": [run_quadrature(rows, model) for _ in SEEDS],
        "JAGS": [run_jags(rows, model, seed) for seed in SEEDS],
    }
    seconds = {name: median(taken for taken, _ in own) for name, own in runs.items()}
    errors = {
        name: math.sqrt(fmean((low / case["exact"]["p05"] - 1) ** 2 for _, low in own))
        for name, own in runs.items()
    }
    for name in runs:
        print(f"{name:12}{seconds[name]:7.3f} s   error on the 5th percentile {errors[name]:.4%}")
    faster, share = seconds["JAGS"] / seconds["Quadrature"], errors["Quadrature"] / errors["JAGS"]
    print(
        f"{faster:.0f} times faster (target {TIMES_FASTER}){'  MISSED' * (faster < TIMES_FASTER)}"
    )
    print(
        f"{share:.2g} of the error (target {SHARE_OF_ERROR}){'  MISSED' * (share > SHARE_OF_ERROR)}"
    )
    return int(faster < TIMES_FASTER or share > SHARE_OF_ERROR)


if __name__ == "__main__":
    sys.exit(main())
