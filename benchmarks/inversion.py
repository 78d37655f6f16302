"""Probabilistic inversion of 10,000 and 100,000 runs by 10 queries, feasible and infeasible.

Each case has a process of its own, which loads the whole application, reads the runs from a CSV
file, fits them and writes them out with their weights. Its peak memory is the whole of that. Time
is processor time, and for the fit the least of several repeats.
"""

import os
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np

from elicit.exchange.formats.runs import LARGEST_RUNS_FILE, ModelRuns, RunColumns, runs_table
from elicit.text.sources import Source
from scoring.methods.inversion import Query, Runs, analyse

ROWS, QUERIES, TARGETS = (10_000, 100_000), 10, 4
LEVELS = (0.05, 0.5, 0.95)
MOST_MEGABYTES, MOST_TIMES = 500, 15

T = TypeVar("T")


@dataclass(frozen=True)
class Measured:
    seconds: dict[str, float]
    megabytes: float
    ending: str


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


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[T, float]:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return result, min(times)


def write(path: Path, rows: int, feasible: bool) -> list[Query]:
    runs = runs_of(rows, feasible=feasible)
    values = np.array([runs.column(name) for name in runs.columns])
    path.write_text(runs_table(list(runs.columns), values).as_csv(), newline="")
    return list(runs.queries)


def read(path: Path, queries: list[Query]) -> ModelRuns:
    source = Source(path.name, path.read_bytes(), largest=LARGEST_RUNS_FILE)
    columns = RunColumns([query.name for query in queries]).suited_to(source)
    return columns.read(source.table(columns.is_header), source.name)


def measure(path: Path, queries: list[Query], feasible: bool) -> Measured:
    os.environ["ELICIT_DATA_DIR"] = str(path.parent)
    for module in ("elicit.wsgi", "elicit.urls"):
        import_module(module)
    table, reading = timed(lambda: read(path, queries))
    runs = Runs(queries, dict(zip(table.names, table.values, strict=True)))
    result, fitting = timed(lambda: analyse(runs), 7 if feasible else 2)
    if (result.is_fitted, result.is_infeasible) != (feasible, not feasible):
        raise RuntimeError("The case did not end as it was built to.")
    _, writing = timed(runs_table(table.names, table.values, result.weights).as_csv)
    unit = 1 if sys.platform == "darwin" else 1024
    return Measured(
        {"read": reading, "fit": fitting, "write": writing},
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6,
        f"{result.algorithm.upper()}, {result.sweeps} sweeps",
    )


def apart(work: Callable[..., T], *arguments: object) -> T:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def case(rows: int, feasible: bool) -> Measured:
    with TemporaryDirectory() as folder:
        path = Path(folder, "runs.csv")
        return apart(measure, path, apart(write, path, rows, feasible), feasible)


def main() -> int:
    misses = []
    for feasible, name in ((True, "Feasible"), (False, "Infeasible")):
        small, large = (case(rows, feasible) for rows in ROWS)
        for rows, each in zip(ROWS, (small, large), strict=True):
            times = "  ".join(f"{step} {seconds:6.3f} s" for step, seconds in each.seconds.items())
            print(f"{name:10} {rows:7,} runs  {times} {each.megabytes:4.0f} MB  {each.ending}")
            if each.megabytes >= MOST_MEGABYTES:
                misses.append(f"{name}: {rows:,} runs take {MOST_MEGABYTES} MB or more.")
        for step, seconds in large.seconds.items():
            ratio = seconds / small.seconds[step]
            print(f"{name:10} ten times the runs take {ratio:.1f} times as long to {step}")
            if ratio > MOST_TIMES:
                misses.append(f"{name}: to {step} them takes over {MOST_TIMES} times as long.")
        print()
    print("\n".join(misses) or "Every target is met.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
