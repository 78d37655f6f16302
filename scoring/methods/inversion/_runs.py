"""The model's runs, and the cells into which the pooled quantiles cut them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scoring.methods import InvalidInput

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Query:
    """An output of the model, with the quantiles that it should have."""

    name: str
    levels: tuple[float, ...]
    quantiles: tuple[float, ...]

    def __post_init__(self) -> None:
        if not self.levels or len(self.levels) != len(self.quantiles):
            raise InvalidInput(f"{self.name} needs one quantile for each level.")
        if not all(a < b for a, b in pairwise((0, *self.levels, 1))):
            raise InvalidInput(f"The levels of {self.name} must increase, between 0 and 1.")
        if not all(a < b for a, b in pairwise((-np.inf, *self.quantiles, np.inf))):
            raise InvalidInput(
                f"The quantiles of {self.name} must increase: no run can lie between equal ones."
            )

    @property
    def masses(self) -> Array:
        return np.diff([0, *self.levels, 1])

    def cells_of(self, values: Array) -> Indices:
        """A value that equals a quantile falls in the lower cell."""
        return np.searchsorted(self.quantiles, values, side="left")

    def side(self, cell: int) -> str:
        """Such as `above its 95% quantile (130)`."""
        cuts = [f"{100 * level:g}%" for level in self.levels]
        values = [f"{value:.4g}" for value in self.quantiles]
        if cell == 0:
            return f"at or below its {cuts[0]} quantile ({values[0]})"
        if cell == len(cuts):
            return f"above its {cuts[-1]} quantile ({values[-1]})"
        return (
            f"between its {cuts[cell - 1]} and {cuts[cell]} quantiles "
            f"({values[cell - 1]} to {values[cell]})"
        )


@dataclass(frozen=True)
class Runs:
    """`columns` holds every run's value of each query and target, by name. The rest are targets."""

    queries: Sequence[Query]
    columns: Mapping[str, ArrayLike]

    def __post_init__(self) -> None:
        names = [query.name for query in self.queries]
        if not names or len(set(names)) < len(names):
            raise InvalidInput("Give at least one query, and each of them once.")
        if lacking := [name for name in names if name not in self.columns]:
            raise InvalidInput(f"The runs have no column for {lacking[0]}.")
        size = self.column(names[0]).size
        for name in self.columns:
            values = self.column(name)
            if not size or values.shape != (size,) or not np.isfinite(values).all():
                raise InvalidInput(f"Column {name} must hold one finite number for each run.")

    @property
    def targets(self) -> list[str]:
        queried = {query.name for query in self.queries}
        return [name for name in self.columns if name not in queried]

    def column(self, name: str) -> Array:
        return np.asarray(self.columns[name], float)


@dataclass(frozen=True)
class Cell:
    """The runs between two neighbouring quantiles of a query, or beyond the outermost."""

    runs: int
    required: float
    achieved: float


def empty_cells(runs: Runs) -> list[str]:
    """For each cell that no run reaches, where it is and what to do."""
    found = []
    for query in runs.queries:
        values = runs.column(query.name)
        counts = np.bincount(query.cells_of(values), minlength=len(query.levels) + 1)
        found += [
            f"No run has {query.name} {query.side(cell)}: the runs span {values.min():.4g} to "
            f"{values.max():.4g}. {remedy(query, cell)}"
            for cell in np.flatnonzero(counts == 0).tolist()
        ]
    return found


def remedy(query: Query, cell: int) -> str:
    if 0 < cell < len(query.levels):
        return f"Add runs that give {query.name} values in that range."
    way = "higher" if cell else "lower"
    return f"Sample the targets more widely, to give {way} values of {query.name}."
