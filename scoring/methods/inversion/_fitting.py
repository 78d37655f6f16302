"""IPF and PARFUM on cell numbers.

Two things make them quick, and neither changes a weight. Runs that share all their cells keep equal
weights, so they are fitted as one. And a few queries at a time are fitted on their small joint
table, so that a sweep passes over the runs once per block of queries and not once per query.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from scoring.methods.inversion._runs import Array, Indices

TOLERANCE, STANDSTILL, MOST_SWEEPS = 1e-9, 1e-12, 10_000
_LARGEST_BLOCK = 1024
# Dying weights rest here, since arithmetic near the smallest float is a hundred times slower.
_FLOOR = 1e-200

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Fit:
    weights: Array
    sweeps: int
    is_fitted: bool
    # Proven: no weights at all give these masses.
    is_infeasible: bool = False


class _Block:
    """Neighbouring queries. `place` is each pattern's entry in their joint table."""

    def __init__(self, cells: Sequence[Indices], required: Sequence[Array]) -> None:
        shape = [len(masses) for masses in required]
        self.place, self.size = np.ravel_multi_index(tuple(cells), shape), math.prod(shape)
        in_table = np.unravel_index(np.arange(self.size), shape)
        self.queries = list(zip(in_table, required, strict=True))

    def table(self, weights: Array) -> Array:
        return np.asarray(np.bincount(self.place, weights, self.size), float)

    def masses(self, weights: Array) -> Iterator[tuple[Indices, Array, Array]]:
        """For each query: its cell in each entry, its required masses, and its present ones."""
        table = self.table(weights)
        for cells, required in self.queries:
            yield cells, required, np.asarray(np.bincount(cells, table), float)


class Problem:
    """`cells` holds each query's cell for every run, and no cell is empty."""

    def __init__(self, cells: Sequence[Indices], required: Sequence[Array]) -> None:
        whole = [_Block(cells[part], required[part]) for part in _parts(required)]
        self._pattern = np.zeros(len(cells[0]), np.intp)
        for block in whole:
            keys = self._pattern * block.size + block.place
            _, first, self._pattern = np.unique(keys, return_index=True, return_inverse=True)
        for block in whole:
            block.place = block.place[first]
        self._blocks, self._counts = whole, np.bincount(self._pattern)

    def ipf(self, progress: Progress = lambda share: None, sweeps: int = MOST_SWEEPS) -> Fit:
        """It gives up early only on a proof that it could never succeed.

        Let g(i) be the product of the factors f that a sweep applies to run i. Under any weights,
        the mean of log g is at most max log g. Under weights that fit, it is Σ q log f over all
        cells. So if that sum is the larger, by more than the tolerance explains, none fit.
        """
        weights = self._counts / self._counts.sum()
        for sweep in range(sweeps):
            if self._fits(weights):
                return self._fit(weights, sweep)
            progress(sweep / sweeps)
            growth, demanded = np.ones(len(weights)), -STANDSTILL
            for block in self._blocks:
                table, factors = block.table(weights), np.ones(block.size)
                for cells, required in block.queries:
                    factor = required / np.bincount(cells, table * factors)
                    factors *= factor[cells]
                    logs = np.log(factor)
                    demanded += (required * logs - TOLERANCE * np.abs(logs)).sum()
                applied = factors[block.place]
                weights *= applied
                growth *= applied
            np.maximum(weights, _FLOOR, out=weights)
            if demanded > math.log(growth.max()):
                return self._fit(weights, sweep + 1, is_infeasible=True)
        return self._fit(weights, sweeps)

    def parfum(self, progress: Progress = lambda share: None, sweeps: int = MOST_SWEEPS) -> Fit:
        weights = self._counts / self._counts.sum()
        count = sum(len(block.queries) for block in self._blocks)
        for sweep in range(sweeps):
            progress(sweep / sweeps)
            growth, miss = np.zeros(len(weights)), 0.0
            for block in self._blocks:
                factors = np.zeros(block.size)
                for cells, required, masses in block.masses(weights):
                    factors += (required / masses / count)[cells]
                    miss = max(miss, np.abs(masses - required).max())
                growth += factors[block.place]
            if miss <= TOLERANCE:
                return self._fit(weights, sweep)
            # In place: allocating arrays of this size costs more than the arithmetic.
            growth *= weights
            weights -= growth
            change = np.abs(weights, out=weights).sum()
            np.maximum(growth, _FLOOR, out=weights)
            if change < STANDSTILL:
                return self._fit(weights, sweep + 1)
        return self._fit(weights, sweeps)

    def _fits(self, weights: Array) -> bool:
        return all(
            np.abs(masses - required).max() <= TOLERANCE
            for block in self._blocks
            for _, required, masses in block.masses(weights)
        )

    def _fit(self, weights: Array, sweeps: int, *, is_infeasible: bool = False) -> Fit:
        each = np.where(weights > _FLOOR, weights, 0) / self._counts
        return Fit(each[self._pattern], sweeps, self._fits(weights), is_infeasible)


def _parts(required: Sequence[Array]) -> Iterator[slice]:
    start = 0
    for end in range(1, len(required)):
        if math.prod(map(len, required[start : end + 1])) > _LARGEST_BLOCK:
            yield slice(start, end)
            start = end
    yield slice(start, None)
