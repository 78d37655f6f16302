"""How far methods agree on the HEPs of the same tasks.

>>> round(compare({"A": 0.01, "B": 0.1}, {"A": 0.001, "B": 0.01}).ratio, 9)
10.0
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import correlation

import numpy as np
from scipy.stats import rankdata

__all__ = ["Convergence", "compare"]

FEWEST_TO_CORRELATE = 3


@dataclass(frozen=True, kw_only=True)
class Convergence:
    """`ratio` is the geometric mean of the first method's HEPs over the second's, and `widest`
    the largest factor between them. A correlation needs three tasks that differ."""

    tasks: int
    ratio: float
    widest: float
    log_correlation: float | None
    rank_correlation: float | None


def compare(first: Mapping[str, float], second: Mapping[str, float]) -> Convergence | None:
    """None if they share no task."""
    shared = [task for task in first if task in second]
    if not shared:
        return None
    logs = np.log([[heps[task] for task in shared] for heps in (first, second)])
    varies = len(shared) >= FEWEST_TO_CORRELATE and np.ptp(logs, axis=1).min() > 1e-12
    return Convergence(
        tasks=len(shared),
        ratio=math.exp(np.mean(logs[0] - logs[1])),
        widest=math.exp(np.abs(logs[0] - logs[1]).max()),
        log_correlation=correlation(*logs.tolist()) if varies else None,
        rank_correlation=correlation(*rankdata(logs, axis=1).tolist()) if varies else None,
    )
