"""The minimum-information and the Gaussian copula, each with one parameter."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from scoring.methods import InvalidInput
from scoring.methods.distributions import Array

from ._data import Family

GRID, LARGEST_THETA = 200, 600.0
# What the grid reaches within that θ. The Gaussian copula is held to the same.
LOWEST, HIGHEST = 0.033, 0.967
_CENTRES = (np.arange(GRID) + 0.5) / GRID - 0.5
_EDGES = np.arange(GRID + 1) / GRID
_BALANCED = 1e-12
_TINY = 2.0**-53


@dataclass(frozen=True)
class Copula(ABC):
    """Of two uniform variables U and V. It is the same with the two exchanged."""

    parameter: float

    @property
    @abstractmethod
    def rank(self) -> float:
        """Spearman's rank correlation."""

    @abstractmethod
    def exceedance(self, u: float, v: float) -> float:
        """P(U > u | V > v), for v below 1."""

    @abstractmethod
    def follow(self, given: Array, levels: Array) -> Array:
        """The quantiles of U at these levels, where V is as given."""

    @staticmethod
    @abstractmethod
    def rank_along(path: Sequence["Copula"]) -> float:
        """Between the ends of a chain, each of whose variables depends on the last alone."""


class MinimumInformation(Copula):
    """Pᵢⱼ = aᵢ·aⱼ·exp(θ·uᵢ·uⱼ) on a grid, with uniform margins and uniform within cells."""

    @cached_property
    def cells(self) -> Array:
        # Against exp(θ·uᵢ·uⱼ) this differs by factors that the scaling absorbs, and stays within 1.
        kernel = np.exp(-abs(self.parameter) / 2 * np.subtract.outer(_CENTRES, _CENTRES) ** 2)
        scale = np.ones(GRID)
        # Scaling rows and columns at once, by the root, at least halves the error at each step.
        while np.abs((sums := GRID * scale * (kernel @ scale)) - 1).max() > _BALANCED:
            scale /= np.sqrt(sums)
        cells: Array = kernel * np.outer(scale, scale)
        return cells if self.parameter >= 0 else cells[::-1]

    @property
    def rank(self) -> float:
        return self.rank_along([self])

    def exceedance(self, u: float, v: float) -> float:
        rows, columns = (np.clip(GRID * (_EDGES[1:] - level), 0, 1) for level in (u, v))
        return min(float(rows @ self.cells @ columns) / (1 - v), 1.0)

    def follow(self, given: Array, levels: Array) -> Array:
        sums = np.cumsum(self.cells, axis=1)
        # Row i's distribution function runs from i to i + 1, so that one search serves all rows.
        heights = np.hstack([np.zeros((GRID, 1)), sums / sums[:, -1:]]) + np.arange(GRID)[:, None]
        rows = np.minimum(np.floor(given * GRID), GRID - 1)
        return np.asarray(np.interp(rows + levels, heights.ravel(), np.tile(_EDGES, GRID)))

    @staticmethod
    def rank_along(path: Sequence[Copula]) -> float:
        if not all(each.parameter for each in path):
            return 0.0
        means = _CENTRES
        for copula in path:
            assert isinstance(copula, MinimumInformation)
            means = GRID * (copula.cells @ means)
        return float(12 * _CENTRES @ means / GRID)


class Gaussian(Copula):
    """That of two normal variables with correlation ρ."""

    @property
    def rank(self) -> float:
        return self.rank_along([self])

    def exceedance(self, u: float, v: float) -> float:
        if not (0 < u < 1 and v > 0):
            return 1 - u
        h, k = float(ndtri(u)), float(ndtri(v))

        def density(angle: float) -> float:
            spread = h * h + k * k - 2 * h * k * math.sin(angle)
            return math.exp(-spread / (2 * math.cos(angle) ** 2)) / (2 * math.pi)

        # Plackett's identity: the probability's slope in the correlation is the density.
        excess = quad(density, 0, math.asin(self.parameter), epsabs=1e-14)[0]
        return min(max(1 - u + float(excess) / (1 - v), 0.0), 1.0)

    def follow(self, given: Array, levels: Array) -> Array:
        rho, known = self.parameter, ndtri(np.clip(given, _TINY, 1 - _TINY))
        return np.asarray(ndtr(rho * known + math.sqrt(1 - rho * rho) * ndtri(levels)))

    @staticmethod
    def rank_along(path: Sequence[Copula]) -> float:
        return 6 / math.pi * math.asin(math.prod(each.parameter for each in path) / 2)


FAMILIES: dict[Family, type[Copula]] = {
    "minimum_information": MinimumInformation,
    "gaussian": Gaussian,
}


def is_clamped(probability: float) -> bool:
    """Whether `from_exceedance` takes 0.033 or 0.967 in its place."""
    return not LOWEST <= probability <= HIGHEST


def from_exceedance(family: Family, probability: float) -> Copula:
    """The copula with P(U > ½ | V > ½) = `probability`. For the Gaussian, ρ = sin(π(p − ½))."""
    if not 0 <= probability <= 1:
        raise InvalidInput(f"A probability lies from 0 to 1, and {probability:g} does not.")
    excess = min(max(probability, LOWEST), HIGHEST) - 0.5
    if family_named(family) is Gaussian:
        return Gaussian(math.sin(math.pi * excess))
    return MinimumInformation(math.copysign(_theta_of_excess(abs(excess)), excess))


def from_rank(family: Family, rank: float) -> Copula:
    """The copula with this rank correlation."""
    kind = family_named(family)
    reach = 1 if kind is Gaussian else MinimumInformation(LARGEST_THETA).rank
    if not abs(rank) < reach:
        raise InvalidInput(f"This copula's rank correlation stays within ±{reach:.4g}.")
    if kind is Gaussian:
        return Gaussian(2 * math.sin(math.pi * rank / 6))
    return MinimumInformation(math.copysign(_theta(lambda each: each.rank, abs(rank)), rank))


def family_named(family: Family) -> type[Copula]:
    if family not in FAMILIES:
        raise InvalidInput(f"The copula must be minimum_information or gaussian, not {family}.")
    return FAMILIES[family]


@lru_cache(maxsize=1024)  # Experts like the same round numbers.
def _theta_of_excess(excess: float) -> float:
    return _theta(lambda copula: copula.exceedance(0.5, 0.5) - 0.5, excess)


def _theta(measure: Callable[[Copula], float], target: float) -> float:
    if target < _BALANCED:
        return 0.0
    # Both measures are nearly straight in log(1 + θ), which saves steps.
    found = brentq(
        lambda x: measure(MinimumInformation(math.expm1(x))) - target,
        0,
        math.log1p(LARGEST_THETA),
        xtol=1e-13,
    )
    return math.expm1(found)
