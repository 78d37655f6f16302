"""p and k from counts or sequences: by moments, by likelihood and by minimum chi-square."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import expit, logit

from scoring.methods.distributions import Array

from ._data import Interval
from ._model import Chance, count_probabilities, runs, sequence_probability

CHI_SQUARE_95 = 3.841459
_GRID = np.linspace(0, 1, 21)
_WIDEST_LOGIT = 36
_NEVER = 1e-300

Progress = Callable[[float], None]
Loss = Callable[[float, float], float]


@dataclass(frozen=True)
class Observations:
    """Occasions by their number of errors and, if the order is known, by their sequence."""

    counts: tuple[float, ...]
    sequences: tuple[tuple[str, int], ...] = ()

    @property
    def units(self) -> int:
        return len(self.counts) - 1

    @property
    def total(self) -> float:
        return math.fsum(self.counts)

    @property
    def error_rate(self) -> float:
        return (
            math.fsum(errors * n for errors, n in enumerate(self.counts)) / self.total / self.units
        )

    @property
    def identifies_k(self) -> bool:
        follows_an_error = any(
            run for sequence, n in self.sequences if n for run, _ in runs(sequence)
        )
        return (
            self.units > 1 and 0 < self.error_rate < 1 and (follows_an_error or not self.sequences)
        )

    def classes(self, p: float, k: float) -> list[tuple[float, float]]:
        """Each class that occurred: how often, and its chance."""
        if self.sequences:
            pairs = [
                (float(n), sequence_probability(sequence, p, k)) for sequence, n in self.sequences
            ]
        else:
            pairs = list(zip(self.counts, count_probabilities(self.units, p, k), strict=True))
        return [(n, max(chance, _NEVER)) for n, chance in pairs if n]

    def deviance(self, p: float, k: float) -> float:
        """−2 ln L, without the multinomial constant."""
        return -2 * math.fsum(n * math.log(chance) for n, chance in self.classes(p, k))

    def chi_square(self, p: float, k: float) -> float:
        """Σ(o − e)²/e over every class, which is Σo²/e − N over those that occurred."""
        return max(
            math.fsum(min(n * n / self.total / chance, 1e290) for n, chance in self.classes(p, k))
            - self.total,
            0.0,
        )


def best_p(loss: Loss, k: float) -> float:
    found = minimize_scalar(
        lambda t: math.log1p(loss(float(expit(t)), k)),
        bounds=(-_WIDEST_LOGIT, _WIDEST_LOGIT),
        method="bounded",
        options={"xatol": 1e-10},
    )
    return float(expit(found.x))


def minimum(loss: Loss) -> tuple[float, float]:
    """On the closed unit square."""
    k = least(lambda k: loss(best_p(loss, k), k), 0, 1)
    return best_p(loss, k), k


def least(function: Callable[[float], float], low: float, high: float) -> float:
    """Where it is least: a scan, then a search around the best point. An end wins a near tie."""
    points = (low + (high - low) * _GRID).tolist()
    values = [function(each) for each in points]
    best = int(np.argmin(values))
    around = points[max(best - 1, 0)], points[min(best + 1, len(points) - 1)]
    found = minimize_scalar(function, bounds=around, method="bounded", options={"xatol": 1e-10})
    return float(found.x if found.fun < values[best] - 1e-14 * abs(values[best]) else points[best])


class Region:
    """The p and k whose likelihood is within the 95% limit of the largest."""

    def __init__(self, observations: Observations) -> None:
        self.deviance = observations.deviance
        self.best_p = cache(lambda k: best_p(self.deviance, k))
        p, self.k = minimum(self.deviance)
        self.limit = self.deviance(p, self.k) + CHI_SQUARE_95
        self.k_interval = self._k_end(0.0), self._k_end(1.0)

    def range_of(self, quantity: Callable[[float, float], float]) -> Interval:
        """For a quantity that never falls as p rises, so that its extremes lie on the edge."""

        def extreme(sign: int) -> float:
            def on_edge(k: float) -> float:
                return quantity(self._p_end(k, sign), k)

            return on_edge(least(lambda k: -sign * on_edge(k), *self.k_interval))

        return extreme(-1), extreme(1)

    def _excess(self, k: float) -> float:
        return self.deviance(self.best_p(k), k) - self.limit

    def _k_end(self, end: float) -> float:
        """The crossing nearest to this end of the scale, should there be several."""
        outside = end
        for k in np.linspace(end, self.k, len(_GRID)).tolist():
            if self._excess(k) <= 0:
                return k if k == end else float(brentq(self._excess, outside, k, xtol=1e-12))
            outside = k
        return self.k

    def _p_end(self, k: float, sign: int) -> float:
        def excess(t: float) -> float:
            return self.deviance(float(expit(t)), k) - self.limit

        start, end = float(logit(self.best_p(k))), sign * _WIDEST_LOGIT
        if excess(start) >= 0:
            return self.best_p(k)
        return (
            float(expit(brentq(excess, start, end, xtol=1e-12)))
            if excess(end) > 0
            else float(sign > 0)
        )


def moments(counts: Sequence[Chance], steps: int = 50) -> tuple[Array, Array]:
    """Match the mean and mean square of the number of errors, by bisection on arrays of counts.

    Without a root, k goes to the nearer end of [0, 1] and the mean is still matched.
    """
    units, total = len(counts) - 1, sum(counts)
    first, second = (
        np.asarray(sum(n**power * x for n, x in enumerate(counts)) / total) for power in (1, 2)
    )

    def moment(power: int, p: Array, k: Array) -> Array:
        return np.asarray(sum(n**power * x for n, x in enumerate(count_probabilities(units, p, k))))

    def p_for(k: Array) -> Array:
        # With k = 1 each error can bring the rest down, so p is at least the rate over the units.
        return _bisect(lambda p: moment(1, p, k) - first, first / units**2, first / units, steps)

    def excess(k: Array) -> Array:
        return np.asarray(moment(2, p_for(k), k) - second)

    zero, one = np.zeros_like(first), np.ones_like(first)
    slack = 1e-12 * second
    k = np.where(
        excess(zero) >= -slack,
        0,
        np.where(excess(one) <= slack, 1, _bisect(excess, zero, one, steps)),
    )
    return p_for(k), k


def k_with_p_held(counts: Sequence[Chance], p: Chance, steps: int = 45) -> Array:
    """Maximise Σ x(i)·ln P(i) over the occasions with an error, by golden section on arrays."""

    def loss(k: Array) -> Array:
        chances = count_probabilities(len(counts), p, k)[1:]
        return np.asarray(
            -sum(
                x * np.log(np.maximum(chance, _NEVER))
                for x, chance in zip(counts, chances, strict=True)
            )
        )

    shape = np.broadcast(p, *counts).shape
    best = np.argmin([loss(np.full(shape, k)) for k in _GRID], axis=0)
    low, high = _GRID[np.maximum(best - 1, 0)], _GRID[np.minimum(best + 1, len(_GRID) - 1)]
    for _ in range(steps):
        step = (high - low) * (math.sqrt(5) - 1) / 2
        goes_down = loss(high - step) <= loss(low + step)
        low, high = np.where(goes_down, low, high - step), np.where(goes_down, low + step, high)
    return np.asarray(np.where(low == 0, 0, np.where(high == 1, 1, (low + high) / 2)))


def _bisect(excess: Callable[[Array], Array], low: Array, high: Array, steps: int) -> Array:
    for _ in range(steps):
        middle = (low + high) / 2
        is_above = excess(middle) > 0
        low, high = np.where(is_above, low, middle), np.where(is_above, middle, high)
    return (low + high) / 2
