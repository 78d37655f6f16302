"""Proportions as normal deviates, their sampling variance, and the panel size that follows."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats import binom

# Table A-4, with 1.60 for its misprinted 1.64.
_LEAST_BIASED = {3: 1.29, 4: 1.35, 5: 1.41, 6: 1.48, 8: 1.60, 10: 1.69}
_PLANNING_SHARES = (0.5, 0.6, 0.7, 0.8, 0.9)
LARGEST_PANEL = 200


def complete_agreement(experts: int) -> float:
    """z*, the deviate that stands for a proportion of 1."""
    return _LEAST_BIASED.get(experts) or float(ndtri(1 - 1 / (2 * (experts + 1))))


def deviate(share: float, experts: int) -> float:
    if 0 < share < 1:
        return float(ndtri(share))
    return math.copysign(complete_agreement(experts), share - 0.5)


@lru_cache(maxsize=4096)
def deviate_moments(
    share: float, experts: int, extreme: float | None = None
) -> tuple[float, float]:
    """The mean and variance of the deviate of X/m, for X ~ Binomial(m, share)."""
    extreme = complete_agreement(experts) if extreme is None else extreme
    counts = np.arange(experts + 1)
    deviates = np.array([-extreme, *ndtri(counts[1:-1] / experts), extreme])
    chances = binom.pmf(counts, experts, share)
    mean = chances @ deviates
    return float(mean), float(chances @ (deviates - mean) ** 2)


def cell_variance(share: float, experts: int) -> float:
    """A unanimous cell is evaluated at Φ(z*), since a share of 1 would give no variance."""
    if not 0 < share < 1:
        share = float(ndtr(complete_agreement(experts)))
    return deviate_moments(share, experts)[1]


def planning_limit(task_count: int, experts: int, extreme: float | None = None) -> float:
    """Two standard errors of a scale value, at the least favourable proportion."""
    largest = max(deviate_moments(share, experts, extreme)[1] for share in _PLANNING_SHARES)
    return 2 * math.sqrt(largest / task_count)


def planned_half_width(
    task_count: int, log_range: float, experts: int, scale_range: float = 1.5
) -> float:
    """A cautious guess at the bounds that a panel will give, in powers of ten."""
    return log_range / scale_range * planning_limit(task_count, experts)


def experts_needed(
    task_count: int, log_range: float, half_width: float, scale_range: float = 1.5
) -> int | None:
    """The smallest panel, from three, whose bounds are within `half_width` powers of ten."""
    for experts in range(3, LARGEST_PANEL + 1):
        if planned_half_width(task_count, log_range, experts, scale_range) <= half_width:
            return experts
    return None
