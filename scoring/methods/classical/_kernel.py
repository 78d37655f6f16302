"""Score experts, choose cutoffs and score pools, for many rows at once.

A row says which seeds count and which experts are present. A single analysis is one row.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ._accuracy import uniformity
from ._columns import CACHE, Columns, Pooled
from ._scores import Floats, Ints, Mask, calibration, mean_over, merge_ties, ratio

TIED_DECISION_MAKERS = 1e-12
# The most numbers in an array by row, expert, and column or expert.
BATCH = 2**20
# Room for rounding, when a bound rules a cutoff out.
_SLACK = 1 + 1e-6
_SMALL_ROUND = 2**18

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
    # Freeing one large block makes glibc keep the batches' memory, and not fault it in each time.
    np.empty(3 * BATCH)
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
    seeds: Columns, weights: Floats, pooled: Pooled, counted: Mask, effective: Floats
) -> tuple[Floats, Floats]:
    """By row: the calibration and information of these weights' pool, on the seeds that count."""
    if seeds.settings.accuracy == "chi_square":
        counts, _ = seeds.glance(
            np.broadcast_to(weights, (len(counted), weights.shape[1])), counted
        )
        accuracy = calibration(counts, seeds.masses, effective * seeds.settings.power)
    else:
        accuracy = uniformity_of(seeds, pooled.knots, counted)
    return accuracy, mean_over(pooled.information, counted)


def uniformity_of(seeds: Columns, knots: Floats, counted: Mask) -> Floats:
    return uniformity(
        seeds.settings.accuracy, np.where(counted, seeds.as_one_expert(knots), np.nan)
    )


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
        self.is_chi_square = seeds.settings.accuracy == "chi_square"
        # These are by row and candidate.
        self.cutoffs = np.sort(accuracy, axis=1)
        self.calibration, self.bounds = np.ones_like(accuracy), np.full_like(accuracy, -1)

    def best(self, tick: Tick) -> Floats:
        rows, places = np.nonzero(np.diff(self.cutoffs, axis=1, prepend=-1) > 0)
        step = max(CACHE // max(self.seeds.answered.shape), 64)
        for start in range(0, len(rows), step):
            self._bound(rows[start : start + step], places[start : start + step])
        order, scores = np.argsort(-self.bounds, axis=1), np.full_like(self.bounds, -1)
        falling, top = np.take_along_axis(self.bounds, order, axis=1), np.zeros((len(order), 1))
        # Fewer pools at once would cost more in calls than pruning saves.
        fewest = _SMALL_ROUND // self.seeds.curves.size
        start, width = 0, 1
        while (found := np.nonzero(falling[:, start : start + width] >= top))[0].size:
            tick()
            rows, places = found[0], order[found[0], start + found[1]]
            scores[rows, places] = own = self._scores(rows, places)
            np.maximum.at(top[:, 0], rows, own)
            start, width = start + width, max(fewest // len(rows), 1)
        chosen = (scores >= top * (1 - TIED_DECISION_MAKERS)).argmax(axis=1)
        return np.asarray(self.cutoffs[np.arange(len(chosen)), chosen])

    def _kept(self, rows: Ints, places: Ints) -> Floats:
        kept = self.weights[rows]
        kept *= self.accuracy[rows] >= self.cutoffs[rows, places, None]
        return kept

    def _bound(self, rows: Ints, places: Ints) -> None:
        seeds = self.seeds
        counts, information = seeds.glance(self._kept(rows, places), self.counted[rows])
        if self.is_chi_square:
            power = self.effective[rows] * seeds.settings.power
            self.calibration[rows, places] = calibration(counts, seeds.masses, power)
        self.bounds[rows, places] = np.fmax(
            self.calibration[rows, places] * information * _SLACK, 0
        )

    def _scores(self, rows: Ints, places: Ints) -> Floats:
        counted = self.counted[rows]
        pooled = self.seeds.pool(self._kept(rows, places), counted)
        accuracy = (
            self.calibration[rows, places]
            if self.is_chi_square
            else uniformity_of(self.seeds, pooled.knots, counted)
        )
        return np.asarray(np.fmax(accuracy * mean_over(pooled.information, counted), 0))
