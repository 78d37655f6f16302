"""Agreement between groups who judged the same tasks, and with another method's HEPs."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean, geometric_mean
from typing import Literal

from scoring.methods import InvalidInput

from ._ratings import correlation

# Two tasks always correlate perfectly, one way or the other.
FEWEST_TASKS = 3
LARGEST_R = 0.999999

Subset = Mapping[str, float]
Group = Sequence[Subset]


@dataclass(frozen=True, kw_only=True)
class Omitted:
    tasks: tuple[str, ...]
    reason: Literal["constant", "too_few_tasks"]


@dataclass(frozen=True, kw_only=True)
class Agreement:
    """Pearson's r over `task_count` tasks; None if no subset could be compared."""

    r: float | None
    task_count: int
    omitted: tuple[Omitted, ...]


@dataclass(frozen=True, kw_only=True)
class Pair(Agreement):
    """Two groups, by position."""

    first: int
    second: int


@dataclass(frozen=True, kw_only=True)
class Reliability:
    pairs: tuple[Pair, ...]
    overall: float | None


@dataclass(frozen=True, kw_only=True)
class Convergence:
    groups: tuple[Agreement, ...]
    overall: float | None


@dataclass(frozen=True, kw_only=True)
class Spread:
    geometric_mean: float
    minimum: float
    maximum: float
    count: int


def reliability(groups: Sequence[Group]) -> Reliability:
    """Correlate each two groups' SLIs over the subsets that hold the same tasks in both."""
    _check(groups)
    pairs = []
    for (first, ours), (second, theirs) in combinations(enumerate(groups), 2):
        by_tasks = {frozenset(subset): subset for subset in theirs}
        found = _agreement(
            (subset, by_tasks[frozenset(subset)])
            for subset in ours
            if frozenset(subset) in by_tasks
        )
        pairs.append(Pair(first=first, second=second, **vars(found)))
    return Reliability(pairs=tuple(pairs), overall=_overall(pairs))


def convergence(groups: Sequence[Group], heps: Mapping[str, float]) -> Convergence:
    """Correlate each group's SLIs with −log10 of another method's HEPs, where it has them."""
    _check(groups)
    for task, hep in heps.items():
        if not 0 < hep <= 1:
            raise InvalidInput(f"The HEP to compare for {task} must be above 0 and at most 1.")
    other = {task: -math.log10(hep) for task, hep in heps.items()}
    found = tuple(_agreement((subset, other) for subset in group) for group in groups)
    return Convergence(groups=found, overall=_overall(found))


def spread(heps: Iterable[float | None]) -> Spread | None:
    """Several groups' HEPs for one task, passing over those that have none."""
    given = [hep for hep in heps if hep is not None]
    if not all(0 < hep <= 1 for hep in given):
        raise InvalidInput("HEPs to combine must be above 0 and at most 1.")
    if not given:
        return None
    low, high = min(given), max(given)
    mean = min(max(geometric_mean(given), low), high)
    return Spread(geometric_mean=mean, minimum=low, maximum=high, count=len(given))


def _agreement(subsets: Iterable[tuple[Subset, Subset]]) -> Agreement:
    """The r of z-scores taken within subsets: the subsets' own r, weighted by their sizes."""
    correlations, sizes, omitted = [], [], []
    for ours, theirs in subsets:
        tasks = [task for task in ours if task in theirs]
        r = correlation([ours[task] for task in tasks], [theirs[task] for task in tasks])
        if len(tasks) < FEWEST_TASKS:
            omitted.append(Omitted(tasks=tuple(ours), reason="too_few_tasks"))
        elif r is None:
            omitted.append(Omitted(tasks=tuple(ours), reason="constant"))
        else:
            correlations.append(r)
            sizes.append(len(tasks))
    pooled = fmean(correlations, sizes) if sizes else None
    return Agreement(r=pooled, task_count=sum(sizes), omitted=tuple(omitted))


def _overall(found: Sequence[Agreement]) -> float | None:
    limited = [max(-LARGEST_R, min(LARGEST_R, each.r)) for each in found if each.r is not None]
    return math.tanh(fmean(map(math.atanh, limited))) if limited else None


def _check(groups: Sequence[Group]) -> None:
    for number, group in enumerate(groups, 1):
        for task, sli in (entry for subset in group for entry in subset.items()):
            if not math.isfinite(sli):
                raise InvalidInput(f"Group {number} has no index for {task}.")
