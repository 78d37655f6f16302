"""Score experts, choose cutoffs and score pools, for many rows at once.

A row says which seeds count and which experts are present. A single analysis is one row.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ._accuracy import uniformity
from ._columns import Columns, Pooled
from ._scores import Floats, Ints, Mask, calibration, mean_over, merge_ties, ratio

TIED_DECISION_MAKERS = 1e-12
# The most numbers in an array by row, expert, and column or expert.
BATCH = 2**20
# Room for rounding, when a bound rules a cutoff out.
_SLACK = 1 + 1e-6
# Fewer pools at once would cost more in calls than pruning saves.
_FEWEST_POOLS = 32

Tick = Callable[[], None]


@dataclass(frozen=True)
class Weighed:
    """By row and expert, save `seeds` (the effective number) and `alpha`, which are by row.

    A row in which nobody reaches the cutoff has no weight at all.
    """

    calibration: Floats
    information: Floats
    seeds: Floats
    alpha: Floats
    weights: Floats


def rows_per_batch(experts: int, columns: int) -> int:
    return max(BATCH // (experts * max(experts, columns)), 1)


def effective_seeds(answered: Floats) -> Floats:
    """The fewest seeds that any expert answered, among those who answered one."""
    fewest = np.where(answered > 0, answered, np.inf).min(axis=-1)
    return np.where(np.isfinite(fewest), fewest, 0)


def weigh(seeds: Columns | None, counted: Mask, present: Mask, own: Floats, tick: Tick) -> Weighed:
    """`own` holds the weights that apply where performance does not set them."""
    rows, weights = len(present), present * own
    if seeds is None:
        nothing = np.full(present.shape, np.nan)
        return Weighed(nothing, nothing, np.zeros(rows), np.zeros(rows), weights)
    settings, shares = seeds.settings, counted * 1.0
    answered = shares @ seeds.answered * present
    effective, information = effective_seeds(answered), ratio(shares @ seeds.information, answered)
    if settings.accuracy == "chi_square":
        counts = (shares @ seeds.bins.reshape(len(seeds.items), -1)).reshape(*present.shape, -1)
        accuracy = calibration(
            counts * present[..., None], seeds.masses, effective[:, None] * settings.power
        )
    else:
        given = counted[:, None] & seeds.answered.T & present[..., None]
        accuracy = uniformity(settings.accuracy, np.where(given, seeds.below.T, np.nan))
    accuracy, alpha = merge_ties(accuracy), np.zeros(rows)
    if settings.by_performance:
        weights = np.where(
            answered > 0, accuracy * (information if settings.weights == "global" else 1), 0
        )
        largest = weights.max(axis=1, keepdims=True)
        weights /= np.where(largest > 0, largest, 1)
        if settings.alpha is None:
            alpha = _Cutoffs(seeds, counted, effective, accuracy, weights).best(tick)
        else:
            alpha += settings.alpha
        weights = weights * (accuracy >= alpha[:, None])
    return Weighed(accuracy, information, effective, alpha, weights)


def assess(
    seeds: Columns, pooled: Pooled, counted: Mask, effective: Floats
) -> tuple[Floats, Floats]:
    """By row: the pool's calibration and information on the seeds that count."""
    if seeds.settings.accuracy == "chi_square":
        accuracy = _calibration(seeds, pooled.below, counted, effective)
    else:
        places = np.where(counted, seeds.as_one_expert(pooled.knots), np.nan)
        accuracy = uniformity(seeds.settings.accuracy, places)
    return accuracy, mean_over(pooled.information, counted)


def pooled_counts(seeds: Columns, below: Floats, counted: Mask) -> Ints:
    size = len(seeds.masses) + 1
    places = seeds.pooled_bins(below) * counted + size * np.arange(len(counted))[:, None]
    return np.bincount(places.ravel(), minlength=size * len(counted)).reshape(-1, size)[:, 1:]


def _calibration(seeds: Columns, below: Floats, counted: Mask, effective: Floats) -> Floats:
    counts = pooled_counts(seeds, below, counted).astype(float)
    return calibration(counts, seeds.masses, effective * seeds.settings.power)


class _Cutoffs:
    """Each row's lowest cutoff among those whose pool has the largest combined score.

    A pool's information cannot exceed the weighted mean of its experts', and its chi-square score
    needs no quantiles. Their product rules out most cutoffs before any is pooled.
    """

    def __init__(
        self, seeds: Columns, counted: Mask, effective: Floats, accuracy: Floats, weights: Floats
    ) -> None:
        self.seeds, self.counted, self.effective = seeds, counted, effective
        self.accuracy, self.weights = accuracy, weights
        self.cutoffs = np.sort(accuracy, axis=1)

    def best(self, tick: Tick) -> Floats:
        is_distinct = np.diff(self.cutoffs, axis=1, prepend=-1) > 0
        bounds, scores = np.full((2, *self.cutoffs.shape), -1.0)
        bounds[is_distinct] = self._bounds(*np.nonzero(is_distinct)) * _SLACK
        order = np.argsort(-bounds, axis=1)
        start, width = 0, 1
        while start < order.shape[1]:
            tick()
            tried = order[:, start : start + width]
            reached = np.maximum(scores.max(axis=1, keepdims=True), 0)
            rows, ranks = np.nonzero(np.take_along_axis(bounds, tried, axis=1) >= reached)
            if not len(rows):
                break
            scores[rows, tried[rows, ranks]] = self._scores(rows, tried[rows, ranks])
            start, width = start + width, max(_FEWEST_POOLS // len(rows), 1)
        top = scores.max(axis=1, keepdims=True)
        chosen = (scores >= top * (1 - TIED_DECISION_MAKERS)).argmax(axis=1)
        return np.asarray(self.cutoffs[np.arange(len(chosen)), chosen])

    def _kept(self, rows: Ints, places: Ints) -> Floats:
        return np.asarray(
            self.weights[rows] * (self.accuracy[rows] >= self.cutoffs[rows, places, None])
        )

    def _bounds(self, rows: Ints, places: Ints) -> Floats:
        seeds, kept, counted = self.seeds, self._kept(rows, places), self.counted[rows]
        bounds = mean_over(seeds.mean_of(seeds.information, kept), counted)
        if seeds.settings.accuracy == "chi_square":
            bounds *= _calibration(
                seeds, seeds.mean_of(seeds.below, kept), counted, self.effective[rows]
            )
        return np.asarray(np.fmax(bounds, 0))

    def _scores(self, rows: Ints, places: Ints) -> Floats:
        pooled = self.seeds.pool(self._kept(rows, places), self.counted[rows])
        accuracy, information = assess(self.seeds, pooled, self.counted[rows], self.effective[rows])
        return np.asarray(np.fmax(accuracy * information, 0))
