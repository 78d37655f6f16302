"""Agreement between experts: Kendall's W on ranks, and the intraclass correlation on log HEPs."""

import math
from itertools import permutations

import numpy as np
from scipy import stats

from ._data import Agreement
from ._scales import Array

MOST_TASKS_TO_PERMUTE = 7
DRAWS = 50_000
# By the number of tasks: the largest panel whose shuffles are all counted in about a second.
_ENUMERABLE = {2: 200, 3: 50, 4: 20, 5: 10, 6: 3, 7: 2}
_NOISE = 1e-9


def concordance(values: Array, seed: int = 0) -> Agreement:
    """W = 12·ss/(m²(n³ − n) − m·Σ(t³ − t)), over the experts with a value for every task."""
    complete = values[~np.isnan(values).any(axis=1)]
    m, n = complete.shape
    if m < 2 or n < 2:
        return Agreement(statistic="W", experts=m, reason=_too_few(m))
    centred = stats.rankdata(complete, axis=1) - (n + 1) / 2
    # With mean ranks for ties, this is the tie-corrected denominator over 12.
    largest = m * float((centred**2).sum())
    if not largest:
        return Agreement(statistic="W", experts=m, reason="Every expert tied every task.")
    squares = float((centred.sum(axis=0) ** 2).sum())
    w = squares / largest
    if n > MOST_TASKS_TO_PERMUTE:
        return Agreement(
            statistic="W",
            experts=m,
            value=w,
            p=float(stats.chi2.sf(m * (n - 1) * w, n - 1)),
            test="chi-square",
        )
    if m <= _ENUMERABLE[n]:
        return Agreement(
            statistic="W", experts=m, value=w, p=enumerated_p(centred, squares), test="enumerated"
        )
    return Agreement(
        statistic="W", experts=m, value=w, p=sampled_p(centred, squares, seed), test="sampled"
    )


def enumerated_p(centred: Array, squares: float) -> float:
    """The share of all shuffles within experts that agree as well. Only sorted rank sums matter."""
    doubled = np.rint(2 * centred).astype(np.int16)
    sums, chances = np.sort(doubled[:1]), np.ones(1)
    offset = int(np.abs(doubled).max(axis=1).sum())
    digits = (2 * offset + 1) ** np.arange(doubled.shape[1], dtype=np.int64)
    for row in doubled[1:]:
        shuffles = np.array(sorted(set(permutations(row.tolist()))), dtype=np.int16)
        following = np.sort((sums[:, None, :] + shuffles).reshape(-1, len(row)))
        _, first, place = np.unique(
            (following + offset) @ digits, return_index=True, return_inverse=True
        )
        sums, chances = (
            following[first],
            np.bincount(place, np.repeat(chances / len(shuffles), len(shuffles))).astype(float),
        )
    return min(1.0, float(chances[((sums / 2) ** 2).sum(axis=1) >= squares - _NOISE].sum()))


def sampled_p(centred: Array, squares: float, seed: int) -> float:
    generator, sums = np.random.default_rng(seed), np.zeros((DRAWS, centred.shape[1]))
    for row in centred:
        sums += generator.permuted(np.tile(row, (DRAWS, 1)), axis=1)
    return (int(((sums**2).sum(axis=1) >= squares - _NOISE).sum()) + 1) / (DRAWS + 1)


def mean_squares(logs: Array) -> tuple[float, float, float]:
    """Of tasks, of experts and of the residual, in a two-way analysis of variance."""
    m, n = logs.shape
    tasks, experts = logs.mean(axis=0) - logs.mean(), logs.mean(axis=1) - logs.mean()
    residuals = logs - logs.mean() - tasks - experts[:, None]
    squares = (
        m * (tasks**2).sum() / (n - 1),
        n * (experts**2).sum() / (m - 1),
        (residuals**2).sum() / ((n - 1) * (m - 1)),
    )
    between_tasks, between_experts, residual = (
        float(each) if each > _NOISE**2 else 0.0 for each in squares
    )
    return between_tasks, between_experts, residual


def intraclass(logs: Array) -> Agreement:
    """r = (F − 1)/(F + m − 1), over the experts with a HEP for every task."""
    complete = logs[~np.isnan(logs).any(axis=1)]
    m, n = complete.shape
    if m < 2 or n < 2:
        return Agreement(statistic="r", experts=m, reason=_too_few(m))
    tasks, experts, residual = mean_squares(complete)
    if not tasks and not residual:
        return Agreement(statistic="r", experts=m, reason="No expert told the tasks apart.")

    def p_of(mean_square: float, freedom: int) -> float:
        f = mean_square / residual if residual else math.inf if mean_square else 0
        return float(stats.f.sf(f, freedom, (n - 1) * (m - 1)))

    r = (tasks - residual) / (tasks + (m - 1) * residual)
    return Agreement(
        statistic="r",
        experts=m,
        value=r,
        p=p_of(tasks, n - 1),
        test="F",
        p_offsets=p_of(experts, m - 1),
    )


def _too_few(experts: int) -> str:
    return (
        "It needs two experts who judged everything."
        if experts < 2
        else "It needs two tasks that are free to differ."
    )
