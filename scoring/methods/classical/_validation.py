"""Out-of-sample validation (Colson and Cooke 2017): weigh on some seeds, test on the rest."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ._columns import Columns
from ._kernel import Tick, assess, effective_seeds, rows_per_batch, weigh
from ._scores import Floats, Mask


@dataclass(frozen=True)
class Scores:
    calibration: float
    information: float
    combined: float


@dataclass(frozen=True, kw_only=True)
class TrainingSize:
    """Means on the test seeds, over the `splits` that gave a pool; `unscored` gave none.

    `wins` is the share in which the weighted pool had the higher combined score. Where the splits
    are a sample of the `possible`, the errors are standard errors; else None.
    """

    training_size: int
    splits: int
    unscored: int
    possible: int
    weighted: Scores | None
    equal: Scores | None
    wins: float | None
    weighted_error: Scores | None = None
    equal_error: Scores | None = None
    difference_error: float | None = None


@dataclass(frozen=True, kw_only=True)
class Tally:
    """Over some splits of one size: sums and sums of squares of the weighted pool's three scores,
    the equal pool's, the difference in combined score, and whether it is a win."""

    size: int
    tried: int
    scored: int
    sums: tuple[float, ...]
    squares: tuple[float, ...]


def tally(seeds: Columns, own_weights: Floats, training: Mask, tick: Tick) -> Tally:
    step, sums, squares, scored = (
        rows_per_batch(*seeds.answered.T.shape),
        np.zeros(8),
        np.zeros(8),
        0,
    )
    for start in range(0, len(training), step):
        tick()
        figures = _tested(seeds, own_weights, training[start : start + step], tick)
        figures = figures[:, ~np.isnan(figures).any(axis=0)]
        sums, squares = sums + figures.sum(axis=1), squares + (figures**2).sum(axis=1)
        scored += figures.shape[1]
    return Tally(
        size=int(training[0].sum()),
        tried=len(training),
        scored=scored,
        sums=tuple(sums.tolist()),
        squares=tuple(squares.tolist()),
    )


def by_training_size(tallies: Iterable[Tally], seeds: int) -> tuple[TrainingSize, ...]:
    by_size: dict[int, list[Tally]] = {}
    for each in tallies:
        by_size.setdefault(each.size, []).append(each)
    return tuple(_summed(size, own, math.comb(seeds, size)) for size, own in by_size.items())


def _tested(seeds: Columns, own_weights: Floats, training: Mask, tick: Tick) -> Floats:
    everybody = np.ones((len(training), len(own_weights)), bool)
    weights = weigh(seeds, training, everybody, own_weights, tick).weights
    effective = effective_seeds(~training * 1.0 @ seeds.answered)
    figures = []
    for columns, own, pooled in (
        (seeds, weights, seeds.pool(weights, ~training)),
        (seeds.plain, everybody[:1].astype(float), seeds.equal),
    ):
        accuracy, information = assess(columns, own, pooled, ~training, effective)
        figures += [accuracy, information, accuracy * information]
    return np.array([*figures, figures[2] - figures[5], figures[2] > figures[5] * (1 + 1e-9)])


def _summed(size: int, tallies: list[Tally], possible: int) -> TrainingSize:
    tried, scored = sum(t.tried for t in tallies), sum(t.scored for t in tallies)
    means = (np.sum([t.sums for t in tallies], axis=0) / max(scored, 1)).tolist()
    spreads = np.sum([t.squares for t in tallies], axis=0) / max(scored, 1) - np.square(means)
    errors = np.sqrt(np.maximum(spreads, 0) / max(scored - 1, 1)).tolist()
    has_errors = tried < possible and scored > 1
    return TrainingSize(
        training_size=size,
        splits=scored,
        unscored=tried - scored,
        possible=possible,
        weighted=Scores(*means[:3]) if scored else None,
        equal=Scores(*means[3:6]) if scored else None,
        wins=means[7] if scored else None,
        weighted_error=Scores(*errors[:3]) if has_errors else None,
        equal_error=Scores(*errors[3:6]) if has_errors else None,
        difference_error=errors[6] if has_errors else None,
    )
