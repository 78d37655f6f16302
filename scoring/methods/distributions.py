"""Distributions of a human error probability (HEP), as they pass between methods and out.

>>> round(Lognormal(median=0.001, error_factor=3).mean, 6)
0.00125
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq
from scipy.special import exprel, log_ndtr, ndtr, ndtri

from scoring.methods import InvalidInput

__all__ = [
    "Distribution",
    "Histogram",
    "Lognormal",
    "StandIn",
    "Summary",
    "Tabulated",
    "histogram",
    "stand_in",
    "summarise",
]

Array = NDArray[np.float64]

Z_95 = float(ndtri(0.95))
_KNOTS = 60
TOLERATED_MISFIT = 0.05


@dataclass(frozen=True)
class Tabulated:
    """A distribution function, linear between its points in the logarithm, or else in the value.

    Two equal values hold a point mass.
    """

    values: tuple[float, ...]
    probabilities: tuple[float, ...]
    log: bool = True

    @classmethod
    def point(cls, value: float) -> "Tabulated":
        return cls((value, value), (0.0, 1.0), log=value > 0)

    @classmethod
    def thinned(cls, values: Array, probabilities: Array) -> "Tabulated":
        """From a fine table: points even in probability, in log value and in share of the mean."""
        logs, steps = np.log(values), np.linspace(0, 1, _KNOTS + 1)
        shares = np.append(0, np.cumsum(np.diff(probabilities) * values[1:]))
        first, last = np.searchsorted(probabilities, [1e-12, 1 - 1e-12]).tolist()
        ends = logs[max(first - 1, 0)], logs[min(last, len(logs) - 1)]
        inner = (
            np.interp(steps[1:-1], probabilities, logs),
            np.interp(steps[1:-1], shares / shares[-1], logs),
        )
        knots = np.unique(np.concatenate([np.linspace(*ends, _KNOTS + 1), *inner]))
        heights = np.interp(knots, logs, probabilities)
        heights[0], heights[-1] = 0, 1
        return cls(tuple(np.exp(knots).tolist()), tuple(heights.tolist()))

    @property
    def mean(self) -> float:
        low, high = np.array(self.values[:-1]), np.array(self.values[1:])
        means = low * exprel(np.log(high / low)) if self.log else (low + high) / 2
        return float(np.diff(self.probabilities) @ means)

    def quantile(self, levels: ArrayLike) -> Array:
        found = np.interp(
            np.asarray(levels), self.probabilities, np.log(self.values) if self.log else self.values
        )
        return np.asarray(np.exp(found) if self.log else found)

    def below(self, values: ArrayLike) -> Array:
        at, known = (
            np.log(np.asarray(each)) if self.log else np.asarray(each)
            for each in (values, self.values)
        )
        return np.asarray(np.interp(at, known, self.probabilities))


@dataclass(frozen=True, kw_only=True)
class Lognormal:
    """Cut off at 1. Median and error factor are those before the cut."""

    median: float
    error_factor: float

    def __post_init__(self) -> None:
        if not (0 < self.median < 1 and 1 <= self.error_factor < math.inf):
            raise InvalidInput(
                "A lognormal needs a median above 0 and below 1, and an error factor of 1 or more."
            )

    @classmethod
    def with_mean(cls, mean: float, error_factor: float) -> "Lognormal":
        """`mean` is that before the cut."""
        return cls(
            median=mean / math.exp((math.log(error_factor) / Z_95) ** 2 / 2),
            error_factor=error_factor,
        )

    @classmethod
    def matching(cls, centre: str, value: float, error_factor: float) -> "Lognormal":
        """The one that, after the cut, has this `p50` or `mean` and this error factor."""

        def cut_at(top: float) -> "Lognormal":
            """`top` is the number of standard deviations from the median up to 1."""
            low, high = ndtri(np.array([0.05, 0.95]) * ndtr(top))
            sigma = 2 * math.log(error_factor) / (high - low)
            return cls(median=math.exp(-top * sigma), error_factor=math.exp(sigma * Z_95))

        def excess(top: float) -> float:
            return math.log(getattr(summarise(cut_at(top)), centre) / value)

        uncut = (
            cls.with_mean(value, error_factor)
            if centre == "mean"
            else cls(median=value, error_factor=error_factor)
        )
        if not uncut.sigma or (most := -math.log(uncut.median) / uncut.sigma) > 8 + uncut.sigma:
            return uncut
        if excess(1e-6) < 0:
            raise InvalidInput(
                "No lognormal within 1 is that high with that error factor. Lower one of them."
            )
        return cut_at(brentq(excess, 1e-6, most + 1, xtol=1e-13))

    @property
    def sigma(self) -> float:
        return math.log(self.error_factor) / Z_95

    @property
    def cut_off(self) -> float:
        """The share that would lie above 1."""
        return float(ndtr(math.log(self.median) / self.sigma)) if self.sigma else 0.0

    @property
    def mean(self) -> float:
        if not self.sigma:
            return self.median
        top = -math.log(self.median) / self.sigma
        return self.median * math.exp(
            self.sigma**2 / 2 + log_ndtr(top - self.sigma) - log_ndtr(top)
        )

    def quantile(self, levels: ArrayLike) -> Array:
        deviates = np.clip(ndtri(np.asarray(levels) * (1 - self.cut_off)), -9, 9)
        return np.asarray(np.minimum(self.median * np.exp(self.sigma * deviates), 1))

    def below(self, values: ArrayLike) -> Array:
        logs = np.log(np.asarray(values) / self.median)
        return np.asarray(
            np.minimum(ndtr(logs / self.sigma) / (1 - self.cut_off), 1)
            if self.sigma
            else 1.0 * (logs >= 0)
        )


Distribution = Tabulated | Lognormal


@dataclass(frozen=True, kw_only=True)
class Summary:
    mean: float
    p05: float
    p50: float
    p95: float

    @property
    def error_factor(self) -> float:
        return math.sqrt(self.p95 / self.p05) if self.p05 else math.inf


def summarise(distribution: Distribution) -> Summary:
    low, middle, high = distribution.quantile([0.05, 0.5, 0.95]).tolist()
    return Summary(mean=distribution.mean, p05=low, p50=middle, p95=high)


@dataclass(frozen=True)
class Histogram:
    """Uniform within each bin, as programs for risk analysis read one."""

    edges: tuple[float, ...]
    weights: tuple[float, ...]

    def as_tabulated(self) -> Tabulated:
        return Tabulated(self.edges, (0.0, *np.cumsum(self.weights).tolist()), log=False)


def histogram(distribution: Distribution) -> Histogram:
    """Bins at every twentieth of the probability, split until none spans over a factor of 1.2.

    A bin's midpoint then misses its mean by about 1% at worst, and by far less in all.
    """
    levels = np.array(
        [0, 1e-6, 1e-4, 0.01, *np.linspace(0.05, 0.95, 19), 0.99, 1 - 1e-4, 1 - 1e-6, 1 - 1e-9]
    )
    coarse = np.unique(distribution.quantile(levels))
    # What lies far below the mean adds nothing to it, and is not worth many bins.
    start = max(coarse[0], distribution.mean * 1e-3)
    fine = np.geomspace(start, coarse[-1], 2 + int(math.log(coarse[-1] / start) / math.log(1.2)))
    edges = np.unique([float(f"{edge:.9g}") for edge in (*coarse, *fine)])
    weights = np.diff([0, *distribution.below(edges[1:-1]), 1])
    return Histogram(tuple(edges.tolist()), tuple(weights.tolist()))


@dataclass(frozen=True, kw_only=True)
class StandIn:
    """A distribution as a risk program takes it: a constant, a lognormal or a histogram.

    `misfit` is the largest relative difference in the mean and the three percentiles. `reason`
    says why it is not a lognormal.
    """

    form: float | Lognormal | Histogram
    summary: Summary
    misfit: float
    reason: str = ""


def stand_in(distribution: Distribution) -> StandIn:
    """The uncut lognormal of the same mean and error factor, if it is valid and fits.

    SCRAM holds one valid while its median times exp(3 sigma) stays within 1.
    """
    own = summarise(distribution)
    if own.error_factor < 1 + 1e-6:
        return StandIn(
            form=own.mean, summary=own, misfit=own.error_factor - 1, reason="It has no spread."
        )
    smooth = Lognormal.with_mean(own.mean, own.error_factor)
    median, factor = smooth.median, smooth.error_factor
    uncut = Summary(mean=own.mean, p05=median / factor, p50=median, p95=median * factor)
    if math.log(median) + 3 * smooth.sigma > -1e-4:
        reason = "A lognormal would reach too far above 1."
    elif (misfit := _misfit(uncut, own)) > TOLERATED_MISFIT:
        reason = f"A lognormal would miss a percentile by {misfit:.0%}."
    else:
        return StandIn(form=smooth, summary=uncut, misfit=misfit)
    bins = histogram(distribution)
    binned = summarise(bins.as_tabulated())
    return StandIn(form=bins, summary=binned, misfit=_misfit(binned, own), reason=reason)


def _misfit(found: Summary, wanted: Summary) -> float:
    return max(math.fabs(getattr(found, name) / value - 1) for name, value in vars(wanted).items())
