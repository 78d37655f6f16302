"""Probabilistic inversion of 10,000 and 100,000 runs by 10 queries, feasible and infeasible.

Each case has a process of its own, so its peak memory is the whole of it, Python included. Time is
processor time, the least of several repeats.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from scoring.methods.inversion import Query, Runs, analyse

ROWS, QUERIES, TARGETS = (10_000, 100_000), 10, 4
LEVELS = (0.05, 0.5, 0.95)
MOST_MEGABYTES, MOST_TIMES = 500, 15


def runs_of(rows: int, *, feasible: bool) -> Runs:
    """Each query has noise of its own, so few runs share all their cells: the slow case.

    In the infeasible case the last query always exceeds the first, but should have lower quantiles.
    """
    chance = np.random.default_rng(10)
    loadings = chance.normal(size=(QUERIES, TARGETS))
    loadings /= np.linalg.norm(loadings, axis=1, keepdims=True)
    targets = chance.normal(size=(TARGETS, rows))
    outputs = 0.6 * loadings @ targets + 0.8 * chance.normal(size=(QUERIES, rows))
    quantiles = [(-0.9, 0.1, 1.0)] * QUERIES
    if not feasible:
        outputs[-1] = outputs[0] + chance.uniform(0, 0.5, rows)
        quantiles[-1] = (-1.6, -1.0, 0.7)
    queries = [Query(f"Q{n}", LEVELS, own) for n, own in enumerate(quantiles, 1)]
    columns = {query.name: values for query, values in zip(queries, outputs, strict=True)}
    return Runs(queries, columns | {f"T{n}": values for n, values in enumerate(targets, 1)})


def measure(rows: int, feasible: bool) -> tuple[float, float, str]:
    """Seconds, peak megabytes, and how it ended."""
    runs, times = runs_of(rows, feasible=feasible), []
    for _ in range(7 if feasible else 2):
        start = time.process_time()
        result = analyse(runs)
        times.append(time.process_time() - start)
    if (result.is_fitted, result.is_infeasible) != (feasible, not feasible):
        raise RuntimeError("The case did not end as it was built to.")
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    return min(times), peak, f"{result.algorithm.upper()}, {result.sweeps} sweeps"


def main() -> int:
    misses = []
    for feasible, name in ((True, "Feasible"), (False, "Infeasible")):
        times = []
        for rows in ROWS:
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                seconds, peak, ending = process.submit(measure, rows, feasible).result()
            print(f"{name:10} {rows:7,} runs {seconds:7.3f} s {peak:4.0f} MB  {ending}")
            times.append(seconds)
            if peak >= MOST_MEGABYTES:
                misses.append(f"{name}: {rows:,} runs take {MOST_MEGABYTES} MB or more.")
        ratio = times[1] / times[0]
        print(f"{name:10} ten times the runs take {ratio:.1f} times as long\n")
        if ratio > MOST_TIMES:
            misses.append(f"{name}: ten times the runs take over {MOST_TIMES} times as long.")
    print("\n".join(misses) or "Every target is met.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
