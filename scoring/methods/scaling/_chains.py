"""Chains of ratios, and the check pairs that close a loop in one."""

import math
from collections.abc import Sequence

from scoring.methods import InvalidInput

from ._data import Discrepancy, Ratio

# Beyond this many powers of ten a float holds no ratio.
_WIDEST = 300


def check_pairs(tasks: Sequence[str]) -> tuple[tuple[str, str], ...]:
    """Pairs two places apart: one for every three tasks."""
    return tuple((tasks[n], tasks[n + 2]) for n in range(0, len(tasks) - 2, 3))


def chain(ratios: Sequence[Ratio]) -> dict[str, float]:
    """Each task's place in powers of ten, from the least. Check pairs play no part."""
    runs, _ = _link(ratios)
    if len(runs) > 1:
        raise InvalidInput(f"no chain of ratios joins {min(runs[0])} to {min(runs[1])}.")
    return {task: place - min(run.values()) for run in runs for task, place in run.items()}


def discrepancies(ratios: Sequence[Ratio]) -> tuple[Discrepancy, ...]:
    return _link(ratios)[1]


def _link(ratios: Sequence[Ratio]) -> tuple[list[dict[str, float]], tuple[Discrepancy, ...]]:
    runs: list[dict[str, float]] = []
    checks = []
    for ratio in ratios:
        upper, lower = (
            next((run for run in runs if task in run), {task: 0.0})
            for task in (ratio.more, ratio.less)
        )
        apart = upper[ratio.more] - lower[ratio.less]
        if upper is lower:
            implied = 10 ** max(min(apart, _WIDEST), -_WIDEST)
            checks.append(
                Discrepancy(more=ratio.more, less=ratio.less, stated=ratio.times, implied=implied)
            )
            continue
        shift = math.log10(ratio.times) - apart
        joined = lower | {task: place + shift for task, place in upper.items()}
        runs = [*(run for run in runs if run is not upper and run is not lower), joined]
    return runs, tuple(checks)
