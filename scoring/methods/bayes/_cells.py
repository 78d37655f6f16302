"""The support cut into cells, each row's likelihood averaged over them, and summaries of masses."""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy.special import expit, logit, roots_legendre, xlog1py, xlogy

from scoring.methods import InvalidInput
from scoring.methods.distributions import Array, Summary, Tabulated

from ._data import Row

# The source converts error factors with this rounded deviate.
Z = 1.645
STEP, STEP_NEAR_1 = 0.01, 0.06
_NEAR_1, _LAST_LOGIT = 2.0, 12.0
_POINTS_PER_CELL = 6
CONFLICT = (
    "The evidence conflicts: no HEP makes all of it plausible. Check the counts, the estimates "
    "and their error factors."
)


@cache
def gauss_legendre(count: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = roots_legendre(count)
    return (nodes + 1) / 2, weights / 2


@dataclass(frozen=True)
class Cells:
    edges: Array

    @classmethod
    def over(cls, support: tuple[float, float], resolution: float = 1) -> "Cells":
        """Even in logit(p). A support that reaches 1 ends in wider steps, and one last cell."""

        def between(start: float, end: float, step: float) -> Array:
            return np.linspace(start, end, 1 + math.ceil((end - start) * resolution / step))

        low, high = support
        if high < 1:
            return cls(expit(between(logit(low), logit(high), STEP)))
        logits = np.append(
            between(logit(low), _NEAR_1, STEP)[:-1], between(_NEAR_1, _LAST_LOGIT, STEP_NEAR_1)
        )
        return cls(np.append(expit(logits), 1))

    @cached_property
    def logs(self) -> Array:
        return np.log(self.edges)

    @cached_property
    def middles(self) -> Array:
        return np.asarray(np.exp((self.logs[1:] + self.logs[:-1]) / 2))

    @cached_property
    def _points(self) -> Array:
        return np.asarray(
            self.logs[:-1, None] + np.diff(self.logs)[:, None] * gauss_legendre(_POINTS_PER_CELL)[0]
        )

    def likelihood(self, row: Row) -> Array:
        """Its average in each cell, scaled so that its peak is near 1."""
        points, weights = np.exp(self._points), gauss_legendre(_POINTS_PER_CELL)[1]
        logs = xlogy(row.failures, points) + xlog1py(row.trials - row.failures, -points)
        if row.estimate and row.error_factor:
            logs -= (
                (math.log(row.estimate) - self._points) * Z / math.log(row.error_factor)
            ) ** 2 / 2
        return np.asarray(np.exp(logs - logs.max()) @ weights)

    def summary(self, masses: Array) -> Summary:
        low, middle, high = np.exp(
            np.interp([0.05, 0.5, 0.95], _cumulative(masses), self.logs)
        ).tolist()
        return Summary(
            mean=float(masses @ self.middles / masses.sum()), p05=low, p50=middle, p95=high
        )

    def curve(self, masses: Array) -> Tabulated:
        return Tabulated.thinned(self.edges, _cumulative(masses))


def is_exact(row: Row) -> bool:
    """An error factor of 1 fixes the HEP at the estimate."""
    return row.estimate is not None and row.error_factor == 1


def point(value: float) -> Summary:
    return Summary(mean=value, p05=value, p50=value, p95=value)


def _cumulative(masses: Array) -> Array:
    if not masses.sum() > 1e-290:
        raise InvalidInput(CONFLICT)
    sums = np.cumsum(masses)
    return np.append(0, sums / sums[-1])
